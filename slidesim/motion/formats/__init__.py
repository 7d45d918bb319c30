"""One module a format.

A network's text format has `NAME`, `detect(head)` and `read(text)`, which gives a `Series` a
channel. `binary` covers what ObsPy opens, and `plain` any text that no network's format claims.
"""

from typing import Protocol

from slidesim.motion.formats import (
    afad,
    china,
    cosmos,
    csmip,
    dyna,
    geonet,
    iran,
    itaca,
    knet,
    peer,
    smc,
    taiwan,
)
from slidesim.motion.formats.block import Block
from slidesim.motion.series import Series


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
    csmip,
    iran,
    taiwan,
    china,
    peer,
)


def recognise(head: Block) -> Reader | None:
    return next((reader for reader in READERS if reader.detect(head)), None)
