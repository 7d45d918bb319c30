"""The value of one key, by default the PGA, at which the slope first reaches a displacement."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from slidesim.core.cautions import Tally
from slidesim.core.errors import InputError
from slidesim.core.tables import Deferred
from slidesim.core.units import FloatArray
from slidesim.study.grid import Variant, axes_of, is_numeric, tables_with, variants_of
from slidesim.study.motion_table import SCALING_KEYS, Motion
from slidesim.study.scenario import Scenario
from slidesim.study.shaking import polarities
from slidesim.study.solve import (
    input_cautions,
    outcome_cautions,
    permanent_displacement,
    response_cautions,
    solve,
)

PGA = "motion.scale_to_pga_g"
_PGA_RANGE = (0.005, 5.0)
_SCAN = 1000  # values in the first pass; slip need not grow steadily, so bisection alone can miss
_PASSES, _PARTS = 4, 16  # each later pass divides the bracket into so many parts


class Threshold(NamedTuple):
    record: str
    polarity: str
    key: str
    value: float  # NaN if there is none within the range


class Thresholds(NamedTuple):
    results: list[Threshold]
    warnings: list[str]


def threshold(
    scenario: Scenario,
    displacement_m: float = math.inf,
    *,
    key: str = PGA,
    low: float | None = None,
    high: float | None = None,
) -> Thresholds:
    """Where |δ| first reaches `displacement_m`, or by default a collapse, in each record.

    The search runs over `key` between `low` and `high`, from the end at which the slope is safe.
    The records are those of `[motion]`, or of the `motion.` keys in `[sweep.vary]`.
    """
    if not displacement_m > 0:
        raise InputError(f"the displacement is {displacement_m:g} m, but must be above 0")
    if not is_numeric(key):
        raise InputError(f"{key} cannot be searched; give a number of the slope, joint or scaling")
    scenario.require("slope", "motion")
    axes = axes_of(scenario) if scenario.sweep else []
    records = [axis for axis in axes if axis.key.startswith("motion.") and not axis.numeric]
    varied = scenario.sweep.vary if scenario.sweep else {}
    ignored = varied.keys() - {key, *(axis.key for axis in records)}
    warnings = [
        f"{name} keeps its single value: only records are varied." for name in sorted(ignored)
    ]

    if len(tables_with(scenario, key)) > 1:
        first = key.replace("motion.", "motion.1.")
        warnings.append(
            f"Every record of the sequence takes this same {key}. To search over one of them and "
            f"keep the others as they are, give a key such as --key {first}."
        )

    results, tally = [], Tally()
    for variant in variants_of(scenario, records).values():
        variant = variant._replace(scenario=_open(variant.scenario, key))
        variant.scenario.require_values(but=[key])
        scan = _scan_values(variant.scenario, key, low, high)
        names = " + ".join(shaking.name for shaking in variant.shakings)
        record = ", ".join(map(str, variant.choices.values())) or names
        warnings += [warning for shaking in variant.shakings for warning in shaking.warnings]
        for polarity in polarities(variant.scenario, variant.shakings):
            slips = _slips_of(variant, key, polarity)
            value, remarks = _search(slips, scan, displacement_m, key)
            results.append(Threshold(record, polarity, key, value))
            warnings += [f"{record}, {polarity}: {remark}" for remark in remarks]
            case = variant.scenario.with_values({key: value if value > scan[0] else scan[0]})
            tally.add(input_cautions(case))
            if value > scan[0]:
                solution = solve(case, variant.shakings, polarity)
                tally.add(outcome_cautions(case, solution.state))
                tally.add(response_cautions(case, solution.extras))
    return Thresholds(results, list(dict.fromkeys(warnings + tally.messages())))


def _open(scenario: Scenario, key: str) -> Scenario:
    """A search over one way of scaling replaces the others."""
    searched = tables_with(scenario, key)
    if not searched:
        raise scenario.error(
            f"this scenario's law and geometry have no {key}; choose another --key"
        )
    if not isinstance(searched[0], Motion):
        return scenario
    name = key.rpartition(".")[2]
    others = dict.fromkeys(set(SCALING_KEYS) - {name})
    motions = [
        motion.model_copy(update=others) if any(motion is one for one in searched) else motion
        for motion in scenario.motions
    ]
    return scenario.model_copy(
        update={"motion": motions if isinstance(scenario.motion, list) else motions[0]}
    )


def _scan_values(scenario: Scenario, key: str, low: float | None, high: float | None) -> FloatArray:
    """Values across the range, less those that would contradict another key."""
    table, name = tables_with(scenario, key)[0], key.rpartition(".")[2]
    for end in (low, high):
        if end is not None and not table.in_range(name, end):
            raise InputError(
                f"the search reaches {end:g}, but {key} must be {table.range_text(name)}"
            )
    bounds, given = table.bounds(name), getattr(table, name)
    least, most = bounds.get("ge", bounds.get("gt")), bounds.get("le", bounds.get("lt"))
    if name == "scale_to_pga_g":
        least, most = _PGA_RANGE
    elif given and not isinstance(given, Deferred) and (most is None or most > 100 * given):
        least, most = bounds.get("ge", given / 100), given * 100
    low, high = least if low is None else low, most if high is None else high
    if low is None or high is None or low >= high:
        raise InputError(
            f"give the range of {key} to search, from low to high, with --from and --to"
        )
    values = (np.geomspace if low > 0 else np.linspace)(low, high, _SCAN)
    if not _allowed(scenario, key, values):
        values = values[[_allowed(scenario, key, value) for value in values]]
    if len(values) < 2:
        scenario.with_values({key: np.array([low, high])})  # says what is in the way
    return values


def _allowed(scenario: Scenario, key: str, values: Any) -> bool:
    try:
        scenario.with_values({key: values})
    except InputError:
        return False
    return True


def _slips_of(variant: Variant, key: str, polarity: str) -> Callable[[FloatArray], FloatArray]:
    def slips(values: FloatArray) -> FloatArray:
        state = solve(variant.scenario.with_values({key: values}), variant.shakings, polarity).state
        return np.broadcast_to(np.abs(permanent_displacement(state)), values.shape)

    return slips


def _search(
    slips: Callable[[FloatArray], FloatArray], values: FloatArray, limit: float, key: str
) -> tuple[float, list[str]]:
    goal = "a collapse" if limit == math.inf else f"{limit:g} m"
    span = f"{key} from {values[0]:.4g} to {values[-1]:.4g}"
    found = slips(values)
    if not (found >= limit).any():
        return math.nan, [f"{goal} is not reached for {span}."]
    if found[0] >= limit > found[-1]:
        values, found = values[::-1], found[::-1]
    elif found[0] >= limit:
        if key == PGA and values[0] == _PGA_RANGE[0] and slips(np.array([1e-9]))[0] == math.inf:
            return 0.0, ["the slope is statically unstable, and needs no shaking."]
        return math.nan, [f"{goal} is reached at both ends of {span}; choose another range."]

    first, remarks = int(np.argmax(found >= limit)), []
    if (again := values[first:][found[first:] < limit]).size:
        remarks.append(f"the slip falls short of {goal} again further on, as at {again[-1]:.4g}.")
    for _ in range(_PASSES):
        values = np.linspace(values[first - 1], values[first], _PARTS + 1)
        found = slips(values)
        first = int(np.argmax(found >= limit))
    if found[first] > 1.05 * limit:
        after = "a collapse" if found[first] == math.inf else f"{found[first]:.3g} m"
        remarks.append(f"the slip jumps there from {found[first - 1]:.3g} m to {after}.")
    return float(values[first]), remarks
