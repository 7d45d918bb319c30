"""A map's layers in a NetCDF file, written a few rows at a time."""

from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from slidesim.gis.grid import strips_of
from slidesim.results.fields import NO_CODE
from slidesim.results.map_layers import bands_of, has_codes

if TYPE_CHECKING:
    import netCDF4


def layer_names(dataset: xr.Dataset) -> list[str]:
    return [str(name) for name, layer in dataset.items() if layer.dims[-2:] == ("y", "x")]


def write_layer(file: "netCDF4.Dataset", layer: xr.DataArray) -> None:
    """Add a layer to a file that has its coordinates."""
    bands, strips = bands_of(layer), list(strips_of((layer.sizes["y"], layer.sizes["x"])))
    kind = bands[0][:1].dtype
    fill = np.nan if kind.kind == "f" else None
    # Only where needed: a fill value makes readers turn the codes into floats.
    if has_codes(layer) and (bands[0] == NO_CODE).first() is not None:
        fill = NO_CODE
    for name, size in layer.sizes.items():
        if name not in file.dimensions:
            file.createDimension(str(name), size)
    stored = file.createVariable(
        str(layer.name),
        np.dtype("i1") if kind.kind == "b" else kind,
        tuple(map(str, layer.dims)),
        compression="zlib",
        complevel=1,
        chunksizes=(*[1] * (layer.ndim - 2), strips[0].stop, layer.sizes["x"]),
        fill_value=fill,
        chunk_cache=1 << 20,
    )
    stored.set_auto_maskandscale(False)
    attrs = {key: value for key, value in layer.encoding.items() if key == "grid_mapping"}
    attrs |= layer.attrs | {"coordinates": "crs"} | ({"dtype": "bool"} if kind.kind == "b" else {})
    stored.setncatts(attrs)
    for index, band in zip(np.ndindex(layer.shape[:-2]), bands, strict=True):
        for rows in strips:
            stored[(*index, rows)] = band[rows]
