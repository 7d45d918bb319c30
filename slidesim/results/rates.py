"""How often a year a sweep's slope exceeds a limit, under a hazard curve."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray
from slidesim.results.groups import label_of, limits_of, quantity, slips, varied
from slidesim.results.pooling import Codes, cases_by, hits_by, span_of

_STEP = 0.002  # in ln im; scattered intensities closer than this count as one
_LARGE_ERROR, _LARGE_GAP = 0.1, 0.2  # shares of a rate that are worth a warning


class AnnualRate(NamedTuple):
    rate: float
    at_most: float
    standard_error: float  # from scattered intensities; NaN on a grid of them
    first_share: float  # of the cases that exceed at the lowest intensity that counts


class _Curve(NamedTuple):
    """The share of cases that exceed a limit, at rising values of ln im."""

    levels: FloatArray
    shares: FloatArray


def shared_range(study: xr.Dataset, hazard: xr.DataArray) -> tuple[float, float]:
    """The intensities that both a sweep and a hazard curve cover."""
    name = str(hazard.dims[0])
    swept, curve = quantity(study, name).values, hazard[name].values
    low, high = max(swept.min(), curve.min()), min(swept.max(), curve.max())
    if low >= high * (1 - 1e-9):
        raise InputError(
            f"the hazard curve ({name} {curve.min():.3g} to {curve.max():.3g}) and the sweep "
            f"({swept.min():.3g} to {swept.max():.3g}) share no range; "
            f'vary "motion.scale_to_{name}" over the range of the curve',
            code="no-shared-range",
        )
    return float(low), float(high)


class HazardIntegral:
    """∫ P(exceedance | im) |dλ(im)|, where each case counts at its own intensity."""

    def __init__(self, study: xr.Dataset, hazard: xr.DataArray) -> None:
        self.name = str(hazard.dims[0])
        self.hazard = hazard.sortby(self.name)
        self.low, self.high = shared_range(study, hazard)
        self.slip = slips(study)
        intensity = quantity(study, self.name)
        scaling = {"sample", *(name for key, name in varied(study).items() if ".scale" in key)}
        along = scaling & set(intensity.dims)
        self.scattered = not along or "sample" in along

        levels = np.log(np.maximum(intensity.values, 1e-30))
        levels = (levels / _STEP).round() * _STEP if self.scattered else levels.round(12)
        # Each record that is scaled over a range has a curve of its own.
        others = {d: n for d, n in intensity.sizes.items() if along and d not in along}
        numbers = np.arange(math.prod(others.values())).reshape(list(others.values()))
        records = xr.Variable(list(others), numbers).set_dims(dict(intensity.sizes)).values
        self.levels, steps = np.unique(levels.ravel(), return_inverse=True)
        pairs, codes = np.unique(records.ravel() * self.levels.size + steps, return_inverse=True)
        self.codes = Codes(xr.Variable(intensity.dims, codes.reshape(intensity.shape)), pairs.size)
        self.starts = np.flatnonzero(np.diff(pairs // self.levels.size)) + 1
        self.own_levels = np.split(self.levels[pairs % self.levels.size], self.starts)

    def of(self, limit_m: float) -> AnnualRate:
        return self.of_each([limit_m])[0]

    def of_each(self, limits_m: Sequence[float]) -> list[AnnualRate]:
        shares = hits_by(self.slip, [self.codes], limits_m) / cases_by(self.slip, [self.codes])
        return [self._integral(found) for found in shares]

    def _integral(self, found: FloatArray) -> AnnualRate:
        curves = list(map(_Curve, self.own_levels, np.split(found, self.starts)))
        ends = math.log(self.low), math.log(self.high)
        grid = np.union1d(np.linspace(*ends, 2001), np.clip(self.levels, *ends))
        rates, shares = self._rates(grid), np.interp(grid, *_mean_curve(curves, self.levels))
        rate = shares[-1] * rates[-1] - np.trapezoid(shares, rates)
        unseen = shares[0] * (self.hazard.values[0] - rates[0]) + (1 - shares[-1]) * rates[-1]
        # All records use the same samples, so their errors are not taken to cancel.
        error = np.mean([self._error(curve) for curve in curves]) if self.scattered else math.nan
        return AnnualRate(float(rate), float(rate + unseen), float(error), float(shares[0]))

    def _rates(self, levels: FloatArray) -> FloatArray:
        known = np.log(self.hazard[self.name].values), np.log(self.hazard.values)
        return np.asarray(np.exp(np.interp(levels, *known)))

    def _error(self, curve: _Curve) -> float:
        """Neighbours differ by chance, or by a step whose place between them is unknown."""
        spans = np.diff(self._rates(curve.levels))
        weights = (np.append(spans, 0) + np.append(0, spans)) / 2
        squares = (weights[1:] ** 2 + weights[:-1] ** 2) / 2
        return math.sqrt(squares @ np.diff(curve.shares) ** 2 / 2)


def _mean_curve(curves: list[_Curve], levels: FloatArray) -> _Curve:
    """Records weigh alike, however densely their cases lie.

    The mean is over those that reach a level. The others bound it, since a record exceeds no more
    often below its range, and no less often above it.
    """
    total, count, least, most = np.zeros((4, levels.size))
    for curve in curves:
        inside = (levels >= curve.levels[0]) & (levels <= curve.levels[-1])
        total += inside * np.interp(levels, *curve)
        count += inside
        least += np.interp(levels, *curve, left=0)
        most += np.interp(levels, *curve, right=1)
    return _Curve(levels, np.clip(total / count, least / len(curves), most / len(curves)))


def rate_warnings(study: xr.Dataset, hazard: xr.DataArray) -> Iterator[Message]:
    """Where a sweep's cases cannot fix the annual rate of one of its limits."""
    integral = HazardIntegral(study, hazard)
    name, curve = integral.name, hazard[integral.name].values
    commonest, rarest = hazard.values[[0, -1]]
    noisy, uncovered, cut = [], [], []
    collapses = span_of(integral.slip).collapses
    limits = {label: one for label, one in limits_of(study).items() if one < math.inf or collapses}
    rates = integral.of_each(list(limits.values()))
    for label, (rate, at_most, error, first) in zip(limits, rates, strict=True):
        if error > _LARGE_ERROR * rate > 0:
            noisy.append(f"{100 * error / rate:.0f} % for {label}")
        if integral.scattered and at_most - rate - rarest > _LARGE_GAP * max(rate, rarest):
            uncovered.append(f"{at_most:.2g} in place of {rate:.2g} for {label}")
        if integral.low <= curve[0] and first * commonest > _LARGE_GAP * rate:
            cut.append(label)
    remedy = f'vary "motion.scale_to_{name}" on a grid from {curve[0]:.3g} to {curve[-1]:.3g}'
    if noisy:
        yield Message(
            "noisy-rate",
            "Too few cases lie at the intensities that decide the annual rate: its standard error "
            f"is about {', '.join(noisy)}. Use more samples or records, or {remedy}.",
        )
    if uncovered:
        yield Message(
            "hazard-not-covered",
            f"The cases cover the hazard curve only for {label_of(name)} from {integral.low:.3g} "
            f"to {integral.high:.3g}, so the annual rate may be up to {', '.join(uncovered)}. "
            f"Widen the range of the shaking, or {remedy}.",
        )
    if cut:
        yield Message(
            "hazard-starts-late",
            f"The hazard curve starts at a {label_of(name)} of {curve[0]:.3g}, where cases already "
            f"exceed the limit, so the annual rate is too low for {', '.join(cut)}. Extend the "
            "curve to weaker shaking.",
        )
