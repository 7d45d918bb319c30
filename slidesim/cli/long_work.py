"""The options, progress bar and checkpoints of commands that can run for long."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from slidesim.cli.console import say
from slidesim.cli.terminal import unguarded

if TYPE_CHECKING:
    from slidesim.execution.executors import Execution

Workers = Annotated[
    int | None, Parameter(help="Start a local dask cluster of this many processes.")
]
Scheduler = Annotated[
    str | None, Parameter(help="Join a running dask cluster, such as `tcp://HOST:8786`.")
]
Resume = Annotated[
    bool, Parameter(help="Go on with interrupted work, and do only what is missing.")
]


@contextmanager
def long_work(
    kind: str, folder: Path, workers: int | None, scheduler: str | None, resume: bool
) -> Iterator["Execution"]:
    """Save the results inside this block: the checkpoint goes once it ends well."""
    from rich import progress
    from rich.console import Console

    from slidesim.cli.compiling import announce_compiling
    from slidesim.execution.executors import Execution
    from slidesim.export.files import writing_to

    console = Console(file=unguarded(sys.stderr))
    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        "left",
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )
    checkpoint = folder / f".{kind}-checkpoint"

    def report(done: int, total: int) -> None:
        if not bar.task_ids:
            if resume:
                say(f"Resuming with {done:,} of {total:,} cases already done.")
            bar.start()
            bar.add_task(kind, total=total, completed=done)
        bar.update(bar.task_ids[0], completed=done)

    try:
        with announce_compiling(), writing_to(folder):
            yield Execution(workers, scheduler, checkpoint, resume, report)
    except KeyboardInterrupt:
        say("The finished chunks are saved. Add --resume to go on from here.")
        raise
    finally:
        if bar.task_ids:
            bar.stop()
    shutil.rmtree(checkpoint, ignore_errors=True)
