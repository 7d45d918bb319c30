"""`plot`, `save` and `report` give what the commands give."""

import re
import shutil
from importlib import import_module
from pathlib import Path

import pytest
import xarray as xr

import slidesim
from slidesim.export.kinds import KINDS
from tests.support import ROOT

STORED = ROOT / "tests" / "promises" / "format_1"
TIME = re.compile(rb"\d{4}-\d\d-\d\dT[\d:.]+Z")


def names(files):
    return [Path(file).name for file in files]


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_has_a_module_of_figures(kind):
    assert callable(import_module(f"slidesim.present.figures.{kind}").figures)


@pytest.mark.parametrize(
    ("command", "analyse"),
    [("run", "run"), ("sweep", "sweep"), ("map", "displacement_map"), ("shear", "shear")],
)
def test_save_writes_what_the_command_writes(cli, command, analyse):
    scenario = STORED / f"{command}.toml"
    written = cli(command, scenario, "--out", "a", "--no-plots", "--json").json["files"]
    result = getattr(slidesim, analyse)(slidesim.load_scenario(scenario))
    files = slidesim.save(result, "b", plots=False)
    assert names(files) == names(written)
    xr.testing.assert_equal(*(slidesim.open_result(one[0]) for one in (files, written)))
    for ours, theirs in zip(files[1:], written[1:], strict=True):
        # A GeoPackage holds the time at which it was written.
        assert TIME.sub(b"", ours.read_bytes()) == TIME.sub(b"", Path(theirs).read_bytes())
    figures = [f"{name}.png" for name in slidesim.plot(result)]
    assert figures and {*figures, *names(files[1:])} <= set(KINDS[command].companions)


def test_a_report_goes_to_a_page_or_a_folder(cli):
    result = slidesim.open_result(STORED / "shear.nc")
    files = slidesim.report(result, "site.html")
    assert names(files) == ["site.html", "site-scenario.toml", "site-shear.png"]
    page = files[0].read_text(encoding="utf-8")
    assert "slidesim shear site-scenario.toml" in page
    assert cli("report", STORED / "shear.nc", "--out", "a", "--json").json["finding"] in page
    files = slidesim.report(STORED / "shear.nc", "b", plots=False)
    assert files == [Path("b/report.html"), Path("b/report-scenario.toml")]


def test_a_report_never_replaces_the_scenario(cli):
    shutil.copy(STORED / "shear.toml", "site-scenario.toml")
    result = slidesim.shear(slidesim.load_scenario("site-scenario.toml"))
    with pytest.raises(slidesim.InputError, match="is an input"):
        slidesim.report(result, "site.html")
    assert Path("site-scenario.toml").read_bytes() == (STORED / "shear.toml").read_bytes()


def test_older_files_are_a_python_warning(tmp_path):
    (tmp_path / "history.png").write_text("old")
    with pytest.warns(UserWarning, match="history.png"):
        slidesim.save(slidesim.open_result(STORED / "result.nc"), tmp_path, plots=False)


def test_what_is_no_whole_result_is_refused(tmp_path):
    result = slidesim.open_result(STORED / "result.nc")
    for wrong, code in ((result.isel(polarity=0), "partial-result"), ([1.0], "not-a-result")):
        with pytest.raises(slidesim.InputError) as raised:
            slidesim.save(wrong, tmp_path)
        assert raised.value.code == code
    with pytest.raises(slidesim.InputError, match=r"limits_cm.* are for a map"):
        slidesim.report(result, tmp_path, limits_cm=[1, 2])
    assert list(tmp_path.iterdir()) == []


def test_a_record_a_fit_and_a_roughness_are_drawn(tmp_path):
    peaks, profile = tmp_path / "peaks.csv", tmp_path / "profile.csv"
    peaks.write_text("normal_stress_mpa,peak_shear_mpa\n1,0.7\n2,1.3\n3,1.8\n4,2.5\n")
    profile.write_text("x (mm),z (mm)\n" + "".join(f"{i},{i % 2 / 10}\n" for i in range(101)))
    axes = slidesim.plot(slidesim.fit("coulomb", peaks))["fit"].axes[0]
    assert axes.lines[0].get_ydata() == pytest.approx([0.7, 1.3, 1.8, 2.5])
    assert "Z2 = 0.100" in slidesim.plot(slidesim.roughness(profile))["roughness"].get_suptitle()
    figure = slidesim.plot(slidesim.Record([0, 0.3, -0.1, 0], 0.01))["record"]
    assert "PGA 0.3 g" in [line.get_label() for axes in figure.axes for line in axes.lines]
