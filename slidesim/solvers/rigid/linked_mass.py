"""A wedge or a chain of blocks in motion: one speed, and several joints that each feel it.

The joints whose γ falls almost as a step share the exponential steps of `step`. Any others have
their γ in their strength, at the speed that is predicted for the end of the step.
"""

import math
from typing import NamedTuple

from slidesim.core.jit import compiled_methods, formula
from slidesim.core.units import FloatArray
from slidesim.geometry.linkage import (
    UNSHAKEN,
    Contact,
    Contacts,
    Inertia,
    Linkage,
    at_rest,
    on_lines,
    refined,
    wear_at,
)
from slidesim.geometry.statics import ahead
from slidesim.joints.base import velocity_factor
from slidesim.solvers.ground import Aim, Ground, Load
from slidesim.solvers.rigid.glide import Motion, glide_linked
from slidesim.solvers.rigid.linked_rest import (
    difference,
    exact_surplus,
    free_fall,
    inertia_at,
    inertia_within,
    lifted_time,
    linked_start,
    remember_contacts,
    survey,
)
from slidesim.solvers.rigid.steady import Rest, slide_steadily
from slidesim.solvers.rigid.step import (
    SATURATED,
    Push,
    cut_at,
    move,
    polynomial_slip,
    rate_between,
    share_for_wear,
    whole_step,
)
from slidesim.solvers.rigid.whole_record import Place, Start, episode_cycles
from slidesim.solvers.state import Ending, never_rests

_STEP_LIKE = 5000.0  # s/m: the least a ρ at which γ is a step
_GAMMA_STEP = 0.1  # how far a ρ v may change in a step near rest, for the other joints
_CLOSE = 2e-3  # the share by which σn may differ from where the law was asked, while sliding


class _Rates(NamedTuple):
    """Values of a ρ in s/m. Each is 0 if no joint is of its kind."""

    least_stiff: float  # the joints from this value up count as steps
    stiff: float  # their mean
    gentle: float  # the greatest of the others


@formula
def _decay_of(contact: Contact) -> float:
    return contact.rate_decay * contact.ratio if contact.rate_floor < 1 else 0.0


@formula
def _rates(contacts: Contacts) -> _Rates:
    least, total, count, gentle = _STEP_LIKE, 0.0, 0, 0.0
    for index in range(len(contacts)):
        least = max(least, _decay_of(contacts[index]) / 4)
    for index in range(len(contacts)):
        decay = _decay_of(contacts[index])
        if decay >= least:
            total, count = total + decay, count + 1
        else:
            gentle = max(gentle, decay)
    return _Rates(least, total / count if count else 0.0, gentle)


@formula
def _set_factors(contacts: Contacts, rates: _Rates, speed: float, fast: bool) -> None:
    for index in range(len(contacts)):
        contact = contacts[index]
        decay = _decay_of(contact)
        if decay >= rates.least_stiff:
            contact.factor = contact.rate_floor if fast else 1.0
        elif decay > 0:
            contact.factor = velocity_factor(speed, contact.rate_floor, decay)


@formula
def _acceleration(
    linkage: Linkage, rates: _Rates, position: float, speed: float, inertia: Inertia, fast: bool
) -> float:
    """With the step-like factors at their floor if `fast`, and else at 1."""
    _set_factors(linkage.contacts, rates, speed, fast)
    on_lines(linkage, inertia, 1.0, False)
    return refined(linkage, position, inertia, 1.0, _CLOSE).acceleration


@formula
def _lifted(contacts: Contacts) -> int:
    """A bit for each surface that carries no normal force."""
    found = 0
    for index in range(len(contacts)):
        found = 2 * found + (contacts[index].normal <= 0)
    return found


@formula
def _opened(contacts: Contacts) -> bool:
    found = False
    for index in range(len(contacts)):
        found |= contacts[index].normal < 0
    return found


@compiled_methods
class LinkedMass(NamedTuple):
    """A `Slider`. Its contacts keep the cycles that episodes add, from record to record."""

    linkage: Linkage
    runout: float
    determinate: bool

    def runout_length(self) -> float:
        return self.runout

    def opening(
        self, ground: Ground, aim: Aim, history: FloatArray, place: Place
    ) -> tuple[Place, int, float]:
        linkage, lifted = self.linkage, place.lift_off_time
        survey(linkage, place.position, ground, aim, self.determinate)
        if self.determinate:
            lifted += lifted_time(linkage, ground, aim)
        rest = Rest(0, place.position, 0.0)
        surplus, holds = exact_surplus(linkage, place.position, ground, aim)
        if holds and self.runout == math.inf and len(history) == 0:
            rest = slide_steadily(surplus, ground, history, place.wear, rest)
        reached = Place(rest.position, 0.0, place.wear, lifted, place.tension_time)
        return reached, rest.sample, rest.longest_episode

    def note_rest(self, history: FloatArray, index: int, place: Place) -> None:
        remember_contacts(history, index, self.linkage.contacts, place.position, 0.0)

    def next_start(self, ground: Ground, aim: Aim, place: Place, index: int, share: float) -> Start:
        return linked_start(self.linkage, place.position, ground, aim, index, share)

    def spell(
        self, ground: Ground, aim: Aim, history: FloatArray, place: Place, start: Start
    ) -> tuple[Ending, Place, float]:
        linkage, contacts, last = self.linkage, self.linkage.contacts, len(ground.samples) - 1
        rates, wears = _rates(contacts), False
        for number in range(len(contacts)):
            wears |= contacts[number].wears > 0
        slow = SATURATED / rates.stiff if rates.stiff else 0.0
        (index, share, _), (position, _, _, lifted, tension) = start, place
        speed, end_of_shaking, runout_speed, runs_away = 0.0, math.nan, math.nan, False

        glides, driving = self.determinate and not rates.gentle, Load(0.0, 0.0, 0.0, 0.0)
        if glides:
            driving = free_fall(linkage, aim)

        # `fast` is the acceleration with every step-like γ at its floor, and `gain` how much of
        # it is owed to them. The gain is only needed near rest, and is NaN elsewhere.
        inertia = inertia_within(ground, aim, index, share)
        static = at_rest(linkage, position, inertia, 1.0).acceleration
        fast = _acceleration(linkage, rates, position, 0.0, inertia, True) if slow else static
        gain = max(fast - static, 0.0)
        fast = max(static, 0.0) + gain

        while True:
            if glides and share == 0 and speed > slow:
                motion = Motion(index, speed, fast, 0.0)
                motion = glide_linked(
                    contacts, driving, self.runout, ground, aim, history, slow, motion, position
                )
                if motion.sample > index:
                    index, speed, fast, slip = motion
                    position, inertia = position + slip, inertia_at(ground, aim, index)
                    gain = math.nan if slow else 0.0
            target = UNSHAKEN
            if index < last:
                target = inertia_at(ground, aim, index + 1)
            else:
                now = fast if speed >= slow else fast - gain * math.exp(-rates.stiff * speed)
                runs_away = never_rests(now > 0, (index - last) * ground.dt, self.runout)
                if runs_away:
                    break

            span, were_lifted = (1 - share) * ground.dt, _lifted(contacts)
            change = on_lines(linkage, target, 1.0, False).acceleration - fast
            part = share_for_wear(position, speed, Push(fast, 0.0), change, span) if wears else 1.0
            if share < 0.7 and _lifted(contacts) != were_lifted:  # the acceleration has a kink
                part = min(part, 0.25 / (1 - share))
            if rates.gentle and rates.gentle * speed < 2 * SATURATED:
                allowed = _GAMMA_STEP * math.exp(min(rates.gentle * speed / 2, 1.5)) / rates.gentle
                allowed = max(allowed, speed / 4)
                part = min(part, allowed / (span * (abs(fast) + abs(change) / 2)))
            if part < 1:
                span, change = part * span, part * change
                target = ahead(inertia, difference(inertia, target), part)
            end_speed = max(speed + span * (fast + change / 2), 0.0)
            if part < 1 or rates.gentle:
                _set_factors(contacts, rates, end_speed, True)
                on_lines(linkage, target, 1.0, False)
            reached = position + max(polynomial_slip(speed, fast, fast + change, span), 0.0)
            end_fast, pulled = refined(linkage, reached, target, 1.0, _CLOSE)
            end_fast, opened = max(end_fast, -1e6), _opened(contacts)

            moved, near_rest = whole_step(speed, Push(fast, 0.0), Push(end_fast, 0.0), slow, span)
            end_gain = math.nan if slow else 0.0
            if near_rest and span > 0:
                if slow:
                    static = _acceleration(linkage, rates, reached, end_speed, target, False)
                    _set_factors(contacts, rates, end_speed, True)
                    end_gain = max(end_fast - max(static, -1e6), 0.0)
                gain = end_gain if math.isnan(gain) else gain
                push, end = Push(fast - gain, gain), Push(end_fast - end_gain, end_gain)
                moved = move(speed, push, rate_between(push, end, span), rates.stiff, slow, span)
                part *= moved.duration / span
            runs_away = position + moved.slip >= self.runout
            if runs_away:
                moved = cut_at(self.runout - position, speed, moved)
                share, runout_speed = share + moved.duration / ground.dt, moved.speed
                position = self.runout
                break

            position, speed, inertia = position + moved.slip, moved.speed, target
            fast, gain = end_fast, end_gain if span > 0 else gain
            lifted += moved.duration * opened
            tension += moved.duration * (pulled > 0)
            if part < 1:
                share += (1 - share) * part
            else:
                index, share = index + 1, 0.0
                remember_contacts(history, index, contacts, position, speed)
                if index == last:  # the load jumps to none
                    end_of_shaking, inertia = position, UNSHAKEN
                    static = _acceleration(linkage, rates, position, speed, inertia, False)
                    fast = _acceleration(linkage, rates, position, speed, inertia, True)
                    gain = max(fast - static, 0.0)
            if speed == 0 and span > 0:
                for number in range(len(contacts)):
                    contact = contacts[number]
                    slip = contact.ratio * (position - place.position)
                    contact.cycle += episode_cycles(slip, contact.wears, contact.full_cycle_slip)
                break

        ending = Ending(index, share, end_of_shaking, runs_away, runout_speed)
        stopped = Place(position, 0.0, wear_at(contacts[0], position), lifted, tension)
        return ending, stopped, position - place.position
