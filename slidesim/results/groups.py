"""Sorting a sweep's cases by intensity, or by any varied key."""

import math
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError, suggest
from slidesim.core.units import CM, GRAVITY, FloatArray, IntArray
from slidesim.results.fields import key_units
from slidesim.results.slips import upper_quantiles
from slidesim.results.stored import stored_scenario

# Each measure of intensity: its variable, the size in SI of its unit, and its label.
_MEASURES = {
    "pga_g": ("pga", GRAVITY, "PGA (g)"),
    "pgv_cm_s": ("pgv", CM, "PGV (cm/s)"),
    "arias_m_s": ("arias_intensity", 1.0, "Arias intensity (m/s)"),
}
_CLASSES = 12  # for a quantity that is not on the grid


class Groups(NamedTuple):
    name: str
    labels: Any  # one a group: its value, or the median of its class
    codes: IntArray  # each case's group, flattened like `slips`


def slips(study: xr.Dataset) -> FloatArray:
    """|δ| of every case in m, infinite for a collapse."""
    return np.asarray(np.abs(np.ravel(study["permanent_displacement"].values)), np.float64)


def limits_of(study: xr.Dataset) -> dict[str, float]:
    """The scenario's limits in m by their names, and last the collapse."""
    limits = sorted(stored_scenario(study)[0]["sweep"]["limits_cm"])
    return {f"over {limit:g} cm": limit * CM for limit in limits} | {"collapse": math.inf}


def varied(study: xr.Dataset) -> dict[str, str]:
    """The varied keys, in their order, each with its name in the dataset."""
    variables = [*study.coords.items(), *study.data_vars.items()]
    return {
        v.attrs["scenario_key"]: str(n)
        for n, v in variables
        if "scenario_key" in v.attrs and v.ndim
    }


def intensity_name(study: xr.Dataset) -> str:
    """The measure that the records were scaled to, or else PGA."""
    keys = varied(study)
    return next((name for name in _MEASURES if f"motion.scale_to_{name}" in keys), "pga_g")


def quantity(study: xr.Dataset, name: str) -> xr.DataArray:
    """`pga_g`, `pgv_cm_s`, `arias_m_s`, a varied key or a variable."""
    if name in _MEASURES:
        if f"motion_scale_to_{name}" in study.variables:
            return study[f"motion_scale_to_{name}"]
        return study[_MEASURES[name][0]] / _MEASURES[name][1]
    if name.replace(".", "_") not in study.variables:
        raise InputError(f"the sweep has no {name}; {suggest(name, [*varied(study), *_MEASURES])}")
    return study[name.replace(".", "_")]


def label_of(name: str) -> str:
    measure = name.removeprefix("motion.scale_to_")
    if measure in _MEASURES:
        return _MEASURES[measure][2]
    return f"{name} ({unit})" if (unit := key_units(name)[1]) else name


def for_each_case(study: xr.Dataset, values: xr.DataArray) -> Any:
    cases = study["permanent_displacement"].variable
    return values.variable.set_dims(cases.sizes).values.ravel()


def groups_of(study: xr.Dataset, by: str | None = None) -> Groups:
    """A grid's own values are its groups; anything else falls in classes of equal count."""
    name = by or intensity_name(study)
    values = quantity(study, name)
    if values.name in study.dims:
        labels, codes = values.values, np.arange(values.size)
    else:
        flat = values.values.ravel()
        labels, codes = np.unique(flat.round(12), return_inverse=True)
        if labels.size > 2 * _CLASSES:
            edges = np.quantile(flat, np.arange(1, _CLASSES) / _CLASSES)
            classes, codes = np.unique(np.searchsorted(edges, flat), return_inverse=True)
            labels = np.array([np.median(flat[codes == code]) for code in range(classes.size)])
    coded = xr.DataArray(codes.reshape(values.shape), dims=values.dims)
    return Groups(name, labels, for_each_case(study, coded))


def quantiles_by(values: FloatArray, codes: IntArray, count: int, shares: Any) -> FloatArray:
    """Quantiles of each group, as (share, group). Each is one of the values, so may be infinite."""
    ordered = values[np.argsort(codes, kind="stable")]
    parts = np.split(ordered, np.cumsum(np.bincount(codes, minlength=count))[:-1])
    missing = np.full(np.shape(shares), np.nan)
    found = [upper_quantiles(part, shares) if part.size else missing for part in parts]
    return np.array(found).T
