"""The published regressions beside the records of a suite."""

import numpy as np
import xarray as xr

from slidesim.analyses.estimates import estimates_beside
from slidesim.analyses.sweep.plan import Plan
from slidesim.core.messages import Message, coded
from slidesim.core.units import GRAVITY
from slidesim.motion import Record
from slidesim.results.fields import variable
from slidesim.results.groups import is_suite
from slidesim.scenario.resolving import scale_of


def with_regressions(plan: Plan, study: xr.Dataset) -> tuple[xr.Dataset, list[Message]]:
    """The study with each regression's median for each record, if it is a suite of single ones."""
    variants = plan.variants.values()
    if not is_suite(study) or any(len(variant.shakings) > 1 for variant in variants):
        return study, []
    level = study["initial_yield_acceleration"].values.flat[0] / GRAVITY
    records = []
    for index, variant in plan.variants.items():
        scenario, (shaking,) = plan.scenario_at(index, 0), variant.shakings
        scale = scale_of(scenario, scenario.motions[0], shaking)
        along = shaking.along(scenario.given_slope.heading())
        records.append(Record(scale * along, shaking.horizontals[0].dt_s))
    if not 0 < level < np.inf or not all(record.pga_g for record in records):
        return study, []
    found, doubts = estimates_beside(scenario, records, level)
    dims, shape = list(plan.sizes)[1:], list(plan.sizes.values())[1:]
    name = "estimate_displacement"
    medians = variable(name, ["model", *dims], found[name].values.reshape(-1, *shape))
    study = study.assign({"model": found["model"], name: medians})
    if scenario.analysis.estimates or not doubts:
        return study, [*map(coded, doubts)]
    # They were not asked for, so their doubts stand beside them and not among the warnings.
    study["model"].attrs["comment"] = "\n".join(doubts)
    return study, []
