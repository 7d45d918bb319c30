"""The scenario at each combination of a sweep's choices."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from slidesim.analyses.sweep.axes import Axis, Choice, sweep_of
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.tables import Deferred, Table
from slidesim.core.units import Values
from slidesim.results.groups import CASE
from slidesim.scenario.case_keys import scales
from slidesim.scenario.case_table import Row
from slidesim.scenario.from_keys import PICKED_BY
from slidesim.scenario.loading import overridden, scenario_from
from slidesim.scenario.motion_table import SCALING_KEYS, SOURCE_KEYS, Motion
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking, load_shakings
from slidesim.scenario.table_errors import keys_of


class Variant(NamedTuple):
    """The scenario and its records at one combination of choices."""

    label: str  # those of its choices
    place: str  # its row in the table of cases, if any
    scenario: Scenario
    shakings: list[Shaking]

    def at(self, values: Mapping[str, Values]) -> Scenario:
        """With those of these numbers that its law and its geometry take."""
        own = {key: value for key, value in values.items() if tables_with(self.scenario, key)}
        return self.scenario.with_values(own)


Variants = dict[tuple[int, ...], Variant]


def tables_with(scenario: Scenario, key: str) -> list[Table]:
    """The tables of this scenario that take a dotted key."""
    owner, _, name = key.rpartition(".")
    return [
        table
        for place, table in scenario.tables()
        if owner in (place, place.partition(".")[0]) and name in keys_of(type(table))
    ]


def variants_of(
    scenario: Scenario,
    axes: Sequence[Choice],
    *,
    shaken: bool = True,
    ready: Callable[[Variants], None] | None = None,
) -> Variants:
    """Every combination of these axes, by its indices. Each record is read once, if `shaken`.

    `ready` is given each one while more are to be read, until a problem is found.
    """
    document, variants = scenario.document(), Variants()
    if table := next((axis for axis in axes if axis.key == CASE), None):
        document = overridden(document, {"sweep": _rest_of_sweep(scenario, table)})
    loaded: dict[str, list[Shaking]] = {}
    problems: dict[Message, dict[str, None]] = {}
    last = tuple(len(axis.rows) - 1 for axis in axes)
    for indices in np.ndindex(*(len(axis.rows) for axis in axes)):
        rows = [axis.rows[i] for axis, i in zip(axes, indices, strict=True)]
        choices = {key: value for row in rows for key, value in row.keys.items()}
        place = "".join(row.place for row in rows)
        try:
            given = dict.fromkeys(replaced_keys(scenario, rows[0]) if table else ()) | choices
            case = scenario_from(overridden(document, given), scenario.source)
            if table and (spare := list(_spare_cells(scenario, case, rows[0]))):
                raise InputError(*spare)
            recipe = json.dumps([one for one in given.items() if _shapes(one[0])], default=str)
            if recipe not in loaded:
                loaded[recipe] = load_shakings(case) if shaken else []
            labels = (axis.labels[i] for axis, i in zip(axes, indices, strict=True))
            label = ", ".join(one if isinstance(one, str) else f"{one:g}" for one in labels)
            variants[indices] = Variant(label, place, case, loaded[recipe])
        except InputError as error:
            for problem in error.problems:
                problems.setdefault(problem, {})[place] = None
        if ready and not problems and indices != last:
            ready({indices: variants[indices]})
    if problems:
        raise InputError(*(in_rows(scenario, one, [*places]) for one, places in problems.items()))
    return variants


def in_rows(scenario: Scenario, problem: Message, places: Sequence[str]) -> Message:
    """A problem led by the first row that has it, in place of the scenario's file."""
    if not places[0]:
        return problem
    more = f" and {len(places) - 1} more" * (len(places) > 1)
    return problem.reworded(f"{places[0]}{more}: {problem.removeprefix(f'{scenario.source}: ')}")


def _rest_of_sweep(scenario: Scenario, table: Choice) -> dict[str, object] | None:
    """What a row's scenario needs of `[sweep]`: the keys that it may leave open."""
    sweep, vary = scenario.document()["sweep"], {}
    for key in filter(_picks, table.keys):
        own = [getattr(one, key.rpartition(".")[2]) for one in tables_with(scenario, key)]
        vary[key] = [*own, *(row.keys[key] for row in table.rows if key in row.keys)]
    vary |= sweep.get("vary", {})
    return {"vary": vary, "samples": sweep.get("samples")} if vary else None


def _picks(key: str) -> bool:
    return key.rpartition(".")[2] in PICKED_BY.values()


def _spare_cells(scenario: Scenario, case: Scenario, row: Row) -> Iterator[Message]:
    """A row's keys that are not of its own law or geometry, unless the sweep varies those."""
    if not (scenario.sweep and any(map(_picks, scenario.sweep.vary))):
        for key in (key for key in row.keys if not tables_with(case, key)):
            text = f"this row's law and geometry have no {key}; leave that cell blank"
            yield Message("bad-cell", text, key=key)


def replaced_keys(scenario: Scenario, row: Row) -> Iterator[str]:
    """A row's record or scaling takes the place of the scenario's, however that is given."""
    for place, motion in scenario.tables():
        for rivals in (
            (SCALING_KEYS, (*SOURCE_KEYS, "record")) if isinstance(motion, Motion) else ()
        ):
            if any(f"{owner}.{key}" in row.keys for owner in (place, "motion") for key in rivals):
                given = (
                    key for key in rivals if not isinstance(getattr(motion, key), Deferred | None)
                )
                yield from (f"{place}.{key}" for key in given)


def replaced_in_all(scenario: Scenario, axes: Sequence[Axis]) -> Iterator[Message]:
    """The scenario's record or scaling, if no row of the table of cases uses it."""
    cases = [axis for axis in axes if isinstance(axis, Choice) and axis.key == CASE]
    replaced = [set(replaced_keys(scenario, row)) for axis in cases for row in axis.rows]
    for key in sorted(set.intersection(*replaced)) if replaced else ():
        table = sweep_of(scenario).cases
        text = f"{key} has no effect, since each row of {table} gives its own in its place."
        yield Message("idle-key", text, key=key, replaced_by=str(table))


def _shapes(key: str) -> bool:
    """Whether a key changes the record as it is read."""
    of_motion = key.startswith("motion.") and not scales(key)
    return of_motion or key in ("slope.geometry", "analysis.shaking")


def unused_keys(keys: Sequence[str], variants: Variants) -> Iterator[Message]:
    for key in keys:
        if not any(tables_with(variant.scenario, key) for variant in variants.values()):
            text = "no law, geometry or record of this sweep takes that key; remove it"
            yield Message("unknown-key", f'sweep.vary."{key}": {text}', key=key)
