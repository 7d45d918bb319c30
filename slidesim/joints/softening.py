"""Peak and residual c and φ: the strength falls from one to the other as the joint slips."""

import math
from collections.abc import Iterator
from typing import ClassVar, Literal, NamedTuple, cast

import numpy as np
from pydantic import Field

from slidesim.core.jit import compiled_methods
from slidesim.core.packing import batch_of
from slidesim.core.units import KILO, Values
from slidesim.joints.base import Joint
from slidesim.joints.state import Wear

_LEFT_AT_D = 0.05  # of the drop, with the exponential shape


@compiled_methods
class SofteningLaw(NamedTuple):
    residual_cohesion: float  # cr, Pa
    residual_friction: float  # tan φr
    cohesion_drop: float  # c − cr
    friction_drop: float  # tan φ − tan φr
    per_slip: float  # 1/D, 1/m
    linear: float  # 1 for the linear shape

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        """τ = τr + (τp − τr) × left, where left is 0.05^(d/D) or max(0, 1 − d/D)."""
        done = wear.travel * self.per_slip
        left = max(0.0, 1.0 - done) if self.linear else math.exp(math.log(_LEFT_AT_D) * done)
        drop = self.cohesion_drop + normal_stress * self.friction_drop
        return self.residual_cohesion + normal_stress * self.residual_friction + drop * left


class Softening(Joint):
    """A Mohr–Coulomb joint that falls from its peak to its residual strength over a given slip."""

    tested_slip: ClassVar[float] = math.inf  # its residual is the user's own
    description: ClassVar[str] = (
        "The joint's strength falls with its travel, from the peak c + σn tan φ to the residual "
        "cr + σn tan φr, over the softening slip."
    )

    law: Literal["softening"] = "softening"
    friction_deg: float = Field(ge=0, lt=90, description="Peak friction angle, φ.")
    cohesion_kpa: float = Field(default=0.0, ge=0, description="Peak cohesion, c.")
    residual_friction_deg: float = Field(ge=0, lt=90, description="Residual friction angle, φr.")
    residual_cohesion_kpa: float = Field(default=0.0, ge=0, description="Residual cohesion, cr.")
    softening_slip_m: float = Field(
        gt=0,
        description="D: the slip in which 95 % of the fall from peak to residual strength "
        "takes place. With the linear shape, it is the slip for the whole fall.",
    )
    softening_shape: Literal["exponential", "linear"] = Field(
        default="exponential", description="How the strength falls with travel."
    )

    def kernel(self, normal_stress: Values) -> SofteningLaw:
        peak, residual = (
            np.tan(np.minimum(np.radians(angle), self.max_angle))
            for angle in (self.friction_deg, self.residual_friction_deg)
        )
        return batch_of(
            SofteningLaw,
            self.residual_cohesion_kpa * KILO,
            residual,
            (self.cohesion_kpa - self.residual_cohesion_kpa) * KILO,
            peak - residual,
            1 / self.softening_slip_m,
            float(self.softening_shape == "linear"),
        )

    def initial_angle(self, normal_stress: Values) -> Values:
        return cast(Values, np.radians(self.friction_deg))

    def conflicts(self) -> Iterator[str]:
        for peak in ("friction_deg", "cohesion_kpa"):
            if np.any(getattr(self, f"residual_{peak}") > getattr(self, peak)):
                yield f"residual_{peak} is above the peak, {peak}; make the residual the smaller"
