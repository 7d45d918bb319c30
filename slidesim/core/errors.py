"""The one error that bad input raises."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from slidesim.core.messages import Datum, Message, coded


class InputError(ValueError):
    """Input that cannot be used. Each problem names the file, the place and the remedy.

    Each of `problems` is a text that also has a `code` and `data`. A plain text gets those given.
    """

    def __init__(self, *problems: str, code: str = "bad-input", **data: Datum) -> None:
        super().__init__(*(coded(problem, code, **data) for problem in problems))

    @property
    def problems(self) -> tuple[Message, ...]:
        return self.args

    @property
    def code(self) -> str:
        """The code of the first problem."""
        return self.problems[0].code

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        return f"{len(self.problems)} problems:" + "".join(f"\n  - {p}" for p in self.problems)

    def within(self, place: object) -> "InputError":
        """The same problems, each led by the file or table that holds it."""
        return InputError(*(one.reworded(f"{place}: {one}") for one in self.problems))


@contextmanager
def within(place: object) -> Iterator[None]:
    """Lead each problem that this block raises with the file or table that holds it."""
    try:
        yield
    except InputError as error:
        raise error.within(place) from None


def suggest(found: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else all of them."""
    names = list(known)
    word = found.lower()
    longer = [name for name in names if name.startswith(f"{word}_")]
    nearest = sorted(longer or [name for name in names if f"_{word}_" in name], key=len)
    nearest = nearest or get_close_matches(word, names, n=1)
    return f"did you mean {nearest[0]}?" if nearest else f"use one of {', '.join(names)}"
