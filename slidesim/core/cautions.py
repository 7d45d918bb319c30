"""Warnings that hold for some cases of a batch, counted over the cases and given once."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from slidesim.core.messages import Message
from slidesim.core.units import Flags, Values


class Caution(NamedTuple):
    """A warning for the cases in which `where` is true. `{}` in the text stands for `value`."""

    code: str
    text: str
    where: Flags = True
    value: Values = 0.0
    key: str = ""  # the scenario key that it is about, where the code does not tell


@dataclass
class Tally:
    """For each code, key and text: the number of cases, and their least and greatest value."""

    counts: dict[tuple[str, str, str], tuple[int, float, float]] = field(default_factory=dict)

    def add(self, cautions: Iterable[Caution], cases: int = 1) -> None:
        for code, text, where, value, key in cautions:
            if where is not False and np.count_nonzero(where):
                values = np.broadcast_to(value, cases)[np.broadcast_to(where, cases)]
                self.count((code, key, text), values.size, float(values.min()), float(values.max()))

    def merge(self, other: "Tally") -> None:
        for warning, entry in other.counts.items():
            self.count(warning, *entry)

    def count(self, warning: tuple[str, str, str], count: int, low: float, high: float) -> None:
        before, least, greatest = self.counts.get(warning, (0, low, high))
        self.counts[warning] = (before + count, min(low, least), max(high, greatest))

    def messages(self, cases: int | None = None, noun: str = "cases") -> list[Message]:
        """The warnings, each with its share of `cases` if that is given."""
        messages = []
        for (code, key, text), (count, low, high) in self.counts.items():
            span = " to ".join(dict.fromkeys((f"{low:.3g}", f"{high:.3g}")))
            share = "" if cases is None else f" ({count:,} of {cases:,} {noun})"
            data: dict[str, str | float] = {"key": key} if key else {}
            data |= {"least": low, "greatest": high} if "{}" in text else {}
            data |= {} if cases is None else {"cases": count, "of": cases}
            messages.append(Message(code, text.replace("{}", span) + share, **data))
        return messages


def messages_of(cautions: Iterable[Caution], cases: int = 1) -> list[Message]:
    tally = Tally()
    tally.add(cautions, cases)
    return tally.messages()
