"""GeoNet V1A and V2A (GNS Science, New Zealand): three blocks in mm/s², with no end marks."""

import math

from slidesim.motion.io.formats.text_block import NUMBER, Block, damaged
from slidesim.motion.io.series import Series

NAME = "GeoNet"

_START = r"\s*(Un)?corrected accelerogram"
_NUMERIC_HEADER_LINES = 10
_A_LINE, _WIDTH = 10, 8


def detect(head: Block) -> bool:
    is_theirs = head[:5].has("GNS Science") or head[:20].has(r"^\s*Number of points.*Duration")
    return head[:5].has(f"^{_START}") and is_theirs


def read(text: Block) -> list[Series]:
    return [_channel(block) for block in text.blocks(_START)]


def _channel(block: Block) -> Series:
    header, rest = block.parts(after=block.index(r"^\s*Component\b", "the component"))
    count = header.number("Number of points", "the number of points")
    data = rest[_NUMERIC_HEADER_LINES:].until_end_mark()
    lines = math.ceil(count / _A_LINE)
    # Velocity and displacement may follow. Only the total shows that no line of theirs moved up.
    stated = rest[3:4].values(_WIDTH)[4:6]
    if len(data) not in (lines, 3 * lines, lines + sum(math.ceil(n / _A_LINE) for n in stated)):
        raise damaged(
            f"the header promises {count:,.0f} values a series, which does not fit the "
            f"{len(data):,} lines from {data.place()} on",
            count=int(count),
        )
    peak = rf"^\s*Acceleration:\s*peak\s*{NUMBER}\s*(\S+)"
    return Series(
        data[:lines].samples(count, _WIDTH),
        header.text(peak) or "mm/s2",
        header.number(r"(?:data at|intervals of)", "the time step"),
        stated_peak=header.optional(r"^\s*Acceleration:\s*peak"),
    ).named(header.text(r"^\s*Component\s+(\S+)"))
