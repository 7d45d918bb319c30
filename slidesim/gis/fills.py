"""Numbers that fill a raster's gaps although its file does not declare them as no data."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from slidesim.gis.ascii_grid import Values
from slidesim.gis.grid import strips_of
from slidesim.gis.rasters import HUGE, Raster, without
from slidesim.gis.sheets import Sheet, cellwise, greatest

_NINES = [10.0**digits - less for digits in range(2, 10) for less in (1, 0.1, 0.01)]
_LIMITS = [2.0**bits - less for bits in (7, 8, 15, 16, 31, 32) for less in (0, 1)]
_ROUND = [10.0**digits for digits in range(6, 15)]
_MARKS = np.array([*_NINES, *_LIMITS, *_ROUND, 8888, 7777], dtype=np.float32)

# A DEM's fill ends in a step that is this many times the next one, and is steep or very high.
_ABRUPT = 4.0
_LEAST_STEP_M, _HIGH_STEP_M = 2.0, 50.0
_MOST_STEPS = 2000  # from one strip in one direction, which is ample for a median
_SHEER = 5.0  # a gradient of 79°


def is_mark(value: float) -> bool:
    """Whether programs use this number for no data, as they do −9999, 65535 and 3.4e38."""
    return abs(value) >= HUGE or bool((np.float32(abs(value)) == _MARKS).any())


class Survey:
    """The range of the stored numbers that are read from a raster, and the marks at its ends."""

    def __init__(self) -> None:
        self.low, self.high = math.inf, -math.inf
        self._ends: set[float] = set()

    def watching(self, raster: Raster) -> Raster:
        return raster._replace(stored=lambda rows, columns: self._see(raster.stored(rows, columns)))

    def _see(self, window: Values) -> Values:
        rest = window
        while not math.isnan(low := float(np.fmin.reduce(rest, axis=None))):
            high = float(np.fmax.reduce(rest, axis=None))
            ends = tuple(end for end in (low, high) if end == 0 or is_mark(end))
            if not ends:
                self.low, self.high = min(self.low, low), max(self.high, high)
                break
            self._ends.update(ends)
            rest = without(rest, ends)
        return window

    def apart(self) -> list[float]:
        """The marks, and 0, that lie far from all other values."""
        spread = self.high - self.low
        return sorted(
            end
            for end in self._ends
            if abs(end) >= HUGE
            or end <= -999 < self.low
            or (spread >= 0 and (end < self.low - spread or end > max(self.high, 0) * 2 + spread))
        )

    def extremes(self) -> list[float]:
        """The least and the greatest value, fills aside. A raster of nothing else has none."""
        kept = self._ends - set(self.apart())
        kept |= {self.low, self.high} if self.low <= self.high else set()
        return [min(kept), max(kept)] if kept else []


def ends_in_cliffs(stored: Sheet, metres: float, cell_m: float) -> Iterator[tuple[float, bool]]:
    """Each number whose patches stand apart from a DEM, and whether it is surely a fill.

    `metres` is the height of one stored unit. The sea is a patch of 0 too, but the land comes
    down to it.
    """
    tried: set[float] = set()
    ends = -greatest(-stored), greatest(stored)
    while True:
        left = [value for value in (*ends, 0.0) if value not in tried and not math.isnan(value)]
        if not left:
            return
        tried.add(value := left[0])
        step, following = (size * metres for size in _steps(stored, value))
        usual = value in (0, -1) or is_mark(value)
        high = step > _SHEER * cell_m or (usual and step > min(cell_m, _HIGH_STEP_M))
        if high and step > max(_LEAST_STEP_M, _ABRUPT * following):
            stored = cellwise(partial(without, marks=(value,)), stored)
            ends = -greatest(-stored), greatest(stored)
            gap = -greatest(-abs(stored - value)) * metres
            yield value, usual and gap > _HIGH_STEP_M
            if not usual:
                return


def _steps(stored: Sheet, value: float) -> tuple[float, float]:
    """The median step out of the cells that hold `value`, and that of the steps after those."""
    first, second = [], []
    for strip in strips_of(stored.shape):
        # With two more rows, each run of three cells down a column lies in just one strip.
        tall, count = stored[strip.start : strip.stop + 2], strip.stop - strip.start
        if not (inside := tall == value).any():
            continue
        for z, filled in ((tall, inside), (tall[:count].T, inside[:count].T)):
            for way in (1, -1):
                rows, columns = np.nonzero(filled[::way][:-2] & ~filled[::way][1:-1])
                near, far = (z[::way][rows + ahead, columns].astype(float) for ahead in (1, 2))
                known = np.flatnonzero(~np.isnan(near + far) & (far != value))
                known = known[:: 1 + len(known) // _MOST_STEPS]
                first.append(np.abs(near - value)[known])
                second.append(np.abs(far - near)[known])
    if not sum(map(len, first)):
        return 0.0, 0.0
    return float(np.median(np.concatenate(first))), float(np.median(np.concatenate(second)))
