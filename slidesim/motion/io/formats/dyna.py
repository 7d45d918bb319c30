"""DYNA 1.x, of ESM, ITACA and AFAD: `KEY: value` lines, then one channel."""

import re

from slidesim.motion.io.formats.text_block import Block, moment
from slidesim.motion.io.series import Series
from slidesim.motion.io.units import not_acceleration, size_in_g

NAME = "ESM/DYNA"

_FIRST_SAMPLE = r"FIRST_SAMPLE_Y\w+:\s*(\d{4})\D?(\d\d)\D?(\d\d)\D*(\d\d):?(\d\d):?(\d\d\.?\d*)"


def detect(head: Block) -> bool:
    header = head[:100]
    return header.has(r"^\s*HEADER_FORMAT\s*:\s*DYNA") or (
        header.has(r"^\s*NDATA\s*:") and header.has(r"^\s*SAMPLING_INTERVAL_S\s*:")
    )


def read(text: Block) -> list[Series]:
    joined = text[:5].has(r"^\s*EVENT_NAME") and text.whole.count("EVENT_NAME") > 1
    return [_channel(block) for block in (text.blocks(r"\s*EVENT_NAME") if joined else [text])]


def _channel(block: Block) -> Series:
    header, data = block.parts(after=block[:100].find(r"^\s*(HEADER_FORMAT|NDATA)") or 0)
    kind = header.text(r"^\s*DATA_TYPE\s*:(.*)").lower()
    if re.search("veloc|displ|spectr", kind):
        raise not_acceleration(kind)
    unit = header.text(r"^\s*UNITS\s*:(.*)")
    peak_unit = header.text(r"^\s*PGA_(\S+)\s*:")
    return Series(
        data.samples(header.number(r"^\s*NDATA", "NDATA")),
        unit,
        header.number(r"^\s*SAMPLING_INTERVAL_S", "SAMPLING_INTERVAL_S"),
        start_time=moment(header.match(_FIRST_SAMPLE)),
        stated_peak=header.optional(r"^\s*PGA_\S+\s*:")
        if size_in_g(peak_unit) == size_in_g(unit)
        else None,
    ).named(header.text(r"^\s*(?:STREAM|COMPONENT)\s*:\s*(\S+)"))
