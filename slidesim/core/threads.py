"""Plain threads for kernels that release the GIL. Unlike numba's own, they survive a fork."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import TypeVar

import numba
from numba.np.ufunc import parallel

Item = TypeVar("Item")
Result = TypeVar("Result")


def thread_count() -> int:
    """What `NUMBA_NUM_THREADS` or `numba.set_num_threads` allows: by default one a core."""
    # Asking numba would start its threads, so it is asked only if the caller has started them.
    started = getattr(parallel, "_is_initialized", False)
    return int(numba.get_num_threads() if started else numba.config.NUMBA_NUM_THREADS)


def together(work: Callable[[], object], count: int) -> None:
    """Call `work` here and on up to `count` − 1 other threads. It must take its own share."""
    if count < 2:
        work()
        return
    others: list[Future[object]] = []
    with suppress(RuntimeError):  # no thread can be started, as when Python is shutting down
        others.extend(_pool().submit(work) for _ in range(count - 1))
    try:
        work()
    finally:
        # A thread that has not begun by now would find nothing left to do.
        begun = [other for other in others if not other.cancel()]
    for other in begun:
        other.result()


def each(work: Callable[[Item], Result], items: Sequence[Item], count: int) -> list[Result]:
    """`work` of every item, in order, on up to `count` threads."""
    if min(count, len(items)) < 2:
        return [work(item) for item in items]
    waiting, results = deque(enumerate(items)), dict[int, Result]()

    def take_turns() -> None:
        try:
            while True:
                try:
                    number, item = waiting.popleft()
                except IndexError:
                    return
                results[number] = work(item)
        finally:
            waiting.clear()  # an error or an interrupt stops the other threads too

    together(take_turns, min(count, len(items)))
    return [results[number] for number in range(len(items))]


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS, "slidesim")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a child inherits no threads
