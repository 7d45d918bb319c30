"""The tables and rasters that stand beside each kind of result."""

from pathlib import Path

import xarray as xr

from slidesim.core.messages import Message
from slidesim.core.units import MM, MPA
from slidesim.export.files import Stage
from slidesim.export.notices import notice
from slidesim.present.selection_summary import suite_cases
from slidesim.results.spreadsheet import write_csv

_SPREADSHEET_ROWS = 1_048_575


def write_tables(result: xr.Dataset, stage: Stage, csv: bool) -> None:
    match result.attrs["slidesim_kind"]:
        case "sweep":
            _of_sweep(result, stage, csv)
        case "map":
            from slidesim.export.geotiff import write_geotiffs
            from slidesim.export.map_areas import write_areas

            write_geotiffs(result, stage.path)
            write_areas(result, stage.path("areas.gpkg"), stage.path("worst-areas.csv"))
        case "shear" if csv:
            _write_shear(result, stage.path("shear.csv"))
        case "selection":
            cases = suite_cases(result, stage.folder)
            columns = {f"motion.{key}": cells for key, cells in cases.items() if any(cells)}
            write_csv(stage.path("suite.csv"), list(columns), zip(*columns.values(), strict=True))


def _of_sweep(study: xr.Dataset, stage: Stage, csv: bool) -> None:
    from slidesim.present.sweep_csv import write_sweep_csv

    if csv or study["status"].size <= _SPREADSHEET_ROWS:
        write_sweep_csv(study, stage.path("sweep.csv"))
    else:
        text = "The table of cases would not fit a spreadsheet, and is written only with `csv`."
        notice(Message("table-too-long", text, argument="csv"))


def _write_shear(dataset: xr.Dataset, path: Path) -> None:
    """One row a step. A column with a unit has it in its name."""
    columns = {
        "cycle": dataset.cycle.astype(int),
        "stage": dataset.stage,
        "displacement_mm": dataset.displacement / MM,
        "shear_stress_mpa": dataset.shear_stress / MPA,
        "normal_stress_mpa": dataset.normal_stress / MPA,
        "dilation_mm": dataset.dilation / MM,
    }
    rows = (
        (test + 1, *row)
        for test in range(dataset.sizes["test"])
        for row in zip(*(c.values[test].round(9).tolist() for c in columns.values()), strict=True)
    )
    write_csv(path, ["test", *columns], rows)
