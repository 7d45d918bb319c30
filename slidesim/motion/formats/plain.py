"""Plain text and CSV: columns with or without time, DEEPSOIL, or one channel wrapped in rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.motion.directions import direction, direction_in
from slidesim.motion.formats import remarks
from slidesim.motion.formats.block import NUMBER, to_float
from slidesim.motion.series import Series
from slidesim.motion.steps import check_times, even_step
from slidesim.motion.units import not_acceleration, other_quantity
from slidesim.text import NumberTable, parse_table
from slidesim.text.headings import Heading

_LONGEST_REMARK = 400


@dataclass
class _Header:
    """What the lines above the numbers state."""

    lines: list[str]
    count: int | None
    step: float | None
    kind: str = "text"
    notes: list[str] = field(default_factory=list)


def read(text: str, source: str) -> tuple[str, list[Series]]:
    """The kind of text that this is, and its channels."""
    try:
        table = parse_table(text, source)
    except InputError as error:
        if "no rows of numbers" not in str(error):
            raise
        raise InputError(
            f"{source}: is in no known format, and holds no rows of numbers. Give a network's own "
            "file, or columns of time and acceleration"
        ) from None
    header, table = _header(table)
    columns = list(range(table.values.shape[1]))
    times, start_time = _times(table, columns, header)
    columns = [index for index in columns if index not in table.text]
    if not columns:
        raise InputError(f"{source}: has times but no column of acceleration")

    found = _unwrapped(table, columns, times) or _channels(table, columns, times, header)
    for series in found:
        if header.count not in (None, series.values.size):
            raise InputError(
                f"{source}: the header promises {header.count:,} samples, but "
                f"{series.values.size:,} follow. Restore the missing rows, or correct the header"
            )
        if series.times is None:
            series.dt_s = header.step
        elif header.step and series.times.size > 1:
            step = even_step(series.times)
            if step and abs(step - header.step) > 0.01 * step:
                raise InputError(
                    f"{source}: the header gives a step of {header.step:g} s, but the time column "
                    f"advances by {step:g} s. Correct one of them"
                )
        series.unit = series.unit or remarks.stated_unit(header.lines)
        series.customary_unit = "g" if header.kind == "DEEPSOIL" else ""
        series.start_time = start_time
        series.notes += header.notes
    return header.kind, found


def samples_a_line(lines: Sequence[str]) -> int:
    """How many samples each of these lines of data holds, to size a file without loading it."""
    try:
        values = parse_table("\n".join(lines), "").values
    except InputError:
        return 1
    return max(values.shape[1] - _advances(values[:, 0]), 1)


def _header(table: NumberTable) -> tuple[_Header, NumberTable]:
    """The header, and the table without a first row that only gives the count and the step."""
    lines = [line[:_LONGEST_REMARK] for line in table.above if line.strip()]
    header = _Header(lines, remarks.stated_count(lines), remarks.stated_step(lines))
    rows, width = table.values.shape
    first = table.values[0][~np.isnan(table.values[0])].tolist()
    bare = [line for line in lines if re.fullmatch(rf"[\s,;]*(?:{NUMBER}(?:[\s,;]+|$))+", line)]
    if rows > 2 and _is_count_and_step(first, table.values[1:]):
        lead = first
        text = {index: cells[1:] for index, cells in table.text.items()}
        table = replace(table, values=table.values[1:], lines=table.lines[1:], text=text)
    elif bare:
        lead = [to_float(word) for word in re.findall(NUMBER, bare[-1])]
        sizes = (rows, np.count_nonzero(~np.isnan(table.values)))
        is_pair = len(lead) == 2 and lead[0] % 1 == 0 and lead[0] > 1 > lead[1] > 0
        if not is_pair and not (len(lead) == 1 and lead[0] in sizes):
            lead = []
        if len(bare) > bool(lead):
            header.notes.append(
                f"the numbers {bare[0].strip()[:40]!r} above the data were not used"
            )
    else:
        lead = []
    if lead:
        header.count = int(lead[0])
    if len(lead) == 2:
        header.step = lead[1]
        header.kind = "DEEPSOIL" if width == 2 else "text"
    if table.below and re.search(r"\d", table.below[0]) and not table.below[0].startswith("#"):
        header.notes.append(f"the line {table.below[0].strip()[:40]!r} below the data was not used")
    return header, table


def _is_count_and_step(first: list[float], rest: FloatArray) -> bool:
    if not first or len(first) > 2 or first[0] % 1 or not first[0] > 1:
        return False
    if len(first) == 1:  # a count alone could be a sample, unless it dwarfs the others
        return first[0] == len(rest) and bool(first[0] > np.abs(rest[:, -1]).max())
    return 0 < first[1] < 1 and first[0] > rest[0, 0] and _advances(rest[:, 0])


def _advances(values: FloatArray) -> bool:
    """Whether a column rises as time does. A few faults do not hide it, so they are reported."""
    steps = np.diff(values[:100_000])
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return bool(rises > 0.4 * steps.size and falls <= max(0.02 * steps.size, steps.size > 3))


def _times(
    table: NumberTable, columns: list[int], header: _Header
) -> tuple[FloatArray | None, datetime | None]:
    """The times in seconds and their date, if any. Their columns are taken out of `columns`."""
    headings, values = table.headings, table.values
    if len(columns) == 1:
        if len(values) > 20 and (np.diff(values[:, 0]) > 0).all():
            header.notes.append("its one column only ever rises, as time does. Check the file")
        return None, None
    first = headings[0]
    if (remarks.is_index(first) and _advances(values[:, 0])) or (
        not remarks.is_time(first) and len(values) > 2 and (np.diff(values[:, 0]) == 1).all()
    ):
        columns.remove(0)  # the samples' numbers
    index = next((i for i in columns if remarks.is_time(headings[i])), None)
    if index is None and len(columns) > 1:
        lead = values[:, columns[0]]
        is_data = remarks.column_unit(headings[columns[0]])
        in_order = _advances(lead) or (len(lead) > 3 and (np.diff(lead) < 0).all())
        is_date = re.match(r"\d{4}-\d\d-\d\d.\d\d:", table.text.get(columns[0], [""])[0])
        index = columns[0] if (in_order and not is_data) or is_date else None
    if index is None or _holds_pairs(table):
        return None, None
    columns.remove(index)
    heading = headings[index]
    if quantity := remarks.quantity_named(heading.text):
        raise not_acceleration(quantity).within(table.source)
    start_time = None
    if index in table.text:
        times, start_time = _clock_times(table, index)
    elif seconds := remarks.seconds_in(heading.unit):
        times = table.column(index) * seconds
    else:
        raise InputError(
            f"{table.source}: the column {heading.text!r} is not a time in s or ms. Head it "
            "`time (s)`, or remove it"
        )
    check_times(times, table.place)
    return times, start_time


def _clock_times(table: NumberTable, index: int) -> tuple[FloatArray, datetime | None]:
    moments = []
    for row, cell in enumerate(table.text[index]):
        try:
            moment = datetime.fromisoformat(cell)
        except ValueError:
            raise InputError(
                f"{table.place(row)}: {cell[:40]!r} is not a time. Give seconds, or dates such as "
                "2019-07-06T03:19:53.04"
            ) from None
        moments.append(moment if moment.tzinfo else moment.replace(tzinfo=UTC))
    return np.array([(moment - moments[0]).total_seconds() for moment in moments]), moments[0]


def _holds_pairs(table: NumberTable) -> bool:
    """Whether each row holds several pairs of time and value, one after another."""
    width = table.values.shape[1]
    times = table.values[:1000, ::2].ravel()
    return width > 2 and width % 2 == 0 and bool((np.diff(times) > 0).mean() > 0.9)


def _unwrapped(table: NumberTable, columns: list[int], times: FloatArray | None) -> list[Series]:
    """The one channel, if the rows are to be read across rather than the columns down."""
    if len(columns) == 1:
        return []
    rows = table.values[:, columns]
    pairs = times is None and _holds_pairs(table)
    if not pairs:
        names = [table.headings[index] for index in columns]
        if _are_channels(names) or len(rows) < 2:
            return [] if len(rows) > 1 or any(n.text for n in names) else [Series(rows[0])]
        # Across the end of a wrapped row the samples are neighbours; down a column they are not.
        whole = rows[:-1] if len(rows) > 2 else rows
        across = np.nanmean(np.abs(whole[1:, 0] - whole[:-1, -1]))
        down = np.nanmean(np.abs(np.diff(whole, axis=0)[:, [0, -1]]))
        ragged = np.isnan(rows[-1, -1]) and not np.isnan(whole).any()
        likely = times is None and (ragged or len(columns) > 3)
        if not (across < 0.7 * down or (likely and across < 1.5 * down)):
            return []
        if times is not None:
            raise InputError(
                f"{table.source}: each row seems to hold a time and {len(columns)} successive "
                "samples. Remove the time column and give the step, or name the columns"
            )
    flat = rows.ravel()
    flat = flat[: flat.size - int(np.isnan(rows[-1, ::-1]).argmin())]
    if (bad := np.flatnonzero(~np.isfinite(flat))).size or (pairs and flat.size % 2):
        place = table.place(bad[0] // len(columns) if bad.size else -1)
        raise InputError(f"{place}: a value is missing, NaN or infinite. Fill it in")
    if pairs:
        check_times(flat[::2], lambda sample: table.place(2 * sample // len(columns)))
        return [Series(flat[1::2], times=flat[::2])]
    note = f"its rows of {len(columns)} values were read across, as one channel"
    return [Series(flat, notes=[note])]


def _are_channels(headings: list[Heading]) -> bool:
    """Whether these name columns, and are not just a title with the right number of words."""
    return all(
        heading.unit
        or re.search(r"(?i)acc|ch|comp|^[a-z]{1,3}\d*$", heading.name)
        or direction(heading.name) != direction("")
        for heading in headings
    )


def _channels(
    table: NumberTable, columns: list[int], times: FloatArray | None, header: _Header
) -> list[Series]:
    """A channel for each column of acceleration; velocity and displacement are passed over."""
    found: list[Series] = []
    refused = []
    for index in columns:
        heading = table.headings[index]
        unit = remarks.column_unit(heading)
        # Over a lone column the heading may be a title, whose brackets hold anything.
        is_title = table.values.shape[1] == 1 and len(heading.name.split()) > 2
        quantity = None if unit or is_title else other_quantity(heading.unit)
        if quantity := quantity or (None if is_title else remarks.quantity_named(heading.name)):
            refused.append(quantity)
        elif not (found and remarks.is_time(heading)):
            name = "" if is_title else heading.name
            series = Series(
                table.column(index), unit or ("" if is_title else heading.unit), times=times
            )
            series.direction = direction_in(name)
            generic = len(columns) == 1 and series.direction == direction("")
            series.channel = "" if generic else name
            found.append(series)
        elif not np.array_equal(table.values[:, index], times if times is not None else []):
            raise InputError(
                f"{table.source}: has several time columns that differ. Save each record in a "
                "file of its own"
            )
    if not any(remarks.names_acceleration(line) for line in header.lines):
        titles = (line for line in header.lines if re.search(r"(?i)time.?(series|histor)", line))
        if not any(s.unit for s in found) and (
            quantity := remarks.quantity_named(" ".join(titles))
        ):
            found, refused = [], [quantity]
    if not found:
        raise not_acceleration(refused[0]).within(table.source)
    if len(found) == 1 and not found[0].channel:
        pattern = r"(?im)^\W*(?:component|channel|azimuth)\b[\s:=,;]+([\w.-]+)[\s,;]*$"
        if named := re.search(pattern, "\n".join(header.lines)):
            found[0].channel, found[0].direction = named[1], direction(named[1])
    return found
