"""A case with one thing changed, solved for its outcome alone; and the range of the model."""

import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from slidesim.joints import Joint
from slidesim.results.fields import variable
from slidesim.scenario.resolving import resolve
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking, polarities
from slidesim.solvers.batch import solve
from slidesim.solvers.outcomes import permanent_displacement
from slidesim.solvers.state import Solution

Setting = float | str | list[list[float]]


class Variant(NamedTuple):
    name: str
    kind: str  # base, model or input
    topic: str  # the choice or the input that it changes
    keys: Mapping[str, Setting]  # as `--set` takes them


class Slip(NamedTuple):
    """The outcome in the worse polarity."""

    status: float
    displacement: float  # m; infinite for a collapse


BASE = Variant("as given", "base", "nothing", {})


def model_variants(scenario: Scenario, shakings: Sequence[Shaking]) -> list[Variant]:
    """The open choices of the laws and the geometry. One choice holds for all joints at once."""
    choices = [
        choice._replace(keys={f"{place}.{key}": value for key, value in choice.keys.items()})
        for place, table in scenario.tables()
        if isinstance(table, Joint)
        for choice in table.open_choices()
    ]
    oriented = any(shaking.oriented for shaking in shakings)
    choices += scenario.given_slope.open_choices(scenario.analysis.options, oriented)
    merged: dict[tuple[str, str], dict[str, Setting]] = {}
    for topic, name, keys in choices:
        merged.setdefault((topic, name), {}).update(keys)
    return [Variant(name, "model", topic, keys) for (topic, name), keys in merged.items()]


def worse_slip(solutions: Sequence[Solution]) -> Slip:
    slips = (
        Slip(np.ravel(one.state.status)[0], permanent_displacement(one).item()) for one in solutions
    )
    return max(slips, key=lambda one: abs(one.displacement))


def solve_variant(scenario: Scenario, shakings: list[Shaking], variant: Variant) -> Slip:
    """The records are not read again, and no history is kept."""
    case = resolve(scenario.with_values(variant.keys), shakings)
    return worse_slip([solve(case, label) for label in polarities(scenario, shakings)])


def variant_variables(solved: Sequence[tuple[Variant, Slip]]) -> dict[str, xr.Variable]:
    """The first is the base. The model's range is over it and the variants of the model."""
    columns = {
        "variant": [one.name for one, _ in solved],
        "variant_kind": [one.kind for one, _ in solved],
        "variant_topic": [one.topic for one, _ in solved],
        "variant_set": [json.dumps(one.keys) for one, _ in solved],
        "variant_status": [slip.status for _, slip in solved],
        "variant_permanent_displacement": [slip.displacement for _, slip in solved],
    }
    sizes = [abs(slip.displacement) for one, slip in solved if one.kind != "input"]
    ends = {"least_displacement": min(sizes), "greatest_displacement": max(sizes)}
    return {name: variable(name, "variant", values) for name, values in columns.items()} | {
        name: variable(name, (), value) for name, value in ends.items()
    }
