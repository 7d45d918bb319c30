"""Ground motion as the kernels read it: shared by all cases, never copied or scaled for one."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from slidesim.core.jit import array_builder, compiled_methods, formula, kernel
from slidesim.core.units import FloatArray

CHUNK = 16  # steps that can be skipped at once
CHUNKS_IN_SECTION = 16
SECTION = CHUNK * CHUNKS_IN_SECTION
_ALL_BUT_SIGN = 2**63 - 1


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


class Bounded(Protocol):
    """A `NamedTuple` under `compiled_methods`: a quantity that depends on the ground's motion."""

    def at_sample(self, table: FloatArray, index: int) -> float: ...

    def most_in_box(self, table: FloatArray, index: int) -> float: ...


@compiled_methods
class Load(NamedTuple):
    """A stress of one case that is linear in the ground's components."""

    static: float
    first: float
    second: float
    vertical: float

    def at_sample(self, table: FloatArray, index: int) -> float:
        return load_at(self, table, index)

    def most_in_box(self, table: FloatArray, index: int) -> float:
        return greatest_in_box(self, table, index)


@dataclass(frozen=True)
class Components:
    """A record in g: one horizontal, or north and east; and perhaps a vertical."""

    dt: float
    horizontals: Sequence[FloatArray]
    vertical: FloatArray | None

    @cached_property
    def ground(self) -> Ground:
        first, *second = self.horizontals
        return ground_of(self.dt, first, second[0] if second else None, self.vertical)

    def along(self, first: float, second: float) -> FloatArray:
        if len(self.horizontals) == 1:
            return self.horizontals[0]
        series = first * self.horizontals[0] + second * self.horizontals[1]
        series.flags.writeable = False  # as a record's is, so that one compiled kernel serves both
        return series


def start_times(motions: Sequence[tuple[Ground, Aim]]) -> list[float]:
    """When each record of a sequence starts, in s."""
    times, end = [], 0.0
    for number, (ground, _) in enumerate(motions):
        times.append(end + ground.dt if number else 0.0)
        end = times[-1] + (len(ground.samples) - 1) * ground.dt
    return times


def ground_of(
    dt: float,
    first: FloatArray,
    second: FloatArray | None = None,
    vertical: FloatArray | None = None,
) -> Ground:
    """Prepare components of one length, in g, for the kernels."""
    samples = np.zeros((first.size, 3))
    given = {n: values for n, values in enumerate((first, second, vertical)) if values is not None}
    for column, values in given.items():
        samples[:, column] = values
    return boxed(dt, samples, given)


@array_builder
def boxed(dt: float, samples: FloatArray, columns: Iterable[int]) -> Ground:
    """The ground of these samples, of which only the `columns` are not all zero."""
    steps = len(samples) - 1
    chunks = np.zeros((math.ceil(steps / CHUNK), 6))
    sections = np.zeros((math.ceil(steps / SECTION) + 1, 6))
    for column in columns:
        _fill_boxes(samples, column, chunks, sections)
    return Ground(float(dt), samples, chunks, sections)


@kernel
def peak_of(values: FloatArray) -> float:
    """The greatest size. Sizes are in the order of their bits, which compare several at once."""
    bits, greatest = values.view(np.int64), 0
    for index in range(len(bits)):
        greatest = max(greatest, bits[index] & _ALL_BUT_SIGN)
    return float(np.int64(greatest).view(np.float64))


@kernel
def _fill_boxes(samples: FloatArray, column: int, chunks: FloatArray, sections: FloatArray) -> None:
    values = samples[:, column]
    whole = section = (math.inf, -math.inf)
    for chunk in range(len(chunks)):
        span = (math.inf, -math.inf)
        for row in range(chunk * CHUNK, min((chunk + 1) * CHUNK + 1, len(values))):
            span = _joined(span, (values[np.uintp(row)], values[np.uintp(row)]))
        section = _joined(section, span) if chunk % CHUNKS_IN_SECTION else span
        whole = _joined(whole, span)
        _store_box(chunks, chunk, column, span)
        _store_box(sections, chunk // CHUNKS_IN_SECTION, column, section)
    _store_box(sections, len(sections) - 1, column, whole)


@formula
def _joined(one: tuple[float, float], other: tuple[float, float]) -> tuple[float, float]:
    return min(one[0], other[0]), max(one[1], other[1])


@formula
def _store_box(boxes: FloatArray, box: int, column: int, span: tuple[float, float]) -> None:
    low, high = span
    boxes[box, column], boxes[box, 3 + column] = (high + low) / 2, (high - low) / 2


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
def strike_coefficient(ground: Ground, aim: Aim, index: int) -> float:
    """ks at a sample: the inertia to the right of someone who looks the way that kh acts."""
    row = np.uintp(index)
    return float(aim.first * ground.samples[row, 1] - aim.second * ground.samples[row, 0])


@formula
def spatial_load(static: float, per_kh: float, per_ks: float, per_kv: float, aim: Aim) -> Load:
    first, second = aim.first, aim.second
    return Load(
        static,
        per_kh * first - per_ks * second,
        per_kh * second + per_ks * first,
        per_kv * aim.vertical,
    )


@formula
def opposite(load: Load) -> Load:
    return Load(-load.static, -load.first, -load.second, -load.vertical)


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
def next_positive(load: Bounded, ground: Ground, start: int, stop: int) -> int:
    """The first sample in [start, stop) at which a load is above zero, or else `stop`.

    `start` is at least 1. Sections and chunks that cannot reach zero are skipped whole.
    """
    index = start
    while index < stop:
        section = (index - 1) // SECTION
        section_end = min((section + 1) * SECTION + 1, stop)
        if load.most_in_box(ground.sections, section) > 0:
            for chunk in range((index - 1) // CHUNK, (section_end - 2) // CHUNK + 1):
                if load.most_in_box(ground.chunks, chunk) > 0:
                    first = chunk * CHUNK + 1
                    for sample in range(max(first, index), min(first + CHUNK, stop)):
                        if load.at_sample(ground.samples, sample) > 0:
                            return sample
        index = section_end
    return stop
