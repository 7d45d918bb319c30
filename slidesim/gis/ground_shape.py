"""The true shape of a grid's cells on the ellipsoid: their scale, shear and north.

The steps from cell to cell are measured as vectors in space. These change smoothly everywhere,
even at a pole, so they are measured on a coarse lattice and interpolated.
"""

import math
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyproj import Geod

from slidesim.core.units import FloatArray
from slidesim.gis.errors import bad_crs
from slidesim.gis.grid import Grid, transformer
from slidesim.gis.sheets import Sheet

_RADIUS = 6.371e6
_LATTICE_M = 10_000.0  # which interpolates to about one part in a million
_TRUE_SCALE = 0.0011  # UTM stays within it, so its lengths are taken as they are, as GDAL does
_PROBE_M = 50.0  # long enough to hide the rounding of an inverse projection


class CellShapes(NamedTuple):
    """Of the steps on the ground to the next column, c, and to the next row, r. NaN off Earth."""

    cc: FloatArray  # the dot products, in m²
    cr: FloatArray
    rr: FloatArray
    area: FloatArray  # negative where r lies clockwise of c
    c_north: FloatArray  # the parts along the Earth's axis
    r_north: FloatArray

    def gradient(self, per_column: FloatArray, per_row: FloatArray) -> tuple[FloatArray, ...]:
        """Rise over run, and the downhill azimuth in degrees, from the rise in each step."""
        u = self.rr * per_column - self.cr * per_row
        v = self.cc * per_row - self.cr * per_column
        east = (per_column * self.r_north - per_row * self.c_north) * self.area
        north = u * self.c_north + v * self.r_north
        steepness = np.sqrt(u * per_column + v * per_row) / np.abs(self.area)
        azimuth = np.degrees(np.arctan2(east, north)) + 180
        azimuth[azimuth == 360] = 0
        return steepness, azimuth


class GroundShape:
    """A grid with no ellipsoid is taken as a plane, with north along y."""

    def __init__(self, grid: Grid) -> None:
        self._grid, crs = grid, grid.crs
        self._geod = None if crs is None else crs.get_geod()
        self._metres = grid.unit * (_RADIUS if grid.is_geographic else 1)
        base = None if crs is None else crs.geodetic_crs
        if base is not None and base.is_derived:  # a rotated pole
            base = base.source_crs
        self._radians = 1.0 if base is None else base.axis_info[0].unit_conversion_factor
        self._to_lon_lat = transformer(crs, base)
        self._rows_are_even = base is None or (grid.is_geographic and base == crs)
        self._rows = self._nodes(grid.shape[0], grid.transform.e)
        self._columns = self._nodes(grid.shape[1], grid.transform.a)
        self._at_face_value = False
        if not grid.is_geographic:
            self._at_face_value = self.distortion()[0] < _TRUE_SCALE

    def _nodes(self, size: int, step: float) -> NDArray[np.intp]:
        stride = max(1, int(_LATTICE_M / abs(step * self._metres)))
        return np.append(np.arange(0, max(size - 1, 1), stride), max(size - 1, 1))

    def of_rows(self, rows: slice) -> CellShapes:
        """Arrays that broadcast to these rows. No cell's values depend on the rows asked for."""
        wanted = np.arange(rows.start, rows.stop)
        if self._rows_are_even:
            return CellShapes(*self._measure(wanted[:, None], np.zeros(1, dtype=np.intp)))
        above, down = _between(self._rows, wanted)
        left, along = _between(self._columns, np.arange(self._grid.shape[1]))
        nodes = self._measure(self._rows[above[0] : above[-1] + 2, None], self._columns)
        even = 4 * self._at_face_value  # the lengths and the area are then the same everywhere
        constants, nodes = nodes[:even, :1, :1], nodes[even:]
        lines = nodes[..., left] + np.diff(nodes)[..., left] * along
        values = np.empty((len(nodes), len(wanted), len(left)))
        for row, (line, share) in enumerate(zip(above - above[0], down, strict=True)):
            values[:, row] = lines[:, line] + (lines[:, line + 1] - lines[:, line]) * share
        if np.isnan(nodes).any():  # at the rim of a map of the world
            row_of, column_of = np.nonzero(np.isnan(values[0]))
            values[:, row_of, column_of] = self._measure(wanted[row_of], column_of)[even:]
        return CellShapes(*constants, *values)

    def areas(self) -> Sheet:
        """Square metres, for every cell. A cell off the Earth has none."""

        def read(rows: slice) -> NDArray[np.float32]:
            # At face value, the cells of the first row stand for all.
            shapes = self.of_rows(slice(0, 1) if self._at_face_value else rows)
            return np.nan_to_num(np.abs(shapes.area)).astype(np.float32)

        return Sheet(self._grid.shape, read)

    def distortion(self) -> tuple[float, float]:
        """The most that the grid's own lengths (a share) and its north (degrees) are wrong by."""
        rows, columns = (np.linspace(0, size - 1, 17).astype(np.intp) for size in self._grid.shape)
        shapes = CellShapes(*self._measure(rows[:, None], columns))
        if np.isnan(shapes.area).all():
            raise bad_crs(f"its coordinates ({self._grid}) are off the Earth; check the CRS")
        if self._rows_are_even:
            return 0.0, 0.0
        t, turn = self._grid.transform, np.radians(np.arange(0.0, 180, 15))[:, None, None]
        rises = -np.sin(turn) * t.a * self._metres, -np.cos(turn) * t.e * self._metres
        steepness, azimuth = shapes.gradient(*rises)
        turned = (azimuth - np.degrees(turn) + 180) % 360 - 180
        return float(np.nanmax(np.abs(steepness - 1))), float(np.nanmax(np.abs(turned)))

    def _measure(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> FloatArray:
        t, probe = self._grid.transform, _PROBE_M / self._metres
        x, y = np.broadcast_arrays(t.c + t.a * (columns + 0.5), t.f + t.e * (rows + 0.5))
        if self._geod is None:
            wide, high = t.a * self._metres, t.e * self._metres
            plane = [wide**2, 0, high**2, wide * high, 0, high]
            return np.multiply.outer(plane, np.ones(x.shape))
        in_space = partial(self._in_space, self._geod)
        with np.errstate(invalid="ignore"):
            ahead = in_space(x + probe, y)
            c = (ahead - in_space(x - probe, y)) * (t.a / 2 / probe)
            r = (in_space(x, y + probe) - in_space(x, y - probe)) * (t.e / 2 / probe)
        normal = np.cross(c, r)
        area = np.copysign(np.linalg.norm(normal, axis=-1), np.vecdot(normal, ahead))
        products = np.array([np.vecdot(c, c), np.vecdot(c, r), np.vecdot(r, r)])
        if self._at_face_value:
            wide, high = abs(t.a) * self._metres, abs(t.e) * self._metres
            products = np.multiply.outer([wide**2, 0, high**2], np.ones(x.shape))
            area = np.sign(area) * wide * high
        values = np.array([*products, area, c[..., 2], r[..., 2]])
        return np.where(np.abs(area) > 0, values, math.nan)

    def _in_space(self, earth: Geod, x: FloatArray, y: FloatArray) -> FloatArray:
        lon, lat = (angle * self._radians for angle in self._to_lon_lat(x, y))
        return in_space(lon, lat, earth.a, earth.es)


def in_space(lon: FloatArray, lat: FloatArray, axis: float, es: float) -> FloatArray:
    """Points from radians, on an ellipsoid of this major semi-axis and eccentricity squared."""
    radius = axis / np.sqrt(1 - es * np.sin(lat) ** 2)
    ring, height = radius * np.cos(lat), radius * (1 - es) * np.sin(lat)
    return np.stack([ring * np.cos(lon), ring * np.sin(lon), height], axis=-1)


def _between(
    nodes: NDArray[np.intp], cells: NDArray[np.intp]
) -> tuple[NDArray[np.intp], FloatArray]:
    """The node before each cell, and the share of the way to the next."""
    before = np.minimum(np.searchsorted(nodes, cells, side="right") - 1, len(nodes) - 2)
    return before, (cells - nodes[before]) / np.diff(nodes)[before]


@lru_cache(maxsize=2)
def shape_of(grid: Grid) -> GroundShape:
    """The terrain, its checks and the areas share one, since PROJ is slow to set up."""
    return GroundShape(grid)
