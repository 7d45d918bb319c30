"""The stresses and the joint's state at each sample of one case's history."""

import math
from typing import Any, NamedTuple

import numpy as np

from slidesim.core.jit import kernel
from slidesim.core.packing import blank, pack, table_of, unpack
from slidesim.core.units import FloatArray
from slidesim.geometry.body import Blocks, Rules
from slidesim.geometry.loads import Loads, stresses
from slidesim.geometry.statics import yield_coefficient
from slidesim.joints.base import velocity_factor
from slidesim.joints.state import STUCK, Law, StagedLaw, is_advance, stage_of
from slidesim.solvers.state import Sample, store, wear_of

_SAMPLE = blank(Sample)
# Barton's dilation angle grows without limit as σn falls to 0.
_STEEPEST_DILATION = math.radians(70)


class JointSample(NamedTuple):
    """Stresses are in Pa."""

    yield_coefficient: float
    normal_stress: float
    shear_stress: float  # τd while stuck, the friction while sliding
    shear_strength: float  # with γ, in the direction of motion or else of τd
    friction_angle: float  # rad, without cohesion or γ
    rate_factor: float
    stage: float
    direction: float


def rows_written(history: FloatArray) -> int:
    """The length of a history up to its last stop, or to where a runaway was declared."""
    written = np.flatnonzero(~np.isnan(history[:, 0]))
    return int(written[-1]) + 1 if written.size else 0


def filled(history: FloatArray) -> FloatArray:
    """A history with the rows of each stuck stretch copied from the stop before it."""
    rows = np.where(np.isnan(history[:, 0]), 0, np.arange(len(history)))
    return history[np.maximum.accumulate(rows)]


def joint_history(blocks: Blocks, history: FloatArray, kh: FloatArray, kv: FloatArray) -> Any:
    """A `JointSample` of arrays, NaN wherever the history is."""
    table = np.full((len(history), len(JointSample._fields)), np.nan)
    law, loads, rules = (_one_case(part) for part in (blocks.law, blocks.loads, blocks.rules))
    _joint_history(law, loads, rules, history, kh, kv, table)
    return JointSample(*table.T)


def roughness_history(blocks: Blocks, history: FloatArray, joint: Any) -> FloatArray:
    """Mobilised JRC and dilation in m, as two rows, for a `StagedLaw`."""
    table = np.full((2, len(history)), np.nan)
    stress, direction = table_of([joint.normal_stress, joint.direction]).T.copy()
    _roughness_history(_one_case(blocks.law), history, stress, direction, table)
    return table


def _one_case(parameters: Any) -> Any:
    return unpack(*pack(parameters), 0)


@kernel
def _joint_history(
    law: Law,
    loads: Loads,
    rules: Rules,
    history: FloatArray,
    kh: FloatArray,
    kv: FloatArray,
    table: FloatArray,
) -> None:
    for row in range(len(history)):
        sample = unpack(_SAMPLE, history, row)
        if math.isnan(sample.position):
            continue
        wear, moving = wear_of(sample), sample.velocity != 0
        drive, normal = stresses(loads, kh[row], kv[row])
        normal = max(normal, 0.0)
        upslope = sample.velocity < 0 if moving else drive < 0 and rules.two_way > 0
        direction = -1.0 if upslope else 1.0
        stage = stage_of(sample.position, direction)
        factor = velocity_factor(sample.velocity, rules.rate_floor, rules.rate_decay)
        strength = factor * law.strength(normal, wear, stage)
        pressed = max(normal, 1e-6 * loads.weight)
        friction = law.strength(pressed, wear, stage) - law.strength(0.0, wear, stage)
        joint = JointSample(
            yield_coefficient(law, wear, sample.position, loads),
            normal,
            direction * strength if moving else drive,
            strength,
            math.atan2(friction, pressed),
            factor,
            float(stage if moving else STUCK),
            direction,
        )
        store(table, row, joint)


@kernel
def _roughness_history(
    law: StagedLaw,
    history: FloatArray,
    stress: FloatArray,
    direction: FloatArray,
    table: FloatArray,
) -> None:
    """Dilation follows Fei & Choo's Eq 37: it grows while advancing, and is 0 again at δ = 0."""
    dilation = 0.0
    for row in range(len(history)):
        before, now = unpack(_SAMPLE, history, max(row - 1, 0)), unpack(_SAMPLE, history, row)
        if math.isnan(now.position):
            continue
        start = before.position
        if start * now.position < 0:
            start, dilation = 0.0, 0.0
        stage = stage_of(start, now.position - start)
        if not is_advance(stage):
            dilation *= now.position / start
        elif stress[row] > 0:
            angle = law.dilation_angle(stress[max(row - 1, 0)], wear_of(before), stage) / 2
            angle += law.dilation_angle(stress[row], wear_of(now), stage) / 2
            dilation += math.tan(min(angle, _STEEPEST_DILATION)) * abs(now.position - start)
        table[0, row] = law.mobilized_jrc(wear_of(now), stage_of(now.position, direction[row]))
        table[1, row] = dilation
