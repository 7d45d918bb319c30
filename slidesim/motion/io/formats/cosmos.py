"""COSMOS V0, V1 and V2: a block a channel, whose sections each announce their length and format."""

from collections.abc import Iterator
from datetime import datetime

from slidesim.core.errors import InputError
from slidesim.motion.io.directions import DOWN, UNKNOWN, UP, Direction, direction
from slidesim.motion.io.formats.text_block import Block, moment, positive
from slidesim.motion.io.series import Series
from slidesim.motion.io.units import not_acceleration

NAME = "COSMOS"

_START = r".{0,60}\(Format v\s*\d+\.\d+ with\s+\d+ text lines"
_UNKNOWN = -999
_UNITS = {2: "g", 4: "cm/s2", 5: "cm/s", 6: "cm", 7: "in/s2", 10: "gal", 11: "mg", 12: "ug"}
_COUNTS = 50
_VERTICALS = {400.0: UP, 401.0: DOWN, 402.0: UP}

# Slots of the integer and the real header, from 1.
_QUANTITY, _STRUCTURE_AZIMUTH, _AZIMUTH, _RELATIVE_AZIMUTH = 2, 21, 54, 55
_MICROVOLTS_A_COUNT, _VOLTS_A_G, _GAIN, _STEP_MS, _PEAK = 22, 42, 47, 62, 64


def detect(head: Block) -> bool:
    return head[:5].has(f"^{_START}")


def read(text: Block) -> list[Series]:
    found, others = [], []
    for block in text.blocks(_START):
        quantity = block[:1].text(r"^[^(]*?(velocity|displacement|spectr)").lower()
        integers = _slots(block, "Integer")
        if quantity or integers.get(_QUANTITY, 1) != 1:
            code = integers.get(_QUANTITY, 0)
            others.append(quantity.replace("spectr", "spectra") or f"physical parameter {code:g}")
        else:
            found.append(_channel(block, integers, _slots(block, "Real")))
    if not found:
        raise not_acceleration(others[0])
    return found


def _slots(block: Block, kind: str) -> dict[int, float]:
    """The known values of a numeric header, by their slot."""
    at = block.index(rf"^\s*\d+ {kind}.header values follow", f"its {kind.lower()} values")
    line = block[at : at + 1]
    rows = block[at + 1 : at + 1 + int(line.number("follow on", "the number of lines"))]
    values = rows.samples(line.number("^", "the number of values"), line.field_width())
    return {slot: float(value) for slot, value in enumerate(values, 1) if value != _UNKNOWN}


def _channel(block: Block, integers: dict[int, float], reals: dict[int, float]) -> Series:
    at = block.index(r"^\s*\d+ [^|]*\b(pts|points)\b.*units", "the line that announces the data")
    header, line = block[:at], block[at : at + 1]
    if _STEP_MS not in reals:
        raise InputError(
            f"real {_STEP_MS} of the header, the time step, is unknown. Correct it",
            code="bad-header",
        )
    code = int(line.text(r"units.*?\(\s*(\d+)\)") or 0)
    series = Series(
        block[at + 1 :].samples(line.number("^", "the number of points"), line.field_width()),
        _UNITS.get(code) or line.text(r"units\s*=\s*([^\s(,]+)"),
        positive(reals[_STEP_MS], "the time step") / 1000,
        start_time=_start_time(header),
        stated_peak=reals.get(_PEAK),
    )
    if code == _COUNTS or series.unit.lower() == "counts":
        _scale_counts(series, reals)
    length, stated = series.values.size * reals[_STEP_MS] / 1000, line.optional("approx")
    if stated and abs(length - stated) > 1 + 0.05 * stated:
        series.warn(
            "header-disagrees",
            f"its step makes it {length:g} s long, but its header says {stated:g} s. Check the "
            "step",
        )

    label = header.text(r"^\s*Sta\w* Cha\w*:?[^:]*:\s*([^\s(]+(?: ?deg\w*)?)")
    code_name = header.text(r"<SCNL>\s*[^.\s]*\.(\w{3})\.")
    series.channel = label if direction(label) != UNKNOWN else code_name or label
    series.direction = next(
        (way for way in _directions(integers, label, code_name) if way != UNKNOWN), UNKNOWN
    )
    return series


def _scale_counts(series: Series, reals: dict[int, float]) -> None:
    if not (reals.get(_MICROVOLTS_A_COUNT) and reals.get(_VOLTS_A_G)):
        raise not_acceleration("counts")
    if not reals.get(_GAIN):
        text = "its header gives no gain for the counts, so a gain of 1 was used"
        series.warn("gain-assumed", text)
    volts = (series.values - series.values.mean()) * reals[_MICROVOLTS_A_COUNT] * 1e-6
    series.values = volts / reals[_VOLTS_A_G] / (reals.get(_GAIN) or 1)
    series.unit, series.stated_peak = "g", None


def _directions(integers: dict[int, float], label: str, code_name: str) -> Iterator[Direction]:
    """What the header says of the direction, the surest first. North is 360, and 0 is unset."""
    azimuth, relative = integers.get(_AZIMUTH, 0), integers.get(_RELATIVE_AZIMUTH, 0)
    yield _VERTICALS.get(azimuth) or _VERTICALS.get(relative) or UNKNOWN
    yield from (way for way in map(direction, (label, code_name)) if way.vertical)
    if 0 < azimuth <= 360:
        yield Direction(azimuth)
    elif 0 < relative <= 360:
        structure = integers.get(_STRUCTURE_AZIMUTH, -1)
        yield Direction(structure + relative) if 0 <= structure <= 360 else UNKNOWN
    elif not azimuth:
        yield from map(direction, (label, code_name))


def _start_time(header: Block) -> datetime | None:
    parts = header.match(
        r"start time:\s*(\d+)[/-]\s*(\d+)[/-]\s*(\d+),?\s+(\d+):\s*(\d+):\s*([\d.]+)"
    )
    if parts and len(parts[0]) < 4:  # month first
        parts = (parts[2], *parts[:2], *parts[3:])
    return moment(parts)
