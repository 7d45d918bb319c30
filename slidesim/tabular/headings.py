"""The names and units of a table's columns, from the lines above its first row."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from slidesim.tabular.cells import split

_BASE = (
    r"(?:[nµμumck]?m|[µμum]?s|secs?|seconds?|min|[kmg]?pa|[km]?n|m?g|gal|deg|degrees?|°|%|hz|ft"
    r"|se[gk]\.?|sn|segundos|second[ei]s?|sekunden|saniye|秒|ガル)"
)
_UNIT = rf"{_BASE}(?:[/_ ·*]{_BASE}|[-^*⁻]*[123¹²³])*"
_BRACKETED = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(.*)\]|\{(.*)\})\s*")
_SUFFIXED = re.compile(rf"(.+?)(?:\s+(?:in|en|em)\s+|\s*[,/:]\s*|[_ ]+)({_UNIT})", re.I)
_UNIT_CELL = re.compile(rf"|-|\(.*\)|\[.*\]|{_UNIT}|counts?", re.I)
_LONGEST = 2000  # characters; a longer line is no heading


class Heading(NamedTuple):
    """A column's heading. `Slip (mm)` and `slip_mm` both have the unit `mm`."""

    text: str = ""
    name: str = ""
    unit: str = ""


def find_headings(above: Sequence[str], separator: str | None, width: int) -> list[Heading]:
    """The nearest line with one cell a column, with its row of units if it has one."""
    lines = [
        _without_mark(line, separator, width)
        for line in above
        if re.search(r"[^\W\d_eE]|(?<!\d)[eE]|%", line) and len(line) < _LONGEST
    ]
    rows = [_cells(line, separator, width) for line in lines[-3:]]
    while rows and rows[-1] is None:
        rows.pop()
    if not rows or rows[-1] is None:
        return [Heading()] * width
    last = rows[-1]
    if len(rows) > 1 and rows[-2] and all(_UNIT_CELL.fullmatch(cell) for cell in last):
        units = [re.sub(r"^[(\[](.*)[)\]]$|^-$", r"\1", cell).strip() for cell in last]
        return [
            Heading(f"{name} ({unit})", name, unit) if unit else _heading(name)
            for name, unit in zip(rows[-2], units, strict=True)
        ]
    return [_heading(cell) for cell in last]


def _without_mark(line: str, separator: str | None, width: int) -> str:
    """The line less the mark of a remark. A `#` that heads the rows' numbers stays."""
    cells = split(line, separator or "\t")
    if len(cells) == width > 1 and cells[0] == "#" and all(cells):
        return line
    return re.sub(r"^\s*(?:#+|%+|!|//)\s*(?:columns?\s*:)?", "", line, flags=re.I)


def _cells(line: str, separator: str | None, width: int) -> list[str] | None:
    if width == 1:
        return [line.strip(' \t",;')]
    ways = [split(line, mark) for mark in (separator, "\t", ";", ",") if mark]
    if separator in (None, "\t"):
        ways += [
            re.findall(r'"([^"]*)"', line),
            re.split(r"\s{2,}(?![\s(\[])", line.strip()),
            re.findall(r"(?:[Dd]ynamic )?[^\s(\[]+(?:\s*(?:\([^)]*\)|\[[^\]]*\]))?", line),
            re.split(r"(?<=[)\]])\s+", line.strip()),
        ]
    for cells in ways:
        # A spreadsheet pads a title with separators to the table's width.
        is_title = width > 1 and not any(cells[1:]) and not _UNIT_CELL.fullmatch("".join(cells))
        if len(cells) >= width and not any(cells[width:]) and not is_title:
            return cells[:width]
        if len(cells) == width - 1 > 1 and separator and line.count(separator) == width - 2:
            return [*cells, ""]  # the rows end with a separator, and the heading does not
    return None


def _heading(text: str) -> Heading:
    if match := _BRACKETED.fullmatch(text) or _SUFFIXED.fullmatch(text):
        return Heading(text, match[1], next(filter(None, match.groups()[1:]), "").strip())
    return Heading(text, text)
