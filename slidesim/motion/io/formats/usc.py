"""University of Southern California: Volume I, digitised from film, and Volume II, corrected."""

from dataclasses import replace

from slidesim.core.errors import InputError
from slidesim.motion.io.directions import UNKNOWN, UP, Direction
from slidesim.motion.io.formats import csmip
from slidesim.motion.io.formats.text_block import Block
from slidesim.motion.io.series import Series

NAME = "USC"

_VOLUME_1 = r"\s*FILE\s*\d+\s+OF UNCORRECTED ACCELEROGRAM DATA"
_VOLUME_2 = r"\s*CORRECTED ACCELEROGRAM"
_COUNT = r"NO\. OF POINTS"
_WIDTH = 7
_AZIMUTH = 26  # its index among the integers
_UPWARD = 500


def detect(head: Block) -> bool:
    return head[:6].has(f"^{_VOLUME_1}")


def read(text: Block) -> list[Series]:
    corrected = text[:5].has(f"^{_VOLUME_2}")
    found = []
    for block in text.blocks(_VOLUME_2 if corrected else _VOLUME_1):
        # An empty line of text still ends with its length, and so looks like data.
        header, rest = block.parts(after=block.index(r"^\s*UNITS\b", "the line of units"))
        series = _volume_2(header, rest) if corrected else _volume_1(header, rest)
        series.named(header.text(r"^\s*COMP\b\.?\s*([NS]\s*\d+\s*[EW]\b|\S+)"))
        if series.direction == UNKNOWN:
            series.direction = _coded_direction(rest)
        found.append(series)
    return found


def _volume_1(header: Block, rest: Block) -> Series:
    data = rest[csmip.V1_HEADER_LINES :]
    # One blank stands before the fields of each line.
    lines = [line.removeprefix(" ") if len(line) % _WIDTH == 1 else line for line in data.lines]
    count = header.number(_COUNT, "NO. OF POINTS")
    times, values = replace(data, lines=lines).pairs(count, _WIDTH)
    return Series(values, header.text(r"UNITS ARE SEC\w* AND\s+(\S+)").rstrip("."), times=times)


def _volume_2(header: Block, rest: Block) -> Series:
    if not rest.has(csmip.V2_DATA):
        raise InputError(
            "is a Volume II file with no line `POINTS OF ACCEL DATA` to show where the "
            "acceleration starts. Use the Volume I file, or the record from PEER or COSMOS",
            code="file-unreadable",
        )
    series = csmip.corrected(header, rest)
    series.customary_unit = "cm/s2"
    return series


def _coded_direction(numbers: Block) -> Direction:
    code = numbers[:2].values(5)[_AZIMUTH : _AZIMUTH + 1].sum()
    # Zero is also what an unfilled slot holds.
    return UP if code == _UPWARD else Direction(float(code)) if 0 < code <= 360 else UNKNOWN
