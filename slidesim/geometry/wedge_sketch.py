"""A wedge seen from in front of its face, and its planes on a stereonet."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from slidesim.core.units import FloatArray
from slidesim.geometry.sketch import Panel, Shape, Sketch
from slidesim.geometry.wedge_shape import Planes, direction_of, plunge_of, trend_of

VIEW_PLUNGE_DEG = 25.0  # how steeply the view looks down


def wedge_sketch(planes: Planes, height: float, names: Sequence[str], anchor: FloatArray) -> Sketch:
    """`anchor` is the anchors' pull in kN."""
    caption = (
        "The wedge, seen from above and in front of the face, and its planes on an equal-angle "
        "stereonet of the lower hemisphere."
    )
    return Sketch([_view(planes, height, anchor), _stereonet(planes, names)], caption)


def _attitude(normal: FloatArray) -> str:
    return f"{90 + plunge_of(normal):.0f}/{trend_of(normal):03.0f}"


def _view(planes: Planes, height: float, anchor: FloatArray) -> Panel:
    line, _, (first, second), apex, _, volume = planes.tetrahedron(height)
    azimuth = float(trend_of(planes.face)) + 25
    right, up = direction_of(azimuth - 90, 0.0), direction_of(azimuth + 180, VIEW_PLUNGE_DEG - 90)

    def seen(*points: FloatArray) -> list[complex]:
        return [complex(point @ right, point @ up) for point in points]

    toe, crest = np.zeros(3), second - first
    left_end, right_end = first - 0.3 * crest, second + 0.3 * crest
    fall = direction_of(trend_of(planes.face), 90 + plunge_of(planes.face))
    feet = [end + fall * end[2] / -fall[2] for end in (left_end, right_end)]
    back = 1.25 * (apex - first - crest * ((apex - first) @ crest) / (crest @ crest))
    label = f"wedge, {volume:,.0f} m³, {height:.3g} m high"
    shapes = [
        Shape("bed", seen(left_end, right_end, feet[1], feet[0])),
        Shape("bed_top", seen(left_end, right_end, right_end + back, left_end + back)),
        Shape("text", seen(0.8 * feet[0] + 0.2 * first + 0.12 * crest), "face"),
        Shape("text", seen(right_end + 0.8 * back - 0.2 * crest), "top"),
        Shape("mass", seen(toe, first, second), label),
        Shape("mass_top", seen(first, apex, second)),
        Shape("surface", seen(toe, first, apex)),
        Shape("surface", seen(toe, second, apex), number=1),
        Shape("guide", seen(toe, apex)),
        Shape("arrow", seen(toe, 0.3 * height * line)),
    ]
    if force := float(np.linalg.norm(anchor)):
        head = (first + second) / 3
        tip = head + 0.5 * height * anchor / force
        shapes.append(Shape("anchor", seen(head, tip), f"anchors, {force:,.0f} kN"))
    return Panel(shapes, False, "From above and in front")


def _projected(line: FloatArray) -> complex:
    radius = math.tan(math.radians(45 - abs(float(plunge_of(line))) / 2))
    return cmath.rect(radius, math.radians(90 - float(trend_of(line))))


def _great_circle(normal: FloatArray) -> list[complex]:
    trend = float(trend_of(normal))
    strike, dip = direction_of(trend - 90, 0.0), direction_of(trend, 90 + plunge_of(normal))
    angles = np.linspace(0, math.pi, 91)
    return [_projected(strike * math.cos(one) + dip * math.sin(one)) for one in angles]


def _stereonet(planes: Planes, names: Sequence[str]) -> Panel:
    shapes = [
        Shape("outline", [cmath.rect(1, math.radians(one)) for one in range(0, 361, 3)]),
        Shape("outline", [1j, 1.06j]),
        Shape("text", [0.9j], "N"),
        Shape("guide", [-0.04, 0.04, 0, 0.04j, -0.04j]),
    ]
    for number, (normal, name) in enumerate(zip(planes, names, strict=False)):
        label = f"{name}, {_attitude(normal)}"
        shapes.append(Shape("surface", _great_circle(normal), label, number))
    shapes.append(Shape("crack", _great_circle(planes.face), f"face, {_attitude(planes.face)}"))
    if planes.top[2] < 1 - 1e-9:
        shapes.append(Shape("guide", _great_circle(planes.top), f"top, {_attitude(planes.top)}"))
    line = planes.line()
    label = f"line of intersection,\n{plunge_of(line):.0f}° towards {trend_of(line):03.0f}°"
    shapes.append(Shape("point", [_projected(line)], label))
    return Panel(shapes, False, "Lower hemisphere")
