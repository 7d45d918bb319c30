"""Which column of a plain table is time."""

import re
from datetime import UTC, datetime

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.motion.io.formats.plain import remarks
from slidesim.motion.io.time_steps import check_times
from slidesim.motion.io.units import not_acceleration
from slidesim.tabular import NumberTable


def advances(values: FloatArray) -> bool:
    """Whether a column rises as time does. A few faults do not hide it, so they are reported."""
    steps = np.diff(values[:100_000])
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    starts_at_zero = steps.size > 2 and values[0] == 0
    allowed = max(0.02 * steps.size, starts_at_zero or steps.size > 8)
    return bool(rises > 0.4 * steps.size and falls <= allowed)


def holds_pairs(table: NumberTable) -> bool:
    """Whether each row holds several pairs of time and value, one after another."""
    width = table.values.shape[1]
    if width < 4 or width % 2:
        return False
    times = table.values[:1000, ::2].ravel()
    return bool((np.diff(times) > 0).mean() > 0.9 and 0 <= times[0] < 1)


def take_times(table: NumberTable, columns: list[int]) -> tuple[FloatArray | None, datetime | None]:
    """The times in seconds and their date, if any. Their columns are taken out of `columns`."""
    index = _time_column(table, columns) if len(columns) > 1 and not holds_pairs(table) else None
    if index is None:
        return None, None
    columns.remove(index)
    heading = table.headings[index]
    if quantity := remarks.quantity_named(heading.text):
        raise not_acceleration(quantity).within(table.source)
    start_time = None
    if index in table.text:
        times, start_time = _clock_times(table, index)
    elif seconds := remarks.seconds_in(heading.unit):
        times = table.column(index) * seconds
    else:
        raise table.error(
            f"the column {heading.text!r} is not a time in s or ms. Head it "
            "`time (s)`, or remove it",
            "bad-columns",
        )
    check_times(times, table.place)
    return times, start_time


def _time_column(table: NumberTable, columns: list[int]) -> int | None:
    """By its heading, or else by how it rises. A column that numbers the samples is dropped."""
    headings, values = table.headings, table.values
    counts_up = len(values) > 2 and (np.diff(values[:, 0]) == 1).all()
    if (remarks.is_index(headings[0]) and advances(values[:, 0])) or (
        counts_up and not remarks.is_time(headings[0])
    ):
        columns.remove(0)
    # PLAXIS numbers both its points and its calculation steps.
    for index in [index for index in columns if index and remarks.is_index(headings[index])]:
        if len(columns) > 1 and not (values[:, index] % 1).any() and advances(values[:, index]):
            columns.remove(index)
    times = [index for index in columns if remarks.is_time(headings[index])]
    named = next(iter(times), None)
    # Beside its dynamic time, PLAXIS may list the days of the construction stages.
    if dynamic := [index for index in times if "dynamic" in headings[index].name.lower()]:
        named = dynamic[0]
        columns[:] = [index for index in columns if index in dynamic or index not in times]
    if named is not None or len(columns) == 1:
        return named
    first, last = columns[0], columns[-1]
    if re.match(r"\d{4}-\d\d-\d\d.\d\d:", table.text.get(first, [""])[0]):
        return first
    reversed_time = len(values) > 3 and (np.diff(values[:, first]) < 0).all()
    if (advances(values[:, first]) or reversed_time) and not remarks.column_unit(headings[first]):
        return first
    return last if len(values) > 20 and (np.diff(values[:, last]) > 0).all() else None


def _clock_times(table: NumberTable, index: int) -> tuple[FloatArray, datetime | None]:
    moments = []
    for row, cell in enumerate(table.text[index]):
        try:
            moment = datetime.fromisoformat(cell)
        except ValueError:
            raise InputError(
                f"{table.place(row)}: {cell[:40]!r} is not a time. Give seconds, or dates such as "
                "2019-07-06T03:19:53.04",
                code="bad-cell",
                cell=cell[:40],
            ) from None
        moments.append(moment if moment.tzinfo else moment.replace(tzinfo=UTC))
    return np.array([(moment - moments[0]).total_seconds() for moment in moments]), moments[0]
