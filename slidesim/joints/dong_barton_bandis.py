"""This project's own coupling of Dong's cyclic wear with the Barton–Bandis stages.

Both describe the wear of the same asperities, so the greater wear counts, not the product.
"""

from collections.abc import Iterator, Mapping
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from slidesim.core.jit import compiled_methods
from slidesim.core.packing import batch_of
from slidesim.core.units import Values
from slidesim.joints.barton_bandis import (
    BARTON_BANDIS,
    RoughJoint,
    barton_angle,
    barton_dilation_angle,
    remaining_roughness,
    stage_factor,
)
from slidesim.joints.base import frictional_strength
from slidesim.joints.dong import DONG, DongWear, unworn_share, wear_coefficient, worn_angle
from slidesim.joints.linked import costly
from slidesim.joints.state import Wear, advance_on_side

_WORN_OUT = 21.0  # n/B beyond which less than 1e-9 of the wear is still to come


@costly
@compiled_methods
class DongBartonBandisLaw(NamedTuple):
    basic_angle: float  # φ0, rad
    residual_angle: float  # φr, rad
    peak_jrc: float  # JRCp
    wall_strength: float  # JCS, Pa
    peak_slip: float  # δp, m
    rebased_wear_a: float  # the A with which Rs(n − 1) equals Dong's Rs(n)/Rs(1)
    wear_b: float
    max_angle: float

    def base_angle_and_jrc(self, wear: Wear, stage: int) -> tuple[float, float]:
        """φ(n) in radians, and JRCm = ± JRCp min[W(Λ), Rs(n)/Rs(1)]."""
        cycles = wear.cycle - 1.0
        unworn = unworn_share(cycles, self.wear_b) if cycles < _WORN_OUT * self.wear_b else 0.0
        remaining = min(
            remaining_roughness(advance_on_side(wear, stage), self.peak_slip),
            wear_coefficient(unworn, self.rebased_wear_a),
        )
        angle = worn_angle(unworn, self.basic_angle, self.residual_angle)
        return angle, stage_factor(stage) * self.peak_jrc * remaining

    def mobilized_jrc(self, wear: Wear, stage: int) -> float:
        return self.base_angle_and_jrc(wear, stage)[1]

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        """τ = σn tan(φ(n) + JRCm log10(JCS/σn))."""
        base_angle, jrc = self.base_angle_and_jrc(wear, stage)
        if jrc != 0:
            base_angle = barton_angle(base_angle, jrc, self.wall_strength, normal_stress)
        return frictional_strength(normal_stress, base_angle, self.max_angle)

    def dilation_angle(self, normal_stress: float, wear: Wear, stage: int) -> float:
        jrc = self.mobilized_jrc(wear, stage)
        return barton_dilation_angle(jrc, self.peak_jrc, self.wall_strength, normal_stress)


class DongBartonBandis(DongWear, RoughJoint):
    """A rough joint that both smooths as it slides and wears with each cycle. The default."""

    description: ClassVar[str] = (
        "The joint has the strength of Barton & Choubey (1977), in the four cyclic stages of Fei "
        "& Choo (2022), and its basic friction decays with the number of cycles after Dong et al."
        " (2022). Both papers describe the wear of the same asperities, so the roughness takes "
        "the greater of their two wears. That coupling is slidesim's own."
    )
    references: ClassVar[Mapping[str, str]] = BARTON_BANDIS | DONG

    law: Literal["dong-barton-bandis"] = "dong-barton-bandis"

    def kernel(self, normal_stress: Values) -> DongBartonBandisLaw:
        jrc, wall_strength, peak_slip = self.at_block_scale()
        wear_a, wear_b = self.wear_parameters(normal_stress)
        first_cycle = unworn_share(1.0, wear_b)
        return batch_of(
            DongBartonBandisLaw,
            np.radians(self.basic_friction_deg),
            np.radians(self.residual_friction_deg),
            jrc,
            wall_strength,
            peak_slip,
            wear_a * first_cycle / wear_coefficient(first_cycle, wear_a),
            wear_b,
            self.max_angle,
        )

    def initial_angle(self, normal_stress: Values) -> Values:
        law = self.kernel(normal_stress)
        return barton_angle(law.basic_angle, law.peak_jrc, law.wall_strength, normal_stress)

    def conflicts(self) -> Iterator[str]:
        if np.any(self.residual_friction_deg > self.basic_friction_deg):
            yield (
                "residual_friction_deg is above basic_friction_deg, but wear only lowers "
                "friction; make the residual angle the smaller"
            )
