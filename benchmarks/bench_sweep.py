"""Sweeps, with all their overhead: reading the records, checking, and building the dataset."""

import sys

import numba

import slidesim
from benchmarks.measure import SLAMMER_RECORDS, in_new_process, show
from benchmarks.peers import EXAMPLE, pyslammer_work, seconds_an_analysis


def study(records, peaks, **more):
    vary = {
        "motion.file": [str(path) for path in records],
        "motion.scale_to_pga_g": {"from": 0.2, "to": 1.0, "count": peaks},
        **more,
    }
    return slidesim.Scenario(**EXAMPLE, motion={"polarity": "normal"}, sweep={"vary": vary})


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


if __name__ == "__main__":
    roughness = {"joint.jrc": {"from": 4, "to": 12, "count": int(sys.argv[1]) // 10_000}}
    slidesim.sweep(study(SLAMMER_RECORDS[::4], 2000, **roughness))
