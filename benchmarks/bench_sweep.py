"""Sweeps, with all their overhead: reading the records, checking, and building the dataset."""

import logging
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import distributed
import numba
import numpy as np
import tomli_w

import slidesim
from benchmarks.measure import SLAMMER_RECORDS, in_new_process, show
from benchmarks.peers import EXAMPLE, RECORDS, pyslammer_work, seconds_an_analysis
from slidesim.analyses.sweep.cases import run_sweep
from slidesim.execution.executors import Execution
from slidesim.solvers.batch import solve

CHUNK = 32_768  # cases, in any sweep of over 3.3 million


def study(records, peaks, **more):
    vary = {
        "motion.file": [str(path) for path in records],
        "motion.scale_to_pga_g": {"from": 0.2, "to": 1.0, "count": peaks},
        **more,
    }
    return slidesim.Scenario(**EXAMPLE, motion={"polarity": "normal"}, sweep={"vary": vary})


def write_cheap_study(folder, cases):
    """Constant ky under one made-up pulse, so that the time is nearly all outside the solver."""
    times = np.linspace(0, 1, 9)
    rows = np.column_stack([times, np.sin(2 * np.pi * times)])
    np.savetxt(folder / "pulse.csv", rows, "%.6f", ",", header="time (s),acceleration (g)")
    vary = {
        "slope.ky_g": {"from": 0.05, "to": 2.0, "count": cases // 2000},
        "motion.scale_to_pga_g": {"from": 0.2, "to": 1.0, "count": 2000},
    }
    document = {
        "slope": {"geometry": "newmark"},
        "motion": {"file": "pulse.csv", "polarity": "normal"},
        "sweep": {"vary": vary},
    }
    (folder / "study.toml").write_text(tomli_w.dumps(document), encoding="utf-8")
    return folder / "study.toml"


def outside_the_solver(folder, suite):
    """CPU seconds on one thread, less those in the solver."""
    solving = []

    def timed(*arguments, **options):
        start = time.process_time()
        solution = solve(*arguments, **options)
        solving.append(time.process_time() - start)
        return solution

    def once(scenario):
        solving.clear()
        start = time.process_time()
        slidesim.sweep(scenario)
        return time.process_time() - start - sum(solving)

    cheap = slidesim.load_scenario(write_cheap_study(folder, 2 * 10**6))
    with mock.patch("slidesim.analyses.sweep.cases.solve", timed):
        record, case = (min(once(one) for _ in range(3)) for one in (suite, cheap))
    show("CPU outside the solver, a record, with reading it", record / len(RECORDS) * 1e3, "ms")
    show("CPU outside the solver, a thousand cases", case / 2000 * 1e6, "µs")


def cpu_a_chunk(folder, clocks, scheduler=None):
    """Seconds on each clock, from the 10th chunk to the last, saved as the command saves them."""
    scenario, readings, seen = slidesim.load_scenario(write_cheap_study(folder, 4 * 10**6)), [], []

    def progress(done, total):
        seen.append(done)
        if len(seen) == 11 or done == total:
            readings.append(np.array(clocks()))

    run_sweep(scenario, Execution(None, scheduler, folder / "chunks", False, progress, folder))
    return (readings[1] - readings[0]) / (len(seen) - 11)


def on_dask(folder, case_s):
    """The caller and the scheduler are one thread each, so they limit any cluster."""
    alone = cpu_a_chunk(folder, time.process_time)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    options |= {"n_workers": 1, "threads_per_worker": 1, "silence_logs": logging.CRITICAL}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:

        def clocks():
            # The scheduler has a thread of this process, and the sweep's client has others.
            scheduler = client.run_on_scheduler(lambda: time.thread_time())
            (worker,) = client.run(time.process_time).values()
            return time.process_time() - scheduler, scheduler, worker

        caller, scheduler, worker = cpu_a_chunk(folder, clocks, cluster.scheduler_address)
    show(
        f"CPU that dask adds to a chunk of {CHUNK:,} cases",
        (caller + scheduler + worker - alone) * 1e3,
        "ms",
    )
    show("  CPU of the scheduler, a chunk", scheduler * 1e3, "ms")
    show("  CPU of the caller, a chunk, with saving it", caller * 1e3, "ms")
    show("  solving a chunk on a wearing joint, on one core", CHUNK * case_s * 1e3, "ms")
    show("  estimate: cores that they can keep busy", CHUNK * case_s / (caller + scheduler), "")


def main():
    suite, threads = study(SLAMMER_RECORDS, 2000), numba.get_num_threads()

    def on_threads(count):
        def work():
            numba.set_num_threads(min(count, threads))
            slidesim.sweep(suite)

        return work, 2000 * len(SLAMMER_RECORDS)

    slammer, one, two = seconds_an_analysis(
        pyslammer_work(), on_threads(1), on_threads(2), repeats=10
    )
    numba.set_num_threads(threads)
    show("18 records × 2,000 PGAs, an analysis", two * 1e6, "µs")
    show("  against pySLAMMER's constant ky", slammer / two, "×", at_least=600)
    show("  two threads against one", one / two, "×", at_least=1.7)

    (small, _), (large, memory) = (
        in_new_process("-m", "benchmarks.bench_sweep", str(cases)) for cases in (10**6, 10**7)
    )
    show("Ten million cases", large, "s")
    show("  over the time of one million", large / small, "×", at_most=11)
    show("  peak memory", memory, "MB", at_most=2000)

    numba.set_num_threads(1)
    with tempfile.TemporaryDirectory() as scratch:
        outside_the_solver(Path(scratch), suite)
        on_dask(Path(scratch), one)
    numba.set_num_threads(threads)


if __name__ == "__main__":
    roughness = {"joint.jrc": {"from": 4, "to": 12, "count": int(sys.argv[1]) // 10_000}}
    slidesim.sweep(study(SLAMMER_RECORDS[::4], 2000, **roughness))
