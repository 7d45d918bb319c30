import csv
import shutil
from pathlib import Path

import pytest
from matplotlib.image import imread

import slidesim
from tests.cases import KOBE, PACOIMA
from tests.support import SCENARIOS, assert_follows_cf

RUNAWAY = SCENARIOS / "runaway.toml"


def test_the_files_of_a_sweep(cli):
    small = ("--set", "sweep.samples=8", "--baselines")
    found = cli("sweep", SCENARIOS / "sweep-fragility.toml", *small, "--out", "o", "--json").json
    assert found["cases"] == sum(found["status_counts"].values()) == 2 * 6 * 10 * 8
    names = {"sweep", "percentiles", "fragility", "heat-map", "influence", "annual-rate"}
    assert {Path(file).stem for file in found["files"]} == names
    assert_follows_cf(Path("o/sweep.nc"))

    study = slidesim.open_result("o/sweep.nc")
    with Path("o/sweep.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert (
        sum(row["permanent_displacement_m"] == "inf" for row in rows)
        == found["status_counts"]["runaway"]
        > 0
    )
    for row in rows[::97]:
        case = study.sel(
            polarity=row["polarity"],
            motion_file=row["motion_file"],
            sample=int(row["sample"]),
            motion_scale_to_pga_g=float(row["motion_scale_to_pga_g"]),
        )
        assert float(row["permanent_displacement_m"]) == case["permanent_displacement"]
        assert float(row["joint_jrc"]) == case["joint_jrc"]
        assert float(row["pga_g"]) == pytest.approx(float(row["motion_scale_to_pga_g"]))

    assert cli("sweep", "o/sweep.nc", "--out", "again", "--no-plots").status == 0
    assert slidesim.open_result("again/sweep.nc").equals(study)


def test_file_names_stay_text(cli):
    shutil.copy(RUNAWAY, "s.toml")
    shutil.copy(KOBE, "=1+1.csv")
    shutil.copy(PACOIMA, "$x^{$ 汶川.csv")
    vary = [
        "motion.file=",
        "sweep.vary.motion.file='*.csv'",
        "sweep.vary.joint.cycle_count=['travel','episode']",
    ]
    assert cli("sweep", "s.toml", *(f"--set={text}" for text in vary), "--out", "o").status == 0
    assert ",'=1+1.csv," in Path("o/sweep.csv").read_text(encoding="utf-8-sig")
    assert "$x^{$ 汶川.csv" in slidesim.open_result("o/sweep.nc")["motion_file"]


@pytest.mark.parametrize(
    "vary",
    [
        "slope.dip_deg=[20]",
        "slope.dip_deg=[60, 70]",
        "motion.scale_to_pga_g=[0.01, 0.02]",
        "motion.polarity=['normal','inverse']",
    ],
)
def test_a_sweep_with_little_in_it_still_draws(cli, vary):
    found = cli("sweep", RUNAWAY, "--set", f"sweep.vary.{vary}", "--json").json
    values = vary.count(",") + 1
    assert found["cases"] == (values if "polarity" in vary else 2 * values)
    assert imread("outputs/runaway/fragility.png").std() > 0.01  # a blank page has none


def test_a_scenario_with_no_sweep(cli):
    done = cli("sweep", RUNAWAY)
    assert (done.status, "needs a [sweep] table" in done.err) == (2, True)


def test_the_json_holds_what_is_printed(cli):
    Path("h.csv").write_text("pga_g,rate\n0.05,0.1\n2,0.00001\n")
    vary = "--set=sweep.vary.motion.scale_to_pga_g=[0.05, 0.3, 0.45, 0.6, 1.2]"
    command = ("sweep", RUNAWAY, vary, "--hazard", "h.csv", "--baselines", "--no-plots")
    printed, found = cli(*command).out, cli(*command, "--json").json
    assert found["title"] in printed
    assert found["finding"] in printed
    assert found["shape"] == {"polarity": 2, "motion.scale_to_pga_g": 5}
    for limit in found["limits"]:
        (line,) = (line for line in printed.splitlines() if line.startswith(limit["name"]))
        assert f"{limit['annual_rate']:.2e} ({limit['annual_rate_at_most']:.2e})" in line
        assert f"{100 * limit['share']:.1f} % " in line
        fit = limit["fragility"]
        assert (f"{fit['median']:.3g}" if fit else limit["no_fit"].partition(";")[0]) in line
    weakest, *_, strongest = found["grid"]
    assert (weakest["displacement_m"], weakest["collapse"]) == (0, False)
    assert (strongest["displacement_m"], strongest["collapse"]) == (None, True)
    assert f"{strongest['peak_displacement_m']:.3g} m" in printed
    assert found["percentiles_m"]["84"] == [point["displacement_m"] for point in found["grid"]]


def test_a_stored_result_is_not_blamed_for_its_defaults(cli):
    cli("sweep", RUNAWAY, "--set=sweep.vary.slope.dip_deg=[18, 20]", "--no-plots", "--out", "o")
    again = cli("sweep", "o/sweep.nc", "--no-plots", "--out", "again")
    assert (again.status, "no effect" in again.err) == (0, False)


def test_a_set_value_that_the_sweep_replaces(cli):
    command = ("sweep", RUNAWAY, "--set=sweep.vary.slope.dip_deg=[18, 20]", "--no-plots")
    assert "--set slope.dip_deg has no effect" in cli(*command, "--set=Slope.dip_deg = 25").err
    assert "no effect" not in cli(*command, "--set=slope.thickness_m=30").err
