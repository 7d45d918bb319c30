"""Driving a material point as a finite element code would."""

import numpy as np

from slidesim.lab.material_point import MaterialPoint
from tests.joints.examples import JOINTS
from tests.joints.papers import static_test

JOINT = JOINTS["barton-bandis"]
POINT = MaterialPoint(JOINT)
PEAK_SLIP = 1.7751e-3
# Turning points in mm that end in each stage, before and after that side's peak.
HISTORIES = {
    "elastic": [0.2],
    "forward advance, pre-peak": [1],
    "forward advance": [5],
    "forward return, pre-peak": [1.6, 0.3],
    "forward return": [5, 2],
    "backward advance, pre-peak": [5, -1],
    "backward advance": [5, -5],
    "backward return": [5, -5, -2],
}


def hold_stress(point, state, slip, stress):
    """The paper's global Newton iteration: the step that keeps σn, and its residuals."""
    closure, errors = 0.0, []
    for _ in range(20):
        update = point.update(state, closure, slip)
        errors.append(abs(update.state.normal_stress / stress - 1))
        if errors[-1] < 1e-12:
            return update.state, errors
        closure -= (update.state.normal_stress - stress) / update.tangent[0, 0]
    raise AssertionError(f"no convergence: {errors}")


def sheared(turns, point=POINT, stress=3e6):
    """The state after these turning points in mm at a constant stress, and the last direction."""
    state = point.at_rest(stress)
    for turn in turns:
        steps = round(abs(turn - state.slip * 1e3) / 0.05)
        slip = (turn * 1e-3 - state.slip) / steps
        for _ in range(steps):
            state, _ = hold_stress(point, state, slip, stress)
    return state, np.sign(slip)


def tangent_error(point, state, closure, slip, h=1e-9):
    def traction(more_closure, more_slip):
        end = point.update(state, closure + more_closure, slip + more_slip).state
        return np.array([end.normal_stress, end.shear_stress])

    columns = [traction(h, 0) - traction(-h, 0), traction(0, h) - traction(0, -h)]
    differences = np.column_stack(columns) / (2 * h)
    floor = 1e-3 * np.abs(differences).max() + 1
    error = point.update(state, closure, slip).tangent - differences
    return np.max(np.abs(error) / np.maximum(np.abs(differences), floor))


def step_errors(steps_mm, stiffness):
    """The worst errors of shear stress and dilation in two cycles, over their greatest values."""

    def at_whole_millimetres(step):
        keys = {"cycles": 2, "step_mm": step, "normal_stiffness_mpa_per_mm": stiffness}
        path, found = static_test(JOINT, 3, **keys)
        return np.array([np.interp(np.arange(81) * 1e-3, path.travel, v) for v in found[1:3]])

    fine = at_whole_millimetres(0.001)
    errors = [np.abs(at_whole_millimetres(step) - fine).max(axis=1) for step in steps_mm]
    return errors / np.abs(fine).max(axis=1)


def orders(residuals):
    """Estimates of the order of convergence, from residuals above rounding."""
    logs = np.log([residual for residual in residuals if residual > 1e-14])
    return np.diff(logs)[1:] / np.diff(logs)[:-1]
