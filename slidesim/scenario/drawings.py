"""One line of a cross-section, from a layer of a DXF drawing."""

import re
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray

if TYPE_CHECKING:
    from ezdxf.entities.dxfgfx import DXFGraphic

# By the code of $INSUNITS. The last is the US survey foot.
_METRES = {1: 0.0254, 2: 0.3048, 4: 1e-3, 5: 1e-2, 6: 1.0, 7: 1e3, 10: 0.9144, 14: 0.1}
_METRES[21] = 1200 / 3937
_JOINED = 1e-4  # of the line's length: ends so near each other meet


def read_drawing(file: Path, layer: str, key: str) -> tuple[FloatArray, tuple[float, float] | None]:
    """Rows of x and y, and the metres in a unit of each if the drawing says.

    With no `layer`, it is the one that is named like `key`, or else the only one with lines.
    """
    try:
        from ezdxf.filemanagement import readfile
        from ezdxf.lldxf.const import DXFError
    except ImportError:
        raise InputError(
            f'{file}: reading DXF needs the extra `dxf`: pip install "slidesim[dxf]". Or export '
            "the line as a table of x and y",
            code="extra-missing",
        ) from None
    try:
        drawing = readfile(file)
        entities = drawing.modelspace().query("LINE LWPOLYLINE POLYLINE ARC SPLINE ELLIPSE")
    except (OSError, DXFError, ValueError, LookupError, StopIteration):
        raise InputError(f"{file}: is damaged, or is no DXF file. Export it again") from None
    layers: dict[str, list[DXFGraphic]] = defaultdict(list)
    for entity in entities:
        layers[entity.dxf.layer.upper()].append(entity)  # type: ignore[arg-type]
    if not layers:
        raise InputError(f"{file}: has no lines in its model space; explode any blocks")
    found = [name for name in layers if name == layer.upper()]
    found = found or [name for name in layers if _plain(name) == _plain(layer or key)]
    found = found or ([] if layer else list(layers))
    if len(found) != 1:
        raise InputError(
            f"{file}: has no lines on a layer {layer or key}. Those with lines are "
            f"{', '.join(layers)}; name one after the file, as in {file.name}/{next(iter(layers))}"
        )
    try:
        points = _joined([_vertices(entity) for entity in layers[found[0]]])
    except InputError as error:
        raise error.within(f"{file}, layer {found[0]}") from None
    # The oldest version has no units, and the library fills in a default.
    code = drawing.header.get("$INSUNITS", 0) if drawing.dxfversion > "AC1009" else 0
    return points, (_METRES[code], _METRES[code]) if code in _METRES else None


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _vertices(entity: "DXFGraphic") -> FloatArray:
    """x, y and z, from left to right."""
    from ezdxf.path import make_path

    path = make_path(entity) if entity.dxftype().endswith(("POLYLINE", "LINE")) else None
    if path is None or path.has_curves:
        raise InputError("has an arc or a spline; draw it with straight segments")
    points = np.array([vertex.xyz for vertex in path.control_vertices()]).reshape(-1, 3)
    if len(points) > 2 and path.is_closed:
        raise InputError("has a closed outline; draw an open line from one end to the other")
    return points[::-1] if len(points) and points[0, 0] > points[-1, 0] else points


def _joined(pieces: list[FloatArray]) -> FloatArray:
    """The pieces end to end."""
    pieces = sorted(filter(len, pieces), key=lambda piece: (piece[0, 0], piece[-1, 0]))
    if not pieces:
        return np.empty((0, 2))
    extent = np.ptp(np.concatenate(pieces), axis=0)
    slack, line = _JOINED * extent.max(), pieces.pop(0)
    if extent[2] > slack:
        raise InputError("is not flat; draw the section in the plane of x and y, with y up")
    while pieces:
        ways = [
            (np.abs(start[-1] - piece[0]).max(), number, start, piece)
            for start in (line, line[::-1])
            for number, one in enumerate(pieces[:8])
            for piece in (one, one[::-1])
        ]
        gap, number, start, piece = min(ways, key=lambda way: way[0])
        if gap > slack:
            raise InputError(
                f"its lines do not meet at x = {start[-1, 0]:.6g}, y = {start[-1, 1]:.6g}; join "
                "them, or move the others to another layer"
            )
        line = np.concatenate([start, piece[1:]])
        del pieces[number]
    return line[:, :2]
