"""ESRI ASCII grids.

GDAL reads a word among the values as 0 and refuses other encodings, so the text is parsed here.
"""

import re
from typing import Any

import numpy as np
from affine import Affine

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray

_HEADER = re.compile(
    r"\s*(ncols|nrows|[xy]ll(?:corner|center)|cellsize|dx|dy|nodata(?:_value)?)[\s=:]+(\S+)\s*",
    re.IGNORECASE,
)


def is_ascii_grid(start: str) -> bool:
    return re.search(r"^\s*ncols\b", start, re.IGNORECASE | re.MULTILINE) is not None


def parse_ascii_grid(text: str) -> tuple[FloatArray, Any]:
    """The values, NaN where there are no data, and their affine transform."""
    header: dict[str, float] = {}
    rows: list[FloatArray] = []
    for number, line in enumerate(text.replace("\N{MINUS SIGN}", "-").split("\n"), start=1):
        if not rows and (match := _HEADER.fullmatch(line)):
            header[match[1].lower().removesuffix("_value")] = _numbers(match[2], number)[0]
        elif header and line.strip() and not line.lstrip().startswith("#"):
            rows.append(_numbers(line, number))

    width, height = (header.get(key, header.get("cellsize", 0)) for key in ("dx", "dy"))
    west = header.get("xllcorner", header.get("xllcenter", np.nan) - width / 2)
    south = header.get("yllcorner", header.get("yllcenter", np.nan) - height / 2)
    sizes = np.array([header.get("nrows", 0), header.get("ncols", 0), width, height])
    if not (np.isfinite([west, south, *sizes]).all() and (sizes > 0).all()):
        raise InputError(
            "its header must give ncols, nrows, xllcorner, yllcorner and a cellsize above 0; "
            f"found {', '.join(f'{key} {value:g}' for key, value in header.items()) or 'none'}"
        )
    values = np.concatenate(rows or [np.empty(0)])
    if values.size != sizes[0] * sizes[1] or sizes[0] % 1:
        raise InputError(
            f"holds {values.size:,} values, but its header declares {sizes[0]:g} rows of "
            f"{sizes[1]:g}. Is it cut short? Export it again"
        )
    values[values == header.get("nodata")] = np.nan
    transform = Affine(width, 0, west, 0, -height, south + sizes[0] * height)
    return values.reshape(int(sizes[0]), -1), transform


def _numbers(line: str, number: int) -> FloatArray:
    try:
        if match := re.search(r"\S*_\S*", line) if "_" in line else None:
            raise ValueError(repr(match[0]))  # Python would read 1_0 as 10
        return np.array(line.replace(",", ".").split(), dtype=float)
    except ValueError as error:
        word = str(error).rpartition(": ")[2][:40]
        raise InputError(
            f"line {number}: {word} is not a number. Separate the values with blanks, and write "
            "the NODATA_value where one is missing"
        ) from None
