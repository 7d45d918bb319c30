"""A sweep as a tidy CSV file."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

from slidesim.core.units import CM, GRAVITY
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
    for name, values in study.data_vars.items():
        if name in columns:
            continue
        unit = _ENDINGS.get(values.units, "")
        column, size = _COLUMNS.get(str(name), (f"{name}{unit}", GRAVITY if unit == "_g" else 1.0))
        if kinds := {"baseline", "model"} & set(values.dims):
            for one in values.transpose(kind := kinds.pop(), ...):
                columns[f"{one[kind].item()}_{column.partition('_')[2]}"] = one.variable
        else:
            columns[column] = values.variable if size == 1 else values.variable / size
    write_csv(path, list(columns), _rows(list(columns.values()), study["status"].variable))


def _rows(columns: list[xr.Variable], like: xr.Variable) -> Iterator[tuple[object, ...]]:
    spread = [column.set_dims(dict(like.sizes)).values for column in columns]
    for start in range(0, like.size, _ROWS_AT_ONCE):
        block = []
        for column, values in zip(columns, spread, strict=True):
            cells = values.flat[start : start + _ROWS_AT_ONCE]
            if "flag_meanings" in column.attrs:
                cells = np.array([*column.attrs["flag_meanings"].split(), ""])[cells]
            block.append(cells.tolist())
        yield from zip(*block, strict=True)
