"""PEER AT2: one channel, after a line that gives NPTS and DT."""

import re

from slidesim.motion.io.formats.text_block import NUMBER, NUMBERS_ONLY, Block, positive, to_float
from slidesim.motion.io.series import Series
from slidesim.motion.io.units import not_acceleration

NAME = "PEER AT2"

_COUNTS = r"^[^#]*\bNPTS\b.*\bDT\b"
_LONGEST_HEADER = 40


def detect(head: Block) -> bool:
    at = head[:_LONGEST_HEADER].find(_COUNTS)
    if at is None:
        return False
    # Other programs borrow the NPTS line for tables with headings or a time column.
    after = head[at + 1 : at + 2]
    is_table = not after.has(NUMBERS_ONLY) or after.has(r"^\s*\S+\s+\S+$")
    return not is_table or head[:at].has(r"^\s*(PEER|PACIFIC)\b|TIME (SERIES|HISTORY) IN UNITS")


def read(text: Block) -> list[Series]:
    at = text.index(_COUNTS, "NPTS and DT")
    header, counts = text[:at], text[at : at + 1]
    quantity_line = header.find(r"^\s*(ACCELERATION|VELOCITY|DISPLACEMENT)\b")
    if quantity := header.text(r"^\s*(VELOCITY|DISPLACEMENT)\b"):
        raise not_acceleration(quantity.lower())
    if before := counts.match(rf"^\s*(\d+)[\s,]+({NUMBER})[\s,]+NPTS"):
        npts, step = float(before[0]), positive(to_float(before[1]), "DT")
    else:
        npts = float(counts.text(r"NPTS\s*=\s*(\d+),") or counts.number("NPTS", "NPTS"))
        step = counts.number(r"\bDT", "DT")

    channel = header.text(rf"azimuth\s*=\s*({NUMBER})").removesuffix(".0")
    if not channel and quantity_line and not header.has("rotation"):
        fields = re.sub(r"\([^()]*\)?[\s,]*$", "", header.lines[quantity_line - 1]).split(",")
        channel = fields[-1].strip() if len(fields) > 1 and len(fields[-1].strip()) < 10 else ""
    unit = header.text(r"(?:UNITS OF|^\s*ACCELERATION.*?\bIN(?! UNITS))\s+(.+?)(?:[.,;]\s|\s\s|$)")
    return [
        Series(
            text[at + 1 :].samples(npts),
            re.sub(r"(?i)\s*\b(FILTER|PGA|MAX|PEAK).*", "", unit).rstrip("."),
            step,
        ).named(channel)
    ]
