"""Iran's Building and Housing Research Center, V1: blocks L, V and T, in tenths of g."""

import re

from slidesim.motion.io.directions import UNKNOWN, UP, Direction
from slidesim.motion.io.formats.text_block import Block, damaged, positive
from slidesim.motion.io.series import Series

NAME = "BHRC"

_START = r"\s*\*\s*VOL1DS"
_INTEGER_LINES = _REAL_LINES = 7
_WIDTH = 13


def detect(head: Block) -> bool:
    return head[:5].has(f"^{_START}")


def read(text: Block) -> list[Series]:
    return [_channel(block) for block in text.blocks(_START)]


def _channel(block: Block) -> Series:
    header, rest = block.parts(after=block.index(r"NO\. OF POINTS", "NO. OF POINTS"))
    count = header.number(r"NO\. OF POINTS", "NO. OF POINTS")
    values = rest[_INTEGER_LINES + _REAL_LINES :].samples(count, _WIDTH)
    rate_line = rest[_INTEGER_LINES + 1 : _INTEGER_LINES + 2]
    rate = positive(rate_line.optional("^") or 0, "the sampling rate")
    duration = header.number("DURATION", "the DURATION")
    if abs(count / rate - duration) > 0.01 * duration + 1 / rate:
        raise damaged(
            f"{count:,.0f} points at {rate:g} Hz do not last the stated {duration:g} s",
            count=int(count),
        )
    channel = header.text(r"^\s*COMP\s+(\S+)")
    axis = re.escape(channel[:1].upper())
    azimuth = header.optional(rf"Azimuth.*\b{axis}") if axis in ("L", "T") else None
    level = UNKNOWN if azimuth is None or not 0 <= azimuth <= 360 else Direction(azimuth)
    return Series(
        values,
        header.text(r"UNITS ARE SECONDS AND\s+(\S+)"),
        1 / rate,
        channel=channel,
        direction=UP if axis == "V" else level,
    )
