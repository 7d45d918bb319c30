"""Sarma's (1979) chain of blocks, with Newton's law in place of equilibrium.

Block 1 is at the toe. Its left side is towards the toe and its right side towards the crest.
Forces are in N for a metre of width.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from slidesim.core.jit import compiled_methods, formula
from slidesim.core.packing import batch_of, blank, unpack
from slidesim.core.units import GRAVITY, Values
from slidesim.geometry.linkage import Balance, Contacts, Inertia, Parts, line_of
from slidesim.geometry.section_shape import Chain, Polyline, water_force


class Link(NamedTuple):
    """One block. θ is its base's dip plus the lean of one of its sides."""

    length: float
    inertia: float  # ρ W / g
    weight_along: float  # W sin α
    weight_across: float  # W cos α
    along: float  # all known forces down the base, unshaken
    across: float  # all known forces onto it
    left_cos: float
    left_sin: float
    right_cos: float
    right_sin: float
    shear_way: float  # on its right side: 1 down, −1 up, or 0 with no bend
    shear_cohesion: float  # c L of that side


_LINK = blank(Link)


def slip_ratios(chain: Chain) -> list[Values]:
    ratios: list[Values] = [1.0]
    for (before, after), lean in zip(pairwise(chain.dips()), chain.leans[1:], strict=False):
        ratios.append(ratios[-1] * np.cos(before + lean) / np.cos(after + lean))
    return ratios


def links_of(
    chain: Chain,
    unit_weight: Values,
    water: Polyline | None,
    cohesion: Values,
    anchors: Sequence[Values],
    plunge: Values,
) -> list[Link]:
    """`cohesion` is that of the interfaces in Pa, and `plunge` that of the anchors in rad."""
    base, dips, links = chain.base, chain.dips(), []
    sides = [
        water_force(water, foot, top.point) for foot, top in zip(base, chain.tops, strict=True)
    ]
    for n, (dip, area, ratio) in enumerate(
        zip(dips, chain.areas(), slip_ratios(chain), strict=True)
    ):
        weight, left, right = unit_weight * area, dip + chain.leans[n], dip + chain.leans[n + 1]
        # The real part acts down the base, and the imaginary part lifts the block off it.
        known = weight * np.exp(1j * (dip - np.pi / 2)) - anchors[n] * np.exp(1j * (dip + plunge))
        known = known + sides[n + 1] * np.exp(1j * right) - sides[n] * np.exp(1j * left)
        bend = dips[n + 1] - dip if n + 1 < len(dips) else 0.0
        link = batch_of(
            Link,
            np.abs(base[n + 1] - base[n]),
            ratio * weight / GRAVITY,
            weight * np.sin(dip),
            weight * np.cos(dip),
            known.real,
            -known.imag - water_force(water, base[n], base[n + 1]),
            np.cos(left),
            np.sin(left),
            np.cos(right),
            np.sin(right),
            np.sign(bend) * (np.abs(bend) > 1e-9),
            cohesion * np.abs(chain.tops[n + 1].point - base[n + 1]),
        )
        links.append(link)
    return links


@formula
def _known(link: Link, inertia: Inertia) -> tuple[float, float]:
    kh, _, kv = inertia
    return (
        link.along + link.weight_across * kh + link.weight_along * kv,
        link.across - link.weight_along * kh + link.weight_across * kv,
    )


@compiled_methods
class ChainMechanism(NamedTuple):
    blocks: float  # how many slide, from the toe
    friction: float  # tan φ of the interfaces
    least_tension: float  # E below this is tension

    def balance(
        self, parts: Parts, contacts: Contacts, inertia: Inertia, share: float, linear: bool
    ) -> Balance:
        """Each E is linear in a, from the toe up. The top block has none, and that gives a.

        An interface in tension has no friction, so the pass is repeated if one opens or closes.
        """
        count, acceleration, pulled = int(self.blocks), 0.0, 0
        for index in range(count):
            contacts[index].parted = 0.0
        for _ in range(count + 1):
            push = push_rate = shear = shear_rate = 0.0  # on the left side, as E = push + rate × a
            for index in range(count):
                link, contact = unpack(_LINK, parts, index), contacts[index]
                (along, across), (c, mu) = _known(link, inertia), line_of(contact, share)
                by_push = link.left_cos + mu * link.left_sin
                by_shear = link.left_sin - mu * link.left_cos
                need = c * link.length + mu * across - along + push * by_push + shear * by_shear
                need_rate = link.inertia + push_rate * by_push + shear_rate * by_shear
                if need_rate <= 0:
                    return Balance(-math.inf, index)
                if index == count - 1:
                    acceleration = -need / need_rate
                    break
                friction = 0.0 if contact.parted else share * link.shear_way * self.friction
                cohesion = share * link.shear_way * link.shear_cohesion
                by_shear = link.right_sin - mu * link.right_cos
                leverage = link.right_cos + mu * link.right_sin + friction * by_shear
                if leverage <= 0:
                    return Balance(-math.inf, index + 1)
                push, push_rate = (need - cohesion * by_shear) / leverage, need_rate / leverage
                shear, shear_rate = cohesion + friction * push, friction * push_rate
                contact.push, contact.push_rate = push, push_rate

            push, shear, pulled, settled = 0.0, 0.0, 0, True
            for index in range(count):
                link, contact = unpack(_LINK, parts, index), contacts[index]
                normal = _known(link, inertia)[1] + push * link.left_sin - shear * link.left_cos
                if index < count - 1:
                    push = contact.push + contact.push_rate * acceleration
                    friction = 0.0 if contact.parted else self.friction
                    shear = share * link.shear_way * (link.shear_cohesion + friction * push)
                    normal += shear * link.right_cos - push * link.right_sin
                    if push < self.least_tension and not pulled:
                        pulled = index + 1
                    settled &= (push < 0) == (contact.parted > 0)
                    contact.parted = 1.0 if push < 0 else 0.0
                contact.normal = normal / link.length
            if settled or linear:
                break
        return Balance(acceleration, pulled)
