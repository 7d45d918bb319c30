"""Heights on a regular grid, from points that lie on one or from scattered ones."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import map_coordinates
from scipy.spatial import Delaunay, QhullError

from slidesim.core.errors import InputError
from slidesim.core.jit import kernel
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray, IntArray

_MOST_NODES = 20_000_000
_TILE_POINTS = 40_000  # triangulated at a time, which bounds the memory
_LONGEST_EDGE = 4.0  # times the usual; a longer triangle spans a hole or a bay of the outline


class Grid(NamedTuple):
    heights: FloatArray  # rows along y, columns along x; NaN where nothing was measured
    dx: float
    dy: float
    scattered: bool = False

    def at_interval(self, interval: float, warnings: list[Message]) -> "Grid":
        rows, columns = (
            resampled((count - 1) * step, interval, step, warnings) / step
            for count, step in zip(self.heights.shape, (self.dy, self.dx), strict=True)
        )
        _require_room(len(rows) * len(columns))
        places = np.meshgrid(rows, columns, indexing="ij")
        heights, holes = (
            map_coordinates(values, places, order=1, mode="nearest")
            for values in (np.nan_to_num(self.heights), np.isnan(self.heights) * 1.0)
        )
        return Grid(np.where(holes > 1e-6, np.nan, heights), interval, interval)


def resampled(
    length: float, interval: float, measured: float, warnings: list[Message]
) -> FloatArray:
    """Even positions from 0 to `length`, in place of ones about `measured` apart."""
    if 2 * interval > length:
        raise InputError(
            f"an interval of {interval:.3g} mm is too long for {length:.3g} mm of scan",
            code="bad-value",
            interval_mm=interval,
        )
    _require_room(length / interval)
    text = "interval_mm is finer than the points are spaced, which adds no detail."
    note = Message("unusual-interval", text, argument="interval_mm")
    if interval < 0.8 * measured and note not in warnings:
        warnings.append(note)
    return interval * np.arange(math.floor(length / interval + 1e-6) + 1, dtype=float)


def _require_room(nodes: float) -> None:
    if nodes > _MOST_NODES:
        raise InputError(
            f"the grid would have over {_MOST_NODES:,} nodes; raise interval_mm, or remove "
            "stray points far from the surface",
            code="too-large",
            argument="interval_mm",
        )


def _lattice(values: FloatArray) -> tuple[IntArray, float] | None:
    """Each value's place on an even scale, and the scale's step, allowing for rounded print."""
    distinct = np.unique(values)
    length, gaps = distinct[-1] - distinct[0], np.diff(distinct)
    gaps = gaps[gaps > 1e-6 * length]
    if not 0 < len(gaps) < len(values) / 1.9:
        return None
    step = length / np.round(gaps / np.median(gaps)).sum()
    places = (values - distinct[0]) / step
    nearest = np.round(places)
    return (nearest.astype(np.int64), step) if np.abs(places - nearest).max() < 0.1 else None


def regular_grid(points: FloatArray) -> Grid | None:
    """The grid that the points lie on, in any order and with any holes, if there is one."""
    across, along = _lattice(points[:, 1]), _lattice(points[:, 0])
    if across is None or along is None:
        return None
    shape = (int(across[0].max()) + 1, int(along[0].max()) + 1)
    if math.prod(shape) > 1.9 * len(points):  # scattered points with rounded coordinates
        return None
    nodes = across[0] * shape[1] + along[0]
    sums, counts = (np.bincount(nodes, w, math.prod(shape)) for w in (points[:, 2], None))
    with np.errstate(invalid="ignore"):
        return Grid((sums / counts).reshape(shape), float(along[1]), float(across[1]))


def _mean_spacing(points: FloatArray) -> float:
    """The side of the area that a point has to itself, judged where there are points."""
    bins = max(int(math.sqrt(len(points) / 50)), 1)
    counts, x, y = np.histogram2d(points[:, 0], points[:, 1], bins)
    usual = np.median(np.repeat(counts.ravel(), counts.ravel().astype(int)))
    return math.sqrt((x[1] - x[0]) * (y[1] - y[0]) / usual)


def triangulated_grid(
    points: FloatArray,
    interval: float | None,
    warnings: list[Message],
    mesh: IntArray | None = None,
) -> Grid:
    """Linear interpolation on a mesh or Delaunay triangles, by default at the mean spacing."""
    spacing = _mean_spacing(points)
    step = interval or float(f"{spacing:.2g}")
    points = points - [*points[:, :2].min(axis=0), 0]
    x, y = (resampled(length, step, spacing, warnings) for length in points[:, :2].max(axis=0))
    _require_room(len(x) * len(y))
    heights = np.full((len(y), len(x)), np.nan)
    if mesh is not None:
        corners = points / [step, step, 1]
        areas = np.linalg.det(corners[mesh[:, 1:], :2] - corners[mesh[:, :1], :2])
        _paint(corners, mesh[np.abs(areas) > 1e-9], heights)
        return Grid(heights, step, step, scattered=True)

    tiles, margin = math.ceil(math.sqrt(len(points) / _TILE_POINTS)), 8 * spacing
    for rows in np.array_split(np.arange(len(y)), min(tiles, len(y))):
        strip = points[(points[:, 1] > y[rows[0]] - margin) & (points[:, 1] < y[rows[-1]] + margin)]
        for columns in np.array_split(np.arange(len(x)), min(tiles, len(x))):
            left, right = x[columns[0]], x[columns[-1]]
            tile = strip[(strip[:, 0] > left - margin) & (strip[:, 0] < right + margin)]
            corners = (tile - [left, y[rows[0]], 0]) / [step, step, 1]
            part = np.full((len(rows), len(columns)), np.nan)
            _paint(corners, _triangles(corners[:, :2]), part)
            heights[np.ix_(rows, columns)] = part
    return Grid(heights, step, step, scattered=True)


def _triangles(places: FloatArray) -> IntArray:
    try:
        triangles: IntArray = Delaunay(places).simplices.astype(np.int64)
    except (QhullError, ValueError):  # a tile at the outline with too few points
        return np.empty((0, 3), dtype=np.int64)
    corners = places[triangles]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    return triangles.compress(longest <= _LONGEST_EDGE * np.median(longest), axis=0)


@kernel
def _paint(points: FloatArray, triangles: IntArray, heights: FloatArray) -> None:
    """Give each node the height of the triangle over it. x and y are counted in nodes."""
    for index in range(len(triangles)):
        a, b, c = (
            points[triangles[index, 0]],
            points[triangles[index, 1]],
            points[triangles[index, 2]],
        )
        bx, by, cx, cy = b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]
        area = bx * cy - cx * by
        first_row, first_column = math.ceil(min(a[1], b[1], c[1])), math.ceil(min(a[0], b[0], c[0]))
        rows = min(math.floor(max(a[1], b[1], c[1])) + 1, heights.shape[0])
        columns = min(math.floor(max(a[0], b[0], c[0])) + 1, heights.shape[1])
        for row in range(max(first_row, 0), rows):
            for column in range(max(first_column, 0), columns):
                to_b = ((column - a[0]) * cy - cx * (row - a[1])) / area
                to_c = (bx * (row - a[1]) - (column - a[0]) * by) / area
                if to_b >= -1e-9 and to_c >= -1e-9 and to_b + to_c <= 1 + 1e-9:
                    heights[row, column] = a[2] + to_b * (b[2] - a[2]) + to_c * (c[2] - a[2])
