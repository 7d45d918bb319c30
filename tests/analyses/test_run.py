import json

import numpy as np
import pytest

import slidesim
from slidesim import InputError, Record
from slidesim.joints import LAWS
from tests.cases import JOINT, JOINTS, KOBE, SLOPE, G, noise, run, write_record
from tests.support import RECORDS, SCENARIOS

RIDGECREST = {
    "file": RECORDS / "ridgecrest-2019-ccc.mseed",
    "inventory": RECORDS / "ridgecrest-2019-ccc.xml",
}


def example(name, *overrides):
    return slidesim.run(slidesim.load_scenario(SCENARIOS / f"{name}.toml", overrides))


def test_a_stable_slope():
    result = run(motion={"file": KOBE, "scale_to_pga_g": 0.05})
    assert result["status"].values.tolist() == [0, 0]
    assert not result["displacement"].any()
    assert not result["cycles"].any()


def test_a_runaway_that_the_peak_baseline_misses():
    case = example("runaway").sel(polarity="normal")
    assert case["status"] == 2
    assert case["permanent_displacement"] == np.inf
    assert np.isfinite(case["displacement_end_of_shaking"])
    after = case["velocity"].sel(elapsed_time=slice(case["runaway_time"].item() + 0.01, None))
    assert after.min() > 0
    assert case["baseline_permanent_displacement"].sel(baseline="peak") < 0.02
    assert case["baseline_status"].sel(baseline="residual") == 3


def test_a_statically_unstable_slope():
    result = run({**SLOPE, "dip_deg": 50})
    assert result["static_factor_of_safety"] < 1
    assert result["initial_yield_acceleration"] < 0
    assert (result["status"] == 3).all()
    assert np.isinf(result["permanent_displacement"]).all()


@pytest.mark.parametrize("law", JOINTS)
def test_histories_obey_the_equations(law):
    case = run({**SLOPE, "dip_deg": 5}, JOINTS[law], noise(2, pga=1.2)).isel(polarity=0)
    kh, dip = case["ground_acceleration"] / G, np.radians(5)
    np.testing.assert_allclose(case["normal_stress"], 1e6 * (np.cos(dip) - kh * np.sin(dip)))
    assert (abs(case["shear_stress"]) <= case["shear_strength"] * (1 + 1e-9)).all()
    stuck = case["velocity"] == 0
    assert (case["ground_acceleration"] <= case["yield_acceleration"])[stuck].all()
    assert (case["rate_factor"][stuck] == 1).all()
    assert case["displacement"][-1] == case["permanent_displacement"]


def test_stages_and_dilation():
    swing = Record(1.2 * np.sin(np.linspace(0, 4 * np.pi, 800)) * np.linspace(0.6, 1.2, 800), 0.002)
    case = run({**SLOPE, "dip_deg": 0}, JOINTS["barton-bandis"], swing).isel(polarity=0)
    position, speed = case["displacement"].values, case["velocity"].values
    expected = np.where(position > 0, np.where(speed > 0, 1, 2), np.where(speed < 0, 3, 4))
    np.testing.assert_array_equal(case["stage"], expected * (speed != 0))
    assert set(case["stage"].values) == {0, 1, 2, 3, 4}
    assert (case["jrc_mobilized"][case["stage"] == 2] < 0).all()
    # Returning, the joint closes along a straight line to the mated position.
    back = np.flatnonzero(case["stage"] == 2)[1:20]
    opening = case["dilation"].values[back] / position[back]
    assert opening[0] > 0
    np.testing.assert_allclose(opening, opening[0])


def test_first_dilation_is_bartons():
    # JRC 10, JCS 100 MPa and σn 1 MPa: M = 0.7 + 10/24, so ψ = 20°/M = 17.91°.
    joint = {"law": "barton-bandis", "jrc": 10, "jcs_mpa": 100, "residual_friction_deg": 30}
    push = Record(np.full(20, np.tan(np.radians(50)) + 0.01), 1e-4)
    case = run({**SLOPE, "dip_deg": 0}, joint, push).isel(polarity=0, elapsed_time=10)
    assert np.degrees(np.arctan(case["dilation"] / case["displacement"])) == pytest.approx(
        17.91, abs=0.01
    )


def test_cycles_by_travel_and_by_episode():
    travel = run(analysis={"sliding": "downslope"})
    np.testing.assert_allclose(travel["cycles"], travel["permanent_displacement"] / 0.04)
    pulses = Record(np.tile(np.r_[0, np.full(30, 1.0), np.zeros(200)], 3), 0.01)
    episodes = run(joint={**JOINT, "cycle_count": "episode"}, motion=pulses)
    assert episodes["cycles"] == 3
    assert "counts as a single cycle" in episodes.attrs["warnings"]


def test_a_sequence_equals_its_records_joined_by_quiet():
    first, second = noise(1, 0.8), noise(2, 0.4)
    joined = Record(np.r_[first.acceleration_g, np.zeros(300), second.acceleration_g], 0.01)
    sequence = run(motion=[{"record": first}, {"record": second}])
    expected = run(motion={"record": joined})["permanent_displacement"]
    np.testing.assert_allclose(sequence["permanent_displacement"], expected, rtol=1e-6)
    assert sequence["record_start"].values.tolist() == pytest.approx([0, 4])


def test_aftershocks_move_only_the_worn_joint():
    result = example("aftershocks")
    slip = result["displacement"].sel(elapsed_time=result["record_end"], method="nearest")
    assert (slip.diff("record") > 0).all()
    assert (result["pga"][1:] < result["initial_yield_acceleration"]).all()


def test_a_runaway_ends_a_sequence():
    motions = [{"file": KOBE}, {"record": noise(0)}]
    result = run({**SLOPE, "dip_deg": 28}, motion=motions).isel(polarity=0)
    assert result["status"] == 2
    assert result["runaway_time"] < result["record_end"][0]
    assert (
        result["displacement"]
        .sel(elapsed_time=slice(result["record_start"][1], None))
        .isnull()
        .all()
    )


@pytest.mark.parametrize("azimuth", [0, 37, 135, 270])
def test_oriented_components_share_one_scale_factor(azimuth):
    channels = slidesim.read_records(RIDGECREST["file"], inventory=RIDGECREST["inventory"])
    north, east, up = ({r.channel[-1]: r for r in channels}[c].acceleration_g for c in "NEZ")
    kh = -(north * np.cos(np.radians(azimuth)) + east * np.sin(np.radians(azimuth)))
    scale = 0.7 / np.abs(kh).max()
    result = run(
        {**SLOPE, "dip_direction_deg": azimuth}, motion={**RIDGECREST, "scale_to_pga_g": 0.7}
    )
    case = result.sel(polarity="oriented").isel(elapsed_time=slice(len(kh)))
    np.testing.assert_allclose(case["ground_acceleration"], scale * kh * G, atol=1e-12)
    np.testing.assert_allclose(case["vertical_acceleration"], scale * up * G, atol=1e-12)


@pytest.mark.parametrize(
    ("key", "measure"), [("scale_to_pgv_cm_s", "pgv_cm_s"), ("scale_to_arias_m_s", "arias_m_s")]
)
def test_scaling_to_other_measures(key, measure):
    result = run({**SLOPE, "dip_direction_deg": 50}, motion={**RIDGECREST, key: 4.0})
    scaled = result["ground_acceleration"].values[0]
    velocity = np.cumsum((scaled[1:] + scaled[:-1]) / 2 * 0.01)
    found = {
        "pgv_cm_s": np.abs(velocity).max() * 100,
        "arias_m_s": np.pi / 2 / G * np.sum(scaled**2) * 0.01,
    }
    assert found[measure] == pytest.approx(4.0, rel=1e-4)


def test_horizontals_that_are_not_north_and_east(reference):
    path = reference / "formats" / "geonet.V2A"
    along = slidesim.read_record(path, channel=2)  # S62W
    result = run({**SLOPE, "dip_direction_deg": 242}, motion={"file": path, "use_vertical": False})
    single = run(motion={"record": along, "polarity": "inverse"})
    np.testing.assert_allclose(result["permanent_displacement"], single["permanent_displacement"])
    assert "vertical_acceleration" not in result


def test_components_of_unequal_length(tmp_path):
    files = {
        "north": write_record(tmp_path / "n.csv", noise(1, count=300)),
        "east": write_record(tmp_path / "e.csv", noise(2, count=400)),
    }
    result = run({**SLOPE, "dip_direction_deg": 270}, motion=files)
    np.testing.assert_allclose(
        result["ground_acceleration"][0, :400] / G, noise(2).acceleration_g, atol=1e-12
    )


def test_several_channels_need_a_choice():
    with pytest.raises(InputError, match=r"channel.*dip_direction_deg.*HNN \(0°\)"):
        run(motion=RIDGECREST)
    picked = run(motion={**RIDGECREST, "channel": "hnz"})
    assert picked["polarity"].values.tolist() == ["normal", "inverse"]
    assert "vertical" in picked.attrs["warnings"]


def test_processing_is_applied_and_recorded():
    result = run(motion={"file": KOBE, "trim_end_s": 20, "highpass_hz": 0.1})
    assert result["record_end"].item() == pytest.approx(20)
    assert "high-pass filtered at 0.1 Hz" in json.loads(result.attrs["processing"])[0][1]


@pytest.mark.parametrize(
    ("slope", "joint", "warning"),
    [
        ({"thickness_m": 5}, {}, "normal stress of 0.117 MPa is outside the 0.8–3.2 MPa"),
        ({}, {"jcs_mpa": 80}, "wall strength of 80 MPa is outside the 10–30 MPa"),
        ({"thickness_m": 0.1}, {}, "exceeds the block's thickness"),
        ({"thickness_m": 0.2}, {"jrc": 20, "block_length_m": 0.1}, "held to max_friction_deg"),
        ({"unit_weight_kn_m3": 2.5}, {}, "lighter than water"),
    ],
)
def test_out_of_range_is_warned_of(slope, joint, warning):
    result = run({**SLOPE, **slope}, {**JOINT, **joint}, {"file": KOBE, "scale_to_pga_g": 0.8})
    assert warning in result.attrs["warnings"]


def test_the_demo_has_no_warning():
    assert json.loads(example("bedding-landslide").attrs["warnings"]) == []


def test_every_law_is_public():
    assert {law.__name__ for law in LAWS} <= set(slidesim.__all__)


def test_newmark_is_shaped_like_ky():
    record = slidesim.read_record(KOBE)
    levels = np.linspace(0.05, 0.7, 24).reshape(4, 6)
    slips = slidesim.newmark(record, levels)
    assert slips.shape == (4, 6)
    assert slips.ravel().tolist() == [slidesim.newmark(record, ky) for ky in levels.ravel()]
    assert slips[-1, -1] == 0
    with pytest.raises(InputError, match=r"ky_g reaches -0\.1, but must be above 0"):
        slidesim.newmark(record, [0.1, -0.1])
