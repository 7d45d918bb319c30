"""A shortcut for the classic block, which slides one way against a strength that never changes.

Its acceleration is then a linear load, and no step needs the law. The steps are those of
`episode`, which is left with whatever reaches the end of the record.
"""

import math
from typing import NamedTuple

from slidesim.core.jit import formula
from slidesim.core.units import GRAVITY, FloatArray
from slidesim.geometry.body import Rules
from slidesim.geometry.loads import Loads
from slidesim.joints.state import BACKWARD_ADVANCE, FORWARD_ADVANCE, FORWARD_RETURN, Law, Wear
from slidesim.solvers.ground import (
    Aim,
    Ground,
    Load,
    greatest_load,
    load_at,
    load_of,
    next_positive,
    opposite,
)
from slidesim.solvers.rigid.step import polynomial_slip, time_to_lose
from slidesim.solvers.rigid.stuck import excess_bound, tension
from slidesim.solvers.state import remember


class Rest(NamedTuple):
    """A sample at which the block is at rest."""

    sample: int
    position: float
    longest_episode: float


@formula
def steady_surplus(
    law: Law, wear: Wear, loads: Loads, rules: Rules, ground: Ground, aim: Aim
) -> tuple[Load, bool]:
    """The acceleration of the sliding block in m/s², and whether it holds throughout the record.

    It does if the strength is a straight line in σn, and the block can neither lift off nor slide
    upslope.
    """
    none = Load(0.0, 0.0, 0.0, 0.0)
    if rules.wears or rules.rate_floor < 1 or rules.runout < math.inf:
        return none, False
    strength, friction = law.strength(max(loads.normal, 0.0), wear, FORWARD_ADVANCE), 0.0
    if loads.normal_per_kh or loads.normal_per_kv:
        pull = tension(loads, aim)
        low, high = -greatest_load(pull, ground), greatest_load(opposite(pull), ground)
        if low <= 0 or not low < loads.normal < high:
            return none, False
        least = law.strength(low, wear, FORWARD_ADVANCE)
        friction = (law.strength(high, wear, FORWARD_ADVANCE) - least) / (high - low)
        if abs(least + friction * (loads.normal - low) - strength) > 1e-13 * strength:
            return none, False
    for stage in (FORWARD_RETURN, BACKWARD_ADVANCE):
        if rules.two_way and (
            greatest_load(excess_bound(law, wear, stage, -1.0, loads, ground, aim), ground) > 0
        ):
            return none, False
    per_mass = GRAVITY / loads.weight
    per_kh = loads.drive_per_kh - friction * loads.normal_per_kh
    per_kv = loads.drive_per_kv - friction * loads.normal_per_kv
    static = (loads.drive - strength) * per_mass
    return load_of(static, per_kh * per_mass, per_kv * per_mass, aim), True


@formula
def slide_steadily(
    surplus: Load, ground: Ground, history: FloatArray, wear: Wear, rest: Rest
) -> Rest:
    """Slide on from `rest`, as far as the last rest before the record's final step."""
    samples, dt, last = ground.samples, ground.dt, len(ground.samples) - 1
    index, position, longest = rest
    speed, origin, second = 0.0, position, load_at(surplus, samples, index)
    while index < last - 1:
        first = second
        if speed == 0 and first <= 0:
            index = next_positive(surplus, ground, index + 1, last) - 1
            rest, first = Rest(index, position, longest), load_at(surplus, samples, index)
            if index == last - 1:
                break
        index += 1
        second = load_at(surplus, samples, index)
        end_speed = speed + dt / 2 * (first + second)
        lasts, jerk = dt, (second - first) * (1 / dt)
        if speed == 0 and first <= 0:
            lasts = 0.0
        elif min(speed + dt / 2 * first, end_speed) <= 0:
            lasts = time_to_lose(speed, first, jerk)
        if lasts >= dt:
            position += polynomial_slip(speed, first, second, dt)
            speed = max(end_speed, 0.0)
        else:
            position += polynomial_slip(speed, first, first + jerk * lasts, lasts)
            speed, origin, longest = 0.0, position, max(longest, position - origin)
            if second > 0:  # it starts inside the step
                span = dt * second / (second - first)
                speed = second * span / 2
                position += polynomial_slip(0.0, 0.0, second, span)
        remember(history, index, position, speed, wear)
        while speed > 0 and index < last - 1 and not len(history):  # steps with no stop in them
            ahead = load_at(surplus, samples, index + 1)
            middle = speed + dt / 2 * second
            if min(middle, middle + dt / 2 * ahead) <= 0:
                break
            position += polynomial_slip(speed, second, ahead, dt)
            index, speed, second = index + 1, speed + dt / 2 * (second + ahead), ahead
    return rest
