"""The steps of USGS SLAMMER, errors included, for reproducing its numbers.

Starts and stops fall on samples, and the slip is that at the record's last sample. Accelerations
are in g, so speeds are in g·s.
"""

import math
from typing import NamedTuple

from slidesim.core.jit import compiled_methods, formula
from slidesim.core.units import GRAVITY, FloatArray
from slidesim.geometry.newmark import ConstantYield
from slidesim.joints.state import Law
from slidesim.solvers.flexible.mode import (
    MEAN_SHAPE,
    PARTICIPATION,
    RIGID_SHARE,
    Mode,
    Swing,
    average_acceleration_step,
    restoring,
    stuck_acceleration,
)
from slidesim.solvers.ground import Aim, Ground, inertia
from slidesim.solvers.integrators import Slip, next_yield, note, yield_level, yielding_way
from slidesim.solvers.rigid.step import polynomial_slip

_HAIR = 1e-9  # m; far less than lies between two rows of a ky table


@formula
def _looked_up(law: Law, position: float, furthest: float) -> ConstantYield:
    """SLAMMER reads a ky table at the net slip, along the line of the furthest row so far."""
    level = yield_level(law, furthest, 1.0)
    upslope_extra = yield_level(law, furthest, -1.0) - level
    if position < furthest:
        end = max(furthest, _HAIR)
        rise = yield_level(law, end, 1.0) - yield_level(law, end - _HAIR, 1.0)
        level += (position - furthest) * rise / _HAIR
    return ConstantYield(level, upslope_extra)


@compiled_methods
class SlammerRigid(NamedTuple):
    """The trapezoid rule, twice. The furthest slip downslope stands in for the travel."""

    ground: Ground

    def shake(self, law: Law, two_way: bool, aim: Aim, start: Slip, history: FloatArray) -> Slip:
        ground, dt = self.ground, self.ground.dt
        position, furthest, index, speed = start.position, start.travel, 0, 0.0
        ky = _looked_up(law, position, furthest)
        while index < len(ground.samples):
            way = yielding_way(ky, two_way, 0.0, inertia(ground, aim, index)[0])
            speed, before = 0.0, 0.0
            while way != 0 and index < len(ground.samples):
                push = way * inertia(ground, aim, index)[0] - yield_level(ky, 0.0, way)
                reached = max(speed + dt * (before + push) / 2, 0.0)
                position += way * GRAVITY * dt * (speed + reached) / 2
                furthest, speed, before = max(furthest, position), reached, push
                ky = _looked_up(law, position, furthest)
                note(history, index, position, GRAVITY * way * speed, furthest)
                if speed == 0:
                    break
                index += 1
            index = next_yield(ky, two_way, 0.0, 0.0, ground, aim, index + 1)
        return Slip(position, furthest, position, math.nan, GRAVITY * speed)


@compiled_methods
class SlammerDecoupled(NamedTuple):
    """Exact steps, from the first sample above ky. The step in which it stops adds no slip."""

    mean: Ground

    def shake(self, law: Law, two_way: bool, aim: Aim, start: Slip, history: FloatArray) -> Slip:
        mean, dt = self.mean, self.mean.dt
        position, index, speed = start.position, 0, 0.0
        while index < len(mean.samples):
            speed = 0.0
            slides = inertia(mean, aim, index)[0] > yield_level(law, position, 1.0)
            while slides and index + 1 < len(mean.samples):
                index, level = index + 1, yield_level(law, position, 1.0)
                before = inertia(mean, aim, index - 1)[0] - level
                after = inertia(mean, aim, index)[0] - level
                reached = speed + dt * (before + after) / 2
                slides = reached > 0
                if slides:
                    position += GRAVITY * polynomial_slip(speed, before, after, dt)
                speed = max(reached, 0.0)
                note(history, index, position, GRAVITY * speed, position)
            index = next_yield(law, False, position, 0.0, mean, aim, index + 1)
        return Slip(position, position, position, math.nan, GRAVITY * speed)


@compiled_methods
class SlammerCoupled(NamedTuple):
    """Average acceleration for the mode, and the trapezoid rule for the slip."""

    record: FloatArray
    dt: float
    mode: Mode

    def shake(self, law: Law, two_way: bool, aim: Aim, start: Slip, history: FloatArray) -> Slip:
        mode, dt, position = self.mode, self.dt, start.position
        swing, modal, ground = Swing(0.0, 0.0), 0.0, 0.0  # `modal` is ü
        speed, push, slides = 0.0, 0.0, False
        level = yield_level(law, position, 1.0)
        for index in range(len(self.record)):
            before, ground = ground, aim.first * self.record[index]
            if not slides:
                change = -PARTICIPATION * (ground - before)
                swing = average_acceleration_step(mode, 1.0, swing, modal, change, dt)
                modal = stuck_acceleration(mode, swing, ground)
                slides = ground + MEAN_SHAPE * modal > level
                continue

            # The first sliding step too has an unchanged load, and starts from the stuck ü.
            swing = average_acceleration_step(mode, RIGID_SHARE, swing, modal, 0.0, dt)
            modal = (-PARTICIPATION * level - restoring(mode, swing)) / RIGID_SHARE
            end = ground + MEAN_SHAPE * modal - level
            reached = speed + dt * (push + end) / 2
            slides = reached > 0
            if slides or speed == 0:
                # A spell that ends in its first step slips backward, and keeps the sliding ü.
                position += GRAVITY * dt * (speed + reached) / 2
            else:
                share = speed / (speed - reached)
                end -= (1 - share) * (ground - before)
                position += GRAVITY * share * dt * (speed + share * dt * (push + end) / 4)
                # The mode keeps its whole sliding step, and takes the rest of the step again.
                if share < 1:
                    change = stuck_acceleration(mode, swing, ground) - modal
                    rest = (1 - share) * dt
                    swing = average_acceleration_step(mode, 1.0, swing, modal, change, rest)
                modal = stuck_acceleration(mode, swing, ground)
            speed, push = (reached, end) if slides else (0.0, 0.0)
            level = yield_level(law, position, 1.0)
            note(history, index, abs(position), GRAVITY * speed, position)
        slip = abs(position)
        return Slip(slip, slip, slip, math.nan, GRAVITY * speed)
