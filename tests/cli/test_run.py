import errno
import hashlib
import json
import math
import re
import subprocess
import sys
from pathlib import Path

import jsonschema
import netCDF4
import pytest

import slidesim
from tests.cases import KOBE
from tests.support import SCENARIOS, assert_follows_cf

DEMO = SCENARIOS / "bedding-landslide.toml"
RUNAWAY = SCENARIOS / "runaway.toml"


def test_the_demo(cli):
    done = cli("run", DEMO)
    assert done.status == 0
    assert len(done.out.splitlines()) <= 24
    for words in ("Static factor of safety", "Final yield", "peak strength", "residual strength"):
        assert words in done.out
    # Barton's strength, with JRC and JCS scaled from a sample of 0.1 m to a block of 1 m.
    dip, jrc, jcs_mpa = math.radians(22), 6 * 10 ** (-0.02 * 6), 30 * 10 ** (-0.03 * 6)
    friction = math.radians(31 + jrc * math.log10(jcs_mpa / (0.025 * 40 * math.cos(dip))))
    (row,) = (line for line in done.out.splitlines() if "Static factor of safety" in line)
    shown = float(re.search(r"\d\.\d+", row)[0])
    assert shown == pytest.approx(math.tan(friction) / math.tan(dip), abs=0.005)
    folder = Path("outputs/bedding-landslide")
    assert {file.name for file in folder.iterdir()} == {
        "result.nc",
        "history.png",
        "stress-slip.png",
    }
    assert_follows_cf(folder / "result.nc")


@pytest.mark.parametrize("overrides", [[], ["--set", "slope.dip_deg=50"]])
def test_a_collapse_is_null_in_json_and_infinite_in_netcdf(cli, overrides):
    result = cli("run", RUNAWAY, "--json", "--out", "o", *overrides).json["results"][0]
    assert result["status"] == ("statically_unstable" if overrides else "runaway")
    assert result["permanent_displacement_m"] is None
    assert (result["runaway_time_s"] is None) == bool(overrides)
    assert slidesim.open_result("o/result.nc")["permanent_displacement"][0] == float("inf")
    assert_follows_cf(Path("o/result.nc"))


def test_the_file_describes_itself(cli):
    cli("run", RUNAWAY, "--no-plots", "--out", "o", "--set", "joint.jrc=7")
    with netCDF4.Dataset("o/result.nc") as file:
        assert file.slidesim_format == 1
        assert "jrc = 7.0" in file.scenario
        assert "rate_floor = 0.9" in file.scenario
        digest = hashlib.sha256(KOBE.read_bytes()).hexdigest()
        assert list(json.loads(file.input_sha256).values()) == [digest]
        assert all(variable.units and variable.long_name for variable in file.variables.values())
        assert file["displacement"].filters()["zlib"]


@pytest.mark.parametrize("name", ["bedding-landslide", "aftershocks", "plane-failure"])
def test_a_stored_result_runs_again_to_the_same_numbers(cli, name):
    cli("run", SCENARIOS / f"{name}.toml", "--no-plots", "--out", "first")
    assert cli("run", "first/result.nc", "--no-plots", "--out", "second").status == 0
    assert slidesim.open_result("first/result.nc").equals(slidesim.open_result("second/result.nc"))


def test_newmark(cli):
    results = cli("newmark", KOBE, "--ky", 0.1, "--pga", 0.4, "--json").json["results"]
    record = slidesim.read_record(KOBE)
    for result in results:
        expected = slidesim.newmark(record, 0.1, pga_g=0.4, polarity=result["polarity"])
        assert result["permanent_displacement_m"] == expected
    assert [result["polarity"] for result in results] == ["normal", "inverse"]
    assert not Path("outputs").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "gone.toml"], "gone.toml"),
        (["run", DEMO, "--set", "joint.jrc=30"], "at most 20"),
        (["run", DEMO, "--plots"], "--plots"),
        (["run", DEMO, "--set", "joint.jrc"], "error: --set joint.jrc: write table.key=value"),
        (["run", SCENARIOS / "sweep-records.toml"], "--set motion.file=VALUE"),
        (["newmark", "two.csv", "--ky", "0.1"], "--channel"),
        (["run", KOBE], "not valid TOML; give a scenario file"),
        (["run"], "SCENARIO is missing. The scenario file"),
        (["run", DEMO, "--set"], "--set needs a value"),
        (["run", DEMO, "--set", "joint.jrc", "5"], "`5` is not expected here. Write `--set table"),
        (["run", "my", "slope.toml"], "put it in quotes. See `slidesim run --help`"),
        (["newmark", KOBE, "--ky", "0,1"], "must be a number. Write a decimal point"),
        (["newmark", KOBE, "--ky", "0.1g"], "must be a number. Leave out the unit"),
        (["newmark", KOBE], "ky"),
        (["newmark", KOBE, "--ky", "0"], "above 0"),
        (["newmark", "bare.txt", "--ky", "0.1", "--dt", "0.01"], "--units"),
        (["newmark", "nan.csv", "--ky", "0.1"], "line 3"),
        (["newmark", "zero.csv", "--ky", "0.1", "--pga", "0.3"], "cannot scale"),
        (["run", DEMO, "--out", "bare.txt/inside"], "cannot write there"),
    ],
)
def test_bad_input(cli, arguments, words):
    Path("bare.txt").write_text("0.1\n0.2\n-0.1\n")
    Path("nan.csv").write_text("t (s),a (g)\n0,0.1\n0.01,NaN\n0.02,0\n")
    Path("zero.csv").write_text("t (s),a (g)\n0,0\n0.01,0\n0.02,0\n")
    Path("two.csv").write_text("t (s),east (g),north (g)\n0,0,0\n0.01,0.2,0.1\n")
    done = cli(*arguments)
    assert (done.status, done.out) == (2, "")
    assert words in done.err


@pytest.mark.parametrize(
    ("failure", "status"), [(OSError(errno.ENOSPC, "No space left"), 2), (KeyboardInterrupt(), 1)]
)
def test_a_failure_while_writing_leaves_earlier_results_whole(cli, monkeypatch, failure, status):
    def fail(*arguments, **options):
        raise failure

    cli("run", RUNAWAY, "--out", "o", "--no-plots")
    before = {file: file.read_bytes() for file in Path("o").iterdir()}
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", fail)
    assert cli("run", DEMO, "--out", "o").status == status
    assert {file: file.read_bytes() for file in Path("o").iterdir()} == before


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from slidesim.cli.app import main; main(['--help']);"
        "assert not {'numpy', 'numba', 'xarray', 'pydantic'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_schema(cli):
    validator = jsonschema.Draft202012Validator(cli("schema").json)
    slopes = ({"dip_deg": dip, "thickness_m": 1, "unit_weight_kn_m3": 25} for dip in (30, 95, "30"))
    assert [validator.is_valid({"slope": slope}) for slope in slopes] == [True, False, False]
