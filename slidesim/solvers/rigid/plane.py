"""Motion in the plane. Vectors are complex numbers: down the dip, and along the strike."""

import math

from slidesim.core.jit import formula, inline_formula
from slidesim.geometry.loads import Loads
from slidesim.joints.state import (
    BACKWARD_ADVANCE,
    FORWARD_ADVANCE,
    Law,
    Wear,
)
from slidesim.solvers.ground import (
    Aim,
    Ground,
    strike_coefficient,
)
from slidesim.solvers.rigid.stuck import stresses_at

_SHARPEST_TURN = 0.08  # rad in a step

Stress = tuple[complex, float]  # τ and σn, in Pa


@formula
def dot(one: complex, other: complex) -> float:
    return one.real * other.real + one.imag * other.imag


@formula
def times(vector: complex, factor: float) -> complex:
    """Compiled, `*` would make the factor complex, and take three times the work."""
    return complex(vector.real * factor, vector.imag * factor)


@formula
def size(vector: complex) -> float:
    return math.sqrt(dot(vector, vector))


@formula
def unit(vector: complex, otherwise: complex) -> complex:
    length = size(vector)
    return times(vector, 1 / length) if length > 0 else otherwise


@formula
def side_of(offset: complex, heading: complex) -> int:
    """The stage of advancing on the side that the block is on. That of returning is the next."""
    dip = offset.real if offset.real != 0 else heading.real
    return FORWARD_ADVANCE if dip >= 0 else BACKWARD_ADVANCE


@formula
def returning(offset: complex, heading: complex) -> float:
    """r: how directly the block heads back to the mated position."""
    inward = -dot(offset, heading)
    return inward / size(offset) if inward > 0 else 0.0


@inline_formula
def blended_strength(law: Law, wear: Wear, normal: float, side: int, back: float) -> float:
    strength = 0.0
    if back < 1:
        strength += (1 - back) * law.strength(max(normal, 0.0), wear, side)
    if back > 0:
        strength += back * law.strength(max(normal, 0.0), wear, side + 1)
    return strength


@formula
def stress_at(loads: Loads, ground: Ground, aim: Aim, index: int) -> Stress:
    drive, normal = stresses_at(loads, ground, aim, index)
    return complex(drive, loads.weight * strike_coefficient(ground, aim, index)), normal


@formula
def stress_between(start: Stress, end: Stress, share: float) -> Stress:
    return start[0] + times(end[0] - start[0], share), start[1] + share * (end[1] - start[1])


@formula
def stress_within(loads: Loads, ground: Ground, aim: Aim, index: int, share: float) -> Stress:
    if index >= len(ground.samples) - 1:
        return complex(loads.drive, 0.0), loads.normal
    start = stress_at(loads, ground, aim, index)
    return stress_between(start, stress_at(loads, ground, aim, index + 1), share)


@inline_formula
def turned_by(heading: complex, speed: float, start: complex, end: complex, span: float) -> complex:
    """The heading after a step at this mean speed, under a drive in m/s² from `start` to `end`.

    Near rest the heading follows the drive at once, so the step leans towards the implicit.
    """
    first, last = start * heading.conjugate(), end * heading.conjugate()
    pull = span * max(last.real, 0.0)
    early, late = 3 * speed, 3 * speed + pull  # the weights of the step's two ends
    across = span * (early * first.imag + late * last.imag)
    return heading * unit(complex((early + late) * speed + late * pull, across), 1 + 0j)


@formula
def mean_heading(heading: complex, speed: float, turned: complex, end_speed: float) -> complex:
    """The way that a step goes. Its faster end counts for more."""
    way = times(heading, 2 * speed + end_speed) + times(turned, speed + 2 * end_speed)
    return unit(way, turned)


@formula
def share_for_turn(
    heading: complex, speed: float, start: complex, end: complex, span: float
) -> float:
    """How much of a step keeps the turn small. A heading close to the drive's cannot turn far."""
    first, last = start * heading.conjugate(), end * heading.conjugate()
    reach = _SHARPEST_TURN * (speed + span * max(min(first.real, last.real), 0.0))
    across = span * max(abs(first.imag), abs(last.imag))
    if across <= reach:
        return 1.0
    if abs(first.imag) <= _SHARPEST_TURN * first.real:
        return max(reach / across, 0.05)
    return max(_SHARPEST_TURN * speed / across, 1e-3)


@formula
def bow_of(heading: complex, turned: complex, start: complex, end: complex) -> float:
    """How far the mean drive along a turning path lies above the mean of its two ends."""
    turn = turned - heading
    return dot(start + end, heading + turned) * dot(turn, turn) * (1 / 48) - dot(
        end - start, turn
    ) * (1 / 6)
