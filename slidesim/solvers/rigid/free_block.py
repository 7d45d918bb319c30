"""The block that is not held at its sides, and slides any way in its plane.

The speed follows the same steps as that of any block, under the part of the drive that lies along
the motion.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from slidesim.core.jit import compiled_methods, formula
from slidesim.core.units import GRAVITY, FloatArray
from slidesim.geometry.body import Rules
from slidesim.geometry.loads import Loads
from slidesim.joints.patch import Patch
from slidesim.joints.state import (
    FORWARD_ADVANCE,
    Law,
    Wear,
    advance_on_side,
)
from slidesim.solvers.ground import (
    Aim,
    Ground,
)
from slidesim.solvers.rigid.free_rest import free_start
from slidesim.solvers.rigid.glide import Motion, glide_freely
from slidesim.solvers.rigid.plane import (
    Stress,
    blended_strength,
    bow_of,
    dot,
    mean_heading,
    returning,
    share_for_turn,
    side_of,
    stress_at,
    stress_between,
    stress_within,
    times,
    turned_by,
    unit,
)
from slidesim.solvers.rigid.step import (
    SATURATED,
    Push,
    acceleration_of,
    cut_at,
    move,
    move_to,
    polynomial_slip,
    rate_between,
    share_for_wear,
    whole_step,
)
from slidesim.solvers.rigid.stuck import lift_off_time
from slidesim.solvers.rigid.whole_record import Place, Start, after_episode, signed_distance
from slidesim.solvers.state import Ending, never_rests, remember_freely


def shakes_along_strike(ground: Ground, aim: Aim) -> bool:
    """If no case is, beyond rounding, free sliding is two-way sliding."""
    (first, shared), (_, second) = ground.samples[:, :2].T @ ground.samples[:, :2]
    across = aim.first**2 * second + aim.second**2 * first - 2 * aim.first * aim.second * shared
    return bool(np.any(across > 1e-13 * (aim.first**2 + aim.second**2) * (first + second)))


@formula
def _worn(wear: Wear, side: int, back: float, slip: float, rules: Rules) -> Wear:
    slip *= rules.wears
    forward = (1 - back) * slip if side == FORWARD_ADVANCE else 0.0
    backward = (1 - back) * slip - forward
    cycle = wear.cycle + slip * rules.cycles_per_metre
    return Wear(cycle, wear.forward + forward, wear.backward + backward, wear.travel + slip)


@compiled_methods
class FreeBlock(NamedTuple):
    """A `Slider`."""

    law: Law
    loads: Loads
    rules: Rules
    patches: Sequence[Patch]

    def runout_length(self) -> float:
        return self.rules.runout

    def opening(
        self, ground: Ground, aim: Aim, history: FloatArray, place: Place
    ) -> tuple[Place, int, float]:
        lifted = place.lift_off_time + lift_off_time(self.loads, ground, aim)
        return Place(place.position, place.strike, place.wear, lifted, 0.0), 0, 0.0

    def note_rest(self, history: FloatArray, index: int, place: Place) -> None:
        remember_freely(history, index, complex(place.position, place.strike), 0j, place.wear)

    def next_start(self, ground: Ground, aim: Aim, place: Place, index: int, share: float) -> Start:
        return free_start(self.law, self.loads, ground, aim, place, index, share)

    def push_along(
        self, heading: complex, stress: Stress, wear: Wear, side: int, back: float
    ) -> Push:
        per_mass = GRAVITY / self.loads.weight
        resistance = blended_strength(self.law, wear, stress[1], side, back) * per_mass
        gain = (1 - self.rules.rate_floor) * resistance
        return Push(dot(stress[0], heading) * per_mass - resistance, gain)

    def spell(
        self, ground: Ground, aim: Aim, history: FloatArray, place: Place, start: Start
    ) -> tuple[Ending, Place, float]:
        loads, rules, last = self.loads, self.rules, len(ground.samples) - 1
        per_mass, decay = GRAVITY / loads.weight, rules.rate_decay
        slow = SATURATED / decay if rules.rate_floor < 1 else 0.0
        (index, share, _), wear = start, place.wear
        offset, speed, path = complex(place.position, place.strike), 0.0, 0.0
        heading, side, back, push = 1 + 0j, FORWARD_ADVANCE, 0.0, Push(0.0, 0.0)
        stress, jumped = (0j, 0.0), True
        end_of_shaking, runout_speed, runs_away = math.nan, math.nan, False

        while True:
            if jumped:  # the load or the strength
                stress = stress_within(loads, ground, aim, index, share)
                heading = heading if speed > 0 else unit(stress[0], heading)
                side, back = side_of(offset, heading), returning(offset, heading)
                push = self.push_along(heading, stress, wear, side, back)
                if speed == 0:
                    push = Push(max(push.static, 0.0), push.speed_gain)
            if share == 0 and speed > slow and side == FORWARD_ADVANCE and back == 0:
                motion = Motion(index, speed, push.static + push.speed_gain, 0.0)
                motion, offset, heading = glide_freely(
                    self.law,
                    loads,
                    rules,
                    ground,
                    aim,
                    history,
                    slow,
                    wear,
                    motion,
                    offset,
                    heading,
                )
                if motion.sample > index:
                    index, speed, path = motion.sample, motion.speed, path + motion.slip
                    wear = _worn(wear, side, 0.0, motion.slip, rules)
                    stress = stress_at(loads, ground, aim, index)
                    push = self.push_along(heading, stress, wear, side, 0.0)
            now = acceleration_of(push, speed, decay, slow)
            target = (complex(loads.drive, 0.0), loads.normal)
            if index < last:
                target = stress_at(loads, ground, aim, index + 1)
            else:
                gains = now > 0 and back == 0 and offset.real >= 0 and heading.real > 0
                runs_away = never_rests(gains, (index - last) * ground.dt, rules.runout)
                if runs_away:
                    break

            span = (1 - share) * ground.dt
            change = dot(target[0] - stress[0], heading) * per_mass
            part = share_for_turn(
                heading, speed, times(stress[0], per_mass), times(target[0], per_mass), span
            )
            if rules.wears:
                so_far = (1 - back) * advance_on_side(wear, side) + back * wear.travel
                part *= share_for_wear(so_far, speed, push, part * change, part * span)
            if part < 1:
                span, change, target = (
                    part * span,
                    part * change,
                    stress_between(stress, target, part),
                )
            rising = push.static + push.speed_gain if speed == 0 else now
            guess = max(polynomial_slip(speed, rising, rising + change, span), span * speed / 2)
            mean = guess / span if span > 0 else 0.0
            turned = turned_by(
                heading, mean, times(stress[0], per_mass), times(target[0], per_mass), span
            )
            ahead = offset + times(turned, guess)
            end_back = returning(ahead if ahead.real * offset.real > 0 else offset, turned)
            end_back *= offset != 0
            end_wear = _worn(wear, side, (back + end_back) / 2, guess, rules)
            end = self.push_along(turned, target, end_wear, side, end_back)

            bow = bow_of(heading, turned, stress[0], target[0]) * per_mass
            bowed = Push(end.static + 2 * bow, end.speed_gain)
            moved, near_rest = whole_step(speed, push, bowed, slow, span)
            way = mean_heading(heading, speed, turned, max(moved.speed, 0.0))
            jumped = False
            if span > 0 and (near_rest or offset.real * way.real < 0):
                rate = rate_between(push, bowed, span)
                moved = move(speed, push, rate, decay, slow, span)
                to_mated = -offset.real / way.real
                jumped = 0 < to_mated <= moved.slip
                if jumped:
                    moved = move_to(to_mated, speed, push, rate, decay, slow, moved.duration)
                part *= moved.duration / span
            runs_away = offset.real + moved.slip * way.real >= rules.runout
            if runs_away:
                moved = cut_at((rules.runout - offset.real) / way.real, speed, moved)
                share, runout_speed = share + moved.duration / ground.dt, moved.speed
                offset += times(way, moved.slip)
                break

            wear = _worn(wear, side, (back + end_back) / 2, moved.slip, rules)
            offset, path = offset + times(way, moved.slip), path + moved.slip
            if jumped:
                offset = complex(0.0, offset.imag)
            speed, heading, back, stress, push = moved.speed, turned, end_back, target, end
            jumped |= side != side_of(offset, heading)
            if part < 1:
                share += (1 - share) * part
            else:
                index, share = index + 1, 0.0
                remember_freely(history, index, offset, times(heading, speed), wear)
                if index == last:
                    jumped = True
                    end_of_shaking = signed_distance(
                        Place(offset.real, offset.imag, wear, 0.0, 0.0)
                    )
            if speed == 0 and span > 0:
                wear = after_episode(wear, path, rules.wears, rules.full_cycle_slip)
                break

        ending = Ending(index, share, end_of_shaking, runs_away, runout_speed)
        return ending, Place(offset.real, offset.imag, wear, place.lift_off_time, 0.0), path
