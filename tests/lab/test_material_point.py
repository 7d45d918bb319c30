import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slidesim.core.errors import InputError
from slidesim.joints.barton_bandis import BartonBandis
from slidesim.lab.material_point import ConvergenceError, MaterialPoint
from slidesim.lab.shear_box import shear_box
from slidesim.lab.shear_table import ShearTest
from tests.joints.examples import JOINTS, ROUGH
from tests.lab.drivers import (
    HISTORIES,
    JOINT,
    PEAK_SLIP,
    POINT,
    hold_stress,
    orders,
    sheared,
    tangent_error,
)


def test_normal_closure_is_bandis_hyperbola():
    aperture = 8.0274 / 50
    kappa = -7.15 + 1.75 * 8.0274 + 0.02 * 71.922 / aperture
    most = 0.296 + 0.0056 * 8.0274 + 2.241 * (71.922 / aperture) ** -0.245
    update = POINT.update(POINT.at_rest(), 0.4e-3, 0.0)
    assert update.state.normal_stress == pytest.approx(1e6 * kappa * 0.4 / (1 - 0.4 / most), 1e-4)
    assert update.tangent[0, 0] == pytest.approx(1e9 * kappa * (most / (most - 0.4)) ** 2, 1e-4)


def test_given_closure_replaces_the_regressions():
    joint = BartonBandis(**ROUGH, initial_normal_stiffness_mpa_per_mm=10, max_closure_mm=0.2)
    point = MaterialPoint(joint)
    assert point.update(point.at_rest(), 1e-4, 0).state.normal_stress == pytest.approx(2e6)


def test_shear_is_elastic_up_to_three_tenths_of_the_peak_slip():
    state = POINT.update(POINT.at_rest(3e6), 0, 0.2999 * PEAK_SLIP).state
    assert state.shear_stress == pytest.approx(3e6 * np.tan(np.radians(30)), rel=1e-3)
    assert state.dilation == 0


@pytest.mark.parametrize("damage", [None, 2.0])
@pytest.mark.parametrize("history", HISTORIES)
def test_tangent_matches_finite_differences(history, damage):
    point = MaterialPoint(BartonBandis(**ROUGH, damage_coefficient=damage))
    state, way = sheared(HISTORIES[history], point)
    update = point.update(state, 1e-6, way * 1e-4)
    assert (update.state.dilation != state.dilation) == (history != "elastic")
    assert tangent_error(point, state, 1e-6, way * 1e-4) < 1e-6


def test_tangent_stays_consistent_across_the_mated_position():
    state, _ = sheared([5, 0.5])
    assert POINT.update(state, 2e-5, -2e-3).pieces == 2
    assert tangent_error(POINT, state, 2e-5, -2e-3) < 1e-6


def test_tangent_stays_consistent_as_the_walls_part():
    state, _ = sheared([5, 0.2])
    closures = np.linspace(-3e-4, -3.6e-4, 13)
    ends = [POINT.update(state, closure, -1e-3).state for closure in closures]
    stresses = np.array([end.normal_stress for end in ends])
    assert stresses[0] > 1e5 and stresses[-1] == 0 and np.all(np.diff(stresses) <= 0)
    assert np.any((stresses > 0) & (stresses < 1e4))
    for closure, end in zip(closures, ends, strict=True):
        assert (end.normal_stress == 0) == (end.closure < 0)
        assert tangent_error(POINT, state, closure, -1e-3) < 1e-6


def test_a_step_that_does_not_converge_is_cut_and_keeps_its_tangent():
    hasty = MaterialPoint(JOINT, max_iterations=3)
    state, _ = sheared([1])
    update = hasty.update(state, -1e-5, 2e-3)
    assert update.pieces > 1
    expected = state
    for _ in range(update.pieces):
        expected = POINT.update(expected, -1e-5 / update.pieces, 2e-3 / update.pieces).state
    assert update.state == pytest.approx(expected, rel=1e-9)
    assert tangent_error(hasty, state, -1e-5, 2e-3) < 1e-6


def test_a_step_that_still_fails_says_where():
    state, _ = sheared([2])
    with pytest.raises(ConvergenceError, match="between a slip of 2 and 3 mm"):
        MaterialPoint(JOINT, max_iterations=1).update(state, 0, 1e-3)
    with pytest.raises(ConvergenceError, match="past its maximum"):
        POINT.update(state, 1e-2, 0)


@pytest.mark.parametrize("history", [name for name in HISTORIES if name != "elastic"])
def test_local_and_global_newton_converge_quadratically(history):
    state, way = sheared(HISTORIES[history])
    local = POINT.update(state, 0, way * 2.5e-4).residuals
    _, outer = hold_stress(POINT, state, way * 2.5e-4, 3e6)
    for residuals in (local, outer):
        assert residuals[-1] < 1e-12 and len(residuals) <= 6
        assert orders(residuals)[-1] > 1.8


def test_stress_control_through_the_tangent_agrees_with_the_shear_box():
    state, _ = sheared([5, -5, -2])
    test = ShearTest(normal_stress_mpa=3, path_mm=[5, -5, -2], step_mm=0.05)
    (response,) = shear_box(JOINT, test).responses
    assert state.shear_stress == pytest.approx(response.shear_stress[-1], rel=1e-6)
    assert state.dilation == pytest.approx(response.dilation[-1], rel=1e-3)


def test_open_walls_carry_nothing_and_close_again():
    state, _ = sheared([3])
    opened = POINT.update(state, -2e-3, 0).state
    slid = POINT.update(opened, 0, 1e-3)
    assert (slid.state.normal_stress, slid.state.shear_stress) == (0, 0)
    assert not slid.tangent.any() and slid.state.forward_slip == state.forward_slip
    assert POINT.update(slid.state, 2e-3, 0).state.normal_stress > 0


@given(
    jrc=st.floats(3, 20),
    stress=st.floats(4, 7.9).map(lambda power: 10**power),
    steps=st.lists(st.tuples(st.floats(-5e-5, 1e-6), st.floats(-2e-3, 2e-3)), max_size=15),
)
def test_any_history_stays_admissible(jrc, stress, steps):
    point = MaterialPoint(BartonBandis(jrc=jrc, jcs_mpa=80, residual_friction_deg=30))
    state = point.at_rest(stress)
    for closure, slip in steps:
        before, state = state, point.update(state, closure, slip).state
        angle = min(30 + jrc * max(np.log10(80e6 / max(state.normal_stress, 1e-9)), 0), 70)
        assert abs(state.shear_stress) <= state.normal_stress * np.tan(np.radians(angle)) * 1.000001
        assert state.dilation > -1e-15
        assert state.forward_slip >= before.forward_slip
        assert state.backward_slip >= before.backward_slip
        opened = (state.dilation - state.closure) - (before.dilation - before.closure)
        assert opened == pytest.approx(-closure, abs=1e-12)


def test_bad_input_is_named():
    with pytest.raises(InputError, match="barton-bandis"):
        MaterialPoint(JOINTS["coulomb"])
    with pytest.raises(InputError, match="initial_normal_stiffness_mpa_per_mm"):
        MaterialPoint(BartonBandis(jrc=2, jcs_mpa=5, residual_friction_deg=30))
    with pytest.raises(InputError, match="finite"):
        POINT.update(POINT.at_rest(1e6), 0, np.nan)
