"""A table of numbers, from CSV or from columns of plain text."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from slidesim.core.errors import InputError, within
from slidesim.core.messages import Datum
from slidesim.core.units import FloatArray, IntArray
from slidesim.tabular.cells import Layout, find_layout, is_comment, is_missing, is_number, unbroken
from slidesim.tabular.headings import Heading, find_headings
from slidesim.tabular.parts import only_table, read_parts

_CHUNK = 1 << 18  # characters parsed at a time
_PROBE_LINES = 20  # from each quarter of a long text, and from its end
_MOST_LINES_ABOVE = 5000


@dataclass(frozen=True, eq=False)
class NumberTable:
    """Rows and columns of numbers. An empty cell is NaN, and so is a column of text."""

    source: str
    values: FloatArray  # rows × columns
    headings: tuple[Heading, ...]  # one a column; empty strings where the file has none
    lines: IntArray  # each row's line in the file, from 1
    text: dict[int, list[str]]  # the cells of each column that holds words, by its index
    above: tuple[str, ...]  # the lines before the first row, headings included
    below: tuple[str, ...]  # the lines of text after the last row
    line_word: str = "line"  # a sheet has rows instead

    def find(self, *names: str) -> int | None:
        """The index of the column with the first of these names, in any case and spacing."""
        for name in map(_key, names):
            for index, heading in enumerate(self.headings):
                if name in (_key(heading.name), _key(heading.text)):
                    return index
        return None

    def rows(self, kept: slice) -> "NumberTable":
        text = {index: cells[kept] for index, cells in self.text.items()}
        return replace(self, values=self.values[kept], lines=self.lines[kept], text=text)

    def place(self, row: int) -> str:
        """The file and line of a row, to lead a message."""
        return f"{self.source}, {self.line_word} {self.lines[row]}"

    def error(self, problem: str, code: str, **data: Datum) -> InputError:
        return InputError(f"{self.source}: {problem}", code=code, file=self.source, **data)

    def column(self, index: int) -> FloatArray:
        """A column that must be complete: an InputError names the first line with no number."""
        values = self.values[:, index]
        if (bad := np.flatnonzero(~np.isfinite(values))).size:
            name = self.headings[index].text or index + 1
            raise InputError(
                f"{self.place(bad[0])}: column {name} has no finite number (it is empty, NaN, "
                "infinite or a formula's error). Fill in the value",
                code="bad-cell",
            )
        return values


def read_table(path: str | os.PathLike[str]) -> NumberTable:
    """Read a table, finding its encoding, separator, decimal mark, headings and units.

    It may be a sheet of a workbook, or a file in a zip or gzip archive. Of several, name one
    after the file: `tests.xlsx/Sheet2`.
    """
    part = only_table(read_parts(path), path)
    return parse_table(part.text(), part.source, first_row=part.first_row)


def parse_table(text: str, source: str, *, first_row: int | None = None) -> NumberTable:
    """The table in `text`, whose lines end with `\\n`. Messages call it `source`.

    For the text of a sheet, `first_row` is the row of its first line.
    """
    if not text or text.isspace():
        raise InputError(f"{source}: is empty", code="no-data", file=source)
    text = unbroken(text)
    with within(source):
        layout = find_layout(_probe(text))
    above = _lines_above(text, layout, source)
    start = sum(map(len, above)) + len(above)
    end = _end_of_rows(text, start, layout)

    most = text.count("\n", start, end) + 1
    if most * layout.width > 20 * len(text) + 1000:
        raise InputError(
            f"{source}: its rows differ too much in length to be one table",
            code="bad-columns",
            file=source,
        )
    values = np.empty((most, layout.width))
    lines = np.empty(most, dtype=np.int64)
    words: dict[int, list[str]] = {index: [] for index in layout.text_columns}
    line_word, line = ("line", 1) if first_row is None else ("row", first_row)
    count, line = 0, line + len(above)
    while start < end:
        stop = text.find("\n", start + _CHUNK, end)
        chunk = text[start : end if stop < 0 else stop]
        rows, offsets = _quickly(chunk, layout) or _carefully(
            chunk, layout, words, f"{source}, {line_word}", line, ends_table=stop < 0
        )
        values[count : count + len(rows)] = rows
        lines[count : count + len(rows)] = line + offsets
        count += len(rows)
        line += chunk.count("\n") + 1
        start += len(chunk) + 1

    values = values[:count]
    headings = find_headings(above, layout.separator, layout.width)
    kept = [
        index
        for index, heading in enumerate(headings)
        if heading.text or any(words.get(index, ())) or not np.isnan(values[:, index]).all()
    ]
    if len(kept) < layout.width:
        values = values[:, kept]
        headings = [headings[index] for index in kept]
        if not any(heading.text for heading in headings):
            headings = find_headings(above, layout.separator, len(kept))
    return NumberTable(
        source=source,
        values=values,
        headings=tuple(headings),
        lines=lines[:count],
        text={kept.index(index): cells for index, cells in words.items() if index in kept},
        above=tuple(above),
        below=tuple(line for line in text[end:].split("\n") if line.strip(" \t,;")),
        line_word=line_word,
    )


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _lines(text: str, start: int = 0) -> Iterator[str]:
    while start < len(text):
        stop = text.find("\n", start)
        stop = len(text) if stop < 0 else stop
        yield text[start:stop]
        start = stop + 1


def _probe(text: str) -> list[str]:
    """Lines from all through the text, so that a long header or a quiet start cannot mislead."""
    if len(text) < 8000:
        return text.split("\n")
    lines: list[str] = []
    for place in (*(len(text) * part // 4 for part in range(4)), len(text.rstrip()) - 400):
        start = text.rfind("\n", 0, max(place, 0)) + 1
        filled = (line for line in _lines(text, start) if line.strip())
        size = 0
        for line in islice(filled, _PROBE_LINES):
            lines.append(line)
            if (size := size + len(line)) > _CHUNK // 16:
                break
    return lines


def _lines_above(text: str, layout: Layout, source: str) -> list[str]:
    above: list[str] = []
    for line in islice(_lines(text), _MOST_LINES_ABOVE):
        cells = layout.cells(line)
        # pandas heads unnamed columns 0, 1, ... after an empty cell for its index.
        numbered = cells == ["", *map(str, range(layout.width - 1))]
        if (layout.is_row(line) and not numbered) or layout.is_damaged_row(line):
            return above
        if above and _is_first_row(cells, above[-1], layout):
            return above
        above.append(line)
    raise InputError(f"{source}: holds no rows of numbers", code="no-numbers", file=source)


def _is_first_row(cells: list[str], before: str, layout: Layout) -> bool:
    """Whether cells under a full line of headings are data, with one that is empty or spoilt."""
    names = layout.cells(before)
    odd = [c for i, c in enumerate(cells) if not (is_number(c) or i in layout.text_columns)]
    return (
        len(names) == len(cells) == layout.width > 1 + len(layout.text_columns)
        and not is_comment(before)
        and all(name and not re.search(r"^[-+.]?\d", name) for name in names)
        and len(odd) == 1
        and bool(re.fullmatch(r"|(?:[a-z.]+ |[~<>≈] ?)[-+]?[\d.,]+", odd[0]))
    )


def _end_of_rows(text: str, start: int, layout: Layout) -> int:
    """Where the closing remarks begin. A damaged last row is no remark, and is reported later."""
    end = len(text)
    while (before := text.rfind("\n", start, end)) >= 0:
        line = text[before + 1 : end]
        cells = [c for i, c in enumerate(layout.cells(line)) if c and i not in layout.text_columns]
        starts_as_number = cells and (re.match(r"[-+.,]*\d", cells[0]) or is_missing(cells[0]))
        if starts_as_number and not is_comment(line):
            break
        end = before
    return end


def _quickly(chunk: str, layout: Layout) -> tuple[FloatArray, IntArray] | None:
    """NumPy's parser, for rows with nothing unusual in them."""
    if layout.text_columns or not chunk.strip() or (layout.decimal_comma and "." in chunk):
        return None
    if layout.decimal_comma:
        if layout.separator == ",":
            return None
        chunk = chunk.replace(",", ".")
    lines = chunk.replace("D", "E").replace("d", "e").split("\n")
    try:
        rows = np.loadtxt(lines, delimiter=layout.separator, comments=None, quotechar='"', ndmin=2)
    except ValueError:
        return None
    offsets = np.arange(len(lines))
    if len(rows) < len(lines):
        offsets = offsets[[bool(line.strip()) for line in lines]]
    return (rows, offsets) if rows.shape == (len(offsets), layout.width) else None


def _carefully(
    chunk: str,
    layout: Layout,
    words: dict[int, list[str]],
    lead: str,
    first_line: int,
    *,
    ends_table: bool,
) -> tuple[FloatArray, IntArray]:
    """Cell by cell, with the line of whatever cannot be read. Text cells are added to `words`."""
    rows, offsets = [], []
    lines = chunk.split("\n")
    for offset, line in enumerate(lines):
        cells = layout.cells(line)
        # In a table of one column, `""` is how CSV tells an empty cell from a blank line.
        if (not any(cells) and (layout.width > 1 or line != '""')) or is_comment(line):
            continue
        place = f"{lead} {first_line + offset}"
        row = [np.nan] * layout.width
        for index, cell in enumerate(cells[: layout.width]):
            if index not in words:
                try:
                    row[index] = layout.number(cell)
                except ValueError as error:
                    raise InputError(
                        f"{place}: {cell[:40]!r} {error}",
                        code="bad-cell",
                        place=place,
                        cell=cell[:40],
                    ) from None
        # Between blanks a missing value would shift the others into the wrong columns.
        short = not layout.separator and len(cells) < layout.width
        if any(cells[layout.width :]) or (short and not (ends_table and offset == len(lines) - 1)):
            raise InputError(
                f"{place}: has {len(cells)} values, but the other rows have {layout.width}. "
                "Correct or remove it",
                code="bad-columns",
                place=place,
            )
        for index, column in words.items():
            column.append(cells[index] if index < len(cells) else "")
        rows.append(row)
        offsets.append(offset)
    return np.reshape(rows, (-1, layout.width)), np.array(offsets, dtype=np.int64)
