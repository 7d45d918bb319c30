"""Chunks on a dask cluster. Workers need the same slidesim, but no shared disk."""

import asyncio
import logging
import pickle
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING

from slidesim import __version__
from slidesim.core.errors import InputError
from slidesim.execution.tasks import Chunk, Task

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_SECONDS = 5
_RESTART_SECONDS = 20  # for dask to replace the last worker, if it dies


def on_cluster(
    tasks: "Iterator[tuple[int, Task]]", workers: int | None, scheduler: str | None
) -> Iterator[tuple[int, Chunk]]:
    """Run numbered tasks, with only a few of them in flight so that memory stays bounded."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "`workers` and `scheduler` need dask, from the extra `cluster`. In slidesim's folder, "
            'run: pip install ".[cluster]"',
            code="extra-missing",
            argument=["workers", "scheduler"],
        ) from None

    with ExitStack() as stack:
        client = stack.enter_context(_connect(stack, workers, scheduler))
        stack.enter_context(_explaining(scheduler))
        _threads(client, _CONNECT_SECONDS)
        sent: dict[int, tuple[object, Future[bytes]]] = {}
        numbers: dict[Future[Chunk], int] = {}

        def send(shared: object) -> "Future[bytes]":
            # As a task and not by `scatter`, so that dask can make it again if its worker dies.
            if id(shared) not in sent:
                sent[id(shared)] = shared, client.submit(_held, pickle.dumps(shared), pure=False)
            return sent[id(shared)][1]

        while True:
            room = 4 + 3 * _threads(client, _RESTART_SECONDS) - len(numbers)
            for number, task in islice(tasks, max(room, 0)):
                own = pickle.dumps((task.function, task.own))
                future = client.submit(_work, __version__, own, *map(send, task.shared), pure=False)
                numbers[future] = number
            if not numbers:
                return
            # Not for ever, so that a cluster that has lost its workers is noticed.
            with suppress(TimeoutError), client.as_current():
                distributed.wait(list(numbers), timeout=1, return_when="FIRST_COMPLETED")
            for future in [one for one in numbers if one.done()]:
                yield numbers.pop(future), future.result()


def _threads(client: "Client", patience_s: float) -> int:
    """How many threads the workers have, once there are any."""
    deadline = time.monotonic() + patience_s
    while not (count := sum(_ask_for_threads(client).values())):
        if time.monotonic() > deadline:
            address = client.scheduler_info()["address"]
            raise InputError(
                f"the dask scheduler at {address} has no workers, after {patience_s:g} s of "
                f"waiting. Start some with `dask worker {address}`, and try again",
                code="cluster-failed",
            )
        time.sleep(0.1)
    return count


def _ask_for_threads(client: "Client") -> dict[str, int]:
    if client.status != "running":
        raise ConnectionError("the connection is closed")
    return dict(client.nthreads())


@contextmanager
def _explaining(scheduler: str | None) -> Iterator[None]:
    """Turn the failures of a cluster at work into messages."""
    import distributed

    cluster = f"the dask cluster at {scheduler}" if scheduler else "the local dask cluster"
    try:
        yield
    except (OSError, CancelledError) as error:
        raise InputError(
            f"{cluster} stopped answering ({error}). Start it again, and resume the work",
            code="cluster-failed",
        ) from None
    except distributed.KilledWorker:
        raise InputError(
            f"the workers of {cluster} keep dying. See that each has slidesim {__version__} and "
            "enough memory, and resume the work",
            code="cluster-failed",
        ) from None


def _connect(stack: ExitStack, workers: int | None, scheduler: str | None) -> "Client":
    import distributed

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
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already runs a loop
            thread.submit(asyncio.run, _greet(scheduler)).result()
        return distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, ImportError) as error:
        raise InputError(
            f"cannot reach a dask scheduler at {scheduler} ({error}). Start one with "
            "`dask scheduler`, and give its address, such as tcp://HOST:8786",
            code="cluster-failed",
        ) from None


async def _greet(address: str) -> None:
    """Dask's client waits for ever on a port that is open but is not a scheduler's."""
    import distributed

    security = distributed.Security().get_connection_args("client")
    try:
        async with distributed.rpc(address, connection_args=security) as peer:
            identity = await asyncio.wait_for(peer.identity(), _CONNECT_SECONDS)
    except TimeoutError:
        raise OSError(f"no answer in {_CONNECT_SECONDS} s") from None
    except (MemoryError, OverflowError):  # its reply was taken for the size of a message
        raise OSError("another kind of server answers there") from None
    if "workers" not in identity:
        raise OSError("a worker answers there")


# Arguments travel as bytes: dask would otherwise take named tuples apart, looking for tasks.
def _held(pickled: bytes) -> bytes:
    return pickled


@lru_cache(maxsize=8)
def _unpickled(pickled: bytes) -> object:
    return pickle.loads(pickled)


def _work(version: str, pickled: bytes, *shared: bytes) -> Chunk:
    if version != __version__:
        raise InputError(
            f"a worker has slidesim {__version__}; install {version} on every worker",
            code="cluster-failed",
        )
    function, own = pickle.loads(pickled)
    # Dask has its own threads, so the kernels run serially.
    chunk: Chunk = function(*map(_unpickled, shared), own, False)
    return chunk
