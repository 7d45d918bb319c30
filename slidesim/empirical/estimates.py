"""One regression over any number of cases: its checks, its limits and its scatter."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from slidesim.core.cautions import Caution, Tally
from slidesim.core.errors import InputError, suggest
from slidesim.core.messages import Message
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
    "mean_period_s": "the mean period of the shaking",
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
            raise InputError(
                f"a percentile of {percent:g} must be above 0 and below 100", code="bad-value"
            )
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
    def warnings(self) -> list[Message]:
        tally, cases = Tally(), self.displacement_cm.size
        tally.add(
            (c._replace(where=np.ravel(c.where), value=np.ravel(c.value)) for c in self.cautions),
            cases,
        )
        return tally.messages(cases if cases > 1 else None)


def probability_of_failure(displacement_cm: ArrayLike) -> FloatArray:
    """Jibson, Harp & Michael (2000), from the shallow slides of the Northridge earthquake.

    Parameters
    ----------
    displacement_cm
        Newmark displacement in cm: a number or an array.

    Returns
    -------
    numpy.ndarray
        The probability of failure. It never exceeds 0.335, so it is NaN for the infinite
        displacement of a slope that fails with no shaking.

    Examples
    --------
    >>> slidesim.probability_of_failure([1, 5]).round(3).tolist()
    [0.016, 0.15]
    """
    slip = np.abs(np.asarray(displacement_cm, dtype=np.float64))
    return np.where(np.isinf(slip), np.nan, -0.335 * np.expm1(-0.048 * slip**1.565))


def model_named(name: str) -> Model:
    key = str(name).strip().lower().replace("-", "_")
    if key not in MODELS:
        raise InputError(
            f"there is no model {name!r}; {suggest(key, MODELS)}",
            code="unknown-name",
            name=str(name),
        )
    return MODELS[key]


def models_for(given: Iterable[str], period_s: float | None = None) -> list[Model]:
    """The models that need no input but these, less any that is not meant for the period."""
    known = set(given)
    models = [model for model in MODELS.values() if known.issuperset(model.inputs)]
    return [model for model in models if period_s is None or model.suits(period_s)]


def estimate(model: str, **inputs: ArrayLike | None) -> Estimate:
    """A published regression's displacement. The inputs are numbers or arrays that broadcast.

    Parameters
    ----------
    model
        The regression's name, such as "jibson_2007_pga".
    **inputs
        `ky_g`, `pga_g` and `sa_g` in g, `pgv_cm_s`, `arias_m_s`, `magnitude`, and in seconds the
        `period_s` of the mass and the `mean_period_s` of the shaking. A model takes those that it
        needs. NaN, for no data, gives NaN.

    Returns
    -------
    Estimate
        `displacement_cm` (the median), `sigma_ln`, `probability_zero`, `percentile_cm(percent)`,
        `probability_of_failure` and `warnings`.

    Examples
    --------
    >>> found = slidesim.estimate("jibson_2007_pga", ky_g=0.1, pga_g=0.5)
    >>> round(float(found.displacement_cm), 2)
    9.85
    """
    chosen = model_named(model)
    values = _checked(chosen, inputs)
    used = {key: values[key] for key in chosen.inputs}
    ky = used["ky_g"]
    unstable, still, unknown = ky <= 0, np.isposinf(ky), np.zeros(ky.shape, dtype=bool)
    for key, value in used.items():
        unknown |= np.isnan(value)
        # Bray & Macedo's model for all motions takes the PGV only to tell a pulse.
        if key in _SHAKING and (key, chosen.name) != ("pgv_cm_s", "bray_macedo_2019"):
            still |= value == 0
    if chosen.zero_above_pga and "pga_g" in used:
        still |= ky >= used["pga_g"]

    with np.errstate(all="ignore"):
        fit = chosen.fit(**used)
        median = np.exp(fit.ln_displacement)
    still |= np.isneginf(fit.ln_displacement)
    median = np.select([unknown, unstable, still], [np.nan, np.inf, 0.0], median)
    sigma = np.select([unknown, unstable | still], [np.nan, 0.0], fit.sigma_ln)
    zero = np.full(ky.shape, np.nan)
    if fit.probability_zero is not None:
        zero = np.select([unknown, unstable, still], [np.nan, 0.0, 1.0], fit.probability_zero)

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


def seismic_coefficient(
    model: str, *, allowed_cm: ArrayLike, epsilon: float = 0.0, **inputs: ArrayLike | None
) -> FloatArray:
    """The yield acceleration at which one of Bray's models gives an allowed displacement.

    A slope passes if its pseudostatic factor of safety at this coefficient is at least 1. The
    probability of no slip is ignored, which is on the safe side (Bray & Travasarou 2009).

    Parameters
    ----------
    model
        The name of one of Bray's regressions.
    allowed_cm
        The allowed displacement in cm.
    epsilon
        Standard deviations above the median: 0 is exceeded half of the time, and 1 in 16 %.
    **inputs
        Those of `estimate`, without `ky_g`. Arrays broadcast.

    Returns
    -------
    numpy.ndarray
        The coefficient in g. It is NaN where no yield acceleration gives so much displacement.

    Examples
    --------
    >>> model = "bray_travasarou_2007_rigid"
    >>> k = slidesim.seismic_coefficient(model, allowed_cm=5, pga_g=0.4, magnitude=7)
    >>> round(float(k), 3)
    0.175
    """
    chosen = model_named(model)
    if not chosen.invertible:
        names = ", ".join(name for name, other in MODELS.items() if other.invertible)
        raise InputError(
            f"{chosen.name} gives no seismic coefficient; use one of {names}",
            code="not-invertible",
            model=chosen.name,
        )
    if "ky_g" in inputs:
        raise InputError("ky_g is what is sought; leave it out", code="conflict", key="ky_g")
    if not math.isfinite(epsilon):
        raise InputError(
            f"epsilon is {epsilon:g}, but must be finite", code="bad-value", key="epsilon"
        )
    values = _checked(chosen, {**inputs, "ky_g": 1.0}, allowed_cm=allowed_cm)
    if (values["allowed_cm"] == 0).any():
        raise InputError("allowed_cm must be above 0", code="bad-value", key="allowed_cm")
    with np.errstate(all="ignore"):
        fit = chosen.fit(**{key: values[key] for key in chosen.inputs})
        excess = fit.ln_displacement + epsilon * fit.sigma_ln - np.log(values["allowed_cm"])
        root = np.sqrt(fit.ky_slope**2 - 4 * fit.curvature * excess)
        return np.asarray(np.exp((root + fit.ky_slope) / (-2 * fit.curvature)))


def _checked(
    model: Model, given: Mapping[str, ArrayLike | None], **more: ArrayLike
) -> dict[str, FloatArray]:
    inputs = {key: value for key, value in given.items() if value is not None}
    problems = [
        Message("unknown-name", f"{key} is no input; {suggest(key, INPUTS)}", name=key)
        for key in inputs
        if key not in INPUTS
    ]
    for key in model.inputs:
        if key not in inputs:
            text = f"{model.name} needs {key}, {INPUTS[key]}; give it, or choose another model"
            problems.append(Message("value-missing", text, key=key))
    values = {}
    for key, numbers in (inputs | more).items():
        try:
            values[key] = value = np.asarray(numbers, dtype=np.float64)
        except (TypeError, ValueError):
            text = f"{key} must be a number or an array of numbers"
            problems.append(Message("bad-value", text, key=key))
            continue
        if key != "ky_g" and (refused := value[(value < 0) | np.isinf(value)]).size:
            text = f"{key} is {refused[0]:g}, but must be finite and at least 0"
            problems.append(Message("bad-value", text, key=key))
    if problems:
        raise InputError(*problems)
    try:
        return dict(zip(values, np.broadcast_arrays(*values.values()), strict=True))
    except ValueError:
        shapes = ", ".join(f"{key} {value.shape}" for key, value in values.items())
        raise InputError(
            f"the inputs' shapes do not go together: {shapes}", code="conflict"
        ) from None


def _implausible(values: Mapping[str, FloatArray]) -> Iterator[Caution]:
    for key, limit in _PLAUSIBLE.items():
        if key in values:
            text = f"{key} is {{}}, beyond any earthquake on record. Check it and its unit."
            yield Caution("unlikely-unit", text, values[key] > limit, values[key])
