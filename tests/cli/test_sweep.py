import csv
import shutil
from pathlib import Path

import pytest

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
    assert cli("sweep", RUNAWAY, "--set", f"sweep.vary.{vary}").status == 0
    assert Path("outputs/runaway/fragility.png").exists()


def test_a_scenario_with_no_sweep(cli):
    done = cli("sweep", RUNAWAY)
    assert (done.status, "needs a [sweep] table" in done.err) == (2, True)
