"""What is known of a case when a record has ended."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from slidesim.core.jit import formula
from slidesim.core.units import FloatArray
from slidesim.joints.state import Wear

# Outcomes, with their codes in result files.
STABLE, DISPLACED, RUNAWAY, STATICALLY_UNSTABLE = range(4)

LONGEST_COAST = 60.0  # s; a block that still moves so long after the record has run away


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


class Solution(NamedTuple):
    """`state` holds arrays of one value a case; `histories` one table of `Sample` a record."""

    state: State
    histories: list[FloatArray]
    # What else a method finds: one value a case, by its name in results.
    extras: Mapping[str, FloatArray] = MappingProxyType({})
    # With the histories of a flexible mass: its kh through each record, were it stuck.
    mass_accelerations: Sequence[FloatArray] = ()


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
