"""The Barton–Bandis joint from its peak on, with the four cyclic stages of Fei & Choo."""

import math
from collections.abc import Iterator, Mapping
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.jit import array_formula, compiled_methods, formula
from slidesim.core.packing import batch_of
from slidesim.core.units import MPA, Values
from slidesim.joints.base import Joint, WallStrength, frictional_strength
from slidesim.joints.linked import costly
from slidesim.joints.state import Wear, advance_on_side, is_advance, is_forward

BACKWARD_ROUGHNESS = 0.87  # share of JRCp on the backward side (Eq 34)
SOFTENING = 0.217  # loss of JRCm/JRCp for each factor e of slip past the peak (Eq 19)
BARTON_BANDIS = {
    "Barton & Choubey (1977)": (
        "The shear strength of rock joints in theory and practice. Rock Mechanics 10, 1–54."
    ),
    "Fei & Choo (2022)": (
        "Extended Barton–Bandis model for rock joints under cyclic loading: formulation and "
        "implicit algorithm. arXiv:2207.06026."
    ),
}


def scaled_joint(
    jrc: Values, wall_strength: Values, length: Values, sample_length: Values
) -> tuple[Values, ...]:
    """JRCp, JCS and δp of a joint `length` m long, from a sample's JRC and JCS (Eqs 15–17).

    δp is in m, and JCS in the unit given.
    """
    ratio = length / sample_length
    peak_jrc = jrc * ratio ** (-0.02 * jrc)
    peak_slip = length / 500 * (peak_jrc / length) ** 0.33
    return peak_jrc, wall_strength * ratio ** (-0.03 * jrc), peak_slip


@array_formula
def stress_decades(wall_strength: Values, normal_stress: Values) -> Values:
    """log10(JCS/σn), held to ≥ 0 and finite at σn = 0."""
    ratio = wall_strength / np.maximum(normal_stress, 1e-30)
    return np.log(np.maximum(ratio, 1.0)) * (1 / math.log(10))


@array_formula
def barton_angle(
    base_angle: Values, jrc: Values, wall_strength: Values, normal_stress: Values
) -> Values:
    """φ = φr + JRCm log10(JCS/σn) (Eq 12), in radians."""
    return base_angle + np.radians(jrc) * stress_decades(wall_strength, normal_stress)


@formula
def remaining_roughness(advance: float, peak_slip: float) -> float:
    """W = 1 − 0.217 ln(Λ/δp) (Eq 35) at Λ = δp + `advance`, and 0 past 100 δp."""
    if advance > 100 * peak_slip:
        return 0.0
    return max(0.0, 1.0 - SOFTENING * math.log(1.0 + advance / peak_slip))


@formula
def stage_factor(stage: int) -> float:
    """The sign (Eq 28) and the share (Eq 34) of the roughness that acts in a stage."""
    return (1.0 if is_advance(stage) else -1.0) * (1.0 if is_forward(stage) else BACKWARD_ROUGHNESS)


@formula
def barton_dilation_angle(
    mobilized_jrc: float, peak_jrc: float, wall_strength: float, normal_stress: float
) -> float:
    """ψ = JRCm log10(JCS/σn) / M (Eq 13) in radians, with the damage coefficient M of Eq 14."""
    decades: float = stress_decades(wall_strength, normal_stress)
    # M is multiplied through, so that σn = JCS divides nothing by zero.
    return math.radians(mobilized_jrc) * decades**2 / (0.7 * decades + peak_jrc / 12)


@costly
@compiled_methods
class BartonBandisLaw(NamedTuple):
    residual_angle: float  # φr, rad
    peak_jrc: float  # JRCp
    wall_strength: float  # JCS, Pa
    peak_slip: float  # δp, m
    max_angle: float

    def mobilized_jrc(self, wear: Wear, stage: int) -> float:
        """JRCm (Eq 35), which is negative while the joint returns."""
        remaining = remaining_roughness(advance_on_side(wear, stage), self.peak_slip)
        return stage_factor(stage) * self.peak_jrc * remaining

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        """τ = σn tan(φr + JRCm log10(JCS/σn)) (Eq 10)."""
        jrc = self.mobilized_jrc(wear, stage)
        angle = barton_angle(self.residual_angle, jrc, self.wall_strength, normal_stress)
        return frictional_strength(normal_stress, angle, self.max_angle)

    def dilation_angle(self, normal_stress: float, wear: Wear, stage: int) -> float:
        jrc = self.mobilized_jrc(wear, stage)
        return barton_dilation_angle(jrc, self.peak_jrc, self.wall_strength, normal_stress)


class RoughJoint(Joint):
    """The keys of the laws with Barton–Bandis states."""

    staged: ClassVar[bool] = True
    shear_box_keys: ClassVar[tuple[str, ...]] = (
        "rock_strength_mpa",
        "initial_normal_stiffness_mpa_per_mm",
        "max_closure_mm",
        "damage_coefficient",
    )

    jrc: float = Field(gt=0, le=20, description="Joint roughness coefficient of the sample.")
    jcs_mpa: WallStrength
    residual_friction_deg: float = Field(
        gt=0, lt=90, description="φr: the friction that is left when all roughness has gone."
    )
    sample_length_m: float = Field(
        default=0.1, gt=0, description="Length of the sample on which JRC and JCS were measured."
    )
    block_length_m: float | None = Field(
        default=None,
        gt=0,
        description="Spacing of cross joints, not the slope's length. Default: the sample's.",
    )
    rock_strength_mpa: float | None = Field(
        default=None,
        gt=0,
        le=1000,
        description="Shear box only. σc of the fresh rock, for the aperture. Default: JCS.",
    )
    initial_normal_stiffness_mpa_per_mm: float | None = Field(
        default=None,
        gt=0,
        description="Shear box only. Initial normal stiffness, κ. Default: Fei & Choo's Eq 21.",
    )
    max_closure_mm: float | None = Field(
        default=None,
        gt=0,
        description="Shear box only. Maximum closure of the joint. Default: Fei & Choo's Eq 22.",
    )
    damage_coefficient: float | None = Field(
        default=None,
        ge=0.5,
        description="Shear box only. M, which divides the dilation. Default: Fei & Choo's Eq 14.",
    )

    def at_block_scale(self) -> tuple[Values, ...]:
        """JRCp, JCS in Pa and δp in m."""
        length = self.sample_length_m if self.block_length_m is None else self.block_length_m
        return scaled_joint(self.jrc, self.jcs_mpa * MPA, length, self.sample_length_m)

    def cautions(self, normal_stress: Values) -> Iterator[Caution]:
        yield from super().cautions(normal_stress)
        yield Caution(
            "above-wall-strength",
            "The static normal stress of {} MPa is above the wall strength at block scale, so "
            "roughness adds no strength.",
            normal_stress > self.at_block_scale()[1],
            normal_stress / MPA,
        )
        if self.block_length_m is not None:
            yield Caution(
                "block-shorter-than-sample",
                "block_length_m is below sample_length_m, where the scale laws raise JRC and JCS "
                "above what was measured.",
                self.block_length_m < self.sample_length_m,
            )


class BartonBandis(RoughJoint):
    """A rough joint that smooths as it slides, with the cyclic stages of Fei & Choo."""

    description: ClassVar[str] = (
        "The joint has the strength of Barton & Choubey (1977), scaled to the block's length. Its"
        " roughness wears with slip, through the four cyclic stages of Fei & Choo (2022)."
    )
    references: ClassVar[Mapping[str, str]] = BARTON_BANDIS

    law: Literal["barton-bandis"] = "barton-bandis"

    def kernel(self, normal_stress: Values) -> BartonBandisLaw:
        jrc, wall_strength, peak_slip = self.at_block_scale()
        residual = np.radians(self.residual_friction_deg)
        return batch_of(BartonBandisLaw, residual, jrc, wall_strength, peak_slip, self.max_angle)

    def initial_angle(self, normal_stress: Values) -> Values:
        law = self.kernel(normal_stress)
        return barton_angle(law.residual_angle, law.peak_jrc, law.wall_strength, normal_stress)
