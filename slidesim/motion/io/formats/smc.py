"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, and one channel in cm/s²."""

from slidesim.core.errors import InputError
from slidesim.motion.io.directions import DOWN, UNKNOWN, UP, Direction
from slidesim.motion.io.formats.text_block import NUMBERS_ONLY, Block, positive
from slidesim.motion.io.series import Series
from slidesim.motion.io.units import not_acceleration

NAME = "USGS SMC"

_START = (
    r"\s*\d ((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER|UNKNOWN)"
)
_INTEGERS = r"^(\s*-?\d+\b){8}$"
_UNKNOWN_REAL = 1e38

# Slots of the integer and the real header, from 0.
_INCLINATION, _AZIMUTH, _COMMENTS, _COUNT = 12, 13, 15, 16
_RATE, _HIGHEST, _LOWEST = 1, 29, 31


def detect(head: Block) -> bool:
    first = head[:5]
    return first.has(rf"^{_START}") and (first.has("ACCELEROGRAM") or head[:20].has(_INTEGERS))


def read(text: Block) -> list[Series]:
    blocks = text.blocks(_START)
    found = [_channel(block) for block in blocks if block[:1].has("ACCELEROGRAM")]
    if not found:
        kind = blocks[0].text(_START).lower()
        names = {"fourier": "a Fourier spectrum", "unknown": "data of an unknown kind"}
        raise not_acceleration(names.get(kind, kind))
    return found


def _channel(block: Block) -> Series:
    at = block[:12].index(_INTEGERS, "its integers")
    integers = block[at : at + 6].samples(48, 10)
    reals = block[at + 6 : at + 16].samples(50, 15)
    rest = block[at + 16 :]
    data = rest[rest[: max(int(integers[_COMMENTS]), 0) + 1].index(NUMBERS_ONLY, "any data") :]
    count = positive(integers[_COUNT], "the number of points")
    if 0 < reals[_RATE] < _UNKNOWN_REAL:
        series = Series(data.samples(count, 10), "cm/s2", 1 / float(reals[_RATE]))
    elif count % 2:
        raise InputError(
            "real 2 of the header, the sampling rate, is unknown. Correct it", code="bad-header"
        )
    else:
        times, values = data.pairs(count / 2, 10)
        series = Series(values, "cm/s2", times=times)
    peaks = abs(reals[[_HIGHEST, _LOWEST]])
    series.stated_peak = float(peaks.max()) if peaks.max() < _UNKNOWN_REAL else None

    series.named(block[:at].text(r"component\s*=\s*(\S+)"))
    named, inclination = series.direction, float(integers[_INCLINATION])
    if named.vertical or inclination in (0, 180):
        series.direction = DOWN if inclination == 180 else named if named != UNKNOWN else UP
    elif 0 <= integers[_AZIMUTH] <= 360:
        series.direction = Direction(float(integers[_AZIMUTH]))
    return series
