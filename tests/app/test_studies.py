"""The Studies tab. What it writes is held against the command that it shows."""

import os
import shlex
import shutil
import threading
from pathlib import Path

import pytest
from playwright.sync_api import expect

import slidesim
from slidesim.app.forms.entries import text_of, value_of
from slidesim.app.studies.search import Search
from slidesim.app.studies.vary import first_values
from slidesim.app.studies.work import MAP, SELECT, SWEEP, THRESHOLD, Job, Jobs
from slidesim.cli.app import main
from tests.app.workbench import PATIENCE_MS, Workbench
from tests.support import RECORDS

SLOPE = """[slope]
thickness_m = 20
unit_weight_kn_m3 = 25
dip_deg = 22

[joint]
law = "coulomb"
friction_deg = 30

[motion]
file = "records/a.csv"
"""
GRID = "ncols 4\nnrows 4\nxllcorner 5e5\nyllcorner 4e6\ncellsize 10\n" + "0 4 8 12\n" * 4
MARKUP = "<img src=x onerror=window.ran=1>"
TABLES = {
    SELECT: {
        "selection": {
            "library": "records",
            "count": 1,
            "target": {"code": "eurocode_8", "ag_g": 0.3, "ground": "B"},
        }
    },
    SWEEP: {"sweep.vary.joint.friction_deg": [28, 31]},
    THRESHOLD: {},
    MAP: {
        "slope.dip_deg": None,
        "map": {"dem": "dem.asc", "crs": "EPSG:32616", "plane": "surface"},
    },
}
EACH_STUDY = pytest.mark.parametrize("study", TABLES, ids=lambda study: study.command)


@pytest.fixture(autouse=True)
def _project(folder):
    (folder.root / "records").mkdir()
    shutil.copy(RECORDS / "northridge-1994-pac-175.csv", folder.root / "records/a.csv")
    shutil.copy(RECORDS / "coyote-lake-1979-g02-050.csv", folder.root / f"records/{MARKUP}.csv")
    (folder.root / "dem.asc").write_text(GRID)
    (folder.root / "cut.toml").write_text(SLOPE)


class Studies(Workbench):
    """By keyboard. An edit has arrived once the command at the foot of the page has it."""

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name, command=""):
        self.button(name).and_(self.page.locator(":enabled")).press("Enter")
        self.sees(".command", command)

    def fill(self, key, text):
        self.entry(key).fill(text)
        self.sees(".command", text)

    def pick(self, key, option, command):
        self.field(key).get_by_role("combobox").press("ArrowDown")
        self.page.get_by_role("option", name=option, exact=True).press("Enter")
        self.sees(".command", command)
        self.page.get_by_role("listbox").wait_for(state="hidden")

    def is_at(self, name):
        expect(self.button(name)).to_be_focused(timeout=PATIENCE_MS)

    def repeated(self, file):
        """The page's result, once the command that it shows has given the same."""
        self.page.locator(".study-finding, .study-answer .banner").wait_for()
        assert self.page.locator(".study-answer .banner").all_inner_texts() == []
        _, *words = shlex.split(self.page.inner_text(".command"))
        assert main([*words, "--out", "again", "--no-plots"]) == 0
        ours, again = (slidesim.open_result(Path(out, file)) for out in ("outputs/cut", "again"))
        assert ours.equals(again)
        return ours


def test_from_a_suite_to_a_sweep_a_threshold_and_a_map(page, server, folder, monkeypatch):
    monkeypatch.chdir(folder.root)
    bench = Studies(page, server)
    bench.tab("Studies")

    bench.press("Suite", "slidesim select")
    bench.press("Add a selection", "selection=")
    bench.is_at("Suite")
    assert "in m" not in bench.field("selection.target.ground").inner_text()
    bench.fill("selection.target.ag_g", "-1")
    bench.sees(bench.field("selection.target.ag_g"), "ag_g is -1, but must be above 0")
    bench.fill("selection.target.ag_g", "0.25")
    bench.entry("selection.count").fill("2")
    bench.sees(".command", "count = 2")
    bench.press("Select the suite")
    bench.repeated("selection.nc")
    bench.sees(".study-figures", MARKUP)
    assert page.evaluate("[window.ran, document.querySelector('img[src=x]')]") == [None, None]
    bench.press("Use this suite in the sweep and the threshold", "suite.csv")

    bench.press("Threshold", "slidesim threshold")
    bench.pick("key", "joint.friction_deg", "--key joint.friction_deg")
    bench.fill("displacement-cm", "2.5")
    bench.press("Search")
    found = bench.repeated("threshold.nc")
    assert (found.sizes["record"], found.attrs["threshold_target"]) == (2, 0.025)
    page.wait_for_function("document.querySelector('.study-figures img').naturalWidth")
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Open the report").press("Enter")
    bench.sees(opened.value.locator("body"), page.inner_text(".study-finding"))
    opened.value.close()
    bench.entry("from").fill("low")
    bench.sees(bench.field("from"), "must be a number")
    bench.sees(".study-status", "This result is old")
    bench.entry("from").fill("")
    bench.sees(".study-status", "Finished")
    os.utime(folder.root / "records/a.csv", ns=(0, 0))
    bench.sees(".study-status", "This result is old")

    go_on, told = threading.Event(), Job._progress
    monkeypatch.setattr(Job, "_progress", lambda *said: (told(*said), go_on.wait()))
    varied = "sweep.vary.joint.friction_deg"
    bench.press("Sweep", "slidesim sweep")
    bench.pick("sweep.vary", "joint.friction_deg", "count = 5")
    bench.pick(varied, "list", "[24, 36]")
    bench.fill(f"{varied}.values", "28, 29, 31")
    try:
        bench.press("Run the sweep")
        bench.sees(".study-status", "0 of 12 cases")
        bench.is_at("Cancel")
        bench.reload()
        bench.is_at("Sweep")
        bench.press("Cancel")
        bench.sees(".study-status", "Cancelling")
    finally:
        go_on.set()
    bench.sees(".study-status", "Cancelled")
    bench.is_at("Run the sweep")
    (mine := folder.root / "outputs/cut/sweep.csv").write_text("mine")
    bench.press("Run the sweep")
    bench.sees(page.get_by_role("dialog"), "sweep.csv")
    assert mine.read_text() == "mine"
    bench.answer("Replace them")
    assert bench.repeated("sweep.nc")["permanent_displacement"].shape == (2, 2, 3)

    bench.press("Map", "slidesim map")
    bench.press("Add a map")
    bench.sees(page.get_by_role("dialog"), "slope.dip_deg, sweep")
    bench.answer("Remove them")
    bench.sees(".command", "slope.dip_deg= ")
    bench.pick("map.dem", "dem.asc", "dem.asc")
    bench.press("Make the map")
    bench.sees(".study-answer .warning:has-text('no CRS')", "map.crs")
    bench.fill("map.crs", "EPSG:32616")
    bench.press("Make the map")
    page.locator(".study-answer .warning:has-text('no CRS')").wait_for(state="detached")
    assert bench.repeated("map.nc")["status"].shape == (4, 4)
    bench.press("Remove the map")
    bench.button("Add a map").wait_for()
    assert folder.document("cut.toml").get("slope.dip_deg") == 22
    assert folder.document("cut.toml").get(varied) == [28, 29, 31]


def job_of(folder, study, changes=()):
    document = folder.document("cut.toml")
    for key, value in (TABLES[study] | dict(changes)).items():
        document.set(key, value)
    out = folder.root / "outputs/cut"
    return Job(study, document.path, document.text, document.keys(), {}, out)


@EACH_STUDY
def test_a_cancelled_study_leaves_no_file(folder, study):
    before, job = folder.files(), job_of(folder, study)
    job.cancelling = True
    job.work(pytest.fail)
    assert job.state == "cancelled"
    assert sum(file.is_file() for file in folder.root.rglob("*")) == len(before)


@EACH_STUDY
@pytest.mark.parametrize("link", ["outputs", "outputs/cut", "records"])
def test_no_study_follows_a_link_outside(folder, study, link):
    (folder.root / link).mkdir(parents=True, exist_ok=True)
    outside = (folder.root / link).rename(folder.root.parent / "outside")
    (folder.root / link).symlink_to(outside)
    before, job = set(outside.iterdir()), job_of(folder, study)
    job.work(pytest.fail)
    assert "leads outside the workbench's folder" in job.problems[0]
    assert set(outside.iterdir()) == before


def test_only_files_from_elsewhere_are_asked_about(folder):
    jobs, job = Jobs(), job_of(folder, THRESHOLD)
    job.work(jobs._remember)
    assert (job.state, jobs.would_replace(THRESHOLD, job.out)) == ("done", [])
    (report := job.out / "threshold-report.html").write_text("with my notes")
    assert jobs.would_replace(THRESHOLD, job.out) == [report]
    assert jobs.would_replace(SWEEP, job.out) == []
    assert job.out / "threshold.nc" in Jobs().would_replace(THRESHOLD, job.out)


@pytest.mark.parametrize("way", ["list", "range", "normal", "lognormal", "uniform", "triangular"])
def test_each_way_to_vary_starts_with_values_that_are_taken(way):
    for own in (30, 0, None, "raster.tif"):
        vary = {"joint.friction_deg": first_values("joint.friction_deg", way, own)}
        samples = {} if way in ("list", "range") else {"samples": 8}
        study = slidesim.Scenario(joint={"law": "coulomb"}, sweep={"vary": vary, **samples})
        assert list(study.sweep.vary) == ["joint.friction_deg"]


def test_a_correlation_is_shown_as_it_must_be_typed():
    correlation = [["joint.jrc", "joint.jcs_mpa", 0.5]]
    assert value_of(text_of(correlation)) == correlation


def test_a_searchs_options_are_its_arguments():
    typed = {"factor-of-safety": "1.3", "to": "40"}
    search = Search("factor-of-safety", "slope.dip_deg", typed=typed)
    assert shlex.join(search.options()) == "--factor-of-safety 1.3 --to 40 --key slope.dip_deg"
    given = {name: value for name, value in search.arguments().items() if value is not None}
    assert given == {"factor_of_safety": 1.3, "high": 40, "key": "slope.dip_deg"}
