"""The points and triangles of a PLY, STL or OBJ file. Files that it names are never opened."""

import codecs
import io
import re
import warnings
from pathlib import PurePath

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray, IntArray


def mesh_kind(name: str, head: bytes) -> str | None:
    """`ply`, `stl` or `obj`, from a file's first bytes or else from its name."""
    if re.match(rb"(\xef\xbb\xbf)?ply\s+(format|comment)", head):
        return "ply"
    kind = PurePath(name.lower().removesuffix(".gz")).suffix[1:]
    return kind if kind in ("ply", "stl", "obj") else None


def read_mesh(data: bytes, kind: str) -> tuple[FloatArray, IntArray | None]:
    """Each point once, in the file's unit, and the triangles between them if it has any."""
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        import trimesh
    except ImportError:
        raise InputError(
            f'reading {kind.upper()} needs an extra: pip install "slidesim[meshes]". Or export '
            "the scan as a table of x, y and z",
            code="extra-missing",
        ) from None
    damaged = InputError(
        f"is damaged, or is no {kind.upper()} file with points. Export it again",
        code="file-damaged",
    )
    try:
        with warnings.catch_warnings(action="ignore"):
            loaded = trimesh.load(io.BytesIO(data), kind, process=False, skip_materials=True)
            points, triangles = _joined(loaded)
    except Exception:  # trimesh raises whatever its parsing happens to meet
        raise damaged from None
    # trimesh takes a text PLY that is cut short for a whole one.
    for name, found in ((b"vertex", points), (b"face", triangles)):
        stated = re.search(rb"element\s+%s\s+(\d{1,18})" % name, data[:10_000])
        if kind == "ply" and stated and int(stated[1]) > len(found):
            raise damaged
    if triangles.size and not 0 <= triangles.min() <= triangles.max() < len(points):
        raise damaged

    # Scanners write NaN where they saw nothing. STL repeats a point for each of its triangles.
    seen = np.asarray(np.isfinite(points).all(axis=1))
    triangles = (np.cumsum(seen) - 1)[triangles[seen[triangles].all(axis=1)]]
    points, numbers = np.unique(points[seen], axis=0, return_inverse=True)
    if not len(triangles):
        return points, None
    triangles = np.unique(np.sort(numbers.ravel()[triangles], axis=1), axis=0)
    if len(points) > 2 and _layers(points, triangles) > 1.5:
        raise InputError(
            "is a closed body or has several layers, not one surface. Cut out the joint's face in "
            "your mesh program, and export only that",
            code="not-a-surface",
        )
    return points, triangles


def _joined(loaded: object) -> tuple[FloatArray, IntArray]:
    points, triangles, count = [], [], 0
    for part in getattr(loaded, "geometry", {"": loaded}).values():
        points.append(np.asarray(part.vertices, dtype=float).reshape(len(part.vertices), 3))
        faces = np.asarray(getattr(part, "faces", ()), dtype=np.int64)
        triangles.append(faces.reshape(-1, 3) + count)
        count += len(points[-1])
    return np.concatenate(points), np.concatenate(triangles)


def _layers(points: FloatArray, triangles: IntArray) -> float:
    """How many times the triangles cover their outline, seen square to the mean plane."""
    try:
        flat = (points - points.mean(axis=0)) @ np.linalg.eigh(np.cov(points.T))[1][:, 1:]
        outline = ConvexHull(flat).volume
    except (QhullError, ValueError):
        return 0.0
    areas = np.abs(np.linalg.det(flat[triangles[:, 1:]] - flat[triangles[:, :1]])) / 2
    return float(areas.sum()) / float(outline)
