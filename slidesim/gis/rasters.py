"""Opening a raster. No file can lead the reader to a network, or to a file of its choosing.

Only GDAL's GeoTIFF driver is used, and it is kept from looking beside the file, since an overview
or a mask there could be of any format. The side files that matter are read here instead.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
from affine import Affine
from pyproj import CRS
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.windows import Window

from slidesim.core.errors import InputError, within
from slidesim.gis import binary_grid, statements
from slidesim.gis.ascii_grid import Values, is_ascii_grid, parse_ascii_grid
from slidesim.gis.errors import bad_raster
from slidesim.gis.grid import LON_LAT, Grid, parse_crs
from slidesim.gis.layer_options import LayerOptions
from slidesim.gis.sheets import Sheet
from slidesim.gis.statements import Statement
from slidesim.gis.xml_file import read_xml
from slidesim.tabular import read_bytes, read_text

SAMPLE_DEM = "sample:jacksboro"
HUGE = 1e15  # no value of any layer reaches this

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_GDAL = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 1 << 28,
}
# A rotation that moves no cell by more than this share of its size is only rounding.
_ROUNDING = 1e-3


class Raster(NamedTuple):
    """`stored(rows, columns)` gives a window of the file's numbers, NaN for no data."""

    grid: Grid
    stored: Callable[[slice, slice], Values]
    scale: float = 1.0
    offset: float = 0.0
    statements: tuple[Statement, ...] = ()  # the most trusted first
    doubts: tuple[str, ...] = ()  # each is to follow the file's name
    side_files: tuple[Path, ...] = ()

    def unpacked(self, stored: Values) -> Values:
        if (self.scale, self.offset) == (1, 0):
            return stored
        with np.errstate(over="ignore"):
            exact: Values = stored.astype(float) * self.scale + self.offset
            return exact.astype(stored.dtype)

    def read(self, rows: slice, columns: slice) -> Values:
        return self.unpacked(self.stored(rows, columns))

    def sheet(self) -> Sheet:
        return Sheet(self.grid.shape, lambda rows: self.read(rows, slice(0, self.grid.shape[1])))

    def whole(self) -> Values:
        return self.sheet().whole()


def in_memory(values: Values | Sheet, grid: Grid) -> Raster:
    return Raster(grid, lambda rows, columns: values[rows][:, columns])


def sample_dem() -> Raster:
    """The DEM of the Jacksboro fault, Tennessee, that comes with matplotlib."""
    from matplotlib import get_data_path

    with np.load(Path(get_data_path(), "sample_data", "jacksboro_fault_dem.npz")) as data:
        # The file's ymin is the northern edge. It states no datum.
        dx, dy, west, north = (float(data[key]) for key in ("dx", "dy", "xmin", "ymin"))
        values = data["elevation"].astype(np.float32)
    return in_memory(values, Grid(values.shape, Affine(dx, 0, west, 0, -dy, north), LON_LAT))


def is_raster(path: Path) -> bool:
    start = _start(path)
    return start[:4] in _TIFF or _is_binary_grid(path) or is_ascii_grid(start)


@contextmanager
def open_raster(path: Path, options: LayerOptions) -> Iterator[Raster]:
    """A GeoTIFF, or an ESRI ASCII or binary grid. Problems name the file."""
    start = _start(path)
    tiff = start[:4] in _TIFF
    text = read_text(path) if not tiff and is_ascii_grid(start) else None
    data = read_bytes(path) if not tiff and text is None and _is_binary_grid(path) else None
    try:
        side = _side_files(path)
        if tiff:
            with rasterio.Env(**_GDAL), warnings.catch_warnings():
                warnings.simplefilter("ignore", NotGeoreferencedWarning)
                # An absolute path of a real file is neither a URL nor one of GDAL's prefixes.
                with rasterio.open(path.resolve(), driver="GTiff") as source:
                    yield _geotiff(source, side, options)
        elif text is not None:
            values, transform, nodata = parse_ascii_grid(text)
            del text
            yield _esri_grid(values[None], transform, nodata, side, options)
        elif data is not None:
            if "hdr" not in side:
                raise bad_raster(f"needs its header, {path.stem}.hdr, beside it. Copy that too")
            parts = binary_grid.parse_binary_grid(data, read_text(side["hdr"]), path.suffix.lower())
            del data
            yield _esri_grid(*parts, side, options)
        else:
            raise bad_raster(
                "is neither a GeoTIFF nor an ESRI grid (.asc, .flt or .bil). Export it as GeoTIFF, "
                "for instance with gdal_translate"
            )
    except RasterioError as error:
        reason = error.__cause__ or error
        raise bad_raster(f"{path}: is damaged or cut short ({reason}). Copy it again") from None
    except InputError as error:
        raise error.within(path) from None


def without(values: Values, marks: tuple[float, ...]) -> Values:
    """The values, with NaN in place of these marks and of infinity."""
    missing = np.isinf(values)
    with np.errstate(over="ignore"):
        for mark in marks:
            # The greatest float is written with any number of digits.
            huge = abs(mark) >= HUGE
            missing |= values * np.sign(mark) >= HUGE if huge else values == values.dtype.type(mark)
    return np.where(missing, values.dtype.type(np.nan), values) if missing.any() else values


def with_options(raster: Raster, options: LayerOptions, marks: tuple[float, ...] = ()) -> Raster:
    """The raster with the user's scale and nodata value, and these further marks of no data."""
    marks += () if options.nodata is None else (options.nodata,)
    return raster._replace(
        stored=lambda rows, columns: without(raster.stored(rows, columns), marks),
        scale=raster.scale * options.scale,
        offset=raster.offset * options.scale,
    )


def _start(path: Path) -> bytes:
    return read_bytes(path, first=4096, max_bytes=1 << 50)


def _is_binary_grid(path: Path) -> bool:
    return path.suffix.lower() in binary_grid.SUFFIXES


def _side_files(path: Path) -> dict[str, Path]:
    """The files beside a raster that hold its CRS, position, unit, nodata value or mask."""
    bases = {"prj": path.stem, "tfw": path.stem, "aux.xml": path.name}
    if _is_binary_grid(path):
        bases["hdr"] = path.stem
    found = {}
    for kind, base in bases.items():
        for file in (path.with_name(f"{base}.{end}") for end in (kind.upper(), kind)):
            if file.is_file():
                found[kind] = file
    if path.with_name(f"{path.name}.msk").exists():
        raise bad_raster("its mask is in a separate .msk file. Export it with a nodata value")
    return found


def _auxiliary(side: dict[str, Path], tag: str) -> str | None:
    return read_xml(side["aux.xml"]).findtext(tag) if "aux.xml" in side else None


def _crs(options: LayerOptions, side: dict[str, Path], own: str | None) -> CRS | None:
    text = options.crs or _auxiliary(side, "SRS") or own
    if text is None and "prj" in side:
        with within(side["prj"].name):
            return parse_crs(read_text(side["prj"]))
    return None if text is None else parse_crs(text)


def _transform(source: DatasetReader, side: dict[str, Path]) -> Affine:
    t, text = source.transform, _auxiliary(side, "GeoTransform")
    world = read_text(side["tfw"]) if t.is_identity and "tfw" in side else None
    try:
        if text:
            t = Affine.from_gdal(*map(float, text.split(",")))
        elif world is not None:
            a, d, b, e, x, y = map(float, world.replace(",", ".").split())
            # A world file gives the centre of the first cell.
            t = Affine(a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)
    except (ValueError, TypeError) as error:
        raise bad_raster(
            f"its .tfw or .aux.xml file is damaged ({error}). Export it again"
        ) from None
    if t.is_identity or t.is_degenerate or not np.isfinite(t[:6]).all():
        raise bad_raster("has no position or cell size. Export it from a GIS as GeoTIFF")
    rows, columns = source.shape
    if abs(t.b) * rows > _ROUNDING * abs(t.a) or abs(t.d) * columns > _ROUNDING * abs(t.e):
        raise bad_raster("its grid is rotated. Warp it to north-up first, as with gdalwarp")
    return Affine(t.a, 0, t.c, 0, t.e, t.f)


def _band(options: LayerOptions, count: int, alpha: int = 0) -> int:
    band = options.band or 1
    if band > count or (count - alpha > 1 and options.band is None):
        raise bad_raster(f"has {count} band(s). Pick one with band, in its [map.layer.KEY]")
    return band


def _esri_grid(
    bands: Values,
    transform: Affine,
    nodata: tuple[float, ...],
    side: dict[str, Path],
    options: LayerOptions,
) -> Raster:
    values = bands[_band(options, len(bands)) - 1]
    grid = Grid((len(values), values.shape[1]), transform, _crs(options, side, None))
    own = [Statement("its header", nodata=nodata)]
    whole = "aux.xml" in side and not (values > np.floor(values)).any()
    return _as_stated(in_memory(values, grid), own, side, options, whole=whole)


def _geotiff(source: DatasetReader, side: dict[str, Path], options: LayerOptions) -> Raster:
    band = _band(options, source.count, sum(c.name == "alpha" for c in source.colorinterp))
    at, transform = band - 1, _transform(source, side)
    if source.dtypes[at].startswith("complex"):
        raise bad_raster("holds complex numbers. Export the part that you need")
    kind = np.result_type(source.dtypes[at], np.float32)

    def stored(rows: slice, columns: slice) -> Values:
        window = Window.from_slices(rows, columns)
        values: Values = source.read(band, window=window, out_dtype=kind)
        values[source.read_masks(band, window=window) == 0] = np.nan
        return values

    wkt = source.crs.to_wkt(version="WKT2_2019") if source.crs else None
    unit, nodata = source.units[at] or "", () if source.nodata is None else (source.nodata,)
    # GDAL gives a band with no unit that of the vertical CRS.
    of_heights = "VERTCRS" in (wkt or "") and f'UNIT["{unit}"' in str(wkt).partition("VERTCRS")[2]
    own = [
        Statement("its band", unit, source.scales[at], source.offsets[at], nodata, of_heights),
        statements.from_tags("its tags", source.tags() | source.tags(band)),
        statements.from_description(source.descriptions[at]),
    ]
    raster = Raster(Grid(source.shape, transform, _crs(options, side, wkt)), stored)
    return _as_stated(raster, own, side, options, whole="int" in source.dtypes[at])


def _as_stated(
    raster: Raster,
    own: list[Statement],
    side: dict[str, Path],
    options: LayerOptions,
    *,
    whole: bool,
) -> Raster:
    """The raster with all that it and its side files state. As in GDAL, the .aux.xml leads."""
    said = list(own)
    if file := side.get("aux.xml"):
        entry, tags = statements.from_auxiliary(file.name, read_xml(file), options.band or 1)
        said = [entry, *own, tags]
    if (crs := raster.grid.crs) is not None and len(crs.axis_info) > 2:
        said.append(Statement("its CRS", crs.axis_info[2].unit_name, of_heights=True))
    for file in filter(None, (side.get("hdr"), side.get("prj"))):
        said.append(statements.from_arcinfo(file.name, read_text(file)))
    scale, offset, doubts = statements.packing(said, whole=whole)
    marks = tuple(mark for s in said for mark in s.nodata if not np.isnan(mark))
    raster = Raster(raster.grid, raster.stored, scale, offset, tuple(said), tuple(doubts))
    return with_options(raster._replace(side_files=tuple(side.values())), options, marks)
