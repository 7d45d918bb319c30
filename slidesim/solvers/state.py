"""How a case is run, and what is known of it when a record has ended."""

from typing import NamedTuple

from slidesim.core.jit import formula
from slidesim.core.units import FloatArray
from slidesim.joints.state import Wear

# Outcomes, with their codes in result files.
STABLE, DISPLACED, RUNAWAY, STATICALLY_UNSTABLE = range(4)

LONGEST_COAST = 60.0  # s; a block that still moves so long after the record has run away


class Rules(NamedTuple):
    """All floats, like every tuple that may differ from case to case."""

    two_way: float  # 1 if the block can slide upslope too
    wears: float  # 0 freezes the joint's wear
    rate_floor: float  # γr
    rate_decay: float  # a, s/m
    cycles_per_metre: float  # of travel; 0 when counting by episode
    full_cycle_slip: float  # m; infinite unless counting by episode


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


class Sample(NamedTuple):
    """The block at one instant of its history."""

    position: float
    velocity: float
    cycle: float
    forward: float
    backward: float
    travel: float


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
        store(history, index, Sample(position, velocity, cycle, forward, backward, travel))
