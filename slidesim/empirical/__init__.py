"""Published regressions of Newmark displacement on intensity measures."""

from slidesim.empirical.estimates import (
    INPUTS,
    Estimate,
    estimate,
    model_named,
    models_for,
    probability_of_failure,
    seismic_coefficient,
)
from slidesim.empirical.models import MODELS, Model

__all__ = [
    "INPUTS",
    "MODELS",
    "Estimate",
    "Model",
    "estimate",
    "model_named",
    "models_for",
    "probability_of_failure",
    "seismic_coefficient",
]
