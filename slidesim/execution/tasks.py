"""One piece of long work, and what it gives."""

from collections.abc import Callable
from typing import Any, NamedTuple

from slidesim.core.cautions import Tally


class Chunk(NamedTuple):
    """What one piece of the work gives: named arrays, and its warnings."""

    arrays: dict[str, Any]
    tally: Tally


class Task(NamedTuple):
    """One chunk's work: `function(*shared, own, threads)`, which returns a `Chunk`.

    `function` is a module's own, so that it can be pickled. Each `shared` object, such as a
    `Shaking`, must be the same object in every task that uses it: a worker then gets it once.
    """

    function: Callable[..., Chunk]
    shared: tuple[object, ...]
    own: object

    def run(self, *, threads: bool = True) -> Chunk:
        return self.function(*self.shared, self.own, threads)
