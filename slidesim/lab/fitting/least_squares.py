"""Bounded least squares from several starts, with standard errors."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult, approx_fprime, least_squares

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray, Values
from slidesim.lab.columns import Columns
from slidesim.lab.fitting.result import Curve, Estimate

_SEARCH_POINTS = 400  # the starts are tried on no more, and the best is polished on all
_RIVAL = 9.0  # χ² above the best, within which the data do not rule another fit out
_LOOSE = 1 / 3  # a standard error above this share of its value leaves a parameter open


class Unknown(NamedTuple):
    starts: Sequence[float]
    low: float
    high: float


class Solution(NamedTuple):
    model: Callable[..., Values]
    unknowns: Mapping[str, Unknown]
    values: dict[str, float]
    spread: FloatArray  # S, such that the covariance is S Sᵀ
    r_squared: float

    def curve(self, name: str, grid: FloatArray, **parameters: float) -> Curve:
        return Curve(name, np.asarray(self.model(grid, **self.values)), self.r_squared, parameters)

    def estimates(
        self, columns: Columns, derive: Callable[..., Mapping[str, float]] = dict
    ) -> dict[str, Estimate]:
        """The unknowns, or what `derive` makes of them, with errors carried to first order.

        What the data leave open is added to the warnings of `columns`.
        """

        def derived(values: FloatArray) -> list[float]:
            return list(derive(**dict(zip(self.values, values, strict=True))).values())

        slopes = np.atleast_2d(approx_fprime(np.array(list(self.values.values())), derived))
        errors = np.linalg.norm(slopes @ self.spread, axis=1)
        estimates = {
            key: Estimate(
                float(value), float(error) if error < 1e6 * (1 + abs(value)) else math.inf
            )
            for (key, value), error in zip(derive(**self.values).items(), errors, strict=True)
        }
        pairs = zip(estimates.items(), self.values.values(), self.unknowns.values(), strict=True)
        for (key, (value, error)), inner, (_, low, high) in pairs:
            if min(abs(inner - limit) / (1 + abs(limit)) for limit in (low, high)) < 1e-5:
                text = f"The data cannot fix {key}: it ends at a limit of its range, {value:.4g}."
                columns.warn("parameter-not-fixed", text, key=key)
            elif error > _LOOSE * abs(value):
                text = f"The data cannot fix {key}: it is {value:.4g} ± {error:.2g}."
                columns.warn("parameter-not-fixed", text, key=key)
        if self.r_squared < 0.8:
            text = f"The law follows these data poorly: R² is {self.r_squared:.2f}."
            columns.warn("poor-fit", text, r_squared=self.r_squared)
        return estimates


def r_squared(measured: FloatArray, modelled: FloatArray) -> float:
    if np.ptp(measured) == 0:
        return math.nan
    return float(1 - np.sum((measured - modelled) ** 2) / np.sum((measured - measured.mean()) ** 2))


def solve(
    model: Callable[..., Values], x: FloatArray, y: FloatArray, **unknowns: Unknown
) -> Solution:
    """Fit `model(x, **unknowns)` to `y`. The last axis of `x` runs over the points."""
    if len(y) <= len(unknowns):
        raise InputError(
            f"too few points: {len(y)} usable, but fitting {len(unknowns)} parameter(s) with "
            f"their errors needs at least {len(unknowns) + 1}",
            code="too-few-points",
        )
    low, high = np.array([unknown[1:] for unknown in unknowns.values()]).T

    def misfit(values: FloatArray, every: int = 1) -> FloatArray:
        return model(x[..., ::every], **dict(zip(unknowns, values, strict=True))) - y[::every]

    def descend(start: Sequence[float] | FloatArray, every: int, **limits: float) -> OptimizeResult:
        start = np.clip(start, low, high)
        with np.errstate(all="ignore"):
            return least_squares(misfit, start, bounds=(low, high), args=(every,), **limits)

    starts = product(*(unknown.starts for unknown in unknowns.values()))
    every = 1 + len(y) // _SEARCH_POINTS
    tries = [descend(start, every, max_nfev=40) for start in starts]
    best = min(tries, key=lambda found: float(found.cost))
    best = descend(best.x, 1, ftol=1e-12, xtol=1e-12, gtol=1e-12, max_nfev=300)

    # The floor keeps exact data from hiding a parameter that has no effect on them.
    noise = max(math.sqrt(2 * best.cost / (len(y) - len(unknowns))), 1e-7 * np.abs(y).max(), 1e-15)
    _, sizes, axes = np.linalg.svd(best.jac, full_matrices=False)
    spread = noise * axes.T / np.maximum(sizes, 1e-30)

    # The curvature at the best fit does not see a second valley that is nearly as deep.
    def unseen(rival: OptimizeResult) -> FloatArray:
        shift: FloatArray = rival.x - best.x
        excess = (np.sum(misfit(rival.x) ** 2) - 2 * best.cost) / noise**2
        expected = np.sum((best.jac @ shift) ** 2) / noise**2
        hidden = excess < _RIVAL and expected > 4 * max(excess, 1)
        return shift / math.sqrt(max(excess, 1)) if hidden else 0 * shift

    shifts = [unseen(rival) for rival in tries]
    widest = max(shifts, key=lambda shift: float(np.linalg.norm(best.jac @ shift)))
    spread = np.column_stack([spread, widest])
    values = dict(zip(unknowns, best.x.tolist(), strict=True))
    return Solution(model, unknowns, values, spread, r_squared(y, y + best.fun))
