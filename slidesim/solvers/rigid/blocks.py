"""Batches of rigid masses through a sequence of records, on threads."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from slidesim.core.interpreted import light_kernel
from slidesim.core.jit import fetch_and_add
from slidesim.core.packing import blank, count_cases, pack, refilled, table_of, unpack
from slidesim.core.threads import thread_count, together
from slidesim.core.units import FloatArray, IntArray
from slidesim.geometry.body import Blocks, Body, Rules
from slidesim.geometry.linkage import Linkage, Mechanism
from slidesim.geometry.loads import Loads
from slidesim.joints.linked import link_if_apt
from slidesim.joints.patch import blank_patch, patched
from slidesim.solvers.ground import Aim, Ground, start_times
from slidesim.solvers.rigid.block import Block
from slidesim.solvers.rigid.free_block import FreeBlock, shakes_along_strike
from slidesim.solvers.rigid.linked_mass import LinkedMass
from slidesim.solvers.rigid.whole_record import slide_record
from slidesim.solvers.state import (
    Solution,
    State,
    blank_history,
    history_rows,
    starting_states,
    store,
)

# A thread takes so many cases whenever it is free, so a slow case or a slow core holds up no other.
_RUN = 16

_LOADS, _RULES, _AIM, _STATE = blank(Loads), blank(Rules), blank(Aim), blank(State)

# A record, the aims of the cases, their states, the record's start time, a history and a counter.
_Work = tuple[Ground, FloatArray, FloatArray, float, FloatArray, IntArray]


def slide(
    body: Body,
    motions: Sequence[tuple[Ground, Aim]],
    *,
    threads: bool = True,
    keep_history: bool = False,
) -> Solution:
    """Shake the masses with each record in turn. A history is kept for one case only.

    The clock stands still between records: each starts one of its steps after the last sample
    of the one before.
    """
    aims = [table_of(aim) for _, aim in motions]
    work: Callable[[_Work], None]
    if isinstance(body, Blocks):
        law, _kept = link_if_apt(body.law)
        pattern, laws = pack(law)
        loads, rules = table_of(body.loads), table_of(body.rules)
        free = body.free and any(shakes_along_strike(*motion) for motion in motions)

        def work(shared: _Work) -> None:
            patches = blank_patch()  # for this thread alone
            block = (FreeBlock if free else Block)(pattern, _LOADS, _RULES, patches)
            _slide_blocks(block, laws, loads, rules, shared)

        states = starting_states(count_cases(laws, loads, rules, *aims), body.wear)
        runout, surfaces = body.rules.runout, 1
    else:
        first, surfaces = body.surfaces[0], len(body.surfaces)
        runout, runouts = first.rules.runout, table_of([first.rules.runout])
        packed = body.packed(*map(len, aims))
        work = partial(_slide_linkages, *packed[:4], runouts, body.determinate)
        states = starting_states(len(packed.contacts), first.wear)
    count = min(thread_count(), len(states) // _RUN) if threads else 1

    histories = []
    for (ground, _), aim, start in zip(motions, aims, start_times(motions), strict=True):
        rows = history_rows(len(ground.samples), ground.dt, runout) if keep_history else 0
        histories.append(blank_history(rows, surfaces))
        taken = np.zeros(1, dtype=np.int64)
        together(partial(work, (ground, aim, states, start, histories[-1], taken)), count)
    return Solution(State(*states.T), histories)


@light_kernel
def _slide_blocks(
    pattern: Block | FreeBlock,
    laws: FloatArray,
    all_loads: FloatArray,
    all_rules: FloatArray,
    work: _Work,
) -> None:
    ground, aims, states, start, history, taken = work
    first = fetch_and_add(taken, _RUN)
    while first < len(states):
        for case in range(first, min(first + _RUN, len(states))):
            loads, rules = unpack(_LOADS, all_loads, case), unpack(_RULES, all_rules, case)
            own, stress = unpack(pattern.law, laws, case), rules.wears * loads.normal
            law = patched(own, pattern.patches, stress, rules.cycles_per_metre)
            block = refilled(pattern, (law, loads, rules, pattern.patches))
            aim, state = unpack(_AIM, aims, case), unpack(_STATE, states, case)
            store(states, case, slide_record(block, ground, aim, state, start, history))
        first = fetch_and_add(taken, _RUN)


@light_kernel
def _slide_linkages(
    pattern: Mechanism,
    mechanisms: FloatArray,
    parts: FloatArray,
    contacts: NDArray[np.void],
    runouts: FloatArray,
    determinate: bool,
    work: _Work,
) -> None:
    ground, aims, states, start, history, taken = work
    first = fetch_and_add(taken, _RUN)
    while first < len(states):
        for case in range(first, min(first + _RUN, len(states))):
            mechanism = unpack(pattern, mechanisms, case)
            linkage = Linkage(mechanism, parts[min(case, len(parts) - 1)], contacts[case])
            mass = LinkedMass(linkage, runouts[min(case, len(runouts) - 1), 0], determinate)
            aim, state = unpack(_AIM, aims, case), unpack(_STATE, states, case)
            store(states, case, slide_record(mass, ground, aim, state, start, history))
        first = fetch_and_add(taken, _RUN)
