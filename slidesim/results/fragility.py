"""Lognormal fragility curves: one limit alone, or several together so that they never cross."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.results.groups import (
    intensity_name,
    limits_of,
    quantity,
    record_codes,
    slips,
)
from slidesim.results.pooling import Codes, cases_by, hits_by
from slidesim.results.statistics import FEWEST_RECORDS, check_confidence

_FLATTEST = 0.05  # 1 / dispersion, below which nothing grows
_STEEPEST = 200.0
_MOST_LEVELS = 400  # more intensities than this are gathered in classes of equal count
_POINTS = 200
# A ceiling below 1 must raise the mean log-likelihood by this much for each unit of its logarithm.
# Otherwise a curve of which only the foot is seen could level off anywhere.
_CEILING_COST = 1e-4
_TURNS_AT_ONCE = "the cases turn all at once; use finer intensities, or more records"
_DOES_NOT_GROW = "exceedance does not grow with the intensity; widen the intensities"


class Fragility(NamedTuple):
    """P(exceedance) = Φ(ln(intensity / median) / dispersion)."""

    median: float
    dispersion: float

    def probability(self, intensity: ArrayLike) -> FloatArray:
        from scipy.special import ndtr

        found: FloatArray = ndtr(np.log(np.asarray(intensity) / self.median) / self.dispersion)
        return found


class _Counts(NamedTuple):
    levels: FloatArray  # ln im, rising
    cases: FloatArray  # (record, level)
    hits: FloatArray  # (record, limit, level)


def _counts(study: xr.Dataset, limits: Sequence[float], by: str) -> _Counts:
    values = quantity(study, by)
    if values.dtype.kind != "f" or not (values > 0).all():
        text = f"a fragility curve needs an intensity above 0, and {by} is not one"
        raise InputError(text, code="no-fit")
    logs = np.log(values.values).round(12).ravel()
    levels, codes = np.unique(logs, return_inverse=True)
    if levels.size > _MOST_LEVELS:
        codes = codes * _MOST_LEVELS // levels.size
        levels = np.bincount(codes, logs) / np.bincount(codes)
    steps = Codes(xr.Variable(values.dims, codes.reshape(values.shape)), levels.size)
    slip, cells = slips(study), [record_codes(study), steps]
    hits = np.stack(list(hits_by(slip, cells, limits)), axis=1)
    return _Counts(levels, cases_by(slip, cells).astype(float), hits)


def _why_no_fit(levels: FloatArray, cases: FloatArray, hits: FloatArray) -> str:
    """For one limit. It is empty if there is a fit."""
    above, below = levels[hits > 0], levels[hits < cases]
    if levels.size == 1:
        return "only one intensity; vary it"
    if not above.size or not below.size:
        return f"{'every' if above.size else 'no'} case exceeds it; widen the intensities"
    if np.average(levels, weights=hits) <= np.average(levels, weights=cases):
        return _DOES_NOT_GROW
    return _TURNS_AT_ONCE if above.min() >= below.max() else ""


def _fit(
    levels: FloatArray,
    cases: FloatArray,
    hits: FloatArray,
    *,
    level_off: bool,
    start: FloatArray | None = None,
) -> FloatArray:
    """Greatest likelihood for P = c Φ(b ln im − a), where a rises and c falls from limit to limit.

    The unknowns are b, the steps of a, and the steps of −ln c. Their bounds keep the order.
    """
    from scipy.optimize import minimize
    from scipy.special import log_ndtr

    count, hits, misses = len(hits), hits / cases.sum(), (cases - hits) / cases.sum()

    def misfit(unknowns: FloatArray) -> tuple[float, FloatArray]:
        offsets, drops = np.cumsum(unknowns[1:].reshape(2, count, 1), axis=1)
        score = unknowns[0] * levels - offsets
        above, below = log_ndtr(score) - drops, log_ndtr(-score) - drops
        # The floor keeps the slope finite where a curve that reaches 1 meets a miss.
        below = np.logaddexp(below, np.log(1e-12 - np.expm1(-drops)))
        density = -(score**2) / 2 - math.log(2 * math.pi) / 2 - drops
        by_score = misses * np.exp(density - below) - hits * np.exp(density - above)
        by_drop = (hits - misses * np.exp(above - below)).sum(axis=1) + _CEILING_COST
        steps = np.cumsum([-by_score.sum(axis=1)[::-1], by_drop[::-1]], axis=1)[:, ::-1]
        value = _CEILING_COST * drops.sum() - np.sum(hits * above + misses * below)
        return float(value), np.append(by_score.sum(axis=0) @ levels, steps)

    bounds = [(0, _STEEPEST), (None, None), *[(0, None)] * (count - 1)]
    bounds += [(0, 10 * level_off)] * count
    if start is None:
        steepness = 2 / math.sqrt(np.average(levels**2, weights=cases))
        start = np.array([steepness, 0.0, *[0.3] * (count - 1), *[0.05 * level_off] * count])
    options = {"ftol": 1e-13, "gtol": 1e-8, "maxiter": 500}
    return np.asarray(minimize(misfit, start, jac=True, bounds=bounds, options=options).x)


def fragility(study: xr.Dataset, limit_m: float, *, by: str | None = None) -> Fragility:
    """The lognormal curve of greatest likelihood for one limit alone, which rises to 1.

    Curves that are fitted one by one can cross. `fragility_curves` fits them together.

    Parameters
    ----------
    study
        A sweep over a range of intensities.
    limit_m
        The displacement in m. `math.inf` counts the collapses alone.
    by
        `pga_g`, `pgv_cm_s`, `arias_m_s` or a varied key. The default is the sweep's intensity.

    Returns
    -------
    Fragility
        `median` in the unit of `by`, and `dispersion`. Data that cannot fix them are an
        `InputError`.

    Examples
    --------
    >>> few = ["sweep.samples=4"]
    >>> study = slidesim.sweep(slidesim.load_scenario("scenarios/sweep-fragility.toml", few))
    >>> median, dispersion = slidesim.fragility(study, 0.05)
    """
    levels, cases, hits = _counts(study, [limit_m], by or intensity_name(study))
    cases, hits, centre = cases.sum(axis=0), hits.sum(axis=0), levels.mean()
    if why := _why_no_fit(levels, cases, hits[0]):
        raise InputError(why, code="no-fit")
    steepness, offset, _ = _fit(levels - centre, cases, hits, level_off=False)
    if steepness < _FLATTEST:
        raise InputError(_DOES_NOT_GROW, code="no-fit")
    return Fragility(math.exp(centre + offset / steepness), float(1 / steepness))


def fragility_curves(
    study: xr.Dataset,
    limits_m: Sequence[float] | None = None,
    *,
    by: str | None = None,
    confidence: float = 0.95,
    resamples: int = 200,
) -> xr.Dataset:
    """Fragility curves that never cross: P = ceiling × Φ(ln(intensity / median) / dispersion).

    The limits share one dispersion. From each limit to the next the median cannot fall and the
    ceiling cannot rise. A ceiling is below 1 where some cases never exceed the limit.

    Parameters
    ----------
    study
        A sweep over a range of intensities.
    limits_m
        Displacements in m; `math.inf` is a collapse. The default is `sweep.limits_cm`, and that.
    by
        `pga_g`, `pgv_cm_s`, `arias_m_s` or a varied key. The default is the sweep's intensity.
    confidence
        Of the interval, between 0 and 1.
    resamples
        How often the records are drawn again, with replacement, for the interval. 0 gives none.

    Returns
    -------
    xarray.Dataset
        On `limit`: `median` in the unit of `by`, `dispersion` and `ceiling`. They are NaN where
        `no_fit` gives a reason. On `limit` and `by`: `probability`, and its interval from `lower`
        to `upper`, which is NaN with fewer than five records.

    Examples
    --------
    >>> few = ["sweep.samples=4"]
    >>> study = slidesim.sweep(slidesim.load_scenario("scenarios/sweep-fragility.toml", few))
    >>> curves = slidesim.fragility_curves(study, [0.01, 0.05], resamples=20)
    >>> at_half_g = curves["probability"].interp(pga_g=0.5)
    """
    from scipy.special import ndtr

    check_confidence(confidence)
    name = by or intensity_name(study)
    limits = sorted(set(limits_of(study).values() if limits_m is None else limits_m))
    if not limits:
        raise InputError("limits_m is empty; give a limit", code="bad-value", argument="limits_m")
    levels, cases, hits = _counts(study, limits, name)
    centre, points = levels.mean(), np.linspace(levels[0], levels[-1], _POINTS)
    why = [_why_no_fit(levels, cases.sum(axis=0), one) for one in hits.sum(axis=0)]
    # A limit that turns all at once takes its dispersion from the others.
    fits = np.array([reason in ("", _TURNS_AT_ONCE) and "" in why for reason in why])
    shapes, curves = np.full((3, len(limits)), np.nan), np.full((3, len(limits), _POINTS), np.nan)

    def refit(weights: FloatArray, start: FloatArray | None) -> tuple[FloatArray, FloatArray]:
        above = np.tensordot(weights, hits[:, fits], 1)
        found = _fit(levels - centre, weights @ cases, above, level_off=True, start=start)
        offsets, drops = np.cumsum(found[1:].reshape(2, -1, 1), axis=1)
        return found, np.exp(-drops) * ndtr(found[0] * (points - centre) - offsets)

    if fits.any():
        count = len(cases)
        best, curve = refit(np.ones(count), None)
        grows = best[0] >= _FLATTEST
        why = [_DOES_NOT_GROW * (not grows) if f else one for f, one in zip(fits, why, strict=True)]
        if grows:
            offsets, drops = np.cumsum(best[1:].reshape(2, -1), axis=1)
            shapes[0, fits], shapes[1, fits] = np.exp(centre + offsets / best[0]), 1 / best[0]
            shapes[2, fits], curves[0, fits] = np.exp(-drops), curve
        if grows and resamples > 0 and count >= FEWEST_RECORDS:
            draws = np.random.default_rng(0).multinomial(count, [1 / count] * count, resamples)
            again = [refit(weights.astype(float), best)[1] for weights in draws]
            lower, upper = np.quantile(again, [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
            curves[1:, fits] = np.minimum(lower, curve), np.maximum(upper, curve)
    made = xr.Dataset({"no_fit": ("limit", why)}, {"limit": limits, name: np.exp(points)})
    for label, values in zip(("median", "dispersion", "ceiling"), shapes, strict=True):
        made[label] = "limit", values
    for label, values in zip(("probability", "lower", "upper"), curves, strict=True):
        made[label] = ("limit", name), values
    return made
