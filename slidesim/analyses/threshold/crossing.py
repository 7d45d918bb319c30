"""Where a demand that need not grow steadily first reaches its limit."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from slidesim.analyses.threshold.goals import Goal
from slidesim.analyses.threshold.search_range import Scan, is_anchor
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray
from slidesim.results.fields import key_text
from slidesim.results.number_text import number_text
from slidesim.scenario.case_keys import scales

_PASSES, _PARTS = 12, 16  # each pass after the scan divides the bracket into so many parts
_PRECISION = 2e-7

Demands = Callable[[FloatArray], FloatArray]
Answer = tuple[float, list[Message]]


class Crossing(NamedTuple):
    value: float  # NaN if there is none
    remarks: list[Message]
    scan: Scan


def find_crossing(
    demands: Demands, wider: Iterator[Scan], goal: Goal, key: str, near: float | None
) -> Crossing:
    """The first from the safe end. With neither end safe, it is the one towards `near`."""
    scan, found = _widened(demands, wider, goal.limit)
    answer = _settled(key, scan, found, goal) or _crossing(demands, scan, found, goal, key, near)
    return Crossing(*answer, scan)


def _widened(demands: Demands, wider: Iterator[Scan], limit: float) -> tuple[Scan, FloatArray]:
    """The first scan that has demands on both sides of the limit, or else the widest."""
    scan = next(wider)
    found = demands(scan.values)
    while (found >= limit).all() or not (found >= limit).any():
        try:
            following = next(wider)
            scan, found = following, demands(following.values)
        except StopIteration:
            break
        except InputError as error:
            return scan._replace(stops=[f"Further out: {error.problems[0]}."]), found
    return scan, found


def _settled(key: str, scan: Scan, found: FloatArray, goal: Goal) -> Answer | None:
    """The answer where the slope needs none of what is searched for."""
    if scales(key) and scan.open_below and (found == math.inf).all():
        text = "the slope is statically unstable, and needs no shaking."
        return 0.0, [Message("statically-unstable", text)]
    if is_anchor(key) and scan.values[0] == 0 and found[0] < goal.limit:
        text = f"the slope needs no anchors: with none its {goal.noun} is {goal.text(found[0])}."
        return math.nan, [Message("needs-no-anchors", text)]
    return None


def _crossing(
    demands: Demands, scan: Scan, found: FloatArray, goal: Goal, key: str, near: float | None
) -> Answer:
    values, reached, remarks = scan.values, found >= goal.limit, []
    if reached.all() or not reached.any():
        text = " ".join([_why_none(values, found, goal, key), *scan.stops])
        return math.nan, [Message("no-crossing", text, low=values[0], high=values[-1])]

    if reached[0] and reached[-1]:
        runs = np.flatnonzero(np.diff(reached)).reshape(-1, 2)
        before, last = runs[np.argmax(np.diff(runs))]
        edges = [(before + 1, before), (last, last + 1)]
        if near is not None and near > (values[before] + values[last]) / 2:
            edges.reverse()
        (value, jump), (other, _) = (_narrowed(demands, values[[*edge]], goal) for edge in edges)
        low, high = sorted((value, other))
        ends = f"{number_text(low, 4)} and {key_text(key, high)}"
        text = f"the slope is on the safe side of {goal} only between {ends}."
        return value, [Message("safe-between", text, low=low, high=high), *jump]

    if reached[0]:
        values, reached = values[::-1], reached[::-1]
    first = int(np.argmax(reached))
    if (again := values[first:][~reached[first:]]).size:
        text = (
            f"the slope falls short of {goal} again further on, as at {key_text(key, again[-1])}."
        )
        remarks.append(Message("safe-again", text, at=again[-1]))
    value, jump = _narrowed(demands, values[first - 1 : first + 1], goal)
    return value, remarks + jump


def _narrowed(demands: Demands, bracket: FloatArray, goal: Goal) -> Answer:
    """The crossing between a safe value and one that is not."""
    for _ in range(_PASSES):
        values = np.linspace(bracket[0], bracket[1], _PARTS + 1)
        found = demands(values)
        first = int(np.argmax(found >= goal.limit))
        bracket = values[first - 1 : first + 1]
        if math.isclose(bracket[0], bracket[1], rel_tol=_PRECISION):
            break
    before, after = map(goal.text, found[first - 1 : first + 1])
    jump = Message("jumps", f"the {goal.noun} jumps from {before} to {after} at the value found.")
    return float(bracket[1]), [jump] if found[first] > 1.05 * goal.limit else []


def _why_none(values: FloatArray, found: FloatArray, goal: Goal, key: str) -> str:
    reached = bool(found[0] >= goal.limit)
    verdict = "is reached everywhere" if reached and goal.shaken else "is not reached"
    nearest = int(np.argmin(found) if reached else np.argmax(found))
    if goal.shaken and (found == math.inf).all():
        why = "The slope collapses at every value."
    elif goal.shaken and not found.any():
        why = "The block never slides."
    elif np.allclose(found, found[0], rtol=1e-9, atol=0):
        why = f"The key has no effect here: the {goal.noun} is always {goal.text(found[0])}."
    else:
        extreme = "least" if reached == goal.shaken else "greatest"
        place = key_text(key, values[nearest])
        why = f"The {extreme} {goal.noun} is {goal.text(found[nearest])}, at {place}."
    ends = f"{number_text(values[0], 4)} to {number_text(values[-1], 4)}"
    return f"{goal} {verdict} for {key} from {ends}. {why}"
