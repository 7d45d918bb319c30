"""Cells crossed with random samples. Every cell of a zone meets the same samples."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from slidesim.analyses.map.geology import DIP, DIRECTION
from slidesim.analyses.map.terrain import bedding_can_slide
from slidesim.core.units import BoolArray, FloatArray, IntArray, Values

SIGMA = "shakemap_sigma"
SPREAD = ".sigma_ln"  # ends the name of a measure's standard deviation
BEDDING = (DIP, DIRECTION)


class Draw(NamedTuple):
    key: str  # a dotted key of the scenario, or a measure of shaking such as `pga_g`
    how: str  # "", "factor" or "offset"
    samples: FloatArray


class Batch(NamedTuple):
    """The cells of one zone in one tile that may slide, with one value a cell or one for all."""

    zone: int
    cells: IntArray  # counted from the start of the tile
    values: dict[str, Values]  # by the scenario's dotted keys
    measures: dict[str, Values]
    # Slope and aspect, where each sample has its own bedding and so its own test of sliding.
    hillside: tuple[FloatArray, FloatArray] | None = None

    def part(self, which: slice | IntArray) -> Self:
        values, measures = (
            {key: _some(value, which) for key, value in table.items()}
            for table in (self.values, self.measures)
        )
        hillside = self.hillside and (self.hillside[0][which], self.hillside[1][which])
        return type(self)(self.zone, self.cells[which], values, measures, hillside)

    def extremes(self, tolerances: tuple[float, float]) -> Self:
        """The few cells at which some value is least or greatest, of those likely to slide."""
        batch = self
        if self.hillside is not None:
            bedding = self.values[DIP], self.values[DIRECTION]
            likely = np.flatnonzero(bedding_can_slide(*self.hillside, *bedding, *tolerances))
            batch = self.part(likely) if likely.size else self
        arrays = [*batch.values.values(), *(batch.hillside or ())]
        ends = [pick(a) for a in arrays if np.ndim(a) for pick in (np.argmin, np.argmax)]
        return batch.part(np.unique([0, *ends]))


class Cases(NamedTuple):
    """Those pairs of a sample and a cell that can slide, with one value a pair or one for all."""

    values: dict[str, Values]
    measures: dict[str, Values]
    slides: BoolArray  # a row for each sample, and a column for each cell

    def spread(self, values: Values, fill: float) -> FloatArray:
        """By sample and cell, with `fill` where nothing can slide."""
        found = np.full(self.slides.shape, fill, dtype=float)
        found[self.slides] = values
        return found


def cases_of(batch: Batch, draws: Sequence[Draw], tolerances: tuple[float, float]) -> Cases:
    """`tolerances` are those of direction and of daylighting."""
    known: dict[str, Values] = batch.values | batch.measures
    for key, how, samples in sorted(draws, key=lambda draw: draw.how):
        column = samples[:, None]
        if how:
            column = known[key] + column if how == "offset" else known[key] * column
        known[key] = column
    if SIGMA in known:
        for key in [key for key in known if key.endswith(SPREAD)]:
            measure = key.removesuffix(SPREAD)
            known[measure] = known[measure] * np.exp(known[SIGMA] * known[key])

    slides = np.ones((len(draws[0].samples) if draws else 1, len(batch.cells)), dtype=bool)
    if batch.hillside is not None:
        # A bed that is tilted past level, or past the vertical, dips the other way.
        tilt = np.asarray(known[DIP]) - 180 * np.round(np.divide(known[DIP], 180))
        known[DIP], known[DIRECTION] = np.abs(tilt), (known[DIRECTION] + 180 * (tilt < 0)) % 360
        slides &= bedding_can_slide(*batch.hillside, known[DIP], known[DIRECTION], *tolerances)
    pairs = {
        key: np.broadcast_to(value, slides.shape)[slides] if np.ndim(value) else float(value)
        for key, value in known.items()
        if key != SIGMA and not key.endswith(SPREAD)
    }
    return Cases(_having(pairs, dot=True), _having(pairs, dot=False), slides)


def _having(values: Mapping[str, Values], *, dot: bool) -> dict[str, Values]:
    return {key: value for key, value in values.items() if ("." in key) == dot}


def _some(values: Values, which: slice | IntArray) -> Values:
    return values[which] if isinstance(values, np.ndarray) and values.ndim else values
