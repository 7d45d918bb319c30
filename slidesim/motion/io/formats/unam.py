"""Mexico's standard file (ASA 2.0, from UNAM and others): keys with a value a channel."""

import re

from slidesim.motion.io.directions import DOWN, UNKNOWN, Direction, direction
from slidesim.motion.io.formats.text_block import NUMBER, Block, damaged, positive, to_float
from slidesim.motion.io.series import Series
from slidesim.motion.io.units import size_in_g

NAME = "UNAM"


def detect(head: Block) -> bool:
    return head[:20].has(r"^\s*ARCHIVO EST.NDAR DE ACELERACI.N")


def read(text: Block) -> list[Series]:
    start = text.index(r"^\s*DATOS DE ACELERACI.N\s*:?$", "DATOS DE ACELERACION")
    header = text[:start]
    # The headings between the two rulers can be bare azimuths.
    rulers = [n for n, line in enumerate(text[start : start + 6].lines) if "---+---" in line]
    _, data = text.parts(after=start + max(rulers, default=0))

    names = _by_channel(header, "ORIENTACI.N")
    if not names:
        raise damaged("the header lacks ORIENTACION", code="bad-header")
    steps = _numbers(header, "INTERVALO DE MUESTREO", len(names))
    counts = _numbers(header, "NUM. TOTAL DE MUESTRAS", len(names))
    width = int(header.text(r"FORMATO DATOS.*:.*?[FEI](\d\d?)") or 10)
    columns, notes = data.padded_columns(round(max(counts)), len(names), width)

    unit = header.text(r"UNIDADES DE LOS DATOS\s*:\s*([^(]*)")
    peaks = _by_channel(header, r"ACEL\. MAX\.\s*\(Gal\)")
    if len(peaks) != len(names) or size_in_g(unit) != size_in_g("gal"):
        peaks = [""] * len(names)
    return [
        Series(
            values[: round(count)],
            unit,
            step,
            channel=name,
            direction=_direction(name),
            stated_peak=to_float(peak) if re.fullmatch(NUMBER, peak) else None,
            notes=list(notes),
        )
        for name, values, step, count, peak in zip(
            names, columns, steps, counts, peaks, strict=True
        )
    ]


def _by_channel(header: Block, key: str) -> list[str]:
    """The values after the slashes, for channels 1 to 6 and then 7 to 12."""
    lines = (header.text(rf"^\s*{key}[^:]*{span}[^:]*:(.*)") for span in ("C1-C6", "C7-C12"))
    return [value.strip() for line in lines for value in line.split("/") if value.strip()]


def _numbers(header: Block, key: str, channels: int) -> list[float]:
    values = _by_channel(header, key)
    if len(values) != channels or not all(re.fullmatch(NUMBER, value) for value in values):
        raise damaged(
            f"the header lacks {key} for each of its {channels} channels",
            code="bad-header",
            key=key,
        )
    return [positive(to_float(value), key) for value in values]


def _direction(name: str) -> Direction:
    """A bearing or `V`, perhaps signed, and perhaps with the sensor's axis: `N90E;+T`."""
    parts = [part.strip().removeprefix("+") for part in name.upper().split(";")]
    if "-V" in parts:
        return DOWN
    return next((way for way in map(direction, parts) if way != UNKNOWN), UNKNOWN)
