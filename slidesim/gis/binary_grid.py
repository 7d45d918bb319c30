"""ESRI binary grids: bare numbers in a .flt or .bil file, described by a .hdr file."""

import re

import numpy as np
from affine import Affine

from slidesim.gis.ascii_grid import Values, header_transform
from slidesim.gis.errors import bad_raster

SUFFIXES = (".flt", ".fit", ".bil", ".bip", ".bsq", ".dem")

# The order in which each layout stores bands, rows and columns.
_LAYOUTS = {"bil": "rbc", "bip": "rcb", "bsq": "brc"}


def parse_binary_grid(
    data: bytes, header: str, suffix: str
) -> tuple[Values, Affine, tuple[float, ...]]:
    """The values by band, row and column, their transform, and the header's nodata value."""
    words = dict(re.findall(r"^[ \t]*(\w+)[ \t=:]+(\S+)", header.lower(), re.MULTILINE))
    numbers = {
        key.removesuffix("_value"): float(word.replace(",", "."))
        for key, word in words.items()
        if re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", word)
    }
    if {"ulxmap", "ulymap", "xdim", "ydim", "nrows"} <= numbers.keys():
        south = numbers["ulymap"] - (numbers["nrows"] - 1) * numbers["ydim"]
        numbers |= {"dx": numbers["xdim"], "dy": numbers["ydim"]}
        numbers |= {"xllcenter": numbers["ulxmap"], "yllcenter": south}
    (rows, columns), transform = header_transform(numbers)

    floats = words.get("pixeltype", "float" * (suffix in (".flt", ".fit"))).startswith("float")
    bits, nodata = numbers.get("nbits", 32 if floats else 8), numbers.get("nodata")
    # With no pixel type the format means unsigned, but heights come signed all the same.
    signed = words.get("pixeltype", "signed" * (bits > 8)).startswith("signed")
    layout = _LAYOUTS.get(words.get("layout", "bil"))
    if bits not in ((32, 64) if floats else (8, 16, 32)) or layout is None:
        raise bad_raster("its header's NBITS or LAYOUT is not a usual one. Export it as GeoTIFF")
    order = ">" if words.get("byteorder", "i").startswith(("m", "b")) else "<"
    kind = np.dtype(f"{order}{'f' if floats else 'i' if signed else 'u'}{int(bits) // 8}")

    bands, skipped = numbers.get("nbands", 1), numbers.get("skipbytes", 0)
    size = skipped + bands * rows * columns * kind.itemsize
    if len(data) != size or bands < 1 or skipped < 0 or bands % 1 or skipped % 1:
        raise bad_raster(
            f"holds {len(data):,} bytes, but its header declares {size:,.0f}. Is it cut short, "
            "or is the .hdr that of another file? Copy both again"
        )
    sizes = {"b": int(bands), "r": rows, "c": columns}
    values = np.frombuffer(data, kind, offset=int(skipped)).reshape([sizes[n] for n in layout])
    values = values.transpose([layout.index(axis) for axis in "brc"])
    return values.astype(np.result_type(kind, "f4")), transform, () if nodata is None else (nodata,)
