"""Short loops for the steps in which nothing happens, which are most of them.

Each takes whole steps down the dip, too fast for γ to vary, and returns before the first step that
needs more: a stop, lift-off, a sharp turn, fresh wear, the run-out length or the record's end.
"""

from typing import NamedTuple

from slidesim.core.jit import formula
from slidesim.core.units import GRAVITY, FloatArray
from slidesim.geometry.body import Rules
from slidesim.geometry.linkage import Contact, Contacts, law_of, wear_at
from slidesim.geometry.loads import Loads
from slidesim.joints.patch import Patch, across, advancing_strength, along, friction
from slidesim.joints.state import FORWARD_ADVANCE, Law, Wear, worn
from slidesim.solvers.ground import Aim, Ground, Load, load_at, load_of
from slidesim.solvers.rigid.linked_rest import inertia_at, remember_contacts
from slidesim.solvers.rigid.plane import (
    bow_of,
    dot,
    share_for_turn,
    stress_at,
    times,
    turned_by,
)
from slidesim.solvers.rigid.step import longest_slip, polynomial_slip
from slidesim.solvers.state import remember, remember_freely


class Motion(NamedTuple):
    sample: int
    speed: float
    acceleration: float  # with γ at its floor
    slip: float  # since the glide began


@formula
def _next(motion: Motion, end: float, dt: float) -> Motion:
    sample, speed, start, slip = motion
    slip += polynomial_slip(speed, start, end, dt)
    return Motion(sample + 1, speed + dt / 2 * (start + end), end, slip)


@formula
def _near_the_end(motion: Motion, ground: Ground) -> bool:
    """Or past it: a mass may slide on long after the last sample."""
    return motion.sample >= len(ground.samples) - 2


@formula
def _stays_fast(motion: Motion, ahead: Motion, slow: float, dt: float) -> bool:
    return min(motion.speed + dt / 2 * motion.acceleration, ahead.speed) > slow


@formula
def _predicted(motion: Motion, change: float, dt: float) -> float:
    """The next step's slip, if only the drive changes."""
    return polynomial_slip(motion.speed, motion.acceleration, motion.acceleration + change, dt)


@formula
def glide(
    patch: Patch,
    loads: Loads,
    rules: Rules,
    ground: Ground,
    aim: Aim,
    history: FloatArray,
    slow: float,
    wear: Wear,
    motion: Motion,
    position: float,
) -> Motion:
    """The block on one plane, as far as its patch reaches."""
    if _near_the_end(motion, ground):
        return motion
    samples, dt, per_mass = ground.samples, ground.dt, GRAVITY / loads.weight
    per_kh, per_kv = loads.drive_per_kh * per_mass, loads.drive_per_kv * per_mass
    driving = load_of(loads.drive * per_mass, per_kh, per_kv, aim)
    pressing = load_of(loads.normal, loads.normal_per_kh, loads.normal_per_kv, aim)
    drive, braking = load_at(driving, samples, motion.sample), rules.rate_floor * per_mass
    # Each step's slip is predicted from two steps before, so the processor can work on two at once.
    coming = _predicted(motion, 0.0, dt)
    while not _near_the_end(motion, ground):
        stress = load_at(pressing, samples, motion.sample + 1)
        last_drive, drive = drive, load_at(driving, samples, motion.sample + 1)
        u, x = along(patch, wear.forward + coming), across(patch, stress)
        coming = motion.slip + _predicted(motion, 2 * (drive - last_drive), 2 * dt)
        ahead = _next(motion, drive - braking * stress * friction(patch, u, x), dt)
        within = (
            abs(x) <= 1
            and u <= 1
            and ahead.slip - motion.slip <= longest_slip(wear.forward + motion.slip)
        )
        if not (within and _stays_fast(motion, ahead, slow, dt)):
            break
        if position + ahead.slip >= rules.runout:
            break
        motion = ahead
        now = worn(wear, FORWARD_ADVANCE, motion.slip, rules.cycles_per_metre)
        remember(history, motion.sample, position + motion.slip, motion.speed, now)
    return motion


@formula
def glide_freely(
    law: Law,
    loads: Loads,
    rules: Rules,
    ground: Ground,
    aim: Aim,
    history: FloatArray,
    slow: float,
    wear: Wear,
    motion: Motion,
    offset: complex,
    heading: complex,
) -> tuple[Motion, complex, complex]:
    """The free block, while it heads away from the mated position."""
    if _near_the_end(motion, ground):
        return motion, offset, heading
    dt, per_mass, per_metre = ground.dt, GRAVITY / loads.weight, rules.cycles_per_metre
    start = times(stress_at(loads, ground, aim, motion.sample)[0], per_mass)
    while not _near_the_end(motion, ground):
        drive, stress = stress_at(loads, ground, aim, motion.sample + 1)
        end = times(drive, per_mass)
        guess = _predicted(motion, dot(end - start, heading), dt)
        if rules.wears and guess > longest_slip(wear.forward + motion.slip):
            break
        if share_for_turn(heading, motion.speed, start, end, dt) < 1:
            break
        turned = turned_by(heading, guess * (1 / dt), start, end, dt)
        coming = worn(wear, FORWARD_ADVANCE, rules.wears * (motion.slip + guess), per_metre)
        strength = law.strength(max(stress, 0.0), coming, FORWARD_ADVANCE)
        pushed = dot(end, turned) - rules.rate_floor * per_mass * strength
        ahead = _next(motion, pushed + 2 * bow_of(heading, turned, start, end), dt)
        # The heading turns little, and evenly, so no square root is needed for the step's way.
        aside = times(turned - heading, (motion.speed + 2 * ahead.speed) * (dt / 6))
        reached = offset + times(heading, ahead.slip - motion.slip) + aside
        outward = dot(reached, turned) >= 0 and 0 < reached.real < rules.runout
        if not (outward and _stays_fast(motion, ahead, slow, dt)):
            break
        motion = Motion(ahead.sample, ahead.speed, pushed, ahead.slip)
        offset, heading, start = reached, turned, end
        now = worn(wear, FORWARD_ADVANCE, rules.wears * motion.slip, per_metre)
        remember_freely(history, motion.sample, offset, times(heading, motion.speed), now)
    return motion, offset, heading


@formula
def _stress(contact: Contact, kh: float, ks: float, kv: float) -> float:
    return contact.unshaken + contact.per_kh * kh + contact.per_ks * ks + contact.per_kv * kv


@formula
def glide_linked(
    contacts: Contacts,
    driving: Load,
    runout: float,
    ground: Ground,
    aim: Aim,
    history: FloatArray,
    slow: float,
    motion: Motion,
    position: float,
) -> Motion:
    """A linkage whose normal forces do not depend on the strength."""
    if _near_the_end(motion, ground):
        return motion
    dt, drive = ground.dt, load_at(driving, ground.samples, motion.sample)
    while not _near_the_end(motion, ground):
        kh, ks, kv = inertia_at(ground, aim, motion.sample + 1)
        last_drive, drive = drive, load_at(driving, ground.samples, motion.sample + 1)
        here, guess, end = position + motion.slip, _predicted(motion, drive - last_drive, dt), drive
        if not 0 < guess <= longest_slip(here):
            break
        for index in range(len(contacts)):
            if contacts[index].braking != 0 and _stress(contacts[index], kh, ks, kv) <= 0:
                return motion
        for index in range(len(contacts)):
            contact = contacts[index]
            if contact.braking == 0:
                continue
            stress, wear = _stress(contact, kh, ks, kv), wear_at(contact, here + guess)
            strength = advancing_strength(contact, law_of(contact), stress, wear)
            contact.stress, contact.strength = stress, strength
            end -= contact.braking * contact.rate_floor * strength
        ahead = _next(motion, end, dt)
        if position + ahead.slip >= runout or not _stays_fast(motion, ahead, slow, dt):
            break
        motion = ahead
        if len(history):
            remember_contacts(
                history, motion.sample, contacts, position + motion.slip, motion.speed
            )
    return motion
