"""A raster's values at the centres of another grid's cells."""

from typing import Any, Literal

import numpy as np

from slidesim.core.errors import InputError
from slidesim.gis.grid import Grid, same_crs, transformer
from slidesim.gis.rasters import Raster

Kind = Literal["number", "direction", "class"]


def resample(raster: Raster, grid: Grid, kind: Kind = "number") -> Any:
    """Numbers bilinearly, directions in degrees as unit vectors, classes by nearest neighbour.

    A cell has no data if its centre lies outside the raster or in a cell with none. Positions
    are transformed exactly, where a warp would approximate them to an eighth of a source cell.
    """
    source = raster.grid
    if grid.has_cells_of(source) and same_crs(grid.crs, source.crs):
        values = raster.whole()
        return values if kind == "class" else values.astype(np.float32, copy=False)

    to_source = transformer(grid.crs, source.crs)
    values = np.full(grid.shape, np.nan, dtype=np.float64 if kind == "class" else np.float32)
    x, y, overlaps = grid.x, grid.y, False
    for strip in grid.strips():
        # Rounding puts aligned cells exactly on each other.
        position = source.position(*to_source(x, y[strip, None]))
        row, column = np.broadcast_arrays(*(np.round(part, 7) for part in position))
        inside = (row >= 0) & (row < source.shape[0]) & (column >= 0) & (column < source.shape[1])
        if inside.any():
            overlaps = True
            values[strip][inside] = _at(raster, row[inside], column[inside], kind)
    if not overlaps:
        raise InputError(
            f"does not overlap the terrain. It covers {source}, and the terrain {grid}. Check "
            "that it is the right file, and the CRS of both"
        )
    return values


def _at(raster: Raster, row: Any, column: Any, kind: Kind) -> Any:
    rows, columns = (
        slice(max(int(at.min()) - 1, 0), min(int(at.max()) + 2, size))
        for at, size in zip((row, column), raster.grid.shape, strict=True)
    )
    window = raster.read(rows, columns)
    row, column = row - rows.start, column - columns.start
    nearest = window[row.astype(int), column.astype(int)]
    if kind == "class":
        return nearest

    total, weights, marked = 0.0, 0.0, False
    for r, down in _neighbours(row, window.shape[0]):
        for c, across in _neighbours(column, window.shape[1]):
            corner = window[r, c].astype(float)
            known = ~np.isnan(corner)
            if kind == "direction":
                known &= (corner >= -360) & (corner <= 360) & (corner != -1)
                corner = np.exp(1j * np.radians(corner))
            weight = down * across * known
            total, weights = total + weight * np.where(known, corner, 0), weights + weight
    if kind == "direction":
        # −1 marks flat ground, and a wild value must stay wild to be reported.
        marked = ~(np.abs(nearest) <= 360) | (nearest == -1)
        return np.where(marked, nearest, np.degrees(np.angle(total)) % 360)
    return np.where(np.isnan(nearest), np.nan, total / np.maximum(weights, 1e-9))


def _neighbours(position: Any, size: int) -> tuple[tuple[Any, Any], tuple[Any, Any]]:
    """The cells whose centres lie on either side, each with its weight."""
    centred = np.clip(position - 0.5, 0, size - 1)
    before = centred.astype(int)
    share = centred - before
    return (before, 1 - share), (np.minimum(before + 1, size - 1), share)
