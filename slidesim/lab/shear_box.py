"""A virtual direct shear test on any law, at constant normal load or stiffness."""

from collections.abc import Iterator
from functools import singledispatch
from typing import NamedTuple

import numpy as np

from slidesim.core.cautions import Caution, Tally
from slidesim.core.errors import InputError
from slidesim.core.jit import kernel
from slidesim.core.messages import Message
from slidesim.core.units import MM, MPA, FloatArray
from slidesim.joints import Joint
from slidesim.joints.barton_bandis import RoughJoint
from slidesim.joints.base import velocity_factor
from slidesim.joints.belem import Belem
from slidesim.joints.cheng import Cheng
from slidesim.joints.dong import Dong, unworn_share, wear_coefficient
from slidesim.joints.softening import Softening
from slidesim.joints.state import Wear, is_advance, is_forward, stage_of
from slidesim.lab.material_point import not_converged, resting_state
from slidesim.lab.return_mapping import MOST_ITERATIONS, PointState, return_map
from slidesim.lab.shear_path import ShearPath, shear_path
from slidesim.lab.shear_table import ShearTest
from slidesim.lab.surface import Surface, mobilized_jrc, require_normal_stiffness, surface_of


class Box(NamedTuple):
    """How one test loads the joint."""

    normal_stress: float  # before shearing, Pa
    spring: float  # Pa of normal stress for each m of dilation
    rate_factor: float  # γ


class Response(NamedTuple):
    """A test's record along its path, in Pa and m."""

    normal_stress: FloatArray
    shear_stress: FloatArray
    dilation: FloatArray  # opening since shearing began
    jrc_mobilized: FloatArray | None = None


class ShearResults(NamedTuple):
    path: ShearPath
    responses: list[Response]  # one for each normal stress
    warnings: list[Message]


def shear_box(joint: Joint, test: ShearTest) -> ShearResults:
    """Shear a fresh joint at each of the test's normal stresses."""
    stresses = np.array(test.normal_stresses_mpa) * MPA
    if problems := list(joint.conflicts_under(stresses)):
        raise InputError(*problems, code="conflict").within("[joint]")
    path = shear_path(test, [_corner_travel(joint, stress) for stress in stresses])
    spring = test.normal_stiffness_mpa_per_mm * MPA / MM
    factor = float(velocity_factor(test.rate_mm_s * MM, joint.rate_floor, joint.rate_decay))
    responses = [respond(joint, Box(float(stress), spring, factor), path) for stress in stresses]
    tally = Tally()
    tally.add(joint.cautions(stresses), len(stresses))
    tally.add(_cautions(joint, test, path, responses), len(stresses))
    return ShearResults(path, responses, tally.messages())


def _corner_travel(joint: Joint, normal_stress: float) -> float:
    """The travel in m to a corner of the curve, such as the first peak, where a step should end."""
    if isinstance(joint, RoughJoint):
        return float(joint.at_block_scale()[2])
    if isinstance(joint, Softening):
        return joint.softening_slip_m
    if not isinstance(joint, Cheng):
        return 0.0
    if joint.peak_slip_mm is None and joint.jcs_mpa is None:
        raise InputError(
            "[joint]: the shear box needs peak_slip_mm, or jcs_mpa to predict it",
            code="value-missing",
        )
    curve = joint.curve(normal_stress)
    if curve.yield_slip >= curve.peak_slip:
        raise InputError(
            f"[joint]: yield_slip_mm is not below the predicted peak slip of "
            f"{curve.peak_slip / MM:.4g} mm; lower it, or give peak_slip_mm",
            code="conflict",
        )
    return float(curve.peak_slip)


def _cautions(
    joint: Joint, test: ShearTest, path: ShearPath, responses: list[Response]
) -> Iterator[Caution]:
    if test.normal_stiffness_mpa_per_mm > 0:
        yield Caution(
            "idle-key",
            f"This {joint.law} joint does not dilate, so the normal stiffness changes nothing.",
            not any(response.dilation.any() for response in responses),
        )
        highest = np.array([response.normal_stress.max() for response in responses]) / MPA
        yield Caution(
            "above-wall-strength",
            "The normal stress rises to {} MPa, above the wall strength.",
            highest > (getattr(joint, "jcs_mpa", None) or np.inf),
            highest,
        )
    if isinstance(joint, Belem):
        yield Caution(
            "stroke-differs",
            f"stroke_mm is {joint.stroke_mm:g}, but path_mm reaches {{}} mm. Belem's strength "
            "takes its stroke from stroke_mm.",
            not np.isclose(np.abs(path.position).max(), joint.stroke_mm * MM, rtol=0.01),
            np.abs(path.position).max() / MM,
        )
        yield Caution(
            "outside-tested-range",
            "Belem's tests reach a normal stiffness of 2 MPa/mm. Far above that, Eq 27 lets "
            "dilation die away, and the strength with it.",
            test.normal_stiffness_mpa_per_mm > 2 and joint.criterion == "dilatant",
        )
    if isinstance(joint, Cheng):
        yield Caution(
            "one-way-law-reversed",
            "Cheng's curve is for one-way shear. Here it follows the travel through a reversal.",
            path.direction.min() < 0 < path.direction.max(),
        )
    if isinstance(joint, RoughJoint):
        peak_slip = joint.at_block_scale()[2]
        yield Caution(
            "coarse-steps",
            "The steps are long beside the peak slip of {} mm, so dilation and later peaks are "
            "coarse. Lower step_mm.",
            np.diff(path.travel).max() > 0.2 * peak_slip,
            peak_slip / MM,
        )


@singledispatch
def respond(joint: Joint, box: Box, path: ShearPath) -> Response:
    """The record of one test. A law with no response of its own is rigid-plastic and flat."""
    return _rigid_plastic(joint, box, path, np.zeros_like(path.position))


def _rigid_plastic(joint: Joint, box: Box, path: ShearPath, dilation: FloatArray) -> Response:
    law, stress = joint.kernel(box.normal_stress), box.normal_stress + box.spring * dilation
    advance = np.diff(path.travel, prepend=0.0) * [
        is_advance(stage) for stage in path.stage.tolist()
    ]
    forward, backward = (np.cumsum(advance * (path.direction == way)) for way in (1, -1))
    states = np.column_stack([stress, path.cycle, forward, backward, path.travel]).tolist()
    strength = [
        law.strength(normal, Wear(*wear), stage)
        for (normal, *wear), stage in zip(states, path.stage.tolist(), strict=True)
    ]
    return Response(stress, box.rate_factor * path.direction * strength, dilation)


@respond.register
def _dong(joint: Dong, box: Box, path: ShearPath) -> Response:
    """The walls ride on teeth at the cycle's dilatancy angle αn (Eq 11)."""
    wear_a, wear_b = joint.wear_parameters(box.normal_stress)
    left = wear_coefficient(unworn_share(path.cycle.astype(float), wear_b), wear_a)
    dilation = np.abs(path.position) * np.tan(np.radians(joint.undulation_deg) * left)
    return _rigid_plastic(joint, box, path, dilation)


@respond.register
def _belem(joint: Belem, box: Box, path: ShearPath) -> Response:
    """Eq 26: the friction angle of the initial stress, on the stress that dilation builds up."""
    dilation = np.abs(path.position) * np.tan(joint.dilation_angle(box.normal_stress, box.spring))
    unrestrained = _rigid_plastic(joint, box._replace(spring=0.0), path, dilation)
    stress = box.normal_stress + box.spring * dilation
    return Response(stress, unrestrained.shear_stress * stress / box.normal_stress, dilation)


@respond.register
def _cheng(joint: Cheng, box: Box, path: ShearPath) -> Response:
    shear = box.rate_factor * path.direction * joint.curve(box.normal_stress).shear(path.travel)
    return Response(np.full_like(shear, box.normal_stress), shear, np.zeros_like(shear))


@respond.register
def _barton_bandis(joint: RoughJoint, box: Box, path: ShearPath) -> Response:
    surface = surface_of(joint, box.normal_stress, 1.0, box.rate_factor)
    if box.spring > 0:
        require_normal_stiffness(surface)
    rest = state = resting_state(surface, box.normal_stress)
    records = np.empty((len(path.position), 4))
    residuals = np.empty(MOST_ITERATIONS)
    ends = np.searchsorted(path.cycle, np.arange(path.cycle[-1] + 1), side="right")
    for cycle in range(1, len(ends)):
        surface = surface_of(joint, box.normal_stress, cycle, box.rate_factor)
        steps = slice(ends[cycle - 1], ends[cycle])
        positions = path.position[steps]
        state, done = follow(surface, state, box.spring, positions, records[steps], residuals)
        if done < len(positions):
            raise not_converged(surface, state, 0.0, positions[done]).within(
                f"cycle {cycle} of the test at {box.normal_stress / MPA:g} MPa"
            )
    normal, shear, opening, jrc = records.T
    return Response(normal, shear, opening + rest.closure, jrc)


@kernel
def follow(
    surface: Surface,
    state: PointState,
    spring: float,
    positions: FloatArray,
    records: FloatArray,
    residuals: FloatArray,
) -> tuple[PointState, int]:
    """Record σn, τ, opening and JRCm at each position; return the last state and the steps done."""
    for index in range(len(positions)):
        stage = stage_of(state.slip, 1.0 if positions[index] >= state.slip else -1.0)
        state, _, pieces = return_map(surface, state, 0.0, positions[index], spring, residuals)
        if pieces == 0:
            return state, index
        slip = state.forward_slip if is_forward(stage) else state.backward_slip
        records[index, 0] = state.normal_stress
        records[index, 1] = state.shear_stress
        records[index, 2] = state.dilation - state.closure
        records[index, 3] = mobilized_jrc(surface, state.normal_stress, slip, stage).value
    return state, len(positions)
