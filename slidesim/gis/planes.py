"""The attitude of beds between readings, interpolated as planes and never as angles.

A plane is the tensor n nᵀ of its normal, which is the same for n and −n. So it changes smoothly
across north, and through the vertical. The tensors are blended by the modified Shepard method,
in which each reading carries the trend of its neighbours with it.
"""

from typing import NamedTuple

import numpy as np

from slidesim.core.units import FloatArray

_BLENDED = 10  # readings that reach a cell
_TREND_FROM = 10  # neighbours that give a reading its trend
_AT_ONCE = 1 << 13
_PAIRS = np.triu_indices(3)
_SQUARE = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])
_TWICE = np.array([1, 2, 2, 1, 2, 1])


class Planes(NamedTuple):
    dip_deg: FloatArray
    direction_deg: FloatArray
    distance_m: FloatArray  # to the nearest reading
    scatter_deg: FloatArray  # of the nearby readings about this plane


class PlaneField:
    """Readings at points in metres, as rows of east and north."""

    def __init__(self, points: FloatArray, dip_deg: FloatArray, direction_deg: FloatArray) -> None:
        from scipy.spatial import KDTree

        dip, direction = np.radians(dip_deg), np.radians(direction_deg)
        normals = np.column_stack(
            [np.sin(dip) * np.sin(direction), np.sin(dip) * np.cos(direction), np.cos(dip)]
        )
        # Several readings at one outcrop count as one, whose tensor keeps their scatter.
        self._points, outcrop = np.unique(points, axis=0, return_inverse=True)
        self._tensors = np.zeros((len(self._points), 6))
        np.add.at(self._tensors, outcrop.ravel(), normals[:, _PAIRS[0]] * normals[:, _PAIRS[1]])
        self._tensors /= np.bincount(outcrop.ravel())[:, None]
        self._tree = KDTree(self._points)
        self._trends, self._reach = self._fit_trends()

    def at(self, points: FloatArray) -> Planes:
        """The planes at these points. None of them depends on the other points."""
        found = np.empty((4, len(points)))
        for start in range(0, len(points), _AT_ONCE):
            found[:, start : start + _AT_ONCE] = self._blend(points[start : start + _AT_ONCE])
        return Planes(*found)

    def _fit_trends(self) -> tuple[FloatArray, FloatArray]:
        """Each reading's change of tensor a metre, and how far from it that can be trusted."""
        count = min(_TREND_FROM, len(self._points) - 1)
        if count < 4:
            return np.zeros((len(self._points), 2, 6)), np.ones(len(self._points))
        distances, others = self._tree.query(self._points, list(range(2, count + 2)))
        reach = distances.mean(axis=1)
        # Very near neighbours differ by noise, so their weight has a limit.
        roots = 1 / np.hypot(distances, reach[:, None] / 4)[..., None]
        steps = (self._points[others] - self._points[:, None]) * roots
        changes = (self._tensors[others] - self._tensors[:, None]) * roots
        # Readings along a road say nothing of the trend across it.
        trends = np.linalg.pinv(steps, rcond=0.1) @ changes
        left = ((changes - steps @ trends) ** 2 @ _TWICE).sum(axis=1) / (count - 2)
        whole = (changes**2 @ _TWICE).sum(axis=1) / count
        # A trend counts as far as it explains the neighbours, so noise and sharp hinges make none.
        trust = np.clip(1 - (left / np.maximum(whole, 1e-300)) ** 2, 0, 1)
        return trends * trust[:, None, None], reach

    def _blend(self, points: FloatArray) -> Planes:
        count = min(_BLENDED, len(self._points))
        distances, near = self._tree.query(points, list(range(1, count + 2)))
        # A reading's weight fades to nothing as the next one takes its place, leaving no step.
        limit, distances, near = distances[:, -1:] * (1 + 1e-9), distances[:, :-1], near[:, :-1]
        weights = (1 / np.maximum(distances, 1e-6) - 1 / limit) ** 2
        weights /= weights.sum(axis=1, keepdims=True)
        mean, trend = np.zeros((2, len(points), 6))
        for reading, weight, distance in zip(near.T, weights.T, distances.T, strict=True):
            mean += weight[:, None] * self._tensors[reading]
            share = weight / np.maximum(distance / self._reach[reading], 1) ** 2
            step = (points - self._points[reading]) * share[:, None]
            slopes = self._trends[reading]
            trend += step[:, :1] * slopes[:, 0] + step[:, 1:] * slopes[:, 1]
        normals = np.linalg.eigh((mean + trend)[:, _SQUARE]).eigenvectors[..., -1]
        east, north, up = (normals * np.where(normals[:, 2:] < 0, -1, 1)).T
        agreement = (mean * _TWICE * normals[:, _PAIRS[0]] * normals[:, _PAIRS[1]]).sum(axis=1)
        return Planes(
            np.degrees(np.arctan2(np.hypot(east, north), up)),
            np.degrees(np.arctan2(east, north)).round(9) % 360,
            distances[:, 0],
            np.degrees(np.arcsin(np.sqrt(np.clip(1 - agreement, 0, 1)))),
        )
