"""The coupled analysis, exactly: the mode and the slip act on each other.

Sliding, (1 − 8/π²) ü + 2ζω u̇ + ω² u = −(4/π) ky, and the slip accelerates at k + (2/π) ü − ky.
Both phases have closed forms, so only the starts and stops are searched for. Accelerations are
in g, speeds in g·s and slips in g·s².
"""

import math
from typing import NamedTuple

from slidesim.core.jit import compiled_methods, formula
from slidesim.core.units import GRAVITY, FloatArray
from slidesim.joints.state import Law
from slidesim.solvers.flexible.mode import (
    MEAN_SHAPE,
    RIGID_SHARE,
    Mode,
    Swing,
    Transition,
    exact_step,
    mean_acceleration,
    ringing,
    transition,
    vibrate,
)
from slidesim.solvers.ground import Aim, Ground
from slidesim.solvers.integrators import Slip, next_yield, note, yield_level, yielding_way
from slidesim.solvers.state import LONGEST_COAST

# Events fall on so many ticks of a step, which puts an end to any chatter between the phases.
_TICKS = 4096
_LEVEL_CHANGE = 1e-3  # g; a ky from a table is held constant over no greater change
# A mode that turns by more rad in a step is rigid. Undamped, it would ring faster than starts and
# stops can be placed.
_FASTEST_TURN, _RIGID_DAMPING = 1e4, 0.05

_STARTS, _STOPS, _RECOVERS = range(3)


class Phase(NamedTuple):
    """The mass from some instant on, for as long as it stays stuck or slides one way."""

    mode: Mode  # of the stuck mass
    swing: Swing
    ground: float  # k
    jerk: float
    way: float  # ±1, or 0 if stuck
    level: float  # ky, signed as the way
    speed: float


class Later(NamedTuple):
    swing: Swing
    mean: float  # h, were the mass stuck. Sliding, the slip accelerates at (h − ky) / (1 − 8/π²)
    speed: float
    slip: float


@formula
def followable(mode: Mode, dt: float) -> Mode:
    """The mode that the coupled analysis takes under a record with this step."""
    rigid = mode.omega * dt > _FASTEST_TURN
    return Mode(mode.omega, max(mode.damping, _RIGID_DAMPING)) if rigid else mode


@formula
def _mode_in(mode: Mode, way: float) -> Mode:
    root = math.sqrt(RIGID_SHARE)
    return mode if way == 0 else Mode(mode.omega / root, mode.damping / root)


@formula
def _after(phase: Phase, free: Transition, time: float) -> Later:
    mode, start, ground = _mode_in(phase.mode, phase.way), phase.swing, phase.ground
    speed = slip = 0.0
    if phase.way == 0:
        swing = exact_step(mode, free, start, ground, phase.jerk, time)
    else:
        swing = exact_step(mode, free, start, phase.level / RIGID_SHARE, 0.0, time)
        push = ground - phase.level
        gain = time * (push + phase.jerk * time / 2) + MEAN_SHAPE * (swing.rate - start.rate)
        lead = time**2 * (push / 2 + phase.jerk * time / 6)
        lead += MEAN_SHAPE * (swing.shift - start.shift - start.rate * time)
        speed, slip = phase.speed + phase.way * gain, phase.speed * time + phase.way * lead
    mean = mean_acceleration(phase.mode, swing, ground + phase.jerk * time)
    return Later(swing, mean, speed, slip)


@formula
def _later(phase: Phase, time: float) -> Later:
    return _after(phase, transition(_mode_in(phase.mode, phase.way), time), time)


@formula
def _first_tick(phase: Phase, event: int, way: float, level: float, tick: float, last: int) -> int:
    """When an event has happened, as it has by the tick `last`."""
    before = 0
    while last - before > 1:
        middle = (before + last) // 2
        later = _later(phase, middle * tick)
        happened = later.speed <= 0 if event == _STOPS else way * later.mean > level
        before, last = (before, middle) if happened else (middle, last)
    return last


@formula
def _ticks_at_level(law: Law, travel: float, way: float, slip_a_tick: float, ticks: int) -> int:
    level = yield_level(law, travel, way)
    while ticks > _TICKS // 64:
        if abs(yield_level(law, travel + slip_a_tick * ticks, way) - level) <= _LEVEL_CHANGE:
            break
        ticks //= 2
    return ticks


@compiled_methods
class Coupled(NamedTuple):
    """Stuck, the mass follows the response that all cases share, plus a free vibration."""

    mean: Ground
    modal: FloatArray  # u, u̇ and k of that response
    mode: Mode

    def shake(self, law: Law, two_way: bool, aim: Aim, start: Slip, history: FloatArray) -> Slip:
        mode, modal, scale, dt = self.mode, self.modal, aim.first, self.mean.dt
        last, tick = modal.shape[1] - 1, dt / _TICKS
        stuck_step, sliding_step = transition(mode, dt), transition(_mode_in(mode, 1.0), dt)
        position, travel, end_of_shaking = start.position, start.travel, math.nan
        swing, speed, way, began = Swing(0.0, 0.0), 0.0, 0.0, 0.0
        index = done = 0
        while True:
            if way == 0 and done == 0 and 0 < index < last:
                shift, rate = scale * modal[0, index], scale * modal[1, index]
                own = Swing(swing.shift - shift, swing.rate - rate)
                near = next_yield(law, two_way, travel, ringing(mode, own), self.mean, aim, index)
                if near - 1 > index:
                    own, index = vibrate(transition(mode, (near - 1 - index) * dt), own), near - 1
                    shift, rate = scale * modal[0, index], scale * modal[1, index]
                    swing = Swing(own.shift + shift, own.rate + rate)
            ground = jerk = 0.0
            if index < last:
                jerk = scale * (modal[2, index + 1] - modal[2, index]) / dt
                ground = scale * modal[2, index] + jerk * done * tick
            else:
                end_of_shaking = position if math.isnan(end_of_shaking) else end_of_shaking
                overdue = (index - last) * dt >= LONGEST_COAST
                if way == 0 and (overdue or ringing(mode, swing) <= yield_level(law, travel, 1.0)):
                    return Slip(position, travel, end_of_shaking, math.nan, 0.0)
                # A short spell of a mass that rings on undamped is no runaway.
                if overdue and index * dt - began >= LONGEST_COAST:
                    return Slip(position, travel, end_of_shaking, began, 0.0)

            mean = mean_acceleration(mode, swing, ground)
            if way == 0:
                way = yielding_way(law, two_way, travel, mean)
                began = index * dt + done * tick
            ticks, level = _TICKS - done, 0.0
            if way != 0:
                slip_a_tick = GRAVITY * speed * tick
                ticks = _ticks_at_level(law, travel, way, slip_a_tick, ticks)
                level = yield_level(law, travel + slip_a_tick * ticks / 2, way)
            phase = Phase(mode, swing, ground, jerk, way, way * level, speed)
            if ticks == _TICKS:
                later = _after(phase, stuck_step if way == 0 else sliding_step, dt)
            else:
                later = _later(phase, ticks * tick)

            if way == 0:
                starts = yielding_way(law, two_way, travel, later.mean)
                if starts != 0:
                    level = yield_level(law, travel, starts)
                    ticks = _first_tick(phase, _STARTS, starts, level, tick, ticks)
                    later = _later(phase, ticks * tick)
            else:
                # The block is slowest where it begins to gain speed again, and may stop by then.
                if way * mean < level < way * later.mean:
                    ticks = _first_tick(phase, _RECOVERS, way, level, tick, ticks)
                    later = _later(phase, ticks * tick)
                if later.speed <= 0:
                    ticks = _first_tick(phase, _STOPS, way, level, tick, ticks)
                    later = _later(phase, ticks * tick)
                slip = GRAVITY * max(later.slip, 0.0)
                position, travel, speed = (
                    position + way * slip,
                    travel + slip,
                    max(later.speed, 0.0),
                )
                note(history, index + 1, position, GRAVITY * way * speed, travel)
                way = way if speed > 0 else 0.0
            swing, done = later.swing, done + ticks
            if done == _TICKS:
                index, done = index + 1, 0
