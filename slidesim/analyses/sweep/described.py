"""All that is known of a sweep before the work, each on only the dimensions that it depends on."""

import json
from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from slidesim.analyses.run import scaled_intensities
from slidesim.analyses.statics import statics_of
from slidesim.analyses.sweep.axes import Choice
from slidesim.analyses.sweep.plan import Plan
from slidesim.analyses.sweep.variants import Variant, tables_with
from slidesim.core.units import Values
from slidesim.geometry.base import Slope
from slidesim.motion import Record
from slidesim.motion.measures import mean_period_s, significant_span_s
from slidesim.results.fields import Field, key_units, variable
from slidesim.results.groups import CASE, name_of
from slidesim.scenario.resolving import resolve, scale_of
from slidesim.scenario.scenario import Scenario

Variables = dict[str, xr.Variable]


def described(plan: Plan) -> xr.Dataset:
    """The axes, samples, intensities and statics. A slope that cannot be built is refused here."""
    coords = {"polarity": variable("polarity", "polarity", plan.polarities)}
    coords |= {name_of(a.key): key_variable(a.key, name_of(a.key), a.labels) for a in plan.axes}
    if plan.samples:
        numbers = np.arange(plan.sizes["sample"], dtype=np.int32)
        coords["sample"] = variable("sample", "sample", numbers)
    known = {name_of(key): key_variable(key, "sample", one) for key, one in plan.samples.items()}
    known |= _common_target(plan) | _columns(plan) | _intensities(plan)
    unshaken = plan.along(lambda key: not key.startswith("motion."))
    known |= unshaken.tabulate(lambda scenario, _: statics_of(resolve(scenario)))
    return xr.Dataset(known, coords)


def key_variable(key: str, dims: str | tuple[str, ...], values: ArrayLike) -> xr.Variable:
    made: xr.Variable = variable(key, dims, values, Field(key_units(key)[0], key))
    made.attrs["scenario_key"] = key
    return made


def _columns(plan: Plan) -> Variables:
    """The table of cases, with the scenario's values in its blank cells."""
    table = plan.axes[0] if plan.axes else None
    if not isinstance(table, Choice) or table.key != CASE:
        return {}
    scenarios = {indices[0]: variant.scenario for indices, variant in plan.variants.items()}
    columns = {}
    for key in table.keys:
        values = []
        for number, row in enumerate(table.rows):
            own = [getattr(t, key.rpartition(".")[2]) for t in tables_with(scenarios[number], key)]
            values.append(row.keys.get(key, own[0] if own else None))
        numeric = all(one is None or type(one) in (int, float) for one in values)
        cells = np.array(values, dtype=float) if numeric else np.array([*map(_text, values)])
        columns[name_of(key)] = key_variable(key, CASE, cells)
    return columns


def _text(value: object) -> str:
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)


def _intensities(plan: Plan) -> Variables:
    """In a sequence, they are those of the first record."""
    oriented = [v.scenario.given_slope for v in plan.variants.values() if v.shakings[0].oriented]
    # Some slopes, such as a wedge, find their direction of sliding from all their keys.
    turns = any(type(slope).heading is not Slope.heading for slope in oriented)

    def matters(key: str) -> bool:
        aims = key.startswith("slope.") if turns else key == "slope.dip_direction_deg"
        # SLAMMER's scheme rounds the record's PGA before it scales.
        return key.startswith("motion.") or key == "analysis.scheme" or (bool(oriented) and aims)

    def scaled(scenario: Scenario, variant: Variant) -> dict[str, Values]:
        shaking = variant.shakings[0]
        scale = scale_of(scenario, scenario.motions[0], shaking)
        return scaled_intensities(shaking, scale, scenario.given_slope.heading())

    shaken = plan.along(matters)
    numeric = [*(axis.key for axis in shaken.grids), *shaken.samples]
    swings = any(key.startswith("slope.") for key in numeric)

    def of_shape(scenario: Scenario, variant: Variant) -> dict[str, Values]:
        shaking = variant.shakings[0]
        if shaking.oriented and swings:
            return {}
        along = shaking.along(scenario.given_slope.heading())
        record = Record(along, shaking.horizontals[0].dt_s)
        start, end = significant_span_s(record)
        return {"significant_duration": end - start, "mean_period": mean_period_s(record)}

    records = replace(shaken, axes=[a for a in shaken.axes if isinstance(a, Choice)], samples={})
    return shaken.tabulate(scaled) | records.tabulate(of_shape)


def _common_target(plan: Plan) -> Variables:
    """SLAMMER's scheme misses a target PGA a little. Statistics must see no range in that."""
    scenarios = [variant.scenario for variant in plan.variants.values()]
    target = scenarios[0].motions[0].scale_to_pga_g
    keys = [*(key for axis in plan.axes for key in axis.keys), *plan.samples]
    rounds = any(scenario.analysis.scheme == "slammer" for scenario in scenarios)
    if not rounds or target is None or any(".scale" in key for key in keys):
        return {}
    key = "motion.scale_to_pga_g"
    return {name_of(key): variable(key, (), target, Field(key_units(key)[0], key))}
