"""AFAD's older format (Türkiye): three named columns in gal, with no time column."""

import re

from slidesim.motion.io.formats.text_block import Block, damaged
from slidesim.motion.io.series import Series

NAME = "AFAD (old)"


def detect(head: Block) -> bool:
    return head[:5].has(r"^\s*STRONG GROUND MOTION RECORDS OF T")


def read(text: Block) -> list[Series]:
    header, data = text.parts()
    names = header.lines[-1].split()
    if not all(re.fullmatch(r"[A-Za-z]-?[A-Za-z]?", name) for name in names):
        raise damaged(f"{header.place(len(header) - 1)}: expected N-S E-W U-D")
    columns = data.columns(header.number("NUMBER OF DATA", "NUMBER OF DATA"), len(names))
    return [
        Series(
            values,
            header.text(r"PGA VALUES\s*\((.+?)\)") or "gal",
            header.number(r"SAMPLING INTERVAL\s*\(sec\)", "SAMPLING INTERVAL (sec)"),
            stated_peak=header.optional(rf"PGA VALUES.*\({name}\)"),
        ).named(name)
        for name, values in zip(names, columns, strict=True)
    ]
