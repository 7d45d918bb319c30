"""Opening a raster. No file can lead the reader to a network, or to a file of its choosing.

Only GDAL's GeoTIFF driver is used, and it is kept from looking beside the file, since an overview
or a mask there could be of any format. The side files that matter are read here instead.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import rasterio
from affine import Affine
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from slidesim.core.errors import InputError
from slidesim.maps.ascii_grid import is_ascii_grid, parse_ascii_grid
from slidesim.maps.grid import LON_LAT, Grid, parse_crs
from slidesim.maps.xml_file import read_xml
from slidesim.study.map_table import LayerOptions
from slidesim.text import decode, read_bytes, read_text

SAMPLE_DEM = "sample:jacksboro"

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_GDAL = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO", "GDAL_CACHEMAX": 64}


class Raster(NamedTuple):
    """`read(rows, columns)` gives a window of floats, NaN where there are no data."""

    grid: Grid
    read: Callable[[slice, slice], Any]
    units: str = ""
    side_files: tuple[Path, ...] = ()

    def whole(self) -> Any:
        return self.read(slice(0, self.grid.shape[0]), slice(0, self.grid.shape[1]))


def in_memory(values: Any, grid: Grid) -> Raster:
    return Raster(grid, lambda rows, columns: values[rows, columns])


def sample_dem() -> Raster:
    """The DEM of the Jacksboro fault, Tennessee, that comes with matplotlib."""
    from matplotlib import get_data_path

    with np.load(Path(get_data_path(), "sample_data", "jacksboro_fault_dem.npz")) as data:
        # The file's ymin is the northern edge. It states no datum.
        dx, dy, west, north = (float(data[key]) for key in ("dx", "dy", "xmin", "ymin"))
        values = data["elevation"].astype(np.float32)
    return in_memory(values, Grid(values.shape, Affine(dx, 0, west, 0, -dy, north), LON_LAT))


@contextmanager
def open_raster(path: Path, options: LayerOptions) -> Iterator[Raster]:
    """A GeoTIFF or an ESRI ASCII grid, whatever its extension. Problems name the file."""
    start = read_bytes(path, first=4096, max_bytes=1 << 50)
    text = read_text(path) if start[:4] not in _TIFF and _starts_ascii_grid(start) else None
    try:
        if text is not None:
            values, transform = parse_ascii_grid(text)
            del text
            side = _side_files(path)
            values[values == options.nodata] = np.nan
            values[np.isinf(values)] = np.nan
            grid = Grid((len(values), values.shape[1]), transform, _crs(options, side, None))
            yield in_memory(values * options.scale, grid)._replace(side_files=tuple(side.values()))
        elif start[:4] in _TIFF:
            with rasterio.Env(**_GDAL), warnings.catch_warnings():
                warnings.simplefilter("ignore", NotGeoreferencedWarning)
                # An absolute path of a real file is neither a URL nor one of GDAL's prefixes.
                with rasterio.open(path.resolve(), driver="GTiff") as source:
                    yield _geotiff(source, _side_files(path), options)
        else:
            raise InputError(
                "is neither a GeoTIFF nor an ESRI ASCII grid. Export it as GeoTIFF, for instance "
                "with gdal_translate"
            )
    except RasterioError as error:
        reason = error.__cause__ or error
        raise InputError(f"{path}: is damaged or cut short ({reason}). Copy it again") from None
    except InputError as error:
        raise error.within(path) from None


def _starts_ascii_grid(start: bytes) -> bool:
    try:
        return is_ascii_grid(decode(start))
    except InputError:
        return False


def _side_files(path: Path) -> dict[str, Path]:
    """The files beside a raster that hold its CRS, position, nodata value or mask."""
    found = {}
    for kind, base in (("prj", path.stem), ("tfw", path.stem), ("aux.xml", path.name)):
        for file in (path.with_name(f"{base}.{end}") for end in (kind.upper(), kind)):
            if file.is_file():
                found[kind] = file
    if path.with_name(f"{path.name}.msk").exists():
        raise InputError("its mask is in a separate .msk file. Export it with a nodata value")
    return found


def _auxiliary(side: dict[str, Path], tag: str) -> str | None:
    return read_xml(side["aux.xml"]).findtext(tag) if "aux.xml" in side else None


def _crs(options: LayerOptions, side: dict[str, Path], own: str | None) -> Any:
    text = options.crs or _auxiliary(side, "SRS") or own
    if text is None and "prj" in side:
        try:
            return parse_crs(read_text(side["prj"]))
        except InputError as error:
            raise error.within(side["prj"].name) from None
    return None if text is None else parse_crs(text)


def _transform(source: Any, side: dict[str, Path]) -> Any:
    transform = source.transform
    if text := _auxiliary(side, "GeoTransform"):
        transform = Affine.from_gdal(*map(float, text.split(",")))
    elif transform.is_identity and "tfw" in side:
        a, d, b, e, x, y = map(float, read_text(side["tfw"]).replace(",", ".").split())
        # A world file gives the centre of the first cell.
        transform = Affine(a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)
    return transform


def _geotiff(source: Any, side: dict[str, Path], options: LayerOptions) -> Raster:
    bands = sum(colour.name != "alpha" for colour in source.colorinterp)
    band = options.band or 1
    if band > source.count or (bands > 1 and options.band is None):
        raise InputError(f"has {source.count} band(s). Pick one with band, in its [map.layer.KEY]")
    try:
        transform = _transform(source, side)
        declared = _auxiliary(side, f"PAMRasterBand[@band='{band}']/NoDataValue")
        marks = [float(mark) for mark in (declared, options.nodata) if mark is not None]
    except (ValueError, TypeError) as error:
        raise InputError(
            f"its .tfw or .aux.xml file is damaged ({error}). Export it again"
        ) from None
    if transform.is_identity or transform.is_degenerate:
        raise InputError("has no position or cell size. Export it from a GIS as GeoTIFF")
    if transform.b or transform.d:
        raise InputError("its grid is rotated. Warp it to north-up first, as with gdalwarp")
    kind = np.result_type(source.dtypes[band - 1], np.float32)
    scale, offset = source.scales[band - 1], source.offsets[band - 1]

    def read(rows: slice, columns: slice) -> Any:
        window = Window.from_slices(rows, columns)
        values = source.read(band, window=window, out_dtype=kind)
        missing = (source.read_masks(band, window=window) == 0) | np.isinf(values)
        with np.errstate(over="ignore"):
            for mark in marks:
                missing |= values == kind.type(mark)
        values[missing] = np.nan
        if (scale, offset, options.scale) != (1, 0, 1):
            values = ((values.astype(float) * scale + offset) * options.scale).astype(kind)
        return values

    crs = _crs(options, side, source.crs.to_wkt(version="WKT2_2019") if source.crs else None)
    grid = Grid(source.shape, transform, crs)
    return Raster(grid, read, source.units[band - 1] or "", tuple(side.values()))
