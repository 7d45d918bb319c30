"""`slidesim report`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.console import print_files, print_json, warn
from slidesim.cli.options import Json
from slidesim.core.errors import InputError


def command(
    result: Annotated[Path, Parameter(help="A result.nc, sweep.nc, map.nc or shear.nc.")],
    /,
    *,
    limits_cm: Annotated[
        list[str] | None,
        Parameter(consume_multiple=True, help="For a map: other class limits, such as `2 10 30`."),
    ] = None,
    compare: Annotated[Path | None, Parameter(help="For a map: another map.nc.")] = None,
    inventory: Annotated[
        Path | None, Parameter(help="For a map: landslides, as a table, a raster or a vector file.")
    ] = None,
    inventory_crs: Annotated[
        str | None, Parameter(help="The inventory's CRS, if the file does not give it.")
    ] = None,
    inventory_layer: Annotated[
        str | None, Parameter(help="The inventory's layer or sheet, in a file with several.")
    ] = None,
    out: Annotated[Path | None, Parameter(help="Folder. Default: that of the result.")] = None,
    no_plots: Annotated[bool, Parameter(help="Keep the figures in the page only.")] = False,
    as_json: Json = False,
) -> None:
    """Write one self-contained HTML page from a stored result, with its figures and its scenario.

    Example: `slidesim report outputs/bedding-landslide/result.nc`
    """
    from slidesim.export.files import staged
    from slidesim.present.figures.style import save_figure
    from slidesim.present.report import contents_of, render_page
    from slidesim.results.stored import open_result, reading_whole, stored_warnings
    from slidesim.scenario.stored_inputs import key_meanings, scenario_text

    dataset, folder = open_result(result), out or result.parent
    kind = dataset.attrs["slidesim_kind"]
    if kind != "map" and any((limits_cm, compare, inventory, inventory_crs, inventory_layer)):
        raise InputError(
            f"{result}: --limits-cm, --compare and --inventory are for a map, and this is the "
            f"result of `slidesim {kind}`; leave them out"
        )
    if inventory is None and (inventory_crs or inventory_layer):
        unused = ["--inventory-crs and --inventory-layer have no effect without --inventory."]
    else:
        unused = []
    with reading_whole(dataset, result):
        if kind == "map":
            from slidesim.cli.map_report import map_contents

            contents = map_contents(
                dataset, limits_cm, compare, inventory, inventory_crs, inventory_layer
            )
        else:
            contents = contents_of(dataset)
        page = render_page(dataset, contents, file_name=result.name, meanings=key_meanings(dataset))
    with staged(folder) as stage:
        stage.path("report.html").write_text(page, encoding="utf-8")
        stage.path("report-scenario.toml").write_text(scenario_text(dataset, folder), "utf-8")
        for section in () if no_plots else contents.sections:
            for name, figure in section.figures.items():
                save_figure(figure, stage.path(f"report-{name}.png"))

    warnings = [*stored_warnings(dataset), *unused]
    texts = [section.text for section in contents.sections if section.text]
    if as_json:
        numbers = {key: value for one in contents.sections for key, value in one.numbers.items()}
        said = {"finding": contents.finding, "notes": texts}
        print_json({**said, **numbers, "warnings": warnings, "files": stage.files})
    else:
        print(contents.finding, *texts, sep="\n\n", end="\n\n")
        print_files(stage.files)
    warn(warnings)
