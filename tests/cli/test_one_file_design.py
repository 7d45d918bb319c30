"""One scenario file holds a site record and a suite. No report may mix the two up."""

import shutil

import pytest
import tomli_w

import slidesim
from slidesim.present.report.inputs import input_tables
from slidesim.present.suite_summary import statics_facts
from slidesim.present.threshold_summary import threshold_finding
from slidesim.results.stored import stored_warnings
from tests.cases import KOBE, PACOIMA
from tests.geometry.examples import WEDGE, coulomb

FORCE = "slope.anchor_force_kn"


@pytest.fixture
def design(tmp_path):
    shutil.copy(KOBE, tmp_path / "site.csv")
    shutil.copy(PACOIMA, tmp_path / "chosen.csv")
    (tmp_path / "suite.csv").write_text("motion.file\nchosen.csv\n")
    tables = {
        "slope": WEDGE,
        "joint": coulomb(35),
        "analysis": {"seismic_coefficient": 0.15},
        "motion": {"file": "site.csv"},
        "sweep": {"cases": "suite.csv"},
    }
    (tmp_path / "design.toml").write_text(tomli_w.dumps(tables))
    return lambda *changes: slidesim.load_scenario(tmp_path / "design.toml", changes)


def idle_keys(result):
    return [one.data["key"] for one in stored_warnings(result) if one.code == "idle-key"]


def test_a_record_that_the_suite_replaces_is_warned_of_and_is_no_input(design):
    for result in (slidesim.sweep(design()), slidesim.threshold(design(), 0.05).dataset):
        assert idle_keys(result) == ["motion.file"]
        assert "file" not in [row[0] for row in input_tables(result)["motion"]]
    assert slidesim.threshold(design("sweep="), 0.05).results[0].record == "site.csv"


def test_kh_is_named_only_if_all_cases_share_it(design):
    name, varied = "Pseudostatic factor of safety", "sweep.vary.analysis.seismic_coefficient"
    assert dict(statics_facts(slidesim.sweep(design())))[name].endswith(", at kh = 0.15")
    assert "kh" not in dict(statics_facts(slidesim.sweep(design(f"{varied}=[0.1, 0.2]"))))[name]


def test_a_slope_that_needs_no_anchors_is_good_news(design):
    scenario = design("motion=", "slope.anchor_angle_deg=10")
    found = slidesim.threshold(scenario, 1.0, key=FORCE, over="worst").dataset
    assert threshold_finding(found).startswith("No anchors are needed.")
    assert idle_keys(found) == []
    assert ["anchor_force_kn", "searched for"] in [row[:2] for row in input_tables(found)["slope"]]


@pytest.mark.filterwarnings("error")
def test_replacing_the_report_of_another_analysis_is_said(design, tmp_path):
    run, study = slidesim.run(design()), slidesim.sweep(design())
    for _ in range(2):
        slidesim.report(run, tmp_path / "out", plots=False)
    with pytest.warns(UserWarning, match="held the report of a run"):
        slidesim.report(study, tmp_path / "out", plots=False)
