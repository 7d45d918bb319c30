"""How a mass that does not slide responds to one horizontal record, in either scheme."""

import math
from typing import NamedTuple

import numpy as np

from slidesim.core.jit import array_builder, formula, kernel
from slidesim.core.units import FloatArray
from slidesim.solvers.flexible.mode import (
    MEAN_SHAPE,
    PARTICIPATION,
    RIGID_SHARE,
    Mode,
    Swing,
    Transition,
    average_acceleration_step,
    exact_step,
    ringing,
    stuck_acceleration,
    transition,
    vibrate,
)
from slidesim.solvers.ground import Ground, boxed, peak_of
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


@kernel
def respond(
    record: FloatArray, vertical: FloatArray, dt: float, mode: Mode, exact: bool, modal: bool
) -> Response:
    """The response to a record in g. `vertical` may be empty."""
    most = min(_MOST_PARTS, _MOST_ROWS // record.size) if exact else 1
    parts = max(math.ceil(min(mode.omega * dt / _TURN_A_PART, most)), 1)
    swings = _swing_history(record, dt, mode, exact)
    stiffness, drag = mode.omega**2, 2 * mode.damping * mode.omega
    weights = (-MEAN_SHAPE * stiffness, -MEAN_SHAPE * drag, RIGID_SHARE)
    count = (swings.shape[1] - 1) * parts + 1
    mean, rows = np.empty(count), np.empty((3, count if modal else 0))
    _resample(weights, swings, record, dt, mode, parts, mean)
    peak = _greatest(weights, swings, record, dt, mode, exact, parts, mean)
    if modal:
        _resample((1.0, 0.0, 0.0), swings, record, dt, mode, parts, rows[0])
        _resample((0.0, 1.0, 0.0), swings, record, dt, mode, parts, rows[1])
        _resample((0.0, 0.0, 1.0), swings, record, dt, mode, parts, rows[2])
    elif exact:
        _keep_the_area(mean, record, parts, peak)
    samples, columns = (
        _beside_vertical(mean, vertical, parts),
        range(0, 3 if vertical.size else 1, 2),
    )
    return Response(boxed(dt / parts, samples, columns), rows, parts, peak)


@kernel
def greatest_shift(record: FloatArray, dt: float, mode: Mode, exact: bool) -> float:
    """The greatest |u|."""
    swings = _swing_history(record, dt, mode, exact)
    return _greatest((1.0, 0.0, 0.0), swings, record, dt, mode, exact, 1, swings[0])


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
def _forced(to_shift: Row, to_rate: Row, record: FloatArray, step: int) -> Swing:
    """The swing at the end of a step, had the mass been at rest at its start."""
    start, end = record[np.uintp(step)], record[np.uintp(step + 1)]
    return Swing(to_shift[2] * start + to_shift[3] * end, to_rate[2] * start + to_rate[3] * end)


@formula
def _carried(free: Transition, swing: Swing, forced: Swing) -> Swing:
    return Swing(
        free.of_shift.shift * swing.shift + (free.of_rate.shift * swing.rate + forced.shift),
        free.of_rate.rate * swing.rate + (free.of_shift.rate * swing.shift + forced.rate),
    )


@array_builder
def _swing_history(record: FloatArray, dt: float, mode: Mode, exact: bool) -> FloatArray:
    """u and u̇ at each sample, as two rows."""
    to_shift = _step_row((1.0, 0.0, 0.0), mode, dt, 1.0, exact)
    to_rate = _step_row((0.0, 1.0, 0.0), mode, dt, 1.0, exact)
    once = Transition(Swing(to_shift[0], to_rate[0]), Swing(to_shift[1], to_rate[1]))
    twice = Transition(vibrate(once, once.of_shift), vibrate(once, once.of_rate))
    count = len(record)
    swings = np.empty((2, count))
    # SLAMMER comes to the first sample in a step from rest.
    start = 0.0 if exact else record[0]
    swing = Swing(to_shift[3] * start, to_rate[3] * start)
    swings[0, 0], swings[1, 0] = swing
    # Each turn of the loop waits for the one before, so it takes two steps at once.
    for pair in range((count - 1) // 2):
        first = _forced(to_shift, to_rate, record, 2 * pair)
        both = _carried(once, first, _forced(to_shift, to_rate, record, 2 * pair + 1))
        middle, end = np.uintp(2 * pair + 1), np.uintp(2 * pair + 2)
        swings[0, middle], swings[1, middle] = _carried(once, swing, first)
        swing = _carried(twice, swing, both)
        swings[0, end], swings[1, end] = swing
    if count % 2 == 0:
        swing = _carried(once, swing, _forced(to_shift, to_rate, record, count - 2))
        swings[0, count - 1], swings[1, count - 1] = swing

    left, quiet = ringing(mode, swing), _QUIET * peak_of(record)
    if not (exact and left > quiet):
        return swings
    time = math.log(left / quiet) / abs(mode.damping * mode.omega)
    longer = np.empty((2, count + math.ceil(min(time, LONGEST_COAST) / dt)))
    for index in range(count):
        longer[0, index], longer[1, index] = swings[0, index], swings[1, index]
    for index in range(count, longer.shape[1]):
        swing = vibrate(once, swing)
        longer[0, index], longer[1, index] = swing
    return longer


@array_builder
def _greatest(
    weights: Weights,
    swings: FloatArray,
    record: FloatArray,
    dt: float,
    mode: Mode,
    exact: bool,
    parts: int,
    values: FloatArray,
) -> float:
    """The greatest size of a quantity, of which `values` has `parts` to each step.

    The exact scheme also looks into the steps on both sides of a sample above half the peak.
    """
    count, peak, half = swings.shape[1], 0.0, 0.0
    large, found = np.empty(count, np.int64), 0  # the samples above half the peak so far
    for index in range(count):
        size = abs(values[np.uintp(index * parts)])
        if size > half:
            large[found], found = index, found + 1
            if size > peak:
                peak, half = size, size / 2
    looks = min(math.ceil(mode.omega * dt / _TURN_A_LOOK), _MOST_LOOKS)
    if not exact or looks < 2:
        return peak
    steps, near = np.empty(count, np.int64), 0
    for sample in large[:found]:
        if abs(values[sample * parts]) > half:
            for step in (sample - 1, sample):
                if 0 <= step < count - 1 and (near == 0 or step > steps[near - 1]):
                    steps[near], near = step, near + 1
    for look in range(1, looks):
        row = _step_row(weights, mode, dt, look / looks, exact)
        for step in steps[:near]:
            peak = max(peak, abs(_within(row, swings, record, step)))
    return peak


@formula
def _resample(
    weights: Weights,
    swings: FloatArray,
    record: FloatArray,
    dt: float,
    mode: Mode,
    parts: int,
    values: FloatArray,
) -> None:
    """Fill `values` with a quantity, `parts` times in each step."""
    of_shift, of_rate, of_ground = weights
    for index in range(len(record)):
        free = of_shift * swings[0, index] + of_rate * swings[1, index]
        values[np.uintp(index * parts)] = free + of_ground * record[index]
    for index in range(len(record), swings.shape[1]):
        values[index * parts] = of_shift * swings[0, index] + of_rate * swings[1, index]
    for part in range(1, parts):
        row = _step_row(weights, mode, dt, part / parts, True)
        for step in range(swings.shape[1] - 1):
            values[np.uintp(step * parts + part)] = _within(row, swings, record, step)


@array_builder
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


@array_builder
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
