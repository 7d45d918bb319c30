"""The axes of a sweep, and the scenario at each combination of its choices."""

import glob
import json
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from slidesim.core.errors import InputError, suggest
from slidesim.core.tables import Table
from slidesim.scenario.from_keys import CASE_TABLES, MODELS, kind_of
from slidesim.scenario.loading import overridden, scenario_from
from slidesim.scenario.motion_table import FILE_KEYS, SCALING_KEYS
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking, load_shakings
from slidesim.scenario.sweep_table import Distribution, Range
from slidesim.scenario.table_errors import keys_of, shown
from slidesim.tabular import file_of


class Axis(NamedTuple):
    """One varied key: `numeric` if its values reach the kernel as an array, else a choice."""

    key: str
    values: Any
    numeric: bool

    @property
    def labels(self) -> Any:
        if self.numeric or all(type(value) in (int, float) for value in self.values):
            return np.asarray(self.values, dtype=np.float64)
        return [value if isinstance(value, str) else json.dumps(value) for value in self.values]


class Variant(NamedTuple):
    """The scenario and its records at one combination of choices."""

    choices: dict[str, Any]
    scenario: Scenario
    shakings: list[Shaking]


def name_of(key: str) -> str:
    """A key as a dimension or a variable."""
    return key.replace(".", "_")


def tables_with(scenario: Scenario, key: str) -> list[Table]:
    """The tables of this scenario that take a dotted key."""
    owner, _, name = key.rpartition(".")
    return [
        table
        for place, table in scenario.tables()
        if owner in (place, place.partition(".")[0]) and name in keys_of(type(table))
    ]


def is_numeric(key: str) -> bool:
    """Whether a key can differ from case to case in a batch. An unknown key is refused."""
    table, name = kind_of(key), key.rpartition(".")[2]
    models = [m for m in MODELS[table] if name in keys_of(m)] if table in CASE_TABLES else []
    if not models:
        owners = [key.rpartition(".")[0]] if key.startswith("joints.") else CASE_TABLES
        known = {f"{t}.{k}": None for t in owners for m in MODELS[kind_of(t)] for k in keys_of(m)}
        raise InputError(f"{key} is an unknown key; {suggest(key, known)}")
    # The other numbers of [motion] change the record itself.
    return name in SCALING_KEYS if table == "motion" else models[0].is_numeric(name)


def axes_of(scenario: Scenario) -> list[Axis]:
    """The axes of the grid, in the order of `[sweep.vary]`. Distributions make none."""
    assert scenario.sweep is not None
    axes, problems = [], list[str]()
    for key, how in scenario.sweep.vary.items():
        try:
            numeric = is_numeric(key)
            if not isinstance(how, Distribution):
                axes.append(Axis(key, _values(scenario, key, how, numeric), numeric))
            elif not numeric:
                raise InputError("this key cannot have a distribution; list its values")
        except InputError as error:
            problems += error.within(f'sweep.vary."{key}"').problems
    if problems:
        raise scenario.error(*problems)
    return axes


def _values(scenario: Scenario, key: str, how: list[Any] | str | Range, numeric: bool) -> Any:
    if isinstance(how, Range):
        return how.values() if numeric else how.values().tolist()
    values = [how] if isinstance(how, str) else list(how)
    if key.rpartition(".")[2] in FILE_KEYS:
        values = [name for pattern in values for name in _files(scenario, pattern)]
    numbers = [isinstance(v, int | float | np.number) and type(v) is not bool for v in values]
    if numeric and not all(numbers):
        raise InputError(f"{shown(values[numbers.index(False)])} is not a number; list numbers")
    if len(set(values if all(numbers) else map(_identity, values))) < len(values):
        raise InputError("a value is listed twice; keep one")
    if all(numbers) and values != sorted(values, reverse=True):
        values.sort()  # CF needs a coordinate to be in order
    return np.array(values, dtype=np.float64) if numeric else values


def _identity(value: Any) -> str:
    return json.dumps(value, default=str)


def _files(scenario: Scenario, pattern: Any) -> list[str]:
    if not isinstance(pattern, str | PurePath):
        raise InputError(f"{shown(pattern)} is not a file name; put it in quotes")
    pattern = str(pattern)
    if file_of(scenario.path(pattern)).is_file():
        return [pattern]
    found = glob.glob(pattern.replace("\\", "/"), root_dir=scenario.folder, recursive=True)  # noqa: PTH207
    names = sorted(PurePath(name).as_posix() for name in found if scenario.path(name).is_file())
    if not names:
        raise InputError(f"no file matches {pattern} from the folder {scenario.folder}")
    return names


def variants_of(scenario: Scenario, axes: list[Axis]) -> dict[tuple[int, ...], Variant]:
    """Every combination of these axes, by its indices. Each record is read once."""
    document, variants = scenario.document(), {}
    loaded: dict[str, list[Shaking]] = {}
    problems: dict[str, None] = {}
    for indices in np.ndindex(*(len(axis.values) for axis in axes)):
        choices = {axis.key: axis.values[i] for axis, i in zip(axes, indices, strict=True)}
        try:
            case = scenario_from(overridden(document, choices), scenario.source)
            recipe = _identity([item for item in choices.items() if _shapes_record(item[0])])
            if recipe not in loaded:
                loaded[recipe] = load_shakings(case)
            variants[indices] = Variant(choices, case, loaded[recipe])
        except InputError as error:
            problems |= dict.fromkeys(error.problems)
    if problems:
        raise InputError(*problems)
    return variants


def _shapes_record(key: str) -> bool:
    return key.startswith("motion.") or key in ("slope.geometry", "analysis.shaking")


def values_for(scenario: Scenario, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those values that the scenario's law and geometry take."""
    return {key: value for key, value in values.items() if tables_with(scenario, key)}


def unused_keys(keys: list[str], variants: list[Variant]) -> Iterator[str]:
    for key in keys:
        if not any(tables_with(variant.scenario, key) for variant in variants):
            yield (
                f'sweep.vary."{key}": no law, geometry or record of this sweep takes that key; '
                "remove it"
            )
