"""Z2 and JRC (Cheng et al. 2022, Eqs 1–3), and the parameters of Belem et al. (2002, Eqs 1–6)."""

import math
from typing import NamedTuple

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray, IntArray, Values
from slidesim.lab.roughness.gridding import Grid

DIRECTIONS = np.arange(0.0, 180.0, 15.0)  # Z2 is the same both ways along a line


class Roughness(NamedTuple):
    kind: str  # "profile", "grid" or "scattered"
    values: dict[str, float]  # by names that carry their units
    by_direction: list[dict[str, float]]  # direction_deg, z2 and jrc; empty for a profile
    x_mm: FloatArray
    y_mm: FloatArray  # a single 0 for a profile
    heights_mm: FloatArray  # about the mean plane, on (y, x)
    warnings: list[Message]


def jrc_from_z2(z2: Values) -> Values:
    """JRC = 32.69 + 32.98 log10 Z2 (Eq 2), held to ≥ 0."""
    return np.maximum(32.69 + 32.98 * np.log10(np.maximum(z2, 1e-30)), 0.0)


def of_profile(x: FloatArray, z: FloatArray, points: int, tilt_deg: float) -> Roughness:
    """Each segment counts by its length, which is Eq 1 where the steps are even."""
    steps, rises, length = np.diff(x), np.diff(z), float(x[-1] - x[0])
    z2 = math.sqrt(np.sum(rises**2 / steps) / length)
    values = {
        "points": points,
        "length_mm": length,
        "sampling_interval_mm": float(np.median(steps)),
        "tilt_deg": tilt_deg,
        "z2": z2,
        "jrc": float(jrc_from_z2(z2)),
        "profile_angle_deg": math.degrees(math.atan(np.abs(rises).sum() / length)),
        "length_ratio": float(np.hypot(steps, rises).sum() / length),
        "amplitude_mm": float(np.ptp(z)),
    }
    return Roughness("profile", values, [], x - x[0], np.zeros(1), z[None], [])


class _Cells(NamedTuple):
    """The cells with all four corners: their centres, and the means of their slopes' products."""

    x: FloatArray
    y: FloatArray
    xx: FloatArray
    yy: FloatArray
    xy: FloatArray


def of_surface(grid: Grid, direction_deg: float, points: int, tilt_deg: float) -> Roughness:
    heights, dx, dy, scattered = grid
    along_x, along_y = np.diff(heights, axis=1) / dx, np.diff(heights, axis=0) / dy
    whole = np.isfinite(along_x[:-1] + along_x[1:])
    if not whole.any():
        raise InputError(
            "too few points: they do not cover one whole cell of a grid", code="too-few-points"
        )
    # A cell is cut into triangles both ways, so that neither diagonal is favoured.
    edges_x = along_x[:-1][whole], along_x[1:][whole]
    edges_y = along_y[:, :-1][whole], along_y[:, 1:][whole]
    facets = [np.hypot(slope_x, slope_y) for slope_x in edges_x for slope_y in edges_y]
    area_ratio = float(np.mean([np.hypot(slope, 1).mean() for slope in facets]))
    angle_x, angle_y = (math.degrees(math.atan(np.nanmean(np.abs(s)))) for s in (along_x, along_y))
    rows, columns = np.nonzero(whole)
    cells = _Cells(
        columns.astype(float) * dx,
        rows.astype(float) * dy,
        (edges_x[0] ** 2 + edges_x[1] ** 2) / 2,
        (edges_y[0] ** 2 + edges_y[1] ** 2) / 2,
        (edges_x[0] + edges_x[1]) * (edges_y[0] + edges_y[1]) / 4,
    )

    def along(direction: float) -> dict[str, float]:
        if direction % 90 == 0:
            slopes = along_x if direction % 180 == 0 else along_y.T
            sums, counts = np.nansum(slopes**2, axis=1), np.isfinite(slopes).sum(axis=1)
        else:
            sums, counts = _oblique_profiles(cells, math.radians(direction), max(dx, dy))
        sums, counts = sums[counts > 0], counts[counts > 0]
        return {
            "direction_deg": direction,
            "z2": math.sqrt(sums.sum() / counts.sum()),
            "jrc": float(np.average(jrc_from_z2(np.sqrt(sums / counts)), weights=counts)),
        }

    x, y = dx * np.arange(heights.shape[1], dtype=float), dy * np.arange(len(heights), dtype=float)
    angle = math.radians(direction_deg)
    cos, sin = abs(math.cos(angle)), abs(math.sin(angle))
    steepest = max(angle_x, angle_y)
    values = {
        "points": points,
        "length_mm": float(min(x[-1] / max(cos, 1e-12), y[-1] / max(sin, 1e-12))),
        "sampling_interval_mm": dx if cos >= sin else dy,
        "sampling_interval_x_mm": dx,
        "sampling_interval_y_mm": dy,
        "tilt_deg": tilt_deg,
        **along(direction_deg),
        "profile_angle_x_deg": angle_x,
        "profile_angle_y_deg": angle_y,
        "surface_angle_deg": math.degrees(np.mean([np.arctan(slope).mean() for slope in facets])),
        "anisotropy": min(angle_x, angle_y) / steepest if steepest > 1e-9 else 1.0,
        "area_ratio": area_ratio,
        "roughness_degree": (area_ratio - 1) / area_ratio,
        "amplitude_mm": float(np.nanmax(heights) - np.nanmin(heights)),
    }
    by_direction = [along(direction) for direction in DIRECTIONS.tolist()]
    return Roughness("scattered" if scattered else "grid", values, by_direction, x, y, heights, [])


def _oblique_profiles(cells: _Cells, direction: float, width: float) -> tuple[FloatArray, IntArray]:
    """The sum of squared slopes and the cells in each band. Resampling would smooth them."""
    cos, sin = math.cos(direction), math.sin(direction)
    across = (cells.y * cos - cells.x * sin) / width
    band = (across - across.min()).astype(np.int64)
    squares = np.maximum(cells.xx * cos**2 + cells.yy * sin**2 + 2 * cells.xy * cos * sin, 0.0)
    return np.asarray(np.bincount(band, squares), float), np.bincount(band)
