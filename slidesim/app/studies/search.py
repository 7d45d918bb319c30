"""What a threshold search looks for. These are options of its command, and no keys of the file."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from nicegui import ui

from slidesim.analyses.threshold.search import PGA
from slidesim.app.bench import Bench
from slidesim.app.forms.entries import value_of
from slidesim.app.forms.fields import Row
from slidesim.app.studies.vary import entry, numeric_keys
from slidesim.app.studies.work import Arguments
from slidesim.core.errors import InputError
from slidesim.core.units import CM

# By the command's own options.
_GOALS = {
    "displacement-cm": "a slip (cm)",
    "runaway": "a collapse",
    "factor-of-safety": "a static factor of safety",
    "pseudostatic-factor-of-safety": "a pseudostatic factor of safety",
}
_ENDS = {"from": "low", "to": "high"}
_OVER = {
    "": "each record alone",
    **{one: f"also their {one}" for one in ("worst", "mean", "median")},
}


@dataclass
class Search:
    goal: str = "displacement-cm"
    key: str = PGA
    over: str = ""
    typed: dict[str, str] = field(
        default_factory=lambda: dict(zip(_GOALS, ("5", "", "1.5", "1.1"), strict=True))
    )

    def number(self, option: str) -> float | None:
        text = self.typed.get(option, "").strip()
        if not text and option != self.goal:
            return None
        value = value_of(text)
        if isinstance(value, bool) or not isinstance(value, int | float) or math.isnan(value):
            raise InputError(f"--{option} is {text or 'empty'}, but must be a number")
        return float(value)

    def arguments(self) -> Arguments:
        """Those of `slidesim.threshold`."""
        arguments: Arguments = {name: self.number(option) for option, name in _ENDS.items()}
        if self.goal == "displacement-cm":
            arguments["displacement_m"] = (self.number(self.goal) or 0) * CM
        elif self.goal != "runaway":
            arguments[self.goal.replace("-", "_")] = self.number(self.goal)
        return arguments | {"key": self.key, "over": self.over or None}

    def options(self) -> list[str]:
        """Those of `slidesim threshold`."""
        given = {one: self.typed.get(one, "").replace("−", "-") for one in (self.goal, *_ENDS)}
        given |= {"key": self.key, "over": self.over}
        words = [
            w for one, text in given.items() if text.strip() for w in (f"--{one}", text.strip())
        ]
        return ["--runaway"] * (self.goal == "runaway") + words


def search_form(bench: Bench, search: Search, changed: Callable[[], None]) -> None:
    def pick(name: str, value: str) -> None:
        setattr(search, name, value)
        if name == "goal":
            draw_value()
        changed()

    def number_row(label: str, explanation: str, option: str) -> None:
        def typed(text: str) -> None:
            search.typed[option] = text
            try:
                search.number(option)
                row.mark("")
            except InputError as error:
                row.mark(str(error))
            changed()

        row = Row(label, explanation, option)
        field = entry(row, search.typed.get(option, ""), typed).classes("number")
        field.props["placeholder"] = "needed" if option == search.goal else "auto"
        typed(search.typed.get(option, ""))

    def draw_value() -> None:
        with value.clear():
            if search.goal != "runaway":
                number_row("Limit", "The slip or the factor of safety to reach.", search.goal)

    row = Row("Search over", "The number that the search changes.", "key")
    row.select({key: key for key in numeric_keys(bench)}, search.key, partial(pick, "key"))
    row = Row("Until it gives", "A factor of safety needs a key of the slope or the joint.", "goal")
    row.select(_GOALS, search.goal, partial(pick, "goal"))
    value = ui.element()
    draw_value()
    number_row("From", "The low end of the search, in the key's unit. It can stay empty.", "from")
    number_row("To", "The high end of the search, in the key's unit. It can stay empty.", "to")
    row = Row("For", "A suite can get one value for all its records.", "over")
    row.select(_OVER, search.over, partial(pick, "over"))
    ui.label("The records are those of the sweep, or else that of the Shaking tab.").classes("hint")
