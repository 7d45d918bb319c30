"""Cyclic wear of an undulating joint (Dong et al. 2022)."""

from collections.abc import Iterator, Mapping
from typing import ClassVar, Literal, NamedTuple, cast

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.jit import array_formula, compiled_methods
from slidesim.core.packing import batch_of
from slidesim.core.units import MPA, Values
from slidesim.joints.base import (
    BasicFriction,
    CyclicJoint,
    RateFloor,
    WallStrength,
    frictional_strength,
)
from slidesim.joints.state import Wear

# The tests behind Eqs 21–22, in MPa. Outside them the regressions turn unphysical.
WALL_STRENGTH_RANGE = (10.0, 30.0)
NORMAL_STRESS_RANGE = (0.8, 3.2)
DONG = {
    "Dong et al. (2022)": (
        "Method of calculating shear strength of rock mass joint surface considering cyclic shear"
        " degradation. Scientific Reports 12."
    ),
}


def regressed_wear(wall_strength_mpa: Values, normal_stress_mpa: Values) -> tuple[Values, Values]:
    """A and B by Eqs 21–22, with both inputs held to the tested range and A ≤ 1."""
    wall = np.clip(wall_strength_mpa, *WALL_STRENGTH_RANGE)
    stress = np.clip(normal_stress_mpa, *NORMAL_STRESS_RANGE)
    wear_a = (0.0039 * stress - 0.0263) * wall - 0.0233 * stress + 1.2222
    wear_b = (0.0839 - 0.0074 * stress) * wall - 0.3031 * stress + 1.3562
    return np.minimum(wear_a, 1.0), wear_b


@array_formula
def unworn_share(cycles: Values, wear_b: Values) -> Values:
    """exp(−n/B): how much of the wear is still to come after n cycles."""
    return np.exp(-cycles / wear_b)


@array_formula
def wear_coefficient(unworn: Values, wear_a: Values) -> Values:
    """Rs = A (exp(−n/B) − 1) + 1 (Eq 10): the dilatancy angle over the initial undulation."""
    return (1.0 - wear_a) + wear_a * unworn


@array_formula
def worn_angle(unworn: Values, initial: Values, residual: Values) -> Values:
    """An angle that falls from `initial` to `residual` in step with the dilatancy (Eq 14)."""
    return residual + (initial - residual) * unworn


@compiled_methods
class DongLaw(NamedTuple):
    unsheared_angle: float  # 2 α0 + φ0, rad
    residual_angle: float  # θr, rad
    wear_b: float
    max_angle: float

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        """τ = σn tan(θr + (2 α0 + φ0 − θr) exp(−n/B)): Eq 20 with αr = α0 (1 − A)."""
        unworn = unworn_share(wear.cycle, self.wear_b)
        angle = worn_angle(unworn, self.unsheared_angle, self.residual_angle)
        return frictional_strength(normal_stress, angle, self.max_angle)


class DongWear(CyclicJoint):
    """The keys of the laws that wear by Dong's Eq 10."""

    rate_floor: RateFloor = 0.9
    jcs_mpa: WallStrength
    basic_friction_deg: BasicFriction
    wear_a: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="A: the share of the roughness that wears away. Default: Dong's Eq 21.",
    )
    wear_b: float | None = Field(
        default=None,
        ge=0.01,
        description="B: the number of cycles in which 63 % of the wear takes place. Default: "
        "Dong's Eq 22.",
    )

    def wear_parameters(self, normal_stress: Values) -> tuple[Values, Values]:
        """A and B at this static normal stress in Pa."""
        wear_a, wear_b = regressed_wear(self.jcs_mpa, normal_stress / MPA)
        return (
            wear_a if self.wear_a is None else self.wear_a,
            wear_b if self.wear_b is None else self.wear_b,
        )

    def cautions(self, normal_stress: Values) -> Iterator[Caution]:
        yield from super().cautions(normal_stress)
        if self.wear_a is not None and self.wear_b is not None:
            return
        for name, value, (low, high) in (
            ("wall strength", self.jcs_mpa, WALL_STRENGTH_RANGE),
            ("static normal stress", normal_stress / MPA, NORMAL_STRESS_RANGE),
        ):
            yield Caution(
                "outside-tested-range",
                f"The {name} of {{}} MPa is outside the {low:g}–{high:g} MPa range of Dong's wear "
                "regressions, so A and B are held at the nearest end of it. Give wear_a and "
                "wear_b if you have tests.",
                (value < low * (1 - 1e-12)) | (value > high * (1 + 1e-12)),
                value,
            )


class Dong(DongWear):
    """A sawtooth joint whose undulation and friction wear with each cycle (Dong et al. 2022)."""

    description: ClassVar[str] = (
        "The joint's total friction angle decays with the number of shear cycles, after Dong et "
        "al. (2022)."
    )
    references: ClassVar[Mapping[str, str]] = DONG

    law: Literal["dong"] = "dong"
    undulation_deg: float = Field(ge=0, lt=90, description="Initial undulation angle, α0.")
    residual_total_friction_deg: float | None = Field(
        default=None, gt=0, lt=90, description="θr: total friction angle of the worn-out joint."
    )
    residual_shear_mpa: float | None = Field(
        default=None, gt=0, description="τr at the static normal stress, in place of θr."
    )

    def kernel(self, normal_stress: Values) -> DongLaw:
        if self.residual_total_friction_deg is not None:
            residual = np.radians(self.residual_total_friction_deg)
        else:
            residual = np.arctan2(cast(float, self.residual_shear_mpa) * MPA, normal_stress)
        unsheared = np.radians(2 * self.undulation_deg + self.basic_friction_deg)
        return batch_of(
            DongLaw, unsheared, residual, self.wear_parameters(normal_stress)[1], self.max_angle
        )

    def initial_angle(self, normal_stress: Values) -> Values:
        law = self.kernel(normal_stress)
        return worn_angle(unworn_share(1.0, law.wear_b), law.unsheared_angle, law.residual_angle)

    def conflicts(self) -> Iterator[str]:
        residual = self.residual_total_friction_deg
        if (residual is None) == (self.residual_shear_mpa is None):
            yield "give one of residual_total_friction_deg and residual_shear_mpa, and only one"
        elif residual is not None and np.any(
            residual > 2 * self.undulation_deg + self.basic_friction_deg
        ):
            yield (
                "residual_total_friction_deg is above the initial angle, "
                "2 × undulation_deg + basic_friction_deg; lower it"
            )

    def conflicts_under(self, normal_stress: Values) -> Iterator[str]:
        if self.residual_shear_mpa is not None:
            law = self.kernel(normal_stress)
            if np.any(law.residual_angle > law.unsheared_angle):
                yield (
                    "residual_shear_mpa is above the initial strength at the static normal stress "
                    f"of {np.min(normal_stress) / MPA:.3g} MPa; give the residual strength at "
                    "that stress, or residual_total_friction_deg"
                )

    def cautions(self, normal_stress: Values) -> Iterator[Caution]:
        yield from super().cautions(normal_stress)
        angle = self.undulation_deg + self.basic_friction_deg
        yield Caution(
            "steep-teeth",
            "undulation_deg + basic_friction_deg is {}°. Above 70° the teeth fail in tension, "
            "and Dong's law misses the first cycles.",
            angle > 70,
            angle,
        )

    def idle_on_a_slope(self) -> Iterator[Caution]:
        yield from super().idle_on_a_slope()
        yield from self.idle("wear_a", "on the dong law's strength, whose residual is given")
