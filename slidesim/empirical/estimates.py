"""One regression over any number of cases: its checks, its limits and its scatter."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from slidesim.core.cautions import Caution, Tally
from slidesim.core.errors import InputError, suggest
from slidesim.core.units import FloatArray
from slidesim.empirical.models import MODELS, Model

INPUTS = {
    "ky_g": "the yield acceleration",
    "pga_g": "the peak ground acceleration",
    "pgv_cm_s": "the peak ground velocity",
    "arias_m_s": "the Arias intensity",
    "magnitude": "the moment magnitude",
    "period_s": "the fundamental period of the sliding mass",
    "sa_g": "the spectral acceleration",
}
_SHAKING = ("pga_g", "pgv_cm_s", "arias_m_s", "sa_g")
# About the greatest ever recorded: beyond these, the unit is the likelier mistake.
_PLAUSIBLE = {"pga_g": 4.0, "sa_g": 10.0, "pgv_cm_s": 500.0, "arias_m_s": 100.0, "magnitude": 9.6}


@dataclass(frozen=True)
class Estimate:
    """Arrays of the inputs' common shape.

    `displacement_cm` is the median, and infinite where ky ≤ 0. For Bray's models it is the median
    of the displacements that are not zero. `probability_zero` is NaN for a model that has none.
    """

    model: str
    displacement_cm: FloatArray
    sigma_ln: FloatArray
    probability_zero: FloatArray
    cautions: tuple[Caution, ...] = field(repr=False)

    def percentile_cm(self, percent: float) -> FloatArray:
        """The displacement that `percent` of outcomes stay below, zero displacements included."""
        if not 0 < percent < 100:
            raise InputError(f"a percentile of {percent:g} must be above 0 and below 100")
        zero = np.nan_to_num(self.probability_zero)
        with np.errstate(divide="ignore"):
            share = np.maximum((percent / 100 - zero) / (1 - zero), 0.0)
        moves = share > 0
        spread = np.exp(self.sigma_ln * ndtri(np.where(moves, share, 0.5)))
        return np.where(moves, self.displacement_cm * spread, 0.0)

    @property
    def probability_of_failure(self) -> FloatArray:
        """Jibson's, at the 50th percentile."""
        return probability_of_failure(self.percentile_cm(50))

    @property
    def warnings(self) -> list[str]:
        tally, cases = Tally(), self.displacement_cm.size
        tally.add(
            (c._replace(where=np.ravel(c.where), value=np.ravel(c.value)) for c in self.cautions),
            cases,
        )
        return [*tally.messages(cases if cases > 1 else None)]


def probability_of_failure(displacement_cm: ArrayLike) -> FloatArray:
    """Jibson, Harp & Michael (2000), from the shallow slides of the Northridge earthquake.

    It never exceeds 0.335, so it is NaN for a slope that fails with no shaking.
    """
    slip = np.abs(np.asarray(displacement_cm, dtype=np.float64))
    return np.where(np.isinf(slip), np.nan, -0.335 * np.expm1(-0.048 * slip**1.565))


def model_named(name: str) -> Model:
    key = str(name).strip().lower().replace("-", "_")
    if key not in MODELS:
        raise InputError(f"there is no model {name!r}; {suggest(key, MODELS)}")
    return MODELS[key]


def models_for(given: Iterable[str], period_s: float | None = None) -> list[Model]:
    """The models that need no input but these, less any that is not meant for the period."""
    known = set(given)
    models = [model for model in MODELS.values() if known.issuperset(model.inputs)]
    return [model for model in models if period_s is None or model.suits(period_s)]


def estimate(model: str, **inputs: ArrayLike | None) -> Estimate:
    """A published regression's displacement. The inputs are numbers or arrays that broadcast.

    They are `ky_g`, `pga_g`, `pgv_cm_s`, `arias_m_s`, `magnitude`, `period_s` and `sa_g`; a model
    takes those it needs. NaN, for no data, gives NaN.
    """
    chosen = model_named(model)
    values = _checked(chosen, {key: value for key, value in inputs.items() if value is not None})
    used = {key: values[key] for key in chosen.inputs}
    ky = used["ky_g"]
    unstable, still, unknown = ky <= 0, np.isposinf(ky), np.zeros(ky.shape, dtype=bool)
    for key, value in used.items():
        unknown |= np.isnan(value)
        # Bray & Macedo take the PGV only to tell a pulse.
        if key in _SHAKING and not (key == "pgv_cm_s" and "sa_g" in used):
            still |= value == 0
    if chosen.zero_above_pga and "pga_g" in used:
        still |= ky >= used["pga_g"]

    with np.errstate(all="ignore"):
        fit = chosen.fit(**used)
        median = np.exp(fit.ln_displacement)
    median = np.select([unknown, unstable, still], [np.nan, np.inf, 0.0], median)
    sigma = np.select([unknown, unstable | still], [np.nan, 0.0], fit.sigma_ln)
    zero = np.full(ky.shape, np.nan)
    if fit.slip_score is not None:
        zero = np.select([unknown, unstable, still], [np.nan, 0.0, 1.0], ndtr(-fit.slip_score))

    fitted = ~(unknown | unstable | still)
    turned = Caution(
        "regression-turned-over",
        f"At a ky_g of {{}}, {chosen.name} has turned over and gives less displacement for a "
        "weaker slope. Use another model.",
        fit.ky_slope > 0,
        ky,
    )
    cautions = [
        one._replace(where=fitted & one.where, value=np.broadcast_to(one.value, ky.shape))
        for one in (*chosen.cautions(values), turned, *_implausible(used))
    ]
    return Estimate(chosen.name, median, sigma, zero, tuple(cautions))


def _checked(model: Model, inputs: Mapping[str, Any]) -> dict[str, FloatArray]:
    problems = [f"{key} is no input; {suggest(key, INPUTS)}" for key in inputs if key not in INPUTS]
    problems += [
        f"{model.name} needs {key}, {INPUTS[key]}; give it, or choose another model"
        for key in model.inputs
        if key not in inputs
    ]
    values = {}
    for key, given in inputs.items():
        try:
            values[key] = value = np.asarray(given, dtype=np.float64)
        except (TypeError, ValueError):
            problems.append(f"{key} must be a number or an array of numbers")
            continue
        if key != "ky_g" and (refused := value[(value < 0) | np.isinf(value)]).size:
            problems.append(f"{key} is {refused[0]:g}, but must be finite and at least 0")
    if problems:
        raise InputError(*problems)
    try:
        return dict(zip(values, np.broadcast_arrays(*values.values()), strict=True))
    except ValueError:
        shapes = ", ".join(f"{key} {value.shape}" for key, value in values.items())
        raise InputError(f"the inputs' shapes do not go together: {shapes}") from None


def _implausible(values: Mapping[str, FloatArray]) -> Iterator[Caution]:
    for key, limit in _PLAUSIBLE.items():
        if key in values:
            text = f"{key} is {{}}, beyond any earthquake on record. Check it and its unit."
            yield Caution("unlikely-unit", text, values[key] > limit, values[key])
