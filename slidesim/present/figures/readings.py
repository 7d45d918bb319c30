"""Bedding readings on a map, as a geologist draws them."""

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D

from slidesim.core.units import FloatArray
from slidesim.gis.grid import LON_LAT, grid_of, transformer
from slidesim.present.figures.style import INK

# The strike, and a tick down the dip, which points north.
_SYMBOL = Path([(-1, 0), (1, 0), (0, 0), (0, 0.6)], [Path.MOVETO, Path.LINETO] * 2)
_MOST_ACROSS = 22  # symbols along the longer side of the map


def draw_readings(axes: Axes, dataset: xr.Dataset) -> list[Artist]:
    """Draw any that the map has, and return their entry for its legend."""
    if "reading_x" not in dataset:
        return []
    x, y, dip, direction = (
        dataset[f"reading_{name}"].values for name in ("x", "y", "dip", "dip_direction")
    )
    (west, east), (south, north), stretch = axes.get_xlim(), axes.get_ylim(), axes.get_aspect()
    shown = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
    # Where symbols would cover each other, one is drawn and the others are dots.
    room = max(east - west, (north - south) * float(stretch)) / _MOST_ACROSS
    squares = np.floor(np.column_stack([x, y * float(stretch)])[shown] / room)
    drawn = shown[np.unique(squares, axis=0, return_index=True)[1]]
    dots = np.setdiff1d(shown, drawn)
    axes.plot(x[dots], y[dots], ".", color=INK, markersize=1.5, scalex=False, scaley=False)

    turn = np.radians(direction) + _north(dataset, x, y)
    halo = [withStroke(linewidth=2, foreground="white")]
    for i in drawn:
        symbol = _SYMBOL.transformed(Affine2D().rotate(-turn[i]))
        line = _marker(symbol, [x[i]], [y[i]])
        line.set_path_effects([*halo])
        axes.add_line(line)
        away = (8 * np.sin(turn[i]), 8 * np.cos(turn[i]))
        axes.annotate(
            f"{dip[i]:.0f}",
            (x[i], y[i]),
            away,
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=6,
            path_effects=halo,
        ).set_in_layout(False)
    entry = _marker(_SYMBOL, [], [])
    entry.set_label("bedding reading, with its dip")
    return [entry]


def _marker(symbol: Path, x: list[float], y: list[float]) -> Line2D:
    line = Line2D(x, y, linestyle="none", color=INK, markersize=10, markeredgewidth=0.9)
    line.set(marker=symbol, markerfacecolor="none")
    return line


def _north(dataset: xr.Dataset, x: FloatArray, y: FloatArray) -> FloatArray:
    """How far true north lies clockwise of the top of the page, in radians."""
    grid = grid_of(dataset)
    if grid.crs is None or grid.is_geographic or grid.crs.geodetic_crs is None:
        return np.zeros(len(x))
    longitude, latitude = transformer(grid.crs, LON_LAT)(x, y)
    x_north, y_north = transformer(LON_LAT, grid.crs)(longitude, np.minimum(latitude + 1e-3, 90))
    return np.asarray(np.arctan2(x_north - x, y_north - y))
