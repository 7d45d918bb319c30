"""The tetrahedron that two planes cut out of a face. Vectors are east, north and up, on axis −1."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slidesim.core.messages import Message
from slidesim.core.units import BoolArray, FloatArray, Values

_TINY = 1e-6  # the sine of an angle that counts as none


def normal_of(dip_deg: Values, direction_deg: Values) -> FloatArray:
    """A plane's upward unit normal."""
    return direction_of(direction_deg, dip_deg - 90)


def direction_of(trend_deg: Values, plunge_deg: Values) -> FloatArray:
    trend, plunge = np.broadcast_arrays(np.radians(trend_deg), np.radians(plunge_deg))
    level = np.cos(plunge)
    return np.stack([level * np.sin(trend), level * np.cos(trend), -np.sin(plunge)], axis=-1)


def trend_of(line: FloatArray) -> FloatArray:
    return np.asarray(np.degrees(np.arctan2(line[..., 0], line[..., 1])) % 360)


def plunge_of(line: FloatArray) -> FloatArray:
    return np.asarray(np.degrees(np.arctan2(-line[..., 2], np.hypot(line[..., 0], line[..., 1]))))


def dot(one: FloatArray, other: FloatArray) -> FloatArray:
    return np.asarray((one * other).sum(axis=-1))


def scaled(vector: FloatArray, factor: Values | BoolArray) -> FloatArray:
    return np.asarray(vector * np.expand_dims(factor, -1))


def _towards(vector: FloatArray, side: FloatArray) -> FloatArray:
    return scaled(vector, np.where(dot(vector, side) < 0, -1.0, 1.0))


class Tetrahedron(NamedTuple):
    """The toe is at the origin."""

    line: FloatArray  # l: the unit vector down the line of intersection
    normals: tuple[FloatArray, FloatArray]  # of the planes, into the wedge
    corners: tuple[FloatArray, FloatArray]  # where each plane meets the crest
    apex: FloatArray  # where the line meets the top
    areas: tuple[FloatArray, FloatArray]
    volume: FloatArray


class Planes(NamedTuple):
    """Upward unit normals."""

    first: FloatArray
    second: FloatArray
    face: FloatArray
    top: FloatArray

    def line(self) -> FloatArray:
        """Down the line of intersection, or out of the face if it is level."""
        line = np.cross(self.first, self.second)
        line = _towards(line, 1e-9 * self.face - (0, 0, 1))
        return scaled(line, 1 / np.maximum(np.linalg.norm(line, axis=-1), 1e-300))

    def problems(self) -> Iterator[Message]:
        """The first reason why there is no wedge, with the figures of the first such case."""
        if any(np.isnan(normal).any() for normal in self):  # a key is still to come
            return
        line, traces = self.line(), [np.cross(one, self.face) for one in (self.first, self.second)]
        trend, plunge = trend_of(line), plunge_of(line)

        def apparent_dip(normal: FloatArray) -> FloatArray:
            return np.asarray(
                np.degrees(np.arctan2(dot(direction_of(trend, 0.0), normal), normal[..., 2]))
            )

        about = "the line of intersection, which plunges {:.3g}° towards {:.0f}°,"
        checks = [
            (
                np.linalg.norm(np.cross(self.first, self.second), axis=-1) < _TINY,
                "the two planes are parallel, and form no wedge. Change second_dip_deg or "
                'second_dip_direction_deg, or use geometry = "plane"',
                plunge,
            ),
            (
                dot(line, self.face) < _TINY,
                f"{about} does not come out of the face, which dips {{:.3g}}° in that direction. "
                "No wedge can slide: check face_angle_deg and face_direction_deg",
                apparent_dip(self.face),
            ),
            (
                dot(line, self.top) > -_TINY,
                f"{about} never reaches the top, which dips {{:.3g}}° in that direction, so the "
                "planes form no wedge. Lower top_angle_deg, or check dip_deg and second_dip_deg",
                apparent_dip(self.top),
            ),
            *(
                (
                    np.abs(dot(trace, self.top)) < _TINY,
                    f"the plane of {key} runs parallel to the crest and never cuts it, so the "
                    'planes form no wedge. Change that key, or use geometry = "plane"',
                    plunge,
                )
                for trace, key in zip(
                    traces, ("dip_direction_deg", "second_dip_direction_deg"), strict=True
                )
            ),
            (
                np.maximum(*(_towards(one, self.top)[..., 2] for one in traces)) < _TINY,
                "both corners on the crest lie below the toe, so the planes form no wedge. Check "
                "top_angle_deg and top_direction_deg",
                plunge,
            ),
        ]
        for bad, text, figure in checks:
            if np.any(bad):
                bad, *figures = np.broadcast_arrays(bad, plunge, trend, figure)
                yield Message(
                    "no-wedge", text.format(*(one[bad][0].round(6) + 0 for one in figures))
                )
                return

    def tetrahedron(self, height: Values) -> Tetrahedron:
        line = self.line()
        edges = np.cross(self.first, self.face), np.cross(self.second, self.face), line
        points = [scaled(edge, 1 / dot(edge, self.top)) for edge in edges]
        size = height / np.maximum(points[0][..., 2], points[1][..., 2])
        first, second, apex = (scaled(point, size) for point in points)
        one, other = (np.linalg.norm(np.cross(p, apex), axis=-1) / 2 for p in (first, second))
        return Tetrahedron(
            line,
            (_towards(self.first, second), _towards(self.second, first)),
            (first, second),
            apex,
            (one, other),
            np.abs(dot(np.cross(first, second), apex)) / 6,
        )
