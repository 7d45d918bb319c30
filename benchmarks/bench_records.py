"""Reading a text record of a million samples, beside numpy.loadtxt."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import best_time, in_new_process, show
from slidesim.core.errors import InputError
from slidesim.motion import read_record
from slidesim.tabular import read_table

SAMPLES = 1_000_000
PEER_HEADER = (
    "PEER NGA STRONG MOTION DATABASE RECORD\nNoise, 090\n"
    f"ACCELERATION TIME SERIES IN UNITS OF G\nNPTS= {SAMPLES}, DT= .0050 SEC"
)


def compare(label, ours, theirs):
    show(f"{label}: time over loadtxt's", best_time(ours, 5) / best_time(theirs, 5), "×", at_most=3)


def refuse(path):
    try:
        read_record(path, units="g", dt_s=0.005)
    except InputError:
        return
    raise AssertionError("a record past the limit was read")


def main():
    values = np.random.default_rng(1).normal(0, 0.1, SAMPLES)
    timed = np.c_[np.arange(SAMPLES) * 0.005, values]
    with tempfile.TemporaryDirectory() as folder:
        path, other = Path(folder, "a.txt"), Path(folder, "b.txt")
        ours = partial(read_record, path, units="g", dt_s=0.005)

        np.savetxt(path, timed, ("%.3f", "%.6e"), ",", header="time (s),acceleration (g)")
        commas = partial(np.loadtxt, path, delimiter=",")
        compare("CSV of time and value", ours, commas)
        other.write_bytes(path.read_bytes().replace(b",", b";").replace(b".", b","))
        compare("The same with decimal commas", partial(read_record, other), commas)
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
        compare("The same with CRLF", ours, commas)

        np.savetxt(path, values, "%.6f")
        compare("One column", ours, partial(np.loadtxt, path))
        np.savetxt(path, values.reshape(-1, 5), "%15.7E", "", header=PEER_HEADER, comments="")
        compare("PEER AT2", ours, partial(np.loadtxt, path, skiprows=4))

        np.savetxt(path, np.c_[timed, values[::-1]], "%.5f", header="x y z")
        compare("A table of x, y and z", partial(read_table, path), partial(np.loadtxt, path))
        peaks = [
            in_new_process("-c", f"import sys, {module}; {module}.{call}(sys.argv[1])", path)[1]
            for module, call in (("slidesim.tabular", "read_table"), ("numpy", "loadtxt"))
        ]
        show("The same: peak memory over loadtxt's", peaks[0] / peaks[1], "×")

        path.write_bytes(b"0.001\n" * 21_000_000)
        show("Refusing 21 million samples", best_time(partial(refuse, path)), "s")
