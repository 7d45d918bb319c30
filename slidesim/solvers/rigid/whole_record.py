"""Stick and slip through one record, for any mass that can say when it starts and how it slides."""

import math
from typing import NamedTuple, Protocol

from slidesim.core.jit import formula
from slidesim.core.units import FloatArray
from slidesim.joints.state import Wear
from slidesim.solvers.ground import Aim, Ground
from slidesim.solvers.state import (
    DISPLACED,
    RUNAWAY,
    STABLE,
    STATICALLY_UNSTABLE,
    Ending,
    State,
    longest_coast,
    unstable,
    wear_of,
)


class Place(NamedTuple):
    """Where a resting mass is, and what it has been through. Lengths are in m, and times in s."""

    position: float
    strike: float
    wear: Wear  # of its first surface
    lift_off_time: float
    tension_time: float


class Start(NamedTuple):
    sample: int
    share: float  # of the step after that sample
    direction: float  # ±1 along the dip, or 0 if the mass never slides again


class Slider(Protocol):
    """A `NamedTuple` under `compiled_methods` that holds one case."""

    def runout_length(self) -> float: ...

    def opening(
        self, ground: Ground, aim: Aim, history: FloatArray, place: Place
    ) -> tuple[Place, int, float]:
        """Count lift-off, and take any shortcut: the sample reached, and the longest slip."""
        ...

    def next_start(self, ground: Ground, aim: Aim, place: Place, index: int, share: float) -> Start:
        """The first start from this instant on. From the last sample on, nothing shakes."""
        ...

    def spell(
        self, ground: Ground, aim: Aim, history: FloatArray, place: Place, start: Start
    ) -> tuple[Ending, Place, float]:
        """Slide until the mass stops or runs away. It gives the length of the path too."""
        ...

    def note_rest(self, history: FloatArray, index: int, place: Place) -> None: ...


@formula
def slide_record(
    slider: Slider, ground: Ground, aim: Aim, state: State, start_time: float, history: FloatArray
) -> State:
    """Shake a resting mass with one record, and let it run on until it rests again.

    `history` gets a row for each sample while the mass slides and one for each stop.
    """
    if state.status >= RUNAWAY:
        return state
    status, last, runout = state.status, len(ground.samples) - 1, slider.runout_length()
    times = state.lift_off_time, state.tension_time
    place = Place(state.position, state.strike, wear_of(state), times[0], times[1])
    if status == STABLE and slider.next_start(ground, aim, place, last, 0.0).direction != 0:
        if runout == math.inf:
            return unstable()
        status = float(STATICALLY_UNSTABLE)

    slider.note_rest(history, 0, place)
    place, index, longest = slider.opening(ground, aim, history, place)
    if place.position > state.position:
        status = max(status, float(DISPLACED))
    share, end_of_shaking = 0.0, signed_distance(place)
    runaway_time = runout_time = runout_speed = math.nan
    while (index - last) * ground.dt <= longest_coast(runout):
        start = slider.next_start(ground, aim, place, index, share)
        if start.direction == 0:
            break
        ending, place, slip = slider.spell(ground, aim, history, place, start)
        longest = max(longest, slip)
        if ending.sample < last:
            end_of_shaking = signed_distance(place)
        elif start.sample < last:
            end_of_shaking = ending.end_of_shaking
        if ending.runs_away:
            if status < RUNAWAY:
                status = float(RUNAWAY)
                runaway_time = start_time + (start.sample + start.share) * ground.dt
            if ending.runout_speed >= 0:
                runout_time = start_time + (ending.sample + ending.share) * ground.dt
                runout_speed = ending.runout_speed
            break
        if slip > 0:
            status = max(status, float(DISPLACED))
        slider.note_rest(history, ending.sample + (ending.share > 0), place)
        # A start that rounding undoes at once must not be found again.
        stalled = ending.sample == start.sample and ending.share - start.share < 1e-9
        index, share = (start.sample + 1, 0.0) if stalled else (ending.sample, ending.share)

    cycle, forward, backward, travel = place.wear
    return State(
        status,
        place.position,
        cycle,
        forward,
        backward,
        travel,
        end_of_shaking,
        runaway_time,
        place.lift_off_time,
        max(longest, state.longest_episode),
        0.0,
        place.strike,
        runout_time,
        runout_speed,
        place.tension_time,
    )


@formula
def signed_distance(place: Place) -> float:
    """|δ| with the sign of its part down the dip."""
    if place.strike == 0:
        return place.position
    return math.copysign(math.hypot(place.position, place.strike), place.position)


@formula
def episode_cycles(slip: float, wears: float, full_cycle_slip: float) -> float:
    """What the end of an episode adds to n. It is 0 when cycles are counted by travel."""
    return wears * min(1.0, slip / full_cycle_slip)


@formula
def after_episode(wear: Wear, slip: float, wears: float, full_cycle_slip: float) -> Wear:
    cycle = wear.cycle + episode_cycles(slip, wears, full_cycle_slip)
    return Wear(cycle, wear.forward, wear.backward, wear.travel)
