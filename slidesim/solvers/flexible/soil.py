"""Equivalent-linear soil: the Vs and damping that agree with the strain which they lead to."""

import math
from collections.abc import Callable

from slidesim.core.errors import InputError
from slidesim.core.units import GRAVITY, FloatArray
from slidesim.geometry.flexible_mass import Mass, circular_frequency, foundation_damping
from slidesim.solvers.flexible.mode import Mode
from slidesim.solvers.flexible.response import greatest_shift

MOST_ROUNDS = 100
_EFFECTIVE_SHARE = 0.65 * 1.57  # of max|u| / H: 65 % of the strain at the base
_SLAMMER_TOLERANCE = 0.05  # of G and of the damping
_TOLERANCE = 1e-6  # of the strain
_BOLDEST_STEP = 0.05  # in ln γ, where that is more than plain repetition would take

Soil = tuple[float, float]  # Vs in m/s, and the soil's own damping ratio


def strained(mass: Mass, strain: float) -> Soil:
    """A hyperbolic modulus curve with scaled Masing damping, after Darendeli (2001)."""
    ratio = strain / mass.reference_strain
    modulus = 1 / (1 + ratio)
    loop = 2 * ratio / 3
    if ratio > 1e-4:
        loop = 4 * (ratio - math.log1p(ratio)) * (1 + ratio) / ratio**2 - 2
    return mass.velocity * math.sqrt(modulus), 0.62 * modulus**0.1 * loop / math.pi + 0.01


def settle(mass: Mass, record: FloatArray, dt: float, scale: float, exact: bool) -> Soil:
    """The soil's final properties under a record in g, times `scale`."""

    def strain_of(soil: Soil) -> float:
        velocity, damping = soil
        total = damping + float(foundation_damping(velocity, mass.base_velocity))
        mode = Mode(circular_frequency(mass.height, velocity), total)
        shift = greatest_shift(record, dt, mode, exact)
        return _EFFECTIVE_SHARE * shift * scale * GRAVITY / mass.height

    soil = (_converge if exact else _repeat)(mass, strain_of)
    if soil is None:
        remedy = "" if exact else 'scheme = "exact", which brackets the answer, or '
        raise InputError(
            f"the equivalent-linear iteration does not settle in {MOST_ROUNDS} rounds for "
            f"height_m = {mass.height:g}, vs_m_s = {mass.velocity:g} and reference_strain_percent "
            f"= {100 * mass.reference_strain:g} at a PGA of {scale * abs(record).max():.3g} g; "
            f'use {remedy}soil_model = "linear"'
        )
    return soil


def _repeat(mass: Mass, strain_of: Callable[[Soil], float]) -> Soil | None:
    """SLAMMER's iteration, which can swing between two soils for ever."""
    velocity, damping = mass.velocity, mass.damping
    for done in range(MOST_ROUNDS):
        soil = strained(mass, strain_of((velocity, damping)))
        steady = abs((soil[0] / velocity) ** 2 - 1) <= _SLAMMER_TOLERANCE
        if done and steady and abs(soil[1] / damping - 1) <= _SLAMMER_TOLERANCE:
            return soil
        velocity, damping = soil
    return None


def _converge(mass: Mass, strain_of: Callable[[Soil], float]) -> Soil | None:
    """The same iteration in ln γ, hastened by the secant and, once it overshoots, bracketed."""
    strain = strain_of((mass.velocity, mass.damping))
    if strain == 0:
        return strained(mass, 0.0)
    guess, low, high = math.log(strain), -math.inf, math.inf
    last_guess = last_miss = math.nan
    for done in range(MOST_ROUNDS):
        soil = strained(mass, math.exp(guess))
        miss = math.log(strain_of(soil)) - guess
        low, high = (guess, high) if miss > 0 else (low, guess)
        if abs(miss) < _TOLERANCE or high - low < _TOLERANCE:
            return soil
        step = max(abs(miss), _BOLDEST_STEP) if done else abs(miss)
        slope = (miss - last_miss) / (guess - last_guess)
        if slope < 0:
            step = min(step, abs(miss / slope))
        last_guess, last_miss, guess = guess, miss, guess + math.copysign(step, miss)
        if not low < guess < high:
            guess = (low + high) / 2
    return None
