"""The distances from points on the ground to an earthquake's rupture, in km."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from slidesim.core.units import FloatArray

_STRAIGHTENED_KM = 0.01


class Rupture(NamedTuple):
    """Parallelograms that hang from the pieces of a top edge. Axes are east, north and down."""

    starts: FloatArray  # a row for each piece
    steps: FloatArray  # from its start to its end
    down_dip: FloatArray  # from the top edge to the bottom edge

    def distance(self, points: FloatArray, *, level: bool) -> FloatArray:
        """To the nearest point of the rupture, or if `level` of the ground above it (Rjb)."""
        kept = np.array([1.0, 1.0, not level])
        east, north, w = points[..., 0], points[..., 1], self.down_dip * kept
        least = np.full(east.shape, np.inf)
        for start, u in zip(self.starts * kept, self.steps, strict=True):
            x, y, z = east - start[0], north - start[1], -start[2]
            on_u, on_w = x * u[0] + y * u[1], x * w[0] + y * w[1] + z * w[2]
            uu, uw, ww = u @ u, u @ w, w @ w
            # The nearest of start + s u + t w, with s and t from 0 to 1.
            s, t = np.zeros((2, *east.shape))
            if (area := uu * ww - uw**2) > 1e-12 * uu * ww:
                s = np.clip((on_u * ww - on_w * uw) / area, 0, 1)
            if ww > 0:
                t = np.clip((on_w - s * uw) / ww, 0, 1)
            if uu > 0:
                s = np.clip((on_u - t * uw) / uu, 0, 1)
            gap = sum((d - s * u[i] - t * w[i]) ** 2 for i, d in enumerate((x, y, z)))
            least = np.minimum(least, gap)
        return np.asarray(np.sqrt(least))


def point_rupture(depth_km: float) -> Rupture:
    """Under the origin."""
    return Rupture(np.array([[0.0, 0.0, depth_km]]), np.zeros((1, 3)), np.zeros(3))


def mean_strike_deg(lines: Sequence[FloatArray]) -> float:
    """From end to end, the way that the longest line is drawn. NaN if the lines have no length."""
    spans = np.array([line[-1] - line[0] for line in lines])
    longest = spans[np.hypot(*spans.T).argmax()]
    east, north = np.sign(spans @ longest) @ spans
    return float(np.degrees(np.arctan2(east, north)) % 360) if east or north else np.nan


def fault_rupture(
    lines: Sequence[FloatArray], dip_deg: float, towards_deg: float, top: float, bottom: float
) -> Rupture:
    """Under lines of east and north. Every piece dips the same way, so a bend leaves no gap."""
    lines = [
        shapely.get_coordinates(shapely.simplify(shapely.linestrings(line), _STRAIGHTENED_KM))
        for line in lines
    ]
    edges = [np.column_stack([line, np.full(len(line), top)]) for line in lines]
    run, towards = np.tan(np.radians(90 - dip_deg)), np.radians(towards_deg)
    return Rupture(
        np.concatenate([edge[:-1] for edge in edges]),
        np.concatenate([np.diff(edge, axis=0) for edge in edges]),
        (bottom - top) * np.array([run * np.sin(towards), run * np.cos(towards), 1]),
    )
