"""The blocks of a cross-section. Points are complex numbers x + iy, or arrays of one a case."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from slidesim.core.units import WATER_UNIT_WEIGHT, BoolArray, FloatArray, Values

Polyline: TypeAlias = NDArray[np.complex128]
Point: TypeAlias = complex | NDArray[np.complex128]

_ROUNDING = 1e-3  # of the base's length: a point so near the ground is on it


def cross(one: Point, other: Point) -> FloatArray:
    return np.asarray((np.conj(one) * other).imag)


def water_force(table: Polyline | None, start: Point, end: Point) -> Values:
    """The force in N/m on a straight line, from the vertical depth below the water table."""
    if table is None:
        return 0.0
    origin, along = (one[..., None] for one in np.broadcast_arrays(start, end - start))
    with np.errstate(divide="ignore", invalid="ignore"):
        bends = np.nan_to_num((table.real - origin.real) / along.real).clip(0, 1)
    ends = np.broadcast_to([0.0, 1.0], (*bends.shape[:-1], 2))
    shares = np.sort(np.concatenate([bends, ends], axis=-1))
    points = origin + shares * along
    depth = np.interp(points.real, table.real, table.imag) - points.imag
    low, high = np.sort([depth[..., :-1], depth[..., 1:]], axis=0)
    partly = np.maximum(high, 0) ** 2 / np.maximum(high - low, 1e-300)
    mean = np.where(low >= 0, low + high, partly) / 2
    return np.asarray(WATER_UNIT_WEIGHT * np.abs(end - start) * (mean * np.diff(shares)).sum(-1))


def height_of(ground: Polyline, x: Values) -> FloatArray:
    """The ground's y, which at a vertical step is that of its top."""
    nudge = 1e-9 * np.ptp(ground.real)
    sides = [np.interp(x + side, ground.real, ground.imag) for side in (-nudge, nudge)]
    return np.asarray(np.max(sides, axis=0))


class Top(NamedTuple):
    """Where a side of a block meets the ground."""

    point: Point
    station: FloatArray  # along the ground: a segment's number plus the share of it; NaN if none


def _nearest(ground: Polyline, point: complex) -> Top:
    along = np.diff(ground)
    shares = (((point - ground[:-1]) / along).real).clip(0, 1)
    index = np.argmin(np.abs(ground[:-1] + shares * along - point))
    return Top(ground[index] + shares[index] * along[index], np.asarray(index + shares[index]))


def _ray(ground: Polyline, start: Point, lean: Values) -> Top:
    way = np.exp(1j * (np.pi / 2 - np.asarray(lean)))
    reach = np.full(np.broadcast(start, way).shape, np.inf)
    station = np.full_like(reach, np.nan)
    for index, (near, far) in enumerate(pairwise(ground)):
        with np.errstate(divide="ignore", invalid="ignore"):
            turn = cross(way, far - near)
            length, share = cross(near - start, far - near) / turn, cross(near - start, way) / turn
        hit = (share >= -1e-12) & (share <= 1 + 1e-12) & (length > 0) & (length < reach)
        reach, station = np.where(hit, length, reach), np.where(hit, index + share, station)
    return Top(start + np.where(np.isfinite(reach), reach, 0) * way, station)


class Chain(NamedTuple):
    """n blocks have n + 1 sides: the toe, an interface at each bend, and the crack."""

    ground: Polyline
    base: Sequence[Point]
    leans: Sequence[Values]  # rad
    tops: Sequence[Top]

    @classmethod
    def of(cls, ground: Polyline, base: Sequence[Point], leans: Sequence[Values]) -> "Chain":
        toe, end = complex(base[0]), complex(base[-1])
        last = _nearest(ground, end)
        if (
            np.abs(last.point - end) > _ROUNDING * abs(end - toe)
            or height_of(ground, end.real) > end.imag
        ):
            last = crack if np.isfinite((crack := _ray(ground, end, 0.0)).station) else last
        inner = [_ray(ground, bend, lean) for bend, lean in zip(base[1:-1], leans, strict=True)]
        return cls(ground, base, [0.0, *leans, 0.0], [_nearest(ground, toe), *inner, last])

    def dips(self) -> list[FloatArray]:
        return [np.asarray(np.angle(end - start)) for start, end in pairwise(self.base)]

    def areas(self) -> list[FloatArray]:
        ground = self.ground
        swept = np.append(0, np.cumsum(cross(ground[:-1], ground[1:])))
        sides = []
        for foot, (point, station) in zip(self.base, self.tops, strict=True):
            index = np.nan_to_num(station).astype(int).clip(0, len(ground) - 2)
            sides.append(cross(foot, point) - swept[index] - cross(ground[index], point))
        bases = (cross(start, end) for start, end in pairwise(self.base))
        return [
            (b + right - left) / 2 for b, (left, right) in zip(bases, pairwise(sides), strict=True)
        ]

    def outline(self, block: int) -> list[complex]:
        """The corners of a block of one case, counted from 0."""
        left, right = self.tops[block], self.tops[block + 1]
        between = self.ground[int(left.station) + 1 : int(np.ceil(right.station))]
        corners = self.base[block], self.base[block + 1], right.point, *between[::-1], left.point
        return [complex(corner) for corner in corners]

    def faults(self) -> Iterator[tuple[BoolArray, str]]:
        """The cases whose blocks cannot be formed, and why."""
        ground, base, leans, tops = self
        slack = _ROUNDING * abs(complex(base[-1]) - complex(base[0]))
        for number, point in enumerate(base, start=1):
            x, y = point.real, point.imag
            beyond = (x < ground[0].real - slack) | (x > ground[-1].real + 1e-9)
            yield np.asarray(beyond), f"point {number} of base lies beyond ground; extend ground"
            height = height_of(ground, x)
            allowed = slack if number in (1, len(base)) else -1e-9 * slack
            yield (
                np.asarray(y > height + allowed),
                f"point {number} of base is not below the ground, which is at y = "
                f"{np.ravel(height)[0]:.4g} there; lower the point",
            )
        yield (
            np.asarray(np.abs(tops[0].point - base[0]) > slack),
            "base must start on the ground, at the toe; move its first point to "
            f"[{np.real(tops[0].point):.4g}, {np.imag(tops[0].point):.4g}]",
        )
        yield (
            np.asarray(tops[-1].point.imag < base[0].imag - slack),
            "the ground is lower at the end of base than at its start, the toe; mirror the "
            "section, so that x grows into the slope",
        )
        for number, (start, end) in enumerate(pairwise(base), start=1):
            above = np.zeros((), dtype=bool)
            for point in ground:
                within = (np.real(start) < point.real) & (point.real < np.real(end))
                above = above | (within & (cross(end - start, point - start) < 0))
            yield above, f"segment {number} of base passes above the ground; lower it"
        for bend, (before, after) in enumerate(pairwise(self.dips()), start=1):
            steepest = np.maximum(abs(before + leans[bend]), abs(after + leans[bend]))
            yield (
                steepest >= np.pi / 2 - 1e-9,
                f"the interface at bend {bend} leans into the base; bring interface_lean_deg "
                "nearer to 0",
            )
            yield (
                np.isnan(tops[bend].station),
                f"the interface at bend {bend} does not reach the ground; extend ground, or bring "
                "interface_lean_deg nearer to 0",
            )
        for bend, (left, right) in enumerate(pairwise(tops)):
            pair = f"the interfaces at bends {bend} and {bend + 1}"
            if bend == len(base) - 2:
                pair = f"the interface at bend {bend} and the crack at the end of base"
            yield (
                np.asarray(right.station < left.station - 1e-12),
                f"{pair} cross below the ground; bring interface_lean_deg nearer to 0",
            )
        for number, area in enumerate(self.areas(), start=1):
            yield area <= 1e-6 * slack**2, f"block {number} has no area; lower base there"
