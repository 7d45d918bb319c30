"""Peak strength from the measured morphology of a joint (Belem, Homand & Souley 2002)."""

from collections.abc import Iterator, Mapping
from typing import ClassVar, Literal, NamedTuple, cast

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.jit import compiled_methods, formula
from slidesim.core.packing import batch_of
from slidesim.core.units import MM, MPA, Values
from slidesim.joints.base import CyclicJoint, WallStrength, frictional_strength
from slidesim.joints.state import Wear

TESTED_CRUSHING = 0.08  # the greatest σn/σc in the paper's tests
_MOST_CYCLES = 1e12  # keeps Eq 10 finite on a worn-out joint
BELEM = {
    "Belem, Homand & Souley (2002)": (
        "New shear strength criteria for rock joints taking into account anisotropy of surface "
        "morphology. 5th North American Rock Mechanics Symposium, 45–52."
    ),
}


@formula
def belem_angle(law: "BelemLaw", normal_stress: float, cycle: float) -> float:
    """The total friction angle of Eq 19 (dilatant) or Eq 10 (non-dilatant), in radians."""
    crushing = normal_stress / law.wall_strength
    strokes = 4 * np.minimum(cycle, _MOST_CYCLES) - 3  # u_s^max / u_s^0
    if law.dilatant:
        decay = law.stroke_ratio * (1 / strokes + 2 * law.anisotropy**2 / (3 * law.roughness))
        angle: float = law.base_angle + 2 * law.surface_angle * np.exp(-crushing * decay)
    else:
        gain = 2 * law.anisotropy / law.roughness * np.log10(strokes * law.stroke_ratio)
        angle = law.base_angle + law.surface_angle * (1 + crushing * gain / law.stroke_ratio)
    return angle


@compiled_methods
class BelemLaw(NamedTuple):
    dilatant: float  # 1 for Eq 19, 0 for Eq 10
    base_angle: float  # φb, rad
    surface_angle: float  # θs, rad
    anisotropy: float  # ka
    roughness: float  # DRr
    stroke_ratio: float  # u_s^0 / a0
    wall_strength: float  # σc, Pa
    max_angle: float

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        angle = belem_angle(self, normal_stress, wear.cycle)
        return frictional_strength(normal_stress, angle, self.max_angle)


class Belem(CyclicJoint):
    """A joint that gains strength as wear widens its contacts (Belem, Homand & Souley 2002)."""

    has_residual: ClassVar[bool] = False
    description: ClassVar[str] = (
        "The joint has the cyclic peak strength of Belem, Homand & Souley (2002)."
    )
    references: ClassVar[Mapping[str, str]] = BELEM

    law: Literal["belem"] = "belem"
    criterion: Literal["dilatant", "non-dilatant"] = Field(
        default="dilatant", description="Eq 19 for mated walls, or Eq 10 for unmated, planar ones."
    )
    jcs_mpa: WallStrength
    basic_friction_deg: float = Field(
        gt=0, lt=90, description="φb: friction of the smooth walls, which Eq 10 calls φr."
    )
    surface_angle_deg: float = Field(
        ge=0, lt=90, description="θs: mean inclination of the surface's facets."
    )
    anisotropy: float = Field(
        ge=0, le=1, description="ka: 0 for a corrugated surface, 1 for an isotropic one."
    )
    roughness_degree: float = Field(gt=0, lt=1, description="DRr = (Rs − 1)/Rs, from the areas.")
    amplitude_mm: float = Field(gt=0, description="a0: from the lowest point to the highest.")
    stroke_mm: float = Field(
        default=10.0, gt=0, description="u_s0: slip from the mated position to a turning point."
    )

    def kernel(self, normal_stress: Values) -> BelemLaw:
        return batch_of(
            BelemLaw,
            float(self.criterion == "dilatant"),
            np.radians(self.basic_friction_deg),
            np.radians(self.surface_angle_deg),
            self.anisotropy,
            self.roughness_degree,
            self.stroke_mm / self.amplitude_mm,
            self.jcs_mpa * MPA,
            self.max_angle,
        )

    def initial_angle(self, normal_stress: Values) -> Values:
        return belem_angle(self.kernel(normal_stress), cast(float, normal_stress), 1.0)

    def dilation_angle(self, normal_stress: float, normal_stiffness: float = 0.0) -> float:
        """ip in radians: Eq 15 at a constant stress in Pa, or Eq 27 under a stiffness in Pa/m."""
        if self.criterion == "non-dilatant":
            return 0.0
        angle, wall = np.radians(self.surface_angle_deg), self.jcs_mpa * MPA
        shape = self.anisotropy**2 / self.roughness_degree
        if normal_stiffness == 0:
            return float(2 * angle * np.exp(-10 * shape * normal_stress / wall))
        pressure = normal_stiffness * self.stroke_mm * MM
        return float(angle * np.exp(-shape * pressure / (normal_stress + wall)))

    def cautions(self, normal_stress: Values) -> Iterator[Caution]:
        yield from super().cautions(normal_stress)
        crushing = normal_stress / (self.jcs_mpa * MPA)
        yield Caution(
            "outside-tested-range",
            "The static normal stress is {} of the wall strength, but Belem's tests reach only "
            f"{TESTED_CRUSHING:g}.",
            crushing > TESTED_CRUSHING * (1 + 1e-12),
            crushing,
        )
        if self.criterion == "non-dilatant":
            yield Caution(
                "short-stroke",
                "stroke_mm is below amplitude_mm, so the logarithm in Belem's Eq 10 is negative.",
                self.stroke_mm < self.amplitude_mm,
            )
