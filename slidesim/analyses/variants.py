"""A case with one thing changed, solved for its outcome alone; and the range of the model."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from slidesim.core.cautions import Caution
from slidesim.joints import Joint
from slidesim.results.fields import variable
from slidesim.scenario.resolving import resolve
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking, polarities
from slidesim.solvers.batch import solve
from slidesim.solvers.outcomes import permanent_displacement
from slidesim.solvers.state import Sample, Solution

Setting = float | str | list[list[float]]

_FAST = 0.1  # m/s: 200 times the rate of Dong's tests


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


def untested_slip(scenario: Scenario, solution: Solution) -> Iterator[Caution]:
    """It needs the histories. A collapse has no such doubt, unless its speed is asked for."""
    slip = abs(permanent_displacement(solution).item())
    if slip == np.inf:
        slip = scenario.analysis.runout_m or 0.0
    laws = {joint.law: None for joint in scenario.surface_joints() if slip > joint.tested_slip}
    if not laws:
        return
    down, across = (Sample._fields.index(name) for name in ("velocity", "strike_velocity"))
    rows = np.concatenate(solution.histories)
    yield Caution(
        "long-fast-slip",
        f"A slip of {{}} m at over {_FAST:g} m/s is far longer and faster than the tests behind "
        f"{' and '.join(laws)}. A real joint can lose most of its strength in such a slip, and the "
        'slope may then collapse. Try law = "softening", with a residual friction from tests at '
        "high speed.",
        bool(np.any(np.hypot(rows[:, down], rows[:, across]) > _FAST)),
        slip,
    )
