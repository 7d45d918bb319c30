"""The peak of each test: from a table with one row a test, or from a log of every reading."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from slidesim.core.units import MPA, FloatArray, IntArray
from slidesim.lab.columns import Columns
from slidesim.lab.fitting.result import OWN_NORMAL_STRESS, Known, with_normal_stress

_LABEL = re.compile(r"(specimen|sample|test|joint|run|series)(id|no|nr|num|number|name)?|id|name")
_TIME = re.compile(r"\W*(elapsed|(test\W*)?time|t(?![^\W_])|sec|(shear\W*)?strain)", re.IGNORECASE)
_PEAK = re.compile(r"peak|max|strength", re.IGNORECASE)
_FEWEST_READINGS = 4
_SAME_STRESS = 0.05  # the share by which one test's normal stress may move between readings
_UNSHEARED = 0.05  # τ/σn, below which the joint is only being pressed together


class _Log(NamedTuple):
    """Complete rows, with those of one label together."""

    rows: IntArray  # in the table
    shear: FloatArray  # its size
    normal: FloatArray
    label: IntArray
    progress: FloatArray  # displacement or time; NaN without either


def _read_log(columns: Columns, known: Known) -> tuple[_Log, bool]:
    """The log, and whether the rows have names of their own, as in a table of peaks."""
    shear, normal = np.abs(columns.whole("shear stress")), columns.whole("normal stress")
    if not columns.has("normal stress") and known.normal_stress_mpa:
        normal = np.full_like(shear, known.normal_stress_mpa * MPA)
    rows = np.flatnonzero(np.isfinite(shear + normal) & (normal > 0))
    label = _labels(columns)
    named = len(np.unique(label)) * _FEWEST_READINGS > len(label)
    label = label * (not named)
    rows = rows[np.argsort(label[rows], kind="stable")]
    return _Log(rows, shear[rows], normal[rows], label[rows], _progress(columns)[rows]), named


def curves_of(columns: Columns, known: Known) -> list[FloatArray]:
    """For each test of a log: rows of displacement in m, and of shear and normal stress in Pa."""
    with_normal_stress(columns, known, "shear displacement", "shear stress")
    log, _ = _read_log(columns, known)
    table = np.array([columns.whole("shear displacement")[log.rows], log.shear, log.normal])
    tests = _tests(log) if len(log.rows) >= _FEWEST_READINGS else []
    return [table[:, test[np.isfinite(table[0, test])]] for test in tests]


def peak_strengths(columns: Columns, known: Known) -> list[FloatArray]:
    """Each test's peak shear stress and the normal stress at that moment, in Pa."""
    log, named = _read_log(columns, known)
    if len(log.rows) >= _FEWEST_READINGS:
        # A heading such as `Peak`, or a name for each row, speaks for a table of peaks.
        heading = columns.table.headings[columns.find("shear stress") or 0].text
        tests = _tests(log)
        needed = 2 if named or _PEAK.search(heading) else 1
        if sum(len(t) for t in tests if _signs_of_a_curve(log, t) >= needed) > len(log.rows) / 2:
            return _picked(columns, known, log, tests)

    rule = "a peak must be above 0. In a log of every reading, name each test in a column `test`"
    columns.require("shear stress", columns.whole("shear stress") > 0, rule)
    shear, normal = with_normal_stress(columns, known, "shear stress")
    if np.min(shear / normal) < 0.25 * np.median(shear / normal):
        columns.warn(
            "maybe-whole-log",
            "Every row is fitted as a peak, but some are far weaker than the rest. If this is "
            "a whole log, keep its rows in order and name each test in a column `test`.",
        )
    return [shear, normal]


def _labels(columns: Columns) -> IntArray:
    """A number for each row's specimen. An empty cell goes with the one above."""
    table = columns.table
    found = [np.zeros(len(table.values), dtype=np.int64)]
    for index, heading in enumerate(table.headings):
        if _LABEL.fullmatch(re.sub(r"[\W_]+", "", heading.text.casefold())):
            cells = np.array(table.text.get(index, table.values[:, index]), dtype=str)
            filled = np.maximum.accumulate(np.arange(len(cells)) * ~np.isin(cells, ["", "nan"]))
            found.append(np.unique(cells[filled], return_inverse=True)[1])
    few = [codes for codes in found[1:] if (codes.max() + 1) * _FEWEST_READINGS <= len(codes)]
    return np.unique(few or found, axis=1, return_inverse=True)[1].ravel()


def _progress(columns: Columns) -> FloatArray:
    table = columns.table
    times = (i for i, h in enumerate(table.headings) if _TIME.match(h.text) and i not in table.text)
    index = columns.find("shear displacement") if columns.has("shear displacement") else None
    index = next(times, None) if index is None else index
    return np.full(len(table.values), np.nan) if index is None else np.abs(table.values[:, index])


def _tests(log: _Log) -> list[IntArray]:
    """A test ends where the label changes, the progress starts again or the normal stress steps."""
    back, progress = -np.diff(np.nan_to_num(log.progress)), np.nan_to_num(log.progress)
    least = max(2 * float(np.median(np.abs(back))), 0.05 * float(progress.max()))
    again = (back > np.maximum(least, progress[:-1] / 2)) & np.isfinite(log.progress[1:])
    specimen = np.cumsum(np.append(False, again | (np.diff(log.label) != 0)))
    steps = np.abs(np.diff(log.normal))
    stepped = steps > np.maximum(_SAME_STRESS * log.normal[1:], 8 * np.median(steps))
    starts = np.flatnonzero(stepped | (np.diff(specimen) != 0)) + 1
    tests: list[IntArray] = []
    for start, stop in pairwise([0, *starts, len(log.rows)]):
        run = np.arange(start, stop)
        if len(run) < _FEWEST_READINGS or np.max(log.shear[run] / log.normal[run]) < _UNSHEARED:
            continue
        if tests and specimen[tests[-1][-1]] == specimen[start]:
            before, after = np.median(log.normal[tests[-1][-9:]]), np.median(log.normal[run[:9]])
            if abs(after - before) <= _SAME_STRESS * before:  # only a stray reading lay between
                run = np.append(tests.pop(), run)
        tests.append(run)
    return tests


def _signs_of_a_curve(log: _Log, test: IntArray) -> int:
    """One for a stress that climbs smoothly to its peak, and one for steady progress."""
    shear, normal, progress = log.shear[test], log.normal[test], log.progress[test]
    ratio, top = shear / normal, int(shear.argmax())
    smooth = np.mean(np.diff(shear) ** 2) < 1.5 * np.var(shear)
    climbs = smooth and ratio[: top + 1].min() < 0.5 * ratio[top]
    steady = len(test) > _FEWEST_READINGS and np.ptp(progress) > 0
    steady = steady and np.diff(progress).min() >= -0.02 * np.ptp(progress)
    return int(climbs) + int(steady and (climbs or np.ptp(normal) < 0.1 * normal.max()))


def _picked(columns: Columns, known: Known, log: _Log, tests: list[IntArray]) -> list[FloatArray]:
    table = columns.table
    tops = np.array([test[log.shear[test].argmax()] for test in tests])
    lines = ", ".join(map(str, table.lines[log.rows[tops[:12]]])) + ", ..." * (len(tops) > 12)
    columns.warn(
        "whole-log",
        f"{table.source} is a whole shear log of {len(table.values):,} readings. The peak of "
        f"each of its {len(tests)} test(s) is fitted, and not every row: see "
        f"{table.line_word}s {lines}.",
        file=table.source,
    )
    if left := len(table.values) - sum(map(len, tests)):
        text = f"{left:,} reading(s) are incomplete or lie between the tests."
        columns.warn("data-left-out", text)
    if known.normal_stress_mpa and columns.has("normal stress"):
        columns.warnings.append(OWN_NORMAL_STRESS)
    for test, top in zip(tests, tops, strict=True):
        place, normal = table.place(log.rows[top]), log.normal[test]
        normal = normal[log.shear[test] > _UNSHEARED * normal]
        if top == test[-1]:
            text = f"{place}: the test ends at its highest stress, perhaps before a peak."
            columns.warn("peak-in-doubt", text, place=place)
        elif top > test[0] and log.shear[top] > 1.25 * log.shear[[top - 1, top + 1]].max():
            text = f"{place}: this peak is a single reading. If it is a spike, remove it."
            columns.warn("peak-in-doubt", text, place=place)
        if normal.max() > 1.3 * normal.min():
            columns.warn(
                "normal-stress-varies",
                f"{place}: the normal stress varies in this test, and is taken at the peak. If "
                "the test has stages, number them in a column `test`.",
                place=place,
            )
    return [log.shear[tops], log.normal[tops]]
