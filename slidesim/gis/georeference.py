"""Where the cells of a map's dataset lie."""

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError


def geotransform(layer: xr.Dataset | xr.DataArray) -> tuple[float, ...]:
    """GDAL's six numbers for a map, or for a part that was cut out of one or turned over.

    Such a part keeps the attributes of the whole. They still give the exact cell size, which a
    difference of two coordinates does not.
    """
    if "crs" not in layer.coords or not {"x", "y"} <= set(layer.dims):
        raise InputError(
            "this has no x, y and crs to place it by; give a map or a layer of one",
            code="not-on-a-grid",
        )
    x, dx, _, y, _, dy = map(float, layer["crs"].attrs["GeoTransform"].split())
    (x, dx), (y, dy) = _edge_and_step(layer["x"], x, dx), _edge_and_step(layer["y"], y, dy)
    return x, dx, 0.0, y, 0.0, dy


def _edge_and_step(centres: xr.DataArray, edge: float, step: float) -> tuple[float, float]:
    cells = np.round((centres.values - edge) / step - 0.5, 3)
    strides = set(np.diff(cells).tolist()) or {1.0}
    if not cells.size or cells[0] % 1 or strides not in ({1.0}, {-1.0}):
        raise InputError(
            f"the cells along {centres.name} are no longer the map's own, side by side. Take a "
            "block of the map, and leave any resampling to a GIS",
            code="not-on-a-grid",
        )
    stride = strides.pop()
    return edge + step * float(cells[0] + (stride < 0)), step * stride
