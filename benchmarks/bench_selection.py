"""Spectra beside pyRotd's, and a suite from a library of 2,000 made-up records."""

import importlib.metadata
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import numpy as np

import slidesim
from benchmarks.made_up_records import made_up, write_library
from benchmarks.measure import ROOT, best_times, in_new_process, show
from slidesim.motion.selection.index import index_folder

PERIODS = np.geomspace(0.01, 10, 100)
SCENARIO = """
[selection]
library = "library"
target = { code = "eurocode_8", ag_g = 0.25, ground = "B" }
"""


def peer():
    """pyRotd on one core. It asks for its own version from a module that setuptools has dropped."""
    if find_spec("pkg_resources") is None:
        stand_in = SimpleNamespace(get_distribution=importlib.metadata.distribution)
        sys.modules["pkg_resources"] = stand_in
    import pyrotd

    pyrotd.processes = 1
    return pyrotd


def spectra():
    pyrotd, random = peer(), np.random.default_rng(2)
    records = [slidesim.Record(made_up(random), 0.01) for _ in range(6)]
    pairs = list(zip(records[::2], records[1::2], strict=True))
    ours, theirs, ours_rotated, theirs_rotated = best_times(
        lambda: [slidesim.spectral_acceleration_g(one, PERIODS) for one in records],
        lambda: [pyrotd.calc_spec_accels(0.01, one.acceleration_g, 1 / PERIODS) for one in records],
        lambda: [slidesim.rotd_g(*pair, PERIODS, [50, 100]) for pair in pairs],
        lambda: [
            pyrotd.calc_rotated_spec_accels(
                0.01, a.acceleration_g, b.acceleration_g, 1 / PERIODS, percentiles=[50, 100]
            )
            for a, b in pairs
        ],
    )
    show("A spectrum of 4,000 samples at 100 periods", 1000 * ours / len(records), "ms")
    show("Its speed over pyRotd's", theirs / ours, "×", at_least=10)
    show("RotD50 and RotD100: speed over pyRotd's", theirs_rotated / ours_rotated, "×", at_least=10)


def selection(folder):
    write_library(folder / "library", 2000, events=25)
    scenario = folder / "suite.toml"
    scenario.write_text(SCENARIO)
    start = time.perf_counter()
    suite = slidesim.select(slidesim.load_scenario(scenario))
    show("A first selection, which indexes 2,000 records", time.perf_counter() - start, "s")
    show("Misfit of 11 records, times 100", 100 * float(suite.suite_misfit), "", at_most=3.5)
    commands = [("select", scenario), ("run", ROOT / "scenarios" / "bedding-landslide.toml")]
    times = [
        [in_new_process("-m", "slidesim", *c, "--out", folder / c[0])[0] for c in commands]
        for _ in range(3)
    ]
    again, run = np.min(times, axis=0)
    show("A second selection, as a command", again, "s")
    show("The same over a warm run", again / run, "×", at_most=2)


def main():
    spectra()
    earlier = set(index_folder().glob("*.json"))
    with tempfile.TemporaryDirectory() as folder:
        selection(Path(folder))
    for file in set(index_folder().glob("*.json")) - earlier:
        file.unlink()
