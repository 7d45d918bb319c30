"""What must hold for any slope and any record."""

import numpy as np
import pytest

import slidesim
from tests.cases import JOINT, JOINTS, SLOPE, G, noise, write_record
from tests.geometry.examples import PLANE, SECTION, THREE_BLOCKS, WEDGE, coulomb, softening, solved
from tests.solvers import brute_mechanisms as brute

LAWS = [*JOINTS.values(), softening(34, 28, 0.2, 15)]
STATICS = ("static_factor_of_safety", "initial_yield_acceleration")
each_law = pytest.mark.parametrize(("seed", "joint"), list(enumerate(LAWS)))


def oriented(folder, north, east, dt=0.01, **more):
    columns = {"north": north, "east": east, **more}
    return {
        n: write_record(folder / f"{n}.csv", slidesim.Record(v, dt)) for n, v in columns.items()
    }


def assert_alike(one, other, rel=1e-6):
    assert one["status"].item() == other["status"].item()
    assert abs(one["displacement_end_of_shaking"].item()) > 1e-3
    for name in STATICS:
        assert one[name].item() == pytest.approx(other[name].item(), rel=1e-7)
    for name in ("permanent_displacement", "displacement_end_of_shaking"):
        assert one[name].item() == pytest.approx(other[name].item(), rel=rel)


@each_law
@pytest.mark.parametrize("across", [0, 1e-5])
def test_free_sliding_with_no_strike_shaking_is_two_way(seed, joint, across, tmp_path):
    """With none at all the two-way kernel is taken, so a trace of it tests the free one."""
    north, east = (noise([seed, n], 1.2).acceleration_g for n in range(2))
    motion = oriented(tmp_path, north, across * east)
    slope = SLOPE | {"dip_deg": 4 * seed, "dip_direction_deg": 0}
    free, held = (
        solved(slope, joint, motion, analysis={"sliding": s}) for s in ("free", "two-way")
    )
    np.testing.assert_allclose(free["displacement"], held["displacement"], rtol=0.01, atol=2e-4)
    assert_alike(free, held, rel=0.01 if across else 1e-12)
    assert (free["strike_displacement"] != 0) == bool(across)


def wet_wedge(seed):
    random = np.random.default_rng(seed)
    slope = WEDGE | {"top_angle_deg": 8, "top_direction_deg": 190, "anchor_direction_deg": 340}
    slope = {k: v + random.uniform(-6, 6) if k.endswith("deg") else v for k, v in slope.items()}
    return slope | {"water_pressure_kpa": 9, "second_water_pressure_kpa": 4, "anchor_force_kn": 4e3}


@each_law
def test_turning_a_wedge_and_its_record_changes_nothing(seed, joint, tmp_path):
    north, east, up = (noise([seed, n], 0.9).acceleration_g for n in range(3))

    def turned(angle):
        slope = {
            k: (v + angle) % 360 if "direction" in k else v for k, v in wet_wedge(seed).items()
        }
        level = (north + 1j * east) * np.exp(1j * np.radians(angle))
        motion = oriented(tmp_path, level.real, level.imag, vertical=up / 3)
        return solved(slope, [joint, coulomb(30)], motion | {"scale_to_pga_g": 0.8})

    assert_alike(turned(0), turned(37 + 71 * seed))


@each_law
def test_swapping_the_planes_of_a_wedge_changes_nothing(seed, joint, tmp_path):
    motion = oriented(tmp_path, *(noise([seed, n], 1.0).acceleration_g for n in range(2)))
    slope = wet_wedge(seed)
    swapped = dict(slope)
    for key in ("dip_deg", "dip_direction_deg", "water_pressure_kpa"):
        swapped[key], swapped[f"second_{key}"] = slope[f"second_{key}"], slope[key]
    assert_alike(solved(slope, [joint, JOINT], motion), solved(swapped, [JOINT, joint], motion))


@each_law
def test_a_section_of_one_segment_is_a_plane(seed, joint):
    face, dip, top, crack = (
        np.radians(60 + 5 * seed),
        np.radians(20),
        np.radians(3 * seed),
        2 * seed,
    )
    crest = 30 / np.tan(face)
    end = (30 - crack - crest * np.tan(top)) / (np.tan(dip) - np.tan(top))
    shared = {"unit_weight_kn_m3": 26, "anchor_force_kn_per_m": 200 * seed, "anchor_angle_deg": 15}
    section = {
        "geometry": "section",
        "ground": [[0, 0], [crest, 30], [crest + 400, 30 + 400 * np.tan(top)]],
        "base": [[0, 0], [end, end * np.tan(dip)]],
    }
    plane = PLANE | {"dip_deg": 20, "face_angle_deg": 60 + 5 * seed, "top_angle_deg": 3 * seed}
    record, one_way = noise(seed, 0.8), {"sliding": "downslope"}
    expected = solved(plane | shared | {"crack_depth_m": crack}, joint, record, analysis=one_way)
    assert_alike(solved(section | shared, joint, record), expected, rel=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_splitting_a_straight_segment_changes_no_coulomb_result(seed):
    share, base = np.random.default_rng(seed).uniform(0.2, 0.7), np.array(SECTION["base"], float)
    start, end = base[seed % 2 :][:2]
    split = np.insert(base, seed % 2 + 1, start + share * (end - start), axis=0)
    slope = SECTION | {"interface_friction_deg": 0, "water_table": [[0, 0], [90, 18]]}
    whole, parts = (
        solved(slope | {"base": one.tolist()}, coulomb(26), noise(seed)) for one in (base, split)
    )
    assert parts["tension_time"] == 0
    assert_alike(whole, parts)


def fine_noise(seed, pga):
    coarse = noise(seed, pga, 150)
    return np.interp(np.arange(1491) / 10, np.arange(150), coarse.acceleration_g)


def assert_balanced(power_in, friction, kinetic):
    """At every instant, with the powers at steps of 1 ms."""
    work, heat = (np.cumsum(one[1:] + one[:-1]) / 2 * 1e-3 for one in (power_in, friction))
    assert kinetic.max() > 0.02 * work.max() > 0
    np.testing.assert_allclose(heat + kinetic[1:], work, atol=2e-3 * work.max())


@each_law
def test_the_work_on_a_wedge_is_friction_and_kinetic_energy(seed, joint):
    kh, shape = fine_noise(seed, 0.9), brute.Wedge(WEDGE)
    result = solved(WEDGE, [joint, coulomb(28)], slidesim.Record(kh, 1e-3))
    result = result.isel(polarity=0, elapsed_time=slice(len(kh) - 1))
    speed, weight = result["velocity"].values, shape.weight * 1e3
    drive = weight * (kh[:-1] * np.hypot(*shape.down[:2]) - shape.down[2])
    friction = result["shear_force"].sum("surface").values * speed
    assert_balanced(drive * speed, friction, weight / G * speed**2 / 2)


@each_law
def test_the_work_on_a_section_is_friction_and_kinetic_energy(seed, joint):
    slope = THREE_BLOCKS | {"interface_friction_deg": 0}
    kh, shape = fine_noise(seed, 0.9), brute.Chain(slope)
    result = solved(slope, [coulomb(30), joint, coulomb(20)], slidesim.Record(kh, 1e-3))
    result = result.isel(polarity=0, elapsed_time=slice(len(kh) - 1))
    speeds, weights = np.outer(result["velocity"], shape.ratios), np.multiply(shape.weights, 1e3)
    power = (np.outer(kh[:-1], shape.ups[:, 0]) + shape.ups[:, 1]) * speeds @ weights
    friction = (result["shear_force"].values * speeds).sum(axis=1)
    assert_balanced(power, friction, speeds**2 @ weights / G / 2)


@pytest.mark.parametrize("seed", range(3))
def test_the_work_on_a_free_block_is_friction_and_kinetic_energy(seed, tmp_path):
    north, east = (fine_noise([seed, n], 0.9) for n in range(2))
    slope, dip = SLOPE | {"dip_direction_deg": 180}, np.radians(20)
    motion = oriented(tmp_path, north, east, 1e-3)
    result = solved(slope, coulomb(28), motion, analysis={"sliding": "free"}).isel(polarity=0)
    u, v = (result[name].values[: len(north)] for name in ("velocity", "strike_velocity"))
    power = (np.sin(dip) + north * np.cos(dip)) * u + east * v
    friction = (np.cos(dip) - north * np.sin(dip)) * np.tan(np.radians(28)) * np.hypot(u, v)
    assert_balanced(power, friction, (u**2 + v**2) / G / 2)
