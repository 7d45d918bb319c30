"""The regressions. Each gives ln D, with D the median displacement in cm, and the sigma of ln D.

They are written in their papers' own units, and take arrays. r is ky / PGA.
"""

import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy import log, log10
from numpy.polynomial.polynomial import polyval

from slidesim.core.cautions import Caution

_RIGID_PERIOD = 0.05  # s; Bray & Travasarou take a mass of shorter period as rigid


class Fit(NamedTuple):
    ln_displacement: Any
    sigma_ln: Any
    slip_score: Any = None  # z in P(D = 0) = 1 − Φ(z), where the model gives one
    ky_slope: Any = -1.0  # d ln D / d ln ky, where the model is a parabola that can turn over


@dataclass(frozen=True)
class Model:
    """A regression. The arguments of `fit` are the inputs that it needs."""

    fit: Callable[..., Fit]
    source: str
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    sa_period_ratio: float | None = None  # `sa_g` is taken at this multiple of `period_s`
    zero_above_pga: bool = True  # if it takes the PGA: D = 0 for r ≥ 1

    @property
    def name(self) -> str:
        return self.fit.__name__

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.fit).parameters)

    def suits(self, period_s: float) -> bool:
        """Bray & Travasarou give one form or the other, by the period of the mass."""
        low, high = self.ranges.get("period_s", (0.0, math.inf))
        return low <= period_s < high

    def cautions(self, values: Mapping[str, Any]) -> Iterator[Caution]:
        """Where the inputs lie outside the data that the model was fitted to."""
        for key, (low, high) in self.ranges.items():
            if key not in values:
                continue
            span = f"{low:g} to {high:g}" if high < math.inf else f"{low:g} and above"
            for side in (values[key] < low, values[key] > high):
                yield Caution(
                    "regression-out-of-range",
                    f"{self.name} holds for {key} of {span}, but it is {{}}.",
                    side,
                    values[key],
                )
        if "pga_g" in values and "pga_g" not in self.inputs and self.sa_period_ratio is None:
            yield Caution(
                "regression-ignores-pga",
                f"{self.name} does not see the PGA: it gives a displacement although ky is at "
                "least the PGA, and a rigid block would not move.",
                values["ky_g"] >= values["pga_g"],
            )


def _base_ten(log_displacement: Any, sigma: float) -> Fit:
    return Fit(log_displacement * math.log(10), sigma * math.log(10))


def _ratio(ky_g: Any, pga_g: Any) -> Any:
    return np.minimum(ky_g / pga_g, 1.0)


def ambraseys_menu_1988(ky_g: Any, pga_g: Any) -> Fit:
    r = _ratio(ky_g, pga_g)
    return _base_ten(0.90 + 2.53 * log10(1 - r) - 1.09 * log10(r), 0.30)


def jibson_2000(ky_g: Any, arias_m_s: Any) -> Fit:
    return _base_ten(1.521 * log10(arias_m_s) - 1.993 * log10(ky_g) - 1.546, 0.375)


def jibson_2007_pga(ky_g: Any, pga_g: Any) -> Fit:
    r = _ratio(ky_g, pga_g)
    return _base_ten(0.215 + 2.341 * log10(1 - r) - 1.438 * log10(r), 0.510)


def jibson_2007_pga_m(ky_g: Any, pga_g: Any, magnitude: Any) -> Fit:
    r = _ratio(ky_g, pga_g)
    return _base_ten(-2.710 + 2.335 * log10(1 - r) - 1.478 * log10(r) + 0.424 * magnitude, 0.454)


def jibson_2007_ia(ky_g: Any, arias_m_s: Any) -> Fit:
    return _base_ten(2.401 * log10(arias_m_s) - 3.481 * log10(ky_g) - 3.230, 0.656)


def jibson_2007_ia_pga(ky_g: Any, pga_g: Any, arias_m_s: Any) -> Fit:
    return _base_ten(0.561 * log10(arias_m_s) - 3.833 * log10(_ratio(ky_g, pga_g)) - 1.474, 0.616)


def saygili_rathje_2008_pga(ky_g: Any, pga_g: Any) -> Fit:
    shape = polyval(_ratio(ky_g, pga_g), (5.52, -4.43, -20.39, 42.61, -28.74))
    return Fit(shape + 0.72 * log(pga_g), 1.13)


def saygili_rathje_2008_pga_pgv(ky_g: Any, pga_g: Any, pgv_cm_s: Any) -> Fit:
    r = _ratio(ky_g, pga_g)
    shape = polyval(r, (-1.56, -4.58, -20.84, 44.75, -30.50))
    return Fit(shape - 0.64 * log(pga_g) + 1.55 * log(pgv_cm_s), 0.405 + 0.524 * r)


def saygili_rathje_2008_pga_pgv_ia(ky_g: Any, pga_g: Any, pgv_cm_s: Any, arias_m_s: Any) -> Fit:
    r = _ratio(ky_g, pga_g)
    shape = polyval(r, (-0.74, -4.93, -19.91, 43.75, -30.12))
    shaking = -1.30 * log(pga_g) + 1.04 * log(pgv_cm_s) + 0.67 * log(arias_m_s)
    return Fit(shape + shaking, 0.20 + 0.79 * r)


def rathje_saygili_2009_pga_m(ky_g: Any, pga_g: Any, magnitude: Any) -> Fit:
    r = _ratio(ky_g, pga_g)
    shape = polyval(r, (4.89, -4.85, -19.64, 42.49, -29.06))
    return Fit(
        shape + 0.72 * log(pga_g) + 0.89 * (magnitude - 6), polyval(r, (0.732, 0.789, -0.539))
    )


def _bray_travasarou(constant: Any, ky_g: Any, sa_g: Any, period_s: Any, magnitude: Any) -> Fit:
    k, s = log(ky_g), log(sa_g)
    shape = -2.83 * k - 0.333 * k**2 + 0.566 * k * s + 3.04 * s - 0.244 * s**2
    return Fit(
        constant + shape + 0.278 * (magnitude - 7),
        0.66,
        -1.76 - (3.22 + 0.484 * period_s) * k + 3.52 * s,
        -2.83 - 2 * 0.333 * k + 0.566 * s,
    )


def bray_travasarou_2007_rigid(ky_g: Any, pga_g: Any, magnitude: Any) -> Fit:
    return _bray_travasarou(-0.22, ky_g, pga_g, 0.0, magnitude)


def bray_travasarou_2007_flexible(ky_g: Any, magnitude: Any, period_s: Any, sa_g: Any) -> Fit:
    return _bray_travasarou(-1.10 + 1.50 * period_s, ky_g, sa_g, period_s, magnitude)


def bray_macedo_2019(ky_g: Any, pgv_cm_s: Any, magnitude: Any, period_s: Any, sa_g: Any) -> Fit:
    k, s = log(ky_g), log(sa_g)
    shape = -2.491 * k - 0.245 * k**2 + 0.344 * k * s + 2.703 * s - 0.089 * s**2
    constant = np.where(
        period_s < 0.1, -4.551 - 9.690 * period_s, polyval(period_s, (-5.894, 3.152, -0.910))
    )
    pulse = np.where(pgv_cm_s <= 115, 0.0, log(pgv_cm_s) - 4.75)
    return Fit(
        constant + shape + 0.607 * magnitude + pulse,
        0.74,
        ky_slope=-2.491 - 2 * 0.245 * k + 0.344 * s,
    )


_SAYGILI_RANGES = {"ky_g": (0.05, 0.30)}

MODELS = {
    model.name: model
    for model in (
        Model(ambraseys_menu_1988, "Ambraseys & Menu (1988)"),
        Model(jibson_2000, "Jibson, Harp & Michael (2000)"),
        Model(jibson_2007_pga, "Jibson (2007), Eq 6"),
        Model(jibson_2007_pga_m, "Jibson (2007), Eq 7", {"magnitude": (5.3, 7.6)}),
        Model(jibson_2007_ia, "Jibson (2007), Eq 9"),
        Model(jibson_2007_ia_pga, "Jibson (2007), Eq 10"),
        Model(saygili_rathje_2008_pga, "Saygili & Rathje (2008)", _SAYGILI_RANGES),
        Model(saygili_rathje_2008_pga_pgv, "Saygili & Rathje (2008)", _SAYGILI_RANGES),
        Model(saygili_rathje_2008_pga_pgv_ia, "Saygili & Rathje (2008)", _SAYGILI_RANGES),
        Model(rathje_saygili_2009_pga_m, "Rathje & Saygili (2009)"),
        Model(
            bray_travasarou_2007_rigid,
            "Bray & Travasarou (2007)",
            {"period_s": (0.0, _RIGID_PERIOD)},
            zero_above_pga=False,
        ),
        Model(
            bray_travasarou_2007_flexible,
            "Bray & Travasarou (2007)",
            {"period_s": (_RIGID_PERIOD, math.inf)},
            sa_period_ratio=1.5,
        ),
        Model(bray_macedo_2019, "Bray & Macedo (2019)", sa_period_ratio=1.3),
    )
}
