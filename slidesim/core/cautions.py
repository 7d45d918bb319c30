"""Warnings that hold for some cases of a batch, counted over the cases and given once."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

BEYOND_THICKNESS = "exceeds the block's thickness"  # summaries know that warning by these words


class Caution(NamedTuple):
    """A warning for the cases in which `where` is true. `{}` in the text stands for `value`."""

    text: str
    where: Any = True
    value: Any = 0.0


@dataclass
class Tally:
    """For each warning: how many cases it holds for, and their least and greatest value."""

    counts: dict[str, tuple[int, float, float]] = field(default_factory=dict)

    def add(self, cautions: Iterable[Caution], cases: int = 1) -> None:
        for text, where, value in cautions:
            if np.count_nonzero(where):
                values = np.broadcast_to(value, cases)[np.broadcast_to(where, cases)]
                self._count(text, values.size, float(values.min()), float(values.max()))

    def merge(self, other: "Tally") -> None:
        for text, entry in other.counts.items():
            self._count(text, *entry)

    def _count(self, text: str, count: int, low: float, high: float) -> None:
        before, least, greatest = self.counts.get(text, (0, low, high))
        self.counts[text] = (before + count, min(low, least), max(high, greatest))

    def messages(self, cases: int | None = None, noun: str = "cases") -> list[str]:
        """The warnings, each with its share of `cases` if that is given."""
        messages = []
        for text, (count, low, high) in self.counts.items():
            span = " to ".join(dict.fromkeys((f"{low:.3g}", f"{high:.3g}")))
            share = "" if cases is None else f" ({count:,} of {cases:,} {noun})"
            messages.append(text.replace("{}", span) + share)
        return messages
