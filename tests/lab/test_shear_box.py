import numpy as np
import pytest

from slidesim.core.errors import InputError
from slidesim.joints.barton_bandis import BartonBandis
from slidesim.joints.state import Wear
from slidesim.lab import shear_box as box_module
from slidesim.lab.shear_box import shear_box
from slidesim.lab.shear_table import ShearTest
from tests.joints.examples import JOINTS, ROUGH
from tests.lab.drivers import step_errors

BARTON = JOINTS["barton-bandis"]


def sheared(joint, stress=3.0, **keys):
    path, (response,), _ = shear_box(joint, ShearTest(normal_stress_mpa=stress, **keys))
    return path, response


def accumulated_slips(path, response, stiffness):
    """Λ − 0.3 δp on each side (Eqs 30–31), from nothing but a record at constant load."""
    slip, change = np.diff(path.position, prepend=0), np.diff(response.shear_stress, prepend=0)
    yields = np.abs(change - stiffness * slip) > 1e-6 * stiffness * np.abs(slip)
    return [np.cumsum(np.abs(slip) * (yields & (path.stage == stage))) for stage in (1, 3)]


@pytest.mark.parametrize("name", JOINTS)
def test_the_block_has_the_strength_of_the_shear_box_after_its_peak(name):
    joint = JOINTS[name]
    path, response = sheared(joint, 4.0, path_mm=[12, -12, 0], cycles=2, rate_mm_s=0, step_mm=0.01)
    forward = backward = np.zeros_like(path.travel)
    travel = path.travel - (joint.curve(4e6).peak_slip if joint.law == "cheng" else 0)
    if joint.staged:
        peak_slip = joint.at_block_scale()[2]
        unloading = np.flatnonzero(path.stage == 2)
        elastic = [unloading[path.cycle[unloading] == n][2] for n in (1, 2)]
        stiffness = np.diff(response.shear_stress)[elastic] / np.diff(path.position)[elastic]
        slips = accumulated_slips(path, response, stiffness[path.cycle - 1])
        forward, backward = (slip - 0.7 * peak_slip for slip in slips)
        forward = np.where(path.travel < 0.012, path.travel - peak_slip, forward)
    law, steps = joint.kernel(4e6), np.flatnonzero(np.isclose(np.abs(path.position), 6e-3))
    assert list(path.stage[steps]) == [1, 2, 3, 4] * 2
    for i in steps:
        wear = Wear(path.cycle[i], forward[i], backward[i], travel[i])
        expected = path.direction[i] * law.strength(4e6, wear, path.stage[i])
        # Λ is known from the record only to within a step, except on first loading.
        exact = not joint.staged or i == steps[0]
        assert response.shear_stress[i] == pytest.approx(expected, rel=1e-12 if exact else 2e-4)


def test_first_loading_is_the_original_barton_bandis_curve():
    path, response = sheared(BartonBandis(**ROUGH, damage_coefficient=2), path_mm=[10])
    way, roughness = path.position / 1.7751e-3, 8.0274 * np.log10(71.922 / 3)
    r = 30 / roughness
    with np.errstate(divide="ignore"):
        before = (7 * (1 + r) * way / (3 - (3 - 7 * r) * way) - 1) * r
        angle = roughness * np.where(way < 1, before, 1 - 0.217 * np.log(way))
    elastic = 3e6 * np.tan(np.radians(30)) / 0.3
    expected = np.where(way < 0.3, elastic * way, 3e6 * np.tan(np.radians(30 + angle)))
    assert response.shear_stress == pytest.approx(expected, rel=1e-4)
    plastic = np.diff(way - expected / elastic) * 1.7751e-3
    dilation = np.sum(plastic * np.tan(np.radians(np.maximum(angle[1:], 0) / 2)))
    assert response.dilation[-1] == pytest.approx(dilation, rel=1e-3)


def test_the_four_stages():
    path, response = sheared(BARTON, cycles=2)
    size, first = np.abs(response.shear_stress), path.cycle == 1
    decades = np.log10(71.922 / 3)
    backward_peak = 3e6 * np.tan(np.radians(30 + 0.87 * 8.0274 * decades))
    assert size[first & (path.stage == 3)].max() == pytest.approx(backward_peak, rel=1e-3)
    worn = 8.0274 * (1 - 0.217 * np.log(10 / 1.7751))
    returning = 3e6 * np.tan(np.radians(30 - worn * decades))
    assert size[first & (path.stage == 2)][-1] == pytest.approx(returning, rel=1e-4)
    assert response.dilation[path.position == 0] == pytest.approx(0, abs=1e-12)
    assert response.dilation[~first].max() < response.dilation[first].max()


@pytest.mark.parametrize("stiffness", [0, 2])
def test_the_cyclic_response_converges_as_the_step_shrinks(stiffness):
    shares = step_errors((0.2, 0.05, 0.0125), stiffness)
    assert np.all(shares[1:] < 0.4 * shares[:-1] + 1e-10)
    assert np.all(shares[-1] < 2e-3)


@pytest.mark.parametrize("name", ["barton-bandis", "dong-barton-bandis", "dong", "belem dilatant"])
@pytest.mark.parametrize(("stress", "stiffness"), [(2, 1), (0.05, 0.2), (1, 10)])
def test_constant_stiffness_turns_dilation_into_stress(name, stress, stiffness):
    _, found = sheared(JOINTS[name], stress, cycles=2, normal_stiffness_mpa_per_mm=stiffness)
    assert found.normal_stress == pytest.approx(stress * 1e6 + stiffness * 1e9 * found.dilation)
    assert found.normal_stress.max() > 1.1e6 * stress


@pytest.mark.parametrize("name", JOINTS)
def test_the_rate_scales_the_whole_strength(name):
    joint = JOINTS[name].with_values({"rate_floor": 0.8})
    static, moving = (sheared(joint, rate_mm_s=rate)[1].shear_stress for rate in (0, 0.04))
    assert moving == pytest.approx((0.8 + 0.2 / np.e) * static, abs=1e-3)


def test_dong_dilates_at_each_cycles_angle():
    joint = JOINTS["dong"].with_values({"wear_a": 0.8, "wear_b": 2.0})
    path, response = sheared(joint, cycles=3)
    angle = np.radians(16 * (0.8 * (np.exp(-3 / 2) - 1) + 1))
    assert response.dilation[path.cycle == 3].max() == pytest.approx(0.01 * np.tan(angle))


def test_a_failure_names_the_test_the_cycle_and_the_slip(monkeypatch):
    monkeypatch.setattr(box_module, "MOST_ITERATIONS", 1)
    with pytest.raises(InputError, match=r"cycle 1 of the test at 3 MPa.*slip of 0\.5"):
        sheared(BARTON, normal_stiffness_mpa_per_mm=1)


@pytest.mark.parametrize(
    ("name", "keys", "words"),
    [
        ("coulomb", {"normal_stiffness_mpa_per_mm": 1}, "does not dilate"),
        ("belem dilatant", {"path_mm": [5]}, "stroke_mm is 10"),
        ("belem dilatant", {"normal_stiffness_mpa_per_mm": 50}, "reach a normal stiffness"),
        ("cheng predicted", {}, "one-way"),
        ("barton-bandis", {"step_mm": 1}, "step_mm"),
    ],
)
def test_warnings(name, keys, words):
    assert words in " ".join(
        shear_box(JOINTS[name], ShearTest(normal_stress_mpa=3, **keys)).warnings
    )


def test_too_many_steps_are_refused():
    with pytest.raises(InputError, match="raise step_mm"):
        sheared(BARTON, step_mm=1e-9)
