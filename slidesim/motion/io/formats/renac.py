"""RENAC (Ecuador): keys, then one channel that is wrapped over the lines."""

from slidesim.motion.io.formats.text_block import Block, moment
from slidesim.motion.io.series import Series

NAME = "RENAC"

_RATE = r"Frecuencia de muestreo\s*\(Hz\)"


def detect(head: Block) -> bool:
    return head[:5].has(r"\(RENAC\)") and head[:20].has(r"^\s*Componente\s*:")


def read(text: Block) -> list[Series]:
    header, data = text.parts(after=text.index(_RATE, "Frecuencia de muestreo (Hz)"))
    day = header.match(r"^\s*Fecha[^:]*:\s*(\d{4})\s+(\d+)\s+(\d+)")
    clock = header.match(r"^\s*Hora[^:]*:\s*(\d+)\s+(\d+)\s+([\d.]+)")
    return [
        Series(
            data.until_end_mark().values(),
            header.text(r"^\s*Unidades\s*:(.*)"),
            1 / header.number(_RATE, "Frecuencia de muestreo (Hz)"),
            start_time=moment((*day, *clock)),
        ).named(header.text(r"^\s*Componente\s*:(.*)"))
    ]
