"""Reading a hazard curve: how often a year each intensity is exceeded."""

import json
import os
import re

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.fields import Field, variable
from slidesim.core.units import FloatArray
from slidesim.motion.units import size_in_g
from slidesim.text import NumberTable, read_table

_IN_M_S = {"m/s": 1.0, "cm/s": 0.01, "mm/s": 0.001}
_HEADER = "Head two columns like `pga_g,annual_rate`, or `PGA (g),return period (years)`"


def read_hazard_curve(path: str | os.PathLike[str]) -> xr.DataArray:
    """Annual rates of exceedance along `pga_g`, `pgv_cm_s` or `arias_m_s`, from a CSV file."""
    table = read_table(path)
    column, name, size = _intensity_column(table)
    intensity, rates = table.column(column) * size, _rates(table, column)
    if (bad := np.flatnonzero((intensity <= 0) | ~(rates >= 0) | np.isinf(rates))).size:
        raise InputError(f"{table.place(bad[0])}: give an intensity above 0, and its annual rate")
    order = np.argsort(intensity)
    order = order[rates[order] > 0]
    if order.size < 2:
        raise InputError(f"{table.source}: a hazard curve needs two rows with rates above 0")
    if (bad := np.flatnonzero((np.diff(rates[order]) > 0) | (np.diff(intensity[order]) == 0))).size:
        raise InputError(
            f"{table.place(order[bad[0] + 1])}: the rate of exceedance must fall as the intensity "
            "rises, with one row for each intensity"
        )
    rate = variable(name, name, rates[order], Field("year-1", "annual rate of exceedance"))
    return xr.DataArray(rate, {name: intensity[order]}, name="annual_rate")


def hazard_attributes(curve: xr.DataArray) -> dict[str, str]:
    """The curve as a result stores it."""
    (name,) = curve.dims
    columns = {name: curve[name].values.tolist(), "annual_rate": curve.values.tolist()}
    return {"hazard_curve": json.dumps(columns)}


def _intensity_column(table: NumberTable) -> tuple[int, str, float]:
    for column, heading in enumerate(table.headings):
        text, unit = (
            heading.text.lower(),
            heading.unit.lower().replace("_", "/").replace("sec", "s"),
        )
        if re.search("pgv|velocity|arias", text):
            if unit not in _IN_M_S:
                raise InputError(f"{table.source}: give `{heading.text}` a unit, (cm/s) or (m/s)")
            if "arias" in text:
                return column, "arias_m_s", _IN_M_S[unit]
            return column, "pgv_cm_s", _IN_M_S[unit] / _IN_M_S["cm/s"]
        if re.search("pga|acceleration|ground.motion", text) and "spectral" not in text:
            if (size := size_in_g(heading.unit)) is None:
                raise InputError(f"{table.source}: give `{heading.text}` a unit, such as (g)")
            return column, "pga_g", size
    raise InputError(f"{table.source}: no column is PGA, PGV or Arias intensity. {_HEADER}")


def _rates(table: NumberTable, skipped: int) -> FloatArray:
    for column, heading in enumerate(table.headings):
        text = "" if column == skipped else heading.text.lower()
        with np.errstate(divide="ignore", invalid="ignore"):
            if re.search("return|recurrence", text):
                return 1 / table.column(column)
            if re.search("probability|poe", text):
                if re.search("annual", text) and "%" not in text:
                    return -np.log1p(-table.column(column))
            elif re.search("rate|frequency|lambda|λ|afe", text):
                return table.column(column)
    raise InputError(f"{table.source}: no column is an annual rate or a return period. {_HEADER}")
