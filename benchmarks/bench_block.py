"""The rigid block on pySLAMMER's 18 records: one polarity, no baselines or histories."""

import compileall
import os
import tempfile
from unittest import mock

import numpy as np

import slidesim
from benchmarks.measure import ROOT, in_new_process, show
from benchmarks.peers import (
    EXAMPLE,
    RECORDS,
    pynewmarkdisp_work,
    pyslammer_work,
    seconds_an_analysis,
)
from slidesim.scenario.resolving import resolve
from slidesim.scenario.shaking import Shaking
from slidesim.solvers.batch import solve

DEMO = "scenarios/bedding-landslide.toml"


def first_run(arguments):
    """Seconds, with no compiled code stored."""
    with tempfile.TemporaryDirectory() as empty, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        return in_new_process(*arguments)[0]


def main():
    levels, peaks = np.linspace(0.02, 0.4, 1000), np.linspace(0.2, 1.0, 2000)
    slope = slidesim.Scenario(**EXAMPLE, motion={"record": RECORDS[0]})
    slopes = slope.with_values({"motion.scale_to_pga_g": peaks})

    slammer, newmarkdisp, constant, wearing = seconds_an_analysis(
        pyslammer_work(),
        pynewmarkdisp_work(),
        (lambda: [slidesim.newmark(r, levels) for r in RECORDS], levels.size * len(RECORDS)),
        (
            lambda: [solve(resolve(slopes, [Shaking("", (r,))]), "normal") for r in RECORDS],
            peaks.size * len(RECORDS),
        ),
        repeats=12,
    )
    show("pySLAMMER, constant ky", slammer * 1e6, "µs")
    show("pyNewmarkDisp, constant ky", newmarkdisp * 1e6, "µs")
    show("slidesim.newmark, 1,000 ky a record", constant * 1e6, "µs")
    show("  against pySLAMMER", slammer / constant, "×", at_least=5000)
    show("  against pyNewmarkDisp", newmarkdisp / constant, "×", at_least=40)
    show("slidesim, dong-barton-bandis, 2,000 PGAs a record", wearing * 1e6, "µs")
    show("  against pySLAMMER's constant ky", slammer / wearing, "×", at_least=600)

    compileall.compile_dir(ROOT / "slidesim", quiet=1)  # as pip has done for the libraries
    slidesim.run(slidesim.load_scenario(ROOT / DEMO))  # so that the warm runs find every kernel
    with tempfile.TemporaryDirectory() as folder:
        demo = ("-m", "slidesim", "run", DEMO, "--no-plots")
        imports = ("-c", "import numba, xarray, netCDF4, obspy, pydantic")
        works = ((*demo, "--out", folder), (*demo, "--no-range", "--out", folder), imports)
        times = [[in_new_process(*work) for work in works] for _ in range(5)]
        first = min(first_run(works[0]) for _ in range(3))
    (ours, memory), (plain, _), (theirs, _) = map(min, zip(*times, strict=True))
    show("Warm `slidesim run --no-plots`", ours, "s")
    show("  over importing its five libraries", ours / theirs, "×", at_most=2)
    show("  over the same without its range", ours / plain, "×", at_most=1.25)
    show("  peak memory", memory, "MB", at_most=400)
    show("The first run, with an empty cache", first, "s")
    show("  over a warm one", first / ours, "×", at_most=4)
