"""A DEM's heights in metres, and a slope raster in degrees."""

from dataclasses import replace
from functools import partial

import numpy as np

from slidesim.analyses.map.layers import LayerReader
from slidesim.core.errors import InputError
from slidesim.gis.conversion import Conversion, Wanted
from slidesim.gis.fills import ends_in_cliffs
from slidesim.gis.rasters import Raster, without
from slidesim.gis.resampling import regridded
from slidesim.gis.sheets import Block, Sheet, cellwise, greatest, single
from slidesim.gis.statements import Statement

_NODATA_MARKS = (-9999.0, -32767.0, -32768.0)
_EARTH_RADIUS_M = 6.371e6


def read_heights(reader: LayerReader, name: str) -> Sheet:
    """The DEM, which sets the reader's grid."""
    told = reader.table.elevation_units
    wanted = Wanted("map.dem", ("m",), Statement("map.elevation_units", told) if told else None)
    with reader.opened(wanted.key, name, sets_grid=True) as raster:
        conversion = _height_conversion(reader, name, raster, wanted)
        same = raster.grid.window_of(reader.grid)
        window = same or raster.grid.window_over(reader.grid.bounds, margin=1)
        grid, top = replace(raster.grid.part(*window), crs=reader.grid.crs), window[0].start

        def read(rows: slice) -> Block:
            return raster.stored(slice(top + rows.start, top + rows.stop), window[1])

        stored: Sheet = reader.keep(Sheet(grid.shape, read))

    def is_wild(block: Block) -> Block:
        heights = conversion(block)
        return np.isin(block, _NODATA_MARKS) | (heights < -11_100) | (heights > 9_000)

    height = "a height on Earth (for feet, set map.elevation_units)"
    if (cell := cellwise(is_wild, stored).first()) is not None:
        reader.refuse_at(cell, wanted.key, name, stored, height, grid=grid)

    cell_m = abs(grid.transform.e) * grid.unit * (_EARTH_RADIUS_M if grid.is_geographic else 1)
    for value, sure in ends_in_cliffs(stored, conversion.step, cell_m):
        conversion.note_fill(value, sure=sure)
        if sure:
            stored = cellwise(partial(without, marks=(value,)), stored)
    reader.note(name, conversion.doubts)
    heights = cellwise(conversion, stored)
    if same:
        return heights
    if abs(reader.grid.transform.e) < 0.9 * abs(grid.transform.e):
        reader.warn(
            "finer-than-terrain",
            f"map.resolution_m is finer than the cells of {name}, which are {cell_m:.3g} m. The "
            "heights are interpolated, so the map shows no more of the ground.",
        )
    return reader.keep(regridded(heights, grid, reader.grid))


def _height_conversion(
    reader: LayerReader, name: str, raster: Raster, wanted: Wanted
) -> Conversion:
    grid, options = reader.grid, reader.options(wanted.key, ())
    conversion = Conversion(raster, wanted, options)
    if conversion.source or grid.crs is None or grid.is_geographic or grid.unit == 1:
        return conversion
    reader.warn(
        "unit-assumed",
        f"{name} does not state the unit of its heights, so they are taken in that of its "
        f"coordinates, {grid.crs.axis_info[0].unit_name}. If they are metres, set "
        'map.elevation_units = "m".',
    )
    assumed = Statement("its coordinates", f"{grid.unit:.15f} m")
    return Conversion(raster, wanted._replace(told=assumed), options)


def read_slope(reader: LayerReader, name: str) -> Sheet:
    """The slope raster, which sets the reader's grid if there is no DEM."""
    told = reader.table.slope_units
    units = (*filter(None, [told]), "degrees", "gradient")
    wanted = Wanted("map.slope", units, Statement("map.slope_units", told) if told else None)
    values, conversion = reader.measured(wanted, name, sets_grid=reader.table.dem is None)
    if conversion.source is None:
        raise InputError(
            f"map.slope needs slope_units, since {name} states no unit that is known; add it as "
            '"degrees", "percent", "gradient" (rise over run) or "radians"',
            code="unit-missing",
        )
    reader.refuse(wanted.key, name, values, values < 0, "at least 0")
    unit = conversion.unit
    _refuse_unlikely(
        values, name, unit, conversion.source, doubted=conversion.source is wanted.told
    )
    if unit in ("percent", "gradient"):
        values = cellwise(np.arctan, values / (100 if unit == "percent" else 1))
    return single(values if unit == "degrees" else cellwise(np.degrees, values))


def _refuse_unlikely(
    values: Sheet, name: str, unit: str, source: Statement, *, doubted: bool
) -> None:
    """Slopes too steep for their unit, or, if that is `doubted`, too gentle."""
    steepest = greatest(values)
    likelier = None
    if doubted and unit in ("degrees", "percent") and 0 < steepest <= 2:
        likelier = '"gradient" (rise over run) or "radians"'
    elif unit == "degrees" and steepest > 90:
        likelier = '"percent"'
    elif (unit == "radians" and steepest > 1.571) or (
        unit == "gradient" and (values > 5).count() > 0.1 * (values > 0).count()
    ):
        likelier = '"degrees" or "percent"'
    if likelier:
        raise InputError(
            f"map.slope: {name} reaches {steepest:.3g} as {unit}, which does not look like the "
            f'"{source.unit}" of {source.place}. Is it {likelier}?',
            code="wrong-unit",
        )
