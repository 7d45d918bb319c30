"""The one call into the rigid integrator, for one case or a million."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from slidesim.core.jit import fetch_and_add, kernel
from slidesim.core.packing import blank, count_cases, pack, table_of, unpack
from slidesim.core.threads import thread_count, together
from slidesim.core.units import FloatArray, IntArray
from slidesim.geometry.body import Blocks, Rules
from slidesim.geometry.loads import Loads
from slidesim.joints.state import Law
from slidesim.solvers.ground import Aim, Ground, start_times
from slidesim.solvers.rigid.whole_record import slide_record
from slidesim.solvers.state import LONGEST_COAST, STABLE, Sample, Solution, State, store

# A thread takes so many cases whenever it is free, so a slow case or a slow core holds up no other.
_RUN = 16

_LOADS, _RULES, _AIM, _STATE = blank(Loads), blank(Rules), blank(Aim), blank(State)


def slide(
    blocks: Blocks,
    motions: Sequence[tuple[Ground, Aim]],
    *,
    threads: bool = True,
    keep_history: bool = False,
) -> Solution:
    """Shake the blocks with each record in turn. A history is kept for one case only.

    The clock stands still between records: each starts one of its steps after the last sample
    of the one before.
    """
    pattern, laws = pack(blocks.law)
    loads, rules = table_of(blocks.loads), table_of(blocks.rules)
    aims = [table_of(aim) for _, aim in motions]
    cases = count_cases(laws, loads, rules, *aims)
    states = np.empty((cases, len(State._fields)))
    states[:] = State(STABLE, 0.0, *blocks.wear, 0.0, math.nan, 0.0, 0.0, 0.0)
    count = min(thread_count(), cases // _RUN) if threads else 1

    histories = []
    for (ground, _), aim, start in zip(motions, aims, start_times(motions), strict=True):
        rows = len(ground.samples) + math.ceil(LONGEST_COAST / ground.dt) + 2
        history = np.full((rows if keep_history else 0, len(Sample._fields)), np.nan)
        taken = np.zeros(1, dtype=np.int64)
        arguments = (pattern, laws, loads, rules, ground, aim, states, start, history, taken)
        together(partial(_slide_cases, *arguments), count)
        histories.append(history)
    return Solution(State(*states.T), histories)


@kernel
def _slide_cases(
    pattern: Law,
    laws: FloatArray,
    loads: FloatArray,
    rules: FloatArray,
    ground: Ground,
    aims: FloatArray,
    states: FloatArray,
    start_time: float,
    history: FloatArray,
    taken: IntArray,
) -> None:
    while True:
        first = fetch_and_add(taken, _RUN)
        if first >= len(states):
            break
        for case in range(first, min(first + _RUN, len(states))):
            state = slide_record(
                unpack(pattern, laws, case),
                unpack(_LOADS, loads, case),
                unpack(_RULES, rules, case),
                ground,
                unpack(_AIM, aims, case),
                unpack(_STATE, states, case),
                start_time,
                history,
            )
            store(states, case, state)
