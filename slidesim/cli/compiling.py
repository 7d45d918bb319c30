"""Saying why the first use takes long."""

from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event

from slidesim.cli.console import say


class _CompileNotice(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, compilation: event.Event) -> None:
        # Numba also compiles small helpers of its own, even when ours are all in the cache.
        if not self.said and compilation.data["dispatcher"].__module__.startswith("slidesim"):
            self.said = True
            say("Compiling the solver for this machine. That takes some seconds, once.")

    def on_end(self, compilation: event.Event) -> None:
        pass


@contextmanager
def announce_compiling() -> Iterator[None]:
    with event.install_listener("numba:compile", _CompileNotice()):
        yield
