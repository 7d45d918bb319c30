"""A plain table's header, times and columns, put together and checked against each other."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from slidesim.core.errors import InputError, within
from slidesim.core.messages import Message
from slidesim.motion.io.formats.plain import remarks, sampling
from slidesim.motion.io.formats.plain.columns import channels, unwrapped, without_margin
from slidesim.motion.io.formats.plain.timing import advances, take_times
from slidesim.motion.io.formats.text_block import NUMBER, part_touching, to_float
from slidesim.motion.io.series import Series
from slidesim.motion.io.time_steps import even_step
from slidesim.motion.io.units import not_acceleration, size_in_g
from slidesim.tabular import NumberTable, parse_table
from slidesim.tabular.headings import Heading
from slidesim.tabular.languages import in_english

_LONGEST_REMARK = 400
_UNKNOWN_FORMAT = (
    "is in no known format, and is no table of numbers. Give a network's own file, or columns "
    "of time and acceleration"
)


@dataclass
class _Header:
    """What the lines around the numbers state."""

    lines: list[str]
    count: int | None
    step: float | None
    kind: str = "text"
    notes: list[str] = field(default_factory=list)


def read(
    text: str, source: str, first_row: int | None = None, *, needs_step: bool = True
) -> tuple[str, list[Series]]:
    """The kind of text that this is, and its channels. `first_row` is for a sheet's text."""
    header, table = _header(without_margin(_table(text, source, first_row)))
    columns = list(range(table.values.shape[1]))
    times, start_time = take_times(table, columns)
    for index in [index for index in columns if index in table.text]:
        columns.remove(index)
        if not columns or not table.headings[index].text:
            cell = table.text[index][0][:40]
            remedy = f"The file {_UNKNOWN_FORMAT}"
            if cell and (size_in_g(cell) or remarks.seconds_in(cell)):
                remedy = "Move the unit from the cells to the column's heading"
            raise InputError(
                f"{table.place(0)}: {cell!r} is not a number. {remedy}", code="bad-cell"
            )
        if all(re.search(r"\d[.,]\d", cell) for cell in table.text[index][:20]):
            name = table.headings[index].text
            header.notes.append(
                Message(
                    "data-left-out", f"the column {name!r} is not plain numbers, and was not used"
                )
            )
    if not columns:
        raise table.error("has times but no column of acceleration", "column-missing")

    found = unwrapped(table, columns, times) or channels(table, columns, times)
    if not any(series.unit for series in found):
        _check_quantity(header, table)
    if header.step is None and found[0].times is None:
        header.step = sampling.worded_step(header.lines)
        if needs_step and not header.step and (step := sampling.bare_rate(header.lines)):
            header.step = step
            header.notes.append(
                Message(
                    "time-step-assumed",
                    f"the {1 / step:g} Hz in its header was taken as the sampling rate",
                )
            )
    for series in found:
        with within(source):
            _apply(header, series)
        series.start_time = start_time
        series.notes += _doubts(series, cut_possible=not text.endswith("\n"))
    if len(found) == 1 and not found[0].channel:
        pattern = r"(?im)^\W*(?:component|channel|azimuth)\b[\s:=,;]+([\w.-]+)[\s,;]*$"
        if named := re.search(pattern, "\n".join(map(in_english, header.lines))):
            found[0].named(named[1])
    return header.kind, found


def samples_a_line(lines: Sequence[str]) -> int:
    """How many samples each of these lines of data holds, to size a file without loading it."""
    try:
        values = _table("\n".join(lines), "").values
    except InputError:
        return 1
    return max(values.shape[1] - advances(values[:, 0]), 1)


def _table(text: str, source: str, first_row: int | None = None) -> NumberTable:
    try:
        return parse_table(text, source, first_row=first_row)
    except InputError as error:
        if re.search(r"\.\d+(?:[EeDd][-+]\d+)?-\d*\.\d+(?:[EeDd][-+]\d+)?[-\s]", text):
            parted = (
                line if re.search("[a-cf-z]", line, re.I) else part_touching(line)
                for line in text.split("\n")
            )
            return parse_table("\n".join(parted), source, first_row=first_row)
        # FLAC's title may be a number, and a comma may follow its count.
        if flac := re.match(r"(.*)\n *(\d{1,9})[ \t,]+(0?\.\d+|0\.?|[\d.]+[Ee][-+]\d+) *\n", text):
            lead = f"# {flac[1]}\n{flac[2]} {flac[3]}\n"
            if len(text[flac.end() :].split()) in (int(flac[2]), 2 * int(flac[2])):
                return parse_table(lead + text[flac.end() :], source, first_row=first_row)
        if error.code == "no-numbers":
            raise InputError(
                f"{source}: {_UNKNOWN_FORMAT}", code="unknown-format", file=source
            ) from None
        raise


def _header(table: NumberTable) -> tuple[_Header, NumberTable]:
    """The header, and the table without first rows that only give the count and the step."""
    lines = [line[:_LONGEST_REMARK] for line in table.above if line.strip()]
    header = _Header(lines, remarks.stated_count(lines), sampling.stated_step(lines))
    bare = [line for line in lines if re.fullmatch(rf"[\s,;]*(?:(?>{NUMBER})(?:[\s,;]+|$))+", line)]
    if skipped := _rows_of_header(table):
        lead = [float(value) for value in table.values[:skipped].flat if not np.isnan(value)]
        table = table.rows(slice(skipped, None))
    else:
        lead = [to_float(word) for line in bare for word in re.findall(NUMBER, line)]
        sizes = (len(table.values), np.count_nonzero(~np.isnan(table.values)))
        counted = lead[1:] in ([], [0]) and bool(lead) and lead[0] in sizes
        if bare and not (counted or _is_count_and_step(lead)):
            lead = []
            text = f"the numbers {bare[-1].strip()[:40]!r} above the data were not used"
            header.notes.append(Message("data-left-out", text))
    if lead:
        header.count = int(max(lead))
    if len(lead) == 2 and not min(lead):
        if not remarks.is_time(table.headings[0]):  # FLAC's title, if of two words
            table = replace(table, headings=(Heading(),) * len(table.headings))
    elif len(lead) == 2:
        header.step = float(min(lead))
        if table.values.shape[1] == 2 and lead[0] > lead[1] and advances(table.values[:, 0]):
            header.kind = "DEEPSOIL"
    if table.below and re.search(r"\d", table.below[0]) and not table.below[0].startswith("#"):
        text = f"the line {table.below[0].strip()[:40]!r} below the data was not used"
        header.notes.append(Message("data-left-out", text))
    if scale := remarks.states_scale(lines):
        text = f"its header says {scale!r}, but the values were used as written"
        header.notes.append(Message("header-disagrees", text))
    return header, table


def _is_count_and_step(numbers: list[float]) -> bool:
    return len(numbers) == 2 and max(numbers) % 1 == 0 and max(numbers) > 1 > min(numbers) > 0


def _rows_of_header(table: NumberTable) -> int:
    """How many of the first rows look like data, but are a count or a step."""
    values = table.values
    if len(values) < 4:
        return 0
    first = values[0][~np.isnan(values[0])].tolist()
    # FLAC gives a step of 0 where pairs of time and value follow.
    counted = _is_count_and_step(first) or (first[1:] == [0] and first[0] > 1 and not first[0] % 1)
    if counted and first[0] > values[1, 0] and advances(values[1:, 0]):
        return 1
    two = values[:2].ravel().tolist()
    if _is_count_and_step(two) and max(two) == len(values) - 2:
        return 2
    # A count alone could be a sample, unless it also exceeds all the others.
    return int(first == [len(values) - 1] and first[0] > np.abs(values[1:, -1]).max())


def _check_quantity(header: _Header, table: NumberTable) -> None:
    """Where no column has a unit, the remarks may still say that this is not acceleration."""
    telling = [line for line in header.lines if re.search(r"(?i)time.?(series|histor)", line)]
    if not any(heading.text for heading in table.headings) or table.values.shape[1] == 1:
        telling += [line for line in header.lines[-1:] if not remarks.gives_a_figure(line)]
    if not size_in_g(remarks.stated_unit(header.lines)):
        telling += [line for line in header.lines if remarks.names_the_data(line)]
    quantity = next(filter(None, map(remarks.quantity_named, telling)), None)
    if quantity and not any(map(remarks.names_acceleration, header.lines)):
        raise not_acceleration(quantity).within(table.source)


def _apply(header: _Header, series: Series) -> None:
    if header.count not in (None, series.values.size):
        raise InputError(
            f"the header promises {header.count:,} samples, but {series.values.size:,} follow. "
            "Restore the missing rows, or correct the header",
            code="file-damaged",
        )
    if series.times is None:
        series.dt_s = header.step
    elif header.step and series.times.size > 1:
        step = even_step(series.times)
        if step and abs(step - header.step) > 0.01 * step:
            raise InputError(
                f"the header gives a step of {header.step:g} s, but the time column advances by "
                f"{step:g} s. Correct one of them",
                code="bad-time-step",
                step_s=step,
            )
    stated = remarks.stated_unit(
        [line for line in header.lines if not series.unit or "nit" in in_english(line).lower()]
    )
    if size_in_g(series.unit) and size_in_g(stated) not in (None, size_in_g(series.unit)):
        text = f"a remark says {stated}, but the heading's {series.unit} was used"
        series.warn("header-disagrees", text)
    series.unit = series.unit or stated
    series.customary_unit = "g" if header.kind == "DEEPSOIL" else ""
    series.notes += header.notes


def _doubts(series: Series, *, cut_possible: bool) -> list[str]:
    values = series.values
    if values.size <= 20:
        return []
    if series.times is None and (np.diff(values) > 0).all():
        text = "its values only ever rise, as time does. Check the columns"
        return [Message("maybe-time-column", text)]
    last = abs(values[-1])
    if cut_possible and last > 10 * np.abs(values[-20:-1]).max() and last > 0.1 * values.max():
        text = f"its last value, {values[-1]:g}, is a lone spike. The file may be cut off there"
        return [Message("maybe-cut-off", text)]
    return []
