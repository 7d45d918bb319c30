"""Scenarios and results that a release wrote open in every later one. Never edit `format_1/`."""

import shutil
from pathlib import Path

import pytest
import xarray as xr

import slidesim

FORMAT_1 = Path(__file__).parent / "format_1"
RESULTS = {"run": "result.nc", "sweep": "sweep.nc", "map": "map.nc", "shear": "shear.nc"}
ANSWERS = {"shear": ["cycle_peak_shear", "peak_slip"]}


@pytest.fixture
def kept(cli):
    return Path(shutil.copytree(FORMAT_1, "kept"))


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_opens_whole_and_reports_with_no_other_file(cli, kind):
    shutil.copy(FORMAT_1 / RESULTS[kind], "alone.nc")
    opened = slidesim.open_result("alone.nc")
    assert opened.attrs["slidesim_format"] == 1
    with xr.open_dataset("alone.nc", decode_timedelta=False) as plain:
        assert opened.equals(plain)
    finding = cli("report", "alone.nc", "--json", "--no-plots").json["finding"]
    page = Path("report.html").read_text(encoding="utf-8")
    assert finding in page
    assert "in format 1</h1>" in page


@pytest.mark.parametrize("kind", RESULTS)
@pytest.mark.parametrize("source", ["scenario", "result"])
def test_the_scenario_still_gives_its_result(cli, kept, kind, source):
    file = kept / (f"{kind}.toml" if source == "scenario" else RESULTS[kind])
    assert cli(kind, file, "--no-plots", "--out", "again").status == 0
    then, now = (slidesim.open_result(Path(folder, RESULTS[kind])) for folder in (kept, "again"))
    assert set(then.variables) <= set(now.variables)
    for name in ANSWERS.get(kind, ["permanent_displacement", "status"]):
        # Within the accuracy that the solver promises.
        xr.testing.assert_allclose(now[name], then[name], rtol=0.01)
