"""Slope and aspect, and whether the bedding can slide out of the hillside."""

from typing import Any, NamedTuple

import numpy as np

from slidesim.core.errors import InputError
from slidesim.maps.grid import Grid
from slidesim.maps.layers import LayerReader
from slidesim.maps.terrain_values import read_heights, read_slope

# Slopes are kept in single precision, so a cell that lies just on a limit needs this much room.
_ROUNDING_DEG = 1e-4


class Terrain(NamedTuple):
    """Degrees and metres on the grid, NaN for no data. Flat ground has no aspect."""

    slope: Any
    aspect: Any | None
    elevation: Any | None


def slope_and_aspect(elevation: Any, grid: Grid) -> tuple[Any, Any]:
    """Horn's (1981) method, as in GDAL: no data on the border or beside a missing cell."""
    slope, aspect = (np.full(grid.shape, np.nan, dtype=np.float32) for _ in range(2))
    sizes = grid.cell_sizes
    # The steps east and north from one column and one row to the next.
    east = sizes.width[:, None] * np.sign(grid.transform.a)
    north = sizes.height[:, None] * np.sign(grid.transform.e)
    for strip in grid.strips():
        rows = slice(max(strip.start, 1), min(strip.stop, grid.shape[0] - 1))
        z = elevation[rows.start - 1 : rows.stop + 1].astype(float)
        across, down = z[:, 2:] - z[:, :-2], z[2:] - z[:-2]
        p = (across[:-2] + 2 * across[1:-1] + across[2:]) / (8 * east[rows])
        q = (down[:, :-2] + 2 * down[:, 1:-1] + down[:, 2:]) / (8 * north[rows])
        gradient = np.sqrt(p * p + q * q) + 0 * z[1:-1, 1:-1]
        slope[rows, 1:-1] = np.degrees(np.arctan(gradient))
        downhill = (np.degrees(np.arctan2(-p, -q)) + sizes.north_deg) % 360
        aspect[rows, 1:-1] = np.where(gradient > 0, downhill, np.nan)
    return slope, aspect


def bedding_can_slide(
    slope: Any,
    aspect: Any,
    dip: Any,
    direction: Any,
    direction_tolerance: float,
    daylight_tolerance: float,
) -> Any:
    """The hillside faces down the dip, and is steep enough there for the beds to come out of it.

    All in degrees. Markland's third condition, a dip above the friction angle, is a static one.
    """
    between = np.abs((np.asarray(aspect, dtype=float) - direction + 180) % 360 - 180)
    gradient = np.tan(np.radians(slope, dtype=float)) * np.cos(np.radians(between))
    facing = between <= direction_tolerance + _ROUNDING_DEG
    daylights = np.degrees(np.arctan(gradient)) >= dip - daylight_tolerance - _ROUNDING_DEG
    return facing & daylights & (dip < 90)


def read_terrain(reader: LayerReader) -> Terrain:
    table = reader.table
    elevation = aspect = None
    if table.dem is not None:
        elevation = read_heights(reader, table.dem)
        slope, aspect = slope_and_aspect(elevation, reader.grid)
        elevation = elevation.astype(np.float32, copy=False)
        if turned := reader.grid.cell_sizes.north_deg:
            reader.warnings.append(
                f"Grid north is {turned:.1f}° from true north in the middle of {table.dem}. "
                "Aspects are turned to true north by that angle."
            )
    if table.slope is not None:
        slope = read_slope(reader, table.slope)
    if np.isnan(slope).all():
        raise InputError(
            f"{table.slope or table.dem} gives no cell a slope. A cell needs data, and in a DEM "
            "so do its eight neighbours"
        )
    if table.aspect_deg is not None:
        given = reader.number_or_raster("map.aspect_deg", table.aspect_deg, "direction")
        reader.refuse("map.aspect_deg", table.aspect_deg, given, np.abs(given) > 360, "0 to 360")
        # Some programs write −1 for flat ground, and others no data.
        aspect = np.where((given == -1) | (slope == 0), np.nan, given % 360).astype(np.float32)
        slope = np.where(np.isnan(given) & (slope > 0), np.float32(np.nan), slope)
    elif table.slope is not None and aspect is not None:
        slope = np.where(np.isnan(slope_and_aspect(elevation, reader.grid)[0]), np.nan, slope)
    reader.terrain_cells = ~np.isnan(slope)
    return Terrain(slope, aspect, elevation)
