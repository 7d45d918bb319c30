"""Counts, quantiles and ranks of |δ| in groups of cases. Each reads a block at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from slidesim.core.units import FloatArray, IntArray
from slidesim.results.blocks import Index, block, block_size, blocks_of, spread
from slidesim.results.slips import exceeds, upper_ranks

_SORTED = 2  # blocks of cases that may be sorted at once
_BINS = 1 << 22  # of a histogram
_BITS = 63  # of a size. Read as an integer, they are in the order of the sizes


class Codes(NamedTuple):
    """Each case's group, numbered from 0, on only the dimensions that it depends on."""

    numbers: xr.Variable
    groups: int


class Span(NamedTuple):
    cases: int
    collapses: int
    finite: int
    least: float  # of the finite sizes
    greatest: float


def sizes_in(slip: xr.DataArray) -> Iterator[tuple[Index, FloatArray]]:
    """|δ| in m, infinite for a collapse."""
    for index in blocks_of(slip):
        yield index, np.asarray(np.abs(block(slip, index)), np.float64)


def _cells(by: Sequence[Codes], index: Index) -> IntArray:
    """One number for each combination of groups."""
    cells = np.zeros([1] * len(index), np.int64)
    for numbers, groups in by:
        cells = cells * groups + block(numbers, index)
    return cells


def add_by(totals: FloatArray, by: Sequence[Codes], index: Index, values: ArrayLike) -> None:
    """Add the values of a block to the totals of their groups."""
    cells = np.asarray(_cells(by, index))
    pooled = tuple(axis for axis, length in enumerate(cells.shape) if length == 1)
    sums = np.sum(values, axis=pooled, dtype=np.float64)
    np.add.at(totals.reshape(-1), cells.ravel(), np.ravel(sums))


def cases_by(slip: xr.DataArray, by: Sequence[Codes]) -> IntArray:
    """The number of cases in each combination of groups."""
    dims = {dim for codes in by for dim in codes.numbers.dims}
    distinct = slip.variable[tuple(slice(None) if dim in dims else 0 for dim in slip.dims)]
    counts = np.zeros([codes.groups for codes in by], np.int64)
    for index in blocks_of(distinct):
        np.add.at(counts.reshape(-1), np.ravel(_cells(by, index)), slip.size // distinct.size)
    return counts


def hits_by(slip: xr.DataArray, by: Sequence[Codes], limits_m: Sequence[float]) -> FloatArray:
    """For each limit, the number of cases that exceed it in each combination of groups."""
    hits = np.zeros((len(limits_m), *(codes.groups for codes in by)))
    for index, sizes in sizes_in(slip):
        for number, limit in enumerate(limits_m):
            add_by(hits[number, ...], by, index, exceeds(sizes, limit))
    return hits


def span_of(slip: xr.DataArray) -> Span:
    collapses, count, least, greatest = 0, 0, math.inf, 0.0
    for _, sizes in sizes_in(slip):
        finite = sizes[np.isfinite(sizes)]
        collapses, count = collapses + int(np.isinf(sizes).sum()), count + finite.size
        least, greatest = finite.min(initial=least), finite.max(initial=greatest)
    return Span(slip.size, collapses, count, float(least), float(greatest))


def quantiles_by(slip: xr.DataArray, by: Sequence[Codes], shares: ArrayLike) -> FloatArray:
    """As (share, *groups). Each is exactly one of the sizes; that of an empty group is NaN.

    While there are too many cases to sort, a histogram fixes the next bits of each answer.
    """
    cases = cases_by(slip, by)
    ranks = upper_ranks(cases.ravel(), np.reshape(shares, (-1, 1)))
    found = np.full(ranks.shape, np.nan)
    leading = np.where(ranks < 0, -1, 0)  # the bits that are fixed, or -1 once there is an answer
    free, candidates = _BITS, slip.size

    def matching() -> Iterator[tuple[int, IntArray, IntArray]]:
        for index, sizes in sizes_in(slip):
            cells, bits = _cells(by, index), sizes.view(np.int64)
            high, each = bits >> free, spread(cells, index)
            for row in np.flatnonzero((leading >= 0).any(axis=1)).tolist():
                kept = np.flatnonzero(high == leading[row][cells])
                yield row, each[kept], bits.ravel()[kept]

    while candidates > _SORTED * block_size():
        step = min(max((_BINS // ranks.size).bit_length() - 2, 2), free)
        rest = free - step
        # A digit has two bins: its round value, such as 0 or infinity, and all the others.
        counts = np.zeros((*ranks.shape, 2 << step), np.int64)
        for row, cells, bits in matching():
            bins = ((cells << step) + ((bits >> rest) & ((1 << step) - 1))) * 2
            np.add.at(counts[row].reshape(-1), bins + ((bits & ((1 << rest) - 1)) > 0), 1)
        ends = counts.cumsum(axis=-1)
        digits, others = np.divmod((ends[..., :-1] <= ranks[..., None]).sum(axis=-1), 2)
        pair = 2 * digits[..., None] + [0, 1]
        inside = np.take_along_axis(counts, pair, -1).sum(axis=-1)
        ranks -= np.take_along_axis(ends, pair, -1)[..., 1] - inside
        prefix, is_round = (leading << step) + digits, (leading >= 0) & (others == 0)
        found[is_round] = (prefix[is_round] << rest).view(np.float64)
        leading, free = np.where((leading < 0) | is_round, -1, prefix), rest
        candidates = int(inside[leading >= 0].sum())

    parts = list(matching()) if (leading >= 0).any() else []
    for row in {row for row, _, _ in parts}:
        cells, bits = (np.concatenate([p[n] for p in parts if p[0] == row]) for n in (1, 2))
        order, wanted = np.lexsort((bits, cells)), np.flatnonzero(leading[row] >= 0)
        places = np.searchsorted(cells[order], wanted) + ranks[row, wanted]
        found[row, wanted] = bits[order[places]].view(np.float64)
    return found.reshape(-1, *cases.shape)


def ranking(slip: xr.DataArray) -> Callable[[FloatArray], FloatArray]:
    """A function from sizes to their ranks among all cases, less the mean rank.

    Among too many cases to sort, sizes that agree to about five figures share a rank.
    """
    if slip.size <= _SORTED * block_size():
        sizes, ties = np.unique(np.abs(np.asarray(slip, np.float64)), return_counts=True)

        def place(values: FloatArray) -> IntArray:
            return np.searchsorted(sizes, values)
    else:
        low, high = math.inf, 0.0
        for _, values in sizes_in(slip):
            sliding = values[(values > 0) & (values < math.inf)]
            low, high = sliding.min(initial=low), sliding.max(initial=high)
        first, last = np.array([min(low, high) or 1.0, high or 1.0]).view(np.int64).tolist()
        shift = ((last - first) // _BINS).bit_length()

        def place(values: FloatArray) -> IntArray:
            # No slip has the first bin to itself, and a collapse the last.
            return np.asarray(np.clip((values.view(np.int64) - first) >> shift, -1, _BINS) + 1)

        ties = np.zeros(_BINS + 2, np.int64)
        for _, values in sizes_in(slip):
            np.add.at(ties, place(values).ravel(), 1)
    ranks = np.cumsum(ties) - ties / 2 - slip.size / 2
    return lambda values: ranks[place(values)]
