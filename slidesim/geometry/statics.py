"""The block before it slides: its factor of safety and its yield acceleration."""

import math

import numpy as np

from slidesim.core.jit import formula, kernel
from slidesim.core.packing import blank, count_cases, pack, table_of, unpack
from slidesim.core.units import FloatArray
from slidesim.geometry.body import Blocks, Statics
from slidesim.geometry.loads import Loads, excess, share_at_yield, stresses
from slidesim.joints.state import FORWARD_ADVANCE, Law, Wear

_LOADS = blank(Loads)


def statics(blocks: Blocks) -> Statics:
    pattern, laws = pack(blocks.law)
    loads = table_of(blocks.loads)
    safety, level = np.empty((2, count_cases(laws, loads)))
    _statics(pattern, laws, loads, blocks.wear, safety, level)
    return Statics(safety, level)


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


@kernel
def _statics(
    pattern: Law,
    laws: FloatArray,
    all_loads: FloatArray,
    wear: Wear,
    safety: FloatArray,
    level: FloatArray,
) -> None:
    for case in range(len(safety)):
        law, loads = unpack(pattern, laws, case), unpack(_LOADS, all_loads, case)
        strength = law.strength(max(loads.normal, 0.0), wear, FORWARD_ADVANCE)
        safety[case] = strength / loads.drive if loads.drive > 0 else math.inf
        level[case] = yield_coefficient(law, wear, 0.0, loads)
