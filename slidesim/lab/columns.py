"""A laboratory table's columns in SI, found by the quantities that they hold."""

import re
from dataclasses import dataclass, field

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Datum, Message
from slidesim.core.units import BoolArray, FloatArray
from slidesim.lab.quantities import LENGTH, QUANTITIES, STRESS, Match, Units, best_match
from slidesim.tabular import NumberTable

_SUMMARY = re.compile(
    r"((grand )?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|count"
    r"|s\.?d|std?\.? ?(dev)?|standard deviation)\W*",
    re.IGNORECASE,
)


@dataclass
class Columns:
    """A table's quantities in SI. The two units stand in where a heading gives none."""

    table: NumberTable
    stress_unit: str | None = None
    length_unit: str | None = None
    has_options: bool = True  # the caller takes those units as arguments
    warnings: list[Message] = field(default_factory=list)

    def __post_init__(self) -> None:
        STRESS.check(self.stress_unit)
        LENGTH.check(self.length_unit)
        self._matches = [best_match(heading.text) for heading in self.table.headings]
        self._drop_summary_rows()

    def _drop_summary_rows(self) -> None:
        """A spreadsheet's closing rows, such as `Mean`, look like specimens but for their label."""
        table, end = self.table, len(self.table.values)
        while end and any(_SUMMARY.fullmatch(cells[end - 1]) for cells in table.text.values()):
            end -= 1
        if 0 < end < len(table.values):
            text = f"{table.place(end)}: from here the rows are summaries, not data."
            self.warn("data-left-out", text, file=table.source)
            self.table = table.rows(slice(end))

    def find(self, quantity: str) -> int | None:
        """The quantity's column. A heading with an unknown unit counts if nothing else does."""
        named = {i: m for i, m in enumerate(self._matches) if m and m.quantity == quantity}
        found = [index for index, match in named.items() if match.understood]
        if len(found) > 1:
            names = " and ".join(repr(self.table.headings[index].text) for index in found)
            raise self.table.error(
                f"{names} could each be the {quantity}; remove or rename all but one",
                code="bad-columns",
                quantity=quantity,
            )
        doubtful = (i for i, match in named.items() if self._has_unit_only(i, match))
        return found[0] if found else next(doubtful, None)

    def _has_unit_only(self, index: int, match: Match) -> bool:
        """Whether what follows the name can only be a unit, and not a word such as `rate`."""
        text = self.table.headings[index].text
        bracketed = re.search(rf"[(\[]\s*{re.escape(match.unit)}\s*[)\]]", text)
        return bool(bracketed) or (" " not in match.unit and match.quantity != "cycle")

    def has(self, *quantities: str) -> bool:
        return all(self.find(quantity) is not None for quantity in quantities)

    def unit_of(self, index: int) -> str:
        match = self._matches[index]
        return match.unit if match else self.table.headings[index].unit

    def scale(self, index: int, units: Units) -> float:
        """The SI size of a column's unit."""
        heading = repr(self.table.headings[index].text or f"column {index + 1}")
        given = {STRESS.option: self.stress_unit, LENGTH.option: self.length_unit}
        unit = self.unit_of(index) or given.get(units.option) or ""
        if size := units.size(unit):
            return size
        if unit:
            raise self.table.error(
                f"{heading} has the unknown unit {unit!r}; use {units.listed}",
                code="unit-unknown",
                unit=unit,
            )
        argument = units.option if self.has_options else ""
        option = f", or give {argument}" if argument else ""
        raise self.table.error(
            f"{heading} has no unit; put {units.listed} in its heading{option}",
            code="unit-missing",
            argument=argument,
        )

    def read(self, *quantities: str) -> list[FloatArray]:
        """These columns in SI, without the rows in which any of them is empty."""
        if missing := [quantity for quantity in quantities if not self.has(quantity)]:
            raise self.lacks(*(f"the {q}, such as {QUANTITIES[q].example}" for q in missing))
        values = [self.whole(quantity) for quantity in quantities]
        complete = np.isfinite(values).all(axis=0)
        if not complete.any():
            raise self.table.error(
                f"no row has numbers for all of: {', '.join(quantities)}. Fill those columns "
                "with plain numbers",
                code="no-data",
            )
        if not complete.all():
            self.warn(
                "data-left-out",
                f"{self.table.place(int(complete.argmin()))}: a value is missing. "
                f"{(~complete).sum()} such row(s) are left out.",
            )
        return [column[complete] for column in values]

    def whole(self, quantity: str) -> FloatArray:
        """A column in SI, with NaN where it is empty, or everywhere if there is no such column."""
        index = self.find(quantity)
        if index is None:
            return np.full(len(self.table.values), np.nan)
        return self.numbers(index, QUANTITIES[quantity].units)

    def numbers(self, index: int, units: Units) -> FloatArray:
        """The column at this index in SI. One that the reader took for words is refused."""
        for row, cell in enumerate(self.table.text.get(index, ())):
            if re.search(r"\d", cell) and not re.fullmatch(r"[-+]?[\d.,]+", cell):
                raise InputError(
                    f"{self.table.place(row)}: {cell[:40]!r} is not a number. Write plain numbers "
                    "in this column, and any unit in its heading",
                    code="bad-cell",
                    file=self.table.source,
                    cell=cell[:40],
                )
        return self.table.values[:, index] * self.scale(index, units)

    def require(self, quantity: str, allowed: BoolArray, rule: str) -> None:
        """Refuse the first row whose value of a quantity is there but not `allowed`."""
        if (bad := np.flatnonzero(np.isfinite(self.whole(quantity)) & ~allowed)).size:
            value = self.table.values[bad[0], self.find(quantity)]
            raise InputError(
                f"{self.table.place(bad[0])}: the {quantity} is {value:g}, but {rule}",
                code="bad-cell",
                file=self.table.source,
                quantity=quantity,
            )

    def lacks(self, *wanted: str, **data: Datum) -> InputError:
        found = ", ".join(repr(h.text) for h in self.table.headings if h.text)
        remedy = f"Its headings are: {found}" if found else "Add a row of headings"
        return self.table.error(
            f"has no column for {', nor for '.join(wanted)}. {remedy}",
            code="column-missing",
            **data,
        )

    def warn(self, code: str, text: str, **data: Datum) -> None:
        self.warnings.append(Message(code, text, **data))
