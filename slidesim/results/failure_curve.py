"""The probability of failure against displacement, fitted to an inventory.

The curve is that of Jibson, Harp & Michael (2000): P = m (1 − exp(−a D^b)), with D in cm.
"""

import math
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from slidesim.core.errors import InputError
from slidesim.core.units import CM, FloatArray
from slidesim.empirical import probability_of_failure
from slidesim.results.inventory_blocks import FEWEST_BLOCKS, Evidence

_EDGES_CM = np.logspace(-4, 5, 91)
_FOLDS = 5
_FEWEST_CELLS = 10  # with a landslide and a finite slip, for three parameters


class _Counts(NamedTuple):
    """Cells by class of slip, along the last axis. The first is at rest and the last collapses."""

    slid: FloatArray
    cells: FloatArray


def inventory_fit(
    dataset: xr.Dataset,
    inventory: str | os.PathLike[str],
    *,
    crs: str | int | None = None,
    layer: str | None = None,
) -> xr.Dataset:
    """Fit the probability that a cell holds a landslide, P = m (1 − exp(−a D^b)), with D in cm.

    The fit is by greatest likelihood, on the cells that slide and come to rest. Cells that stay at
    rest, and cells that collapse, each get the share of them that holds a landslide.

    Parameters
    ----------
    dataset, inventory, crs, layer
        As for `inventory_score`.

    Returns
    -------
    xarray.Dataset
        `m`, `a` and `b`, `share_at_rest` and `share_of_collapses`; and for each class of
        `displacement` (m) its `cells`, `landslides` and `fitted` probability. The rest is scored
        on unseen ground: each fifth of the map's blocks is predicted from the other four.
        `skill` is Brier's: 0 is as good as one probability for all cells, and 1 is perfect.
        `northridge_skill` is that of the published curve. `expected` is the predicted number of
        cells with a landslide. These are NaN if the landslides lie in fewer than five blocks.

    Examples
    --------
    >>> result = slidesim.displacement_map(slidesim.load_scenario("scenarios/map-jacksboro.toml"))
    >>> slid = result["permanent_displacement"] > 0.1  # in place of mapped landslides
    >>> slidesim.write_geotiff(slid.astype("float32"), "slides.tif")
    >>> float(slidesim.inventory_fit(result, "slides.tif")["skill"]) > 0.9
    True
    """
    return fitted_curve(Evidence(dataset, Path(inventory), ["permanent_displacement"], crs, layer))


def fitted_curve(evidence: Evidence) -> xr.Dataset:
    """`inventory_fit`, for evidence whose first variable is the displacement."""
    slid = np.array([_classed(values[0]) for values in evidence.slid_cells])
    every = slid + np.array([_classed(values[0]) for values in evidence.stable()])
    by_block = _Counts(slid[:, 0], every[:, 0])
    total = _Counts(*(counts.sum(axis=0) for counts in by_block))
    if (moving := total.slid[1:-1].sum()) < _FEWEST_CELLS:
        raise InputError(
            f"{evidence.path.name} has a landslide in {moving:.0f} of the cells that slide and "
            f"come to rest, and a fit against displacement needs {_FEWEST_CELLS}",
            code="too-few-landslides",
            file=str(evidence.path),
        )
    slips = every[:, 1].sum(axis=0) / np.maximum(total.cells, 1)
    parameters, used = _fit(slips, total), total.cells > 0
    with np.errstate(invalid="ignore"):
        shares = total.slid / total.cells
    variables = {
        **dict(zip("mab", parameters, strict=True)),
        "share_at_rest": shares[0],
        "share_of_collapses": shares[-1],
        "displacement": ("slip_class", slips[used] * CM, {"units": "m"}),
        "cells": ("slip_class", total.cells[used]),
        "landslides": ("slip_class", total.slid[used]),
        "fitted": ("slip_class", _predicted(slips, total, parameters)[used]),
        **_on_unseen_ground(slips, by_block),
    }
    attrs = {"inventory": evidence.path.name, "stable_is_marked": int(evidence.stable_is_marked)}
    return xr.Dataset(variables, attrs=attrs)


def weibull(slip_cm: FloatArray, m: float, a: float, b: float) -> FloatArray:
    return np.asarray(-m * np.expm1(-a * slip_cm**b))


def _classed(slips_m: NDArray[np.float32]) -> FloatArray:
    """The number of cells in each class, and the sum of their slips in cm."""
    slips, size = slips_m.astype(float) / CM, len(_EDGES_CM) + 3
    classes = (slips > 0) + _EDGES_CM.searchsorted(slips) + np.isinf(slips)
    return np.array([np.bincount(classes, minlength=size), np.bincount(classes, slips, size)], "f8")


def _fit(slips_cm: FloatArray, counts: _Counts) -> tuple[float, float, float]:
    from scipy.optimize import minimize

    used = np.flatnonzero(counts.cells[1:-1]) + 1
    slips, slid, cells = slips_cm[used], counts.slid[used], counts.cells[used]
    if not slid.any():
        return 0.0, 1.0, 1.0

    def parameters(logarithms: FloatArray) -> tuple[float, float, float]:
        m, knee, b = np.exp(logarithms)
        return m, knee**-b, b

    def misfit(logarithms: FloatArray) -> float:
        chance = weibull(slips, *parameters(logarithms)).clip(1e-300, 1 - 1e-12)
        return float(-(slid @ np.log(chance) + (cells - slid) @ np.log1p(-chance)) / slid.sum())

    level = math.log(min(2 * slid.sum() / cells.sum(), 0.9))
    bounds = np.log([(1e-9, 1), (1e-4, 1e9), (0.02, 10)])
    fits = [
        minimize(misfit, [level, knee, 0], method="L-BFGS-B", bounds=bounds) for knee in (0, 2, 5)
    ]
    return parameters(min(fits, key=lambda fit: fit.fun).x)


def _predicted(slips: FloatArray, seen: _Counts, fit: tuple[float, float, float]) -> FloatArray:
    chance = weibull(slips, *fit)
    for end in (0, -1):
        if seen.cells[end]:
            chance[end] = seen.slid[end] / seen.cells[end]
    return chance


def _on_unseen_ground(slips: FloatArray, by_block: _Counts) -> dict[str, float]:
    slides = by_block.slid.sum(axis=1)
    names = ("skill", "northridge_skill", "expected")
    if np.count_nonzero(slides) < FEWEST_BLOCKS:
        return dict.fromkeys(names, math.nan)
    # Blocks are dealt out from the one with most landslides down, so that every fold has some.
    folds = np.argsort(np.argsort(-slides, kind="stable")) % _FOLDS
    northridge = probability_of_failure(np.minimum(slips, _EDGES_CM[-1]))
    errors, expected = np.zeros(3), 0.0
    for fold in range(_FOLDS):
        seen = _Counts(*(counts[folds != fold].sum(axis=0) for counts in by_block))
        slid, cells = (counts[folds == fold].sum(axis=0) for counts in by_block)
        fitted = _predicted(slips, seen, _fit(slips, seen))
        even = np.full_like(fitted, seen.slid.sum() / seen.cells.sum())
        errors += [slid @ (1 - p) ** 2 + (cells - slid) @ p**2 for p in (fitted, northridge, even)]
        expected += cells @ fitted
    return dict(zip(names, [*(1 - errors[:2] / errors[2]), expected], strict=True))
