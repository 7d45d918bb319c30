"""The tables and rasters that stand beside each kind of result."""

import xarray as xr

from slidesim.core.messages import Message
from slidesim.export.files import Stage
from slidesim.export.notices import notice

_SPREADSHEET_ROWS = 1_048_575


def of_sweep(study: xr.Dataset, stage: Stage, csv: bool) -> None:
    from slidesim.present.sweep_csv import write_sweep_csv

    if csv or study["status"].size <= _SPREADSHEET_ROWS:
        write_sweep_csv(study, stage.path("sweep.csv"))
    else:
        text = "sweep.csv would not fit a spreadsheet, and is written only with `csv`."
        notice(Message("table-too-long", text, argument="csv"))


def of_map(result: xr.Dataset, stage: Stage, csv: bool) -> None:
    from slidesim.export.geotiff import write_geotiffs
    from slidesim.export.map_areas import write_areas

    write_geotiffs(result, stage.path)
    write_areas(result, stage.path("areas.gpkg"), stage.path("worst-areas.csv"))


def of_shear(result: xr.Dataset, stage: Stage, csv: bool) -> None:
    from slidesim.present.shear_summary import write_shear_csv

    if csv:
        write_shear_csv(result, stage.path("shear.csv"))


def of_selection(suite: xr.Dataset, stage: Stage, csv: bool) -> None:
    from slidesim.present.selection_summary import write_suite_csv

    write_suite_csv(suite, stage.path("suite.csv"), stage.folder)
