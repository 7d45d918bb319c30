"""The exact decoupled and coupled analyses, against other ways to the same answer."""

import math

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import slidesim
from slidesim import Record
from tests.cases import KOBE, PACOIMA, SLOPE, G, noise, run
from tests.joints.examples import JOINTS

METHODS = ["decoupled", "coupled"]
SOILS = ["linear", "equivalent-linear"]


def finer(record, parts):
    time = np.linspace(0, record.time_s[-1], (record.time_s.size - 1) * parts + 1)
    return Record(np.interp(time, record.time_s, record.acceleration_g), record.dt_s / parts)


def padded(record, seconds=3):
    return Record(np.pad(record.acceleration_g, (0, round(seconds / record.dt_s))), record.dt_s)


def by_scipy(record, height, vs, damping):
    """The mean acceleration h of the stuck mass as a record, and its mode's shift u in m."""
    omega, fine = math.pi * vs / (2 * height), finer(record, 8)
    mode = ([-4 / math.pi], [1, 2 * damping * omega, omega**2])
    shift = signal.lsim(mode, fine.acceleration_g, fine.time_s)[1]
    curve = signal.lsim(([-4 / math.pi, 0, 0], mode[1]), fine.acceleration_g, fine.time_s)[1]
    return Record(fine.acceleration_g + 2 / math.pi * curve, fine.dt_s), shift * G


@numba.njit
def by_tiny_steps(ground, dt, omega, damping, slips, levels, upslope, coupled):
    """Both methods in steps of 2 µs. It shares no code with the package."""
    shift = rate = position = travel = velocity = 0.0
    parts = round(dt / 2e-6)
    step, ky = dt / parts, levels[0]
    for sample in range(len(ground) - 1):
        for part in range(parts):
            k = ground[sample] + (part + 0.5) / parts * (ground[sample + 1] - ground[sample])
            restoring = 2 * damping * omega * rate + omega**2 * shift
            curve = -4 / math.pi * k - restoring
            mean = k + 2 / math.pi * curve
            way = np.sign(velocity) if velocity else 1.0 * (mean > ky) - (mean < -ky - upslope)
            if way:
                level = ky if way > 0 else -ky - upslope
                if coupled:
                    curve = (-4 / math.pi * level - restoring) / (1 - 8 / math.pi**2)
                velocity += step * G * (k + 2 / math.pi * curve - level)
                velocity = velocity if velocity * way > 0 else 0.0
                position, travel = position + step * velocity, travel + step * abs(velocity)
                if part % 20 == 0:
                    ky = np.interp(travel, slips, levels)
            rate += step * curve
            shift += step * rate
    return position


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("seed", "height", "damping", "table", "thrust"),
    [
        (1, 20, 0.05, [[0.0, 0.15]], None),
        (2, 3, 0.02, [[0.0, 0.1]], None),
        (3, 60, 0.6, [[0.0, 0.03]], None),  # overdamped as it slides
        (4, 20, 0.05, [[0.0, 0.15]], 4),
        (5, 15, 0.1, [[0.0, 0.3], [0.01, 0.2], [0.05, 0.1]], None),
        (6, 25, 0.1, [[0.0, 0.25], [0.05, 0.1]], 3),
    ],
)
def test_against_tiny_steps(method, seed, height, damping, table, thrust):
    # The record ends in strong shaking, so the mass rings on and the block runs on.
    record = Record(noise(seed).acceleration_g[:250], 0.01)
    record = Record(np.append(record.acceleration_g, 0.0), 0.01)
    upslope = math.inf if thrust is None else 2 * math.sin(math.radians(thrust))
    mode, rows = (math.pi * 400 / (2 * height), damping), np.array(table).T.copy()
    ground = padded(record).acceleration_g
    expected = by_tiny_steps(ground, 0.01, *mode, *rows, upslope, method == "coupled")
    mass = {"height_m": height, "vs_m_s": 400, "damping_ratio": damping}
    found = slidesim.newmark(record, ky_table=table, thrust_angle_deg=thrust, method=method, **mass)
    assert abs(expected) > 0.005
    assert found == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize("thrust", [None, 0, 3])
def test_the_rigid_block_with_a_table_and_a_thrust_angle(thrust):
    table, record = np.array([[0.0, 0.25], [0.02, 0.1]]), padded(noise(8))
    upslope = math.inf if thrust is None else 2 * math.sin(math.radians(thrust))
    rigid = (2e4, 0.7)  # a mode far stiffer than the shaking is fast
    expected = by_tiny_steps(record.acceleration_g, 0.01, *rigid, *table.T.copy(), upslope, False)
    found = slidesim.newmark(record, ky_table=table, thrust_angle_deg=thrust)
    assert found == pytest.approx(expected, rel=0.01)


@pytest.mark.filterwarnings("ignore:The mass strains")
@pytest.mark.parametrize("file", [KOBE, PACOIMA], ids=["0.01 s", "0.02 s"])
@pytest.mark.parametrize("soil", SOILS)
@pytest.mark.parametrize("method", METHODS)
def test_a_quarter_of_the_step_changes_little(method, soil, file):
    random, record = np.random.default_rng(7), slidesim.read_record(file)
    cases = {
        "ky_g": random.uniform(0.02, 0.3, 30),
        "pga_g": random.uniform(0.3, 0.8, 30),
        "height_m": np.geomspace(2, 150, 30),
        "vs_m_s": random.uniform(200, 1500, 30),
        "vs_base_m_s": random.uniform(600, 9000, 30),
    }
    coarse, fine = (
        slidesim.newmark(one, method=method, soil_model=soil, **cases)
        for one in (record, finer(record, 4))
    )
    assert (fine > 0.01).sum() >= 10
    assert coarse == pytest.approx(fine, rel=0.01, abs=2e-4)


@pytest.mark.parametrize("soil", SOILS)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("thrust", [None, 5])
def test_a_stiff_mass_is_a_rigid_block(method, soil, thrust):
    record, block = slidesim.read_record(PACOIMA), {"ky_g": 0.1, "thrust_angle_deg": thrust}
    mass = {"height_m": 30, "vs_m_s": [1e3, 1e4, 1e5, 1e6], "soil_model": soil}
    slips = slidesim.newmark(record, method=method, **block, **mass)
    misses = np.abs(slips / slidesim.newmark(record, **block) - 1)
    assert misses[0] > misses[1] > misses[2]
    assert misses[2:].max() < 2e-3


def test_an_undamped_mass_of_no_period_is_a_rigid_block():
    record, mass = noise(5), {"height_m": 1, "vs_m_s": [1e6, 1e8, 1e9], "damping_ratio": 0}
    slips = slidesim.newmark(record, 0.1, method="coupled", **mass)
    assert slips == pytest.approx(slidesim.newmark(record, 0.1).item(), rel=1e-4)


@given(seed=st.integers(0, 1000), height=st.floats(2, 100), method=st.sampled_from(METHODS))
def test_sliding_starts_at_kmax_and_scales_with_the_shaking(seed, height, method):
    mass = {"method": method, "height_m": height, "vs_m_s": 400, "thrust_angle_deg": 0}
    kmax = np.abs(by_scipy(padded(noise(seed, count=100), 1), height, 400, 0.05)[0].acceleration_g)
    levels = kmax.max() * np.array([1.01, 0.97, 0.5])
    slips = slidesim.newmark(noise(seed, count=100), levels, **mass)
    assert (slips != 0).tolist() == [False, True, True]
    doubled = slidesim.newmark(noise(seed, 1.2, count=100), 2 * levels, **mass)
    assert doubled == pytest.approx(2 * slips, rel=1e-6)


@pytest.mark.parametrize("joint", JOINTS.values(), ids=JOINTS)
def test_a_joint_under_a_flexible_mass_feels_its_mean_acceleration(joint):
    record, slope = padded(noise(11, 0.7), 2), SLOPE | {"thickness_m": 20}
    flexible = run(slope | {"vs_m_s": 500}, joint, record, analysis={"method": "decoupled"})
    mean = by_scipy(record, 20, 500, 0.05)[0]
    rigid = run(slope, joint, mean)
    assert flexible["status"] == 1
    assert flexible["kmax"].item() / G == pytest.approx(mean.pga_g, rel=1e-3)
    for name in ("permanent_displacement", "cycles", "baseline_permanent_displacement"):
        np.testing.assert_allclose(flexible[name], rigid[name], rtol=0.01)
    np.testing.assert_allclose(
        flexible["mass_acceleration"][0, :400] / G, mean.acceleration_g[:3200:8], atol=5e-3
    )


def test_the_equivalent_linear_soil_agrees_with_its_own_strain():
    record = padded(noise(2))
    slope = {"geometry": "newmark", "ky_g": 0.1, "height_m": 20, "vs_m_s": 400, "vs_base_m_s": 2000}
    soil = {"soil_model": "equivalent-linear", "reference_strain_percent": 0.03}
    result = run(slope | soil, motion=record, analysis={"method": "coupled"})
    vs, damping = result["final_vs"].item(), result["final_damping"].item()

    strain = 100 * 0.65 * 1.57 * np.abs(by_scipy(record, 20, vs, damping)[1]).max() / 20
    modulus = 1 / (1 + strain / 0.03)
    area = (strain - 0.03 * math.log(1 + strain / 0.03)) * (strain + 0.03) / strain**2
    own = (0.62 * modulus**0.1 * 100 / math.pi * (4 * area - 2) + 1) / 100
    assert modulus < 0.7
    assert vs == pytest.approx(400 * math.sqrt(modulus), rel=1e-3)
    assert damping == pytest.approx(own + 0.55016 * (2000 / vs) ** -0.9904, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_ky_that_falls_to_zero_runs_away(method):
    slope = {"geometry": "newmark", "ky_table": [[0, 0.2], [0.01, 0]], "height_m": 20}
    pulse = Record(np.pad(np.full(30, 0.6), (100, 50)), 0.01)
    result = run(slope | {"vs_m_s": 400}, motion=pulse, analysis={"method": method})
    assert result["status"] == 2
    assert 1 < result["runaway_time"] < 1.1
