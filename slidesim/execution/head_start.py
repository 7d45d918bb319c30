"""Chunks that idle cores begin while the caller still reads and checks its input.

Reading holds the GIL, so a second thread cannot read any faster. A kernel releases it, so it can
run meanwhile. All reading stays in the caller's thread, and so does the order of its messages.
"""

import threading
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress

from numba.core import event

from slidesim.execution.tasks import Chunk, Task

Begun = Future[Chunk | None]  # None if it could not be done early


class HeadStart(event.Listener):  # type: ignore[misc]
    """Nothing depends on it: a chunk that fails here is done again in its turn."""

    def __init__(self, threads: int) -> None:
        self._own = threading.local()
        self._pool = ThreadPoolExecutor(max(threads, 1), "slidesim-early")
        self._offered: dict[Hashable, Begun] = {}
        self.is_open = threads > 0

    def offer(self, key: Hashable, task: Callable[[], Task]) -> None:
        with suppress(RuntimeError):  # no thread can be started
            self._offered[key] = self._pool.submit(self._attempt, task)

    def close(self) -> dict[Hashable, Begun]:
        """Begin no more, and hand over those that were begun."""
        self.is_open = False
        self._pool.shutdown(wait=False, cancel_futures=True)
        offered, self._offered = self._offered, {}
        return {key: future for key, future in offered.items() if not future.cancelled()}

    def _attempt(self, task: Callable[[], Task]) -> Chunk | None:
        self._own.early = True
        with suppress(Exception):  # the input is not yet checked
            return task().run(threads=False)
        return None

    def on_start(self, _: event.Event) -> None:
        # The compiler swaps the whole process's `warnings` hooks. It would catch those by which
        # ObsPy tells of a damaged record, and it would keep a refusal waiting for seconds.
        if getattr(self._own, "early", False):
            raise RuntimeError("an early chunk may not compile")

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def head_start(threads: int) -> Iterator[HeadStart]:
    """On so many threads besides the caller's."""
    early = HeadStart(threads)
    with event.install_listener("numba:compiler_lock", early):
        try:
            yield early
        finally:
            early.close()
