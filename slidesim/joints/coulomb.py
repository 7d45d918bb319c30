"""Mohr–Coulomb strength, which does not wear."""

from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import Field

from slidesim.core.jit import compiled_methods
from slidesim.core.units import KILO
from slidesim.joints.base import Joint
from slidesim.joints.state import Wear


@compiled_methods
class CoulombLaw(NamedTuple):
    cohesion: float  # c, Pa
    friction: float  # tan φ

    inlined = True  # type: ignore[misc]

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

    def kernel(self, normal_stress: Any) -> CoulombLaw:
        angle = np.minimum(self.initial_angle(normal_stress), self.max_angle)
        return CoulombLaw(self.cohesion_kpa * KILO, np.tan(angle))

    def initial_angle(self, normal_stress: Any) -> Any:
        return np.radians(self.friction_deg)
