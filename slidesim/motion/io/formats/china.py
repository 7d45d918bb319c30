"""China Strong Motion Network Centre: a header of keys, then one channel."""

from slidesim.motion.io.formats.text_block import Block
from slidesim.motion.io.series import Series
from slidesim.motion.io.units import not_acceleration

NAME = "CSMNC"

_COUNT = r"NO\.? ?OF POINTS"


def detect(head: Block) -> bool:
    header = head[:30]
    return header.has(_COUNT) and header.has(r"^\s*CSMNC\b|EQUALLY SPACED INTERVALS OF\s*:?")


def read(text: Block) -> list[Series]:
    header, data = text.parts(after=text.index(_COUNT, "NO. OF POINTS"))
    if quantity := header.text(r"^\s*(?:\w*CORRECTED\s+)?(VELOCITY|DISPLACEMENT)\b"):
        raise not_acceleration(quantity.lower())
    return [
        Series(
            data.samples(header.number(_COUNT, "NO. OF POINTS")),
            header.text(r"\bUNITS?\b\s*:?\s*(\S+)"),
            header.number("INTERVALS OF", "the time step"),
            stated_peak=header.optional("PEAK VALUE"),
        ).named(header.text(r"\bCOMP\b[.:]*\s*(\S+)"))
    ]
