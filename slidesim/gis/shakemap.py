"""USGS ShakeMaps of versions 3.5 and 4: grid.xml, raster.zip and the grids in that."""

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from xml.etree.ElementTree import Element

import numpy as np
from affine import Affine

from slidesim.core.errors import InputError, within
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray
from slidesim.gis.binary_grid import parse_binary_grid
from slidesim.gis.errors import bad_shakemap
from slidesim.gis.grid import LON_LAT, Grid, could_be_degrees
from slidesim.gis.layer_options import LayerOptions
from slidesim.gis.rasters import Raster, without
from slidesim.gis.statements import Statement
from slidesim.gis.units import parse_unit, states_a_unit
from slidesim.gis.xml_file import parse_xml
from slidesim.tabular import decode, read_bytes, read_text
from slidesim.tabular.archives import is_zip, unzip

# Version 4 writes pga_mean.flt in logarithms, and version 3.5 pga.fit in the units of grid.xml.
_LAYER = re.compile(r"(pga|pgv|psa\d+(?:p\d+)?)(_mean|_std|)", re.IGNORECASE)
_GRIDS = (".flt", ".fit")
_KEYS = {"pga": "map.pga_g", "pgv": "map.pgv_cm_s", "psa": "map.sa_g"}


@dataclass(frozen=True)
class ShakeMap:
    """Each node is the centre of one of the grid's cells."""

    path: Path
    grid: Grid
    columns: dict[str, tuple[FloatArray, str]]  # values and unit, by name
    magnitude: float | None
    event: str
    side_files: tuple[Path, ...] = ()

    @property
    def periods(self) -> dict[float, str]:
        """The columns of Sa by period. PSA015 is 0.15 s, PSA15 is 1.5 s and PSA0P3 is 0.3 s."""
        in_tenths = any(re.fullmatch(r"PSA\d\d", name) for name in self.columns)
        found = {}
        for name in self.columns:
            # Beside PSA10, PSA100 can only be 10 s.
            long = in_tenths and re.fullmatch(r"PSA([1-9]\d)(0)", name)
            match = long or re.fullmatch(r"PSA(\d)(\d+)", name)
            match = match or re.fullmatch(r"P?SA[_(]?(\d+)[P.](\d+)\)?", name)
            if match and (period := float(f"{match[1]}.{match[2]}")):
                found[period] = name
        return found

    def field(self, name: str) -> FloatArray:
        """PGA or a PSA in g, PGV in cm/s, or the standard deviation of one's logarithm."""
        if name not in self.columns:
            wanted = "give the ShakeMap's grid.xml or raster.zip"
            if name.startswith("STD"):
                wanted = "give the ShakeMap's uncertainty.xml as map.shakemap_uncertainty"
            raise bad_shakemap(
                f"{self.path}: has no {name} column, only {', '.join(self.columns)}; {wanted}"
            )
        values, unit = self.columns[name]
        if name.startswith("STD"):
            return values
        wanted, usual = ("cm/s", "cm/s") if name == "PGV" else ("g", "%g")
        found, target = parse_unit(unit or usual), parse_unit(wanted)
        if found is None or target is None or found.kind != target.kind:
            raise bad_shakemap(f"{self.path}: {name} is in {unit!r}, but must be in {usual}")
        with np.errstate(over="ignore"):
            values = values if found.log_base is None else found.log_base**values
        return values * (found.size / target.size)


def read_shakemap(path: Path) -> ShakeMap:
    """A grid.xml, zipped or not, a raster.zip, or one of its grids with those beside it."""
    beside: list[Path] = []
    members: dict[str, bytes] = {}
    content: str | bytes = b""
    if path.suffix.lower() in _GRIDS:
        beside = sorted(
            file
            for file in path.parent.iterdir()
            if _LAYER.fullmatch(file.stem) and file.suffix.lower() in (*_GRIDS, ".hdr")
        )
        members = {file.name: read_bytes(file) for file in beside}
    else:
        content = read_bytes(path) if is_zip(read_bytes(path, first=4)) else read_text(path)
    try:
        if isinstance(content, str):
            return _parse(parse_xml(content), path)
        members = unzip(content) if content else members
        return replace(_from_members(members, path), side_files=tuple(beside))
    except InputError as error:
        raise error.within(path) from None
    except (KeyError, ValueError, IndexError) as error:
        raise bad_shakemap(
            f"{path}: its header or its rows are damaged ({error}). Download it again"
        ) from None


def as_shakemap_layer(raster: Raster, path: Path, key: str, options: LayerOptions) -> Raster:
    """A grid named as ShakeMap 4 names them, with the CRS and the unit that it leaves unsaid."""
    match = _LAYER.fullmatch(path.stem)
    if not match or not match[2] or key not in _KEYS.values():
        return raster
    measure, table = match[1][:3].lower(), f"[map.layer.{key.rpartition('.')[2]}]"
    cell = abs(raster.grid.transform.e)
    if raster.grid.crs is None and cell < 1 and could_be_degrees(*raster.grid.bounds, margin=cell):
        raster = raster._replace(grid=replace(raster.grid, crs=LON_LAT))
    if options.units or any(states_a_unit(s.unit) and not s.of_heights for s in raster.statements):
        return raster
    if match[2].lower() == "_std":
        raise bad_shakemap(
            f"is a ShakeMap's standard deviation, by its name. Give {match[1]}_mean, or else the "
            f"file's units in {table}"
        )
    values, own = raster.sheet(), path.suffix.lower() in _GRIDS
    unit = "ln(cm/s)" if measure == "pgv" else "ln(g)"
    negative = ((values < 0) & (values > -20)).count()
    doubt = ""
    if negative or (own and measure == "pgv" and not (values > 7).count()):
        raster = raster._replace(statements=(Statement("its name", unit), *raster.statements))
        doubt = "" if own else f"is taken to hold natural logarithms, {unit}, as ShakeMap 4's does."
    elif own:
        doubt = f"is not taken to hold natural logarithms, {unit}, although ShakeMap 4's does."
    doubts = (Message("unit-assumed", f"{doubt} Give its units in {table}."),) if doubt else ()
    return raster._replace(doubts=raster.doubts + doubts)


def _from_members(members: Mapping[str, bytes], path: Path) -> ShakeMap:
    files = {PurePosixPath(name.lower()): data for name, data in members.items()}
    columns: dict[str, tuple[FloatArray, str]] = {}
    grid = None
    for name, data in files.items():
        if name.suffix not in _GRIDS or not (match := _LAYER.fullmatch(name.stem)):
            continue
        if (header := files.get(name.with_suffix(".hdr"))) is None:
            raise bad_shakemap(f"{name} has no .hdr file. Download the ShakeMap again")
        with within(name):
            bands, transform, nodata = parse_binary_grid(data, decode(header), name.suffix)
        own = Grid((bands.shape[1], bands.shape[2]), transform, LON_LAT)
        column = "STD" * (match[2] == "_std") + match[1].upper()
        grid = grid or own
        in_degrees = could_be_degrees(*own.bounds, margin=abs(transform.e))
        if column in columns or not (in_degrees and grid.has_cells_of(own)):
            raise bad_shakemap(f"{name} does not fit in. Give one ShakeMap, as it was downloaded")
        logarithms = match[2] == "_mean" or (name.suffix == ".flt" and (bands < 0).any())
        unit = "" if not logarithms else "ln(cm/s)" if column == "PGV" else "ln(g)"
        columns[column] = without(bands[0], nodata).astype(float), unit
    if grid is not None:
        return ShakeMap(path, grid, columns, None, "")
    documents = [name for name in files if name.suffix == ".xml"]
    documents = [name for name in documents if name.name == "grid.xml"] or documents
    if len(documents) != 1:
        raise bad_shakemap(
            "is not a ShakeMap: it has neither a grid.xml nor grids such as pga_mean.flt. Give "
            "the ShakeMap's grid.xml or raster.zip"
        )
    return _parse(parse_xml(decode(files[documents[0]])), path)


def _parse(root: Element, path: Path) -> ShakeMap:
    specification, data = root.find("{*}grid_specification"), root.findtext("{*}grid_data")
    if specification is None or data is None:
        raise bad_shakemap("is not a ShakeMap grid: it lacks grid_specification or grid_data")
    west, east, south, north = (
        float(specification.attrib[key]) for key in ("lon_min", "lon_max", "lat_min", "lat_max")
    )
    rows, columns = int(specification.attrib["nlat"]), int(specification.attrib["nlon"])
    east += 360 * (east < west)  # across the antimeridian
    if min(rows, columns) < 2 or not (west < east and south < north):
        raise ValueError("the grid has no extent")
    lines = io.BytesIO(data.replace("\N{NO-BREAK SPACE}", " ").encode())
    table = np.loadtxt(lines, ndmin=2) if data.strip() else np.empty((0, 0))
    if len(table) != rows * columns:
        raise bad_shakemap(
            f"declares {columns} × {rows} = {rows * columns:,} rows of data, but holds "
            f"{len(table):,}. It is cut short or damaged: download it again"
        )
    fields = {
        field.attrib["name"].strip().upper(): (
            table[:, int(field.attrib["index"]) - 1].reshape(rows, columns),
            field.get("units", "").strip().lower(),
        )
        for field in root.iterfind("{*}grid_field")
    }
    # The nominal spacings are rounded, so the bounds give the true ones.
    dx, dy = (east - west) / (columns - 1), (north - south) / (rows - 1)
    grid = Grid((rows, columns), Affine(dx, 0, west - dx / 2, 0, -dy, north + dy / 2), LON_LAT)
    off_east = (fields["LON"][0] - grid.x + 180) % 360 - 180
    if np.abs(off_east).max() > dx or np.abs(fields["LAT"][0] - grid.y[:, None]).max() > dy:
        raise ValueError("the rows do not run from the north-west corner, row by row")
    event = root.find("{*}event")
    magnitude = None if event is None else event.get("magnitude")
    return ShakeMap(
        path, grid, fields, float(magnitude) if magnitude else None, root.get("event_id", "")
    )
