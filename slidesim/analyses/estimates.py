"""The published regressions at a record's intensity measures, alone or beside a run."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from slidesim.core.messages import Message
from slidesim.core.units import CM, FloatArray
from slidesim.empirical import Estimate, Model, estimate, model_named, models_for
from slidesim.geometry.flexible_mass import circular_frequency
from slidesim.motion import Record, arias_m_s, pgv_cm_s, spectral_acceleration_g
from slidesim.motion.measures import mean_period_s
from slidesim.results.fields import variable
from slidesim.scenario.scenario import Scenario

RECORD_INPUTS = ("pga_g", "pgv_cm_s", "arias_m_s", "sa_g", "mean_period_s")


def record_inputs(record: Record, model: Model, period_s: float | None) -> dict[str, float]:
    """What a record gives a model. Each model takes Sa, at 5 % damping, at its own period."""
    inputs = {"pga_g": record.pga_g, "pgv_cm_s": pgv_cm_s(record), "arias_m_s": arias_m_s(record)}
    if model.sa_period_ratio is not None and period_s is not None:
        inputs["sa_g"] = float(spectral_acceleration_g(record, model.sa_period_ratio * period_s))
    if "mean_period_s" in model.inputs:  # a still record has none, and needs none
        inputs["mean_period_s"] = float(np.nan_to_num(mean_period_s(record)))
    return inputs


def estimates_beside(
    scenario: Scenario, records: Sequence[Record], ky_g: float
) -> tuple[dict[str, xr.Variable], list[Message]]:
    """A run's variables on (`model`, `record`), and their warnings. Records come scaled."""
    analysis, period = scenario.analysis, 0.0
    if analysis.flexible and scenario.slope:
        mass = scenario.slope.mass()
        period = float(2 * np.pi / circular_frequency(mass.height, mass.velocity))
    given = {"ky_g": ky_g, "period_s": period}
    if analysis.magnitude is not None:
        given["magnitude"] = analysis.magnitude
    if isinstance(analysis.estimates, list):
        models = list({m.name: m for m in map(model_named, analysis.estimates)}.values())
    else:
        # On a rigid block, the models that take the mean period only repeat their rigid forms.
        inputs = [key for key in (*given, *RECORD_INPUTS) if period or key != "mean_period_s"]
        models = [model for model in models_for(inputs, period) if not model.only_for]
    grid = [
        [estimate(model.name, **given, **record_inputs(one, model, period)) for one in records]
        for model in models
    ]
    variables = {"model": variable("model", "model", [model.name for model in models])}
    for name in _stored(grid[0][0]):
        values = [[_stored(one)[name] for one in row] for row in grid]
        variables[name] = variable(name, ("model", "record"), values)
    warnings = (warning for row in grid for one in row for warning in one.warnings)
    return variables, list(dict.fromkeys(warnings))


def _stored(found: Estimate) -> Mapping[str, FloatArray]:
    return {
        "estimate_displacement": found.displacement_cm * CM,
        "estimate_sigma_ln": found.sigma_ln,
        "estimate_probability_zero": found.probability_zero,
        "estimate_percentile_16": found.percentile_cm(16) * CM,
        "estimate_percentile_84": found.percentile_cm(84) * CM,
    }
