"""The whole shear curve of an irregular sandstone joint (Cheng et al. 2022)."""

from collections.abc import Iterator, Mapping
from typing import ClassVar, Literal, NamedTuple, cast

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.jit import array_formula, compiled_methods
from slidesim.core.packing import batch_of
from slidesim.core.units import MM, MPA, Values
from slidesim.joints.barton_bandis import barton_angle
from slidesim.joints.base import Joint, frictional_strength
from slidesim.joints.state import Wear

NORMAL_STRESS_RANGE = (3.0, 24.0)  # MPa: the tests behind Eqs 27–30
_MEASURED_STRESSES = (
    "peak_shear_mpa",
    "residual_shear_mpa",
    "yield_shear_mpa",
    "shear_stiffness_mpa_per_mm",
)
CHENG = {
    "Cheng et al. (2022)": (
        "Establishment of constitutive relation of shear deformation for irregular joints in "
        "sandstone. Rock and Soil Mechanics 43(1), 51–64."
    ),
}


@array_formula
def softened(past_peak: Values, peak: Values, residual: Values, t: Values, m: Values) -> Values:
    """τ = (τp − τr) exp(−t (u − up)^m) + τr (Eq 12). `past_peak` is in m, but t goes with mm."""
    return (peak - residual) * np.exp(-t * (past_peak / MM) ** m) + residual


class ChengCurve(NamedTuple):
    """The parameters of Eq 13, in Pa and m."""

    stiffness: Values  # ks
    yield_slip: Values  # uy
    yield_shear: Values  # τy
    peak_slip: Values  # up
    peak_shear: Values  # τp
    residual_shear: Values  # τr
    n: Values
    t: Values  # mm^−m
    m: Values

    def shear(self, slip: Values) -> Values:
        """τ by Eq 13. It is 0 in the compaction stage, which the paper leaves out."""
        linear = np.maximum(self.yield_shear + self.stiffness * (slip - self.yield_slip), 0.0)
        way = np.clip((slip - self.yield_slip) / (self.peak_slip - self.yield_slip), 0.0, 1.0)
        gained = self.n * way / (way**self.n + self.n - 1)
        yielding = self.yield_shear + (self.peak_shear - self.yield_shear) * gained
        past_peak = np.maximum(slip - self.peak_slip, 0.0)
        softening = softened(past_peak, self.peak_shear, self.residual_shear, self.t, self.m)
        return np.select(
            [slip <= self.yield_slip, slip <= self.peak_slip], [linear, yielding], softening
        )


@compiled_methods
class ChengLaw(NamedTuple):
    base_angle: float  # φb, or the whole peak angle if that is given; rad
    jrc: float
    wall_strength: float  # JCS, Pa
    residual_ratio: float  # τr/τp
    t: float  # mm^−m
    m: float
    max_angle: float

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        """The peak (Eq 17) times τ(up + travel)/τp (Eq 12)."""
        angle = barton_angle(self.base_angle, self.jrc, self.wall_strength, normal_stress)
        left: float = softened(wear.travel, 1.0, self.residual_ratio, self.t, self.m)
        return left * frictional_strength(normal_stress, angle, self.max_angle)


def _given(value: Values | None, unit: Values, predicted: Values) -> Values:
    return predicted if value is None else value * unit


def _held_mpa(normal_stress: Values) -> Values:
    return np.clip(normal_stress / MPA, *NORMAL_STRESS_RANGE)


class Cheng(Joint):
    """A joint that softens with travel along Cheng's curve. What is not given is predicted."""

    shear_box_keys: ClassVar[tuple[str, ...]] = (
        "area_ratio",
        "sample_length_m",
        "shear_stiffness_mpa_per_mm",
        "yield_slip_mm",
        "yield_shear_mpa",
        "peak_slip_mm",
        "yield_n",
    )
    description: ClassVar[str] = (
        "The joint's strength follows the shear curve of Cheng et al. (2022)."
    )
    references: ClassVar[Mapping[str, str]] = CHENG

    law: Literal["cheng"] = "cheng"
    jrc: float | None = Field(
        default=None, ge=0, le=20, description="Joint roughness coefficient, to predict τp."
    )
    jcs_mpa: float | None = Field(
        default=None, gt=0, le=1000, description="Wall strength, JCS, to predict τp and up."
    )
    basic_friction_deg: float | None = Field(
        default=None, gt=0, lt=90, description="φb: friction of the smooth walls, to predict τp."
    )
    area_ratio: float = Field(
        default=1.033,
        ge=1,
        le=2,
        description="Rs: true over projected area, to predict up. Default: Cheng's mean.",
    )
    sample_length_m: float = Field(
        default=0.1, gt=0, description="L: length of the joint along the shear, to predict up."
    )
    test_normal_stress_mpa: float | None = Field(
        default=None,
        gt=0,
        description="Normal stress at which the given stresses and stiffness were measured; they "
        "are scaled in proportion to it. Default: they hold at the static normal stress.",
    )
    shear_stiffness_mpa_per_mm: float | None = Field(
        default=None, gt=0, description="ks: slope of the linear stage. Default: Eqs 25–26."
    )
    yield_slip_mm: float | None = Field(
        default=None, gt=0, description="uy: slip at the end of the linear stage. Default: Eq 24."
    )
    yield_shear_mpa: float | None = Field(
        default=None, gt=0, description="τy: stress at the end of the linear stage. Default: Eq 24."
    )
    peak_slip_mm: float | None = Field(
        default=None, gt=0, description="up: slip at the peak. Default: Eq 23."
    )
    peak_shear_mpa: float | None = Field(
        default=None, gt=0, description="τp: peak strength. Default: Barton's, Eq 17."
    )
    residual_shear_mpa: float | None = Field(
        default=None, ge=0, description="τr: strength after a long slip. Default: Eq 30."
    )
    yield_n: float | None = Field(
        default=None, gt=1, description="n: shape of the yield stage. Default: Eq 27."
    )
    softening_t: float | None = Field(
        default=None, gt=0, description="t: rate of softening, for slip in mm. Default: Eq 28."
    )
    softening_m: float | None = Field(
        default=None, gt=0, le=20, description="m: shape of the softening. Default: Eq 29."
    )

    def _tested_at(self, normal_stress: Values) -> Values:
        """The normal stress in Pa to which the given stresses belong."""
        return np.maximum(_given(self.test_normal_stress_mpa, MPA, normal_stress), 1e-30)

    def _barton_terms(self, normal_stress: Values) -> tuple[Values, Values, Values]:
        """The base angle, JRC and JCS that give the peak. A given peak is plain friction."""
        if self.peak_shear_mpa is not None:
            return np.arctan2(self.peak_shear_mpa * MPA, self._tested_at(normal_stress)), 0.0, MPA
        angle = np.radians(_given(self.basic_friction_deg, 1.0, np.nan))
        return angle, _given(self.jrc, 1.0, np.nan), _given(self.jcs_mpa, MPA, np.nan)

    def _peak(self, static_stress: Values, normal_stress: Values) -> Values:
        angle = barton_angle(*self._barton_terms(static_stress), normal_stress)
        return cast(Values, normal_stress * np.tan(np.minimum(angle, self.max_angle)))

    def _residual_ratio(self, normal_stress: Values) -> Values:
        if self.residual_shear_mpa is None:
            held = _held_mpa(normal_stress)
            return (0.4042 * held + 1.235) * MPA / self._peak(normal_stress, held * MPA)
        peak = self._peak(normal_stress, self._tested_at(normal_stress))
        return self.residual_shear_mpa * MPA / peak

    def kernel(self, normal_stress: Values) -> ChengLaw:
        held = _held_mpa(normal_stress)
        return batch_of(
            ChengLaw,
            *self._barton_terms(normal_stress),
            np.minimum(self._residual_ratio(normal_stress), 1.0),
            _given(self.softening_t, 1.0, 6e-5 * held**3.5618),
            _given(self.softening_m, 1.0, 8.8781 * np.exp(-0.148 * held)),
            self.max_angle,
        )

    def curve(self, normal_stress: Values) -> ChengCurve:
        """The whole curve at this normal stress in Pa, predicted by Eqs 17–30 where not given."""
        law = self.kernel(normal_stress)
        scale = MPA * normal_stress / self._tested_at(normal_stress)
        peak = self._peak(normal_stress, normal_stress)
        if self.peak_slip_mm is None:
            crushing = np.minimum(normal_stress / _given(self.jcs_mpa, MPA, np.nan), 1.0)
            peak_slip = self.sample_length_m * 0.029 * np.exp(3.191 * crushing / self.area_ratio)
        else:
            peak_slip = self.peak_slip_mm * MM
        correction = 0.936 if self.peak_slip_mm is None or self.peak_shear_mpa is None else 1.0
        stiffness = 1.251 * correction * peak / peak_slip
        return ChengCurve(
            _given(self.shear_stiffness_mpa_per_mm, scale / MM, stiffness),
            _given(self.yield_slip_mm, MM, 0.855 * peak_slip),
            np.minimum(_given(self.yield_shear_mpa, scale, 0.912 * peak), peak),
            peak_slip,
            peak,
            law.residual_ratio * peak,
            _given(self.yield_n, 1.0, 1.0435 * _held_mpa(normal_stress) - 0.601),
            law.t,
            law.m,
        )

    def initial_angle(self, normal_stress: Values) -> Values:
        return barton_angle(*self._barton_terms(normal_stress), normal_stress)

    def conflicts(self) -> Iterator[str]:
        keys = ("jrc", "jcs_mpa", "basic_friction_deg")
        missing = [key for key in keys if getattr(self, key) is None]
        if self.peak_shear_mpa is None and missing:
            yield f"give {', '.join(missing)} to predict the peak, or give peak_shear_mpa"
        for key in ("yield_shear_mpa", "residual_shear_mpa"):
            stress, peak = getattr(self, key), self.peak_shear_mpa
            if stress is not None and peak is not None and np.any(stress > peak):
                yield f"{key} is above peak_shear_mpa; lower it"
        yield_slip, peak_slip = self.yield_slip_mm, self.peak_slip_mm
        if yield_slip is not None and peak_slip is not None and np.any(yield_slip >= peak_slip):
            yield "yield_slip_mm is not below peak_slip_mm; lower it"

    def idle_on_a_slope(self) -> Iterator[Caution]:
        yield from super().idle_on_a_slope()
        if self.peak_shear_mpa is not None:
            yield from self.idle("jcs_mpa", "on a slope where peak_shear_mpa gives the peak")

    def cautions(self, normal_stress: Values) -> Iterator[Caution]:
        yield from super().cautions(normal_stress)
        stress = normal_stress / MPA
        yield Caution(
            "residual-above-peak",
            "The residual strength is {} times the peak, so it is held to the peak and the joint "
            "does not soften. Give residual_shear_mpa from a test.",
            self._residual_ratio(normal_stress) > 1 + 1e-12,
            self._residual_ratio(normal_stress),
        )
        if self.peak_shear_mpa is None and self.jcs_mpa is not None:
            yield Caution(
                "above-wall-strength",
                "The static normal stress of {} MPa is above the wall strength, so roughness adds "
                "no strength.",
                stress > self.jcs_mpa,
                stress,
            )
        for key in ("jrc", "basic_friction_deg") if self.peak_shear_mpa is not None else ():
            yield from self.idle(key, "where peak_shear_mpa gives the peak")
        if not any(getattr(self, key) is not None for key in _MEASURED_STRESSES):
            yield from self.idle("test_normal_stress_mpa", "while no stress or stiffness is given")
        elif self.test_normal_stress_mpa is not None:
            ratio = stress / self.test_normal_stress_mpa
            yield Caution(
                "curve-scaled-far",
                "The static normal stress is {} times test_normal_stress_mpa. The measured curve "
                "is scaled in proportion, which a rough joint follows only roughly.",
                (ratio < 0.5) | (ratio > 2),
                ratio,
            )
        if any(
            key is None for key in (self.residual_shear_mpa, self.softening_t, self.softening_m)
        ):
            low, high = NORMAL_STRESS_RANGE
            yield Caution(
                "outside-tested-range",
                f"The static normal stress of {{}} MPa is outside the {low:g}–{high:g} MPa range "
                "of Cheng's regressions, so they are held at the nearest end of it. Give "
                "residual_shear_mpa, softening_t and softening_m if you have tests.",
                (stress < low * (1 - 1e-12)) | (stress > high * (1 + 1e-12)),
                stress,
            )
