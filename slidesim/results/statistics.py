"""What a sweep says: percentiles, probabilities, fragility, influence and annual rates.

All use |δ| and weigh every case alike, so select first what should not be pooled. A collapse,
whether a runaway or static, exceeds every limit; a limit of infinity counts collapses alone.
`by` is `pga_g`, `pgv_cm_s`, `arias_m_s` or a varied key; the default is the sweep's intensity.
"""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.results.groups import (
    for_each_case,
    groups_of,
    intensity_name,
    quantiles_by,
    quantity,
    slips,
    varied,
)
from slidesim.results.rates import HazardIntegral
from slidesim.results.slips import exceeds


class Fragility(NamedTuple):
    """P(exceedance) = Φ(ln(intensity / median) / dispersion)."""

    median: float
    dispersion: float

    def probability(self, intensity: Any) -> Any:
        from scipy.special import ndtr

        return ndtr(np.log(np.asarray(intensity) / self.median) / self.dispersion)


def percentiles(
    study: xr.Dataset, percents: Sequence[float] = (16, 50, 84), *, by: str | None = None
) -> xr.DataArray:
    """Percentiles of the displacement in m. One that falls among the collapses is infinite."""
    name, labels, codes = groups_of(study, by)
    wanted = np.atleast_1d(percents)
    if not ((wanted >= 0) & (wanted <= 100)).all():
        raise InputError(f"percents is {percents}, but each must lie from 0 to 100")
    found = quantiles_by(slips(study), codes, len(labels), wanted / 100)
    return xr.DataArray(found, {"percent": wanted, name: labels}, attrs={"units": "m"})


def exceedance(
    study: xr.Dataset, limit_m: float, *, by: str | None = None, confidence: float = 0.95
) -> xr.Dataset:
    """The `probability` of exceeding a limit, with Wilson's interval `lower` to `upper`."""
    if not 0 < confidence < 1:
        raise InputError(f"confidence is {confidence:g}, but must lie between 0 and 1")
    name, labels, codes = groups_of(study, by)
    cases = np.bincount(codes)
    share = np.bincount(codes, exceeds(slips(study), limit_m)) / cases
    lower, upper = wilson_interval(share, cases, confidence)
    columns = {"probability": share, "lower": lower, "upper": upper, "cases": cases}
    return xr.Dataset({key: (name, values) for key, values in columns.items()}, {name: labels})


def wilson_interval(share: Any, cases: Any, confidence: float = 0.95) -> tuple[Any, Any]:
    weight = NormalDist().inv_cdf((1 + confidence) / 2) ** 2 / cases
    centre = (share + weight / 2) / (1 + weight)
    half = np.sqrt(weight * (share * (1 - share) + weight / 4)) / (1 + weight)
    return np.clip(centre - half, 0, share), np.clip(centre + half, share, 1)


def fragility(study: xr.Dataset, limit_m: float, *, by: str | None = None) -> Fragility:
    """The lognormal curve of greatest likelihood. Data that cannot fix one are an `InputError`."""
    from scipy.optimize import minimize
    from scipy.special import log_ndtr

    values = quantity(study, by or intensity_name(study))
    if values.dtype.kind != "f" or not (values > 0).all():
        raise InputError(f"a fragility curve needs an intensity above 0, and {by} is not one")
    levels, codes = np.unique(np.log(values.values).round(12), return_inverse=True)
    codes = for_each_case(study, values.copy(data=codes.reshape(values.shape)))
    hits = np.bincount(codes, exceeds(slips(study), limit_m)) / codes.size
    misses = np.bincount(codes, ~exceeds(slips(study), limit_m)) / codes.size
    if levels.size == 1:
        raise InputError("only one intensity; vary it")
    if not hits.any() or not misses.any():
        raise InputError(
            f"{'every' if hits.any() else 'no'} case exceeds it; widen the intensities"
        )
    if levels[hits > 0].min() >= levels[misses > 0].max():
        raise InputError("the cases turn all at once; use finer intensities, or more records")
    levels -= (centre := levels.mean())

    def misfit(line: FloatArray) -> tuple[float, FloatArray]:
        score = line[0] + line[1] * levels
        above, below = log_ndtr(score), log_ndtr(-score)
        density = -(score**2) / 2 - math.log(2 * math.pi) / 2
        slope = misses * np.exp(density - below) - hits * np.exp(density - above)
        return -(hits @ above + misses @ below), np.array([slope.sum(), slope @ levels])

    intercept, steepness = minimize(misfit, [0.0, 1.0], jac=True, tol=1e-10).x
    if steepness < 0.05:
        raise InputError("exceedance does not grow with the intensity; widen the intensities")
    return Fragility(math.exp(centre - intercept / steepness), float(1 / steepness))


def influence(study: xr.Dataset) -> xr.DataArray:
    """The share of the variance that each key explains alone, greatest first.

    It is the correlation ratio of the displacement's ranks, which keep collapses in the count.
    """
    _, inverse, ties = np.unique(slips(study), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[inverse]
    ranks -= ranks.mean()
    total, shares = ranks @ ranks, {}
    for key in varied(study):
        codes = groups_of(study, key).codes
        between = np.sum(np.bincount(codes, ranks) ** 2 / np.bincount(codes))
        shares[key] = between / total if total else 0.0
    keys = sorted(shares, key=lambda key: -shares[key])
    return xr.DataArray([shares[key] for key in keys], {"key": keys}, name="influence")


def annual_rate(study: xr.Dataset, hazard: xr.DataArray, limit_m: float) -> xr.Dataset:
    """How often a year a limit is exceeded: the `rate` of ∫ P(exceedance | im) |dλ(im)|.

    P is linear in ln im between the sweep's intensities. Outside the range that it shares with the
    curve, P is taken as 0 below and as its last value above. `at_most` is the rate if instead it
    keeps its first value below, as far as the curve goes, and is 1 above. `standard_error` is for
    intensities that are sampled or come from unscaled records, and is NaN on a grid.
    """
    found = HazardIntegral(study, hazard).of(limit_m)
    return xr.Dataset(
        {name: getattr(found, name) for name in ("rate", "at_most", "standard_error")}
    )
