"""Which of a library's records a suite may take, and which filter removed how many."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray, IntArray
from slidesim.motion.selection.library import Library
from slidesim.scenario.selection_table import FILTERS, Selection

_USUAL_PER_EVENT = 3
_FARTHEST = 3.0  # a record that stays this many times off the target at its limit is of no use
_MOST_NAMED = 20


class Pool(NamedTuple):
    rows: IntArray  # of the library's candidates
    events: IntArray  # a number for the earthquake of each
    per_event: int
    removed: dict[str, int]  # by each filter, in turn
    warnings: list[Message]


def pool_of(library: Library, table: Selection, best_log_factors: FloatArray) -> Pool:
    candidates = library.candidates
    kept = np.ones(len(candidates), dtype=bool)
    removed, told, notes = dict[str, int](), list[str](), list[Message]()
    for key in FILTERS:
        if (ends := getattr(table, key)) is None:
            continue
        values = np.array([candidate.value(key) for candidate in candidates])
        inside = (values >= ends[0]) & (values <= ends[1])
        removed[key], unknown = int((kept & ~inside).sum()), int((kept & np.isnan(values)).sum())
        told.append(f"{key} = [{ends[0]:g}, {ends[1]:g}] removed {removed[key]}")
        if unknown:
            told[-1] += f" ({unknown} with no known {key}: list them in a catalogue)"
            text = f"The filter {key} removed {unknown:,} records for which no catalogue gives it."
            notes.append(Message("unknown-metadata", text, key=key, count=unknown))
        kept &= inside
    low, high = table.scale
    inside = (best_log_factors >= math.log(low / _FARTHEST)) & (
        best_log_factors <= math.log(high * _FARTHEST)
    )
    if count := int((kept & ~inside).sum()):
        removed["scale"] = count
        told.append(f"scale = [{low:g}, {high:g}] removed {count} that stay far from the target")
    rows = np.flatnonzero(kept & inside)

    names = [candidates[row].facts.event or f"unknown {row}" for row in rows]
    _, events, sizes = np.unique(names, return_inverse=True, return_counts=True)
    per_event = table.max_per_event or _USUAL_PER_EVENT
    if table.max_per_event is None:
        while np.minimum(sizes, per_event).sum() < min(table.count, rows.size):
            per_event += 1
    if (left := int(np.minimum(sizes, per_event).sum())) < table.count:
        if table.max_per_event and left < rows.size:
            told.append(f"max_per_event = {per_event} removed {rows.size - left}")
        raise _too_few(library, table, left, told)
    if table.max_per_event is None and per_event > _USUAL_PER_EVENT:
        text = (
            f"The records come from few earthquakes, so the suite takes up to {per_event} from "
            f"one. The usual limit is {_USUAL_PER_EVENT}."
        )
        notes.append(Message("few-events", text, count=per_event))
    if table.max_per_event and (unknown := sum(not candidates[row].facts.event for row in rows)):
        text = (
            f"max_per_event cannot be checked for {unknown:,} records, whose earthquake no "
            "catalogue names."
        )
        notes.append(Message("unknown-metadata", text, key="max_per_event", count=unknown))
    return Pool(rows, events, per_event, removed, notes)


def _too_few(library: Library, table: Selection, left: int, told: list[str]) -> InputError:
    kind = "records" if table.component == "single" else "pairs of horizontals"
    text = f"count is {table.count}, but the library has {len(library.candidates)} usable {kind}"
    if told:
        text += f", and the filters leave {left}: {'; '.join(told)}"
    text += f". Lower count, {'widen the filters, ' * bool(told)}or add records"
    notes = [*library.warnings, *unreadable_warnings(library, most=5)]
    return InputError("\n  ".join([text, *notes]), code="too-few-records", key="count", left=left)


def unreadable_warnings(library: Library, most: int = _MOST_NAMED) -> list[Message]:
    problems = list(library.unreadable.items())
    notes = [
        Message("file-unreadable", f"Passed over {reason(file, problem, named=True)}", file=file)
        for file, problem in problems[:most]
    ]
    if rest := [Path(file).name for file, _ in problems[most:]]:
        named = ", ".join(rest[: 10 * most]) + ", ..." * (len(rest) > 10 * most)
        text = f"Passed over {len(rest):,} more files that cannot be read: {named}"
        notes.append(Message("file-unreadable", text, count=len(rest)))
    return notes


def reason(file: str, problem: str, *, named: bool = False) -> str:
    """A reader's message, with the keys that mend it for a library."""
    text = problem.replace("[motion]", "[selection]")
    if named:
        return text if text.startswith(file) else f"{file}: {text}"
    return text.replace(file, Path(file).name)
