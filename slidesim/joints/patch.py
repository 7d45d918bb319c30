"""A polynomial that stands in for a costly law while the joint advances down the dip.

A sliding mass asks for the strength at every step, at nearly the same stress and wear. A patch is
a cubic in σn, from half to twice its static value, and a cubic in the slip, over a stretch in which
the slip grows by 60 %. It takes seven calls of the law to make, and two more to check. Wherever a
patch does not reach, or has failed its check, the law itself answers.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, cast

import numpy as np
from numba.extending import overload

from slidesim.core.jit import WITH_ARRAYS, compiled_methods, formula, inline_formula, likely
from slidesim.core.packing import record_type
from slidesim.joints.linked import LinkedLaw
from slidesim.joints.state import FORWARD_ADVANCE, Law, Wear

TOLERANCE = 1e-4  # as a share of the strength
_FIRST_LENGTH, _GROWTH = 1e-3, 1.6  # the stretches end at 1 mm, 1.6 mm, 2.56 mm and so on
_INNER, _OUTER = 0.3, 0.9  # where the law is asked, in x


class Patch(Protocol):
    """A row of a record array. Across it x runs from −1 to 1 with σn, and u from 0 to 1 with slip.

    τ/σn = a(x) + u d(x) + u (1 − u) (bulge + bulge_u u + bulge_x x), where a and d are cubics,
    and x = 3 (σn − centre) / (σn + centre) is nearly linear in log σn.
    """

    centre: float  # σn in Pa; 0 if there are to be no patches
    cycles_per_metre: float
    base_cycle: float  # n, less what the advance has added
    base_travel: float  # the same for the travel
    start: float  # m of advance
    per_length: float
    passed: float  # 1 if it has passed its check, or else 0
    a0: float
    a1: float
    a2: float
    a3: float
    d0: float
    d1: float
    d2: float
    d3: float
    bulge: float
    bulge_u: float
    bulge_x: float


_PATCH = record_type(Patch)


def blank_patch() -> Sequence[Patch]:
    """An array of one, since a kernel can change a row of an array but not a tuple."""
    return cast("Sequence[Patch]", np.zeros(1, _PATCH))


@formula
def begin(patch: Patch, law: LinkedLaw, static_stress: float, cycles_per_metre: float) -> None:
    """Forget the last case. With no static stress there are no patches."""
    patch.centre = law.costly * max(static_stress, 0.0)
    patch.cycles_per_metre, patch.base_cycle, patch.passed = cycles_per_metre, math.nan, 0.0


@formula
def along(patch: Patch, advance: float) -> float:
    return (advance - patch.start) * patch.per_length


@formula
def across(patch: Patch, stress: float) -> float:
    return 3 * (stress - patch.centre) / (stress + patch.centre)


@formula
def friction(patch: Patch, u: float, x: float) -> float:
    """τ/σn."""
    level = patch.a0 + x * (patch.a1 + x * (patch.a2 + x * patch.a3))
    change = patch.d0 + x * (patch.d1 + x * (patch.d2 + x * patch.d3))
    return level + u * (change + (1 - u) * (patch.bulge + patch.bulge_u * u + patch.bulge_x * x))


@formula
def _has_only_advanced(patch: Patch, wear: Wear) -> bool:
    cycles = wear.cycle - patch.cycles_per_metre * wear.forward - patch.base_cycle
    return abs(cycles) + abs(wear.travel - wear.forward - patch.base_travel) < 1e-9


@formula
def covers(patch: Patch, wear: Wear) -> bool:
    """A step asks at the wear that it predicts, so the next may ask a little further back."""
    u = along(patch, wear.forward)
    return (patch.passed > 0) & (u >= -0.05) & (u <= 1) & _has_only_advanced(patch, wear)


@inline_formula
def advancing_strength(patch: Patch, law: LinkedLaw, stress: float, wear: Wear) -> float:
    u, x = along(patch, wear.forward), across(patch, stress)
    if likely(covers(patch, wear) & (abs(x) <= 1)):
        return stress * friction(patch, u, x)
    if patch.centre > 0:
        _follow(patch, law, wear, u)
    return law.strength(stress, wear, FORWARD_ADVANCE)


@formula
def _follow(patch: Patch, law: LinkedLaw, wear: Wear, u: float) -> None:
    """Make the next patch if it is due. After any other slip, wait for the advance to go on."""
    if not _has_only_advanced(patch, wear):
        patch.base_cycle = wear.cycle - patch.cycles_per_metre * wear.forward
        patch.base_travel = wear.travel - wear.forward
        patch.start, patch.per_length, patch.passed = wear.forward, math.inf, 0.0
    elif u > 1:
        start, end = 0.0, _FIRST_LENGTH
        while end < wear.forward:
            start, end = end, end * _GROWTH
        joins = patch.passed > 0 and (start - patch.start) * patch.per_length < 1.01
        patch.start, patch.per_length = start, 1 / (end - start)
        _fit(patch, law, wear.backward, joins)


@formula
def _asked(patch: Patch, law: LinkedLaw, backward: float, u: float, x: float) -> float:
    advance = patch.start + u / patch.per_length
    cycle = patch.base_cycle + patch.cycles_per_metre * advance
    wear = Wear(cycle, advance, backward, patch.base_travel + advance)
    stress = patch.centre * (3 + x) / (3 - x)
    return law.strength(stress, wear, FORWARD_ADVANCE) / stress


@formula
def _cubic(patch: Patch, law: LinkedLaw, backward: float, u: float) -> tuple[float, ...]:
    near, below = _asked(patch, law, backward, u, _INNER), _asked(patch, law, backward, u, -_INNER)
    far, lowest = _asked(patch, law, backward, u, _OUTER), _asked(patch, law, backward, u, -_OUTER)
    even, odd = (near + below) / 2, (near - below) / (2 * _INNER)
    square = ((far + lowest) / 2 - even) / (_OUTER**2 - _INNER**2)
    cube = ((far - lowest) / (2 * _OUTER) - odd) / (_OUTER**2 - _INNER**2)
    return even - square * _INNER**2, odd - cube * _INNER**2, square, cube


@formula
def _misfit(patch: Patch, law: LinkedLaw, backward: float, u: float, x: float) -> float:
    return _asked(patch, law, backward, u, x) - friction(patch, u, x)


@formula
def _fit(patch: Patch, law: LinkedLaw, backward: float, joins_the_last: bool) -> None:
    if joins_the_last:
        a0, a1 = patch.a0 + patch.d0, patch.a1 + patch.d1
        a2, a3 = patch.a2 + patch.d2, patch.a3 + patch.d3
    else:
        a0, a1, a2, a3 = _cubic(patch, law, backward, 0.0)
    e0, e1, e2, e3 = _cubic(patch, law, backward, 1.0)
    patch.a0, patch.a1, patch.a2, patch.a3 = a0, a1, a2, a3
    patch.d0, patch.d1, patch.d2, patch.d3 = e0 - a0, e1 - a1, e2 - a2, e3 - a3
    patch.bulge = patch.bulge_u = patch.bulge_x = 0.0
    early = _misfit(patch, law, backward, 0.25, 0.0) / (0.25 * 0.75)
    late = _misfit(patch, law, backward, 0.75, 0.0) / (0.25 * 0.75)
    aside = _misfit(patch, law, backward, 0.5, 0.6) / (0.5 * 0.5)
    patch.bulge, patch.bulge_u = 1.5 * early - 0.5 * late, 2 * (late - early)
    patch.bulge_x = (aside - (early + late) / 2) / 0.6
    first = abs(_misfit(patch, law, backward, 0.1, -0.6))
    second = abs(_misfit(patch, law, backward, 0.9, 0.6))
    patch.passed = 1.0 if max(first, second) <= TOLERANCE * e0 else 0.0


@compiled_methods
class PatchedLaw(NamedTuple):
    law: LinkedLaw
    patches: Sequence[Patch]  # just one

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        if likely(stage == FORWARD_ADVANCE):
            return advancing_strength(self.patches[0], self.law, normal_stress, wear)
        return self.law.strength(normal_stress, wear, stage)


def patched(
    law: Law, patches: Sequence[Patch], static_stress: float, cycles_per_metre: float
) -> Law:
    """The law of one case. Only a law that is called by its address is worth patches."""
    if not isinstance(law, LinkedLaw):
        return law
    return _patched(law, patches, static_stress, cycles_per_metre)


def _patched(
    law: LinkedLaw, patches: Sequence[Patch], static_stress: float, cycles_per_metre: float
) -> Law:
    begin(patches[0], law, static_stress, cycles_per_metre)
    return PatchedLaw(law, patches)


@overload(patched, strict=False, jit_options=WITH_ARRAYS)  # type: ignore[untyped-decorator]
def _compiled_patched(
    law: Any, patches: object, static_stress: object, cycles_per_metre: object
) -> Callable[..., object]:
    if law.instance_class is LinkedLaw:
        return _patched
    return lambda law, patches, static_stress, cycles_per_metre: law
