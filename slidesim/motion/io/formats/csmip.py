"""CSMIP (California Geological Survey): V1 uncorrected and V2 corrected, a block a channel."""

import re
from datetime import datetime

from slidesim.motion.io.formats.text_block import NUMBER, Block, damaged, moment
from slidesim.motion.io.series import Series
from slidesim.motion.io.units import not_acceleration, size_in_g

NAME = "CSMIP"

_V1 = r"\s*Uncorrected Accelerogram Data"
_V2 = r"\s*Corrected accelerogram"
_V3 = r"\s*Response and Fourier"
_CHANNEL = r"\bChan\s*\d"
V2_DATA = r"points of acc\w* data"
V1_HEADER_LINES = 14  # of numbers: 100 integers and 50 reals


def detect(head: Block) -> bool:
    return head[:5].has(rf"^(?:{_V1}|{_V2}|{_V3})") and head[:20].has(_CHANNEL)


def read(text: Block) -> list[Series]:
    if text[:5].has(f"^{_V3}"):
        raise not_acceleration("response spectra (V3)")
    is_v2 = text[:5].has(f"^{_V2}")
    found = []
    for block in text.blocks(_V2 if is_v2 else _V1):
        # A record or a station can be named by a bare number, which does not end the text.
        header, rest = block.parts(after=block[:20].find(_CHANNEL) or 0)
        series = corrected(header, rest) if is_v2 else _uncorrected(header, rest)
        series.named(header.text(r"^\s*Chan\s*\d+\s*(?:\(.*?\))?\s*:\s*(\S+(?: Deg\w*)?)"))
        series.start_time = _start_time(header)
        found.append(series)
    return found


def corrected(header: Block, rest: Block) -> Series:
    at = rest.index(V2_DATA, "the line `points of accel data`")
    line, data = rest[at : at + 1], rest[at + 1 :]
    end = data.find(r"points of|^\s*/&")
    if data[end or 0 :].has(r"points of acc") and end is not None:
        raise damaged(f"a channel after {data.place(end)} has lost its header")
    return Series(
        data[:end].samples(line.number("^", "the number of points"), line.field_width() or 10),
        line.text(r"(?:\bin|units\s*:)\s+(?:units of\s+)?([^\s()]+)").rstrip(".")
        or header.text(rf"Peak acceleration\s*=\s*{NUMBER}\s+(\S+)"),
        line.number("spaced at", "the time step"),
        stated_peak=header.optional("Peak acceleration"),
    )


def _uncorrected(header: Block, rest: Block) -> Series:
    at = rest[: 2 * V1_HEADER_LINES].find(r"points at")
    if at is not None:
        line = rest[at : at + 1]
        series = Series(
            rest[at + 1 :].samples(
                line.number("^", "the number of points"), line.field_width() or 9
            ),
            line.text(r"units of\s+(\S+)").rstrip("."),
            1 / line.number("points at", "the sampling rate"),
        )
    else:
        count = header.number(r"No\. of Points", "the number of points")
        times, values = rest[V1_HEADER_LINES:].pairs(count, 7)
        unit = header.text(r"Units of.*\bsec\w* and\s+(\S+)").rstrip(".")
        series = Series(values, unit, times=times)
    peak_g = header.text(rf"\bMax\s*=\s*({NUMBER})\s*g\b")
    if re.fullmatch(r"[-+.\d]+", peak_g) and (size := size_in_g(series.unit)):
        series.stated_peak = float(peak_g) / size
    return series


def _start_time(header: Block) -> datetime | None:
    parts = header.match(r"Start time:\s*(\d+)/\s*(\d+)/(\d\d),\s*(\d+):\s*(\d+):\s*([\d.]+)\s*UTC")
    if not parts:
        return None
    month, day, year, *clock = parts
    return moment((("20" if int(year) < 70 else "19") + year, month, day, *clock))
