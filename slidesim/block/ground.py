"""Ground motion as the kernels read it: shared by all cases, never copied or scaled for one."""

from typing import NamedTuple

import numpy as np

from slidesim.core.jit import formula
from slidesim.core.units import FloatArray

CHUNK = 32  # steps that can be skipped at once
CHUNKS_IN_SECTION = 16
SECTION = CHUNK * CHUNKS_IN_SECTION


class Ground(NamedTuple):
    """Up to three components in g, and boxes that hold them over stretches of time.

    A box is the three mid-ranges and then the three half-ranges, both end samples included.
    """

    dt: float
    samples: FloatArray  # (time, 3): two horizontals and the vertical
    chunks: FloatArray  # a box for every CHUNK steps
    sections: FloatArray  # a box for every SECTION steps, and last the whole record's


class Aim(NamedTuple):
    """What one case takes of each component: its scale, polarity and direction in one."""

    first: float  # kh per g of the first horizontal
    second: float  # kh per g of the second
    vertical: float  # kv per g of the vertical


class Load(NamedTuple):
    """A stress of one case that is linear in the ground's components."""

    static: float
    first: float
    second: float
    vertical: float


def ground_of(
    dt: float,
    first: FloatArray,
    second: FloatArray | None = None,
    vertical: FloatArray | None = None,
) -> Ground:
    """Prepare components of one length, in g, for the kernels."""
    samples = np.zeros((first.size, 3))
    # A chunk's range takes in the first sample of the next one.
    starts = np.arange(0, first.size - 1, CHUNK)
    ends = np.minimum(starts + CHUNK, first.size - 1)
    low, high = np.zeros((2, starts.size, 3))
    for column, values in enumerate((first, second, vertical)):
        if values is not None:
            samples[:, column] = values
            low[:, column] = np.minimum(np.minimum.reduceat(values, starts), values[ends])
            high[:, column] = np.maximum(np.maximum.reduceat(values, starts), values[ends])
    groups = np.arange(0, starts.size, CHUNKS_IN_SECTION)
    section_low = np.vstack([np.minimum.reduceat(low, groups), low.min(axis=0)])
    section_high = np.vstack([np.maximum.reduceat(high, groups), high.max(axis=0)])
    return Ground(float(dt), samples, _boxes(low, high), _boxes(section_low, section_high))


def _boxes(low: FloatArray, high: FloatArray) -> FloatArray:
    return np.hstack([high + low, high - low]) / 2


# Indices are cast to unsigned below, which spares numba its check for negative ones.


@formula
def inertia(ground: Ground, aim: Aim, index: int) -> tuple[float, float]:
    """kh and kv at a sample."""
    samples, row = ground.samples, np.uintp(index)
    kh = aim.first * samples[row, 0] + aim.second * samples[row, 1]
    return kh, aim.vertical * samples[row, 2]


@formula
def load_of(static: float, per_kh: float, per_kv: float, aim: Aim) -> Load:
    return Load(static, per_kh * aim.first, per_kh * aim.second, per_kv * aim.vertical)


@formula
def load_at(load: Load, table: FloatArray, index: int) -> float:
    """The load at a sample, or in the middle of a box."""
    row = np.uintp(index)
    shaking = load.first * table[row, 0] + load.second * table[row, 1]
    return float(shaking + (load.vertical * table[row, 2] + load.static))


@formula
def greatest_in_box(load: Load, boxes: FloatArray, box: int) -> float:
    row = np.uintp(box)
    reach = abs(load.first) * boxes[row, 3] + abs(load.second) * boxes[row, 4]
    return float(load_at(load, boxes, box) + (reach + abs(load.vertical) * boxes[row, 5]))


@formula
def greatest_load(load: Load, ground: Ground) -> float:
    """An upper bound of a load over the whole record."""
    return greatest_in_box(load, ground.sections, len(ground.sections) - 1)


@formula
def next_positive(load: Load, ground: Ground, start: int, stop: int) -> int:
    """The first sample in [start, stop) at which a load is above zero, or else `stop`.

    `start` is at least 1. Sections and chunks that cannot reach zero are skipped whole.
    """
    index = start
    while index < stop:
        section = (index - 1) // SECTION
        section_end = min((section + 1) * SECTION + 1, stop)
        if greatest_in_box(load, ground.sections, section) > 0:
            for chunk in range((index - 1) // CHUNK, (section_end - 2) // CHUNK + 1):
                if greatest_in_box(load, ground.chunks, chunk) > 0:
                    first = chunk * CHUNK + 1
                    for sample in range(max(first, index), min(first + CHUNK, stop)):
                        if load_at(load, ground.samples, sample) > 0:
                            return sample
        index = section_end
    return stop
