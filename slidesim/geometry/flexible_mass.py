"""The keys of `[slope]` that describe a flexible sliding mass."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.jit import array_formula
from slidesim.core.packing import batch_of
from slidesim.core.tables import Table
from slidesim.core.units import Values

_DAMPING = 0.05
_REFERENCE_STRAIN_PERCENT = 0.05


class Mass(NamedTuple):
    """A shear layer at small strain."""

    height: float  # H, m
    velocity: float  # Vs, m/s
    base_velocity: float  # m/s; infinite for a base that takes no energy
    damping: float  # the soil's own, as a ratio
    reference_strain: float  # γref, as a ratio


@array_formula
def foundation_damping(velocity: Values, base_velocity: Values) -> Values:
    """What the mass radiates into its base, as a damping ratio, by SLAMMER's fit."""
    return np.minimum(0.20, 0.55016 * (velocity / base_velocity) ** 0.9904)


@array_formula
def total_damping(damping: Values, velocity: Values, base_velocity: Values) -> Values:
    """The soil's own and the foundation's. Rounding must not take the sum below 0."""
    return np.maximum(damping + foundation_damping(velocity, base_velocity), 0.0)


@array_formula
def circular_frequency(height: Values, velocity: Values) -> Values:
    """ω = π Vs / 2H, of the layer's first shear mode."""
    return np.pi * velocity / (2 * height)


class FlexibleMass(Table):
    """What the decoupled and coupled methods need of any geometry."""

    height_m: float | None = Field(
        default=None,
        gt=0,
        le=1e4,
        description="Flexible methods: height of the mass. On an infinite slope, its thickness.",
    )
    vs_m_s: float | None = Field(
        default=None,
        gt=0,
        description="Flexible methods: shear-wave velocity of the mass at small strain.",
    )
    vs_base_m_s: float | None = Field(
        default=None,
        gt=0,
        description="Shear-wave velocity below the mass, which adds damping. Default: none added.",
    )
    damping_ratio: float | None = Field(
        default=None,
        lt=0.8,
        description=f"The mass's own damping, as a ratio. Default: {_DAMPING}, which is 5 %.",
    )
    soil_model: Literal["linear", "equivalent-linear"] | None = Field(
        default=None, description="Whether Vs and damping follow the strain. Default: linear."
    )
    reference_strain_percent: float | None = Field(
        default=None,
        gt=0,
        description="Equivalent-linear: the strain that halves the shear modulus. "
        f"Default: {_REFERENCE_STRAIN_PERCENT}.",
    )

    def height(self) -> Values | None:
        """H in m, or None if the slope does not say."""
        return self.height_m

    def mass(self) -> Mass:
        strain = _given(self.reference_strain_percent, _REFERENCE_STRAIN_PERCENT) / 100
        base, damping = _given(self.vs_base_m_s, np.inf), _given(self.damping_ratio, _DAMPING)
        return batch_of(
            Mass, _given(self.height(), np.nan), _given(self.vs_m_s, np.nan), base, damping, strain
        )

    def mass_keys_given(self) -> list[str]:
        return [key for key in FlexibleMass.model_fields if getattr(self, key) is not None]

    def conflicts(self) -> Iterator[str]:
        if self.damping_ratio is None or not np.count_nonzero(self.damping_ratio < 0):
            return
        mass = self.mass()
        total = np.ravel(mass.damping + foundation_damping(mass.velocity, mass.base_velocity))
        if (below := total[total < -1e-12]).size:
            yield (
                f"damping_ratio and the foundation's damping from vs_base_m_s come to "
                f"{below[0]:.3g}, but the total damping must be at least 0; raise damping_ratio"
            )

    def mass_cautions(self) -> Iterator[Caution]:
        if (velocity := self.vs_m_s) is not None:
            text = "vs_m_s is {}, slower than any soil. Is it in km/s?"
            yield Caution("unlikely-vs", text, velocity < 20, velocity)
        if self.soil_model != "equivalent-linear" and self.reference_strain_percent is not None:
            yield Caution(
                "idle-key",
                'reference_strain_percent has no effect unless soil_model = "equivalent-linear".',
            )
        if self.soil_model == "equivalent-linear" and self.damping_ratio is not None:
            yield Caution(
                "damping-iterated",
                "damping_ratio only starts the equivalent-linear iteration: the final damping "
                "follows from the strain.",
            )


def _given(value: Values | None, default: float) -> Values:
    return default if value is None else value
