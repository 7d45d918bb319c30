"""Which network's format a text is in."""

from typing import Protocol

from slidesim.motion.io.formats import (
    afad,
    china,
    cosmos,
    csmip,
    dyna,
    geonet,
    iran,
    itaca,
    jma,
    knet,
    peer,
    renac,
    renadic,
    sgc,
    shake,
    smc,
    taiwan,
    unam,
    usc,
)
from slidesim.motion.io.formats.text_block import Block
from slidesim.motion.io.series import Series


class Reader(Protocol):
    NAME: str

    def detect(self, head: Block) -> bool: ...

    def read(self, text: Block) -> list[Series]: ...


# The first that claims a file reads it, so the loosest tests come last.
READERS: tuple[Reader, ...] = (
    knet,
    dyna,
    afad,
    itaca,
    cosmos,
    smc,
    geonet,
    usc,
    renadic,
    csmip,
    iran,
    taiwan,
    china,
    unam,
    jma,
    sgc,
    renac,
    shake,
    peer,
)


def recognise(head: Block) -> Reader | None:
    return next((reader for reader in READERS if reader.detect(head)), None)
