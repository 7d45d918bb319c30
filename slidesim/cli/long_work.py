"""The options, progress bar and checkpoints of commands that can run for long."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from slidesim.cli.console import say
from slidesim.cli.terminal import unguarded

if TYPE_CHECKING:
    from rich.progress import Progress

    from slidesim.execution.executors import Execution

Workers = Annotated[
    int | None,
    Parameter(help="Share the work among this many processes on this computer, with dask."),
]
Scheduler = Annotated[
    str | None,
    Parameter(help="Send the work to a running dask cluster, such as `tcp://HOST:8786`."),
]
Resume = Annotated[
    bool, Parameter(help="Continue work that was interrupted. The finished part is not repeated.")
]


@contextmanager
def progress_bar(label: str = "") -> Iterator[Callable[[int, int], None]]:
    """A function to tell what is done, and the total. Only a terminal shows the bar."""
    with ExitStack() as stack:
        bars: list[Progress] = []

        def report(done: int, total: int) -> None:
            if not bars:
                bars.append(stack.enter_context(_bar(label)))
                bars[0].add_task(label, total=total, completed=done)
            bars[0].update(bars[0].task_ids[0], completed=done, total=total)

        yield report


def _bar(label: str) -> "Progress":
    from rich import progress
    from rich.console import Console

    console = Console(file=unguarded(sys.stderr))
    return progress.Progress(
        label,
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        "left",
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )


@contextmanager
def long_work(
    kind: str, folder: Path, workers: int | None, scheduler: str | None, resume: bool
) -> Iterator["Execution"]:
    """Save the results inside this block: the checkpoint goes once it ends well."""
    from slidesim.cli.compiling import announce_compiling
    from slidesim.execution.executors import Execution
    from slidesim.export.files import writing_to

    checkpoint, to_announce = folder / f".{kind}-checkpoint", resume

    def report(done: int, total: int) -> None:
        nonlocal to_announce
        if to_announce:
            say(f"Resuming with {done:,} of {total:,} cases already done.")
            to_announce = False
        show(done, total)

    try:
        with progress_bar() as show, announce_compiling(), writing_to(folder):
            yield Execution(workers, scheduler, checkpoint, resume, report, folder)
    except KeyboardInterrupt:
        say("The finished chunks are saved. Add --resume to go on from here.")
        raise
    shutil.rmtree(checkpoint, ignore_errors=True)
