"""`slidesim report`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.console import print_blocks, print_files, print_json, warn
from slidesim.cli.options import Json
from slidesim.core.errors import InputError


def command(
    result: Annotated[Path, Parameter(help="A stored result, such as result.nc or map.nc.")],
    /,
    *,
    limits_cm: Annotated[
        list[str] | None,
        Parameter(
            consume_multiple=True,
            help="For a map: new limits of the hazard classes in cm, such as `2 10 30`.",
        ),
    ] = None,
    compare: Annotated[
        Path | None, Parameter(help="For a map: another `map.nc` to compare it with.")
    ] = None,
    inventory: Annotated[
        Path | None,
        Parameter(
            help="For a map: observed landslides to check it against, as a table, a raster "
            "or a vector file."
        ),
    ] = None,
    inventory_crs: Annotated[
        str | None,
        Parameter(
            help="Coordinate reference system of the inventory, if its file does not state it."
        ),
    ] = None,
    inventory_layer: Annotated[
        str | None, Parameter(help="The inventory's layer or sheet, in a file with several.")
    ] = None,
    out: Annotated[
        Path | None, Parameter(help="Folder for the report. Default: the folder of the result.")
    ] = None,
    no_plots: Annotated[
        bool,
        Parameter(help="Do not write the figures as separate files. The page still shows them."),
    ] = False,
    as_json: Json = False,
) -> None:
    """Write a report of a stored result, as one HTML page.

    The page holds the inputs, the results, the figures and the method. It needs no other file.

    Example: `slidesim report outputs/bedding-landslide/result.nc`
    """
    from slidesim.export.reporting import report_contents, write_report
    from slidesim.results.stored import open_stored, stored_warnings

    dataset, limits = open_stored(result), _numbers(limits_cm) if limits_cm else None
    contents = report_contents(
        dataset, result, limits, compare, inventory, inventory_crs, inventory_layer
    )
    page = (out or result.parent) / "report.html"
    files = write_report(dataset, result, contents, page, not no_plots)
    warnings = stored_warnings(dataset)
    texts = [section.text for section in contents.sections if section.text]
    if as_json:
        numbers = {key: value for one in contents.sections for key, value in one.numbers.items()}
        said = {"finding": contents.finding, "notes": texts}
        print_json({**said, **numbers, "warnings": warnings, "files": files})
    else:
        print_blocks(contents.finding, *texts)
        print_files(files)
    warn(warnings)


def _numbers(texts: list[str]) -> list[float]:
    try:
        return [float(part) for text in texts for part in text.split(",") if part]
    except ValueError:
        raise InputError(
            f"--limits-cm {' '.join(texts)}: give numbers, such as 1 5 15", code="not-a-number"
        ) from None
