import math
import re

import numpy as np
import pytest

import slidesim
from slidesim import InputError, Record
from slidesim.analyses.threshold.crossing import find_crossing
from slidesim.analyses.threshold.goals import SLIP, Goal
from slidesim.analyses.threshold.search_range import Scan
from slidesim.results.stored import stored_warnings
from tests.cases import JOINT, KOBE, SLOPE, G, run, scenario


def test_the_pga_of_a_rectangular_pulse():
    # D = (A − ky) A g T² / (2 ky), solved for A.
    pulse = scenario({"geometry": "newmark", "ky_g": 0.1}, motion=Record([1.0, 1.0], 0.5))
    (found,), warnings = slidesim.threshold(pulse, 0.3)
    assert found.value == pytest.approx(0.05 + math.sqrt(0.05**2 + 0.06 / (G * 0.25)), rel=1e-6)
    assert not [warning for warning in warnings if "jumps" in warning]


def test_the_runaway_threshold_is_sharp():
    slope = {**SLOPE, "dip_deg": 28}
    for found in slidesim.threshold(scenario(slope, motion={"file": KOBE, "scale": 2})).results:
        for factor, status in ((1, 2), (1 - 1e-5, 1)):
            motion = {
                "file": KOBE,
                "polarity": found.polarity,
                "scale_to_pga_g": found.value * factor,
            }
            assert run(slope, motion=motion)["status"] == status


def test_a_back_analysis_finds_the_friction_of_an_observed_slip():
    joint, motion = {"law": "coulomb", "friction_deg": 28.5}, {"file": KOBE, "polarity": "normal"}
    observed = run(joint=joint, motion=motion)["permanent_displacement"].item()
    guess = scenario(joint={**joint, "friction_deg": 40}, motion=motion)
    (found,), _ = slidesim.threshold(guess, observed, key="joint.friction_deg")
    assert found.value == pytest.approx(28.5, rel=1e-6)


def test_the_first_of_several_crossings_is_found():
    def slips(values):
        return np.exp(-(((values - 0.3) / 0.01) ** 2)) + np.maximum(values - 1, 0)

    scan = Scan(np.geomspace(0.005, 5, 1000), [])
    value, remarks, _ = find_crossing(slips, iter([scan]), Goal(SLIP, math.exp(-1)), "x", None)
    assert value == pytest.approx(0.29, rel=1e-6)
    assert "falls short" in remarks[0]


def test_no_threshold_and_static_instability():
    results, warnings = slidesim.threshold(scenario({**SLOPE, "dip_deg": 5}), high=1)
    assert all(math.isnan(found.value) for found in results)
    assert "not reached" in warnings[0]
    results, _ = slidesim.threshold(scenario({**SLOPE, "dip_deg": 60}))
    assert [found.value for found in results] == [0, 0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"key": "joint.law"}, "cannot be searched"),
        ({"key": "joint.friction_deg"}, "have no joint.friction_deg"),
        ({"key": "joint.jrc", "high": 30}, "at most 20"),
        ({"key": "joint.jrc", "low": 9, "high": 3}, "from 9 to 3"),
        ({"displacement_m": -1}, "above 0"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(InputError, match=words):
        slidesim.threshold(scenario(SLOPE, JOINT), **options)


PULSE = Record([0.5, 0.5], 0.5)
PLANE = {
    "geometry": "plane",
    "dip_deg": 35,
    "face_height_m": 40,
    "face_angle_deg": 70,
    "unit_weight_kn_m3": 26,
}
SLAB = {"dip_deg": 20, "thickness_m": 4, "unit_weight_kn_m3": 20}
WEAK = {"law": "coulomb", "friction_deg": 25}


def tan(degrees):
    return math.tan(math.radians(degrees))


def collapse_at(key, slope, joint):
    """With next to no shaking, the slope collapses where its factor of safety is 1."""
    still = scenario(slope, joint, motion=Record([1e-9, 1e-9], 0.01))
    (found,), warnings = slidesim.threshold(still, key=key)
    return found.value, " ".join(warnings)


@pytest.mark.parametrize("given", [0, 0.001, 900, 3e4, 1e9])
@pytest.mark.parametrize("height", [2, 40, 900])
def test_the_least_anchor_force_whatever_the_scenario_gives(given, height):
    weight = 26 * height**2 / 2 * (1 / tan(35) - 1 / tan(70))
    slope = {**PLANE, "face_height_m": height, "anchor_force_kn_per_m": given}
    value, _ = collapse_at("slope.anchor_force_kn_per_m", slope, WEAK)
    # A level anchor meets the plane at the angle of its dip.
    assert value == pytest.approx(weight * tan(35 - 25), rel=1e-5)


@pytest.mark.parametrize(
    ("key", "slope", "joint", "expected"),
    [
        ("joint.friction_deg", {}, {}, 20),
        ("slope.dip_deg", {}, {}, 25),
        ("slope.dip_deg", {"dip_deg": 0}, {}, 25),
        ("slope.water_ratio", {}, {}, (1 - tan(20) / tan(25)) * 20 / G),
        ("joint.cohesion_kpa", {"dip_deg": 60}, {}, 40 * (tan(60) - tan(25))),
        ("slope.thickness_m", {"dip_deg": 60}, {"cohesion_kpa": 9e3}, 900 / (tan(60) - tan(25))),
    ],
)
def test_limit_equilibrium_with_no_range_given(key, slope, joint, expected):
    value, _ = collapse_at(key, {**SLAB, **slope}, {**WEAK, **joint})
    assert value == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize("given", [1e-5, 0.1, 300])
def test_the_yield_coefficient_of_a_pulse(given):
    # D = (A − ky) A g T² / (2 ky), solved for ky.
    pulse = scenario({"geometry": "newmark", "ky_g": given}, motion=PULSE)
    (found,), _ = slidesim.threshold(pulse, 0.2, key="slope.ky_g")
    assert found.value == pytest.approx(0.5 / (1 + 0.4 / (0.5 * G * 0.25)), rel=1e-5)


@pytest.mark.parametrize("size", [1e-6, 1, 5])
def test_the_scale_of_a_record_of_any_size(size):
    pulse = scenario({"geometry": "newmark", "ky_g": 0.1}, motion=Record([size, size], 0.5))
    (found,), _ = slidesim.threshold(pulse, 0.3, key="motion.scale")
    pga = 0.05 + math.sqrt(0.05**2 + 0.06 / (G * 0.25))
    assert found.value == pytest.approx(pga / size, rel=1e-5)


def test_a_crossing_just_short_of_another_keys_limit():
    value, _ = collapse_at("slope.dip_deg", PLANE, {**WEAK, "friction_deg": 69.99})
    assert value == pytest.approx(69.99, rel=1e-6)


@pytest.mark.parametrize(
    ("key", "slope", "words"),
    [
        ("slope.anchor_force_kn_per_m", {**PLANE, "dip_deg": 15}, "needs no anchors"),
        ("slope.thickness_m", {**SLAB, "dip_deg": 40}, "collapses at every value"),
        ("slope.thickness_m", SLAB, "never slides"),
        ("slope.dip_deg", {**PLANE, "dip_deg": 10, "face_angle_deg": 20}, "Above 20: .*face_angle"),
    ],
)
def test_why_there_is_no_crossing(key, slope, words):
    value, said = collapse_at(key, slope, WEAK)
    assert math.isnan(value)
    assert re.search(words, said)


def test_a_key_with_no_effect_and_one_with_too_little():
    shaken = scenario(SLAB, WEAK, motion=PULSE)
    assert "has no effect" in slidesim.threshold(shaken, 1e-3, key="slope.thickness_m").warnings[-1]
    said = slidesim.threshold(shaken, 1e-3, key="slope.water_ratio").warnings[-1]
    assert re.search(r"reached everywhere.*least slip is \S+ m, at 0\.", said)


@pytest.mark.parametrize("goal", [0.01, 1e9])
def test_it_warns_of_what_a_run_warns_of_with_or_without_a_crossing(goal):
    slope = {**PLANE, "dip_deg": 20, "crack_water_ratio": 0.5, "dip_direction_deg": 120}
    shaken = scenario(slope, WEAK, motion=PULSE, analysis={"magnitude": 7})
    # The run's long slip is at its own PGA, and not at the one that the search finds.
    said = stored_warnings(slidesim.run(shaken))
    of_a_run = [one for one in said if one.code != "long-fast-slip"]
    assert sum("has no effect" in text for text in of_a_run) == 3
    assert set(of_a_run) <= set(slidesim.threshold(shaken, goal).warnings)


@pytest.mark.parametrize("kh", [0, 0.15])
def test_the_anchor_force_for_a_factor_of_safety(kh):
    # Hoek & Bray: F = (W (cos β − k sin β) + T sin β) tan φ / (W (sin β + k cos β) − T cos β).
    weight, slope = 26 * 40**2 / 2 * (1 / tan(35) - 1 / tan(70)), tan(35)
    force = weight * (1.5 * (slope + kh) - (1 - kh * slope) * tan(25)) / (1.5 + slope * tan(25))
    unshaken = slidesim.Scenario(slope=PLANE, joint=WEAK, analysis={"seismic_coefficient": kh})
    target = {"pseudostatic_factor_of_safety" if kh else "factor_of_safety": 1.5}
    (found,), _ = slidesim.threshold(unshaken, key="slope.anchor_force_kn_per_m", **target)
    assert found.value == pytest.approx(force, rel=1e-6)


@pytest.mark.parametrize(
    ("over", "steepness"),
    [
        ("worst", tan(40)),
        ("median", tan(30)),
        ("mean", 4 / sum(1 / tan(d) for d in (10, 20, 30, 40))),
    ],
)
def test_one_friction_angle_for_a_list_of_slopes(over, steepness, tmp_path):
    (tmp_path / "t.csv").write_text("slope.dip_deg\n10\n40\n20\n30")
    listed = slidesim.Scenario(slope=SLAB, joint=WEAK, sweep={"cases": tmp_path / "t.csv"})
    found = slidesim.threshold(listed, key="joint.friction_deg", factor_of_safety=1.2, over=over)
    assert tan(found.suite.value) == pytest.approx(1.2 * steepness, rel=1e-5)
    assert [tan(one.value) for one in found.results] == pytest.approx(
        [1.2 * tan(dip) for dip in (10, 40, 20, 30)], rel=1e-5
    )
    stored = found.dataset["suite_curve"].sel(trial=found.suite.value)
    assert stored == pytest.approx(1.2, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"factor_of_safety": 1.5}, "bad-value"),
        ({"factor_of_safety": 0, "key": "joint.jrc"}, "bad-value"),
        ({"pseudostatic_factor_of_safety": 1, "key": "joint.jrc"}, "key-missing"),
        ({"factor_of_safety": 1.5, "displacement_m": 1}, "conflict"),
        ({"over": "best"}, "bad-value"),
    ],
)
def test_a_bad_target(options, code):
    with pytest.raises(InputError) as caught:
        slidesim.threshold(scenario(SLOPE, JOINT), **options)
    assert caught.value.code == code
