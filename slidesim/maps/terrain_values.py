"""A DEM's heights in metres, and a slope raster in degrees."""

from typing import Any

import numpy as np

from slidesim.core.errors import InputError
from slidesim.maps.layers import LayerReader

_METRES = {"m": 1.0, "ft": 0.3048, "us-ft": 1200 / 3937}
_NODATA_MARKS = (-9999.0, -32767.0, -32768.0)


def read_slope(reader: LayerReader, name: str) -> Any:
    if reader.table.dem is None:
        return _in_degrees(reader, reader.first("map.slope", name)[0])
    return _in_degrees(reader, reader.raster("map.slope", name))


def read_heights(reader: LayerReader, name: str) -> Any:
    values, declared = reader.first("map.dem", name)
    heights = values * _metres_per_unit(reader, name, declared.lower())
    wild = np.isin(values, _NODATA_MARKS) | (heights < -11_100) | (heights > 9_000)
    wanted = "a height on Earth (for feet, set map.elevation_units)"
    reader.refuse("map.dem", name, values, wild, wanted)
    return heights


def _metres_per_unit(reader: LayerReader, name: str, declared: str) -> float:
    grid = reader.grid
    if reader.table.elevation_units is not None:
        return _METRES[reader.table.elevation_units]
    if grid.crs is not None and len(grid.crs.axis_info) > 2:
        return grid.crs.axis_info[2].unit_conversion_factor
    if declared == "m" or declared.startswith("met"):
        return 1.0
    if any(word in declared for word in ("ft", "foot", "feet")):
        return _METRES["us-ft" if "us" in declared else "ft"]
    if grid.crs is None or grid.is_geographic or grid.unit == 1:
        return 1.0
    reader.warnings.append(
        f"{name} does not state the unit of its heights, so they are taken in that of its "
        f"coordinates, {grid.crs.axis_info[0].unit_name}. If they are metres, set "
        'map.elevation_units = "m".'
    )
    return grid.unit


def _in_degrees(reader: LayerReader, values: Any) -> Any:
    name, unit = reader.table.slope, reader.table.slope_units
    reader.refuse("map.slope", name, values, values < 0, "at least 0")
    sloping = values[values > 0]
    steepest = float(sloping.max(initial=0))
    likelier = None
    if unit in ("degrees", "percent") and 0 < steepest <= 2:
        likelier = '"gradient" (rise over run) or "radians"'
    elif unit == "degrees" and steepest > 90:
        likelier = '"percent"'
    elif (unit == "radians" and steepest > 1.571) or (
        unit == "gradient" and steepest > 0 and np.percentile(sloping, 90) > 5
    ):
        likelier = '"degrees" or "percent"'
    if likelier:
        raise InputError(
            f"map.slope: {name} reaches {steepest:.3g}, which does not look like slope_units = "
            f'"{unit}". Is it {likelier}?'
        )
    if unit in ("percent", "gradient"):
        values = np.arctan(values / (100 if unit == "percent" else 1))
    return (values if unit == "degrees" else np.degrees(values)).astype(np.float32, copy=False)
