"""The block that is not held at its sides, and slides any way in its plane.

Vectors in the plane are complex numbers: down the dip, and along the strike. The speed follows the
same steps as that of any block, under the part of the drive that lies along the motion.
"""

import math
from typing import NamedTuple

import numpy as np

from slidesim.core.jit import compiled_methods, formula
from slidesim.core.roots import crossing
from slidesim.core.units import GRAVITY, FloatArray
from slidesim.geometry.body import Rules
from slidesim.geometry.loads import Loads
from slidesim.joints.state import (
    BACKWARD_ADVANCE,
    BACKWARD_RETURN,
    FORWARD_ADVANCE,
    FORWARD_RETURN,
    Law,
    Wear,
    advance_on_side,
)
from slidesim.solvers.ground import (
    Aim,
    Ground,
    Load,
    greatest_in_box,
    load_at,
    next_positive,
    opposite,
    spatial_load,
    strike_coefficient,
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
from slidesim.solvers.rigid.stuck import excess_bound, lift_off_time, stresses_at
from slidesim.solvers.rigid.whole_record import Place, Start, after_episode, signed_distance
from slidesim.solvers.state import Ending, Sample, never_rests, store

_SHARPEST_TURN = 0.08  # rad in a step

Stress = tuple[complex, float]  # τ and σn, in Pa


def shakes_along_strike(ground: Ground, aim: Aim) -> bool:
    """If no case is, beyond rounding, free sliding is two-way sliding."""
    (first, shared), (_, second) = ground.samples[:, :2].T @ ground.samples[:, :2]
    across = aim.first**2 * second + aim.second**2 * first - 2 * aim.first * aim.second * shared
    return bool(np.any(across > 1e-13 * (aim.first**2 + aim.second**2) * (first + second)))


@formula
def dot(one: complex, other: complex) -> float:
    return one.real * other.real + one.imag * other.imag


@formula
def size(vector: complex) -> float:
    return math.sqrt(dot(vector, vector))


@formula
def unit(vector: complex, otherwise: complex) -> complex:
    length = size(vector)
    return vector * (1 / length) if length > 0 else otherwise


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


@formula
def blended_strength(law: Law, wear: Wear, normal: float, side: int, back: float) -> float:
    strength = 0.0
    if back < 1:
        strength += (1 - back) * law.strength(max(normal, 0.0), wear, side)
    if back > 0:
        strength += back * law.strength(max(normal, 0.0), wear, side + 1)
    return strength


@formula
def _stress_at(loads: Loads, ground: Ground, aim: Aim, index: int) -> Stress:
    drive, normal = stresses_at(loads, ground, aim, index)
    return complex(drive, loads.weight * strike_coefficient(ground, aim, index)), normal


@formula
def _between(start: Stress, end: Stress, share: float) -> Stress:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


@formula
def _stress_within(loads: Loads, ground: Ground, aim: Aim, index: int, share: float) -> Stress:
    if index >= len(ground.samples) - 1:
        return complex(loads.drive, 0.0), loads.normal
    start = _stress_at(loads, ground, aim, index)
    return _between(start, _stress_at(loads, ground, aim, index + 1), share)


@formula
def _excess(law: Law, place: Place, stress: Stress) -> float:
    """By how much |τ| overcomes the static strength in its direction."""
    offset, heading = complex(place.position, place.strike), unit(stress[0], 1 + 0j)
    side, back = side_of(offset, heading), returning(offset, heading)
    return size(stress[0]) - blended_strength(law, place.wear, stress[1], side, back)


@compiled_methods
class _Ramp(NamedTuple):
    law: Law
    place: Place
    holding: Stress
    failing: Stress

    def excess_at(self, unknown: float) -> float:
        return _excess(self.law, self.place, _between(self.holding, self.failing, unknown))


@compiled_methods
class _Cone(NamedTuple):
    """An upper bound of `_excess` that needs no call of the law."""

    dip: Load
    strike: Load
    inward: Load  # above 0 where the drive has the other stage in it
    usual: Load  # the strength's lower bound, negated
    other: Load

    def at_sample(self, table: FloatArray, index: int) -> float:
        weakest = load_at(self.usual, table, index)
        if load_at(self.inward, table, index) > 0:
            weakest = max(weakest, load_at(self.other, table, index))
        drive = complex(load_at(self.dip, table, index), load_at(self.strike, table, index))
        return size(drive) + weakest

    def most_in_box(self, table: FloatArray, index: int) -> float:
        weakest = greatest_in_box(self.usual, table, index)
        if greatest_in_box(self.inward, table, index) > 0:
            weakest = max(weakest, greatest_in_box(self.other, table, index))
        drive = complex(_largest(self.dip, table, index), _largest(self.strike, table, index))
        return size(drive) + weakest


@formula
def _largest(load: Load, boxes: FloatArray, box: int) -> float:
    return max(greatest_in_box(load, boxes, box), greatest_in_box(opposite(load), boxes, box))


@formula
def _cone(law: Law, loads: Loads, ground: Ground, aim: Aim, place: Place) -> _Cone:
    x, y = place.position, place.strike
    usual, other = (FORWARD_ADVANCE, FORWARD_RETURN)
    if x < 0:
        usual, other = BACKWARD_ADVANCE, BACKWARD_RETURN
    elif x == 0 and y == 0:
        x, other = 1.0, BACKWARD_ADVANCE
    elif x == 0:
        usual = FORWARD_RETURN  # the weakest of all four
    drive, per_kh, per_kv = loads.drive, loads.drive_per_kh, loads.drive_per_kv
    return _Cone(
        spatial_load(drive, per_kh, 0.0, per_kv, aim),
        spatial_load(0.0, 0.0, loads.weight, 0.0, aim),
        spatial_load(-x * drive, -x * per_kh, -y * loads.weight, -x * per_kv, aim),
        excess_bound(law, place.wear, usual, 0.0, loads, ground, aim),
        excess_bound(law, place.wear, other, 0.0, loads, ground, aim),
    )


@formula
def _turned(heading: complex, speed: float, start: complex, end: complex, span: float) -> complex:
    """The heading after a step at this mean speed, under a drive in m/s² from `start` to `end`.

    Near rest the heading follows the drive at once, so the step leans towards the implicit.
    """
    first, last = start * heading.conjugate(), end * heading.conjugate()
    pull = span * max(last.real, 0.0)
    weight = (3 * speed + pull) / (6 * speed + pull) if speed > 0 else 1.0
    across = span * ((1 - weight) * first.imag + weight * last.imag)
    return heading * unit(complex(speed + weight * pull, across), 1 + 0j)


@formula
def _share_for_turn(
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
def _bow(heading: complex, turned: complex, start: complex, end: complex) -> float:
    """How far the mean drive along a turning path lies above the mean of its two ends."""
    turn = turned - heading
    return dot(start + end, heading + turned) * dot(turn, turn) / 48 - dot(end - start, turn) / 6


@formula
def _worn(wear: Wear, side: int, back: float, slip: float, rules: Rules) -> Wear:
    slip *= rules.wears
    forward = (1 - back) * slip if side == FORWARD_ADVANCE else 0.0
    backward = (1 - back) * slip - forward
    cycle = wear.cycle + slip * rules.cycles_per_metre
    return Wear(cycle, wear.forward + forward, wear.backward + backward, wear.travel + slip)


@formula
def _note(history: FloatArray, index: int, offset: complex, velocity: complex, wear: Wear) -> None:
    if index < len(history):
        (cycle, forward, backward, travel), x, u = wear, offset.real, velocity.real
        sample = Sample(x, u, cycle, forward, backward, travel, offset.imag, velocity.imag)
        store(history, index, sample)


@compiled_methods
class FreeBlock(NamedTuple):
    """A `Slider`."""

    law: Law
    loads: Loads
    rules: Rules

    def runout_length(self) -> float:
        return self.rules.runout

    def opening(
        self, ground: Ground, aim: Aim, history: FloatArray, place: Place
    ) -> tuple[Place, int, float]:
        lifted = place.lift_off_time + lift_off_time(self.loads, ground, aim)
        return Place(place.position, place.strike, place.wear, lifted, 0.0), 0, 0.0

    def note_rest(self, history: FloatArray, index: int, place: Place) -> None:
        _note(history, index, complex(place.position, place.strike), 0j, place.wear)

    def next_start(self, ground: Ground, aim: Aim, place: Place, index: int, share: float) -> Start:
        law, loads, count = self.law, self.loads, len(ground.samples)
        holding = _stress_within(loads, ground, aim, index, share)
        below = _excess(law, place, holding)
        if below > 0 or index >= count - 1:
            return Start(index, share, 1.0 if below > 0 else 0.0)
        cone = _cone(law, loads, ground, aim, place)
        sample = next_positive(cone, ground, index + 1, count)
        while sample < count:
            failing = _stress_at(loads, ground, aim, sample)
            above = _excess(law, place, failing)
            if above > 0:
                if sample > index + 1:
                    share, holding = 0.0, _stress_at(loads, ground, aim, sample - 1)
                    below = _excess(law, place, holding)
                ramp, noise = _Ramp(law, place, holding, failing), 1e-15 * loads.weight
                part = crossing(ramp, (0.0, below), (1.0, above), noise) if below < 0 else 0.0
                return Start(sample - 1, share + (1 - share) * part, 1.0)
            sample = next_positive(cone, ground, sample + 1, count)
        slides = _excess(law, place, (complex(loads.drive, 0.0), loads.normal)) > 0
        return Start(count - 1, 0.0, 1.0 if slides else 0.0)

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
                stress = _stress_within(loads, ground, aim, index, share)
                heading = heading if speed > 0 else unit(stress[0], heading)
                side, back = side_of(offset, heading), returning(offset, heading)
                push = self.push_along(heading, stress, wear, side, back)
                if speed == 0:
                    push = Push(max(push.static, 0.0), push.speed_gain)
            now = acceleration_of(push, speed, decay, slow)
            target = (complex(loads.drive, 0.0), loads.normal)
            if index < last:
                target = _stress_at(loads, ground, aim, index + 1)
            else:
                gains = now > 0 and back == 0 and offset.real >= 0 and heading.real > 0
                runs_away = never_rests(gains, (index - last) * ground.dt, rules.runout)
                if runs_away:
                    break

            span = (1 - share) * ground.dt
            change = dot(target[0] - stress[0], heading) * per_mass
            part = _share_for_turn(heading, speed, stress[0] * per_mass, target[0] * per_mass, span)
            if rules.wears:
                so_far = (1 - back) * advance_on_side(wear, side) + back * wear.travel
                part *= share_for_wear(so_far, speed, push, part * change, part * span)
            if part < 1:
                span, change, target = part * span, part * change, _between(stress, target, part)
            rising = push.static + push.speed_gain if speed == 0 else now
            guess = max(polynomial_slip(speed, rising, rising + change, span), span * speed / 2)
            mean = guess / span if span > 0 else 0.0
            turned = _turned(heading, mean, stress[0] * per_mass, target[0] * per_mass, span)
            ahead = offset + guess * turned
            end_back = returning(ahead if ahead.real * offset.real > 0 else offset, turned)
            end_back *= offset != 0
            end_wear = _worn(wear, side, (back + end_back) / 2, guess, rules)
            end = self.push_along(turned, target, end_wear, side, end_back)

            bow = _bow(heading, turned, stress[0], target[0]) * per_mass
            bowed = Push(end.static + 2 * bow, end.speed_gain)
            moved, near_rest = whole_step(speed, push, bowed, slow, span)
            # The faster end of the step counts for more of the way.
            way = heading * (2 * speed + max(moved.speed, 0.0))
            way = unit(way + turned * (speed + 2 * max(moved.speed, 0.0)), turned)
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
                offset += moved.slip * way
                break

            wear = _worn(wear, side, (back + end_back) / 2, moved.slip, rules)
            offset, path = offset + moved.slip * way, path + moved.slip
            if jumped:
                offset = complex(0.0, offset.imag)
            speed, heading, back, stress, push = moved.speed, turned, end_back, target, end
            jumped |= side != side_of(offset, heading)
            if part < 1:
                share += (1 - share) * part
            else:
                index, share = index + 1, 0.0
                _note(history, index, offset, speed * heading, wear)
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
