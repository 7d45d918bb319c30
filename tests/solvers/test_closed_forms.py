"""The integrator against answers worked out by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import slidesim
from slidesim import Record
from tests.cases import JOINT, JOINTS, SLOPE, G, noise, run

DOWNSLOPE = {"sliding": "downslope"}


def slip(result):
    return result["permanent_displacement"].item()


@given(st.floats(0.25, 1.5), st.floats(0.02, 0.24), st.integers(2, 200))
def test_rectangular_pulse(height, ky, count):
    """Newmark (1965): D = (A − ky) A g T² / (2 ky). The block stops after the record."""
    duration = (count - 1) * 0.003
    expected = (height - ky) * height * G * duration**2 / (2 * ky)
    found = slidesim.newmark(Record(np.full(count, height), 0.003), ky)
    assert found == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("steps", [1, 7, 64])
def test_triangular_pulse_starts_and_stops_inside_steps(steps):
    # k rises at 1 g/s to 0.5 g, then falls on at the same rate. With e = 0.5 − ky the block slides
    # e s before the peak and (1 + √2) e s after it.
    values = np.interp(np.arange(4 * steps + 1), [0, steps, 4 * steps], [0, 0.5, -1])
    e, after = 0.37, 1 + np.sqrt(2)
    expected = G * e**3 * (1 / 6 + after / 2 + after**2 / 2 - after**3 / 6)
    assert slidesim.newmark(Record(values, 0.5 / steps), 0.13) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("ratio", [0.3, 0.5, 0.9])
def test_sine_pulse(ratio):
    amplitude, omega = 0.5, 2 * np.pi
    start = np.arcsin(ratio)
    stop = brentq(lambda x: np.cos(start) - np.cos(x) - ratio * (x - start), np.pi - start, 7)
    span = stop - start
    shape = np.cos(start) * span - np.sin(stop) + np.sin(start) - ratio * span**2 / 2
    record = Record(amplitude * np.sin(np.linspace(0, omega, 20001)), 5e-5)
    found = slidesim.newmark(record, ratio * amplitude)
    assert found == pytest.approx(amplitude * G * shape / omega**2, rel=1e-6)


@given(st.integers(0, 999), st.floats(0, 30), st.floats(2, 15))
def test_friction_and_yield_acceleration_are_one_problem(seed, dip, margin):
    joint = {"law": "coulomb", "friction_deg": dip + margin}
    result = run({**SLOPE, "dip_deg": dip}, joint, noise(seed), analysis=DOWNSLOPE)
    ky = np.tan(np.radians(margin))
    factor = np.cos(np.radians(margin)) / np.cos(np.radians(dip + margin))
    assert slip(result) == pytest.approx(factor * slidesim.newmark(noise(seed), ky), rel=1e-9)
    assert result["initial_yield_acceleration"] == pytest.approx(ky * G, rel=1e-9)


def test_parallel_shaking_yields_at_the_surplus_of_strength():
    joint = {"law": "coulomb", "friction_deg": 30}
    result = run(SLOPE, joint, noise(1), analysis={"shaking": "parallel", **DOWNSLOPE})
    ky = np.cos(np.radians(20)) * np.tan(np.radians(30)) - np.sin(np.radians(20))
    assert slip(result) == pytest.approx(slidesim.newmark(noise(1), ky), rel=1e-9)
    assert np.ptp(result["normal_stress"].values) == 0


@pytest.mark.parametrize("decay", [0.001, 0.025, 1, 25, 1000])
def test_velocity_factor_against_a_stiff_solver(decay):
    friction, floor = np.tan(np.radians(20)), 0.8

    def motion(time, state):
        factor = floor + (1 - floor) * np.exp(-decay * 1e3 * max(state[1], 0))
        return state[1], G * (np.interp(time, [0, 0.2, 0.6], [0, 0.6, -0.6]) - factor * friction)

    def stops(time, state):
        return state[1] if time > 0.2 else 1

    stops.terminal = True
    exact = solve_ivp(
        motion, (friction / 3, 1), (0, 0), "Radau", events=stops, rtol=1e-9, atol=1e-14
    )
    joint = {
        "law": "coulomb",
        "friction_deg": 20,
        "rate_floor": floor,
        "rate_decay_s_per_mm": decay,
    }
    record = Record(np.interp(np.arange(61), [0, 20, 60], [0, 0.6, -0.6]), 0.01)
    result = run({**SLOPE, "dip_deg": 0}, joint, record, analysis=DOWNSLOPE)
    assert slip(result) == pytest.approx(exact.y[0, -1], rel=3e-4)


@given(st.integers(0, 999))
def test_level_ground_is_symmetric(seed):
    joint = {"law": "coulomb", "friction_deg": 8, "rate_floor": 0.9}
    result = run({**SLOPE, "dip_deg": 0}, joint, {"record": noise(seed)})
    normal, inverse = result["permanent_displacement"].values
    assert normal != 0
    assert normal == pytest.approx(-inverse, rel=1e-9)
    assert result["static_factor_of_safety"] == np.inf


def test_the_combined_law_reduces_to_barton_bandis():
    reduced = {**JOINT, "wear_a": 0, "basic_friction_deg": 27, "rate_floor": 1}
    combined, plain = run(joint=reduced), run(joint=JOINTS["barton-bandis"])
    assert plain["permanent_displacement"].min() > 0.01
    np.testing.assert_allclose(combined["displacement"], plain["displacement"], rtol=1e-9)


@pytest.mark.parametrize(
    "joint",
    [
        {**JOINTS["dong"], "undulation_deg": 0, "basic_friction_deg": 27, "rate_floor": 1},
        {**JOINTS["barton-bandis"], "jcs_mpa": 0.01},  # crushed walls add no roughness
    ],
)
def test_a_smooth_joint_reduces_to_coulomb(joint):
    coulomb = run(joint={"law": "coulomb", "friction_deg": 27})["permanent_displacement"]
    np.testing.assert_allclose(run(joint=joint)["permanent_displacement"], coulomb, rtol=1e-9)


def test_the_residual_baseline_is_coulomb_with_the_velocity_factor():
    coulomb = run(joint={"law": "coulomb", "friction_deg": 27, "rate_floor": 0.9})
    residual = run(joint={**JOINT, "wear_a": 0.5})["baseline_permanent_displacement"]
    expected = coulomb["permanent_displacement"]
    np.testing.assert_allclose(residual.sel(baseline="residual"), expected, rtol=1e-9)


def test_the_peak_baseline_is_coulomb_at_the_first_cycle():
    angle = 27 + (2 * 6 + 30 - 27) * np.exp(-1 / 2)
    peak = run(joint={**JOINTS["dong"], "wear_b": 2})["baseline_permanent_displacement"]
    expected = run(joint={"law": "coulomb", "friction_deg": angle})["permanent_displacement"]
    np.testing.assert_allclose(peak.sel(baseline="peak"), expected, rtol=1e-9)


@pytest.mark.parametrize("law", JOINTS)
def test_energy_balance(law):
    """At every instant, the drive's work less the friction's is the kinetic energy."""
    coarse = noise(5, pga=1.5)
    fine = np.interp(np.arange(0, 3.99, 2e-4), coarse.time_s, coarse.acceleration_g)
    case = run({**SLOPE, "dip_deg": 4}, JOINTS[law], Record(fine, 2e-4)).isel(polarity=0)
    weight, dip = 25e3 * 40, np.radians(4)
    drive = weight * (np.sin(dip) + case["ground_acceleration"] / G * np.cos(dip))
    work, heat = (
        (stress * case["velocity"]).cumulative_integrate("elapsed_time")
        for stress in (drive, case["shear_stress"])
    )
    kinetic = weight / G * case["velocity"] ** 2 / 2
    assert case["velocity"].min() < 0 < case["velocity"].max()
    assert np.diff(heat).min() >= 0
    assert abs(work - heat - kinetic).max() < 1e-4 * heat[-1]


def test_lift_off_is_timed_and_warned_of():
    # At 45°, σn is 0 where kh > 1: a third of a triangle that peaks at 1.5 g.
    joint = {"law": "coulomb", "friction_deg": 60}
    result = run({**SLOPE, "dip_deg": 45}, joint, Record([0, 1.5, 0], 0.03))
    assert result["lift_off_time"].item() == pytest.approx(0.02)
    assert "lifts off its joint for 0.02 s" in result.attrs["warnings"]
    assert result["normal_stress"].min() == 0


def test_a_block_that_is_still_moving_after_a_minute_has_run_away():
    pulse = Record([0.5, 0.5], 0.5)  # it then slides on for 0.25/ky − 0.5 s
    assert np.isfinite(slidesim.newmark(pulse, [0.25 / 59, 0.25 / 62])).tolist() == [True, False]
