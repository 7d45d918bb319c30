"""The records, or the rows of a table of cases, that a threshold search goes through."""

from collections.abc import Iterator
from typing import NamedTuple

from slidesim.analyses.sweep.axes import Choice, axes_of, files_of
from slidesim.analyses.sweep.variants import (
    Variant,
    in_rows,
    replaced_in_all,
    tables_with,
    variants_of,
)
from slidesim.analyses.threshold.goals import PSEUDOSTATIC, Goal
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.results.groups import CASE
from slidesim.scenario.case_keys import is_numeric, scales
from slidesim.scenario.motion_table import SCALING_KEYS
from slidesim.scenario.scenario import Scenario

_COEFFICIENT = "analysis.seismic_coefficient"


class Subjects(NamedTuple):
    variants: list[Variant]
    files: list[str]
    warnings: list[str]


def subjects_of(scenario: Scenario, key: str, goal: Goal) -> Subjects:
    """A factor of safety needs no record, so only rows that change the slope count for it."""
    if not is_numeric(key):
        text = f"{key} cannot be searched; give a number of the slope, joint or scaling"
        raise InputError(text, code="bad-value", argument="key")
    if not goal.shaken and key.startswith("motion."):
        text = (
            "a factor of safety does not depend on the record; give a `key` of the slope or joint"
        )
        raise InputError(text, code="bad-value", argument="key")
    axes = [a for a in axes_of(scenario) if isinstance(a, Choice)] if scenario.sweep else []
    scenario.require("slope", *["motion"] * goal.shaken)
    if goal.shaken:
        axes = [axis for axis in axes if axis.key == CASE or axis.key.startswith("motion.")]
    else:
        axes = [a for a in axes if a.key == CASE and not all(map(_of_motion, a.keys))]
    warnings: list[str] = [*_remarks(scenario, axes, key, goal)]
    variants = []
    for variant in variants_of(scenario, axes, shaken=goal.shaken).values():
        try:
            opened = _open(variant.scenario, key, goal)
        except InputError as error:
            rows = (in_rows(scenario, one, [variant.place]) for one in error.problems)
            raise InputError(*rows) from None
        names = " + ".join(shaking.name for shaking in variant.shakings)
        variants.append(variant._replace(scenario=opened, label=variant.label or names or "slope"))
        warnings += [warning for shaking in variant.shakings for warning in shaking.warnings]
    return Subjects(variants, files_of(scenario, axes), warnings)


def _of_motion(key: str) -> bool:
    return key.startswith("motion.")


def _remarks(scenario: Scenario, axes: list[Choice], key: str, goal: Goal) -> Iterator[Message]:
    columns = [name for axis in axes for name in axis.keys]
    for name in sorted(scenario.sweep.vary.keys() - {key, *columns} if scenario.sweep else ()):
        if goal.shaken or not _of_motion(name):
            text = f"{name} keeps its single value: only records and cases are varied."
            yield Message("idle-key", text, key=name)
    if goal.shaken:
        yield from replaced_in_all(scenario, axes)
    for name in columns:
        if name == key or (scales(name) and scales(key)):
            text = (
                f"The column {name} of the cases has no effect: the search sets {key} in its place."
            )
            yield Message("idle-key", text, key=name)
    if _of_motion(key) and len(tables_with(scenario, key)) > 1:
        yield Message(
            "whole-sequence",
            f"Every record of the sequence takes this same {key}. To search over one of them and "
            f"keep the others as they are, give a key such as motion.1.{key.partition('.')[2]}.",
            key=key,
        )


def _open(scenario: Scenario, key: str, goal: Goal) -> Scenario:
    """The scenario, checked. A search over one way of scaling replaces the others."""
    searched, name = tables_with(scenario, key), key.rpartition(".")[2]
    if not searched:
        places = [place for place, table in scenario.tables() if name in type(table).model_fields]
        remedy = f"did you mean {places[0]}.{name}?" if places else "choose another key"
        text = f"this scenario's law and geometry have no {key}; {remedy}"
        raise scenario.error(Message("unknown-key", text, key=key))
    if not goal.shaken:
        scenario = scenario.model_copy(update={"motion": None})
        if not scenario.surface_joints():
            text = "this slope has no joint, and so no factor of safety; aim at a displacement"
            raise scenario.error(Message("conflict", text))
        lacking = scenario.analysis.seismic_coefficient is None and key != _COEFFICIENT
        if goal.variable == PSEUDOSTATIC and lacking:
            text = f"a pseudostatic factor of safety needs {_COEFFICIENT}; add it"
            raise scenario.error(Message("key-missing", text, argument=_COEFFICIENT))
    elif scales(key):
        others = dict.fromkeys(set(SCALING_KEYS) - {name})
        motions = [
            motion.model_copy(update=others) if any(motion is one for one in searched) else motion
            for motion in scenario.motions
        ]
        listed = isinstance(scenario.motion, list)
        scenario = scenario.model_copy(update={"motion": motions if listed else motions[0]})
    scenario.require_values(but=[key])
    return scenario
