"""A linkage at rest: when it next starts to slide, and how long a surface is lifted."""

import math

from slidesim.core.jit import formula
from slidesim.core.roots import crossing
from slidesim.core.units import FloatArray
from slidesim.geometry.linkage import (
    UNSHAKEN,
    Contact,
    Contacts,
    Inertia,
    Linkage,
    at_rest,
    law_of,
    on_lines,
    wear_at,
)
from slidesim.geometry.statics import NOISE, Ramp, ahead
from slidesim.joints.patch import begin
from slidesim.joints.state import FORWARD_ADVANCE
from slidesim.solvers.ground import (
    Aim,
    Ground,
    Load,
    greatest_load,
    inertia,
    load_at,
    next_positive,
    opposite,
    spatial_load,
    strike_coefficient,
)
from slidesim.solvers.rigid.stuck import strength_line
from slidesim.solvers.rigid.whole_record import Start
from slidesim.solvers.state import Sample, store

# Where σn depends on the strength, it can leave the range of the fresh joint by this share.
_DRIFT = 0.25
_PROBE = 1e6  # Pa
_WIDTH = len(Sample._fields)


@formula
def inertia_at(ground: Ground, aim: Aim, index: int) -> Inertia:
    kh, kv = inertia(ground, aim, index)
    return kh, strike_coefficient(ground, aim, index), kv


@formula
def difference(start: Inertia, end: Inertia) -> Inertia:
    return ahead(end, start, -1.0)


@formula
def inertia_within(ground: Ground, aim: Aim, index: int, share: float) -> Inertia:
    if index >= len(ground.samples) - 1:
        return UNSHAKEN
    start = inertia_at(ground, aim, index)
    return ahead(start, difference(start, inertia_at(ground, aim, index + 1)), share)


@formula
def linear_response(linkage: Linkage, aim: Aim) -> Load:
    """The acceleration on the present lines if nothing opens. Each σn is left in its contact."""
    contacts = linkage.contacts
    static = on_lines(linkage, UNSHAKEN, 1.0, True).acceleration
    for index in range(len(contacts)):
        contacts[index].unshaken = contacts[index].normal
    per_kh = on_lines(linkage, (1.0, 0.0, 0.0), 1.0, True).acceleration - static
    for index in range(len(contacts)):
        contacts[index].per_kh = contacts[index].normal - contacts[index].unshaken
    per_ks = on_lines(linkage, (0.0, 1.0, 0.0), 1.0, True).acceleration - static
    for index in range(len(contacts)):
        contacts[index].per_ks = contacts[index].normal - contacts[index].unshaken
    per_kv = on_lines(linkage, (0.0, 0.0, 1.0), 1.0, True).acceleration - static
    for index in range(len(contacts)):
        contacts[index].per_kv = contacts[index].normal - contacts[index].unshaken
    return spatial_load(static, per_kh, per_ks, per_kv, aim)


@formula
def pull_on(contact: Contact, aim: Aim) -> Load:
    """−σn, as `linear_response` left it."""
    return spatial_load(-contact.unshaken, -contact.per_kh, -contact.per_ks, -contact.per_kv, aim)


@formula
def survey(linkage: Linkage, position: float, ground: Ground, aim: Aim, determinate: bool) -> None:
    """Note the range of each σn in this record, and where its patches lie."""
    at_rest(linkage, position, UNSHAKEN, 1.0)
    linear_response(linkage, aim)
    drift = 0.0 if determinate else _DRIFT
    for index in range(len(linkage.contacts)):
        contact = linkage.contacts[index]
        begin(contact, law_of(contact), contact.wears * contact.unshaken, contact.cycles_per_metre)
        pull = pull_on(contact, aim)
        contact.low = (1 - drift) * max(-greatest_load(pull, ground), 0.0)
        contact.high = (1 + drift) * max(greatest_load(opposite(pull), ground), 0.0)


@formula
def next_lifted(linkage: Linkage, ground: Ground, aim: Aim, start: int, stop: int) -> int:
    """The first sample in [start, stop) at which any σn is below 0, or else `stop`."""
    for index in range(len(linkage.contacts)):
        if linkage.contacts[index].low == 0:
            stop = next_positive(pull_on(linkage.contacts[index], aim), ground, start, stop)
    return stop


@formula
def lifted_time(linkage: Linkage, ground: Ground, aim: Aim) -> float:
    """Seconds of the record during which any σn would be negative."""
    count, steps, end = len(ground.samples), 0.0, 1
    while end < count:
        early = late = 0.0
        for index in range(len(linkage.contacts)):
            pull = pull_on(linkage.contacts[index], aim)
            before = load_at(pull, ground.samples, end - 1)
            after = load_at(pull, ground.samples, end)
            if before > 0:
                early = max(early, before / (before - min(after, 0.0)))
            elif after > 0:
                late = max(late, after / (after - before))
        steps += min(early + late, 1.0)
        end = end + 1 if early + late else next_lifted(linkage, ground, aim, end + 1, count)
    return steps * ground.dt


@formula
def exact_surplus(linkage: Linkage, position: float, ground: Ground, aim: Aim) -> tuple[Load, bool]:
    """The acceleration as a linear load, and whether that holds throughout the record.

    It does on straight lines that neither wear nor feel speed, while nothing opens.
    """
    contacts, none = linkage.contacts, Load(0.0, 0.0, 0.0, 0.0)
    for index in range(len(contacts)):
        contact = contacts[index]
        if contact.wears or contact.rate_floor < 1:
            return none, False
        law, wear, high = law_of(contact), wear_at(contact, position), contact.high + 1.0
        cohesion = law.strength(0.0, wear, FORWARD_ADVANCE)
        top = law.strength(high, wear, FORWARD_ADVANCE)
        if abs(cohesion + top - 2 * law.strength(high / 2, wear, FORWARD_ADVANCE)) > 1e-12 * top:
            return none, False
        contact.stress, contact.strength, contact.slope = high, top, (top - cohesion) / high
    surplus, whole = linear_response(linkage, aim), ground.sections[-1]
    for index in range(len(contacts)):
        if greatest_load(pull_on(contacts[index], aim), ground) > 0:
            return none, False
    for corner in range(8):
        first = whole[0] + (whole[3] if corner & 1 else -whole[3])
        second = whole[1] + (whole[4] if corner & 2 else -whole[4])
        kv = aim.vertical * (whole[2] + (whole[5] if corner & 4 else -whole[5]))
        kh, ks = aim.first * first + aim.second * second, aim.first * second - aim.second * first
        if on_lines(linkage, (kh, ks, kv), 1.0, True).joint:
            return none, False
    return surplus, True


@formula
def _surplus_bound(linkage: Linkage, position: float, aim: Aim) -> Load:
    """A linear load that is never below the acceleration, unless a surface is lifted."""
    for index in range(len(linkage.contacts)):
        contact = linkage.contacts[index]
        wear, low, high = wear_at(contact, position), contact.low, contact.high
        floor, slope = strength_line(law_of(contact), wear, FORWARD_ADVANCE, low, high)
        contact.stress, contact.strength, contact.slope = high, floor + slope * (high - low), slope
    static, first, second, vertical = linear_response(linkage, aim)
    if not math.isfinite(static):
        return Load(1.0, 0.0, 0.0, 0.0)
    return Load(static + NOISE, first, second, vertical)


@formula
def linked_start(
    linkage: Linkage, position: float, ground: Ground, aim: Aim, index: int, share: float
) -> Start:
    count, holding = len(ground.samples), inertia_within(ground, aim, index, share)
    below = at_rest(linkage, position, holding, 1.0).acceleration
    if below > 0 or index >= count - 1:
        return Start(index, share, 1.0 if below > 0 else 0.0)
    bound, sample, suspect = _surplus_bound(linkage, position, aim), index, index
    while True:
        if suspect <= sample:
            suspect = next_positive(bound, ground, sample + 1, count)
        sample = next_lifted(linkage, ground, aim, sample + 1, suspect)
        if sample >= count:
            slides = at_rest(linkage, position, UNSHAKEN, 1.0).acceleration > 0
            return Start(count - 1, 0.0, 1.0 if slides else 0.0)
        failing = inertia_at(ground, aim, sample)
        above = at_rest(linkage, position, failing, 1.0).acceleration
        if above > 0:
            break
    if sample > index + 1:
        share, holding = 0.0, inertia_at(ground, aim, sample - 1)
        below = at_rest(linkage, position, holding, 1.0).acceleration
    ramp = Ramp(linkage, position, holding, difference(holding, failing), 1.0, 0.0)
    part = crossing(ramp, (0.0, below), (1.0, above), NOISE) if below < 0 else 0.0
    return Start(sample - 1, share + (1 - share) * part, 1.0)


@formula
def remember_contacts(
    history: FloatArray, row: int, contacts: Contacts, position: float, speed: float
) -> None:
    for index in range(len(contacts) if row < len(history) else 0):
        contact = contacts[index]
        cycle, forward, backward, travel = wear_at(contact, position)
        slip, velocity = contact.ratio * position, contact.ratio * speed
        sample = Sample(slip, velocity, cycle, forward, backward, travel, 0.0, 0.0)
        store(history[:, index * _WIDTH :], row, sample)


@formula
def free_fall(linkage: Linkage, aim: Aim) -> Load:
    """The acceleration with no strength, and each contact's `braking`, of a determinate linkage."""
    contacts = linkage.contacts
    for index in range(len(contacts)):
        contact = contacts[index]
        contact.factor, contact.strength, contact.slope = 1.0, 0.0, 0.0
    driving = linear_response(linkage, aim)
    for index in range(len(contacts)):
        contact = contacts[index]
        contact.strength = _PROBE
        braked = driving.static - on_lines(linkage, UNSHAKEN, 1.0, True).acceleration
        contact.braking, contact.strength = braked / _PROBE if abs(braked) > NOISE else 0.0, 0.0
    return driving
