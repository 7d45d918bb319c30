"""The rigid block: stick and slip on any joint law, with every event located inside its step."""

import math

from slidesim.core.jit import formula
from slidesim.core.units import FloatArray
from slidesim.geometry.body import Rules
from slidesim.geometry.loads import Loads
from slidesim.joints.state import Law, Wear
from slidesim.solvers.ground import Aim, Ground
from slidesim.solvers.rigid.episode import slide_episode
from slidesim.solvers.rigid.steady import Rest, is_steady, slide_steadily, surplus_of
from slidesim.solvers.rigid.stuck import (
    lift_off_time,
    next_start,
    yielding_direction,
)
from slidesim.solvers.state import (
    DISPLACED,
    LONGEST_COAST,
    RUNAWAY,
    STABLE,
    STATICALLY_UNSTABLE,
    State,
    remember,
    wear_of,
)


@formula
def slide_record(
    law: Law,
    loads: Loads,
    rules: Rules,
    ground: Ground,
    aim: Aim,
    state: State,
    start_time: float,
    history: FloatArray,
) -> State:
    """Shake a resting block with one record, and let it run on until it rests again.

    `history` gets a row for each sample while the block slides and one for each stop.
    """
    if state.status >= RUNAWAY:
        return state
    status, position, wear = state.status, state.position, wear_of(state)
    two_way, last = rules.two_way > 0, len(ground.samples) - 1
    unshaken = (loads.drive, loads.normal)
    if status == STABLE and yielding_direction(law, wear, position, two_way, unshaken) != 0:
        nan = math.nan
        return State(
            float(STATICALLY_UNSTABLE), nan, nan, nan, nan, nan, math.inf, nan, 0.0, 0.0, 0.0
        )

    remember(history, 0, position, 0.0, wear)
    rest = Rest(0, position, state.longest_episode)
    if is_steady(loads, rules):
        rest = slide_steadily(surplus_of(law, wear, loads, aim), ground, history, wear, rest)
        status = float(DISPLACED) if rest.position > position else status
    index, position, longest = rest
    share, end_of_shaking, runaway_time = 0.0, position, math.nan
    while True:
        index, share, direction = next_start(
            law, wear, position, two_way, loads, ground, aim, index, share
        )
        if direction == 0:
            break
        episode = slide_episode(
            law, loads, rules, ground, aim, history, index, share, direction, position, wear
        )
        slip = abs(episode.position - position)
        position, wear, longest = episode.position, episode.wear, max(longest, slip)
        if episode.sample < last:
            end_of_shaking = position
        elif index < last:
            end_of_shaking = episode.end_of_shaking
        if episode.runs_away:
            status, runaway_time = float(RUNAWAY), start_time + (index + share) * ground.dt
            break
        if slip > 0:
            status = float(DISPLACED)
        cycle = wear.cycle + rules.wears * min(1.0, slip / rules.full_cycle_slip)
        wear = Wear(cycle, wear.forward, wear.backward, wear.travel)
        remember(history, episode.sample + (episode.share > 0), position, 0.0, wear)
        # A start that rounding undoes at once must not be found again.
        stalled = episode.sample == index and episode.share - share < 1e-9
        index, share = (index + 1, 0.0) if stalled else (episode.sample, episode.share)
        if (index - last) * ground.dt > LONGEST_COAST:
            break

    lift_off = state.lift_off_time + lift_off_time(loads, ground, aim)
    cycle, forward, backward, travel = wear
    return State(
        status,
        position,
        cycle,
        forward,
        backward,
        travel,
        end_of_shaking,
        runaway_time,
        lift_off,
        longest,
        0.0,
    )
