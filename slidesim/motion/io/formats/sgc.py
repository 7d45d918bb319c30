"""Servicio Geológico Colombiano: keys, then named columns in any order, with no time."""

import re

from slidesim.motion.io.directions import direction
from slidesim.motion.io.formats.text_block import Block, damaged
from slidesim.motion.io.series import Series

NAME = "SGC"

_COUNT = "N.MERO DE DATOS"
# A station with two sensors marks its columns (S) for soil and (R) for rock.
_COLUMN = r"([A-Za-z][\w-]*)\s*(\(\w+\))?"


def detect(head: Block) -> bool:
    network = r"^\s*SERVICIO GEOL.GICO COLOMBIANO|RED NACIONAL DE ACELER.GRAFOS DE COLOMBIA"
    return head[:5].has(network) and head[:30].has(_COUNT)


def read(text: Block) -> list[Series]:
    header, data = text.parts(after=text.index(_COUNT, "NUMERO DE DATOS"))
    if re.sub(_COLUMN, "", header.lines[-1]).strip():
        place = header.place(len(header) - 1)
        raise damaged(f"{place}: expected the columns' names, such as NS EW VER", place=place)
    names = re.findall(_COLUMN, header.lines[-1])
    columns, notes = data.padded_columns(
        round(header.number(_COUNT, "NUMERO DE DATOS")), len(names)
    )
    return [
        Series(
            values,
            header.text(r"^\s*UNIDADES\s*:(.*)"),
            header.number(r"INTERVALO DE MUESTREO\s*\(SEGUNDOS\)", "INTERVALO DE MUESTREO"),
            channel=name + ground,
            direction=direction(name),
            notes=list(notes),
        )
        for (name, ground), values in zip(names, columns, strict=True)
    ]
