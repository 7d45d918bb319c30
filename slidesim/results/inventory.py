"""Scoring a map against mapped landslides: the ROC curve, the area under it, and its interval."""

import os
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from slidesim.core.units import FloatArray
from slidesim.results.inventory_blocks import FEWEST_BLOCKS, LOWER_IS_WORSE, Evidence

_RESAMPLES = 2000


def inventory_score(
    dataset: xr.Dataset,
    inventory: str | os.PathLike[str],
    *,
    by: str = "permanent_displacement",
    crs: str | int | None = None,
    layer: str | None = None,
) -> xr.Dataset:
    """How well a variable of a map ranks landslides above stable ground.

    Only cells where the map has a result count, so that scores can be compared.

    Parameters
    ----------
    dataset
        A map.
    inventory
        A table of points, a raster of 1 and 0, or points or polygons in a Shapefile, GeoPackage or
        GeoJSON. Stable ground is whatever it marks with `landslide` = 0, or else every other cell.
    by
        The variable that ranks the cells.
    crs
        The inventory's CRS, if its file does not state it.
    layer
        The inventory's layer or sheet, in a file with several.

    Returns
    -------
    xarray.Dataset
        `area_under_curve`, and `true_positive_rate` and `false_positive_rate` at each `threshold`.
        `area_interval` holds 95 % of the areas that come from resampling square blocks of ground.
        It is NaN if the landslides lie in fewer than five blocks.

    Examples
    --------
    >>> result = slidesim.displacement_map(slidesim.load_scenario("scenarios/map-jacksboro.toml"))
    >>> with open("slides.csv", "w") as file:
    ...     print("longitude,latitude", "-84.395,36.475", "-84.22,36.48", sep="\\n", file=file)
    >>> int(slidesim.inventory_score(result, "slides.csv", by="pga")["landslides"])
    2
    """
    return inventory_scores(Evidence(dataset, Path(inventory), [by], crs, layer))[0]


def inventory_scores(evidence: Evidence) -> list[xr.Dataset]:
    """The score of each variable, all on the same cells and the same resampled blocks."""
    count = len(evidence.blocks)
    slides = np.array([values.shape[1] for values in evidence.slides])
    owners = np.repeat(np.arange(count), slides)
    rankings = [_Ranking(values, owners, count) for values in np.hstack(evidence.slides)]
    stable = np.zeros(count, dtype=np.int64)
    for number, values in enumerate(evidence.stable()):
        stable[number] = values.shape[1]
        for ranking, row in zip(rankings, values, strict=True):
            ranking.add(number, row)

    # Neighbouring cells fail together, so whole blocks are drawn, with replacement.
    filled = slides + stable > 0
    shares = filled / filled.sum()
    times = np.random.default_rng(0).multinomial(filled.sum(), shares, _RESAMPLES).astype(float)
    pairs = (times @ slides) * (times @ stable)
    times, pairs = times[pairs > 0], pairs[pairs > 0]
    counted = slides.sum() + (stable.sum() if evidence.stable_is_marked else 0)

    scores = []
    for by, ranking in zip(evidence.names, rankings, strict=True):
        areas = ((times @ ranking.wins) * times).sum(axis=1) / pairs
        if evidence.blocks_with_slides < FEWEST_BLOCKS:
            areas[:] = np.nan
        hits, alarms, thresholds = ranking.curve(int(stable.sum()))
        thresholds *= -1 if by in LOWER_IS_WORSE else 1
        variables = {
            "true_positive_rate": ("point", hits),
            "false_positive_rate": ("point", alarms),
            "threshold": ("point", thresholds, {"units": evidence.dataset[by].attrs["units"]}),
            "area_under_curve": np.trapezoid(hits, alarms),
            "area_interval": ("end", interval(areas)),
            "resampled_area": ("resample", areas),
            "landslides": slides.sum(),
            "stable": stable.sum(),
            "left_out": evidence.marked - counted,
            "blocks": filled.sum(),
            "blocks_with_landslides": evidence.blocks_with_slides,
            "block_km": evidence.block_km,
        }
        attrs = {"title": evidence.dataset.attrs["title"], "inventory": evidence.path.name}
        scores.append(xr.Dataset(variables, attrs=attrs | {"by": by}))
    return scores


def interval(resampled: FloatArray) -> FloatArray:
    """The ends of the middle 95 %."""
    return np.asarray(np.quantile(resampled, [0.025, 0.975]))


class _Ranking:
    """Counts the stable places that lie below each landslide in one variable."""

    def __init__(self, slides: NDArray[np.float32], owners: NDArray[np.intp], blocks: int) -> None:
        self._levels, self._level_of = np.unique(slides, return_inverse=True)
        self._owners, self._slides = owners, self._below(slides)
        self._stable = np.zeros_like(self._slides)
        # Pairs that the landslide wins, by its block and the stable place's. A tie is half a win.
        self.wins = np.zeros((blocks, blocks))

    def _below(self, values: NDArray[np.float32]) -> NDArray[np.intp]:
        """How many values lie below each level, and how many do not lie above it."""
        ordered = np.sort(values)
        return np.array([ordered.searchsorted(self._levels, side) for side in ("left", "right")])

    def add(self, block: int, stable: NDArray[np.float32]) -> None:
        self._stable += (below := self._below(stable))
        wins = below.mean(axis=0)[self._level_of]
        self.wins[:, block] = np.bincount(self._owners, wins, len(self.wins))

    def curve(self, stable: int) -> tuple[FloatArray, FloatArray, FloatArray]:
        """It bends only where a landslide's value is passed, and ties make a sloping step."""
        hits, alarms = (
            np.r_[0, 1 - below.ravel("F")[::-1] / total, 1]
            for below, total in ((self._slides, len(self._owners)), (self._stable, stable))
        )
        return hits, alarms, np.r_[np.inf, np.repeat(self._levels[::-1], 2), -np.inf]
