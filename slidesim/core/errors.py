"""The one error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. Each problem names the file, the place and the remedy."""

    @property
    def problems(self) -> tuple[str, ...]:
        return self.args

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        return f"{len(self.problems)} problems:" + "".join(f"\n  - {p}" for p in self.problems)

    def within(self, place: object) -> "InputError":
        """The same problems, each led by the file or table that holds it."""
        return InputError(*(f"{place}: {problem}" for problem in self.problems))


def suggest(found: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else all of them."""
    names = list(known)
    word = found.lower()
    longer = [name for name in names if name.startswith(f"{word}_")]
    nearest = sorted(longer or [name for name in names if f"_{word}_" in name], key=len)
    nearest = nearest or get_close_matches(word, names, n=1)
    return f"did you mean {nearest[0]}?" if nearest else f"use one of {', '.join(names)}"
