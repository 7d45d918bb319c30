"""The steps of USGS SLAMMER, errors included, for reproducing its numbers.

Starts and stops fall on samples, and the slip is that at the record's last sample. Accelerations
are in g, so speeds are in g·s.
"""

import math
from typing import NamedTuple

from slidesim.block.ground import Aim, Ground, inertia
from slidesim.block.mode import (
    MEAN_SHAPE,
    PARTICIPATION,
    RIGID_SHARE,
    Mode,
    Swing,
    average_acceleration_step,
    restoring,
    stuck_acceleration,
)
from slidesim.block.step import polynomial_slip
from slidesim.block.yielding import Slip, next_yield, note, yield_level, yielding_way
from slidesim.core.jit import compiled_methods
from slidesim.core.units import GRAVITY, FloatArray
from slidesim.joints.state import Law


@compiled_methods
class SlammerRigid(NamedTuple):
    """The trapezoid rule, twice."""

    ground: Ground

    def shake(self, law: Law, two_way: bool, aim: Aim, start: Slip, history: FloatArray) -> Slip:
        ground, dt = self.ground, self.ground.dt
        position, travel, index = start.position, start.travel, 0
        while index < len(ground.samples):
            way = yielding_way(law, two_way, travel, inertia(ground, aim, index)[0])
            speed, before = 0.0, 0.0
            while way != 0 and index < len(ground.samples):
                push = way * inertia(ground, aim, index)[0] - yield_level(law, travel, way)
                reached = max(speed + dt * (before + push) / 2, 0.0)
                slip = GRAVITY * dt * (speed + reached) / 2
                position, travel, speed, before = (
                    position + way * slip,
                    travel + slip,
                    reached,
                    push,
                )
                note(history, index, position, GRAVITY * way * speed, travel)
                if speed == 0:
                    break
                index += 1
            index = next_yield(law, two_way, travel, 0.0, ground, aim, index + 1)
        return Slip(position, travel, position, math.nan)


@compiled_methods
class SlammerDecoupled(NamedTuple):
    """Exact steps, from the first sample above ky. The step in which it stops adds no slip."""

    mean: Ground

    def shake(self, law: Law, two_way: bool, aim: Aim, start: Slip, history: FloatArray) -> Slip:
        mean, dt = self.mean, self.mean.dt
        position, index = start.position, 0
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
        return Slip(position, position, position, math.nan)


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
            if slides:
                position += GRAVITY * dt * (speed + reached) / 2
            elif speed > 0:
                # A spell of no length skips all this, and so even keeps the sliding ü.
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
            note(history, index, position, GRAVITY * speed, position)
        return Slip(position, position, position, math.nan)
