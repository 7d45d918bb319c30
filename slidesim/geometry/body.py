"""What a geometry hands to the solvers. Every float may be an array with one value a case."""

import math
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from slidesim.core.cautions import Caution
from slidesim.core.packing import batch_of, pack, table_of
from slidesim.core.units import FloatArray, Values
from slidesim.geometry.linkage import CONTACT, Mechanism
from slidesim.geometry.loads import Loads
from slidesim.joints.base import FRESH, WORN_OUT, Joint
from slidesim.joints.linked import link
from slidesim.joints.state import Law, Wear

Baseline = Literal["peak", "residual"]


class Options(NamedTuple):
    """The choices of `[analysis]` that a geometry must follow, or refuse."""

    sliding: str | None = None
    parallel: bool = False
    method: str = "rigid"
    scheme: str = "exact"
    runout: Values = math.inf  # m


class Rules(NamedTuple):
    """How a surface slides. All floats, like every tuple that may differ from case to case."""

    two_way: float  # 1 if the block can slide upslope too
    wears: float  # 0 freezes the joint's wear
    rate_floor: float = 1.0  # γr
    rate_decay: float = 1.0  # a, s/m
    cycles_per_metre: float = 0.0  # of travel; 0 when counting by episode
    full_cycle_slip: float = math.inf  # m; infinite unless counting by episode
    runout: float = math.inf  # m; a runaway is followed as far as this, if it is finite

    def held(self, baseline: Baseline) -> tuple["Rules", Wear]:
        """The rules and the wear of an analysis at constant strength."""
        held = self._replace(wears=0.0, runout=math.inf)
        return (held._replace(rate_floor=1.0), FRESH) if baseline == "peak" else (held, WORN_OUT)


def rules_of(joint: Joint, two_way: bool, options: Options) -> Rules:
    rate = joint.rate_floor, joint.rate_decay
    return batch_of(Rules, two_way, joint.wears, *rate, *joint.cycle_rule(), options.runout)


class Statics(NamedTuple):
    safety: FloatArray  # the factor of safety, infinite if nothing drives the mass
    level: FloatArray  # ky in g


class Blocks(NamedTuple):
    """A batch of blocks, each on one plane."""

    law: Law
    loads: Loads
    rules: Rules
    wear: Wear = FRESH  # at the start
    free: bool = False  # it can slide along the strike too
    staged: bool = False  # its law is a `StagedLaw`

    def held(self, baseline: Baseline) -> "Blocks":
        rules, wear = self.rules.held(baseline)
        return self._replace(rules=rules, wear=wear)


class Surface(NamedTuple):
    """One joint of a linkage."""

    law: Law
    rules: Rules
    area: Values  # m², or m for a metre of width; 0 if it takes no part
    ratio: Values  # ρ: its slip for each m of the slip that is reported
    staged: bool
    wear: Wear = FRESH


class Packed(NamedTuple):
    """Linkages as a kernel takes them. `contacts` has a row for every case."""

    pattern: Mechanism
    mechanisms: FloatArray
    parts: FloatArray
    contacts: NDArray[np.void]
    laws: Sequence[FloatArray]  # what the contacts point into


class Linkages(NamedTuple):
    """A batch of masses, each on several joints."""

    mechanism: Mechanism
    parts: Sequence[Sequence[Values]]  # the mechanism's own numbers for each surface
    surfaces: Sequence[Surface]
    determinate: bool  # the normal forces do not depend on the strength

    def held(self, baseline: Baseline) -> "Linkages":
        pairs = ((one, *one.rules.held(baseline)) for one in self.surfaces)
        return self._replace(surfaces=[one._replace(rules=r, wear=w) for one, r, w in pairs])

    def packed(self, *counts: int) -> Packed:
        """`counts` are the numbers of cases in whatever else goes into the kernel."""
        pattern, mechanisms = pack(self.mechanism)
        parts = np.stack(np.broadcast_arrays(*map(table_of, self.parts)), axis=1)
        laws, tables = zip(*(link(one.law) for one in self.surfaces), strict=True)
        columns = [
            law._asdict()
            | one.rules._asdict()
            | {"ratio": one.ratio, "cycle": one.wear.cycle, "worn": one.wear.travel}
            for law, one in zip(laws, self.surfaces, strict=True)
        ]
        sizes = (np.size(value) for one in columns for value in one.values())
        count = max(len(mechanisms), len(parts), *counts, *sizes)
        contacts = np.zeros((count, len(columns)), CONTACT)
        for index, one in enumerate(columns):
            for name in one.keys() & set(CONTACT.names or ()):
                contacts[name][:, index] = one[name]
        return Packed(pattern, mechanisms, parts, contacts, tables)


Body = Blocks | Linkages


class Model(NamedTuple):
    """A slope on its joints, in SI."""

    body: Body
    thickness: Values = math.inf  # m; the shape no longer holds after a longer slip
    cautions: Sequence[Caution] = ()
    facts: Mapping[str, Values] = MappingProxyType({})  # by their names in results
    surfaces: Sequence[str] = ()  # their names, if there are several
