"""The intensity measures of a sweep's records, on only those dimensions that they depend on."""

from typing import Any

import numpy as np

from slidesim.analyses.run import scaled_intensities
from slidesim.analyses.sweep.axes import Variant, name_of
from slidesim.analyses.sweep.plan import Plan
from slidesim.motion import Record, intensity_measures
from slidesim.results.fields import Field, key_units, variable
from slidesim.scenario.resolving import scale_of

_SHAPE_MEASURES = {"significant_duration": "d5_95_s", "mean_period": "mean_period_s"}


def sweep_intensities(plan: Plan) -> dict[str, Any]:
    """In a sequence, they are those of the first record."""
    oriented = any(variant.shakings[0].oriented for variant in plan.variants.values())

    def matters(key: str) -> bool:
        # SLAMMER's scheme rounds the record's PGA before it scales.
        scales = key.startswith("motion.") or key == "analysis.scheme"
        return scales or (oriented and key == "slope.dip_direction_deg")

    choices = [axis for axis in plan.axes if not axis.numeric]
    kept = [number for number, axis in enumerate(choices) if matters(axis.key)]
    numeric = [axis for axis in plan.axes if axis.numeric and matters(axis.key)]
    sampled = {key: drawn for key, drawn in plan.samples.items() if matters(key)}
    outer = [name_of(choices[number].key) for number in kept]
    inner = [name_of(axis.key) for axis in numeric] + ["sample"] * bool(sampled)
    mesh = np.ix_(*(range(plan.sizes[name]) for name in inner))
    values = {axis.key: axis.values[index] for axis, index in zip(numeric, mesh, strict=False)}
    values |= {key: drawn[mesh[-1]] for key, drawn in sampled.items()}

    arrays: dict[str, Any] = {}
    for index, variant in {tuple(i[n] for n in kept): v for i, v in plan.variants.items()}.items():
        for name, found in _of_variant(variant, values).items():
            dims = outer if name in _SHAPE_MEASURES else outer + inner
            if name not in arrays:
                arrays[name] = variable(name, dims, np.full([plan.sizes[d] for d in dims], np.nan))
            arrays[name].values[index] = found
    return arrays | _common_target(plan)


def _common_target(plan: Plan) -> dict[str, Any]:
    """SLAMMER's scheme misses a target PGA a little. Statistics must see no range in that."""
    scenarios = [variant.scenario for variant in plan.variants.values()]
    target = scenarios[0].motions[0].scale_to_pga_g
    keys = [*(axis.key for axis in plan.axes), *plan.samples]
    rounds = any(scenario.analysis.scheme == "slammer" for scenario in scenarios)
    if not rounds or target is None or any(key.endswith("scale_to_pga_g") for key in keys):
        return {}
    key = "motion.scale_to_pga_g"
    return {name_of(key): variable(key, (), target, Field(key_units(key)[0], key))}


def _of_variant(variant: Variant, values: dict[str, Any]) -> dict[str, Any]:
    scenario, shaking = variant.scenario.with_values(values), variant.shakings[0]
    motion, direction = scenario.motions[0], scenario.given_slope.heading()
    found = scaled_intensities(shaking, scale_of(scenario, motion, shaking), direction)
    if not (shaking.oriented and isinstance(direction, np.ndarray)):
        record = Record(shaking.along(direction), shaking.horizontals[0].dt_s)
        measures = intensity_measures(record)
        found |= {name: measures[key] for name, key in _SHAPE_MEASURES.items()}
    return found
