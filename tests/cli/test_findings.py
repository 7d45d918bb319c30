"""What the terminal says must not mislead someone who reads nothing else."""

import numpy as np
import pytest

from slidesim.results.number_text import length_text
from slidesim.results.slips import upper_quantiles
from tests.support import SCENARIOS

KOBE = (SCENARIOS / "runaway.toml", "--set=slope.dip_deg=20", "--no-plots")


def test_the_classic_answer_is_its_own_worse_polarity(cli):
    keys = ("slope.dip_deg=22", "joint.jrc=6", "joint.residual_friction_deg=27")
    options = (*KOBE, *(f"--set={key}" for key in (*keys, "motion.scale_to_pga_g=0.35")))
    results = cli("run", *options, "--json").json["results"]
    slips = [one["permanent_displacement_m"] for one in results]
    classic = [one["baselines"]["peak"]["permanent_displacement_m"] for one in results]
    assert np.argmax(slips) != np.argmax(classic)
    assert f"would be {length_text(max(classic))}" in cli("run", *options).out


def test_a_slip_beyond_the_thickness_is_a_failure(cli):
    done = cli("run", *KOBE, "--set=motion.scale_to_pga_g=3.9")
    assert "The slope fails" in done.out
    assert "scaled to 3.9 g" in done.err


def test_a_small_grid_is_printed_and_a_run_names_its_one_law(cli):
    laws = '--set=sweep.vary.joint.law=["barton-bandis", "dong-barton-bandis"]'
    options = (*KOBE, "--set=motion.scale_to_pga_g=0.5", laws)
    single = cli("run", *options, "--json").json
    assert any('takes only "barton-bandis"' in warning for warning in single["warnings"])
    slip = length_text(max(one["permanent_displacement_m"] for one in single["results"]))
    rows = [" ".join(line.split()) for line in cli("sweep", *options).out.splitlines()]
    assert [row.endswith(slip) for row in rows if row.startswith("barton-bandis ")] == [True]


@pytest.mark.parametrize("key", ["motion.scale_to_pga_g", "motion.1.scale_to_pga_g"])
def test_a_threshold_says_when_it_scales_a_whole_sequence(cli, key):
    found = cli("threshold", SCENARIOS / "aftershocks.toml", "--displacement-cm=5", f"--key={key}")
    assert (found.status, "Every record" in found.err) == (0, ".1." not in key)


def test_a_median_between_two_cases_is_the_worse():
    assert upper_quantiles(np.array([np.inf, 0.1]), 0.5) == np.inf
    assert list(upper_quantiles(np.arange(100.0), [0, 0.16, 0.84, 1])) == [0, 16, 84, 99]


@pytest.mark.parametrize(
    ("typed", "meant"), [("slope.dip", "dip_deg"), ("motion.pga", "scale_to_pga_g")]
)
def test_a_short_key_suggests_the_usual_one(cli, typed, meant):
    assert f"did you mean {meant}?" in cli("run", *KOBE, f"--set={typed}=1").err
