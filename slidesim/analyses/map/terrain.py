"""Slope and aspect, and whether the bedding can slide out of the hillside."""

from typing import Any, NamedTuple

import numpy as np

from slidesim.analyses.map.layers import LayerReader, about
from slidesim.analyses.map.terrain_values import read_heights, read_slope
from slidesim.core.errors import InputError
from slidesim.gis.grid import Grid
from slidesim.gis.ground_shape import GroundShape

# Slopes are kept in single precision, so a cell that lies just on a limit needs this much room.
_ROUNDING_DEG = 1e-4
# UTM and national grids stay within these, so a GIS's slopes and aspects hold on them.
_SCALE_ERROR = 0.02
_CONVERGENCE_DEG = 3.0


class Terrain(NamedTuple):
    """Degrees and metres on the grid, NaN for no data. Flat ground has no aspect."""

    slope: Any
    aspect: Any | None
    elevation: Any | None


def slope_and_aspect(elevation: Any, grid: Grid) -> tuple[Any, Any]:
    """Horn's (1981) method, on each cell's true shape. No data on the border or beside a gap."""
    slope, aspect = (np.full(grid.shape, np.nan, dtype=np.float32) for _ in range(2))
    ground = GroundShape(grid)
    for strip in grid.strips():
        rows = slice(max(strip.start, 1), min(strip.stop, grid.shape[0] - 1))
        if rows.start >= rows.stop:
            continue
        z = elevation[rows.start - 1 : rows.stop + 1].astype(float)
        across, down = z[:, 2:] - z[:, :-2], z[2:] - z[:-2]
        per_column, per_row = np.full((2, *z[1:-1].shape), np.nan)
        per_column[:, 1:-1] = (across[:-2] + 2 * across[1:-1] + across[2:]) / 8
        per_row[:, 1:-1] = (down[:, :-2] + 2 * down[:, 1:-1] + down[:, 2:]) / 8
        per_column[np.isnan(z[1:-1])] = np.nan
        gradient, downhill = ground.of_rows(rows).gradient(per_column, per_row)
        slope[rows] = np.degrees(np.arctan(gradient))
        aspect[rows] = np.where(gradient > 0, downhill, np.nan)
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
        with about(table.dem):
            slope, aspect = slope_and_aspect(elevation, reader.grid)
        elevation = elevation.astype(np.float32, copy=False)
    if table.slope is not None:
        slope = read_slope(reader, table.slope)
    _check_projection(reader)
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


def _check_projection(reader: LayerReader) -> None:
    """A ready-made slope or aspect is used as it is, though most programs ignore the projection."""
    table = reader.table
    with about(table.dem or table.slope):
        stretched, turned = GroundShape(reader.grid).distortion()
    if table.slope is not None and stretched > _SCALE_ERROR:
        reader.warnings.append(
            f"The map's projection changes distances by up to {stretched:.0%}, and {table.slope} "
            "is used as it is. If its program did not allow for that, give only map.dem."
        )
    if isinstance(table.aspect_deg, str) and turned > _CONVERGENCE_DEG:
        reader.warnings.append(
            f"Directions on the map's grid are up to {turned:.1f}° from the true ones, and "
            f"{table.aspect_deg} is taken as measured from true north. If its program measured "
            "from grid north, give only map.dem."
        )
