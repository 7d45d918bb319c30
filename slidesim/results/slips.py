"""What maps and sweeps both mean by a median, and by exceeding a limit."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from slidesim.core.errors import InputError
from slidesim.core.units import BoolArray, FloatArray, IntArray


def upper_ranks(counts: ArrayLike, shares: ArrayLike) -> IntArray:
    """The place of a quantile among so many sorted values: between two, the greater, to be safe."""
    ranks = np.minimum(np.floor(np.multiply(shares, counts) + 1e-9), np.subtract(counts, 1))
    return np.asarray(ranks, np.int64)


def upper_quantiles(values: FloatArray, shares: ArrayLike) -> FloatArray:
    """Along the first axis. Each is one of the values."""
    return np.asarray(np.sort(values, axis=0)[upper_ranks(len(values), shares)])


def median_slip(sizes_m: FloatArray) -> FloatArray:
    """Along the first axis. It is a collapse if half of the cases or more are."""
    return upper_quantiles(sizes_m, 0.5)


# What stands for a suite, along the first axis. One collapse makes the mean a collapse too.
OVER_RECORDS: dict[str, Callable[[FloatArray], FloatArray]] = {
    "worst": lambda sizes: np.max(sizes, axis=0),
    "mean": lambda sizes: np.mean(sizes, axis=0),
    "median": median_slip,
}


def exceeds(sizes_m: ArrayLike, limit_m: float) -> BoolArray:
    """A slip just on a limit exceeds it, in the single precision that maps are kept in.

    A block that stays at rest exceeds no limit, and a collapse exceeds even an infinite one.
    """
    if not limit_m >= 0:
        raise InputError(
            f"the limit is {limit_m:g} m, but must be at least 0",
            code="bad-value",
            argument="limit_m",
        )
    with np.errstate(over="ignore"):
        sizes, limit = np.asarray(sizes_m, np.float32), np.float32(limit_m)
    return sizes >= limit if limit else sizes > 0


def limits_problem(limits_cm: list[float]) -> str | None:
    """What is wrong with these class limits, if anything."""
    steps = pairwise([0, *limits_cm, float("inf")])
    if 1 <= len(limits_cm) <= 20 and all(low < high for low, high in steps):
        return None
    return f"limits_cm is {limits_cm}, but must be 1 to 20 rising values above 0, such as 1, 5, 15"
