"""USGS ShakeMap grids, of versions 3.5 and 4."""

import io
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from affine import Affine

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.maps.grid import LON_LAT, Grid
from slidesim.maps.xml_file import read_xml

# The factor to g or to cm/s, for each spelling of a unit.
_ACCELERATION = {"": 0.01, "pctg": 0.01, "%g": 0.01, "g": 1.0}
_VELOCITY = {"": 1.0, "cms": 1.0, "cm/s": 1.0}


@dataclass(frozen=True)
class ShakeMap:
    """Each node is the centre of one of the grid's cells."""

    path: Path
    grid: Grid
    columns: dict[str, tuple[FloatArray, str]]  # values and unit, by name
    magnitude: float | None
    event: str

    def field(self, name: str) -> FloatArray:
        """PGA or a PSA in g, PGV in cm/s, or the standard deviation of one's logarithm."""
        if name not in self.columns:
            wanted = "give the ShakeMap's grid.xml"
            if name.startswith("STD"):
                wanted = "give the ShakeMap's uncertainty.xml as map.shakemap_uncertainty"
            raise InputError(
                f"{self.path}: has no {name} column, only {', '.join(self.columns)}; {wanted}"
            )
        values, unit = self.columns[name]
        if name.startswith("STD"):
            return values
        factors = _VELOCITY if name == "PGV" else _ACCELERATION
        if unit not in factors:
            known = " or ".join(filter(None, factors))
            raise InputError(f"{self.path}: {name} is in {unit!r}, but must be in {known}")
        return values * factors[unit]


def read_shakemap(path: Path) -> ShakeMap:
    root = read_xml(path)
    try:
        return _parse(root, path)
    except InputError as error:
        raise error.within(path) from None
    except (KeyError, ValueError, IndexError) as error:
        raise InputError(
            f"{path}: its header or its rows are damaged ({error}). Download it again"
        ) from None


def _parse(root: Element, path: Path) -> ShakeMap:
    specification, data = root.find("{*}grid_specification"), root.findtext("{*}grid_data")
    if specification is None or data is None:
        raise InputError("is not a ShakeMap grid: it lacks grid_specification or grid_data")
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
        raise InputError(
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
