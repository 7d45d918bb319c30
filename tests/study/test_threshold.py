import math

import numpy as np
import pytest

import slidesim
from slidesim import InputError, Record
from slidesim.study.threshold import _search
from tests.cases import JOINT, KOBE, SLOPE, G, run, scenario
from tests.support import SCENARIOS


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

    value, remarks = _search(slips, np.geomspace(0.005, 5, 1000), math.exp(-1), "x")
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
        ({"key": "joint.wear_b"}, "--from and --to"),
        ({"displacement_m": -1}, "above 0"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(InputError, match=words):
        slidesim.threshold(scenario(SLOPE, JOINT), **options)


def test_the_command_searches_each_record_of_a_suite(cli):
    found = cli(
        "threshold", SCENARIOS / "sweep-records.toml", "--displacement-cm", 5, "--json"
    ).json
    assert len(found["results"]) == 12
    assert list(found["results"][0]) == ["record", "polarity", "key", "value"]
