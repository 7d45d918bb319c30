"""A cell's median slip and its probabilities, over its records and samples."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from slidesim.analyses.map.samples import Cases
from slidesim.core.units import CM, BoolArray, FloatArray, Values
from slidesim.empirical import Estimate
from slidesim.results.fields import STATUSES
from slidesim.results.slips import exceeds, median_slip
from slidesim.solvers.state import DISPLACED, RUNAWAY, STABLE, STATICALLY_UNSTABLE

CANNOT_SLIDE = len(STATUSES)

Found: TypeAlias = dict[str, ArrayLike]  # by their names in results


def of_runs(
    slips: list[FloatArray], statuses: list[FloatArray], cases: Cases, limits_cm: list[float]
) -> Found:
    """Each record has one array of the cases. A sample that cannot slide is a slip of 0."""
    sizes = np.concatenate([cases.spread(np.abs(slip), 0) for slip in slips])
    unstable = cases.spread(statuses[0], STABLE) == STATICALLY_UNSTABLE
    shares = [exceeds(sizes, limit * CM).mean(axis=0) for limit in limits_cm]
    return _summary(median_slip(sizes), shares, np.isinf(sizes), unstable, cases)


def of_estimates(estimates: Estimate, cases: Cases, limits_cm: list[float]) -> Found:
    """A regression's own scatter, mixed over the samples."""
    with np.errstate(divide="ignore"):
        centres = np.log(cases.spread(estimates.displacement_cm, 0))
    sigmas = cases.spread(estimates.sigma_ln, 0)
    moves = cases.spread(1 - np.nan_to_num(estimates.probability_zero), 0)

    def beyond(ln_cm: Values) -> FloatArray:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray((moves * ndtr((centres - ln_cm) / sigmas)).mean(axis=0))

    collapses = np.isposinf(centres)
    if len(centres) == 1:
        median = cases.spread(estimates.percentile_cm(50), 0)[0]
    else:
        ln_median, reach = np.zeros(centres.shape[1]), 32.0
        while (reach := reach / 2) > 1e-6:
            ln_median += np.where(beyond(ln_median) >= 0.5, reach, -reach)
        ends = [collapses.mean(axis=0) >= 0.5, beyond(-30.0) < 0.5]
        median = np.select(ends, [np.inf, 0], np.exp(ln_median))
    shares = [beyond(np.log(limit)) for limit in limits_cm]
    return _summary(median * CM, shares, collapses, collapses, cases)


def _summary(
    median: FloatArray,
    shares: list[FloatArray],
    collapses: BoolArray,
    unstable: BoolArray,
    cases: Cases,
) -> Found:
    statuses = {
        CANNOT_SLIDE: ~cases.slides.any(axis=0),
        STATICALLY_UNSTABLE: unstable.mean(axis=0) >= 0.5,
        RUNAWAY: np.isinf(median),
        DISPLACED: median > 0,
    }
    return {
        "permanent_displacement": median,
        "status": np.select(list(statuses.values()), list(statuses), STABLE),
        "exceedance_probability": np.array(shares),
        "collapse_probability": collapses.mean(axis=0),
    }
