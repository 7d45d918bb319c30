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
from slidesim.joints.state import FORWARD_ADVANCE, Law, Wear
from slidesim.solvers.ground import Aim, Ground, Load, load_at, load_of, next_positive
from slidesim.solvers.rigid.step import polynomial_slip, time_to_lose
from slidesim.solvers.state import remember


class Rest(NamedTuple):
    """A sample at which the block is at rest."""

    sample: int
    position: float
    longest_episode: float


@formula
def is_steady(loads: Loads, rules: Rules) -> bool:
    changes = rules.two_way or rules.wears or loads.normal_per_kh or loads.normal_per_kv
    return rules.rate_floor == 1 and rules.runout == math.inf and not changes


@formula
def surplus_of(law: Law, wear: Wear, loads: Loads, aim: Aim) -> Load:
    """The acceleration of the sliding block, in m/s²."""
    per_mass = GRAVITY / loads.weight
    static = loads.drive - law.strength(max(loads.normal, 0.0), wear, FORWARD_ADVANCE)
    return load_of(
        static * per_mass, loads.drive_per_kh * per_mass, loads.drive_per_kv * per_mass, aim
    )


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
        lasts = dt
        if speed == 0 and first <= 0:
            lasts = 0.0
        elif min(speed + dt / 2 * first, end_speed) <= 0:
            lasts = time_to_lose(speed, first, (second - first) / dt)
        if lasts >= dt:
            position += polynomial_slip(speed, first, second, dt)
            speed = max(end_speed, 0.0)
        else:
            position += polynomial_slip(speed, first, first + (second - first) * lasts / dt, lasts)
            speed, origin, longest = 0.0, position, max(longest, position - origin)
            if second > 0:  # it starts inside the step
                span = dt * second / (second - first)
                speed = second * span / 2
                position += polynomial_slip(0.0, 0.0, second, span)
        remember(history, index, position, speed, wear)
    return rest
