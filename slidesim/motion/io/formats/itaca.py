"""ITACA's older format (Italy): ten lines of header, then one channel."""

from slidesim.motion.io.formats.text_block import Block
from slidesim.motion.io.series import Series
from slidesim.motion.io.units import not_acceleration

NAME = "ITACA (old)"


def detect(head: Block) -> bool:
    return head[:5].has(r"^\s*Event Date & Time")


def read(text: Block) -> list[Series]:
    header, data = text.parts()
    if quantity := header.text(r"^\s*(velocity|displacement|[\w ]*spectr\w+)"):
        raise not_acceleration(quantity.lower())
    return [
        Series(
            data.samples(header.number("Number of Data", "the Number of Data"), 14),
            header.text(r"time series in\s+(\S+)"),
            header.number(r"Time Increment \(s\)", "the Time Increment"),
            stated_peak=header.optional(r"^\s*PGA \(.*\)"),
        ).named(header.text(r"^\s*Orientation\s*:\s*(\S+)"))
    ]
