"""The large variables of a map or a sweep in a NetCDF file, written a part at a time."""

from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from slidesim.gis.grid import strips_of
from slidesim.results.blocks import block, block_shape, block_size, blocks_of, in_blocks
from slidesim.results.fields import NO_CODE
from slidesim.results.map_layers import bands_of, has_codes

if TYPE_CHECKING:
    import netCDF4


def streamed_names(dataset: xr.Dataset) -> list[str]:
    kind = dataset.attrs.get("slidesim_kind")
    return [
        str(name)
        for name, one in dataset.items()
        if (kind == "map" and one.dims[-2:] == ("y", "x"))
        or (kind == "sweep" and one.size > block_size() and one.dtype.kind in "fi")
    ]


def write_streamed(file: "netCDF4.Dataset", values: xr.DataArray) -> None:
    """Add a variable to a file that has its coordinates."""
    if values.dims[-2:] == ("y", "x"):
        _write_layer(file, values)
        return
    gaps = has_codes(values) and any((one == NO_CODE).any() for one in in_blocks(values))
    stored = _created(file, values, values.dtype, block_shape(values.shape), gaps)
    stored.setncatts(values.attrs)
    for index in blocks_of(values):
        stored[tuple(index.values())] = block(values, index)


def _write_layer(file: "netCDF4.Dataset", layer: xr.DataArray) -> None:
    bands, strips = bands_of(layer), list(strips_of((layer.sizes["y"], layer.sizes["x"])))
    kind = bands[0][:1].dtype
    gaps = has_codes(layer) and (bands[0] == NO_CODE).first() is not None
    chunk = (*[1] * (layer.ndim - 2), strips[0].stop, layer.sizes["x"])
    stored = _created(file, layer, kind, chunk, gaps)
    attrs = {key: value for key, value in layer.encoding.items() if key == "grid_mapping"}
    attrs |= layer.attrs | {"coordinates": "crs"} | ({"dtype": "bool"} if kind.kind == "b" else {})
    stored.setncatts(attrs)
    for index, band in zip(np.ndindex(layer.shape[:-2]), bands, strict=True):
        for rows in strips:
            stored[(*index, rows)] = band[rows]


def _created(
    file: "netCDF4.Dataset",
    values: xr.DataArray,
    kind: np.dtype[Any],
    chunk: tuple[int, ...],
    gaps: bool,
) -> "netCDF4.Variable[Any]":
    for name, size in values.sizes.items():
        if name not in file.dimensions:
            file.createDimension(str(name), size)
    stored = file.createVariable(
        str(values.name),
        np.dtype("i1") if kind.kind == "b" else kind,
        tuple(map(str, values.dims)),
        compression="zlib",
        complevel=1,
        chunksizes=chunk,
        # Only where needed: a fill value makes readers turn the codes into floats.
        fill_value=np.nan if kind.kind == "f" else NO_CODE if gaps else None,
        chunk_cache=1 << 20,
    )
    stored.set_auto_maskandscale(False)
    return stored
