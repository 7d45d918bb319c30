"""Slope and aspect, and whether the bedding can slide out of the hillside."""

from typing import NamedTuple

import numpy as np

from slidesim.analyses.map.layers import LayerReader
from slidesim.analyses.map.terrain_values import read_heights, read_slope
from slidesim.core.errors import InputError, within
from slidesim.core.units import Values
from slidesim.gis.ground_shape import shape_of
from slidesim.gis.sheets import Block, Sheet, cellwise, single
from slidesim.gis.slopes import slope_and_aspect

# Slopes are kept in single precision, so a cell that lies just on a limit needs this much room.
_ROUNDING_DEG = 1e-4
# UTM and national grids stay within these, so a GIS's slopes and aspects hold on them.
_SCALE_ERROR = 0.02
_CONVERGENCE_DEG = 3.0


class Terrain(NamedTuple):
    """Degrees and metres on the grid, NaN for no data. Flat ground has no aspect."""

    slope: Sheet
    aspect: Sheet | None
    elevation: Sheet | None


def bedding_can_slide(
    slope: Block,
    aspect: Block,
    dip: Values,
    direction: Values,
    direction_tolerance: float,
    daylight_tolerance: float,
) -> Block:
    """The hillside faces down the dip, and is steep enough there for the beds to come out of it.

    All in degrees. Markland's third condition, a dip above the friction angle, is a static one.
    """
    between = np.abs((np.asarray(aspect, dtype=float) - direction + 180) % 360 - 180)
    gradient = np.tan(np.radians(slope, dtype=float)) * np.cos(np.radians(between))
    facing = between <= direction_tolerance + _ROUNDING_DEG
    daylights = np.degrees(np.arctan(gradient)) >= dip - daylight_tolerance - _ROUNDING_DEG
    return np.asarray(facing & daylights & (dip < 90))


def read_terrain(reader: LayerReader) -> Terrain:
    table = reader.table
    elevation: Sheet | None = None
    aspect: Sheet | None = None
    slope: Sheet
    if table.dem is not None:
        heights = read_heights(reader, table.dem)
        with within(table.dem):
            of_heights, aspect = slope_and_aspect(heights, reader.grid, reader.folder)
        elevation, slope = single(heights), of_heights
    if table.slope is not None:
        slope = read_slope(reader, table.slope)
    _check_projection(reader)
    if reader.area is not None:
        slope = _only(slope, reader.area)
    if cellwise(np.isfinite, slope).first() is None:
        raise InputError(
            f"{table.slope or table.dem} gives no cell a slope"
            f"{' within map.area' * (table.area is not None)}. A cell needs data, and in a DEM "
            "so do its eight neighbours",
            code="no-data",
        )
    if table.aspect_deg is not None:
        given = reader.number_or_raster("map.aspect_deg", table.aspect_deg, "direction")
        reader.refuse("map.aspect_deg", table.aspect_deg, given, abs(given) > 360, "0 to 360")
        # Some programs write −1 for flat ground, and others no data.
        aspect = single(
            cellwise(lambda s, a: np.where((a == -1) | (s == 0), np.nan, a % 360), slope, given)
        )
        slope = _only(slope, cellwise(lambda s, a: ~(np.isnan(a) & (s > 0)), slope, given))
    elif table.slope is not None and aspect is not None:
        slope = _only(slope, cellwise(np.isfinite, of_heights))
    reader.terrain_cells = cellwise(np.isfinite, slope)
    return Terrain(slope, aspect, elevation)


def _only(values: Sheet, where: Sheet) -> Sheet:
    return cellwise(lambda block, kept: np.where(kept, block, np.float32(np.nan)), values, where)


def _check_projection(reader: LayerReader) -> None:
    """A ready-made slope or aspect is used as it is, though most programs ignore the projection."""
    table = reader.table
    with within(table.dem or table.slope):
        stretched, turned = shape_of(reader.grid).distortion()
    if table.slope is not None and stretched > _SCALE_ERROR:
        reader.warn(
            "distorted-grid",
            f"The map's projection changes distances by up to {stretched:.0%}, and {table.slope} "
            "is used as it is. If its program did not allow for that, give only map.dem.",
        )
    if isinstance(table.aspect_deg, str) and turned > _CONVERGENCE_DEG:
        reader.warn(
            "distorted-grid",
            f"Directions on the map's grid are up to {turned:.1f}° from the true ones, and "
            f"{table.aspect_deg} is taken as measured from true north. If its program measured "
            "from grid north, give only map.dem.",
        )
