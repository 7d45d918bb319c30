"""What is known of a case when a record has ended."""

import math
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from slidesim.core.jit import formula
from slidesim.core.packing import table_of
from slidesim.core.units import FloatArray, Values
from slidesim.joints.state import Wear

# Outcomes, with their codes in result files.
STABLE, DISPLACED, RUNAWAY, STATICALLY_UNSTABLE = range(4)

LONGEST_COAST = 60.0  # s; a block that still moves so long after the record has run away
LONGEST_RUN_ON = 1000.0  # s, in its place where a run-out length is given


class State(NamedTuple):
    """A case between records. Lengths are in m, and times in s."""

    status: float
    position: float  # δ
    cycle: float
    forward: float
    backward: float
    travel: float
    end_of_shaking: float  # δ when the last record ended
    runaway_time: float  # start of the episode that never ends
    lift_off_time: float
    longest_episode: float
    cut_speed: float  # m/s, if the scheme ended a slip with its record
    strike: float  # the position along the strike
    runout_time: float  # when the slip reached the run-out length
    runout_speed: float
    tension_time: float  # of sliding with an interface in tension


class Sample(NamedTuple):
    """The block at one instant of its history."""

    position: float
    velocity: float
    cycle: float
    forward: float
    backward: float
    travel: float
    strike: float
    strike_velocity: float


class Solution(NamedTuple):
    """`state` holds arrays of one value a case; `histories` one table a record.

    A row of such a table is a `Sample` for each surface, side by side.
    """

    state: State
    histories: list[FloatArray]
    # What else a method finds: one value a case, by its name in results.
    extras: Mapping[str, Values] = MappingProxyType({})
    # With the histories of a flexible mass: its kh through each record, were it stuck.
    mass_accelerations: Sequence[FloatArray] = ()


class Ending(NamedTuple):
    """How a spell of sliding ended."""

    sample: int
    share: float  # of the step after that sample
    end_of_shaking: float  # the position when the record ended; NaN unless that was in the spell
    runs_away: bool
    runout_speed: float  # NaN unless it ended at the run-out length


def starting_state(wear: Wear) -> State:
    nan = math.nan
    return State(float(STABLE), 0.0, *wear, 0.0, nan, 0.0, 0.0, 0.0, 0.0, nan, nan, 0.0)


def starting_states(cases: int, wear: Wear) -> FloatArray:
    return table_of(starting_state(wear)).repeat(cases, 0)


def blank_history(rows: int, surfaces: int = 1) -> FloatArray:
    history = np.empty((rows, surfaces * len(Sample._fields)))
    history.fill(math.nan)
    return history


@formula
def unstable() -> State:
    nan, status = math.nan, float(STATICALLY_UNSTABLE)
    return State(status, nan, nan, nan, nan, nan, math.inf, nan, 0.0, 0.0, 0.0, nan, nan, nan, 0.0)


@formula
def longest_coast(runout: float) -> float:
    return LONGEST_COAST if runout == math.inf else LONGEST_RUN_ON


@formula
def never_rests(gains_speed: bool, coasted: float, runout: float) -> bool:
    """Whether a block that still slides so many s after the record counts as a runaway now."""
    return (gains_speed and runout == math.inf) or coasted >= longest_coast(runout)


def history_rows(samples: int, dt: float, runout: float) -> int:
    return samples + math.ceil(longest_coast(runout) / dt) + 2


@formula
def wear_of(state: State | Sample) -> Wear:
    return Wear(state.cycle, state.forward, state.backward, state.travel)


@formula
def store(table: FloatArray, row: int, values: tuple[float, ...]) -> None:
    for column in range(len(values)):
        table[row, column] = values[column]


@formula
def remember(history: FloatArray, index: int, position: float, velocity: float, wear: Wear) -> None:
    """Store a sample, unless no history is kept."""
    if index < len(history):
        cycle, forward, backward, travel = wear
        store(
            history, index, Sample(position, velocity, cycle, forward, backward, travel, 0.0, 0.0)
        )


@formula
def remember_freely(
    history: FloatArray, index: int, offset: complex, velocity: complex, wear: Wear
) -> None:
    if index < len(history):
        (cycle, forward, backward, travel), x, u = wear, offset.real, velocity.real
        sample = Sample(x, u, cycle, forward, backward, travel, offset.imag, velocity.imag)
        store(history, index, sample)
