"""The manual's table for Tsaoling, whose numbers come from brute-force integration."""

import re

import pytest

import slidesim
from slidesim.present.run_summary import outcomes_of
from tests.support import ROOT, SCENARIOS

PAGE = (ROOT / "docs" / "theory" / "field-cases.md").read_text(encoding="utf-8")
ROWS = [
    re.split(r" *\| *", row)[1:-1] for row in re.findall(r"^\| 1[24]° \|.*", PAGE, re.MULTILINE)
]


def tsaoling(reference, keys):
    for role, letter in (("north", "N"), ("east", "E"), ("vertical", "V")):
        keys[f"motion.{role}"] = str(reference / "field" / f"chi-chi-1999-chy080-{letter}.AT2")
    keys["analysis.model_range"] = False
    return slidesim.run(slidesim.load_scenario(SCENARIOS / "field" / "tsaoling.toml", keys))


@pytest.mark.parametrize("row", range(10))
def test_the_table_holds(reference, row):
    dip, residual, distance, outcome, *runaway = ROWS[row]
    keys = {"slope.dip_deg": float(dip.rstrip("°")), "joint.law": "coulomb"}
    if distance:
        keys["joint.law"], keys["joint.softening_slip_m"] = "softening", float(distance)
        keys["joint.residual_friction_deg"] = float(residual.rstrip("°"))
    (found,) = outcomes_of(tsaoling(reference, keys))
    if outcome == "runs away":
        names = ("runaway_time_s", "runout_time_s", "runout_speed_m_s")
        assert [found[name] for name in names] == pytest.approx([*map(float, runaway)], rel=0.01)
    else:
        slip = float(outcome.split()[-2])
        assert found["permanent_displacement_m"] == pytest.approx(slip, rel=0.01)


def test_a_wear_law_misses_the_collapse_and_says_that_it_may(reference):
    joint = {"jrc": 2, "jcs_mpa": 30, "basic_friction_deg": 25.5, "residual_friction_deg": 22}
    keys = {"joint.law": "dong-barton-bandis", **{f"joint.{k}": v for k, v in joint.items()}}
    result = tsaoling(reference, keys)
    assert outcomes_of(result)[0]["status"] == "displaced"
    assert "long-fast-slip" in result.attrs["warning_codes"]
