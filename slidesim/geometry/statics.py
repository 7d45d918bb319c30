"""The mass before it slides: its factor of safety and its yield acceleration."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slidesim.core.interpreted import light_kernel
from slidesim.core.jit import compiled_methods, formula
from slidesim.core.packing import blank, count_cases, pack, table_of, unpack
from slidesim.core.roots import root_from_zero
from slidesim.core.units import GRAVITY, FloatArray, IntArray, Values
from slidesim.geometry.body import Blocks, Body, Linkages, Statics
from slidesim.geometry.linkage import UNSHAKEN, Inertia, Linkage, Mechanism, at_rest
from slidesim.geometry.loads import Loads, excess, share_at_yield, stresses
from slidesim.joints.linked import link_if_apt
from slidesim.joints.state import FORWARD_ADVANCE, Law, Wear

_LOADS = blank(Loads)
NOISE = 1e-10  # m/s²: the acceleration of a linkage that counts as none


def statics(body: Body, kh: Values = 0.0) -> Statics:
    """The factor of safety under the seismic coefficient `kh`, and ky."""
    coefficients = table_of([kh])
    if isinstance(body, Blocks):
        law, _kept = link_if_apt(body.law)
        pattern, laws = pack(law)
        loads = table_of(body.loads)
        safety, level = np.empty((2, count_cases(laws, loads, coefficients)))
        _block_statics(pattern, laws, loads, body.wear, coefficients, safety, level)
        return Statics(safety, level)
    return _of_linkages(body, coefficients, True)[0]


def at_yield(body: Linkages) -> tuple[FloatArray, IntArray]:
    """ky, and the lowest interface that is in tension there or that locks, or else 0."""
    found, joints = _of_linkages(body, table_of([0.0]), False)
    return found.level, joints


def _of_linkages(body: Linkages, kh: FloatArray, with_safety: bool) -> tuple[Statics, IntArray]:
    packed = body.packed(len(kh))
    safety, level = np.full((2, len(packed.contacts)), np.nan)
    joints = np.zeros(len(level), dtype=np.int64)
    _linkage_statics(*packed[:4], kh, with_safety, safety, level, joints)
    return Statics(safety, level), joints


@formula
def yield_coefficient(law: Law, wear: Wear, position: float, loads: Loads) -> float:
    """The kh at which τd equals the downslope strength at σn(kh), with kv = 0 and γ = 1."""
    unshaken = (loads.drive, loads.normal)
    at_rest = excess(law, wear, position, 1.0, unshaken)
    if at_rest == 0:
        return 0.0
    kh = -2 * at_rest / loads.drive_per_kh
    for _ in range(60):
        shaken = stresses(loads, kh, 0.0)
        if excess(law, wear, position, 1.0, shaken) * at_rest < 0:
            if at_rest < 0:
                return kh * share_at_yield(law, wear, position, 1.0, unshaken, shaken)
            return kh * (1 - share_at_yield(law, wear, position, 1.0, shaken, unshaken))
        kh *= 2
    return math.copysign(math.inf, kh)


@light_kernel
def _block_statics(
    pattern: Law,
    laws: FloatArray,
    all_loads: FloatArray,
    wear: Wear,
    kh: FloatArray,
    safety: FloatArray,
    level: FloatArray,
) -> None:
    for case in range(len(safety)):
        law, loads = unpack(pattern, laws, case), unpack(_LOADS, all_loads, case)
        drive, normal = stresses(loads, kh[min(case, len(kh) - 1), 0], 0.0)
        strength = law.strength(max(normal, 0.0), wear, FORWARD_ADVANCE)
        safety[case] = strength / drive if drive > 0 else math.inf
        level[case] = yield_coefficient(law, wear, 0.0, loads)


@compiled_methods
class Ramp(NamedTuple):
    """A resting linkage whose inertia and share of strength change along a straight line."""

    linkage: Linkage
    position: float
    inertia: Inertia
    inertia_change: Inertia
    share: float
    share_change: float

    def excess_at(self, unknown: float) -> float:
        inertia = ahead(self.inertia, self.inertia_change, unknown)
        share = self.share + unknown * self.share_change
        return at_rest(self.linkage, self.position, inertia, share).acceleration


@formula
def ahead(inertia: Inertia, change: Inertia, part: float) -> Inertia:
    kh, ks, kv = inertia
    return kh + part * change[0], ks + part * change[1], kv + part * change[2]


@formula
def linkage_yield(linkage: Linkage, position: float) -> float:
    """The kh at which the acceleration is 0."""
    ramp = Ramp(linkage, position, UNSHAKEN, (1.0, 0.0, 0.0), 1.0, 0.0)
    unshaken = ramp.excess_at(0.0)
    if unshaken == -math.inf:
        return math.inf
    return root_from_zero(ramp, unshaken, -unshaken / GRAVITY, NOISE)


@formula
def mobilised_share(linkage: Linkage, position: float, inertia: Inertia) -> float:
    """The share of all strength that just holds the mass, 1/F. It is 0 if nothing drives it."""
    ramp = Ramp(linkage, position, inertia, UNSHAKEN, 0.0, 1.0)
    free = ramp.excess_at(0.0)
    return root_from_zero(ramp, free, 1.0, NOISE) if free > 0 else 0.0


@light_kernel
def _linkage_statics(
    pattern: Mechanism,
    mechanisms: FloatArray,
    parts: FloatArray,
    contacts: NDArray[np.void],
    kh: FloatArray,
    with_safety: bool,
    safety: FloatArray,
    level: FloatArray,
    joints: IntArray,
) -> None:
    for case in range(len(level)):
        mechanism = unpack(pattern, mechanisms, case)
        linkage = Linkage(mechanism, parts[min(case, len(parts) - 1)], contacts[case])
        level[case] = linkage_yield(linkage, 0.0)
        yielding = level[case] if math.isfinite(level[case]) else 0.0
        joints[case] = at_rest(linkage, 0.0, (yielding, 0.0, 0.0), 1.0).joint
        if with_safety:
            inertia = (kh[min(case, len(kh) - 1), 0], 0.0, 0.0)
            safety[case] = 1 / mobilised_share(linkage, 0.0, inertia)
