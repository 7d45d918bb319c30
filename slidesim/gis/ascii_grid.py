"""ESRI ASCII grids.

GDAL reads a word among the values as 0 and refuses other encodings, so the text is parsed here.
"""

import re
from typing import Any, TypeAlias

import numpy as np
from affine import Affine
from numpy.typing import NDArray

from slidesim.core.units import FloatArray
from slidesim.gis.errors import bad_raster
from slidesim.tabular.decoding import text_or_nothing

Values: TypeAlias = NDArray[np.floating[Any]]  # in single precision, where that holds them

_HEADER = re.compile(
    r"\s*(ncols|nrows|[xy]ll(?:corner|center)|cellsize|dx|dy|nodata(?:_value)?)[\s=:]+(\S+)\s*",
    re.IGNORECASE,
)


def is_ascii_grid(start: bytes) -> bool:
    return re.search(r"(?im)^\s*ncols\b", text_or_nothing(start)) is not None


def parse_ascii_grid(text: str) -> tuple[FloatArray, Affine, tuple[float, ...]]:
    """The values, their transform, and the header's nodata value if it is a number."""
    header: dict[str, float] = {}
    rows: list[FloatArray] = []
    blank = None  # a word that stands for no data, such as GRASS's null
    for number, line in enumerate(text.replace("\N{MINUS SIGN}", "-").split("\n"), start=1):
        if not rows and (match := _HEADER.fullmatch(line)):
            key = match[1].lower().removesuffix("_value")
            if key == "nodata" and not re.fullmatch(r"[-+]?[.,]?\d[-+\d.,eE]*", match[2]):
                blank = re.compile(rf"(?<!\S){re.escape(match[2])}(?!\S)", re.IGNORECASE)
            else:
                header[key] = _numbers(match[2], number)[0]
        elif header and line.strip():
            line = blank.sub("nan", line) if blank else line
            if not line.lstrip().startswith("#"):
                rows.append(_numbers(line, number))

    shape, transform = header_transform(header)
    values = np.concatenate(rows or [np.empty(0)])
    if values.size != shape[0] * shape[1]:
        raise bad_raster(
            f"holds {values.size:,} values, but its header declares {shape[0]:g} rows of "
            f"{shape[1]:g}. Is it cut short? Export it again"
        )
    return values.reshape(shape), transform, (header["nodata"],) if "nodata" in header else ()


def header_transform(header: dict[str, float]) -> tuple[tuple[int, int], Affine]:
    """The rows and columns of an ESRI header, and where they lie."""
    width, height = (header.get(key, header.get("cellsize", 0)) for key in ("dx", "dy"))
    west = header.get("xllcorner", header.get("xllcenter", np.nan) - width / 2)
    south = header.get("yllcorner", header.get("yllcenter", np.nan) - height / 2)
    rows, columns = header.get("nrows", 0), header.get("ncols", 0)
    sizes = np.array([rows, columns, width, height])
    usable = np.isfinite([west, south, *sizes]).all() and (sizes > 0).all()
    if not usable or rows % 1 or columns % 1:
        raise bad_raster(
            "its header must give ncols, nrows, xllcorner, yllcorner and a cellsize above 0; "
            f"found {', '.join(f'{key} {value:g}' for key, value in header.items()) or 'none'}"
        )
    return (int(rows), int(columns)), Affine(width, 0, west, 0, -height, south + rows * height)


def _numbers(line: str, number: int) -> FloatArray:
    try:
        if match := re.search(r"\S*_\S*", line) if "_" in line else None:
            raise ValueError(repr(match[0]))  # Python would read 1_0 as 10
        return np.array(line.replace(",", ".").split(), dtype=float)
    except ValueError as error:
        word = str(error).rpartition(": ")[2][:40]
        raise bad_raster(
            f"line {number}: {word} is not a number. Separate the values with blanks, and write "
            "the NODATA_value where one is missing"
        ) from None
