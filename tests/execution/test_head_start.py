"""Chunks that begin while a sweep's records are read change nothing but the time."""

import threading
from concurrent.futures import Future

import numba
import numpy as np
import pytest

import slidesim
from slidesim import InputError
from slidesim.analyses.sweep import cases, variants
from slidesim.core.cautions import Tally
from slidesim.execution.executors import Execution, run_chunks
from slidesim.execution.head_start import HeadStart, head_start
from slidesim.execution.tasks import Chunk, Task
from tests.cases import JOINT, KOBE, PACOIMA, SLOPE, scenario


def suite(*files):
    vary = {"motion.file": [*map(str, files)], "motion.scale_to_pga_g": [0.3, 0.9, 4.9]}
    return scenario(SLOPE, JOINT, {}, sweep={"vary": vary})


def on_threads(count, study, monkeypatch):
    monkeypatch.setattr(cases, "thread_count", lambda: count)
    return slidesim.sweep(study)


def test_a_record_is_solved_once_and_while_the_next_is_read(monkeypatch):
    alone = on_threads(1, suite(KOBE, PACOIMA), monkeypatch)
    solve, load, solved, solving = cases.solve, variants.load_shakings, [], threading.Event()

    def counted(case, polarity, **options):
        solution = solve(case, polarity, **options)
        solved.append((case.name, polarity))
        solving.set()
        return solution

    def slow(case):
        assert case.motion.file == str(KOBE) or solving.wait(60)
        return load(case)

    monkeypatch.setattr(cases, "solve", counted)
    monkeypatch.setattr(variants, "load_shakings", slow)
    assert on_threads(3, suite(KOBE, PACOIMA), monkeypatch).identical(alone)
    assert len(solved) == len(set(solved)) == 4


def test_a_single_record_gets_every_thread(monkeypatch):
    monkeypatch.setattr(HeadStart, "offer", lambda *_: pytest.fail("it would run on one thread"))
    assert on_threads(3, suite(KOBE), monkeypatch)["status"].size == 6


def test_bad_records_are_named_in_their_order(tmp_path, monkeypatch):
    bad = [tmp_path / "b.csv", tmp_path / "a.csv"]
    for file in bad:
        file.write_text("no numbers")
    for count in (1, 3):
        with pytest.raises(InputError, match=r"(?s)^2 problems.*b\.csv.*a\.csv"):
            on_threads(count, suite(KOBE, bad[0], PACOIMA, bad[1]), monkeypatch)


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
def test_an_early_chunk_leaves_compiling_to_its_turn():
    double, tried = numba.njit(lambda x: 2 * x), threading.Event()

    def work(own, threads):
        tried.set()
        return Chunk({"x": np.array(double(own))}, Tally())

    with head_start(1) as early:
        early.offer(0, lambda: Task(work, (), 21))
        assert tried.wait(60)
        begun = early.close()
        assert (begun[0].result(), double.signatures) == (None, [])
        ((_, chunk),) = run_chunks(lambda _: Task(work, (), 21), [1], {}, Execution(), begun=begun)
    assert chunk.arrays["x"] == 42


def test_the_first_chunk_gives_the_error_though_it_ends_last():
    slow = Future()

    def work(own, threads):
        if own:
            slow.set_result(None)
        raise InputError(f"chunk {own}")

    with pytest.raises(InputError, match="chunk 0"):
        list(run_chunks(lambda n: Task(work, (), n), [1, 1], {}, Execution(), begun={0: slow}))
