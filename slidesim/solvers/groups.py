"""Splitting a batch into cases that share something, and working through them on threads."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from slidesim.core.packing import Parameters, are_numbers, columns_of, table_of, with_columns
from slidesim.core.threads import each, thread_count
from slidesim.core.units import IntArray, Values
from slidesim.geometry.body import Blocks
from slidesim.solvers.ground import Aim
from slidesim.solvers.state import Solution, State

Cases = IntArray | slice
ALL = slice(None)

_FEWEST_SHARED = 64  # cases; fewer are done before a thread has started


def size_of(*parameters: Any) -> int:
    """The number of cases in tuples whose floats may be arrays."""
    if are_numbers(chain(*parameters)):
        return 1
    sizes = {
        value.size
        for one in parameters
        for value in columns_of(one)
        if isinstance(value, np.ndarray)
    }
    return max(sizes - {1}, default=1)


def pick(value: Values, cases: Cases) -> Values:
    return value[cases] if isinstance(value, np.ndarray) and value.size != 1 else value


def take(parameters: Parameters, cases: Cases) -> Parameters:
    """Some cases of a tuple whose floats may be arrays."""
    if cases is ALL:
        return parameters
    return with_columns(parameters, [pick(one, cases) for one in columns_of(parameters)])


def take_blocks(blocks: Blocks, cases: Cases) -> Blocks:
    law, loads, rules = (
        take(blocks.law, cases),
        take(blocks.loads, cases),
        take(blocks.rules, cases),
    )
    return blocks._replace(law=law, loads=loads, rules=rules)


def distinct(columns: Sequence[Values]) -> list[tuple[list[float], Cases]]:
    """Each distinct row of these columns, with the cases that have it."""
    if not any(isinstance(column, np.ndarray) for column in columns):
        return [([float(column) for column in columns], ALL)]
    table = table_of(columns)
    if len(table) < 2:
        return [(row, ALL) for row in table.tolist()]
    order = np.lexsort(table.T)
    starts = np.flatnonzero((table[order[1:]] != table[order[:-1]]).any(axis=1)) + 1
    return [(table[cases[0]].tolist(), cases) for cases in np.split(order, starts)]


def lanes_of(threads: bool) -> int:
    return thread_count() if threads else 1


def shared_out(
    work: Callable[[Blocks, Sequence[Aim]], Solution],
    blocks: Blocks,
    aims: Sequence[Aim],
    threads: bool,
) -> Solution:
    """Give each thread every so many of the cases."""
    count = size_of(*blocks[:3], *aims) if threads else 1
    if count < _FEWEST_SHARED:
        return work(blocks, aims)
    lanes = min(lanes_of(threads), count)
    states = np.empty((len(State._fields), count))

    def work_lane(lane: int) -> None:
        cases = slice(lane, None, lanes)
        states[:, cases] = work(take_blocks(blocks, cases), [take(a, cases) for a in aims]).state

    each(work_lane, range(lanes), lanes)
    return Solution(State(*states), [])
