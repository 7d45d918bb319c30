"""Running the chunks of a sweep or a map: on this machine's threads, or on a dask cluster."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path

from slidesim.core.errors import InputError
from slidesim.core.overlap import overlapped
from slidesim.execution.checkpoint import Checkpoint
from slidesim.execution.tasks import Chunk, Task


@dataclass(frozen=True)
class Execution:
    """Where long work runs and how it is followed. None of it changes the numbers."""

    workers: int | None = None  # start a local dask cluster of so many processes
    scheduler: str | None = None  # or join the one at this address
    checkpoint: Path | None = None  # a folder of its own for finished chunks; it is emptied first
    resume: bool = False  # keep what that folder holds, and do only the rest
    progress: Callable[[int, int], None] | None = None  # told the cases done, and their total
    scratch: Path | None = None  # a folder for a sweep's results, in place of memory

    def __post_init__(self) -> None:
        if self.workers is not None and self.scheduler is not None:
            raise InputError(
                "`workers` starts a cluster and `scheduler` joins one; give only one",
                code="conflict",
                argument=["workers", "scheduler"],
            )
        if self.workers is not None and self.workers < 1:
            raise InputError(
                f"`workers` is {self.workers}, but must be at least 1",
                code="out-of-range",
                argument="workers",
            )

    @property
    def is_local(self) -> bool:
        return self.workers is None and self.scheduler is None

    def saved_bytes(self) -> int:
        """What the chunks of an earlier try take on the disk."""
        return (
            sum(f.stat().st_size for f in self.checkpoint.glob("*.npz")) if self.checkpoint else 0
        )


def manifest_of(attrs: Mapping[str, str]) -> dict[str, str]:
    """What a resumed run must share with the first, from a result's `provenance`."""
    digests: dict[str, str] = json.loads(attrs["input_sha256"])
    return {"the scenario": attrs["scenario"], "slidesim": attrs["slidesim_version"], **digests}


def run_chunks(
    task: Callable[[int], Task],
    sizes: Sequence[int],
    manifest: Mapping[str, str],
    execution: Execution,
    *,
    overlap: bool = False,
    begun: Mapping[int, Future[Chunk | None]] | None = None,
) -> Iterator[tuple[int, Chunk]]:
    """Each chunk with its number, in any order. `task(number)` is called only when it is due.

    `sizes` holds each chunk's number of cases. With `overlap`, this machine works on two at once.
    `begun` holds the chunks of a head start.
    """
    checkpoint = None
    if execution.checkpoint is not None:
        layout = f"{len(sizes)} chunks of up to {max(sizes, default=0)}"
        stamp = {**manifest, "the division of the work": layout}
        checkpoint = Checkpoint(execution.checkpoint, stamp, resume=execution.resume)
    report = execution.progress or (lambda done, total: None)
    done, total, missing = 0, sum(sizes), []
    for number, size in enumerate(sizes):
        if checkpoint and execution.resume and (saved := checkpoint.load(number)):
            done += size
            yield number, saved
        else:
            missing.append(number)
    report(done, total)

    tasks = ((number, task(number)) for number in missing)
    finished: Iterator[tuple[int, Chunk]]
    if execution.is_local and overlap:
        finished = zip(missing, overlapped(one.run for _, one in tasks), strict=True)
    elif execution.is_local:
        finished = _in_turn(task, missing, begun or {})
    else:
        from slidesim.execution.cluster import on_cluster

        finished = on_cluster(tasks, execution.workers, execution.scheduler)
    for number, chunk in finished:
        if checkpoint:
            checkpoint.save(number, chunk)
        done += sizes[number]
        report(done, total)
        yield number, chunk


def _in_turn(
    task: Callable[[int], Task], numbers: list[int], begun: Mapping[int, Future[Chunk | None]]
) -> Iterator[tuple[int, Chunk]]:
    """A chunk that another thread still works on comes last, so that no core waits for it."""

    def finish(number: int) -> Chunk:
        return (begun[number].result() if number in begun else None) or task(number).run()

    late = []
    for number in numbers:
        if number in begun and not begun[number].done():
            late.append(number)
            continue
        try:
            chunk = finish(number)
        except InputError:
            for earlier in late:  # the first chunk's error is the one to give
                finish(earlier)
            raise
        yield number, chunk
    yield from ((number, finish(number)) for number in late)
