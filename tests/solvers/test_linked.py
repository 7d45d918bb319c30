"""Wedges and sections in motion, against brute force and closed forms."""

import numpy as np
import pytest

import slidesim
from slidesim.results.stored import stored_warnings
from slidesim.solvers.state import DISPLACED, RUNAWAY, STATICALLY_UNSTABLE
from tests.cases import JOINT, JOINTS, SLOPE, G, noise, write_record
from tests.geometry.examples import (
    ONE_PLANE_WEDGE,
    SECTION,
    THREE_BLOCKS,
    WEDGE,
    coulomb,
    on_joints,
    softening,
    solved,
)
from tests.solvers import brute_mechanisms as brute

DONG = JOINTS["dong"] | {"wear_b": 2.0, "undulation_deg": 3}
BY_EPISODE = DONG | {"cycle_count": "episode"}
GENTLE = coulomb(27, 5, rate_floor=0.7, rate_decay_s_per_mm=0.02)
MIDDLING = coulomb(28, rate_floor=0.8, rate_decay_s_per_mm=1.0)
QUIET = slidesim.Record(np.zeros(3), 0.01)


def close_to(slip):
    assert slip > 0.005
    return pytest.approx(slip, rel=0.01)


def codes(result):
    return [warning.code for warning in stored_warnings(result)]


def components(folder, seed, **peaks):
    """A `[motion]` table, and its samples as columns."""
    records = {n: noise([seed, i], peak, 120) for i, (n, peak) in enumerate(peaks.items())}
    files = {name: write_record(folder / f"{name}.csv", one) for name, one in records.items()}
    return files, np.column_stack([one.acceleration_g for one in records.values()])


@pytest.mark.parametrize(
    ("joints", "peaks", "lifts"),
    [
        ([coulomb(26), coulomb(24, 5)], (0.25, 0.5, 0.2), False),
        ([softening(33, 27, 0.1, 10), DONG], (0.25, 0.8, 0.2), False),
        ([coulomb(35, 10), coulomb(25, 20)], (1.6, 1.0, 0.5), True),
        ([BY_EPISODE, GENTLE], (1.2, 1.2, 1.4), True),
        ([MIDDLING, DONG], (1.3, 0.8, 0.3), True),
    ],
)
def test_a_wedge_under_three_components(joints, peaks, lifts, tmp_path):
    slope = WEDGE | {"water_pressure_kpa": 8, "second_water_pressure_kpa": 3}
    names = ("east", "north", "vertical")
    motion, shaking = components(tmp_path, 3, **dict(zip(names, peaks, strict=True)))
    result, expected = (
        solved(slope, joints, motion),
        brute.slide(brute.Wedge(slope), joints, shaking, 0.01),
    )
    assert result["displacement_end_of_shaking"].item() == close_to(expected.slip)
    lifted = brute.Wedge(slope).lifted_time(shaking, 0.01)
    assert result["lift_off_time"].item() == pytest.approx(lifted, abs=1e-3)
    assert ("lift-off" in codes(result)) == (lifted > 0) == lifts


@pytest.mark.parametrize(
    ("slope", "joints"),
    [
        (THREE_BLOCKS, [coulomb(27, 10)] * 3),
        (THREE_BLOCKS, [GENTLE, DONG, MIDDLING]),
        (THREE_BLOCKS, [softening(30, 24, 0.1, 20), BY_EPISODE, BY_EPISODE]),
        (SECTION | {"base": [[0, 0], [30, 14], [100, 30]]}, [coulomb(38), coulomb(18)]),
    ],
)
def test_a_section_under_two_components(slope, joints, tmp_path):
    motion, shaking = components(tmp_path, 5, north=0.8, east=0.4, vertical=0.3)
    result = solved(slope | {"dip_direction_deg": 180}, joints, motion)
    expected = brute.slide(brute.Chain(slope), joints, shaking[:, ::2], 0.01)
    assert result["displacement_end_of_shaking"].item() == close_to(expected.slip)


def test_tension_that_comes_only_in_shaking_is_counted():
    joints, record = [softening(30, 15, 0.05), coulomb(32)], noise(4, 1.0, 120)
    result = solved(SECTION, joints, record)
    shaking = np.column_stack([record.acceleration_g, np.zeros(120)])
    expected = brute.slide(brute.Chain(SECTION), joints, shaking, 0.01)
    assert result["sliding_blocks"] == 2
    assert result["displacement_end_of_shaking"].item() == close_to(expected.slip)
    assert expected.open_time > 0.05
    assert result["tension_time"].item() == pytest.approx(expected.open_time, abs=0.02)
    assert "tension-in-shaking" in codes(result)


def test_blocks_above_tension_at_yield_stay_behind():
    wet = SECTION | {"water_table": [[0, 0], [30, 8]]}
    whole = solved(wet, [coulomb(22), coulomb(45, 100)], noise(1))
    toe = solved(wet | {"base": SECTION["base"][:2]}, coulomb(22), noise(1))
    assert whole["sliding_blocks"] == 1
    assert "blocks-stay-behind" in codes(whole)
    assert whole["permanent_displacement"].item() == close_to(toe["permanent_displacement"].item())
    for name in ("static_factor_of_safety", "initial_yield_acceleration"):
        assert whole[name].item() == pytest.approx(toe[name].item(), rel=1e-8)


def test_a_section_that_softens_runs_away():
    joints, record = [softening(27, 10, 0.05, 10)] * 2, noise(2, 0.7, 120)
    result = solved(SECTION, joints, record)
    shaking = np.column_stack([record.acceleration_g, np.zeros(120)])
    expected = brute.slide(brute.Chain(SECTION), joints, shaking, 0.01)
    assert result["status"] == RUNAWAY
    assert result["permanent_displacement"] == np.inf
    assert result["displacement_end_of_shaking"].item() == close_to(expected.slip)
    assert list(result["baseline_status"].values.ravel()) == [DISPLACED, STATICALLY_UNSTABLE]


@pytest.mark.parametrize("joint", [coulomb(30, 5), JOINT])
def test_a_wedge_on_one_plane_is_a_block_on_it(joint):
    shape = brute.Wedge(ONE_PLANE_WEDGE)
    block = {
        "dip_deg": 25,
        "unit_weight_kn_m3": 26,
        "thickness_m": shape.weight / 26 / shape.areas[0],
    }
    wedge = solved(ONE_PLANE_WEDGE, [joint, coulomb(40, 500)], noise(6))
    expected = solved(block, joint, noise(6), analysis={"sliding": "downslope"})
    assert "wedge-on-one-plane" in codes(wedge)
    assert wedge["static_factor_of_safety"].item() == pytest.approx(
        expected["static_factor_of_safety"].item()
    )
    assert wedge["permanent_displacement"].item() == close_to(
        expected["permanent_displacement"].item()
    )


@pytest.mark.parametrize("slope", [WEDGE, SECTION], ids=["wedge", "section"])
@pytest.mark.parametrize("joint", [softening(33, 27, 0.3, 10), DONG, BY_EPISODE])
def test_a_sequence_is_its_records_end_to_end(slope, joint):
    first, second = (np.pad(noise(seed, 0.8, 150).acceleration_g, (0, 250)) for seed in (1, 2))
    records = [slidesim.Record(one, 0.01) for one in (first, second, np.append(first, second))]
    apart = solved(slope, joint, [{"record": one, "polarity": "normal"} for one in records[:2]])
    joined = solved(slope, joint, records[2])["permanent_displacement"].item()
    assert 0.01 < joined < np.inf
    assert apart["permanent_displacement"].item() == pytest.approx(joined, rel=1e-3)


@pytest.mark.parametrize("slope", [WEDGE, SECTION], ids=["wedge", "section"])
@pytest.mark.parametrize("beside_coulomb", [False, True])
def test_baselines_are_coulomb_joints_at_peak_and_residual(slope, beside_coulomb):
    def slips(joint, name="permanent_displacement"):
        joints = [coulomb(30) if beside_coulomb else joint, joint]
        return solved(slope, joints, noise(8, 0.9))[name].values.ravel()

    found = slips(softening(33, 26, 0.1, 15), "baseline_permanent_displacement")
    assert found == pytest.approx([*slips(coulomb(33, 15)), *slips(coulomb(26))], rel=1e-6)


def steady_acceleration(slope, friction):
    mu = np.tan(np.radians(friction))
    if "geometry" not in slope:
        return G * (np.sin(np.radians(20)) - mu * np.cos(np.radians(20)))
    mass, unshaken = (brute.Wedge, np.zeros(3)) if slope is WEDGE else (brute.Chain, (0, 0))
    return mass(slope).balance(unshaken, [(0, mu)] * 2)[0]


@pytest.mark.parametrize("slope", [SLOPE, WEDGE, SECTION], ids=["infinite", "wedge", "section"])
def test_run_on_from_rest_has_a_constant_acceleration(slope):
    result = solved(slope, coulomb(10), QUIET, analysis={"runout_m": 50})
    acceleration = steady_acceleration(slope, 10)
    assert result["status"] == STATICALLY_UNSTABLE
    assert result["runout_time"].item() == pytest.approx(np.sqrt(100 / acceleration), rel=1e-5)
    assert result["runout_speed"].item() == pytest.approx(np.sqrt(100 * acceleration), rel=1e-5)


@pytest.mark.parametrize("slope", [SLOPE, WEDGE, SECTION], ids=["infinite", "wedge", "section"])
def test_a_runaway_runs_on_at_its_residual_strength(slope):
    joint = softening(28, 10, 0.02, softening_shape="linear")
    result = solved(slope, joint, noise(2, 0.8, 120), analysis={"runout_m": 80}).isel(polarity=0)
    slip, speed = (result[name][119].item() for name in ("displacement", "velocity"))
    acceleration = steady_acceleration(slope, 10)
    final = np.sqrt(speed**2 + 2 * acceleration * (80 - slip))
    assert result["status"] == RUNAWAY
    assert result["runout_speed"].item() == pytest.approx(final, rel=1e-5)
    assert result["runout_time"].item() == pytest.approx(
        1.19 + (final - speed) / acceleration, rel=1e-5
    )


def test_a_block_that_rests_after_a_minute_is_displaced():
    pulse = slidesim.Record(np.full(50, 0.5), 0.01)
    result = solved(SLOPE, coulomb(20.15), pulse, analysis={"runout_m": 500}).isel(polarity=0)
    slip, speed = (result[name][49].item() for name in ("displacement", "velocity"))
    braking = -steady_acceleration(SLOPE, 20.15)
    assert speed / braking > 60
    assert result["status"] == DISPLACED
    assert result["permanent_displacement"].item() == pytest.approx(slip + speed**2 / braking / 2)


@pytest.mark.parametrize(
    ("slope", "joints", "vary"),
    [
        (WEDGE, [coulomb(30), coulomb(28, 5)], {"slope.second_dip_direction_deg": [215, 240]}),
        (WEDGE, [JOINT, coulomb(28)], {"joints.a.jrc": [4, 9]}),
        (ONE_PLANE_WEDGE, [coulomb(32)] * 2, {"slope.dip_direction_deg": [110, 170]}),
        (THREE_BLOCKS, [coulomb(27, 10)] * 3, {"slope.interface_lean_deg": [-8, 5]}),
        (SECTION, [coulomb(25), coulomb(32)], {"joints.b.friction_deg": [22, 38, 50]}),
        (SECTION | {"search_toe": True}, [coulomb(30), JOINT], {"joints.a.friction_deg": [25, 36]}),
    ],
)
def test_a_batch_equals_its_single_cases(slope, joints, vary):
    """A batch keeps no history, so on Coulomb joints it takes the shortcut that a run does not."""
    ((key, values),), peaks = vary.items(), [0.45, 1.1]
    vary = {key: values, "motion.scale_to_pga_g": peaks}
    batch = slidesim.sweep(on_joints(slope, joints, noise(9), sweep={"vary": vary}))
    alone = on_joints(slope, joints, noise(9))
    expected = [
        slidesim.run(alone.with_values(dict(zip(vary, (value, peak), strict=True))))
        for value in values
        for peak in peaks
    ]
    slips = [one["permanent_displacement"].item() for one in expected]
    assert len(set(slips)) > 2
    assert batch["permanent_displacement"].values.ravel() == pytest.approx(slips, rel=1e-6)
