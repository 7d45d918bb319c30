"""The stresses and the state of each joint, at each sample of one case's history."""

import math
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from slidesim.core.interpreted import light_kernel
from slidesim.core.jit import formula, kernel
from slidesim.core.packing import Parameters, blank, pack, unpack
from slidesim.core.units import FloatArray
from slidesim.geometry.body import Blocks, Body, Rules, Surface
from slidesim.geometry.linkage import EXACTLY, Linkage, Mechanism, law_of, on_lines, refined
from slidesim.geometry.loads import Loads, stresses
from slidesim.geometry.statics import linkage_yield, mobilised_share, yield_coefficient
from slidesim.joints.base import velocity_factor
from slidesim.joints.linked import link_if_apt
from slidesim.joints.state import FORWARD_ADVANCE, STUCK, Law, StagedLaw, Wear, is_advance, stage_of
from slidesim.solvers.rigid.plane import blended_strength, returning, side_of, size, unit
from slidesim.solvers.state import Sample, store, wear_of

_SAMPLE, _WIDTH = blank(Sample), len(Sample._fields)
# Barton's dilation angle grows without limit as σn falls to 0.
_STEEPEST_DILATION = math.radians(70)


class _Joint(NamedTuple):
    """Stresses are in Pa."""

    yield_coefficient: float  # of the whole mass
    normal_stress: float
    shear_stress: float  # down the dip: what holds the mass while stuck, the friction while sliding
    shear_strength: float  # with γ, in the direction of motion or else of the drive
    friction_angle: float  # degrees, without cohesion or γ
    rate_factor: float
    stage: float
    direction: float


_JOINT = blank(_Joint)


def rows_written(history: FloatArray) -> int:
    """The length of a history up to its last stop, or to where a runaway was declared."""
    written = np.flatnonzero(~np.isnan(history[:, 0]))
    return int(written[-1]) + 1 if written.size else 0


def filled(history: FloatArray) -> FloatArray:
    """A history with the rows of each stuck stretch copied from the stop before it."""
    rows = np.where(np.isnan(history[:, 0]), 0, np.arange(len(history)))
    return history[np.maximum.accumulate(rows)]


def surface_histories(
    body: Body, history: FloatArray, inertia: FloatArray
) -> list[dict[str, FloatArray]]:
    """Each surface's series by name, NaN wherever the history is. `inertia` is kh, ks and kv."""
    samples = np.ascontiguousarray(history.reshape(len(history), -1, _WIDTH).swapaxes(0, 1))
    tables = np.full((len(samples), len(history), len(_Joint._fields)), np.nan)
    if isinstance(body, Blocks):
        law, _kept = link_if_apt(body.law)
        case = _only(law), _only(body.loads), _only(body.rules)
        _block_history(*case, samples[0], inertia * [[1], [body.free], [1]], tables[0])
    else:
        packed = body.packed()
        _linkage_history(*packed[:4], samples, inertia, tables)
    found = []
    surfaces: Sequence[Blocks | Surface] = [body] if isinstance(body, Blocks) else body.surfaces
    for surface, rows, table in zip(surfaces, samples, tables, strict=True):
        found.append(dict(zip(Sample._fields + _Joint._fields, [*rows.T, *table.T], strict=True)))
        if surface.staged:
            roughness = np.full((2, len(history)), np.nan)
            _roughness_history(cast(StagedLaw, _only(surface.law)), rows, table, roughness)
            found[-1]["jrc_mobilized"], found[-1]["dilation"] = roughness
    return found


def _only(parameters: Parameters) -> Parameters:
    return unpack(*pack(parameters), 0)


@formula
def _friction_angle(law: Law, wear: Wear, pressed: float, side: int, back: float) -> float:
    cohesion = blended_strength(law, wear, 0.0, side, back)
    friction = blended_strength(law, wear, pressed, side, back) - cohesion
    return math.degrees(math.atan2(friction, pressed))


@light_kernel
def _block_history(
    law: Law,
    loads: Loads,
    rules: Rules,
    history: FloatArray,
    inertia: FloatArray,
    table: FloatArray,
) -> None:
    for row in range(len(history)):
        sample = unpack(_SAMPLE, history, row)
        if math.isnan(sample.position):
            continue
        wear, offset = wear_of(sample), complex(sample.position, sample.strike)
        velocity = complex(sample.velocity, sample.strike_velocity)
        drive, normal = stresses(loads, inertia[0, row], inertia[2, row])
        normal, pulling = max(normal, 0.0), complex(drive, loads.weight * inertia[1, row])
        heading = unit(velocity, unit(pulling, 1 + 0j) if rules.two_way else 1 + 0j)
        side, back = side_of(offset, heading), returning(offset, heading)
        factor = velocity_factor(size(velocity), rules.rate_floor, rules.rate_decay)
        strength = factor * blended_strength(law, wear, normal, side, back)
        joint = _Joint(
            yield_coefficient(law, wear, sample.position, loads),
            normal,
            heading.real * strength if velocity else drive,
            strength,
            _friction_angle(law, wear, max(normal, 1e-6 * loads.weight), side, back),
            factor,
            float(side + (back > 0.5) if velocity else STUCK),
            math.copysign(1.0, heading.real),
        )
        store(table, row, joint)


@kernel
def _linkage_history(
    pattern: Mechanism,
    mechanisms: FloatArray,
    parts: FloatArray,
    all_contacts: NDArray[np.void],
    samples: FloatArray,
    inertia: FloatArray,
    tables: FloatArray,
) -> None:
    """At rest the forces are not determined, so every joint is taken to be equally mobilised."""
    linkage = Linkage(unpack(pattern, mechanisms, 0), parts[0], all_contacts[0])
    contacts, level, before = linkage.contacts, math.nan, math.nan
    for row in range(samples.shape[1]):
        position, speed = samples[0, row, 0], samples[0, row, 1]
        if math.isnan(position):
            continue
        for index in range(len(contacts)):
            contact = contacts[index]
            travelled = contact.wears * contact.ratio * position * contact.cycles_per_metre
            contact.cycle = unpack(_SAMPLE, samples[index], row).cycle - travelled
        if position != before:
            level, before = linkage_yield(linkage, position), position
        shaking = inertia[0, row], inertia[1, row], inertia[2, row]
        share = 1.0 if speed else min(mobilised_share(linkage, position, shaking), 1.0)
        for index in range(len(contacts)):
            contact = contacts[index]
            own = contact.ratio * speed
            contact.factor = velocity_factor(own, contact.rate_floor, contact.rate_decay)
        on_lines(linkage, shaking, share, False)
        refined(linkage, position, shaking, share, EXACTLY)
        for index in range(len(contacts)):
            contact, wear = contacts[index], wear_of(unpack(_SAMPLE, samples[index], row))
            stress, strength = contact.stress, contact.factor * contact.strength
            angle = _friction_angle(law_of(contact), wear, max(stress, 1.0), FORWARD_ADVANCE, 0.0)
            stage = float(FORWARD_ADVANCE if speed else STUCK)
            joint = _Joint(
                level, stress, share * strength, strength, angle, contact.factor, stage, 1.0
            )
            store(tables[index], row, joint)


@light_kernel
def _roughness_history(
    law: StagedLaw, history: FloatArray, joints: FloatArray, table: FloatArray
) -> None:
    """Dilation follows Fei & Choo's Eq 37: it grows while advancing, and is 0 again at δ = 0."""
    dilation = 0.0
    for row in range(len(history)):
        before, now = unpack(_SAMPLE, history, max(row - 1, 0)), unpack(_SAMPLE, history, row)
        if math.isnan(now.position):
            continue
        earlier, joint = unpack(_JOINT, joints, max(row - 1, 0)), unpack(_JOINT, joints, row)
        start = before.position
        if start * now.position < 0:
            start, dilation = 0.0, 0.0
        stage = stage_of(start, now.position - start)
        if not is_advance(stage):
            dilation *= now.position / start
        elif joint.normal_stress > 0:
            angle = law.dilation_angle(earlier.normal_stress, wear_of(before), stage) / 2
            angle += law.dilation_angle(joint.normal_stress, wear_of(now), stage) / 2
            dilation += math.tan(min(angle, _STEEPEST_DILATION)) * abs(now.position - start)
        table[0, row] = law.mobilized_jrc(wear_of(now), stage_of(now.position, joint.direction))
        table[1, row] = dilation
