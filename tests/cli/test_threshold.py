import pytest

from tests.support import SCENARIOS

ANCHOR = "slope.anchor_force_kn_per_m"


def slip(cli, scenario, polarity, *settings):
    options = (f"--set={one}" for one in (f"motion.polarity={polarity}", *settings))
    made = cli("run", scenario, *options, "--no-plots", "--json", "--out", "o")
    return made.json["results"][0]["permanent_displacement_m"]


@pytest.mark.parametrize("key", ["motion.scale_to_pga_g", ANCHOR, "slope.crack_water_ratio"])
def test_a_run_at_the_threshold_slides_that_far(cli, key):
    scenario = SCENARIOS / "plane-failure.toml"
    found = cli("threshold", scenario, "--key", key, "--displacement-cm", 4, "--json").json
    assert (found["displacement_m"], found["runaway"], len(found["results"])) == (0.04, False, 2)
    for one in found["results"]:
        at = slip(cli, scenario, one["polarity"], f"{key}={one['value']!r}")
        assert at == pytest.approx(0.04, rel=1e-4)


def test_all_that_is_printed_is_in_the_json(cli):
    arguments = ("threshold", SCENARIOS / "plane-failure.toml", "--key", "slope.anchor_angle_deg")
    printed, found = cli(*arguments), cli(*arguments, "--json").json
    assert (found["displacement_m"], found["runaway"]) == (None, True)
    assert printed.out.splitlines()[0] == found["finding"]
    warned = [line for line in printed.err.splitlines() if line.startswith("warning")]
    assert warned == [f"warning: {text}" for text in found["warnings"]] != []
    shown = [float(line.split()[-1]) for line in printed.out.splitlines()[-2:]]
    assert shown == pytest.approx([one["value"] for one in found["results"]], rel=1e-3)


def test_each_record_of_a_suite_is_searched(cli):
    found = cli(
        "threshold", SCENARIOS / "sweep-records.toml", "--displacement-cm", 5, "--json"
    ).json
    assert len(found["results"]) == 12
    assert list(found["results"][0]) == ["record", "polarity", "key", "value"]
