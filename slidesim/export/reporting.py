"""Writing the report of a result."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.export.files import staged
from slidesim.export.kinds import kind_of, not_whole
from slidesim.export.notices import notice
from slidesim.export.plotting import plot
from slidesim.present.figures.style import save_figure
from slidesim.present.report.contents import Contents, Section, summary_of
from slidesim.present.report.page import kind_reported, render_page
from slidesim.results.stored import damaged_result, input_files, open_stored
from slidesim.scenario.stored_inputs import scenario_text

File = str | os.PathLike[str]


def report(
    result: xr.Dataset | File,
    path: File,
    *,
    plots: bool = True,
    limits_cm: Sequence[float] | None = None,
    compare: xr.Dataset | File | None = None,
    inventory: File | None = None,
    inventory_crs: str | None = None,
    inventory_layer: str | None = None,
) -> list[Path]:
    """Write one self-contained HTML page, with its scenario and its figures beside it.

    Parameters
    ----------
    result
        The result of an analysis, or the NetCDF file that holds it.
    path
        The page, if it ends in `.html`. Otherwise it is a folder, which gets `report.html`.
    plots
        Whether to write the page's figures as PNG files too.
    limits_cm
        For a map: other limits of its classes, in cm.
    compare
        For a map: another map, or its file, to show the differences.
    inventory, inventory_crs, inventory_layer
        For a map: a file of landslides to score it against. Give its coordinate system if the file
        has none, and its layer or sheet if it has several.

    Returns
    -------
    list of pathlib.Path
        The files. The first is the page.

    Examples
    --------
    >>> result = slidesim.run(slidesim.load_scenario("scenarios/bedding-landslide.toml"))
    >>> [file.name for file in slidesim.report(result, "outputs/site.html", plots=False)]
    ['site.html', 'site-scenario.toml']
    """
    page = Path(path)
    if page.suffix.lower() not in (".html", ".htm"):
        page /= "report.html"
    dataset, file = opened(result)
    contents = report_contents(
        dataset, file, limits_cm, compare, inventory, inventory_crs, inventory_layer
    )
    return write_report(dataset, file, contents, page, plots)


def opened(result: xr.Dataset | File) -> tuple[xr.Dataset, Path | None]:
    if isinstance(result, xr.Dataset):
        return result, None
    return open_stored(Path(result)), Path(result)


def report_contents(
    dataset: xr.Dataset,
    file: Path | None,
    limits_cm: Sequence[float] | None,
    compare: xr.Dataset | File | None,
    inventory: File | None,
    inventory_crs: str | None,
    inventory_layer: str | None,
) -> Contents:
    with _reading(file):
        kind_of(dataset)
    more: list[Section] = []
    viewer = None
    of_map = (limits_cm, compare, inventory, inventory_crs, inventory_layer)
    if dataset.attrs["slidesim_kind"] == "map":
        from slidesim.present.report import map as sections
        from slidesim.present.report.inventory import inventory_sections
        from slidesim.present.report.viewer import viewer_of
        from slidesim.results.map_classes import classify_map

        with _reading(file, every_error=False):
            dataset = dataset if limits_cm is None else classify_map(dataset, limits_cm)
            more += [sections.worst_areas(dataset), sections.failure(dataset)]
            viewer = viewer_of(dataset)
            if compare is not None:
                more.append(sections.comparison(dataset, *opened(compare)))
            if inventory is not None:
                found = Path(inventory), inventory_crs, inventory_layer
                more += inventory_sections(dataset, *found)
            elif inventory_crs or inventory_layer:
                text = "inventory_crs and inventory_layer have no effect without `inventory`."
                names = ["inventory_crs", "inventory_layer", "inventory"]
                notice(Message("idle-key", text, argument=names))
    elif any(option is not None for option in of_map):
        raise InputError(
            f"{file or 'result'}: limits_cm, `compare` and `inventory` are for a map, and this is "
            f"the result of `slidesim {dataset.attrs['slidesim_kind']}`; leave them out",
            code="idle-key",
            argument=["limits_cm", "compare", "inventory"],
        )
    with _reading(file):
        finding, tables = summary_of(dataset)
        # The page has the sketch at its top.
        figures = {name: one for name, one in plot(dataset).items() if name != "sketch"}
        return Contents(finding, [Section("Results", "", tables, figures, viewer=viewer), *more])


def write_report(
    dataset: xr.Dataset, file: Path | None, contents: Contents, page: Path, plots: bool
) -> list[Path]:
    scenario = f"{page.stem}-scenario.toml"
    with _reading(file):
        text = render_page(dataset, contents, file.name if file else None, scenario)
    # The scenario of an earlier report may be this result's own, and says the same again.
    inputs = [one for one in input_files(dataset) if one.name != "report-scenario.toml"]
    former = kind_reported(page) if page.is_file() else None
    with staged(page.parent, inputs=inputs) as stage:
        stage.path(page.name).write_text(text, encoding="utf-8")
        stage.path(scenario).write_text(scenario_text(dataset, page.parent), encoding="utf-8")
        for section in contents.sections if plots else ():
            for name, figure in section.figures.items():
                save_figure(figure, stage.path(f"{page.stem}-{name}.png"))
    if former not in (None, dataset.attrs["slidesim_kind"]):
        said = (
            f"{page} held the report of a {former}, and is replaced. To keep both, make that "
            "report again in another folder."
        )
        notice(Message("report-replaced", said, file=str(page), former=former))
    return stage.files


@contextmanager
def _reading(file: Path | None, every_error: bool = True) -> Iterator[None]:
    """A selection that another program saved keeps the attributes, but lacks some of the data."""
    try:
        yield
    except KeyError as error:
        partial = not_whole(str(error.args[0]).partition(". ")[0])
        raise partial.within(file or "result") from None
    except RuntimeError as error:  # a large map is read only now
        if file is None or "NetCDF" not in str(error):
            raise
        raise damaged_result(file, error) from None
    except InputError as error:
        raise (error.within(file) if file and every_error else error) from None
