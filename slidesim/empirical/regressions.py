"""The regressions. Each gives ln D, with D the median displacement in cm, and the sigma of ln D.

They are written in their papers' own units, and take arrays. r is ky / PGA, k is ln ky, s is ln Sa.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy import log, log10
from numpy.polynomial.polynomial import polyval
from scipy.special import expit, ndtr

from slidesim.core.units import Values

GREATEST_PERIOD_RATIO = 8.0  # Ts/Tm, in Rathje & Antonakos's shaking of the mass


class Fit(NamedTuple):
    ln_displacement: Values
    sigma_ln: Values
    probability_zero: Values | None = None
    # Where ln D is a parabola in k: its slope at this ky, and the factor of k².
    ky_slope: Values = -1.0
    curvature: float = 0.0


def _base_ten(log_displacement: Values, sigma: float) -> Fit:
    return Fit(log_displacement * math.log(10), sigma * math.log(10))


def _ratio(ky_g: Values, pga_g: Values) -> Values:
    return np.minimum(ky_g / pga_g, 1.0)


def ambraseys_menu_1988(ky_g: Values, pga_g: Values) -> Fit:
    r = _ratio(ky_g, pga_g)
    return _base_ten(0.90 + 2.53 * log10(1 - r) - 1.09 * log10(r), 0.30)


def jibson_2000(ky_g: Values, arias_m_s: Values) -> Fit:
    return _base_ten(1.521 * log10(arias_m_s) - 1.993 * log10(ky_g) - 1.546, 0.375)


def jibson_2007_pga(ky_g: Values, pga_g: Values) -> Fit:
    r = _ratio(ky_g, pga_g)
    return _base_ten(0.215 + 2.341 * log10(1 - r) - 1.438 * log10(r), 0.510)


def jibson_2007_pga_m(ky_g: Values, pga_g: Values, magnitude: Values) -> Fit:
    r = _ratio(ky_g, pga_g)
    return _base_ten(-2.710 + 2.335 * log10(1 - r) - 1.478 * log10(r) + 0.424 * magnitude, 0.454)


def jibson_2007_ia(ky_g: Values, arias_m_s: Values) -> Fit:
    return _base_ten(2.401 * log10(arias_m_s) - 3.481 * log10(ky_g) - 3.230, 0.656)


def jibson_2007_ia_pga(ky_g: Values, pga_g: Values, arias_m_s: Values) -> Fit:
    return _base_ten(0.561 * log10(arias_m_s) - 3.833 * log10(_ratio(ky_g, pga_g)) - 1.474, 0.616)


def saygili_rathje_2008_pga(ky_g: Values, pga_g: Values) -> Fit:
    shape = polyval(_ratio(ky_g, pga_g), (5.52, -4.43, -20.39, 42.61, -28.74))
    return Fit(shape + 0.72 * log(pga_g), 1.13)


def saygili_rathje_2008_pga_pgv(ky_g: Values, pga_g: Values, pgv_cm_s: Values) -> Fit:
    r = _ratio(ky_g, pga_g)
    shape = polyval(r, (-1.56, -4.58, -20.84, 44.75, -30.50))
    return Fit(shape - 0.64 * log(pga_g) + 1.55 * log(pgv_cm_s), 0.405 + 0.524 * r)


def saygili_rathje_2008_pga_pgv_ia(
    ky_g: Values, pga_g: Values, pgv_cm_s: Values, arias_m_s: Values
) -> Fit:
    r = _ratio(ky_g, pga_g)
    shape = polyval(r, (-0.74, -4.93, -19.91, 43.75, -30.12))
    shaking = -1.30 * log(pga_g) + 1.04 * log(pgv_cm_s) + 0.67 * log(arias_m_s)
    return Fit(shape + shaking, 0.20 + 0.79 * r)


def rathje_saygili_2009_pga_m(ky_g: Values, pga_g: Values, magnitude: Values) -> Fit:
    r = _ratio(ky_g, pga_g)
    shape = polyval(r, (4.89, -4.85, -19.64, 42.49, -29.06))
    return Fit(shape + 0.72 * log(pga_g) + 0.89 * (magnitude - 6), 0.732 + 0.789 * r - 0.539 * r**2)


def mass_shaking(pga_g: Values, period_s: Values, mean_period_s: Values) -> tuple[Values, Values]:
    """Rathje & Antonakos's kmax / PGA and k-velmax / PGV of a flexible mass."""
    ratio = np.minimum(np.where(period_s > 0, period_s / mean_period_s, 0), GREATEST_PERIOD_RATIO)
    x, y = log(np.maximum(ratio / 0.1, 1)), log(np.maximum(ratio / 0.2, 1))
    return (
        np.exp((0.459 - 0.702 * pga_g) * x + (-0.228 + 0.076 * pga_g) * x**2),
        np.exp(0.240 * y + (-0.091 - 0.171 * pga_g) * y**2),
    )


def rathje_antonakos_2011_pga_m(
    ky_g: Values, pga_g: Values, magnitude: Values, period_s: Values, mean_period_s: Values
) -> Fit:
    kmax = pga_g * mass_shaking(pga_g, period_s, mean_period_s)[0]
    rigid = rathje_saygili_2009_pga_m(ky_g, kmax, magnitude).ln_displacement
    flexible = np.where(period_s > 1.5, 2.78, 3.69 * period_s - 1.22 * period_s**2)
    return Fit(np.where(ky_g < kmax, rigid + flexible, -np.inf), 0.694 + 0.322 * ky_g / kmax)


def rathje_antonakos_2011_pga_pgv(
    ky_g: Values, pga_g: Values, pgv_cm_s: Values, period_s: Values, mean_period_s: Values
) -> Fit:
    acceleration, velocity = mass_shaking(pga_g, period_s, mean_period_s)
    kmax = pga_g * acceleration
    rigid = saygili_rathje_2008_pga_pgv(ky_g, kmax, pgv_cm_s * velocity).ln_displacement
    flexible = 1.42 * np.minimum(period_s, 0.5)
    return Fit(np.where(ky_g < kmax, rigid + flexible, -np.inf), 0.400 + 0.284 * ky_g / kmax)


def _bray(
    ky_g: Values, sa_g: Values, b: Sequence[float], rest: Values, sigma: float, zero: Values
) -> Fit:
    """The form that all of Bray's models share. `b` holds the factors of k, k², k s, s and s²."""
    k, s = log(ky_g), log(sa_g)
    shape = b[0] * k + b[1] * k**2 + b[2] * k * s + b[3] * s + b[4] * s**2
    return Fit(shape + rest, sigma, zero, b[0] + 2 * b[1] * k + b[2] * s, b[1])


def _by_period(period_s: Values, short: Sequence[float], long: Sequence[float]) -> Values:
    return np.where(period_s < 0.1, polyval(period_s, short), polyval(period_s, long))


def _score(
    period_s: Values, terms: Sequence[Values], short: Sequence[float], long: Sequence[float]
) -> Values:
    """The sum of the terms, with one set of factors up to a period of 0.7 s and another above."""
    first, second = (
        sum(z * term for z, term in zip(row, terms, strict=True)) for row in (short, long)
    )
    return np.where(period_s <= 0.7, first, second)


def _no_slip(
    ky_g: Values, sa_g: Values, period_s: Values, short: Sequence[float], long: Sequence[float]
) -> Values:
    k = log(ky_g)
    terms = (1.0, k, k**2, period_s * k, period_s, log(sa_g))
    zero: Values = ndtr(-_score(period_s, terms, short, long))
    return zero


def _bray_travasarou(
    constant: Values, ky_g: Values, sa_g: Values, period_s: Values, magnitude: Values
) -> Fit:
    zero = ndtr(1.76 + (3.22 + 0.484 * period_s) * log(ky_g) - 3.52 * log(sa_g))
    rest = constant + 0.278 * (magnitude - 7)
    return _bray(ky_g, sa_g, (-2.83, -0.333, 0.566, 3.04, -0.244), rest, 0.66, zero)


def bray_travasarou_2007_rigid(ky_g: Values, pga_g: Values, magnitude: Values) -> Fit:
    return _bray_travasarou(-0.22, ky_g, pga_g, 0.0, magnitude)


def bray_travasarou_2007_flexible(
    ky_g: Values, magnitude: Values, period_s: Values, sa_g: Values
) -> Fit:
    return _bray_travasarou(-1.10 + 1.50 * period_s, ky_g, sa_g, period_s, magnitude)


def bray_macedo_2019(
    ky_g: Values, pgv_cm_s: Values, magnitude: Values, period_s: Values, sa_g: Values
) -> Fit:
    rest = _by_period(period_s, (-4.551, -9.690), (-5.894, 3.152, -0.910)) + 0.607 * magnitude
    pulse = np.where(pgv_cm_s <= 115, 0.0, log(pgv_cm_s) - 4.75)
    z = (-2.46, -2.98, -0.12, -0.71, 1.69, 2.76), (-3.40, -4.95, -0.30, -0.33, -0.62, 2.85)
    zero = _no_slip(ky_g, sa_g, period_s, *z)
    return _bray(ky_g, sa_g, (-2.491, -0.245, 0.344, 2.703, -0.089), rest + pulse, 0.74, zero)


def bray_macedo_2019_ordinary(
    ky_g: Values, magnitude: Values, period_s: Values, sa_g: Values
) -> Fit:
    rest = _by_period(period_s, (-4.684, -9.471), (-5.981, 3.223, -0.945)) + 0.603 * magnitude
    z = (-2.48, -2.97, -0.12, -0.72, 1.70, 2.78), (-3.42, -4.93, -0.30, -0.35, -0.62, 2.86)
    zero = _no_slip(ky_g, sa_g, period_s, *z)
    return _bray(ky_g, sa_g, (-2.482, -0.244, 0.344, 2.649, -0.090), rest, 0.72, zero)


def bray_macedo_2019_d100(
    ky_g: Values, pgv_cm_s: Values, magnitude: Values, period_s: Values, sa_g: Values
) -> Fit:
    v = log(pgv_cm_s)
    rest = _by_period(period_s, (-6.724, -2.744), (-6.951, 1.069, -0.498)) + 0.01 * magnitude
    pulse = np.where(pgv_cm_s <= 150, 1.547 * v, 8.715 - 0.097 * v)
    z = (-10.787, -8.717, 1.660, 3.150, 7.560), (-12.771, -9.979, 2.286, -4.965, 4.817)
    zero = expit(-_score(period_s, (1.0, log(ky_g), v, period_s, log(sa_g)), *z))
    return _bray(ky_g, sa_g, (-2.632, -0.278, 0.527, 1.978, -0.233), rest + pulse, 0.56, zero)


def bray_macedo_2019_d50(
    ky_g: Values, pgv_cm_s: Values, magnitude: Values, period_s: Values, sa_g: Values
) -> Fit:
    v = log(pgv_cm_s)
    rest = _by_period(period_s, (-7.497, -2.731), (-7.718, 1.031, -0.480)) + 0.05 * magnitude
    pulse = np.where(pgv_cm_s <= 150, 1.458 * v, 7.349 + 0.025 * v)
    z = (-14.930, -10.383, 1.971, 3.763, 8.812), (-14.671, -10.489, 2.222, -4.759, 5.549)
    zero = expit(-_score(period_s, (1.0, log(ky_g), v, period_s, log(sa_g)), *z))
    return _bray(ky_g, sa_g, (-2.931, -0.319, 0.584, 2.261, -0.241), rest + pulse, 0.54, zero)


def bray_macedo_travasarou_2018(
    ky_g: Values, magnitude: Values, period_s: Values, sa_g: Values
) -> Fit:
    rest = _by_period(period_s, (-5.864, -9.421), (-6.896, 3.081, -0.803)) + 0.550 * magnitude
    z = (-2.64, -3.20, -0.17, -0.49, 2.09, 2.91), (-3.53, -4.78, -0.34, -0.30, -0.67, 2.66)
    zero = _no_slip(ky_g, sa_g, period_s, *z)
    return _bray(ky_g, sa_g, (-3.353, -0.390, 0.538, 3.060, -0.225), rest, 0.73, zero)
