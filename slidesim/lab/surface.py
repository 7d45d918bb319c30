"""Fei & Choo's joint at one state: its strength, dilation and closure, with their derivatives."""

import math
from typing import NamedTuple

from slidesim.core.errors import InputError
from slidesim.core.jit import formula
from slidesim.core.units import MM, MPA
from slidesim.joints.barton_bandis import (
    SOFTENING,
    RoughJoint,
    barton_angle,
    barton_dilation_angle,
    remaining_roughness,
    stage_factor,
    stress_decades,
)
from slidesim.joints.base import frictional_strength
from slidesim.joints.dong import unworn_share, wear_coefficient, worn_angle
from slidesim.joints.dong_barton_bandis import DongBartonBandis

ELASTIC_SHARE = 0.3  # of δp, before any roughness is mobilised (Eq 26)
_LEAST_STRESS = 1e-30  # Pa, as in `stress_decades`


class Surface(NamedTuple):
    """A Barton–Bandis joint in SI, for one cycle."""

    base_angle: float  # φr, or φ(n) under Dong's wear; rad
    peak_jrc: float  # JRCp
    wall_strength: float  # JCS, Pa
    peak_slip: float  # δp, m
    max_angle: float
    unworn_roughness: float  # Rs(n)/Rs(1) under Dong's wear, or else 1
    rate_factor: float  # γ
    initial_stiffness: float  # κ, Pa/m
    max_closure: float  # m
    damage: float  # M, or 0 to take it from Eq 14


class Sloped(NamedTuple):
    """A value with its derivatives by the normal stress σn and by the accumulated slip Λ."""

    value: float
    per_stress: float
    per_slip: float


def surface_of(
    joint: RoughJoint, normal_stress: float, cycle: float = 1.0, rate_factor: float = 1.0
) -> Surface:
    """The joint in its `cycle`. Only Dong's wear depends on that, and on the static stress."""
    jrc, wall_strength, peak_slip = joint.at_block_scale()
    base_angle, unworn_roughness = math.radians(joint.residual_friction_deg), 1.0
    if isinstance(joint, DongBartonBandis):
        law = joint.kernel(normal_stress)
        unworn = unworn_share(cycle - 1.0, law.wear_b)
        base_angle = worn_angle(unworn, law.basic_angle, law.residual_angle)
        unworn_roughness = wear_coefficient(unworn, law.rebased_wear_a)
    values = (base_angle, jrc, wall_strength, peak_slip, joint.max_angle, unworn_roughness)
    closure = normal_closure(joint)
    return Surface(*map(float, (*values, rate_factor, *closure, joint.damage_coefficient or 0.0)))


def normal_closure(joint: RoughJoint) -> tuple[float, float]:
    """κ in Pa/m and the maximum closure in m: as given, or by Eqs 21–24 (in MPa and mm)."""
    jrc, wall_strength, _ = map(float, joint.at_block_scale())
    wall = wall_strength / MPA
    rock = joint.rock_strength_mpa or wall
    if rock < wall * (1 - 1e-12):
        raise InputError(
            f"joint.rock_strength_mpa is below the wall strength of {wall:.4g} MPa, but "
            "weathering only weakens the walls; raise it or leave it out",
            code="conflict",
        )
    aperture = jrc / 5 * (0.2 * rock / wall - 0.1)
    stiffness = -7.15 + 1.75 * jrc + 0.02 * wall / aperture
    closure = 0.296 + 0.0056 * jrc + 2.241 * (wall / aperture) ** -0.245
    return (
        float(joint.initial_normal_stiffness_mpa_per_mm or stiffness) * MPA / MM,
        float(joint.max_closure_mm or closure) * MM,
    )


def require_normal_stiffness(surface: Surface) -> None:
    if surface.initial_stiffness <= 0:
        raise InputError(
            "Bandis's regression gives this smooth, weak joint a normal stiffness of "
            f"{surface.initial_stiffness * MM / MPA:.3g} MPa/mm, which is not above 0; give "
            "joint.initial_normal_stiffness_mpa_per_mm",
            code="value-missing",
        )


@formula
def closure_under(surface: Surface, stress: float) -> tuple[float, float]:
    """The elastic closure in m (Eq 20, inverted) and its derivative 1/K (Eq 39)."""
    reference = surface.initial_stiffness * surface.max_closure
    share = 1 / (reference + stress)
    return surface.max_closure * stress * share, surface.max_closure * reference * share**2


@formula
def stress_under(surface: Surface, closure: float) -> float:
    """σn = κ u / (1 − u/umax) (Eq 20) in Pa, and 0 across a gap."""
    return max(surface.initial_stiffness * closure / (1 - closure / surface.max_closure), 0.0)


@formula
def shear_stiffness(surface: Surface, stress: float) -> float:
    """μ = σn tan φr / 0.3 δp (Eq 27) in Pa/m."""
    strength = frictional_strength(stress, surface.base_angle, surface.max_angle)
    return surface.rate_factor * strength / (ELASTIC_SHARE * surface.peak_slip)


@formula
def decades_of(surface: Surface, stress: float) -> tuple[float, float]:
    """log10(JCS/σn) and its derivative."""
    decades: float = stress_decades(surface.wall_strength, stress)
    varies = decades > 0 and stress > _LEAST_STRESS
    return decades, -1 / (stress * math.log(10)) if varies else 0.0


@formula
def mobilized_jrc(surface: Surface, stress: float, slip: float, stage: int) -> Sloped:
    """JRCm (Eq 35) at the accumulated slip Λ."""
    peak = stage_factor(stage) * surface.peak_jrc
    if slip >= surface.peak_slip:
        left = remaining_roughness(slip - surface.peak_slip, surface.peak_slip)
        if left > surface.unworn_roughness:
            return Sloped(peak * surface.unworn_roughness, 0.0, 0.0)
        return Sloped(peak * left, 0.0, -peak * SOFTENING / slip if left > 0 else 0.0)
    # The hyperbola is multiplied through by i, which is 0 at σn = JCS.
    peak *= surface.unworn_roughness
    decades, decades_slope = decades_of(surface, stress)
    way, base, per_decade = slip / surface.peak_slip, surface.base_angle, math.radians(abs(peak))
    below = 3 * per_decade * decades * (1 - way) + 7 * base * way
    jrc = peak * base * (10 * way - 3) / below
    per_way = (10 * peak * base - jrc * (7 * base - 3 * per_decade * decades)) / below
    per_stress = -jrc * 3 * per_decade * (1 - way) * decades_slope / below
    return Sloped(jrc, per_stress, per_way / surface.peak_slip)


@formula
def strength_of(surface: Surface, stress: float, jrc: Sloped) -> Sloped:
    """γ σn tan φ (Eq 10) in Pa."""
    decades, decades_slope = decades_of(surface, stress)
    angle = barton_angle(surface.base_angle, jrc.value, surface.wall_strength, stress)
    friction = frictional_strength(1.0, angle, surface.max_angle)
    turning = math.radians(stress * (1 + friction**2)) if 0 < angle < surface.max_angle else 0.0
    factor = surface.rate_factor
    return Sloped(
        factor * stress * friction,
        factor * (friction + turning * (jrc.per_stress * decades + jrc.value * decades_slope)),
        factor * turning * jrc.per_slip * decades,
    )


@formula
def dilatancy_of(surface: Surface, stress: float, jrc: Sloped) -> Sloped:
    """tan ψ (Eq 13) while the joint advances, with ψ held to the friction angle's limit."""
    decades, decades_slope = decades_of(surface, stress)
    if surface.damage > 0:
        per_jrc, per_decade = (
            math.radians(decades / surface.damage),
            math.radians(1 / surface.damage),
        )
    else:
        per_jrc = barton_dilation_angle(1.0, surface.peak_jrc, surface.wall_strength, stress)
        below = 0.7 * decades + surface.peak_jrc / 12
        per_decade = (math.radians(2 * decades) - 0.7 * per_jrc) / below
    if jrc.value * per_jrc >= surface.max_angle:
        return Sloped(math.tan(surface.max_angle), 0.0, 0.0)
    dilatancy = math.tan(jrc.value * per_jrc)
    turning = 1 + dilatancy**2
    return Sloped(
        dilatancy,
        turning * (jrc.per_stress * per_jrc + jrc.value * per_decade * decades_slope),
        turning * jrc.per_slip * per_jrc,
    )
