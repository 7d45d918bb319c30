"""Hazard classes and the probability of failure, from a map's displacements."""

import json
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.units import CM
from slidesim.empirical import probability_of_failure
from slidesim.results.fields import FIELDS, MAP_STATUSES, NO_CODE, variable
from slidesim.results.slips import exceeds
from slidesim.scenario.map_table import limits_problem

FAILURE_CAVEAT = (
    "Jibson, Harp & Michael (2000) fitted this probability to the shallow falls and slides of the "
    "1994 Northridge earthquake. It never exceeds 0.335, and is no calibration for deep slides on "
    "bedding."
)


def require_map(dataset: xr.Dataset) -> None:
    if (kind := dataset.attrs.get("slidesim_kind")) != "map":
        raise InputError(f"this is the result of {kind or 'another program'}; give a map.nc")


def on_map(name: str, data: Any, like: Any = None) -> Any:
    """A variable whose last dimensions are y and x."""
    return variable(name, ("limit", "y", "x")[-np.ndim(data) :], data, like)


def with_layers(dataset: xr.Dataset, **layers: xr.Variable) -> xr.Dataset:
    """The map with these variables, which point to its CRS. CF has no word for an unknown one."""
    for layer in layers.values():
        if "x" in layer.dims and "crs_wkt" in dataset["crs"].attrs:
            layer.attrs["grid_mapping"] = "crs"
    return dataset.assign(layers)


def coded(name: str, codes: Any, labels: Sequence[str], long_name: str | None = None) -> Any:
    """A map of codes. CF's meanings are single words, so `labels` keeps the text for people."""
    like = FIELDS["zone"]._replace(long_name=long_name) if long_name else None
    made = on_map(name, codes, like)
    words = [label.replace("≥", "from").replace("<", "below") for label in labels]
    words = [re.sub(r"[^A-Za-z0-9.+-]+", "_", word).strip("_") for word in words]
    if len(set(words) - {""}) < len(words):
        words = [f"{name}_{code}" for code in range(len(words))]
    made.attrs["flag_values"] = np.arange(len(labels), dtype=codes.dtype)
    made.attrs["flag_meanings"] = " ".join(words)
    made.attrs["labels"] = json.dumps(list(labels), ensure_ascii=False)
    return made


def classify_map(dataset: xr.Dataset, limits_cm: Sequence[float] = (1, 5, 15)) -> xr.Dataset:
    """The map with `hazard_class` at these limits of |displacement|.

    Class 0 is ground that cannot slide, and the last two are runaway and statically unstable.
    """
    require_map(dataset)
    limits = [float(limit) for limit in np.ravel(limits_cm)]
    if problem := limits_problem(limits):
        raise InputError(problem)
    size, status = np.abs(dataset["permanent_displacement"].values), dataset["status"].values
    classes = np.ones(size.shape, dtype=np.int8)
    for limit in limits:
        classes += exceeds(size, limit * CM)
    apart = {"cannot_slide": 0, "runaway": len(limits) + 2, "statically_unstable": len(limits) + 3}
    for name, code in apart.items():
        classes[status == MAP_STATUSES.index(name)] = code
    classes[np.isnan(size)] = NO_CODE
    labels = [
        "cannot slide",
        f"< {limits[0]:g} cm",
        *(f"{low:g} to {high:g} cm" for low, high in pairwise(limits)),
        f"≥ {limits[-1]:g} cm",
        "runaway",
        "statically unstable",
    ]
    hazard = coded("hazard_class", classes, labels)
    hazard.attrs["limits_cm"] = np.array(limits)
    return with_layers(dataset, hazard_class=hazard)


def map_failure_probability(dataset: xr.Dataset) -> xr.DataArray:
    """Jibson's probability for each cell; its `comment` is the caveat.

    The fit does not reach a collapse, so that is NaN here: read it from `status`.
    """
    require_map(dataset)
    values = probability_of_failure(dataset["permanent_displacement"].values / CM)
    made = on_map("probability_of_failure", values.astype(np.float32))
    made.attrs["comment"] = FAILURE_CAVEAT
    return with_layers(dataset, probability_of_failure=made)["probability_of_failure"]
