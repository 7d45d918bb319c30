"""A sweep of 100 million cases, and its report. It takes some minutes and 10 GB of disk."""

import tempfile
from pathlib import Path

from benchmarks.bench_sweep import write_cheap_study
from benchmarks.measure import in_new_process, show


def main(cases=10**8):
    with tempfile.TemporaryDirectory() as scratch:
        study, out = write_cheap_study(Path(scratch), cases), Path(scratch, "out")
        for command in (["sweep", study, "--out", out], ["report", out / "sweep.nc"]):
            seconds, megabytes = in_new_process("-m", "slidesim", *command)
            show(f"slidesim {command[0]}, {cases:,} cheap cases, all files", seconds, "s")
            show("  peak memory", megabytes, "MB", at_most=2000)


if __name__ == "__main__":
    main()
