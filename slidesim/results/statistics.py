"""What a sweep says: percentiles, probabilities, influence and annual rates.

All use |δ| and weigh every case alike, so select first what should not be pooled. A collapse,
whether a runaway or static, exceeds every limit; a limit of infinity counts collapses alone.
"""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray, IntArray
from slidesim.results.groups import groups_of, record_codes, slips, varied
from slidesim.results.pooling import add_by, cases_by, hits_by, quantiles_by, ranking, sizes_in
from slidesim.results.rates import HazardIntegral

FEWEST_RECORDS = 5  # with fewer, resampling them gives an interval that says nothing


def percentiles(
    study: xr.Dataset, percents: Sequence[float] = (16, 50, 84), *, by: str | None = None
) -> xr.DataArray:
    """Percentiles of the size of the permanent displacement, at each intensity.

    Parameters
    ----------
    study
        A sweep, or a selection from one.
    percents
        Each from 0 to 100.
    by
        `pga_g`, `pgv_cm_s`, `arias_m_s` or a varied key. The default is the sweep's intensity.

    Returns
    -------
    xarray.DataArray
        In m, on `percent` and `by`. Each is one of the cases, and is infinite among collapses.

    Examples
    --------
    >>> few = ["sweep.samples=4"]
    >>> study = slidesim.sweep(slidesim.load_scenario("scenarios/sweep-fragility.toml", few))
    >>> at_half_g = slidesim.percentiles(study, [50, 84]).sel(pga_g=0.5)
    """
    name, labels, codes = groups_of(study, by)
    wanted = np.atleast_1d(percents)
    if not ((wanted >= 0) & (wanted <= 100)).all():
        text = f"percents is {percents}, but each must lie from 0 to 100"
        raise InputError(text, code="bad-value", argument="percents")
    found = quantiles_by(slips(study), [codes], wanted / 100)
    return xr.DataArray(found, {"percent": wanted, name: labels}, attrs={"units": "m"})


def exceedance(
    study: xr.Dataset, limit_m: float, *, by: str | None = None, confidence: float = 0.95
) -> xr.Dataset:
    """The share of cases that exceed a displacement, at each intensity.

    Parameters
    ----------
    study
        A sweep, or a selection from one.
    limit_m
        The displacement in m. `math.inf` counts the collapses alone.
    by
        `pga_g`, `pgv_cm_s`, `arias_m_s` or a varied key. The default is the sweep's intensity.
    confidence
        Of the interval, between 0 and 1.

    Returns
    -------
    xarray.Dataset
        `probability`, its interval from `lower` to `upper`, and the numbers of `cases` and of
        `records`. With several records the interval has the variance of resampling them. With
        one, it is Wilson's for the cases, and holds for that record only.

    Examples
    --------
    >>> few = ["sweep.samples=4"]
    >>> study = slidesim.sweep(slidesim.load_scenario("scenarios/sweep-fragility.toml", few))
    >>> share = slidesim.exceedance(study, 0.05)["probability"].sel(pga_g=0.5)
    """
    check_confidence(confidence)
    name, labels, codes = groups_of(study, by)
    slip, cells = slips(study), [codes, record_codes(study)]
    columns = shares_of(hits_by(slip, cells, [limit_m])[0], cases_by(slip, cells), confidence)
    return xr.Dataset({key: (name, values) for key, values in columns.items()}, {name: labels})


def check_confidence(confidence: float) -> None:
    if not 0 < confidence < 1:
        text = f"confidence is {confidence:g}, but must lie between 0 and 1"
        raise InputError(text, code="bad-value", argument="confidence")


def shares_of(
    above: FloatArray, each: IntArray, confidence: float = 0.95
) -> dict[str, FloatArray | IntArray]:
    """Each group's share of hits, with Wilson's interval for the cases that it is worth.

    `above` and `each` count the hits and the cases, as (group, record).
    The cases of one record are not independent. They are worth as many independent cases as give
    the variance that drawing the records again, with replacement, would give.
    """
    from scipy.special import stdtrit

    cases, count = each.sum(axis=1), (each > 0).sum(axis=1)
    share, tail = above.sum(axis=1) / cases, (1 + confidence) / 2
    score, worth = NormalDist().inv_cdf(tail), cases.astype(float)
    if each.shape[1] > 1:
        freedom = np.maximum(count - 1, 1)
        variance = ((above - share[:, None] * each) ** 2).sum(axis=1) / cases**2 * count / freedom
        variance *= (stdtrit(freedom, tail) / score) ** 2
        worth = np.minimum(share * (1 - share) / np.maximum(variance, 1e-300), cases)
        worth = np.where((share == 0) | (share == 1) | (count == 1), count, worth)
    lower, upper = wilson_interval(share, worth, confidence)
    return {"probability": share, "lower": lower, "upper": upper, "cases": cases, "records": count}


def wilson_interval(
    share: FloatArray, cases: FloatArray | IntArray, confidence: float = 0.95
) -> tuple[FloatArray, FloatArray]:
    weight = NormalDist().inv_cdf((1 + confidence) / 2) ** 2 / cases
    centre = (share + weight / 2) / (1 + weight)
    half = np.sqrt(weight * (share * (1 - share) + weight / 4)) / (1 + weight)
    return np.clip(centre - half, 0, share), np.clip(centre + half, share, 1)


def has_interval(study: xr.Dataset, records: int) -> bool:
    """Whether a share over so many records comes from enough random draws to have an interval."""
    return records >= FEWEST_RECORDS or ("sample" in study.dims and record_codes(study).groups == 1)


def influence(study: xr.Dataset) -> xr.DataArray:
    """How much of the spread of the outcome each varied key explains by itself.

    Parameters
    ----------
    study
        A sweep, or a selection from one.

    Returns
    -------
    xarray.DataArray
        A share from 0 to 1 for each `key`, greatest first. It is the correlation ratio of the
        displacement's ranks, which keep collapses in the count. Among over a million cases, slips
        that agree to about five figures share a rank.

    Examples
    --------
    >>> few = ["sweep.samples=4"]
    >>> study = slidesim.sweep(slidesim.load_scenario("scenarios/sweep-fragility.toml", few))
    >>> share = slidesim.influence(study).sel(key="joint.jrc")
    """
    slip, groups = slips(study), {key: groups_of(study, key).codes for key in varied(study)}
    rank, total = ranking(slip), 0.0
    sums = {key: np.zeros(codes.groups) for key, codes in groups.items()}
    for index, sizes in sizes_in(slip):
        ranks = rank(sizes)
        total += float(np.sum(ranks**2))
        for key, codes in groups.items():
            add_by(sums[key], [codes], index, ranks)
    shares = {
        key: np.sum(sums[key] ** 2 / cases_by(slip, [codes])) / total if total else 0.0
        for key, codes in groups.items()
    }
    keys = sorted(shares, key=lambda key: -shares[key])
    return xr.DataArray([shares[key] for key in keys], {"key": keys}, name="influence")


def annual_rate(study: xr.Dataset, hazard: xr.DataArray, limit_m: float) -> xr.Dataset:
    """How often a year a displacement is exceeded: ∫ P(exceedance | im) |dλ(im)|.

    P is linear in ln im between the sweep's intensities. Outside the range that it shares with the
    curve, P is taken as 0 below and as its last value above.

    Parameters
    ----------
    study
        A sweep over a range of intensities.
    hazard
        A curve from `read_hazard_curve`.
    limit_m
        The displacement in m. `math.inf` counts the collapses alone.

    Returns
    -------
    xarray.Dataset
        `rate` per year. `at_most` is the rate if P keeps its first value below the range, as far
        as the curve goes, and is 1 above. `standard_error` is for intensities that are sampled or
        come from unscaled records, and is NaN on a grid.

    Examples
    --------
    >>> few = ["sweep.samples=4"]
    >>> study = slidesim.sweep(slidesim.load_scenario("scenarios/sweep-fragility.toml", few))
    >>> hazard = slidesim.read_hazard_curve("scenarios/hazard-curve.csv")
    >>> per_year = slidesim.annual_rate(study, hazard, 0.15)["rate"].item()
    """
    found = HazardIntegral(study, hazard).of(limit_m)
    return xr.Dataset(
        {name: getattr(found, name) for name in ("rate", "at_most", "standard_error")}
    )
