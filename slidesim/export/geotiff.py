"""A map's layers as cloud-optimised GeoTIFFs that a GIS opens in place."""

import errno
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import rasterio
import rasterio.shutil
import xarray as xr
from affine import Affine
from rasterio._err import CPLE_BaseError
from rasterio.errors import RasterioError
from rasterio.windows import Window

from slidesim.export.kinds import RASTERS
from slidesim.export.qgis_style import style_of
from slidesim.export.side_files import side_files_of
from slidesim.gis.georeference import geotransform
from slidesim.results.fields import NO_CODE
from slidesim.results.map_colours import colours_of
from slidesim.results.map_layers import bands_of, has_codes

_NO_CLASS = 255
_GDAL = {"GDAL_CACHEMAX": 1 << 27, "GDAL_PAM_ENABLED": "NO", "COG_TMP_COMPRESSION": "NONE"}


def write_geotiffs(dataset: xr.Dataset, path_for: Callable[[str], Path]) -> None:
    """A file and a QGIS style for each result. `path_for` gives the path for a file's name."""
    layers = {name: dataset[name] for name in RASTERS if name in dataset}
    for name, layer in layers.items():
        write_geotiff(layer, path_for(f"{name}.tif"))
    for name, layer in layers.items():
        path_for(f"{name}.qml").write_text(style_of(layer), encoding="utf-8")


def write_geotiff(layer: xr.DataArray, path: str | os.PathLike[str]) -> None:
    """Write a variable of a map as a cloud-optimised GeoTIFF, with overviews.

    Parameters
    ----------
    layer
        A variable of a map, a block of one, or your own on the same cells. It keeps its unit.
        Infinity becomes no data, and codes come with their colours.
    path
        The file to write. One that is there is replaced.

    Examples
    --------
    >>> scenario = slidesim.load_scenario("scenarios/map-jacksboro.toml", {"map.resolution_m": 500})
    >>> result = slidesim.displacement_map(scenario)
    >>> slidesim.write_geotiff(result["terrain_slope"], "slope.tif")
    """
    transform, target = Affine.from_gdal(*geotransform(layer)), Path(path).resolve()
    for file in side_files_of(target):
        file.unlink()
    try:
        # GDAL makes such a file only as the copy of another.
        with (
            rasterio.Env(**_GDAL),
            tempfile.TemporaryDirectory(prefix=".writing-", dir=target.parent) as scratch,
        ):
            _write_plain(layer, transform, plain := Path(scratch, "plain.tif"))
            rasterio.shutil.copy(
                plain,
                target,
                driver="COG",
                compress="deflate",
                level=1,
                blocksize=256,
                bigtiff="if_safer",
                overview_resampling="nearest" if has_codes(layer) else "average",
                num_threads="all_cpus",
            )
    except (RasterioError, CPLE_BaseError) as error:
        raise OSError(errno.EIO, str(error.__cause__ or error)) from error


def _write_plain(layer: xr.DataArray, transform: Affine, path: Path) -> None:
    bands, coded = bands_of(layer), has_codes(layer)
    colours = colours_of(layer) if coded else []
    kind, nodata = (
        ("uint8", _NO_CLASS) if colours else ("int16", NO_CODE) if coded else ("f4", np.nan)
    )
    title = layer.attrs.get("long_name", "").removesuffix(", infinite for a collapse")
    titles = [title] * len(bands)
    if "limit" in layer.dims:
        titles = [f"{title} of {metres:g} m" for metres in layer["limit"].values]
    height, width = bands[0].shape
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        count=len(bands),
        height=height,
        width=width,
        dtype=np.dtype(kind),
        crs=layer["crs"].attrs.get("crs_wkt"),
        transform=transform,
        nodata=nodata,
        interleave="band",
        tiled=True,
    ) as file:
        if colours:
            rgb = (tuple(bytes.fromhex(colour[1:])) for colour in colours)
            file.write_colormap(1, dict(enumerate(rgb)))
        file.descriptions, file.units = titles, [layer.attrs.get("units", "")] * len(bands)
        if coded:
            meanings = enumerate(layer.attrs["flag_meanings"].split())
            file.update_tags(1, **{f"code_{code}": meaning for code, meaning in meanings})
        for number, band in enumerate(bands, start=1):
            for rows, block in band.blocks():
                values = block if coded else np.where(np.isinf(block), np.nan, block)
                file.write(values.astype(kind), number, window=Window.from_slices(rows, (0, width)))
