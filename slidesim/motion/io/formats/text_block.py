"""What the networks' text formats share: headers found by key, and blocks of Fortran numbers."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import islice, pairwise
from typing import Self

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Datum, Message
from slidesim.core.units import FloatArray
from slidesim.motion.io.size_limit import check_size
from slidesim.motion.io.time_steps import check_times

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
# A line of nothing but numbers, which may touch or have overflowed into asterisks.
NUMBERS_ONLY = r"^\s*[-+]?\.?\d[-+.\dEeDd\s*]*$"

_LONGEST_HEADER_LINE = 500
_MOST_SPARE_ROWS = 2


@dataclass(frozen=True)
class Block:
    """A run of a file's lines. Blank ones are left out, but messages count them."""

    lines: list[str]
    whole: str  # the file's text
    offset: int = 0

    @classmethod
    def of(cls, text: str) -> Self:
        text = text.replace("\xa0", " ")  # as in text that was copied from a web page
        return cls(list(filter(None, map(str.rstrip, text.split("\n")))), text)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, span: slice) -> "Block":
        return Block(self.lines[span], self.whole, self.offset + span.indices(len(self))[0])

    def place(self, index: int = 0) -> str:
        """The line's number in the file, for a message."""
        filled = [n for n, line in enumerate(self.whole.split("\n"), 1) if line.strip()]
        return f"line {filled[min(self.offset + index, len(filled) - 1)]}"

    def find(self, pattern: str) -> int | None:
        """The index of the first line that holds the pattern, in any letter case."""
        search = re.compile(pattern, re.I).search
        lines = (line[:_LONGEST_HEADER_LINE] for line in self.lines)
        return next((index for index, line in enumerate(lines) if search(line)), None)

    def has(self, pattern: str) -> bool:
        return self.find(pattern) is not None

    def index(self, pattern: str, what: str) -> int:
        """Like `find`, for a line that the format must have."""
        if (index := self.find(pattern)) is None:
            raise damaged(f"the header from {self.place()} on lacks {what}", code="bad-header")
        return index

    def match(self, pattern: str) -> tuple[str, ...]:
        """The pattern's groups in the first line that holds it, or none."""
        index = self.find(pattern)
        found = None if index is None else re.search(pattern, self.lines[index], re.I)
        return tuple(group.strip() for group in found.groups("")) if found else ()

    def text(self, pattern: str) -> str:
        """The pattern's first group, or an empty string."""
        return next(iter(self.match(pattern)), "")

    def optional(self, key: str) -> float | None:
        """The number that follows the pattern `key`."""
        found = self.text(rf"{key}\s*[:=]?\s*({NUMBER}(?:,\d+)?)(?![\w.]*\d)")
        return to_float(found) if found else None

    def number(self, key: str, what: str) -> float:
        """The number after `key`, which the format must have, and above zero."""
        value = self.optional(key)
        if value is None:
            raise damaged(f"the header from {self.place()} on lacks {what}", code="bad-header")
        return positive(value, what)

    def blocks(self, pattern: str) -> list["Block"]:
        """The runs of lines that each start at a line which begins with the pattern."""
        match = re.compile(pattern, re.I).match
        starts = [index for index, line in enumerate(self.lines) if match(line)]
        if not starts:
            raise damaged("no channel starts in it")
        if (orphan := self[: starts[0]].find(NUMBERS_ONLY)) is not None and starts[0] > 10:
            raise damaged(f"{self.place(orphan)}: data with no header")
        return [self[start:stop] for start, stop in pairwise([*starts, len(self)])]

    def parts(self, after: int = 0) -> tuple["Block", "Block"]:
        """The header, and the data from the first line of nothing but numbers past `after`."""
        start = after + self[after:].index(
            NUMBERS_ONLY + r"|^\s*[-+]?(nan|inf)\b", "any data after it"
        )
        return self[:start], self[start:]

    def until_end_mark(self) -> "Block":
        """The lines before the closing remarks, such as `/&` or `*** End Data ***`."""
        end = len(self)
        while end and re.match(r"\s*(/&|[-*#=\s]*(end|stop)\b|#|\x00)", self.lines[end - 1], re.I):
            end -= 1
        return self[:end]

    def values(self, width: int | None = None) -> FloatArray:
        """Every number in these lines: in fields of `width` if they fit it, or else by blanks."""
        values = _fields(self.lines, width) if width else None
        if values is None:
            values = _words(" ".join(self.lines))
        if values is None:
            for index, line in enumerate(self.lines):
                if (not width or _fields([line], width) is None) and _words(line) is None:
                    word = next((w for w in line.split() if _words(w) is None), line)
                    raise damaged(
                        f"{self.place(index)}: {word[:40]!r} is not a finite number",
                        code="bad-cell",
                        cell=word[:40],
                    )
            raise damaged(f"the columns from {self.place()} on are out of line")
        return values

    def samples(self, count: float, width: int | None = None) -> FloatArray:
        """The data, which must be as many as the header says."""
        check_size(count)
        data = self.until_end_mark()
        values = data.values(width)
        if values.size != round(count):
            raise damaged(
                f"the header promises {count:,.0f} values, but {values.size:,} follow from "
                f"{self.place()}",
                count=int(count),
            )
        if data._ends_mid_number():
            raise damaged(f"{data.place(len(data) - 1)}: the last number is cut off")
        return values

    def columns(self, rows: float, count: int, width: int | None = None) -> FloatArray:
        """`count` columns of `rows` values each."""
        data = self.until_end_mark()
        if len(data) != rows:
            raise damaged(
                f"the header promises {rows:,.0f} rows, but {len(data):,} follow from "
                f"{self.place()}"
            )
        return data.samples(rows * count, width).reshape(-1, count).T

    def padded_columns(
        self, rows: int, count: int, width: int | None = None
    ) -> tuple[FloatArray, list[str]]:
        """`count` columns of `rows` values, and notes, for writers that run on past their count.

        Zeros or copies of the last row are only padding. A stray row or two is left out aloud.
        """
        check_size(rows * count)
        data = self.until_end_mark()
        values = data.values(width)
        spare = values[rows * count :]
        if not rows or not spare.size or spare.size % count:
            return data.samples(rows * count, width).reshape(-1, count).T, []
        table = values.reshape(-1, count)
        notes: list[str] = []
        if spare.any() and (table[rows:] != table[rows - 1]).any():
            found = f"the header promises {rows:,} samples, but {len(table):,} follow"
            if len(table) - rows > _MOST_SPARE_ROWS:
                raise damaged(f"{found} from {self.place()}")
            notes.append(Message("data-left-out", f"{found}. Those past its count were left out"))
        return table[:rows].T, notes

    def field_width(self) -> int | None:
        """The width in a Fortran format such as `(8f9.6)` or `(5(1pE15.7))`."""
        return int(self.text(r"\(\s*(?:\dp,?)?\d*[ifeg](\d\d?)(?:\.\d+)?\)") or 0) or None

    def pairs(self, count: float, width: int) -> tuple[FloatArray, FloatArray]:
        """Times and values, from `count` pairs digitised off film."""
        times, values = self.samples(2 * count, width).reshape(-1, 2).T
        a_line = max(self[:1].values(width).size // 2, 1)
        check_times(times, lambda sample: self.place(sample // a_line), digitised=True)
        return times, values

    def _ends_mid_number(self) -> bool:
        """`.33E-03` cut to `.33` keeps the count right, and would be the record's peak."""
        words = part_touching(" ".join(self.lines[-12:])).upper().split()
        if len(words) < 4 or not self.whole.endswith(words[-1][-1]):
            return False
        exponents = [len(word.partition("E")[2]) for word in islice(reversed(words), 12)]
        return exponents[0] < min(exponents[1:]) and bool(words[-1].strip("0.-+"))


def damaged(problem: str, code: str = "file-damaged", **data: Datum) -> InputError:
    return InputError(
        f"{problem}. The file is cut short or damaged: fetch it again", code=code, **data
    )


def part_touching(text: str) -> str:
    """Put a blank between numbers that touch. `1.2-3`, with one decimal point, is left alone."""
    return re.sub(r"(?<=[\d.])-(?=\d*\.)", " -", text)


def to_float(text: str) -> float:
    return float(text.upper().replace("D", "E").replace(",", "."))


def positive(value: float, what: str) -> float:
    if not 1e-30 < value < 1e30:
        raise InputError(
            f"the header gives {value:g} as {what}. Correct it, or fetch it again",
            code="bad-header",
        )
    return value


def moment(parts: tuple[str, ...], hours_ahead: float = 0) -> datetime | None:
    """UTC from year, month, day, hour, minute and second; None if they make no date."""
    try:
        year, month, day, hour, minute = map(int, parts[:5])
        later = timedelta(hours=-hours_ahead, seconds=float(parts[5]))
        return datetime(year, month, day, hour, minute, tzinfo=UTC) + later
    except (ValueError, IndexError, OverflowError):
        return None


def _fields(lines: list[str], width: int) -> FloatArray | None:
    if any(len(line) % width for line in lines):
        return None
    text = "".join(lines).encode("ascii", errors="replace").replace(b"D", b"E")
    try:
        values = np.frombuffer(text, dtype=f"S{width}").astype(np.float64)
    except ValueError:
        return None
    return values if np.isfinite(values).all() and not re.search(b"[_\0]", text) else None


def _words(text: str) -> FloatArray | None:
    text = text.replace("D", "E").replace("d", "e").replace("−", "-")
    if "_" in text or not text.replace("\u00a0", " ").isascii():
        return None
    try:
        values = np.array(text.split(), dtype=np.float64)
    except ValueError:
        try:
            values = np.array(part_touching(text).split(), dtype=np.float64)
        except ValueError:
            return None
    return values if np.isfinite(values).all() else None
