from pathlib import Path

import pytest

import slidesim
from tests.cases import G, write_record
from tests.support import SCENARIOS, assert_follows_cf

ANCHOR = "slope.anchor_force_kn_per_m"


def slip(cli, scenario, polarity, *settings):
    options = (f"--set={one}" for one in (f"motion.polarity={polarity}", *settings))
    made = cli("run", scenario, *options, "--no-plots", "--json", "--out", "o")
    return made.json["results"][0]["permanent_displacement_m"]


@pytest.mark.parametrize("key", ["motion.scale_to_pga_g", ANCHOR, "slope.crack_water_ratio"])
def test_a_run_at_the_threshold_slides_that_far(cli, key):
    scenario = SCENARIOS / "plane-failure.toml"
    found = cli(
        "threshold", scenario, "--key", key, "--displacement-cm", 4, "--no-plots", "--json"
    ).json
    assert (found["displacement_m"], found["runaway"], len(found["results"])) == (0.04, False, 2)
    for one in found["results"]:
        at = slip(cli, scenario, one["polarity"], f"{key}={one['value']!r}")
        assert at == pytest.approx(0.04, rel=1e-4)


def test_all_that_is_printed_is_in_the_json(cli):
    arguments = (
        "threshold",
        SCENARIOS / "plane-failure.toml",
        "--key",
        "slope.anchor_angle_deg",
        "--no-plots",
    )
    printed, found = cli(*arguments), cli(*arguments, "--json").json
    assert (found["displacement_m"], found["runaway"]) == (None, True)
    assert printed.out.splitlines()[0] == found["finding"]
    warned = [line for line in printed.err.splitlines() if line.startswith("warning")]
    assert warned == [f"warning: {text}" for text in found["warnings"]] != []
    rows = [line.split() for line in printed.out.splitlines() if line.startswith("imperial")]
    assert [float(row[-1]) for row in rows] == pytest.approx(
        [one["value"] for one in found["results"]], rel=1e-3
    )


def test_each_record_of_a_suite_is_searched(cli):
    # Under a pulse of height A and length T, D = (A − ky) A g T² / (2 ky).
    lengths = {"a.csv": 0.2, "b.csv": 0.4, "c.csv": 1.0}
    for name, length in lengths.items():
        write_record(name, slidesim.Record([0.5] * 11, length / 10))
    Path("s.toml").write_text(
        '[slope]\ngeometry = "newmark"\nky_g = 0.1\n[motion]\npolarity = "normal"\n'
        '[sweep.vary]\n"motion.file" = "*.csv"'
    )
    found = cli("threshold", "s.toml", "--displacement-cm", 30, "--over", "mean", "--json").json

    def pga(square):
        return pytest.approx(0.05 + (0.05**2 + 0.06 / (G * square)) ** 0.5, rel=1e-6)

    key = "motion.scale_to_pga_g"
    assert found["results"] == [
        {"record": name, "polarity": "normal", "key": key, "value": pga(length**2)}
        for name, length in lengths.items()
    ]
    assert found["suite"] == {"over": "mean", "key": key, "value": pga((0.04 + 0.16 + 1) / 3)}
    assert [Path(file).name for file in found["files"]] == ["threshold.nc", "threshold.png"]
    assert_follows_cf(Path(found["files"][0]))
    assert cli("report", found["files"][0], "--no-plots").status == 0
    page = Path("outputs/s/report.html").read_text(encoding="utf-8")
    assert found["finding"] in page
    assert "--displacement-cm 30 --over=mean" in page
