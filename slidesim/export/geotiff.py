"""A map's layers as compressed GeoTIFFs that a GIS opens in place."""

import errno
from collections.abc import Callable
from pathlib import Path

import numpy as np
import rasterio
import xarray as xr
from affine import Affine
from rasterio.errors import RasterioError

from slidesim.export.side_files import remove_side_files
from slidesim.gis.georeference import geotransform
from slidesim.present.map_colours import colours_of
from slidesim.present.map_summary import codes_of
from slidesim.results.fields import NO_CODE

_LAYERS = (
    "permanent_displacement",
    "status",
    "hazard_class",
    "static_factor_of_safety",
    "yield_acceleration",
    "exceedance_probability",
)
_NO_CLASS = 255


def write_geotiffs(dataset: xr.Dataset, path_for: Callable[[str], Path]) -> None:
    """One file for each of the map's results. `path_for` gives the path for a file's name."""
    for name in _LAYERS:
        if name in dataset:
            write_geotiff(dataset[name], path_for(f"{name}.tif"))


def write_geotiff(layer: xr.DataArray, path: str | Path) -> None:
    """Write a variable of a map. Infinity becomes no data, and codes come with their colours."""
    transform, layer = Affine.from_gdal(*geotransform(layer)), layer.transpose(..., "y", "x")
    # A mask such as `status == 2` may have kept the attributes of the codes.
    system, coded = layer["crs"].attrs, "flag_values" in layer.attrs and layer.dtype != bool
    colours = colours_of(layer) if coded else []
    nodata: float = _NO_CLASS if colours else NO_CODE if coded else np.nan
    if coded:
        values = codes_of(layer).astype(np.uint8 if colours else np.int16)
    else:
        values = np.where(np.isinf(layer.values), np.nan, layer.values).astype("f4", copy=False)
    bands = values.reshape(-1, *values.shape[-2:])
    title = layer.attrs.get("long_name", "").removesuffix(", infinite for a collapse")
    titles = [title] if values.ndim == 2 else [f"{title} of {m:g} m" for m in layer["limit"].values]
    remove_side_files(Path(path))
    try:
        with (
            rasterio.Env(GDAL_CACHEMAX=64),
            rasterio.open(
                Path(path).resolve(),
                "w",
                driver="GTiff",
                count=len(bands),
                height=bands.shape[1],
                width=bands.shape[2],
                dtype=bands.dtype,
                crs=system.get("crs_wkt"),
                transform=transform,
                nodata=nodata,
                compress="deflate",
                zlevel=1,
                tiled=True,
                bigtiff="if_safer",
            ) as file,
        ):
            if colours:
                rgb = (tuple(bytes.fromhex(colour[1:])) for colour in colours)
                file.write_colormap(1, dict(enumerate(rgb)))
            file.write(bands)
            file.descriptions, file.units = titles, [layer.attrs.get("units", "")] * len(bands)
            if coded:
                meanings = enumerate(layer.attrs["flag_meanings"].split())
                file.update_tags(1, **{f"code_{code}": meaning for code, meaning in meanings})
    except RasterioError as error:
        raise OSError(errno.EIO, str(error.__cause__ or error)) from error
