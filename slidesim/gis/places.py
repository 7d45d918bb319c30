"""Points or lines with their fields as they were written, from a table or a vector file."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.gis.grid import LON_LAT, Grid, could_be_degrees, parse_crs, transformer
from slidesim.gis.vector_files import is_vector_file, read_layer
from slidesim.tabular.cells import Layout, is_comment, is_number, split, unbroken
from slidesim.tabular.parts import file_of, only_table, read_parts

_PROJECTED = ("x|easting|east|pointx|xcoord|utmx|utme", "y|northing|north|pointy|ycoord|utmy|utmn")
_DEGREES = ("longitude|lon|long|lng", "latitude|lat")
_UNITS = r"(?:deg|degrees?|dd|m|ft|wgs84)?"
_DMS = re.compile(
    r"([NSEW-])?\s*([\d.]+)\s*[°º]?\s*(?:([\d.]+)\s*['′’]\s*)?(?:([\d.]+)\s*(?:[\"″”]|'')\s*)?([NSEW])?"
)


class Place(NamedTuple):
    where: str  # the file, with the line or the feature, to lead a message
    fields: dict[str, str]  # by their headings, less the empty ones
    points: FloatArray  # a row of x and y for each vertex


def field_key(heading: str) -> str:
    """A heading in lower case, without its punctuation."""
    return re.sub(r"[\W_º]+", "", heading.casefold())


def read_places(
    path: Path, grid: Grid, kind: str, crs: CRS | None, default: CRS | None, option: str
) -> list[Place]:
    """Each row of a table, or each `kind` ("point" or "line") of a vector file, in the grid's CRS.

    Their CRS is `crs`, or else the file's. If it names none, it is longitude and latitude where
    that fits, or else `default` or the grid's. Messages call the way to state it `option`.
    """
    if is_vector_file(file_of(path)):
        places, stated = _features(path, kind)
        crs, named_degrees = crs or (parse_crs(stated) if stated else None), False
    else:
        places, named_degrees = _rows(path)
    points = np.concatenate([place.points for place in places])
    west, south, east, north = grid.bounds
    on_grid = ((points >= (west, south)) & (points <= (east, north))).all(axis=1).any()
    degrees = could_be_degrees(*np.median(points, axis=0).tolist() * 2)
    if crs is None and degrees and (named_degrees or not on_grid):
        crs = LON_LAT
    elif crs is None and not on_grid:
        crs = default
    source = crs or grid.crs
    if source is not None and source.is_geographic and not degrees:
        raise InputError(
            f"{path}: its coordinates, such as {points[0, 0]:.8g} and {points[0, 1]:.8g}, are not "
            f'longitude and latitude. State their CRS with {option}, such as "EPSG:32611"',
            code="crs-missing",
            file=str(path),
        )
    moved = np.column_stack(transformer(crs, grid.crs)(*points.T))
    parts = np.split(moved, np.cumsum([len(place.points) for place in places])[:-1])
    return [place._replace(points=part) for place, part in zip(places, parts, strict=True)]


def _features(path: Path, kind: str) -> tuple[list[Place], str | None]:
    file = file_of(path)
    name = None if file == path else path.relative_to(file).as_posix()
    layer = read_layer(file, name, (kind,), f"NAME in {file.name}/NAME")
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(layer.geometries, on_invalid="ignore")
    places: list[Place] = []
    for number, (shape, properties) in enumerate(zip(shapes, layer.properties, strict=True), 1):
        where, parts = f"{path}, feature {number}", shapely.get_parts(shape)
        points = shapely.get_coordinates(parts)
        if not points.size or not np.isfinite(points).all():
            raise InputError(f"{where}: lacks a coordinate. Mend or remove it", code="bad-file")
        if (shapely.get_dimensions(parts) != (kind == "line")).any():
            raise InputError(
                f"{where}: is a {shape.geom_type}, but the file must hold {kind}s", code="bad-file"
            )
        fields = {name: text for name, value in properties.items() if (text := str(value).strip())}
        places += (Place(where, fields, shapely.get_coordinates(part)) for part in parts)
    if not places:
        raise InputError(f"{path}: holds no {kind}s", code="bad-file", file=str(path))
    return places, layer.crs


def _rows(path: Path) -> tuple[list[Place], bool]:
    """The rows under the first line that heads two columns of coordinates."""
    part = only_table(read_parts(path), path)
    lines = list(enumerate(unbroken(part.text()).split("\n"), part.first_row or 1))
    word = "line" if part.first_row is None else "row"
    start, separator, headings, axes, degrees = _headings([line for _, line in lines], part.source)
    rows = [(n, split(line, separator)) for n, line in lines[start + 1 :] if not is_comment(line)]
    places = []
    for number, cells in rows:
        where, given = f"{part.source}, {word} {number}", dict(enumerate(cells))
        texts = [given.get(axis, "") for axis in axes]
        # A blank line, a row of units, or a remark.
        if not re.search(r"\d", "".join(texts)) and not any(map(is_number, cells)):
            continue
        if sum(map(bool, cells)) == 1 and re.search(r"[^\W\d_]{3}", "".join(cells)):
            continue
        if any(cells[len(headings) :]):
            raise InputError(
                f"{where}: has {len(cells)} values under {len(headings)} headings. Put quotes "
                "around a value that holds the separator",
                code="bad-row",
            )
        point = [_coordinate(text, where, headings[a]) for text, a in zip(texts, axes, strict=True)]
        fields = {name: cell for name, cell in zip(headings, cells, strict=False) if cell}
        places.append(Place(where, fields, np.array([point])))
    if not places:
        raise InputError(f"{part.source}: has no rows under its headings", code="bad-file")
    return places, degrees


def _headings(lines: list[str], source: str) -> tuple[int, str | None, list[str], list[int], bool]:
    for number, line in enumerate(lines[:200]):
        for separator in ("\t", ";", ",", "|", None):
            headings = split(line.lstrip("# ") if line.startswith("# ") else line, separator)
            keys = [field_key(heading) for heading in headings]
            for names in (_DEGREES, _PROJECTED):
                found = [
                    [i for i, key in enumerate(keys) if re.fullmatch(f"(?:{axis}){_UNITS}", key)]
                    for axis in names
                ]
                axes = [indices[0] for indices in found if indices]
                # A title may speak of x and y too, but has no numbers under them.
                below = (split(row, separator) for row in lines[number + 1 : number + 20])
                if len(axes) == 2 and any(_fills(cells, axes) for cells in below):
                    return number, separator, headings, axes, names is _DEGREES
    raise InputError(
        f"{source}: has no columns of coordinates with rows under them. Head them x and y, or "
        "longitude and latitude",
        code="column-missing",
        file=source,
    )


def _fills(cells: list[str], axes: list[int]) -> bool:
    texts = [cells[axis] if axis < len(cells) else "" for axis in axes]
    return all(is_number(text) or _DMS.fullmatch(text.upper().replace(",", ".")) for text in texts)


def _coordinate(text: str, where: str, heading: str) -> float:
    """A number with either decimal mark, or degrees, minutes and seconds."""
    try:
        if is_number(text):
            comma = text.rfind(",") > text.rfind(".") and text.count(",") == 1
            return Layout(None, 1, comma, frozenset()).number(text)
        if found := _DMS.fullmatch(text.upper().replace(",", ".")):
            size = sum(float(part or 0) / 60**n for n, part in enumerate(found.groups()[1:4]))
            return -size if {found[1], found[5]} & {"-", "S", "W"} else size
    except ValueError:
        pass
    raise InputError(f"{where}: {heading} is {text[:40]!r}. Give a number", code="bad-row")
