"""Seeded samples of a sweep's distributions, correlated through their normal scores."""

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.tables import Table
from slidesim.core.units import FloatArray
from slidesim.scenario.sweep_table import Distribution, Sweep

_BLOCK = 2**18  # samples transformed at once, which bounds SciPy's temporary arrays
_PAIRINGS = 8
# Upper limits such as JCS ≤ 1000 MPa only catch slips of the pen, and a tail may cross one with
# less than this probability. Every sample is checked against its range all the same.
_NEVER = 1e-9


def draw(sweep: Sweep) -> dict[str, FloatArray]:
    """The samples of each key that has a distribution."""
    distributions = sweep.distributions
    if sweep.samples is None:
        return {}
    from scipy.special import ndtr, ndtri
    from scipy.stats import qmc

    factor = _correlation_factor(sweep)
    sampler = qmc.Sobol if sweep.sampler == "sobol" else qmc.LatinHypercube
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties of Sobol")
        points = sampler(len(distributions), rng=sweep.seed).random(sweep.samples)
    keeps_strata = sweep.sampler == "latin-hypercube"
    if sweep.correlation and keeps_strata:
        _pair_by_rank(points, factor)
    for start in range(0, sweep.samples, _BLOCK):
        block = points[start : start + _BLOCK]
        shares = np.clip(block, 1e-12, 1 - 1e-12)
        if sweep.correlation and not keeps_strata:
            shares = ndtr(ndtri(shares) @ factor.T)
        for column, distribution in enumerate(distributions.values()):
            block[:, column] = quantiles(distribution, shares[:, column])
    return dict(zip(distributions, points.T, strict=True))


def _pair_by_rank(points: FloatArray, factor: FloatArray) -> None:
    """Reorder each column so that the scores correlate as wanted (Iman & Conover 1982)."""
    from scipy.special import ndtri

    count, width = points.shape
    ordered = np.sort(points, axis=0)
    # Ranking spoils the correlation a little when samples are few, and repeating mends that.
    for _ in range(_PAIRINGS if width < count < _BLOCK else 1):
        scores = ndtri(np.clip(points, 1e-12, 1 - 1e-12))
        if count > width:
            with suppress(np.linalg.LinAlgError):
                present = np.linalg.cholesky(np.corrcoef(scores.T))
                scores = (scores / scores.std(axis=0)) @ np.linalg.inv(present).T
        np.put_along_axis(points, np.argsort(scores @ factor.T, axis=0), ordered, axis=0)


def _correlation_factor(sweep: Sweep) -> FloatArray:
    keys: list[str | float] = list(sweep.distributions)
    matrix = np.eye(len(keys))
    for first, second, value in sweep.correlation:
        row, column = keys.index(first), keys.index(second)
        matrix[row, column] = matrix[column, row] = value
    try:
        return np.linalg.cholesky(matrix).astype(np.float64)
    except np.linalg.LinAlgError:
        raise InputError(
            "sweep.correlation is impossible: no variables can have all these correlations at "
            "once. Weaken some of them",
            code="impossible-correlation",
        ) from None


def _normal_form(distribution: Distribution) -> tuple[float, float]:
    """The mean and standard deviation of a normal variable, or of a lognormal one's logarithm."""
    if distribution.median is not None and distribution.sigma_ln is not None:
        return math.log(distribution.median), distribution.sigma_ln
    mean, sd = distribution.mean or 0.0, distribution.sd or 0.0
    if distribution.distribution == "normal":
        return mean, sd
    variance = math.log1p((sd / mean) ** 2)
    return math.log(mean) - variance / 2, math.sqrt(variance)


def _score(distribution: Distribution, value: float) -> float:
    centre, spread = _normal_form(distribution)
    if distribution.distribution == "lognormal":
        value = math.log(value) if value > 0 else -math.inf
    return (value - centre) / spread


def quantiles(distribution: Distribution, shares: FloatArray) -> FloatArray:
    from scipy import stats

    low, high = distribution.support()
    if distribution.distribution == "uniform":
        return low + shares * (high - low)
    if distribution.mode is not None:
        peak = (distribution.mode - low) / (high - low)
        return np.asarray(stats.triang.ppf(shares, peak, low, high - low))
    ends = _score(distribution, low), _score(distribution, high)
    values: FloatArray = stats.truncnorm.ppf(shares, *ends, *_normal_form(distribution))
    return np.exp(values) if distribution.distribution == "lognormal" else values


def leaves_range(distribution: Distribution, table: Table, key: str) -> Iterator[Message]:
    """Say so if the distribution can give a value that the key does not take."""
    bounds, (low, high) = table.bounds(key), distribution.support()
    least = bounds.get("ge", bounds.get("gt", -math.inf))
    most = bounds.get("le", bounds.get("lt", math.inf))
    needed = [f"min = {least:g} or more"] if low < least else []
    far = distribution.max is None and math.erfc(_score(distribution, most) / 2**0.5) < 2 * _NEVER
    if high > most and (needed or not far):
        needed.append(f"max = {most:g} or less")
    if needed:
        yield Message(
            "out-of-range",
            f"this {distribution.distribution} distribution can leave the key's range "
            f"({table.range_text(key)}); give {' and '.join(needed)}",
        )
