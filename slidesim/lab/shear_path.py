"""The steps of a shear test along its turning points."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import MM, FloatArray, IntArray
from slidesim.joints.state import STUCK, stage_of
from slidesim.lab.shear_table import ShearTest

_USUAL_STEP = 0.02 * MM
_FEWEST_STEPS = 400  # to the farthest turning point, by default
_USUAL_MOST_STEPS = 200_000
_MOST_STEPS = 5_000_000  # over all the tests


class ShearPath(NamedTuple):
    """One value for the start, and one for the end of each step. Lengths are in m."""

    position: FloatArray
    direction: FloatArray  # ±1, or 0 at the start
    travel: FloatArray
    cycle: IntArray
    stage: IntArray  # by position and direction (Fei & Choo, Eq 29), even while elastic


def shear_path(test: ShearTest, landmarks: Iterable[float] = ()) -> ShearPath:
    """Steps that end at each turning point, at the mated position and at each landmark of travel.

    Each leg starts with a very short step, so that a rigid joint's jump in stress shows as one.
    """
    turns = np.tile(np.array(test.path_mm) * MM, test.cycles)
    total = float(np.abs(np.diff(turns, prepend=0.0)).sum())
    step = max(min(_USUAL_STEP, np.abs(turns).max() / _FEWEST_STEPS), total / _USUAL_MOST_STEPS)
    if test.step_mm is not None:
        step = test.step_mm * MM
    count = (total / step + 2 * len(turns)) * len(test.normal_stresses_mpa)
    if count > _MOST_STEPS:
        raise InputError(
            f"[test] asks for {count:,.0f} steps, but {_MOST_STEPS:,} is the most; raise "
            "step_mm, or take fewer cycles or stresses",
            code="too-large",
            count=int(count),
        )

    marks = np.array(list(landmarks))
    rows = [np.array([[0.0, 0.0, 0.0, 1, STUCK]])]
    start = travel = 0.0
    for index, turn in enumerate(turns):
        for end in (0.0, turn) if start * turn < 0 else (turn,):
            if end == start:
                continue
            length, direction = abs(end - start), math.copysign(1.0, end - start)
            steps = max(math.ceil(length / step - 1e-9), 1)
            shares = np.arange(1, steps + 1) / steps
            marked = (marks - travel) / length
            extra = [1e-4 / steps, *marked[(marked > 0) & (marked < 1)]]
            shares = np.union1d(shares, extra)
            shares = shares[np.diff(shares, append=2.0) > 1e-9 / steps]
            columns = (
                start * (1 - shares) + end * shares,
                direction,
                travel + shares * length,
                1 + index // len(test.path_mm),
                stage_of(start, direction),
            )
            rows.append(np.column_stack(np.broadcast_arrays(*columns)))
            start, travel = end, travel + length
    position, directions, travels, cycle, stage = np.concatenate(rows).T.copy()
    return ShearPath(position, directions, travels, cycle.astype(np.int64), stage.astype(np.int64))
