"""What a geometry hands to the solvers. Every float may be an array with one value a case."""

import math
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Literal, NamedTuple

from slidesim.core.cautions import Caution
from slidesim.core.units import FloatArray, Values
from slidesim.geometry.loads import Loads
from slidesim.joints.base import FRESH, WORN_OUT, Joint
from slidesim.joints.state import Law, Wear

Baseline = Literal["peak", "residual"]


class Options(NamedTuple):
    """The choices of `[analysis]` that a geometry must follow, or refuse."""

    sliding: str | None = None
    parallel: bool = False
    method: str = "rigid"
    scheme: str = "exact"


class Rules(NamedTuple):
    """How a surface slides. All floats, like every tuple that may differ from case to case."""

    two_way: float  # 1 if the block can slide upslope too
    wears: float  # 0 freezes the joint's wear
    rate_floor: float = 1.0  # γr
    rate_decay: float = 1.0  # a, s/m
    cycles_per_metre: float = 0.0  # of travel; 0 when counting by episode
    full_cycle_slip: float = math.inf  # m; infinite unless counting by episode

    def held(self, baseline: Baseline) -> tuple["Rules", Wear]:
        """The rules and the wear of an analysis at constant strength."""
        if baseline == "peak":
            return self._replace(wears=0.0, rate_floor=1.0), FRESH
        return self._replace(wears=0.0), WORN_OUT


def rules_of(joint: Joint, two_way: bool) -> Rules:
    return Rules(two_way, joint.wears, joint.rate_floor, joint.rate_decay, *joint.cycle_rule())


class Statics(NamedTuple):
    safety: FloatArray  # the factor of safety, infinite if nothing drives the mass
    level: FloatArray  # ky in g


class Blocks(NamedTuple):
    """A batch of blocks, each on one plane."""

    law: Law
    loads: Loads
    rules: Rules
    wear: Wear = FRESH  # at the start

    def held(self, baseline: Baseline) -> "Blocks":
        rules, wear = self.rules.held(baseline)
        return self._replace(rules=rules, wear=wear)


Body = Blocks


class Model(NamedTuple):
    """A slope on its joints, in SI."""

    body: Body
    thickness: Values = math.inf  # m; the shape no longer holds after a longer slip
    cautions: Sequence[Caution] = ()
    facts: Mapping[str, Values] = MappingProxyType({})  # by their names in results
