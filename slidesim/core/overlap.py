"""Pieces of work on two threads, so that one's serial steps fill the other's idle core."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

import numba

from slidesim.core.threads import thread_count

Result = TypeVar("Result")


def overlapped(works: Iterable[Callable[[], Result]]) -> Iterator[Result]:
    """The results in order. `works` is read by the caller's thread, and at most two ahead."""
    if (count := thread_count()) == 1:
        yield from (work() for work in works)
        return
    running: deque[Future[Result]] = deque()
    # A limit from `numba.set_num_threads` holds only in the thread that set it.
    limited = count < numba.config.NUMBA_NUM_THREADS
    pool = ThreadPoolExecutor(
        2, initializer=partial(numba.set_num_threads, count) if limited else None
    )
    try:
        for work in works:
            running.append(pool.submit(work))
            if len(running) > 2:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
