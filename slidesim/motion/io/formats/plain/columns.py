"""From the columns of a plain table to channels."""

import re
from dataclasses import replace

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray
from slidesim.motion.io.directions import UNKNOWN, direction_in
from slidesim.motion.io.formats.plain import remarks
from slidesim.motion.io.formats.plain.timing import holds_pairs
from slidesim.motion.io.series import Series
from slidesim.motion.io.time_steps import check_times
from slidesim.motion.io.units import not_acceleration, other_quantity, size_in_g
from slidesim.tabular import NumberTable
from slidesim.tabular.cells import is_number
from slidesim.tabular.headings import Heading, find_headings
from slidesim.tabular.languages import in_english


def without_margin(table: NumberTable) -> NumberTable:
    """The table less the empty columns that a remark such as `Time step,0.01` has added."""
    empty = [
        index
        for index, column in enumerate(table.values.T)
        if np.isnan(column).all() and not any(table.text.get(index, ()))
    ]
    texts = [table.headings[index].text for index in empty]
    from_remark = any(is_number(text) or size_in_g(text) for text in texts)
    if not from_remark or any(map(any, table.text.values())):
        return table
    values = np.delete(table.values, empty, axis=1)
    headings = tuple(find_headings(table.above, None, values.shape[1]))
    return replace(table, values=values, headings=headings, text={})


def unwrapped(table: NumberTable, columns: list[int], times: FloatArray | None) -> list[Series]:
    """The one channel, if the rows are to be read across rather than the columns down."""
    pairs = holds_pairs(table)
    if len(columns) == 1 or (not pairs and _are_names([table.headings[i] for i in columns])):
        return []
    rows = table.values[:, columns]
    if not pairs and not _runs_across(rows, timed=times is not None):
        return []
    if times is not None:
        raise table.error(
            f"each row seems to hold a time and {len(columns)} successive "
            "samples. Remove the time column and give the step, or name the columns",
            "bad-columns",
        )
    flat = rows.ravel()
    flat = flat[: flat.size - int(np.isnan(rows[-1, ::-1]).argmin())]
    if (bad := np.flatnonzero(~np.isfinite(flat))).size or (pairs and flat.size % 2):
        place = table.place(bad[0] // len(columns) if bad.size else -1)
        raise InputError(
            f"{place}: a value is missing, NaN or infinite. Fill it in",
            code="bad-cell",
            place=place,
        )
    if pairs:
        check_times(flat[::2], lambda sample: table.place(2 * sample // len(columns)))
        return [Series(flat[1::2], times=flat[::2])]
    note = f"its rows of {len(columns)} values were read across, as one channel"
    return [Series(flat, notes=[Message("rows-joined", note)] if len(rows) > 1 else [])]


def _are_names(headings: list[Heading]) -> bool:
    """Whether these name columns, and are not just a title with the right number of words."""
    return all(
        heading.unit
        or re.search(r"(?i)acc|vel|dis|ch|comp|^[a-z]{1,3}\d*$", in_english(heading.name))
        or direction_in(heading.name) != UNKNOWN
        for heading in headings
    )


def _runs_across(rows: FloatArray, *, timed: bool) -> bool:
    """Across the end of a wrapped row the samples are neighbours; down a column they are not."""
    ragged = np.isnan(rows[-1, -1]) and not np.isnan(rows[:-1]).any()
    likely = not timed and bool(ragged or rows.shape[1] > 3 or len(rows) == 1)
    if len(rows) < 8:
        return likely
    whole = np.nan_to_num(rows[:-1])
    across = np.abs(whole[1:, 0] - whole[:-1, -1]).mean()
    down = np.abs(np.diff(whole[:, [0, -1]], axis=0)).mean()
    return bool(across < (1.5 if likely else 0.7) * down)


def channels(table: NumberTable, columns: list[int], times: FloatArray | None) -> list[Series]:
    """A channel for each column of acceleration. Velocity and displacement are passed over."""
    headings = {index: table.headings[index] for index in columns}
    if table.values.shape[1] == 1 and remarks.is_title(headings[0]):
        # Over a lone column stands a title, whose words and brackets may mean anything.
        headings[0] = Heading(unit=remarks.column_unit(headings[0]))
    for index in [i for i in columns if times is not None and remarks.is_time(headings[i])]:
        if not np.array_equal(table.values[:, index], table.values[:, 0]):
            raise table.error(
                "has several time columns that differ. Save each record in a file of its own",
                "bad-columns",
            )
        del headings[index]
    if [heading.name.lower() for heading in headings.values()][:2] == ["a", "v"]:
        headings = dict(list(headings.items())[:1])

    quantities = {index: _other_quantity(heading) for index, heading in headings.items()}
    wanted = {index: _unit(headings[index]) for index in headings if not quantities[index]}
    if not wanted:
        raise not_acceleration(next(iter(quantities.values()), None) or "time").within(table.source)
    strangers = []
    if any(map(size_in_g, wanted.values())):
        strangers = [i for i in wanted if wanted[i] and _is_stranger(headings[i], wanted[i])]
    found = []
    for index in (index for index in wanted if index not in strangers):
        name = "" if remarks.has_factor(headings[index]) else headings[index].name
        way = direction_in(name)
        channel = "" if len(wanted) == 1 and way == UNKNOWN else name
        found.append(
            Series(table.column(index), wanted[index], times=times, channel=channel, direction=way)
        )
    found[0].notes += [
        Message("data-left-out", f"the column {headings[i].text!r} was not used") for i in strangers
    ]
    return found


def _unit(heading: Heading) -> str:
    """The unit, known or not. A scaled column has none that can be trusted."""
    if remarks.has_factor(heading):
        return heading.text
    return remarks.column_unit(heading) or heading.unit


def _other_quantity(heading: Heading) -> str | None:
    by_unit = None if remarks.column_unit(heading) else other_quantity(heading.unit)
    return by_unit or remarks.quantity_named(heading.name)


def _is_stranger(heading: Heading, unit: str) -> bool:
    """Whether a column beside accelerations holds something else, such as temperature."""
    return not size_in_g(unit) and not remarks.names_acceleration(heading.name)
