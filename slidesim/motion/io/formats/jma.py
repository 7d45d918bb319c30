"""Japan Meteorological Agency: a CSV file with keys, then named columns and no time."""

import re
from dataclasses import replace

from slidesim.motion.io.formats.text_block import Block, damaged, moment
from slidesim.motion.io.series import Series

NAME = "JMA"

_JAPAN_HOURS_AHEAD = 9
_NAMES = r"^\W*(NS|EW|UD)(\W+(NS|EW|UD))*\W*$"


def detect(head: Block) -> bool:
    return head[:5].has(r"^\W*SITE CODE\s*=") and head[:15].has(r"^\W*SAMPLING RATE\s*=")


def read(text: Block) -> list[Series]:
    at = text.index(_NAMES, "the columns' names, NS,EW,UD")
    header, names = text[:at], re.findall(r"\w+", text.lines[at])
    data = _parted_by_blanks(text[at + 1 :], commas_part="," in text.lines[at])
    for index, line in enumerate(data.lines):
        if len(line.split()) != len(names):
            raise damaged(f"{data.place(index)}: expected {len(names)} values")
    clock = header.match(r"INITIAL TIME\s*=" + r"\D+?(\d+)" * 6)
    return [
        Series(
            values,
            header.text(r"^\W*UNIT\s*=\s*([^(,;\"]*)"),
            1 / header.number("SAMPLING RATE", "SAMPLING RATE"),
            start_time=moment(clock, _JAPAN_HOURS_AHEAD),
        ).named(name)
        for name, values in zip(names, data.values().reshape(-1, len(names)).T, strict=True)
    ]


def _parted_by_blanks(data: Block, *, commas_part: bool) -> Block:
    """A spreadsheet may have saved the rows with other separators, and empty ones after them."""
    plain = str.maketrans({",": " " if commas_part else ".", ";": " ", '"': " "})
    lines = [line.translate(plain).strip() for line in data.until_end_mark().lines]
    while lines and not lines[-1]:
        lines.pop()
    return replace(data, lines=lines)
