"""A draughtsman's marks on one panel of a sketch. Points are complex numbers, x + iy."""

import cmath
import math

import numpy as np

from slidesim.present.figures.sketch import sketch_figure
from slidesim.present.figures.style import INK

KEY_COLOUR = "#1A3A8F"
_LINE = {"color": KEY_COLOUR, "lw": 0.9}
_KEY = {"color": KEY_COLOUR, "family": "DejaVu Sans Mono", "weight": "bold", "size": 11}
_WORDS = {"color": INK, "size": 10.5}
_LINE_HEIGHT = 14  # in points


def way(degrees):
    return cmath.rect(1, math.radians(degrees))


def _xy(point):
    return point.real, point.imag


def sheets_of(sketch, height, windows, widths=(1,)):
    """A sheet for each panel, which shows the window between two corners."""
    figure = sketch_figure(sketch)
    figure.set_layout_engine("none")
    figure.set_size_inches(10, height)
    figure.axes[-1].get_legend().remove()
    edges = np.cumsum([0, *widths])
    for axes, (low, high), left, width in zip(figure.axes, windows, edges, widths, strict=False):
        axes.set_position((left, 0, width, 1))
        axes.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), title="")
        axes.axis("off")
    return [Sheet(axes) for axes in figure.axes]


def points_of(sketch, role, panel=0):
    """The points of each shape that has this role."""
    shapes = sketch.panels[panel].shapes
    return [[complex(point) for point in one.points] for one in shapes if one.role == role]


class Sheet:
    def __init__(self, axes):
        self.axes, self.figure = axes, axes.figure

    def label(self, at, keys="", words="", align="left"):
        """Keys, one a line, and plain words below them. `at` is level with the first line."""
        lines = [(key, _KEY) for key in keys.splitlines()]
        lines += [(line, _WORDS) for line in words.splitlines()]
        for row, (text, style) in enumerate(lines):
            place = {"textcoords": "offset points", "ha": align, "va": "center"}
            below = (0, -_LINE_HEIGHT * row)
            self.axes.annotate(text, _xy(at), below, annotation_clip=False, **place, **style)

    def line(self, *points, **style):
        self.axes.plot(np.real(points), np.imag(points), **_LINE | style)

    def guide(self, *points):
        self.line(*points, ls=(0, (4, 3)), lw=0.7)

    def arrow(self, start, end, heads="-|>", **style):
        props = {"arrowstyle": heads, "shrinkA": 0, "shrinkB": 0, **_LINE, **style}
        self.axes.annotate("", _xy(end), _xy(start), arrowprops=props)

    def length(self, start, end):
        self.arrow(start, end, "<|-|>")

    def leader(self, target, end):
        self.line(target, end, marker="o", markevery=[0], ms=3.5, lw=0.7)

    def angle(self, corner, start_deg, end_deg, radius):
        """An arc from a dashed side at `start_deg`. It returns the middle of the arc."""
        arc = [corner + radius * way(one) for one in np.linspace(start_deg, end_deg, 41)]
        self.guide(corner, corner + 1.2 * radius * way(start_deg))
        self.line(*arc, lw=1.2)
        return arc[20]
