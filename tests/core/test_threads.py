import multiprocessing
import subprocess
import sys
import threading

import pytest

from slidesim.core.threads import each, together
from tests.support import ROOT

FORKING = """
import multiprocessing
import numpy as np
import slidesim
from tests.cases import noise

def slips(seed):
    return slidesim.newmark(noise(seed), np.linspace(0.05, 0.4, 500)).tolist()

here = [slips(seed) for seed in range(4)]
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map_async(slips, range(4)).get(timeout=120) == here
"""


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork here")
def test_a_forked_pool_finishes_after_the_parent_has_run_a_batch():
    assert subprocess.run([sys.executable, "-c", FORKING], cwd=ROOT, timeout=600).returncode == 0


def test_work_runs_on_two_threads_at_once():
    meeting, places = threading.Barrier(2, timeout=60), []
    together(lambda: places.append(meeting.wait()), 2)
    assert sorted(places) == [0, 1]


def test_nested_work_keeps_its_order():
    def row(n):
        return each(lambda m: n * m, range(30), 4)

    assert each(row, range(20), 4) == [[n * m for m in range(30)] for n in range(20)]


def test_an_error_on_any_thread_is_raised():
    with pytest.raises(ZeroDivisionError):
        each(lambda n: 1 / (n - 7), range(50), 2)
