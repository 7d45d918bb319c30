"""A scenario resolved into arrays in SI. Every number may be an array with one value a case."""

import math
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from slidesim.core.cautions import Caution
from slidesim.core.units import Values
from slidesim.geometry.body import Baseline, Model
from slidesim.geometry.flexible_mass import Mass
from slidesim.solvers.ground import Aim, Components, Ground


class Excitation(NamedTuple):
    """One record of a sequence, and what the cases take of it."""

    record: Components
    aim: Aim
    reversible: bool  # the inverse polarity turns it round

    def aimed(self, polarity: str) -> Aim:
        if self.reversible and polarity == "inverse":
            return self.aim._replace(first=-self.aim.first)
        return self.aim


class Flexibility(NamedTuple):
    mass: Mass
    coupled: bool
    equivalent_linear: bool


class Case(NamedTuple):
    name: str  # the scenario's file and its records, for messages
    model: Model
    excitations: Sequence[Excitation]
    exact: bool  # or else by SLAMMER's scheme
    flexibility: Flexibility | None
    cautions: Sequence[Caution]  # of the input
    # The rest are for a slope on joints.
    baselines: Sequence[Baseline] = ()
    counts_cycles: bool = False
    longest_cycle: Values = math.inf  # m; a longer episode is under-counted
    tested_slips: Mapping[str, float] = MappingProxyType({})  # m, by the name of each law
    runs_on: bool = False  # a run-out length is given
    seismic_coefficient: Values | None = None

    def motions(self, polarity: str) -> list[tuple[Ground, Aim]]:
        return [(one.record.ground, one.aimed(polarity)) for one in self.excitations]
