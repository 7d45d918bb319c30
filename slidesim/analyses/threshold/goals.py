"""What a threshold search aims at: a slip, a collapse or a factor of safety."""

import math
from typing import NamedTuple

import numpy as np

from slidesim.analyses.statics import statics_of
from slidesim.analyses.sweep.variants import Variant
from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.results.number_text import length_text
from slidesim.scenario.resolving import resolve
from slidesim.solvers.batch import solve
from slidesim.solvers.outcomes import permanent_displacement

SLIP = "permanent_displacement"
STATIC, PSEUDOSTATIC = "static_factor_of_safety", "pseudostatic_factor_of_safety"


class Goal(NamedTuple):
    """The search works on a demand that grows as the slope gets worse: |δ|, or else 1 / F."""

    variable: str  # its name in results
    target: float

    @property
    def shaken(self) -> bool:
        return self.variable == SLIP

    @property
    def limit(self) -> float:
        return self.target if self.shaken else 1 / self.target

    @property
    def noun(self) -> str:
        return "slip" if self.shaken else "factor of safety"

    def turned(self, values: FloatArray | float) -> FloatArray:
        """A demand as the goal's own variable, or the other way round."""
        with np.errstate(divide="ignore"):
            return np.asarray(values if self.shaken else np.divide(1, values))

    def text(self, demand: float) -> str:
        if not self.shaken:
            return f"{self.turned(demand):.3g}"
        return "a collapse" if demand == math.inf else length_text(demand)

    def __str__(self) -> str:
        return "a factor of safety of " * (not self.shaken) + self.text(self.limit)

    def demands(self, variant: Variant, polarity: str, key: str, values: FloatArray) -> FloatArray:
        case = resolve(variant.scenario.with_values({key: values}), variant.shakings)
        if self.shaken:
            found = np.abs(permanent_displacement(solve(case, polarity)))
        else:
            found = self.turned(statics_of(case)[self.variable])
        return np.broadcast_to(found, values.shape)


def goal_of(displacement_m: float, static: float | None, pseudostatic: float | None) -> Goal:
    asked = {
        "displacement_m": (SLIP, None if displacement_m == math.inf else displacement_m),
        "factor_of_safety": (STATIC, static),
        "pseudostatic_factor_of_safety": (PSEUDOSTATIC, pseudostatic),
    }
    given = {name: Goal(kind, value) for name, (kind, value) in asked.items() if value is not None}
    if len(given) > 1:
        text = f"{' and '.join(given)} are two targets; give one"
        raise InputError(text, code="conflict", argument=list(given))
    for name, goal in given.items():
        if not 0 < goal.target < math.inf:
            found = (
                f"displacement is {goal.target:g} m"
                if goal.shaken
                else f"{name} is {goal.target:g}"
            )
            raise InputError(f"the {found}, but must be above 0", code="bad-value")
    return next(iter(given.values()), Goal(SLIP, math.inf))
