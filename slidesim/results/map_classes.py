"""Hazard classes and the probability of failure, from a map's displacements."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.units import CM
from slidesim.empirical import probability_of_failure
from slidesim.gis.sheets import Block, cellwise, single
from slidesim.results.fields import MAP_STATUSES, NO_CODE
from slidesim.results.map_layers import (
    cell_areas,
    coded,
    labels_of,
    on_map,
    require_map,
    sheet_of,
    with_layers,
)
from slidesim.results.slips import exceeds, limits_problem

FAILURE_CAVEAT = (
    "Jibson, Harp & Michael (2000) fitted this probability to the shallow falls and slides of the "
    "1994 Northridge earthquake. It never exceeds 0.335, and is no calibration for deep slides on "
    "bedding."
)


def classify_map(dataset: xr.Dataset, limits_cm: Sequence[float] = (1, 5, 15)) -> xr.Dataset:
    """The map with `hazard_class` at these limits of |displacement|.

    Class 0 is ground that cannot slide, and the last two are runaway and statically unstable.

    Parameters
    ----------
    dataset
        A map, from `displacement_map` or `open_result`.
    limits_cm
        From 1 to 20 rising displacements in cm. A slip just on a limit belongs above it.

    Returns
    -------
    xarray.Dataset
        The same map with the new classes. The given one is not changed.

    Examples
    --------
    >>> scenario = slidesim.load_scenario("scenarios/map-jacksboro.toml", {"map.resolution_m": 500})
    >>> result = slidesim.displacement_map(scenario)
    >>> coarse = slidesim.classify_map(result, [2, 10, 30])
    """
    require_map(dataset)
    limits = [float(limit) for limit in np.ravel(limits_cm)]
    if problem := limits_problem(limits):
        raise InputError(problem, code="bad-limits", argument="limits_cm")
    apart = {"cannot_slide": 0, "runaway": len(limits) + 2, "statically_unstable": len(limits) + 3}

    def classify(slip: Block, status: Block) -> Block:
        size, classes = np.abs(slip), np.ones(slip.shape, dtype=np.int8)
        for limit in limits:
            classes += exceeds(size, limit * CM)
        for name, code in apart.items():
            classes[status == MAP_STATUSES.index(name)] = code
        classes[np.isnan(size)] = NO_CODE
        return classes

    classes = cellwise(
        classify, sheet_of(dataset["permanent_displacement"]), sheet_of(dataset["status"])
    )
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

    Parameters
    ----------
    dataset
        A map, from `displacement_map` or `open_result`.

    Returns
    -------
    xarray.DataArray
        0.335 (1 − exp(−0.048 D^1.565)) with D in cm, after Jibson, Harp & Michael (2000).

    Examples
    --------
    >>> scenario = slidesim.load_scenario("scenarios/map-jacksboro.toml", {"map.resolution_m": 500})
    >>> result = slidesim.displacement_map(scenario)
    >>> slidesim.write_geotiff(slidesim.map_failure_probability(result), "p.tif")
    """
    require_map(dataset)
    values = cellwise(probability_of_failure, sheet_of(dataset["permanent_displacement"]) / CM)
    made = on_map("probability_of_failure", single(values))
    made.attrs["comment"] = FAILURE_CAVEAT
    return with_layers(dataset, probability_of_failure=made)["probability_of_failure"]


def class_areas(dataset: xr.Dataset) -> xr.DataArray:
    """The true area of each zone and hazard class, or for a difference of each kind of change.

    Parameters
    ----------
    dataset
        A map, or the result of `map_difference`.

    Returns
    -------
    xarray.DataArray
        km² by `zone` and by `hazard_class` or `change`. With no zones, the one zone is `all`.

    Examples
    --------
    >>> scenario = slidesim.load_scenario("scenarios/map-jacksboro.toml", {"map.resolution_m": 500})
    >>> result = slidesim.displacement_map(scenario)
    >>> km2 = slidesim.class_areas(result).sum("zone").to_pandas()
    """
    name = "change" if "change" in dataset else "hazard_class"
    if name not in dataset:
        raise InputError(
            "this result has no hazard classes; give a map, or a difference of two",
            code="not-a-map",
        )
    labels, areas = labels_of(dataset[name]), cell_areas(dataset)
    zones = labels_of(dataset["zone"]) if "zone" in dataset else ["all"]
    codes = sheet_of(dataset["zone"]) if "zone" in dataset else None
    total = np.zeros(len(zones) * len(labels))
    for rows, classes in sheet_of(dataset[name]).blocks():
        known = classes != NO_CODE
        pairs = classes[known].astype(int)
        if codes is not None:
            pairs += codes[rows][known].astype(int) * len(labels)
        total += np.bincount(pairs, areas[rows][known], total.size) / 1e6
    coords = {"zone": zones, name: labels}
    return xr.DataArray(total.reshape(len(zones), -1), coords, name="area", attrs={"units": "km2"})
