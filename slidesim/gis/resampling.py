"""A raster's values on another grid.

Between two CRSs, pyproj places each cell and SciPy interpolates. GDAL's warper would misplace a
cell by up to an eighth of a source cell, and could fetch a datum grid from a network.
"""

from pathlib import Path
from typing import Literal

import numpy as np
from rasterio.warp import Resampling, reproject

from slidesim.core.errors import InputError
from slidesim.gis.grid import Grid, same_crs, transformer
from slidesim.gis.rasters import Raster
from slidesim.gis.sheets import Block, Sheet, Store

Kind = Literal["number", "direction", "class"]

_MOST_READ = 1 << 22  # cells of the source at a time
_PLANE = "EPSG:3857"  # any CRS serves, when both grids have the same


def resample(
    raster: Raster, grid: Grid, kind: Kind = "number", folder: Path | None = None
) -> Store:
    """Numbers bilinearly, directions in degrees as unit vectors, classes by nearest neighbour.

    A cell has no data if its centre lies outside the raster or in a cell with none.
    """
    source, first = raster.grid, slice(0, 1)
    values = Store(grid.shape, raster.read(first, first).dtype if kind == "class" else "f4", folder)
    if same_crs(grid.crs, source.crs) and (window := source.window_of(grid)):
        top = window[0].start
        for rows in grid.strips():
            values[rows] = raster.read(slice(top + rows.start, top + rows.stop), window[1])
        return values

    to_source = transformer(grid.crs, source.crs)
    x, y, overlaps = grid.x, grid.y, False
    for rows in grid.strips():
        # Rounding puts aligned cells exactly on each other.
        position = source.position(*to_source(x, y[rows, None]))
        row, column = np.broadcast_arrays(*(np.round(part, 7) for part in position))
        inside = (row >= 0) & (row < source.shape[0]) & (column >= 0) & (column < source.shape[1])
        block = np.full(inside.shape, np.nan)
        if inside.any():
            overlaps = True
            block[inside] = _at(raster, row[inside], column[inside], kind)
        values[rows] = block
    if not overlaps:
        raise InputError(
            f"does not overlap the terrain. It covers {source}, and the terrain {grid}. Check "
            "that it is the right file, and the CRS of both",
            code="no-overlap",
        )
    return values


def _at(raster: Raster, row: Block, column: Block, kind: Kind) -> Block:
    from scipy.ndimage import map_coordinates

    rows, columns = (
        slice(max(int(at.min()) - 1, 0), min(int(at.max()) + 2, size))
        for at, size in zip((row, column), raster.grid.shape, strict=True)
    )
    high, wide = rows.stop - rows.start, columns.stop - columns.start
    if high * wide > _MOST_READ:
        along = row if high > wide else column
        values, first = np.empty(row.shape), along < (along.min() + along.max()) / 2
        for half in (first, ~first):
            values[half] = _at(raster, row[half], column[half], kind)
        return values

    window = raster.read(rows, columns)
    row, column = row - rows.start, column - columns.start
    nearest: Block = window[row.astype(int), column.astype(int)]
    if kind == "class":
        return nearest

    def bilinear(values: Block) -> Block:
        return np.asarray(
            map_coordinates(values, [row - 0.5, column - 0.5], order=1, mode="nearest")
        )

    if kind == "direction":
        # −1 marks flat ground, and a wild value must stay wild to be reported.
        marked = ~(np.abs(window) <= 360) | (window == -1)
        total = bilinear(np.where(marked, 0, np.exp(1j * np.radians(window, dtype=float))))
        kept = marked[row.astype(int), column.astype(int)]
        return np.where(kept, nearest, np.degrees(np.angle(total)) % 360)
    gaps = np.isnan(window)
    total = bilinear(np.where(gaps, 0, window.astype(float)))
    if gaps.any():
        total /= np.maximum(bilinear(1.0 - gaps), 1e-9)
    return np.where(np.isnan(nearest), np.nan, total)


def regridded(values: Sheet, source: Grid, grid: Grid) -> Sheet:
    """Heights on other cells in the same CRS: the mean in coarser ones, bilinear in finer ones.

    A cell that reaches beyond the data has none, since a partial value would make a false slope.
    """
    coarser = abs(grid.transform.a * grid.transform.e / source.transform.a / source.transform.e) > 1
    step = max(1, int(_MOST_READ / source.shape[1] * source.transform.e / grid.transform.e))

    def warped(rows: slice) -> Block:
        part = grid.part(rows, slice(0, grid.shape[1]))
        near = source.window_over(part.bounds, margin=1)[0]
        padded = source.part(slice(near.start - 1, near.stop + 1), slice(-1, source.shape[1] + 1))
        block = np.full(part.shape, np.nan)
        reproject(
            np.pad(values[near].astype(float), 1, constant_values=np.nan),
            block,
            src_transform=padded.transform,
            dst_transform=part.transform,
            src_crs=_PLANE,
            dst_crs=_PLANE,
            resampling=Resampling.average if coarser else Resampling.bilinear,
            XSCALE=1,
            YSCALE=1,
        )
        return block

    def read(rows: slice) -> Block:
        starts = range(rows.start, rows.stop, step)
        return np.concatenate([warped(slice(n, min(n + step, rows.stop))) for n in starts])

    return Sheet(grid.shape, read)
