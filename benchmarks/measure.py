"""Timing, peak memory, and the records that the benchmarks share."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from timeit import timeit

ROOT = Path(__file__).parents[1]
SLAMMER_RECORDS = sorted(
    (Path(find_spec("pyslammer").origin).parent / "sample_ground_motions").glob("*.csv")
)


def best_times(*works, repeats=3):
    """The least of several timings of each in seconds, after one call that compiles and warms up.

    They take turns, so that a busy spell of the machine falls on all of them.
    """
    times = [[timeit(work, number=1) for work in works] for _ in range(1 + repeats)]
    return [min(column) for column in zip(*times[1:], strict=True)]


def best_time(work, repeats=3):
    return best_times(work, repeats=repeats)[0]


def in_new_process(*arguments):
    """Seconds and peak memory in MB of `python ARGUMENTS`. Linux only."""
    # A child's peak counts its parent's at the fork, so a small process stands in between.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(time.perf_counter() - start,"
        " resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e6)"
    )
    command = [sys.executable, "-c", launcher, sys.executable, *map(os.fspath, arguments)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    seconds, megabytes = map(float, done.stdout.split())
    return seconds, megabytes


def show(label, value, unit, at_least=None, at_most=None):
    """Print a figure, with its target if it has one."""
    verdict = ""
    if at_least is not None:
        verdict = f"target at least {at_least:,}: {'met' if value >= at_least else 'MISSED'}"
    if at_most is not None:
        verdict = f"target at most {at_most:,}: {'met' if value <= at_most else 'MISSED'}"
    print(f"  {label:<58}{value:>12,.2f} {unit:<4}{verdict}", flush=True)
