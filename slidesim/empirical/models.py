"""The regressions by name, each with its source and its limits."""

import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from slidesim.core.cautions import Caution
from slidesim.core.units import FloatArray
from slidesim.empirical import regressions
from slidesim.empirical.regressions import GREATEST_PERIOD_RATIO, Fit

_RIGID_PERIOD = 0.05  # s; Bray & Travasarou take a mass of shorter period as rigid


@dataclass(frozen=True)
class Model:
    """A regression. The arguments of `fit` are the inputs that it needs."""

    fit: Callable[..., Fit]
    source: str
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    sa_period_ratio: float | None = None  # `sa_g` is taken at this multiple of `period_s`
    zero_above_pga: bool = True  # if it takes the PGA: D = 0 for r ≥ 1
    invertible: bool = False  # ln D is a parabola in ln ky, so it gives a seismic coefficient
    only_for: str = ""  # the kind of shaking, where the inputs do not tell whether it applies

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

    def cautions(self, values: Mapping[str, FloatArray]) -> Iterator[Caution]:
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
        if "mean_period_s" in self.inputs:
            yield Caution(
                "regression-out-of-range",
                f"{self.name} takes period_s as at most {GREATEST_PERIOD_RATIO:g} times "
                "mean_period_s when it finds the shaking of the mass.",
                values["period_s"] > GREATEST_PERIOD_RATIO * values["mean_period_s"],
            )
        if "pga_g" in values and "pga_g" not in self.inputs and self.sa_period_ratio is None:
            yield Caution(
                "regression-ignores-pga",
                f"{self.name} does not see the PGA: it gives a displacement although ky is at "
                "least the PGA, and a rigid block would not move.",
                values["ky_g"] >= values["pga_g"],
            )


def _bray_macedo(fit: Callable[..., Fit], only_for: str = "") -> Model:
    return Model(
        fit, "Bray & Macedo (2019)", sa_period_ratio=1.3, invertible=True, only_for=only_for
    )


_SAYGILI_RANGES = {"ky_g": (0.05, 0.30)}

MODELS = {
    model.name: model
    for model in (
        Model(regressions.ambraseys_menu_1988, "Ambraseys & Menu (1988)"),
        Model(regressions.jibson_2000, "Jibson, Harp & Michael (2000)"),
        Model(regressions.jibson_2007_pga, "Jibson (2007), Eq 6"),
        Model(regressions.jibson_2007_pga_m, "Jibson (2007), Eq 7", {"magnitude": (5.3, 7.6)}),
        Model(regressions.jibson_2007_ia, "Jibson (2007), Eq 9"),
        Model(regressions.jibson_2007_ia_pga, "Jibson (2007), Eq 10"),
        Model(regressions.saygili_rathje_2008_pga, "Saygili & Rathje (2008)", _SAYGILI_RANGES),
        Model(regressions.saygili_rathje_2008_pga_pgv, "Saygili & Rathje (2008)", _SAYGILI_RANGES),
        Model(
            regressions.saygili_rathje_2008_pga_pgv_ia, "Saygili & Rathje (2008)", _SAYGILI_RANGES
        ),
        Model(regressions.rathje_saygili_2009_pga_m, "Rathje & Saygili (2009)"),
        Model(
            regressions.bray_travasarou_2007_rigid,
            "Bray & Travasarou (2007)",
            {"period_s": (0.0, _RIGID_PERIOD)},
            zero_above_pga=False,
            invertible=True,
        ),
        Model(
            regressions.bray_travasarou_2007_flexible,
            "Bray & Travasarou (2007)",
            {"period_s": (_RIGID_PERIOD, math.inf)},
            sa_period_ratio=1.5,
            invertible=True,
        ),
        _bray_macedo(regressions.bray_macedo_2019),
        _bray_macedo(regressions.bray_macedo_2019_ordinary),
        _bray_macedo(
            regressions.bray_macedo_2019_d100, "a near-fault pulse, in the worst direction"
        ),
        _bray_macedo(
            regressions.bray_macedo_2019_d50, "a near-fault pulse, in the median direction"
        ),
        Model(
            regressions.bray_macedo_travasarou_2018,
            "Bray, Macedo & Travasarou (2018)",
            sa_period_ratio=1.5,
            invertible=True,
            only_for="subduction interface earthquakes",
        ),
        Model(regressions.rathje_antonakos_2011_pga_m, "Rathje & Antonakos (2011)"),
        Model(regressions.rathje_antonakos_2011_pga_pgv, "Rathje & Antonakos (2011)"),
    )
}
