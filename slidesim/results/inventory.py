"""Scoring a map against mapped landslides: the ROC curve and the area under it."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from slidesim.core.errors import InputError, suggest
from slidesim.gis.grid import grid_of
from slidesim.gis.inventory_files import Cells, read_inventory
from slidesim.results.fields import MAP_STATUSES
from slidesim.results.map_classes import require_map

# The map's own measure, and the two plain ones that it should beat.
PREDICTORS = ("permanent_displacement", "terrain_slope", "pga")

# Variables of which a low value means a high hazard.
_LOWER_IS_WORSE = ("static_factor_of_safety", "yield_acceleration")


def inventory_score(
    dataset: xr.Dataset,
    inventory: str | os.PathLike[str],
    *,
    by: str = "permanent_displacement",
    crs: str | int | None = None,
    layer: str | None = None,
) -> xr.Dataset:
    """How well the variable `by` ranks landslides above stable ground.

    The inventory is a table of points, a raster of 1 and 0, or points or polygons in a Shapefile,
    GeoPackage or GeoJSON, of which `layer` picks one. Stable ground is whatever it marks with
    `landslide` = 0, or else every other cell. Only cells where the map has a result count, so that
    scores can be compared. The result holds `area_under_curve`, and `true_positive_rate` and
    `false_positive_rate` at each `threshold`.
    """
    return inventory_scores(dataset, Path(inventory), [by], crs, layer)[0]


def inventory_scores(
    dataset: xr.Dataset, path: Path, names: Sequence[str], crs: str | int | None, layer: str | None
) -> list[xr.Dataset]:
    """The score of each variable, all on the same cells."""
    require_map(dataset)
    known = [str(name) for name, values in dataset.items() if values.dims == ("y", "x")]
    for name in names:
        if name not in known:
            raise InputError(f"the map has no variable {name}; {suggest(name, known)}")
    cells = read_inventory(path, grid_of(dataset), crs, layer)
    missing = np.zeros(dataset["permanent_displacement"].shape, dtype=bool)
    for name in {*PREDICTORS, *names}.intersection(known):
        missing |= np.isnan(_hazard(dataset, name))
    return [_score(dataset, path, cells, name, missing) for name in names]


def _score(
    dataset: xr.Dataset, path: Path, cells: Cells, by: str, missing: NDArray[np.bool_]
) -> xr.Dataset:
    slides, stable = cells
    # The last value stands for every place off the map.
    hazard = np.append(np.where(missing, np.nan, _hazard(dataset, by)), np.float32(np.nan))
    positive = hazard[slides]
    negative = np.delete(hazard, slides) if stable is None else hazard[stable]
    left_out = np.isnan(positive).sum() + (0 if stable is None else np.isnan(negative).sum())
    positive, negative = (np.sort(group[~np.isnan(group)]) for group in (positive, negative))
    if not positive.size:
        raise InputError(
            f"{path}: no landslide lies on a cell with data. The map covers {grid_of(dataset)}; "
            "check the inventory's coordinates and their CRS"
        )
    if not negative.size:
        raise InputError(
            f"{path}: leaves no stable ground on the map to set the landslides against"
        )

    # The curve bends only where a landslide's value is passed; ties make a sloping step.
    levels = np.unique(positive)[::-1]
    rates = [
        np.r_[
            0, 1 - np.ravel([g.searchsorted(levels, s) for s in ("right", "left")], "F") / g.size, 1
        ]
        for g in (positive, negative)
    ]
    thresholds = np.r_[np.inf, np.repeat(levels, 2), -np.inf] * (-1 if by in _LOWER_IS_WORSE else 1)
    return xr.Dataset(
        {
            "true_positive_rate": ("point", rates[0]),
            "false_positive_rate": ("point", rates[1]),
            "threshold": ("point", thresholds, {"units": dataset[by].attrs["units"]}),
            "area_under_curve": np.trapezoid(*rates),
            "landslides": positive.size,
            "stable": negative.size,
            "left_out": left_out,
        },
        attrs={"title": dataset.attrs["title"], "inventory": path.name, "by": by},
    )


def _hazard(dataset: xr.Dataset, by: str) -> NDArray[np.float32]:
    values: NDArray[np.float32] = dataset[by].values.astype(np.float32)
    if "flag_values" in dataset[by].attrs:
        values[values < 0] = np.nan
    elif by in _LOWER_IS_WORSE:
        values, status = -values, dataset["status"].values
        values[np.isnan(values) & (status == MAP_STATUSES.index("statically_unstable"))] = np.inf
        values[status == MAP_STATUSES.index("cannot_slide")] = -np.inf
    return np.abs(values) if by == "permanent_displacement" else values
