"""RENADIC (Universidad de Chile): CSMIP's layout, sometimes with an empty fourth channel."""

from slidesim.motion.io.formats import csmip
from slidesim.motion.io.formats.text_block import Block
from slidesim.motion.io.series import Series

NAME = "RENADIC"


def detect(head: Block) -> bool:
    return csmip.detect(head) and head[:20].has(r"\bRENADIC\b")


def read(text: Block) -> list[Series]:
    found = csmip.read(text)
    kept = [each for each in found if each.channel.upper() != "INTC" or each.values.any()]
    if kept and len(kept) < len(found):
        kept[0].warn("data-left-out", "the channel INTC holds only zeros, and was left out")
    return kept or found
