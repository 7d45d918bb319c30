"""A drawing of a slope as plain shapes. Each role has one style, which the figures choose."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

Role = Literal[
    # Filled
    "mass",
    "bed",
    "mass_top",  # in a view, the faces that catch the light
    "bed_top",
    "stays",  # rock above the sliding surface that does not move
    # Lines
    "surface",
    "outline",
    "guide",
    "crack",
    "water_table",
    "water",
    "anchor",  # from its head
    "arrow",  # from the first point to the second
    "shaking",  # an arrow both ways
    # At the first point
    "point",
    "text",
]


class Shape(NamedTuple):
    role: Role
    points: Sequence[complex]  # x + iy
    label: str = ""  # for the legend, or the words of a text
    number: int = 0  # of a surface, from 0; each has its own colour


class Panel(NamedTuple):
    shapes: Sequence[Shape]
    in_metres: bool = True  # else it has no axes
    title: str = ""


class Sketch(NamedTuple):
    panels: Sequence[Panel]
    caption: str


def sliding_plane(start: complex, end: complex, dip_deg: float) -> Shape:
    return Shape("surface", [start, end], f"sliding plane, dip {dip_deg:.3g}°")
