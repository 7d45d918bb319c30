"""A sweep as a tidy CSV file."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

from slidesim.core.units import CM, GRAVITY
from slidesim.results.blocks import block, blocks_of, spread
from slidesim.results.groups import columns_of, varied
from slidesim.results.spreadsheet import write_csv

# Each variable's column, and the size in SI of the column's unit.
_COLUMNS = {
    "pga": ("pga_g", GRAVITY),
    "pgv": ("pgv_cm_s", CM),
    "arias_intensity": ("arias_m_s", 1.0),
    "significant_duration": ("d5_95_s", 1.0),
}
_ENDINGS = {"m": "_m", "s": "_s", "m s-1": "_m_s", "m s-2": "_g"}
_ENDINGS |= {"m2": "_m2", "m3": "_m3", "degree": "_deg"}
_ROWS_AT_ONCE = 2**16


def write_sweep_csv(study: xr.Dataset, path: Path) -> None:
    """One row a case. A column with a unit has it in its name."""
    keys = ("polarity", *varied(study).values(), *columns_of(study).values())
    columns = {name: study[name].variable for name in keys}
    if "sample" in study.dims:
        columns["sample"] = study["sample"].variable
    units: dict[str, float] = {}
    for name, values in study.data_vars.items():
        if name in columns:
            continue
        unit = _ENDINGS.get(values.units, "")
        column, size = _COLUMNS.get(str(name), (f"{name}{unit}", GRAVITY if unit == "_g" else 1.0))
        if kinds := {"baseline", "model"} & set(values.dims):
            kind = kinds.pop()
            for one in (values.isel({kind: n}) for n in range(values.sizes[kind])):
                columns[f"{one[kind].item()}_{column.partition('_')[2]}"] = one.variable
        else:
            columns[column], units[column] = values.variable, size
    write_csv(path, list(columns), _rows(columns, units, study["status"].variable))


def _rows(
    columns: dict[str, xr.Variable], units: dict[str, float], like: xr.Variable
) -> Iterator[tuple[object, ...]]:
    for index in blocks_of(like, _ROWS_AT_ONCE):
        texts = []
        for name, column in columns.items():
            cells = spread(block(column, index), index)
            if "flag_meanings" in column.attrs:
                cells = np.array([*column.attrs["flag_meanings"].split(), ""])[cells]
            texts.append((cells if units.get(name, 1) == 1 else cells / units[name]).tolist())
        yield from zip(*texts, strict=True)
