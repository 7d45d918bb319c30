"""The range of the model, and the sensitivity to the inputs."""

import json
import math
from pathlib import Path

import pytest

import slidesim
from slidesim.present.variant_summary import range_finding, sensitivity_finding, variants_of
from slidesim.results.stored import stored_warnings
from tests.cases import JOINT, JOINTS, KOBE, SLOPE, noise, run, scenario, write_record
from tests.support import SCENARIOS

DEMO = SCENARIOS / "bedding-landslide.toml"
COULOMB = {"law": "coulomb", "friction_deg": 28}


def sets(result, kind="model"):
    return [one.keys for one in variants_of(result) if one.kind == kind]


def codes(result):
    return [one.code for one in stored_warnings(result)]


def test_the_range_of_the_demo(cli):
    """It slides 6 mm with no velocity factor, and 27.0 cm if it is free to go sideways."""
    found = cli("run", DEMO, "--no-plots", "--json").json
    ends = {"least_m": 0.0060, "greatest_m": 0.270, "collapses": 0}
    assert found["model_range"] == pytest.approx(ends, rel=0.01)
    assert "The velocity factor matters most" in found["range_finding"]
    assert sets(slidesim.open_result(found["files"][0])) == [
        {"joint.rate_floor": 1},
        {"joint.rate_decay_s_per_mm": 0.025},
        {"joint.cycle_count": "episode"},
        {"analysis.sliding": "free"},
    ]
    assert cli("run", DEMO, "--no-plots", "--json", "--no-range").json["model_range"] is None


@pytest.mark.parametrize(
    ("joint", "expected"),
    [
        (COULOMB, []),
        (COULOMB | {"rate_floor": 0.8}, [{"rate_floor": 1}, {"rate_decay_s_per_mm": 0.025}]),
        (
            JOINT | {"rate_floor": 1, "cycle_count": "episode"},
            [
                {"rate_floor": 0.9},
                {"rate_floor": 0.9, "rate_decay_s_per_mm": 0.025},
                {"cycle_count": "travel"},
            ],
        ),
    ],
)
def test_only_the_choices_that_apply_are_tried(joint, expected):
    keys = [{f"joint.{key}": value for key, value in one.items()} for one in expected]
    assert sets(run(joint=joint, motion=noise(2))) == keys


def test_a_collapse_in_the_range_is_said():
    """tan 26° lies between 0.9 tan 28° and tan 28°, so only the velocity factor makes it run."""
    joint = COULOMB | {"rate_floor": 0.9, "rate_decay_s_per_mm": 0.0001}
    result = run(SLOPE | {"dip_deg": 26}, joint, noise(2, pga=0.2))
    assert math.isfinite(result["permanent_displacement"].item())
    assert result["greatest_displacement"] == math.inf
    assert "The slope collapses with velocity decay in s/mm" in range_finding(result)


SECTION = """
[slope]
geometry = "section"
ground = [[0, 0], [30, 30], [120, 30]]
base = [[0, 0], [30, 4], [90, 30]]
water_table = [[0, 0], [90, 20]]
unit_weight_kn_m3 = 25
interface_friction_deg = 20
joints = ["toe", "bed"]
[joints]
toe = { law = "coulomb", friction_deg = 30, rate_floor = 0.95 }
bed = { jrc = 4, jcs_mpa = 30, basic_friction_deg = 24, residual_friction_deg = 23 }
[[motion]]
file = "a.csv"
[[motion]]
file = "b.csv"
scale_to_arias_m_s = 1.0
"""
PLANE = """
slope = { dip_deg = 22, dip_direction_deg = 5, thickness_m = 40, unit_weight_kn_m3 = 25 }
joint = { jrc = 5, jcs_mpa = 30, basic_friction_deg = 28, residual_friction_deg = 27 }
motion = { north = "a.csv", east = "b.csv" }
"""


@pytest.mark.parametrize("text", [PLANE, SECTION], ids=["plane", "section"])
def test_every_variant_is_reproduced_by_set(cli, text):
    for seed, name in enumerate("ab"):
        write_record(f"{name}.csv", noise(seed, pga=0.7, count=200))
    Path("s.toml").write_text(text)
    found = cli("sensitivity", "s.toml", "--no-plots", "--json").json
    assert {one["kind"] for one in found["variants"]} == {"model", "input"}
    assert len({one["permanent_displacement_m"] for one in found["variants"]}) > 15
    for variant in [found["base"] | {"set": {}}, *found["variants"]]:
        options = [f"{key}={json.dumps(value)}" for key, value in variant["set"].items()]
        if variant.get("kind") == "input":  # the same steps, less the writing and printing
            loaded = slidesim.load_scenario("s.toml", [*options, "analysis.model_range=false"])
            slips = slidesim.run(loaded)["permanent_displacement"].values
        else:
            options = (f"--set={one}" for one in options)
            again = cli("run", "s.toml", "--no-plots", "--no-range", "--json", *options).json
            slips = [one["permanent_displacement_m"] or math.inf for one in again["results"]]
        expected = variant["permanent_displacement_m"]
        assert max(slips, key=abs) == pytest.approx(math.inf if expected is None else expected)


def test_the_users_range_takes_the_place_of_the_default():
    vary = {
        "joint.friction_deg": {"distribution": "normal", "mean": 28, "sd": 3},
        "slope.dip_deg": [20.5, 19.5, 20],
        "analysis.shaking": ["parallel"],
    }
    study = slidesim.sensitivity(
        scenario(joint=COULOMB, motion=noise(3), sweep={"vary": vary, "samples": 8})
    )
    moved = [item for keys in sets(study, "input") for item in keys.items()]
    assert [v for key, v in moved if key == "slope.dip_deg"] == [19.5, 20.5]
    frictions = [v for key, v in moved if key == "joint.friction_deg"]
    assert frictions == pytest.approx([25, 31], abs=0.02)
    assert "Measuring joint.friction_deg, by direct shear" in sensitivity_finding(study)
    idle = [one.data["key"] for one in stored_warnings(study) if one.code == "idle-key"]
    assert idle == ["analysis.shaking"]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"joint.jrc": [4, 30]}, "at most 20"),
        ({"joint.jcr": [4, 8]}, "did you mean joint.jrc"),
        ({"joint.jrc": ["a", "b"]}, "takes numbers"),
    ],
)
def test_an_impossible_range_is_refused(vary, words):
    with pytest.raises(slidesim.InputError, match=words):
        slidesim.sensitivity(scenario(motion=noise(3), sweep={"vary": vary}))


def test_a_default_step_is_cut_to_what_is_possible():
    joint = JOINT | {"basic_friction_deg": 28, "jrc": 19.5}
    moved = sets(slidesim.sensitivity(scenario(joint=joint, motion=noise(3))), "input")
    assert {"joint.residual_friction_deg": 28} in moved and {"joint.jrc": 20} in moved
    level = scenario(joint=JOINT | {"basic_friction_deg": 27}, motion=noise(3))
    assert codes(slidesim.sensitivity(level)).count("variant-left-out") == 2


def test_a_sensitivity_is_stored_and_reported(cli):
    files = cli("sensitivity", DEMO, "--no-plots", "--json").json["files"]
    assert "would narrow the answer most" in cli("report", files[0], "--no-plots").out
    axes = slidesim.plot(slidesim.open_result(files[0]))["tornado"].axes[0]
    widths = [bar.get_width() for bar in axes.patches]
    assert len(widths) == 14 and widths == sorted(widths, reverse=True)


def test_a_long_fast_slip_points_to_softening():
    motion = {"file": KOBE, "scale_to_pga_g": 0.6}
    softening = COULOMB | {"law": "softening", "residual_friction_deg": 26, "softening_slip_m": 1}
    for joint, scale, warned in ((JOINTS["dong"], 1, 1), (JOINT, 0.6, 0), (softening, 1, 0)):
        result = run(joint=joint, motion=motion | {"scale_to_pga_g": 0.6 * scale})
        assert result["permanent_displacement"].min() > 0
        assert codes(result).count("long-fast-slip") == warned
