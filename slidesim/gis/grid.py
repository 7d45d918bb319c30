"""Where cells lie, and how points carry over from one CRS to another."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr
from affine import Affine
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from slidesim.core.units import FloatArray
from slidesim.gis.crs import offline
from slidesim.gis.crs import parse_crs as parse_crs
from slidesim.gis.errors import bad_crs
from slidesim.gis.georeference import geotransform

LON_LAT = CRS.from_epsg(4326)

_STRIP_CELLS = 1 << 18

Points = tuple[FloatArray, FloatArray]


@dataclass(frozen=True)
class Grid:
    """Rows and columns along the axes of a CRS. With no CRS, coordinates are metres."""

    shape: tuple[int, int]
    transform: Affine  # from (column, row) to (x, y), with no rotation
    crs: CRS | None

    @property
    def x(self) -> FloatArray:
        return np.asarray(self.transform.c + self.transform.a * (np.arange(self.shape[1]) + 0.5))

    @property
    def y(self) -> FloatArray:
        return np.asarray(self.transform.f + self.transform.e * (np.arange(self.shape[0]) + 0.5))

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        t, (rows, columns) = self.transform, self.shape
        west, east = sorted((t.c, t.c + t.a * columns))
        south, north = sorted((t.f, t.f + t.e * rows))
        return west, south, east, north

    @property
    def is_geographic(self) -> bool:
        return self.crs is not None and self.crs.is_geographic

    @property
    def looks_geographic(self) -> bool:
        return could_be_degrees(*self.bounds, margin=abs(self.transform.e)) and (
            abs(self.transform.a) < 0.1
        )

    @property
    def unit(self) -> float:
        """The coordinates' unit, in metres or in radians."""
        return 1.0 if self.crs is None else self.crs.axis_info[0].unit_conversion_factor

    def __str__(self) -> str:
        system = "with no CRS" if self.crs is None else f"in {self.crs.name}"
        return "x {0:.8g} to {2:.8g}, y {1:.8g} to {3:.8g} ".format(*self.bounds) + system

    def has_cells_of(self, other: "Grid") -> bool:
        """The same rows and columns at the same coordinates, whatever the CRS."""
        close = np.allclose(self.bounds, other.bounds, rtol=0, atol=1e-3 * abs(self.transform.a))
        alike = self.transform.a * other.transform.a > 0 < self.transform.e * other.transform.e
        return bool(self.shape == other.shape and close and alike)

    def part(self, rows: slice, columns: slice) -> "Grid":
        shape, t = (rows.stop - rows.start, columns.stop - columns.start), self.transform
        x, y = t.c + t.a * columns.start, t.f + t.e * rows.start
        return Grid(shape, Affine(t.a, 0, x, 0, t.e, y), self.crs)

    def window_over(self, bounds: tuple[float, ...], margin: int = 0) -> tuple[slice, slice]:
        """The rows and columns that these bounds reach into, and up to `margin` more."""
        t, window = self.transform, []
        axes = (bounds[1::2], t.f, t.e), (bounds[::2], t.c, t.a)
        for (ends, edge, step), size in zip(axes, self.shape, strict=True):
            low, high = sorted((end - edge) / step for end in ends)
            cells = math.floor(low + 1e-3) - margin, math.ceil(high - 1e-3) + margin
            window.append(slice(*(min(max(cell, 0), size) for cell in cells)))
        return window[0], window[1]

    def window_of(self, other: "Grid") -> tuple[slice, slice] | None:
        """Where the other grid's cells are among these, if they all are."""
        window = self.window_over(other.bounds)
        return window if self.part(*window).has_cells_of(other) else None

    def strips(self) -> Iterator[slice]:
        return strips_of(self.shape)

    def position(self, x: FloatArray, y: FloatArray) -> Points:
        """The fractional row and column of points. Cell (0, 0) spans 0 to 1."""
        if self.is_geographic:
            west = self.bounds[0] - 1e-9
            with np.errstate(invalid="ignore"):
                x = west + (x - west) % (math.tau / self.unit)
        return (y - self.transform.f) / self.transform.e, (x - self.transform.c) / self.transform.a

    def place(self, cell: int) -> str:
        row, column = divmod(int(cell), self.shape[1])
        return f"row {row}, column {column} (x {self.x[column]:.8g}, y {self.y[row]:.8g})"


def strips_of(shape: tuple[int, int], cells: int | None = None) -> Iterator[slice]:
    """Runs of whole rows, of about so many cells."""
    rows, step = shape[0], max(1, (cells or _STRIP_CELLS) // shape[1])
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))


def grid_of(dataset: xr.Dataset) -> Grid:
    """The grid of a map's dataset."""
    transform, attrs = Affine.from_gdal(*geotransform(dataset)), dataset["crs"].attrs
    crs = parse_crs(attrs["crs_wkt"]) if "crs_wkt" in attrs else None
    return Grid((dataset.sizes["y"], dataset.sizes["x"]), transform, crs)


def could_be_degrees(
    west: float, south: float, east: float, north: float, margin: float = 0.0
) -> bool:
    return max(-west, east) <= 360 + margin and max(-south, north) <= 90 + margin


def same_crs(first: CRS | None, second: CRS | None) -> bool:
    """Whether coordinates carry over as they are. A missing CRS is taken to be the other."""
    if first is None or second is None:
        return True
    return first.to_2d().equals(second.to_2d(), ignore_axis_order=True)


def transformer(
    source: CRS | None, target: CRS | None
) -> Callable[[FloatArray, FloatArray], Points]:
    """A function from x and y in one CRS to x and y in the other."""
    if source is None or target is None or same_crs(source, target):
        return lambda x, y: (x, y)
    try:
        with offline():
            made = Transformer.from_crs(source.to_2d(), target.to_2d(), always_xy=True)
    except ProjError:
        raise bad_crs(
            f"{source.name} cannot be converted to {target.name}; give the layers one CRS"
        ) from None

    def to_target(x: FloatArray, y: FloatArray) -> Points:
        x, y = np.broadcast_arrays(x, y)
        with offline():
            return made.transform(x, y)

    return to_target
