"""The workbench: from a slider's move to the new curve in Chromium, against `slidesim run`."""

import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.measure import ROOT, in_new_process, show

_MOVES = 12
# The clock starts at the key, and stops in the frame after the chart has drawn another curve.
_TIME_A_MOVE = """() => {
  const chart = getElement(document.querySelector(".histories")).chart;
  const slip = () => chart.getModel().getSeriesByName("this analysis")[0].option.data.at(-1)[1];
  const before = slip();
  window.moved = new Promise((resolve) => addEventListener("keydown", (key) => {
    chart.on("rendered", function drawn() {
      if (slip() == before) return;
      chart.off("rendered", drawn);
      requestAnimationFrame(() => resolve((performance.now() - key.timeStamp) / 1000));
    });
  }, { once: true, capture: true }));
}"""


@contextmanager
def workbench(folder):
    command = [sys.executable, "-m", "slidesim", "app", folder, "--no-browser"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


def move_times(page, name):
    page.get_by_role("combobox", name="Scenario").click()
    page.get_by_role("option", name=name).click()
    page.get_by_text(f"slidesim run {name}").wait_for()
    page.locator("[data-number='Range of the model']", has_text=re.compile(r"\w")).wait_for()
    page.get_by_role("slider", name="Dip (°), slider", exact=True).focus()
    times = []
    for number in range(_MOVES):
        page.wait_for_timeout(1000)  # the range follows each move
        page.evaluate(_TIME_A_MOVE)
        page.keyboard.press("ArrowLeft" if number % 2 else "ArrowRight")
        times.append(page.evaluate("moved"))
    return times


def main():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        in_new_process("-m", "slidesim", "init", folder)
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.set_default_timeout(300_000)
        with workbench(folder) as address:
            page.goto(address)
            for name in ("scenarios/bedding-landslide.toml", "scenarios/wedge.toml"):
                run = ("-m", "slidesim", "run", Path(folder, name), "--out", Path(folder, "out"))
                warm = min(in_new_process(*run)[0] for _ in range(3))
                times = move_times(page, name)
                show(f"A warm run of {name}", warm, "s")
                show(
                    f"A slider's move to the new curve, median of {_MOVES}",
                    median(times) * 1e3,
                    "ms",
                )
                show("The slowest move", max(times) * 1e3, "ms")
                show("The median against the run", median(times) / warm, "×", at_most=0.2)
