"""A DEM's heights in metres, and a slope raster in degrees."""

import numpy as np

from slidesim.analyses.map.layers import LayerReader
from slidesim.core.errors import InputError
from slidesim.gis.ascii_grid import Values
from slidesim.gis.conversion import Conversion, Wanted
from slidesim.gis.fills import ends_in_cliffs
from slidesim.gis.rasters import Raster, without
from slidesim.gis.statements import Statement

_NODATA_MARKS = (-9999.0, -32767.0, -32768.0)
_EARTH_RADIUS_M = 6.371e6


def read_heights(reader: LayerReader, name: str) -> Values:
    """The DEM, which sets the reader's grid."""
    told = reader.table.elevation_units
    wanted = Wanted("map.dem", ("m",), Statement("map.elevation_units", told) if told else None)
    with reader.opened(wanted.key, name, sets_grid=True) as raster:
        conversion = _height_conversion(reader, name, raster, wanted)
        stored = raster.stored(*(slice(0, size) for size in raster.grid.shape))
    heights, grid = conversion(stored), reader.grid
    wild = np.isin(stored, _NODATA_MARKS) | (heights < -11_100) | (heights > 9_000)
    height = "a height on Earth (for feet, set map.elevation_units)"
    reader.refuse(wanted.key, name, stored, wild, height)

    cell_m = abs(grid.transform.e) * grid.unit * (_EARTH_RADIUS_M if grid.is_geographic else 1)
    for value, sure in ends_in_cliffs(stored, conversion.step, cell_m):
        conversion.note_fill(value, sure=sure)
        if sure:
            heights = conversion(stored := without(stored, (value,)))
    reader.note(name, conversion.doubts)
    return heights


def _height_conversion(
    reader: LayerReader, name: str, raster: Raster, wanted: Wanted
) -> Conversion:
    grid, options = reader.grid, reader.options(wanted.key, ())
    conversion = Conversion(raster, wanted, options)
    if conversion.source or grid.crs is None or grid.is_geographic or grid.unit == 1:
        return conversion
    reader.warnings.append(
        f"{name} does not state the unit of its heights, so they are taken in that of its "
        f"coordinates, {grid.crs.axis_info[0].unit_name}. If they are metres, set "
        'map.elevation_units = "m".'
    )
    assumed = Statement("its coordinates", f"{grid.unit:.15f} m")
    return Conversion(raster, wanted._replace(told=assumed), options)


def read_slope(reader: LayerReader, name: str) -> Values:
    """The slope raster, which sets the reader's grid if there is no DEM."""
    told = reader.table.slope_units
    units = (*filter(None, [told]), "degrees", "gradient")
    wanted = Wanted("map.slope", units, Statement("map.slope_units", told) if told else None)
    values, conversion = reader.measured(wanted, name, sets_grid=reader.table.dem is None)
    if conversion.source is None:
        raise InputError(
            f"map.slope needs slope_units, since {name} states no unit that is known; add it as "
            '"degrees", "percent", "gradient" (rise over run) or "radians"'
        )
    reader.refuse(wanted.key, name, values, values < 0, "at least 0")
    unit = conversion.unit
    _refuse_unlikely(
        values, name, unit, conversion.source, doubted=conversion.source is wanted.told
    )
    if unit in ("percent", "gradient"):
        values = np.arctan(values / (100 if unit == "percent" else 1))
    return (values if unit == "degrees" else np.degrees(values)).astype(np.float32, copy=False)


def _refuse_unlikely(
    values: Values, name: str, unit: str, source: Statement, *, doubted: bool
) -> None:
    """Slopes too steep for their unit, or, if that is `doubted`, too gentle."""
    sloping = values[values > 0]
    steepest = float(sloping.max(initial=0))
    likelier = None
    if doubted and unit in ("degrees", "percent") and 0 < steepest <= 2:
        likelier = '"gradient" (rise over run) or "radians"'
    elif unit == "degrees" and steepest > 90:
        likelier = '"percent"'
    elif (unit == "radians" and steepest > 1.571) or (
        unit == "gradient" and steepest > 0 and np.percentile(sloping, 90) > 5
    ):
        likelier = '"degrees" or "percent"'
    if likelier:
        raise InputError(
            f"map.slope: {name} reaches {steepest:.3g} as {unit}, which does not look like the "
            f'"{source.unit}" of {source.place}. Is it {likelier}?'
        )
