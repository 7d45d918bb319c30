"""A mass with one way to move, on several joints whose normal forces may depend on each other.

A mechanism is linear once each joint's strength is a straight line in σn. So the lines are laid
through the laws at the present stresses, the mechanism gives new stresses, and that is repeated
until they agree. One pass is usually enough, since the lines of the step before predict well.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from slidesim.core.jit import formula
from slidesim.core.packing import record_type
from slidesim.joints.linked import LinkedLaw
from slidesim.joints.patch import TOLERANCE, Patch, advancing_strength
from slidesim.joints.state import Wear

# kh along the heading, ks to the right of it, and kv.
Inertia = tuple[float, float, float]
UNSHAKEN = (0.0, 0.0, 0.0)
EXACTLY = 1e-11  # the share by which σn may still change when the forces count as solved


class Contact(Patch, Protocol):
    """One surface of one case: a row of a record array, which the kernels work in."""

    function: float  # of its `LinkedLaw`
    parameters: float
    costly: float
    ratio: float  # ρ: its slip for each m of the slip that is reported
    wears: float  # this and the next three are its `Rules`, as is the `cycles_per_metre`
    rate_floor: float
    rate_decay: float
    full_cycle_slip: float
    cycle: float  # n, less what travel has added
    worn: float  # the slip at the start: 0, or infinite for a worn-out joint
    factor: float  # γ
    stress: float  # the σn at which the law was last asked
    strength: float  # what it answered
    slope: float  # dτ/dσn near there
    normal: float  # σn as the mechanism last gave it; below 0 if the surface is lifted
    push: float  # for the mechanism's own use, as are the next two
    push_rate: float
    parted: float
    low: float  # the least and the greatest σn in the record
    high: float
    unshaken: float  # σn as a linear load
    per_kh: float
    per_ks: float
    per_kv: float
    braking: float  # m/s² for each Pa of its strength, if the linkage is determinate


CONTACT = record_type(Patch, Contact)
Contacts = Sequence[Contact]
# For each surface of a case, the mechanism's own numbers.
Parts = np.typing.NDArray[np.float64]


class Balance(NamedTuple):
    acceleration: float  # m/s²; −inf if the mechanism locks
    joint: int  # the lowest interface that is in tension or locks, counted from 1; or 0


class Mechanism(Protocol):
    """A `NamedTuple` of floats under `compiled_methods`."""

    def balance(
        self, parts: Parts, contacts: Contacts, inertia: Inertia, share: float, linear: bool
    ) -> Balance:
        """Newton's law with this `share` of all strength. It sets each contact's `normal`.

        With `linear`, contacts carry tension like compression, and nothing opens.
        """
        ...


class Linkage(NamedTuple):
    """One case."""

    mechanism: Mechanism
    parts: Parts
    contacts: Contacts


@formula
def line_of(contact: Contact, share: float) -> tuple[float, float]:
    """The cohesion and the friction coefficient that stand for the law. At σn ≤ 0 it is level."""
    slope = contact.slope if contact.stress > 0 else 0.0
    share *= contact.factor
    return share * (contact.strength - slope * contact.stress), share * slope


@formula
def law_of(contact: Contact) -> LinkedLaw:
    return LinkedLaw(contact.function, contact.parameters, contact.costly)


@formula
def wear_at(contact: Contact, position: float) -> Wear:
    """A linkage only ever advances, so its position tells the wear."""
    slip = contact.wears * contact.ratio * position
    cycle = contact.cycle + slip * contact.cycles_per_metre
    return Wear(cycle, contact.worn + slip, contact.worn, contact.worn + slip)


@formula
def on_lines(linkage: Linkage, inertia: Inertia, share: float, linear: bool) -> Balance:
    """The balance on the lines as they stand, with no call of a law."""
    return linkage.mechanism.balance(linkage.parts, linkage.contacts, inertia, share, linear)


@formula
def refined(
    linkage: Linkage, position: float, inertia: Inertia, share: float, tolerance: float
) -> Balance:
    """The balance on the laws, from normal stresses that `on_lines` has predicted."""
    contacts, found = linkage.contacts, Balance(0.0, 0)
    for turn in range(40):
        for index in range(len(contacts)):
            contact = contacts[index]
            stress = max(contact.normal, 0.0)
            strength = advancing_strength(
                contact, law_of(contact), stress, wear_at(contact, position)
            )
            apart = 10 * TOLERANCE if contact.centre else 1e-7  # or the slope would be noise
            if turn and abs(stress - contact.stress) > apart * stress:
                contact.slope = (strength - contact.strength) / (stress - contact.stress)
            contact.stress, contact.strength = stress, strength
        found, agreed = on_lines(linkage, inertia, share, False), True
        for index in range(len(contacts)):
            contact = contacts[index]
            agreed &= abs(max(contact.normal, 0.0) - contact.stress) <= tolerance * contact.stress
        if agreed or found.acceleration == -math.inf:
            break
    return found


@formula
def at_rest(linkage: Linkage, position: float, inertia: Inertia, share: float) -> Balance:
    """The balance at the static strength. It slides if the acceleration is above 0."""
    for index in range(len(linkage.contacts)):
        linkage.contacts[index].factor = 1.0
    on_lines(linkage, inertia, share, False)
    return refined(linkage, position, inertia, share, EXACTLY)
