"""What the integrators for Newmark's geometry share, and the one loop over their cases."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from slidesim.core.jit import formula, kernel
from slidesim.core.packing import blank, count_cases, pack, table_of, unpack
from slidesim.core.units import FloatArray
from slidesim.geometry.body import Blocks
from slidesim.joints.state import Law, Wear, stage_of
from slidesim.solvers.ground import Aim, Ground, load_of, next_positive
from slidesim.solvers.state import (
    DISPLACED,
    RUNAWAY,
    STABLE,
    Solution,
    State,
    blank_history,
    remember,
    starting_states,
    store,
)

_AIM, _STATE = blank(Aim), blank(State)


class Slip(NamedTuple):
    """A block when a record has done with it. Lengths are in m."""

    position: float
    travel: float
    end_of_shaking: float
    runaway_time: float  # s from the record's start; NaN unless it runs away
    cut_speed: float  # m/s, if the scheme stops with the record while the block still slides


class Integrator(Protocol):
    """A `NamedTuple` under `compiled_methods` that holds one record, or the response to it."""

    def shake(
        self, law: Law, two_way: bool, aim: Aim, start: Slip, history: FloatArray
    ) -> Slip: ...


@formula
def yield_level(law: Law, travel: float, direction: float) -> float:
    """The size of ky in g for sliding in `direction` (±1), after `travel` m of slip."""
    return law.strength(1.0, Wear(1.0, 0.0, 0.0, travel), stage_of(0.0, direction))


@formula
def yielding_way(law: Law, two_way: bool, travel: float, acceleration: float) -> float:
    """The way (±1) that a resting block starts to slide under an acceleration in g, or 0."""
    way = 1.0 if acceleration > 0 else -1.0
    yields = (way > 0 or two_way) and way * acceleration > yield_level(law, travel, way)
    return way if yields else 0.0


@formula
def next_yield(
    law: Law, two_way: bool, travel: float, margin: float, ground: Ground, aim: Aim, start: int
) -> int:
    """The first sample from `start` ≥ 1 that comes within `margin` of yield, or else the count."""
    found = len(ground.samples)
    for way in (1.0, -1.0):
        if way > 0 or two_way:
            excess = load_of(margin - yield_level(law, travel, way), way, 0.0, aim)
            found = next_positive(excess, ground, start, found)
    return found


@formula
def note(history: FloatArray, index: int, position: float, velocity: float, travel: float) -> None:
    remember(history, index, position, velocity, Wear(1.0, 0.0, 0.0, travel))


def shake_blocks(blocks: Blocks, motions: Sequence[tuple[Integrator, Aim, float, int]]) -> Solution:
    """Each motion comes with its start time, and with the number of rows of history to keep."""
    pattern, laws = pack(blocks.law)
    aims = [table_of(aim) for _, aim, _, _ in motions]
    states = starting_states(count_cases(laws, *aims), blocks.wear)
    histories = []
    for (integrator, _, start, rows), aim in zip(motions, aims, strict=True):
        histories.append(blank_history(rows))
        two_way = bool(blocks.rules.two_way)
        _shake_cases(integrator, pattern, laws, two_way, aim, states, start, histories[-1])
    return Solution(State(*states.T), histories)


@kernel
def _shake_cases(
    integrator: Integrator,
    pattern: Law,
    laws: FloatArray,
    two_way: bool,
    aims: FloatArray,
    states: FloatArray,
    start_time: float,
    history: FloatArray,
) -> None:
    for case in range(len(states)):
        state = unpack(_STATE, states, case)
        if state.status >= RUNAWAY:
            continue
        law, aim = unpack(pattern, laws, case), unpack(_AIM, aims, case)
        store(states, case, shake_record(integrator, law, two_way, aim, state, start_time, history))


@formula
def shake_record(
    integrator: Integrator,
    law: Law,
    two_way: bool,
    aim: Aim,
    state: State,
    start_time: float,
    history: FloatArray,
) -> State:
    note(history, 0, state.position, 0.0, state.travel)
    start = Slip(state.position, state.travel, state.position, np.nan, 0.0)
    position, travel, end, runaway, cut = integrator.shake(law, two_way, aim, start, history)
    moved = travel > 0 or position != 0
    status = float(RUNAWAY if runaway >= 0 else DISPLACED if moved else STABLE)
    runaway += start_time
    cut = max(cut, state.cut_speed)
    nan = np.nan
    return State(
        status, position, 1.0, 0.0, 0.0, travel, end, runaway, 0.0, 0.0, cut, 0.0, nan, nan, 0.0
    )
