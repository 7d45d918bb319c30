"""Peaks of damped oscillators, exact for acceleration that is linear between samples.

With q' = pole·q + a, the relative displacement is −Im(q) / Im(pole). Within a step q is a straight
line and a decaying turn, whose size bounds how far a peak between two samples can exceed them.
"""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from slidesim.core.jit import formula, kernel
from slidesim.core.units import FloatArray

ComplexArray = NDArray[np.complex128]

DIRECTIONS = 180  # one a degree

_LOOKS_A_CYCLE = 100  # a peak is then missed by 0.05 % at most
_MOST_LOOKS_A_STEP = 200
_BLOCK = 32  # steps between stored states
_MOST_STORED = 1 << 20
_NEGLIGIBLE = 1e-100  # smaller numbers would decay into the slow subnormal range


def peaks(ground: FloatArray, step: float, periods: FloatArray, damping: float) -> FloatArray:
    """Pseudo-spectral acceleration at each period above 0, in the unit of `ground`."""
    poles = _poles(periods, damping)
    found = np.zeros(poles.size)
    at_once = max(1, _MOST_STORED * _BLOCK // ground.size)
    for start in range(0, poles.size, at_once):
        some = slice(start, start + at_once)
        _peaks(ground, step, poles[some], _weights(poles[some], step), found[some])
    return np.asarray(found * np.abs(poles) ** 2 / poles.imag)


def rotated_peaks(
    first: FloatArray, second: FloatArray, step: float, periods: FloatArray, damping: float
) -> FloatArray:
    """The same for two components at right angles: a row a period, and a column a direction."""
    poles = _poles(periods, damping)
    found = np.zeros((poles.size, DIRECTIONS))
    _rotated_peaks(first, second, step, poles, _weights(poles, step), *directions(), found)
    return np.asarray(found * (np.abs(poles) ** 2 / poles.imag)[:, None])


def directions() -> tuple[FloatArray, FloatArray]:
    angles = np.arange(DIRECTIONS) * (math.pi / DIRECTIONS)
    return np.cos(angles), np.sin(angles)


def _poles(periods: FloatArray, damping: float) -> ComplexArray:
    return np.asarray(2 * math.pi / periods * complex(-damping, math.sqrt(1 - damping**2)))


def _weights(poles: ComplexArray, step: float) -> ComplexArray:
    """What q, a step's first sample and its last add to q at the step's end."""
    growth = np.expm1(poles * step)
    ramp = (growth / poles - step) / (poles * step)
    return np.array([growth + 1, growth / poles - ramp, ramp])


@formula
def _size(z: complex) -> float:
    return math.sqrt(z.real * z.real + z.imag * z.imag)


@formula
def _looks(pole: complex, step: float) -> int:
    return math.ceil(min(_LOOKS_A_CYCLE * step * _size(pole) / (2 * math.pi), _MOST_LOOKS_A_STEP))


@formula
def _line(inverse: complex, step: float, before: float, after: float) -> tuple[complex, complex]:
    """The straight part of q at a step's start, and its change over the step."""
    change = (before - after) * inverse
    return (change * (1 / step) - before) * inverse, change


@formula
def _free_turn(pole: complex) -> complex:
    """From one look at the free vibration to the next, over half a cycle."""
    return cmath.exp(pole * (math.pi / pole.imag / _LOOKS_A_CYCLE))


@kernel
def _peaks(
    ground: FloatArray, step: float, poles: ComplexArray, weights: ComplexArray, found: FloatArray
) -> None:
    """All oscillators step together. Then each goes again through the blocks near its peak."""
    count, last = poles.size, ground.size - 1
    blocks = (last + _BLOCK - 1) // _BLOCK
    re, im = np.empty((3, count)), np.empty((3, count))
    for k in range(3):
        for j in range(count):
            re[k, j], im[k, j] = weights[k, j].real, weights[k, j].imag
    x, y = np.zeros(count), np.zeros(count)
    start_x, start_y = np.empty((blocks, count)), np.empty((blocks, count))
    top_x, top_y, top_ground = (
        np.empty((blocks, count)),
        np.empty((blocks, count)),
        np.empty(blocks),
    )
    for block in range(blocks):
        high_x, high_y = top_x[block], top_y[block]
        for j in range(count):
            if abs(x[j]) + abs(y[j]) < _NEGLIGIBLE:
                x[j] = y[j] = 0.0
            start_x[block, j], start_y[block, j] = x[j], y[j]
            high_x[j], high_y[j] = abs(x[j]), abs(y[j])
        top_ground[block] = abs(ground[block * _BLOCK])
        for i in range(block * _BLOCK, min((block + 1) * _BLOCK, last)):
            a, b = ground[i], ground[i + 1]
            top_ground[block] = max(top_ground[block], abs(b))
            for j in range(count):
                u = re[0, j] * x[j] - im[0, j] * y[j] + (re[1, j] * a + re[2, j] * b)
                v = re[0, j] * y[j] + im[0, j] * x[j] + (im[1, j] * a + im[2, j] * b)
                x[j], y[j] = u, v
                high_x[j], high_y[j] = max(high_x[j], abs(u)), max(high_y[j], abs(v))
        for j in range(count):
            found[j] = max(found[j], high_y[j])

    for j in range(count):
        pole, peak = poles[j], found[j]
        q, turn = complex(x[j], y[j]), _free_turn(pole)
        for _ in range(_LOOKS_A_CYCLE if _size(q) > peak else 0):
            q *= turn
            peak = max(peak, abs(q.imag))
        looks, omega, inverse = _looks(pole, step), _size(pole), 1 / pole
        turn, bulge = cmath.exp(pole * (step / looks)), min((omega * step) ** 2 / 8, 2.0)
        for block in range(blocks if looks > 1 else 0):
            # In a step |q| grows by at most ∫|a| dt, and |Im q''| is at most ω²|q| + ω|a|.
            reach = _size(complex(top_x[block, j], top_y[block, j])) + step * top_ground[block]
            curved = top_y[block, j] + step**2 / 8 * omega * (omega * reach + top_ground[block])
            if min(reach, curved) <= peak:
                continue
            q = complex(start_x[block, j], start_y[block, j])
            for i in range(block * _BLOCK, min((block + 1) * _BLOCK, last)):
                line, change = _line(inverse, step, ground[i], ground[i + 1])
                rest, before = q - line, abs(q.imag)
                q = weights[0, j] * q + (weights[1, j] * ground[i] + weights[2, j] * ground[i + 1])
                if max(before, abs(q.imag)) + bulge * _size(rest) > peak:
                    for look in range(1, looks):
                        rest *= turn
                        peak = max(peak, abs(line.imag + change.imag * look / looks + rest.imag))
        found[j] = peak


@formula
def _project(x: float, y: float, cos: FloatArray, sin: FloatArray, peak: FloatArray) -> None:
    for k in range(DIRECTIONS):
        peak[k] = max(peak[k], abs(x * cos[k] + y * sin[k]))


@formula
def _is_near(
    x: float, y: float, margin: float, cos: FloatArray, sin: FloatArray, peak: FloatArray
) -> bool:
    near = 0
    for k in range(DIRECTIONS):
        near += abs(x * cos[k] + y * sin[k]) + margin > peak[k]
    return near > 0


@formula
def _least(peak: FloatArray) -> float:
    least = math.inf
    for k in range(DIRECTIONS):
        least = min(least, peak[k])
    return least


@kernel
def _rotated_peaks(
    first: FloatArray,
    second: FloatArray,
    step: float,
    poles: ComplexArray,
    weights: ComplexArray,
    cos: FloatArray,
    sin: FloatArray,
    found: FloatArray,
) -> None:
    """Only a point farther out than the least peak so far can raise the peak in any direction."""
    last = first.size - 1
    p, q = np.zeros(first.size, np.complex128), np.zeros(first.size, np.complex128)
    radius = np.zeros(first.size)
    for j in range(poles.size):
        pole, peak = poles[j], found[j]
        carry, early, late = weights[0, j], weights[1, j], weights[2, j]
        u = v = 0j
        for start in range(0, last, 8 * _BLOCK):
            if _size(u) + _size(v) < _NEGLIGIBLE:
                u = v = 0j
            far = start
            for i in range(start + 1, min(start + 8 * _BLOCK, last) + 1):
                u = carry * u + (early * first[i - 1] + late * first[i])
                v = carry * v + (early * second[i - 1] + late * second[i])
                p[i], q[i], radius[i] = u, v, _size(complex(u.imag, v.imag))
                far = i if radius[i] > radius[far] else far
            _project(p[far].imag, q[far].imag, cos, sin, peak)
        floor, seen = _least(peak), 0
        for i in range(last + 1):
            if radius[i] > floor:
                _project(p[i].imag, q[i].imag, cos, sin, peak)
                seen += 1
                floor = floor if seen % 16 else _least(peak)
        floor, turn = _least(peak), _free_turn(pole)
        for _ in range(_LOOKS_A_CYCLE if _size(u) + _size(v) > floor else 0):
            u, v = u * turn, v * turn
            _project(u.imag, v.imag, cos, sin, peak)

        looks, inverse = _looks(pole, step), 1 / pole
        turn, bulge = cmath.exp(pole * (step / looks)), min((_size(pole) * step) ** 2 / 8, 2.0)
        for i in range(last if looks > 1 else 0):
            line_p, change_p = _line(inverse, step, first[i], first[i + 1])
            line_q, change_q = _line(inverse, step, second[i], second[i + 1])
            u, v = p[i] - line_p, q[i] - line_q
            margin = bulge * math.sqrt(u.real**2 + u.imag**2 + v.real**2 + v.imag**2)
            if max(radius[i], radius[i + 1]) + margin > floor and (
                _is_near(p[i].imag, q[i].imag, margin, cos, sin, peak)
                or _is_near(p[i + 1].imag, q[i + 1].imag, margin, cos, sin, peak)
            ):
                for look in range(1, looks):
                    u, v = u * turn, v * turn
                    x = line_p.imag + change_p.imag * look / looks + u.imag
                    y = line_q.imag + change_q.imag * look / looks + v.imag
                    if x * x + y * y > floor * floor:
                        _project(x, y, cos, sin, peak)
