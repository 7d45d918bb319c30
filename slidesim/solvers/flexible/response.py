"""How a mass that does not slide responds to one horizontal record, in either scheme."""

import math
from typing import NamedTuple

import numpy as np

from slidesim.core.jit import formula, kernel
from slidesim.core.units import FloatArray
from slidesim.solvers.flexible.mode import (
    MEAN_SHAPE,
    PARTICIPATION,
    RIGID_SHARE,
    Mode,
    Swing,
    average_acceleration_step,
    exact_step,
    ringing,
    stuck_acceleration,
    transition,
)
from slidesim.solvers.ground import Ground, boxed
from slidesim.solvers.state import LONGEST_COAST

_TURN_A_PART = 0.2  # rad; the exact scheme cuts a step so that the mode turns no further in a part
_MOST_PARTS = 32  # a mode stiffer than that follows the ground, which is linear anyway
_MOST_ROWS = 4_000_000
_TURN_A_LOOK = 0.03  # rad; a peak is then missed by 0.01 % at most
_MOST_LOOKS = 128
_QUIET = 1e-3  # of the PGA: the mass has then rung down

Weights = tuple[float, float, float]  # of u, u̇ and k in some quantity
Row = tuple[float, float, float, float]  # of u, u̇ and k at a step's start, and k at its end


class Response(NamedTuple):
    """The exact scheme has `parts` samples to the record's one, and goes on as the mass rings."""

    mean: Ground  # h as the first horizontal, beside the record's own vertical
    modal: FloatArray  # on request, u, u̇ and k as three rows, at the same samples
    parts: int
    peak: float  # the greatest |h|


def respond(
    record: FloatArray, vertical: FloatArray, dt: float, mode: Mode, *, exact: bool, modal: bool
) -> Response:
    """The response to a record in g. `vertical` may be empty."""
    parts = min(math.ceil(mode.omega * dt / _TURN_A_PART), _MOST_PARTS, _MOST_ROWS // record.size)
    parts = max(parts, 1) if exact else 1
    swings = swing_history(record, dt, mode, exact)
    stiffness, drag = mode.omega**2, 2 * mode.damping * mode.omega
    weights = (-MEAN_SHAPE * stiffness, -MEAN_SHAPE * drag, RIGID_SHARE)
    peak = greatest(weights, swings, record, dt, mode, exact)
    mean = _resampled(weights, swings, record, dt, mode, parts)
    rows = np.empty((3, mean.size if modal else 0))
    if modal:
        for row, unit in enumerate(((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))):
            rows[row] = _resampled(unit, swings, record, dt, mode, parts)
    del swings  # its memory, already mapped, serves the arrays below
    if exact and not modal:
        _keep_the_area(mean, record, parts, peak)
    samples = _beside_vertical(mean, vertical, parts)
    return Response(
        boxed(dt / parts, samples, (0, 2) if vertical.size else (0,)), rows, parts, peak
    )


@formula
def _step_row(weights: Weights, mode: Mode, dt: float, share: float, exact: bool) -> Row:
    """A quantity a `share` of the way through a step is linear in what the step starts from."""
    time = share * dt
    free = transition(mode, time)

    def found(shift: float, rate: float, start: float, end: float) -> float:
        swing = Swing(shift, rate)
        if exact:
            swing = exact_step(mode, free, swing, start, (end - start) / dt, time)
        else:
            acceleration, change = stuck_acceleration(mode, swing, start), end - start
            swing = average_acceleration_step(
                mode, 1.0, swing, acceleration, -PARTICIPATION * change, dt
            )
        ground = start + share * (end - start)
        return weights[0] * swing.shift + weights[1] * swing.rate + weights[2] * ground

    return (
        found(1.0, 0.0, 0.0, 0.0),
        found(0.0, 1.0, 0.0, 0.0),
        found(0.0, 0.0, 1.0, 0.0),
        found(0.0, 0.0, 0.0, 1.0),
    )


@formula
def _within(row: Row, swings: FloatArray, record: FloatArray, step: int) -> float:
    """A quantity inside a step. From the last sample on, nothing shakes."""
    here = np.uintp(step)
    free = row[0] * swings[0, here] + row[1] * swings[1, here]
    if step >= len(record) - 1:
        return float(free)
    return float(free + (row[2] * record[here] + row[3] * record[np.uintp(step + 1)]))


@formula
def _at_sample(weights: Weights, swings: FloatArray, record: FloatArray, index: int) -> float:
    here = np.uintp(index)
    ground = record[here] if index < len(record) else 0.0
    return float(weights[0] * swings[0, here] + weights[1] * swings[1, here] + weights[2] * ground)


@kernel
def swing_history(record: FloatArray, dt: float, mode: Mode, exact: bool) -> FloatArray:
    """u and u̇ at each sample, as two rows."""
    to_shift = _step_row((1.0, 0.0, 0.0), mode, dt, 1.0, exact)
    to_rate = _step_row((0.0, 1.0, 0.0), mode, dt, 1.0, exact)
    count = len(record)
    swings = np.empty((2, count))
    # SLAMMER comes to the first sample in a step from rest.
    start = record[0]
    shift, rate = (0.0, 0.0) if exact else (to_shift[3] * start, to_rate[3] * start)
    swings[0, 0], swings[1, 0], pga = shift, rate, abs(start)
    for index in range(1, count):
        end = record[index]
        shift, rate = (
            to_shift[0] * shift + (to_shift[1] * rate + (to_shift[2] * start + to_shift[3] * end)),
            to_rate[1] * rate + (to_rate[0] * shift + (to_rate[2] * start + to_rate[3] * end)),
        )
        swings[0, index], swings[1, index], start, pga = shift, rate, end, max(pga, abs(end))

    left = ringing(mode, Swing(shift, rate))
    if not (exact and left > _QUIET * pga):
        return swings
    time = math.log(left / (_QUIET * pga)) / abs(mode.damping * mode.omega)
    longer = np.empty((2, count + math.ceil(min(time, LONGEST_COAST) / dt)))
    for index in range(count):
        longer[0, index], longer[1, index] = swings[0, index], swings[1, index]
    for index in range(count, longer.shape[1]):
        longer[0, index] = _within(to_shift, longer, record, index - 1)
        longer[1, index] = _within(to_rate, longer, record, index - 1)
    return longer


@kernel
def greatest(
    weights: Weights, swings: FloatArray, record: FloatArray, dt: float, mode: Mode, exact: bool
) -> float:
    """The greatest size of a quantity. The exact scheme also looks between the larger samples."""
    count, peak = swings.shape[1], 0.0
    sizes = np.empty(count)
    for index in range(count):
        sizes[index] = abs(_at_sample(weights, swings, record, index))
        if sizes[index] > peak:
            peak = sizes[index]
    looks = min(math.ceil(mode.omega * dt / _TURN_A_LOOK), _MOST_LOOKS)
    if not exact or looks < 2:
        return peak
    steps, near = np.empty(count, np.int64), 0
    for step in range(count - 1):
        if sizes[step] > peak / 2 or sizes[step + 1] > peak / 2:
            steps[near], near = step, near + 1
    for look in range(1, looks):
        row = _step_row(weights, mode, dt, look / looks, exact)
        for step in steps[:near]:
            peak = max(peak, abs(_within(row, swings, record, step)))
    return peak


@kernel
def _resampled(
    weights: Weights, swings: FloatArray, record: FloatArray, dt: float, mode: Mode, parts: int
) -> FloatArray:
    steps = swings.shape[1] - 1
    values = np.empty(steps * parts + 1)
    for index in range(steps + 1):
        values[np.uintp(index * parts)] = _at_sample(weights, swings, record, index)
    for part in range(1, parts):
        row = _step_row(weights, mode, dt, part / parts, True)
        for step in range(steps):
            values[np.uintp(step * parts + part)] = _within(row, swings, record, step)
    return values


@kernel
def _keep_the_area(mean: FloatArray, record: FloatArray, parts: int, peak: float) -> None:
    """Shift the samples of h so that straight lines between them enclose the curve's own area.

    A chord misses τ² h″/12 on average. The ground's share of h has corners but no curve.
    """
    shifted = np.empty(len(mean))
    shifted[0], shifted[-1] = mean[0], mean[-1]
    for index in range(len(mean) - 2):
        curve = mean[index] - 2 * mean[index + 1] + mean[index + 2]
        shifted[index + 1] = mean[index + 1] - curve * (1 / 12)
    for index in range(len(record) - 2):
        corner = record[index] - 2 * record[index + 1] + record[index + 2]
        shifted[np.uintp((index + 1) * parts)] += corner * (RIGID_SHARE / (12 * parts))
    # A block must not slide at a ky above kmax.
    for index in range(len(mean)):
        mean[index] = min(max(shifted[index], -peak), peak)


@kernel
def _beside_vertical(mean: FloatArray, vertical: FloatArray, parts: int) -> FloatArray:
    """The samples of a `Ground`. The mass is taken as rigid in the vertical."""
    count = len(mean)
    samples = np.empty((count, 3))
    for index in range(count):
        samples[index, 0], samples[index, 1], samples[index, 2] = mean[index], 0.0, 0.0
    for step in range(len(vertical) - 1):
        rise = (vertical[step + 1] - vertical[step]) / parts
        for part in range(parts + 1):
            samples[step * parts + part, 2] = vertical[step] + part * rise
    return samples
