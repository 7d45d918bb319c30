"""Mohr–Coulomb strength, which does not wear."""

from typing import ClassVar, Literal, NamedTuple, cast

import numpy as np
from pydantic import Field

from slidesim.core.jit import compiled_methods
from slidesim.core.packing import batch_of
from slidesim.core.units import KILO, Values
from slidesim.joints.base import Joint
from slidesim.joints.linked import inlined
from slidesim.joints.state import Wear


@inlined
@compiled_methods
class CoulombLaw(NamedTuple):
    cohesion: float  # c, Pa
    friction: float  # tan φ

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        """τ = c + σn tan φ."""
        return self.cohesion + normal_stress * self.friction


class Coulomb(Joint):
    """Constant friction and cohesion: the classic analysis."""

    wears: ClassVar[bool] = False
    description: ClassVar[str] = (
        "The joint has Coulomb's strength, c + σn tan φ, and does not wear."
    )

    law: Literal["coulomb"] = "coulomb"
    friction_deg: float = Field(ge=0, lt=90, description="Friction angle, φ.")
    cohesion_kpa: float = Field(default=0.0, ge=0, description="Cohesion, c.")

    def kernel(self, normal_stress: Values) -> CoulombLaw:
        angle = np.minimum(self.initial_angle(normal_stress), self.max_angle)
        return batch_of(CoulombLaw, self.cohesion_kpa * KILO, np.tan(angle))

    def initial_angle(self, normal_stress: Values) -> Values:
        return cast(Values, np.radians(self.friction_deg))
