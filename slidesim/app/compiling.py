"""Knowing when a solver is being compiled, so that the page can say why it waits."""

from numba.core import event


class _Watch(event.Listener):  # type: ignore[misc]
    depth = 0

    def on_start(self, compilation: event.Event) -> None:
        self.depth += compilation.data["dispatcher"].__module__.startswith("slidesim")

    def on_end(self, compilation: event.Event) -> None:
        self.depth -= compilation.data["dispatcher"].__module__.startswith("slidesim")


_WATCH = _Watch()
event.register("numba:compile", _WATCH)


def is_compiling() -> bool:
    return _WATCH.depth > 0
