"""Chunks on a dask cluster. Workers need the same slidesim, but no shared disk."""

import logging
import pickle
from collections.abc import Iterator
from contextlib import ExitStack
from functools import lru_cache
from itertools import islice
from typing import Any

from slidesim import __version__
from slidesim.core.errors import InputError
from slidesim.study.checkpoint import Chunk

_CONNECT_SECONDS = 5


def on_cluster(
    tasks: Iterator[tuple[int, Any]], workers: int | None, scheduler: str | None
) -> Iterator[tuple[int, Chunk]]:
    """Run numbered tasks, with only a few of them in flight so that memory stays bounded."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--workers and --scheduler need dask, from the extra `cluster`. In slidesim's folder, "
            'run: pip install ".[cluster]"'
        ) from None

    with ExitStack() as stack:
        client = stack.enter_context(_connect(distributed, stack, workers, scheduler))
        sent: dict[int, tuple[Any, Any]] = {}
        numbers: dict[str, int] = {}
        running = distributed.as_completed(loop=client.loop)

        def send(shared: Any) -> Any:
            # As a task and not by `scatter`, so that dask can make it again if its worker dies.
            if id(shared) not in sent:
                sent[id(shared)] = shared, client.submit(_held, pickle.dumps(shared), pure=False)
            return sent[id(shared)][1]

        while True:
            room = 4 + 3 * sum(client.nthreads().values()) - len(numbers)
            for number, task in islice(tasks, max(room, 0)):
                own = pickle.dumps((task.function, task.own))
                future = client.submit(_work, __version__, own, *map(send, task.shared), pure=False)
                numbers[future.key] = number
                running.add(future)
            if not numbers:
                return
            for future in running.next_batch():
                yield numbers.pop(future.key), future.result()


def _connect(distributed: Any, stack: ExitStack, workers: int | None, scheduler: str | None) -> Any:
    if scheduler is None:
        cluster = distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
        )
        return distributed.Client(stack.enter_context(cluster), set_as_default=False)
    try:
        return distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"cannot reach a dask scheduler at {scheduler} ({error}). Start one with "
            "`dask scheduler`, and give its address, such as tcp://HOST:8786"
        ) from None


# Arguments travel as bytes: dask would otherwise take named tuples apart, looking for tasks.
def _held(pickled: bytes) -> bytes:
    return pickled


@lru_cache(maxsize=8)
def _unpickled(pickled: bytes) -> Any:
    return pickle.loads(pickled)


def _work(version: str, pickled: bytes, *shared: bytes) -> Chunk:
    if version != __version__:
        raise InputError(f"a worker has slidesim {__version__}; install {version} on every worker")
    function, own = pickle.loads(pickled)
    # Dask has its own threads, so the kernels run serially.
    chunk: Chunk = function(*map(_unpickled, shared), own, False)
    return chunk
