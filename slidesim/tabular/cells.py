"""How a table writes its rows: the separator, the decimal mark and the numbers."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from slidesim.core.errors import InputError

COMMENT_MARKS = ("#", "%", "!", "//")

_EXPONENT = r"(?:[eEdD][-+]?\d+)?"
_PLAIN = re.compile(rf"[-+]?(?:\d+(?:\.\d*)?|[.,]\d+|\d+,\d+){_EXPONENT}", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_MISSING = re.compile(r"|[-+]?(nan|inf|infinity)|n/?a|null|none|--?|#(n/a|[a-z/0]+[!?])", re.I)
# A quoted cell with a line break. Two ditto marks, each alone in its cell, do not make one.
_BROKEN_CELL = re.compile(
    r'"(?<![^\n,;\t]")(?=[^\n,;\t])(?:[^"\n]|"")*+\n(?:[^"]|""){0,2000}+(?<![,;\t])"(?![^\n,;\t])'
)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_TYPOGRAPHY = _FULL_WIDTH | str.maketrans("−–\u00a0\u202f\u2009", "--   ")


@lru_cache(maxsize=2048)  # finding a layout asks about each cell several times
def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_comment(line: str) -> bool:
    """Whether the line is a remark. A spreadsheet's `#N/A` is a missing value instead."""
    text = line.lstrip(' \t"')
    return text.startswith(COMMENT_MARKS) and not is_missing(re.split(r'[\s,;"]', text)[0])


def unbroken(text: str) -> str:
    """The text with each row on one line. Blank lines after a row keep the lines' numbers."""
    if '"' not in text or not _BROKEN_CELL.search(text):
        return text
    marked = _BROKEN_CELL.sub(lambda cell: cell[0].replace("\n", "\r"), text)
    return "\n".join(row.replace("\r", " ") + "\n" * row.count("\r") for row in marked.split("\n"))


def split(line: str, separator: str | None) -> list[str]:
    """A line's cells, without quotes or padding. A separator of None means blanks."""
    if not line.isascii():
        line = line.translate(_TYPOGRAPHY)
    if separator is None:
        return [cell.strip('"') for cell in line.split()]
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


@dataclass(frozen=True)
class Layout:
    separator: str | None
    width: int
    decimal_comma: bool
    text_columns: frozenset[int]

    def cells(self, line: str) -> list[str]:
        """A row's cells, less a remark at its end."""
        if "#" in line and not self.text_columns:
            line = re.sub(r"(?<=\d)\s+#\s.*", "", line)
        return split(line, self.separator)

    def number(self, cell: str) -> float:
        """The cell's value, NaN if it is missing. A ValueError says what else it is."""
        mark, other = ",." if self.decimal_comma else ".,"
        grouped = _GROUPED.fullmatch(cell)
        if grouped and (grouped[1] != mark or not _PLAIN.fullmatch(cell)):
            if grouped[1] == other and _PLAIN.fullmatch(cell):
                raise ValueError("may hold thousands or decimals. Save it with no thousands mark")
            cell = cell.replace(grouped[1], "")
        elif not _PLAIN.fullmatch(cell):
            if is_missing(cell):
                return float("nan")
            raise ValueError("is not a number. Correct or remove it")
        return float(cell.replace(",", ".").lower().replace("d", "e"))

    def is_row(self, line: str) -> bool:
        """Whether this is a whole row of data."""
        cells = self.cells(line)
        if len(cells) < self.width and not (self.separator and len(cells) > 1):
            return False
        values = [cell for i, cell in enumerate(cells) if i not in self.text_columns]
        return (
            not any(cells[self.width :])
            and not is_comment(line)
            and all(is_number(cell) or is_missing(cell) for cell in values)
            and any(is_number(cell) or cell.lower() == "nan" for cell in values)
        )

    def is_damaged_row(self, line: str) -> bool:
        """Whether this is a row with a bad cell, which must not pass for a heading."""
        cells = self.cells(line)
        if len(cells) != self.width or is_comment(line) or self.text_columns:
            return False
        first, *rest = cells
        # Chinese and Japanese leave no blank between a number and the words of a remark.
        if re.fullmatch(r"0|[-+]?\d*[.,]\d[^\s\u3040-\u9fff]*", first):
            return bool(self.separator) or all(re.search(r"\d", cell) for cell in rest)
        return bool(rest and re.search(r"\d[.,]\d", first)) and all(map(is_number, rest))


def find_layout(lines: Sequence[str]) -> Layout:
    """The layout under which most of these lines' digits fall into rows of one length."""
    lines = [line for line in lines if line.strip() and not is_comment(line)]
    # Of equal scores the first wins, and a comma inside a number is weighed further down.
    seen = "".join(lines).translate(_TYPOGRAPHY)
    separators = (",", *(mark for mark in ";\t|" if mark in seen), None)
    fits = {separator: _fit(lines, separator) for separator in separators}
    separator = max(fits, key=lambda s: (fits[s][0], s is None and len(fits[s][1][0]) == 1))
    score, rows = fits[separator]
    if not score:
        raise InputError("holds no rows of numbers", code="no-numbers")
    if fits[","][0] == score and len(fits[","][1][0]) > 1:
        headed = any(re.search(r"[^\W\d_eE].*,|,.*[^\W\d_eE]", line) for line in lines)
        if not _commas_are_decimal(fits[","][1], headed=headed):
            separator, rows = ",", fits[","][1]
        elif separator == ",":
            raise InputError(
                "seems to use the comma both between columns and as the decimal mark. Save it "
                "with semicolons or tabs between the columns",
                code="bad-columns",
            )
    text_columns = frozenset(
        index
        for index, column in enumerate(zip(*rows, strict=True))
        if sum(not (is_number(c) or is_missing(c)) for c in column) > sum(map(is_number, column))
    )
    numbers = [cell for row in rows for cell in row if is_number(cell)]
    return Layout(separator, len(rows[0]), has_decimal_comma(numbers, separator), text_columns)


def _fit(lines: Sequence[str], separator: str | None) -> tuple[float, list[list[str]]]:
    """A score for this separator, and the rows of the commonest length."""
    scores: dict[int, float] = {}
    rows = []
    for line in lines:
        cells = split(line, separator)
        if numbers := [cell for cell in cells if is_number(cell)]:
            share = len(numbers) / sum(not is_missing(cell) for cell in cells)
            digits = sum(map(str.isdigit, "".join(numbers)))
            scores[len(cells)] = scores.get(len(cells), 0) + digits * share**2
            rows.append(cells)
    if not scores:
        return 0, [[]]
    width = max(scores, key=scores.__getitem__)
    return scores[width], [row for row in rows if len(row) == width]


def _commas_are_decimal(rows: list[list[str]], *, headed: bool) -> bool:
    """Whether rows cut at commas look like halves of numbers, such as `-0` and `0063`."""
    if any("." in cell for row in rows for cell in row):
        return False
    if not headed and all(len(row) == 2 and row[1].isdigit() for row in rows):
        # Two unnamed columns of whole numbers would be led by one that counts up.
        wholes = [int(row[0]) for row in rows if re.fullmatch(r"[-+]?\d{1,18}", row[0])]
        if sum(after <= before for before, after in pairwise(wholes)) > len(rows) / 4:
            return True
    return any(
        row[0] == "-0" or any(re.fullmatch(rf"0\d+{_EXPONENT}", cell) for cell in row[1:])
        for row in rows
    )


def has_decimal_comma(numbers: list[str], separator: str | None) -> bool:
    clear: Counter[str] = Counter()
    doubtful: Counter[str] = Counter()
    for cell in numbers:
        if marks := re.findall("[.,]", cell):
            if len(marks) > 1 and len(set(marks)) == 1:
                clear["." if marks[0] == "," else ","] += 1
            elif len(marks) == 1 and _GROUPED.fullmatch(cell):
                doubtful[marks[0]] += 1
            else:
                clear[marks[-1]] += 1
    if not clear and separator == ",":
        return False
    votes = clear or doubtful
    return votes[","] > votes["."]
