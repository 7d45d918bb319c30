"""The axes of a sweep: numbers that reach the kernel as arrays, and choices that do not."""

import json
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from slidesim.core.confinement import matching
from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.results.groups import CASE
from slidesim.scenario.case_keys import is_numeric
from slidesim.scenario.case_table import Row, read_cases
from slidesim.scenario.motion_table import FILE_KEYS
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.sweep_table import Distribution, Range, Sweep
from slidesim.scenario.table_errors import shown
from slidesim.tabular import file_of


class Grid(NamedTuple):
    key: str
    labels: FloatArray

    @property
    def keys(self) -> list[str]:
        return [self.key]


class Choice(NamedTuple):
    """Each of its rows makes a scenario of its own. `key` is a varied key, or `case`."""

    key: str
    labels: FloatArray | list[str]
    rows: list[Row]

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(key for row in self.rows for key in row.keys))


Axis = Grid | Choice


def sweep_of(scenario: Scenario) -> Sweep:
    if scenario.sweep is None:
        text = "this analysis needs a [sweep] table; add it, as in the example sweep-records.toml"
        raise scenario.error(*InputError(text, code="table-missing", key="sweep").problems)
    return scenario.sweep


def axes_of(scenario: Scenario) -> list[Axis]:
    """The table of cases, and then the order of `[sweep.vary]`. Distributions make no axis."""
    sweep, problems = sweep_of(scenario), list[str]()
    axes: list[Axis] = [_cases(read_cases(sweep.cases, scenario.folder))] if sweep.cases else []
    columns = axes[0].keys if axes else []
    for key, how in sweep.vary.items():
        try:
            numeric = is_numeric(key)
            if key in columns:
                raise InputError(f"{sweep.cases} has this key too; keep one", code="conflict")
            if not isinstance(how, Distribution):
                axes.append(_axis(scenario, key, how, numeric))
            elif not numeric:
                text = "this key cannot have a distribution; list its values"
                raise InputError(text, code="bad-value", key=key)
        except InputError as error:
            problems += error.within(f'sweep.vary."{key}"').problems
    if problems:
        raise scenario.error(*problems)
    return axes


def _cases(rows: list[Row]) -> Choice:
    """A row with no name is called after its record if that tells it apart, or else numbered."""

    def record(row: Row) -> str:
        file = row.keys.get("motion.file") or row.keys.get("motion.north") or ""
        channel = row.keys.get("motion.channel")
        return PurePath(str(file)).name + (f", channel {channel}" if file and channel else "")

    labels = [row.name or record(row) for row in rows]
    if "" in labels or len(set(labels)) < len(labels):
        labels = [f"{n}: {label}" if label else str(n) for n, label in enumerate(labels, start=1)]
    return Choice(CASE, labels, rows)


def _axis(scenario: Scenario, key: str, how: Sequence[object] | Range, numeric: bool) -> Axis:
    if isinstance(how, Range) and numeric:
        return Grid(key, how.values())
    values: list[object]
    if isinstance(how, Range):
        values = [int(one) if one.is_integer() else one for one in how.values().tolist()]
    else:
        values = [how] if isinstance(how, str) else list(how)
    if key.rpartition(".")[2] in FILE_KEYS:
        values = [name for pattern in values for name in _files(scenario, pattern)]
    values = [one.item() if isinstance(one, np.generic) else one for one in values]
    numbers = [one for one in values if isinstance(one, int | float) and type(one) is not bool]
    texts = [one if isinstance(one, str) else json.dumps(one, default=str) for one in values]
    all_numbers = len(numbers) == len(values)
    if numeric and not all_numbers:
        word = next(one for one in values if type(one) is bool or one not in numbers)
        raise InputError(f"{shown(word)} is not a number; list numbers", code="not-a-number")
    if len(set(numbers) if all_numbers else set(texts)) < len(values):
        raise InputError("a value is listed twice; keep one", code="bad-value", key=key)
    if not all_numbers:
        return Choice(key, texts, [Row("", "", {key: one}) for one in values])
    if numbers != sorted(numbers, reverse=True):
        numbers.sort()  # CF needs a coordinate to be in order
    labels = np.array(numbers, dtype=np.float64)
    if numeric:
        return Grid(key, labels)
    return Choice(key, labels, [Row("", "", {key: one}) for one in numbers])


def _files(scenario: Scenario, pattern: object) -> list[str]:
    if not isinstance(pattern, str | PurePath):
        raise InputError(f"{shown(pattern)} is not a file name; put it in quotes", code="bad-value")
    text = str(pattern)
    if file_of(scenario.path(text)).is_file():
        return [text]
    found = matching(text.replace("\\", "/"), scenario.folder)
    names = sorted(PurePath(name).as_posix() for name in found if scenario.path(name).is_file())
    if not names:
        problem = f"no file matches {text} from the folder {scenario.folder}"
        raise InputError(problem, code="file-missing", file=text)
    return names


def files_of(scenario: Scenario, axes: Sequence[Axis]) -> list[str]:
    """The inputs that these axes name."""
    rows = [row for axis in axes if isinstance(axis, Choice) for row in axis.rows]
    names = [
        value
        for row in rows
        for key, value in row.keys.items()
        if isinstance(value, str)
        and (key.rpartition(".")[2] in FILE_KEYS or key.startswith("slope."))
        and file_of(scenario.path(value)).is_file()
    ]
    table = scenario.sweep and scenario.sweep.cases
    return list(
        dict.fromkeys([table, *names] if table and axes[:1] and axes[0].key == CASE else names)
    )
