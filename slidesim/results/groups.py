"""Sorting a sweep's cases by intensity, or by any varied key."""

import math
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from slidesim.core.errors import InputError, suggest
from slidesim.core.units import CM, GRAVITY
from slidesim.results.fields import key_units
from slidesim.results.pooling import Codes
from slidesim.results.stored import stored_scenario

# Each measure of intensity: its variable, the size in SI of its unit, and its label.
_MEASURES = {
    "pga_g": ("pga", GRAVITY, "PGA (g)"),
    "pgv_cm_s": ("pgv", CM, "PGV (cm/s)"),
    "arias_m_s": ("arias_intensity", 1.0, "Arias intensity (m/s)"),
}
_CLASSES = 12  # for a quantity that is not on the grid

CASE = "case"  # the dimension of a table of cases


class Groups(NamedTuple):
    name: str
    labels: NDArray[np.generic]  # one a group: its value, or the median of its class
    codes: Codes


def name_of(key: str) -> str:
    """A key as a dimension or a variable."""
    return key.replace(".", "_")


def slips(study: xr.Dataset) -> xr.DataArray:
    return study["permanent_displacement"]


def worse_slips(slip: xr.DataArray) -> xr.DataArray:
    """|δ| in the worse polarity."""
    return abs(slip).max("polarity", skipna=False)


def limits_of(study: xr.Dataset) -> dict[str, float]:
    """The scenario's limits in m by their names, and last the collapse."""
    limits = sorted(set(stored_scenario(study)[0]["sweep"]["limits_cm"]))
    return {f"over {limit:g} cm": limit * CM for limit in limits} | {"collapse": math.inf}


def varied(study: xr.Dataset) -> dict[str, str]:
    """The varied keys, in their order, each with its name in the dataset.

    A table of cases counts as the one key `case`.
    """
    columns = columns_of(study).values()
    variables = [*study.coords.items(), *study.data_vars.items()]
    return {
        v.attrs["scenario_key"]: str(n)
        for n, v in variables
        if "scenario_key" in v.attrs and v.ndim and n not in columns
    }


def columns_of(study: xr.Dataset) -> dict[str, str]:
    """The keys of the table of cases, each with its name in the dataset."""
    return {
        values.attrs["scenario_key"]: str(name)
        for name, values in study.data_vars.items()
        if values.dims == (CASE,) and "scenario_key" in values.attrs
    }


def record_dims(study: xr.Dataset) -> list[str]:
    """The dimensions along which only the record changes."""
    named = {k: n for k, n in varied(study).items() if study.sizes.get(n, 1) > 1}
    dims = [n for k, n in named.items() if k.startswith("motion.") and _names_record(k)]
    changing = {k: n for k, n in columns_of(study).items() if np.unique(study[n]).size > 1}
    names = [study[name].values for key, name in changing.items() if _names_record(key)]
    distinct = len(set(zip(*names, strict=True))) == study.sizes.get(CASE)
    return [CASE] * (distinct and all(key.startswith("motion.") for key in changing)) + dims


def record_codes(study: xr.Dataset) -> Codes:
    sizes = {dim: study.sizes[dim] for dim in record_dims(study)}
    numbers = np.arange(math.prod(sizes.values())).reshape(list(sizes.values()))
    return Codes(xr.Variable(list(sizes), numbers), numbers.size)


def _names_record(key: str) -> bool:
    return key.rpartition(".")[2] in ("file", "north", "east", "channel")


def pooled_keys(study: xr.Dataset) -> list[str]:
    """The keys that make some cases another slope or another intensity than the others.

    Records and samples of a slope's numbers are draws for one problem, and may be pooled.
    """
    records = record_dims(study)
    return [
        key
        for key, name in varied(study).items()
        if study[name].size > 1 and name not in records and (name in study.dims or ".scale" in key)
    ]


def is_suite(study: xr.Dataset) -> bool:
    """Whether one slope is shaken by several records, each at one scale."""
    return bool(record_dims(study)) and not pooled_keys(study) and "sample" not in study.dims


def intensity_name(study: xr.Dataset) -> str:
    """The measure that the records were scaled to, or else PGA."""
    keys = varied(study)
    return next((name for name in _MEASURES if f"motion.scale_to_{name}" in keys), "pga_g")


def quantity(study: xr.Dataset, name: str) -> xr.DataArray:
    """`pga_g`, `pgv_cm_s`, `arias_m_s`, a varied key or a variable."""
    if name in _MEASURES:
        target = f"motion_scale_to_{name}"
        if target in study.variables and study[target].notnull().all():
            return study[target]
        return study[_MEASURES[name][0]] / _MEASURES[name][1]
    if name_of(name) not in study.variables:
        remedy = suggest(name, [*varied(study), *columns_of(study), *_MEASURES])
        raise InputError(f"the sweep has no {name}; {remedy}", code="unknown-key", key=name)
    return study[name_of(name)]


def label_of(name: str) -> str:
    measure = name.removeprefix("motion.scale_to_")
    if measure in _MEASURES:
        return _MEASURES[measure][2]
    return f"{name} ({unit})" if (unit := key_units(name)[1]) else name


def groups_of(study: xr.Dataset, by: str | None = None) -> Groups:
    """A grid's own values are its groups; anything else falls in classes of equal count."""
    name = by or intensity_name(study)
    values = quantity(study, name)
    if values.name in study.dims:
        labels, codes = values.values, np.arange(values.size)
    else:
        flat = values.values.ravel()
        labels, codes = np.unique(
            flat.round(12) if flat.dtype.kind == "f" else flat, return_inverse=True
        )
        if flat.dtype.kind == "f" and labels.size > 2 * _CLASSES:
            edges = np.quantile(flat, np.arange(1, _CLASSES) / _CLASSES)
            classes, codes = np.unique(np.searchsorted(edges, flat), return_inverse=True)
            labels = np.array([np.median(flat[codes == code]) for code in range(classes.size)])
    return Groups(
        name, labels, Codes(xr.Variable(values.dims, codes.reshape(values.shape)), len(labels))
    )
