"""The page in Chromium."""

import json
import re
import shlex
import subprocess
import sys
import threading

import numpy as np
import pytest
import tomli_w
from playwright.sync_api import expect

from slidesim import load_scenario, read_record, run
from slidesim.app.attempt import attempt
from slidesim.export.examples import example_files
from slidesim.results.number_text import length_text
from tests.app.workbench import Workbench
from tests.geometry.examples import WEDGE, coulomb

BLOCK = """[slope]
geometry = "newmark"
ky_g = 0.1  # from the site's report

[motion]
file = "pulse.csv"
"""


def command_line(folder, *words):
    command = [sys.executable, "-m", "slidesim", *words]
    return subprocess.run(command, cwd=folder.root, capture_output=True, text=True)


@pytest.fixture
def kobe(tmp_path):
    """A real record as one bare column in cm/s², outside the project folder."""
    source = next(file for file in example_files() if file.name.startswith("kobe"))
    record = read_record(source)
    np.savetxt(file := tmp_path / "kobe.txt", record.acceleration_g * 980.665, "%.5f")
    return file, record


@pytest.fixture
def block(page, server, folder):
    """A Newmark block under a pulse of 0.3 g for 1 s. It slides A t² (A/ky − 1) g / 2."""
    times = np.arange(4001) / 1000
    rows = np.column_stack([times, 0.3 * (times < 1), 0.2 * (times < 1)])
    np.savetxt(folder.root / "pulse.csv", rows[:, :2], "%g", ",", header="time (s),acc (g)")
    np.savetxt(folder.root / "two.csv", rows, "%g", ",", header="time (s),strong (g),weak (g)")
    (folder.root / "block.toml").write_text(BLOCK)
    bench = Workbench(page, server)
    bench.sees(bench.number("Displacement"), "2.94 m")
    return bench


def test_from_an_empty_folder_to_a_report(kobe, page, server, folder):
    bench, (file, record) = Workbench(page, server), kobe
    bench.sees(".welcome", "Wedge in a rock cut")
    bench.press("New scenario")
    bench.answer("Create")

    bench.choose("slope.geometry", "wedge")
    bench.entry("slope.face_height_m").fill("24")
    bench.sees(".sketch figcaption", "24 m high")
    bench.tab("Joints")
    bench.choose("slope.joints", "one for each surface")
    bench.choose("joints.plane-2.law", "coulomb")
    bench.entry("joints.plane-2.friction_deg").fill("33")

    bench.tab("Shaking")
    bench.upload(file)
    bench.sees(bench.field("motion.dt_s"), "states no time step")
    bench.entry("motion.dt_s").fill(str(record.dt_s))
    bench.sees(bench.field("motion.units"), "states no unit")
    bench.choose("motion.units", "cm/s2")
    bench.sees(".measures", f"PGA (g){record.pga_g:.3g}")
    bench.choose("motion.scaling", "to a PGA")
    bench.entry("motion.scale_to_pga_g").fill("0.4")
    bench.sees(".measures", "PGA (g)0.4PGV")

    bench.tab("Slope")
    bench.press("Pin")
    bench.sees(".pinned", "Pinned")
    bench.field("slope.dip_deg").locator("[tabindex]").last.press("ArrowRight")
    bench.holds("slope.dip_deg", "35.5")
    bench.sees(".pinned", "It had slope.dip_deg = 35.")
    assert bench.curve("this analysis")[-1][1] > bench.curve("pinned")[-1][1] > 0
    good = bench.number("Displacement").inner_text()

    bench.entry("slope.second_dip_deg").fill("120")
    bench.wait("old")
    marked = bench.field("slope.second_dip_deg").get_by_role("alert").inner_text()
    bench.reload()
    bench.holds("slope.second_dip_deg", "120")
    bench.sees(".banner", "The result below is old")
    assert bench.number("Displacement").inner_text() == good
    assert not (folder.root / "slope.toml").exists()

    bench.entry("slope.second_dip_deg").fill("55")
    bench.wait()
    page.keyboard.press("Control+s")
    bench.sees(".command", re.compile("^slidesim run slope.toml$"))
    bench.reload()
    bench.holds("slope.dip_deg", "35.5")
    bench.sees(bench.number("Range of the model"), "m")

    refused = command_line(folder, "run", "slope.toml", "--set", "slope.second_dip_deg=120")
    assert "at most 90" in marked
    assert f"slope.toml: {marked}" in refused.stderr
    printed = json.loads(command_line(folder, "run", "slope.toml", "--json", "--no-plots").stdout)
    slip = max(one["permanent_displacement_m"] for one in printed["results"])
    assert [one["joint_law"] for one in printed["surfaces"]] == ["dong-barton-bandis", "coulomb"]
    assert bench.curve("this analysis")[-1][1] == pytest.approx(slip * (100 if slip < 1 else 1))
    for name, text in {
        "Displacement": length_text(slip),
        "Factor of safety": f"{printed['static_factor_of_safety']:.2f}",
        "Yield acceleration, ky": f"{printed['initial_yield_acceleration_g']:.3f} g",
    }.items():
        assert bench.number(name).inner_text() == text
    bench.sees(".finding", printed["range_finding"])

    with page.expect_popup() as opened:
        bench.press("Report")
    bench.sees(opened.value.locator("body"), printed["finding"])


def test_the_command_repeats_the_screen_and_saving_keeps_comments(block, folder):
    block.entry("slope.ky_g").fill("")
    block.entry("slope.ky_g").fill("0.15")
    block.sees(block.number("Displacement"), "1.47 m")
    _, _, name, flag, override = shlex.split(block.page.inner_text(".command"))
    result = run(load_scenario(folder.root / name, [override]))
    assert (flag, result["permanent_displacement"].max()) == ("--set", pytest.approx(1.47, 2e-3))
    block.press("Save")
    block.sees(".saved", "Saved")
    file = folder.root / "block.toml"
    assert file.read_text() == BLOCK.replace("0.1 ", "0.15 ")

    file.write_text(BLOCK.replace("0.1 ", "0.2 "))  # with no edit to lose, the page follows
    block.holds("slope.ky_g", "0.2")
    block.entry("slope.ky_g").fill("0.25")
    block.sees(".saved", "Not saved")
    file.write_text(BLOCK)
    block.press("Save")
    block.sees(block.page.get_by_role("dialog"), "changed outside")
    block.answer("Cancel")
    assert file.read_text() == BLOCK

    block.press("Save as")
    block.page.get_by_label("File name").fill("cases/steep")
    block.answer("Save")
    block.sees(".command", "slidesim run cases/steep.toml")
    moved = BLOCK.replace("0.1 ", "0.25 ").replace("pulse", "../pulse")
    assert ((folder.root / "cases/steep.toml").read_text(), file.read_text()) == (moved, BLOCK)


def test_a_channel_is_asked_for_and_the_slip_is_played_and_zoomed(block):
    page = block.page
    page.get_by_label("Time of the playback").fill("1")  # (A − ky) g t² / 2
    block.sees(".player", re.compile(r"1\.0 s, slip 98\.\d cm"))
    assert page.get_attribute(".panels [data-role=mass]", "transform").startswith("translate(-")
    block.press("Play")
    block.sees(".player", "4.0 s, slip 2.94 m")

    whole = len(block.curve("this analysis"))
    block.press("Zoom in")
    page.wait_for_function(
        """whole => {
            const drawn = getElement(document.querySelector(".histories")).chart.getOption();
            return drawn.dataZoom[0].start == 25 && drawn.series[2].data.length > whole;
        }""",
        arg=whole,
    )

    block.tab("Shaking")
    block.choose("motion.file", "two.csv")
    block.sees(block.field("motion.channel"), "has 2 channels")
    block.choose("motion.channel", "weak")
    block.sees(block.number("Displacement"), re.compile(r"^9(8|7\.9)(\.\d)? cm"))


def test_every_control_has_a_name_and_users_text_stays_text(block):
    page, text = block.page, "<img src=x onerror=window.ran=1>{{window.ran=1}}"
    block.entry("slope.ky_g").fill(text)
    block.sees(".banner", text)
    for tab in ("Shaking", "Analysis", "Slope", "File"):
        block.tab(tab)
        nameless = r"- (button|textbox|combobox|slider|checkbox|tab)(?! \")\b.*"
        assert not re.findall(nameless, page.locator("body").aria_snapshot())
    page.get_by_label("The scenario file").fill(f"[slope\n{text}")
    block.sees(".banner", "not valid TOML")
    block.tab("Slope")
    block.sees(".inputs", "Mend it here")
    assert page.evaluate("[window.ran, document.querySelector('img[src=x]')]") == [None, None]


def test_an_example_opens_in_an_empty_folder(page, server, folder):
    bench = Workbench(page, server)
    page.get_by_role("button", name="scenarios/bedding-landslide.toml").press("Enter")
    bench.sees(bench.number("Displacement"), " cm")
    result = run(load_scenario(folder.root / "scenarios/bedding-landslide.toml"))
    slip = result["permanent_displacement"].item()
    assert bench.number("Displacement").inner_text() == length_text(slip)


def test_the_keyboard_alone_changes_a_slope_and_saves_it(block, folder):
    page, keys = block.page, block.page.keyboard
    page.on("filechooser", lambda _: None)  # Playwright needs a moment to begin to listen

    def go_to(name):
        """By Tab alone."""
        for _ in range(40):
            keys.press("Tab")
            now = page.evaluate(
                "() => document.activeElement.ariaLabel ?? document.activeElement.innerText"
            )
            if now.split("\n")[-1] == name:
                return
        pytest.fail(f"Tab does not reach {name}")

    go_to("ky (g)")
    keys.type("0,15")
    block.sees(block.field("slope.ky_g").get_by_role("alert"), "decimal point")
    keys.press("Control+a")
    keys.type("0.15")
    block.sees(block.number("Displacement"), "1.47 m")

    go_to("Slope")
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        keys.press(key)
    block.field("motion.scaling").wait_for()
    go_to("Drop a record here, or choose a file")
    with page.expect_file_chooser():
        keys.press("Enter")
    go_to("Scaling")
    keys.press("ArrowDown")
    page.get_by_role("option", name="by a factor").wait_for()
    for key in ("ArrowDown", "Enter"):
        keys.press(key)
    block.holds("motion.scale", "1")
    page.locator("[data-key='motion.scaling']:focus-within").wait_for()  # in the new form
    keys.press("Tab")
    keys.type("2")
    keys.press("Control+s")
    block.sees(block.number("Displacement"), "8.8")  # 0.6 (0.6 / 0.15 − 1) g / 2
    block.sees(".command", re.compile("^slidesim run block.toml$"))
    assert (folder.root / "block.toml").read_text().endswith("scale = 2\n")


def test_what_a_file_brings_with_it_is_seen_without_scrolling(block, folder):
    file, page = folder.root / "block.toml", block.page
    plane = (
        "[slope]\ngeometry = 'plane'\nface_height_m = 30\nunit_weight_kn_m3 = 25\ndip_deg = 25\n"
    )
    joint = "[joint]\njrc = 6\njcs_mpa = 30\nbasic_friction_deg = 31\nresidual_friction_deg = 27\n"
    file.write_text(f"{plane}face_angle_deg = 20\n{joint}")
    block.sees(block.field("slope.face_angle_deg").get_by_role("alert"), "must be steeper")

    page.set_viewport_size({"width": 1280, "height": 500})
    block.entry("slope.face_angle_deg").fill("65")
    block.sees(".result > .warning", "normal stress")
    expect(page.locator(".result > .warning")).to_be_in_viewport(ratio=0.9)


def test_a_former_problem_goes_while_a_slow_answer_is_worked_out(block, monkeypatch):
    block.entry("slope.ky_g").fill("x")
    block.wait("old")
    compiled = threading.Event()
    monkeypatch.setattr("slidesim.app.bench._STALE_S", 0.01)
    monkeypatch.setattr(
        "slidesim.app.bench.attempt", lambda *given: compiled.wait() and attempt(*given)
    )
    try:
        block.entry("slope.ky_g").fill("0.15")
        block.wait("working")
        assert block.page.locator(".field.wrong").count() == 0
    finally:
        compiled.set()
    block.sees(block.number("Displacement"), "1.47 m")


def test_nothing_is_lost_by_a_cleared_field_a_report_or_a_change_of_joints(block, folder):
    page, file = block.page, folder.root / "block.toml"
    (report := folder.root / "outputs/block/report.html").parent.mkdir(parents=True)
    report.write_text("my notes")
    block.press("Report")
    block.answer("Cancel")
    assert report.read_text() == "my notes"

    file.write_text(BLOCK.replace("[motion]", "thrust_angle_deg = 5\n[motion]"))
    block.holds("slope.thrust_angle_deg", "5")
    block.entry("slope.thrust_angle_deg").fill("6")
    block.sees(".saved", "Not saved")
    saved = file.read_bytes()
    file.write_bytes(saved.replace(b"0.1 ", b"0.25 "))
    block.sees(".command", "--set slope.ky_g=0.1")
    block.sees(".saved", "changed outside")
    file.write_bytes(saved)
    block.sees(".saved", re.compile("^Not saved$"))
    block.entry("slope.thrust_angle_deg").fill("")
    page.keyboard.press("Control+s")
    block.sees(".saved", re.compile("^Saved$"))
    assert "thrust" not in file.read_text()

    joints = {"bed": coulomb(40), "cross": coulomb(33)}
    file.write_text(
        text := tomli_w.dumps({"slope": WEDGE | {"joints": [*joints]}, "joints": joints})
    )
    block.holds("slope.second_dip_deg", "55")
    block.tab("Joints")
    block.choose("slope.joints", "one for all")
    block.holds("joint.friction_deg", "40")
    block.choose("slope.joints", "one for each")
    block.holds("joints.cross.friction_deg", "33")
    assert folder.document("block.toml").text == text
