"""The cells of an inventory's landslides, from a table, a vector file or a raster."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS

from slidesim.core.units import FloatArray, IntArray
from slidesim.gis.errors import bad_inventory
from slidesim.gis.features import Feature, numbers_by_rows, read_features
from slidesim.gis.grid import LON_LAT, Grid, could_be_degrees, parse_crs, transformer
from slidesim.gis.layer_options import LayerOptions
from slidesim.gis.rasters import is_raster, open_raster
from slidesim.gis.resampling import resample
from slidesim.gis.vector_files import is_vector_file
from slidesim.tabular import read_table

_PROJECTED = (
    ("x", "easting", "east", "point_x", "xcoord"),
    ("y", "northing", "north", "point_y", "ycoord"),
)
_DEGREES = (("longitude", "lon", "long", "lng"), ("latitude", "lat"))
_FLAGS = (
    "landslide",
    "landslides",
    "is_landslide",
    "slide",
    "slides",
    "failed",
    "failure",
    "presence",
)
_WORDS = {"true": 1, "yes": 1, "1": 1, "1.0": 1, "false": 0, "no": 0, "0": 0, "0.0": 0}
_SHAPEFILE_NAME = 10  # letters that a Shapefile keeps of a field's name
_FILLS = (127, 255, 9999, 32767, 65535)


class Cells(NamedTuple):
    """Counted row by row, and −1 off the map. With no `stable` cells, all the others are."""

    slides: IntArray
    stable: IntArray | None


def read_inventory(path: Path, grid: Grid, crs: str | int | None, layer: str | None) -> Cells:
    stated = None if crs is None else parse_crs(crs)
    # Any other path may name a table in a workbook or an archive.
    is_file = path.is_file()
    if is_file and is_vector_file(path):
        return _vector_cells(path, grid, stated, layer)
    if is_file and is_raster(path):
        if layer is not None:
            raise bad_inventory(f"{path}: is a raster, so leave out the layer {layer}")
        return _raster_cells(path, grid, crs)
    return _table_cells(Path(f"{path}/{layer}") if is_file and layer else path, grid, stated)


def _cells(grid: Grid, x: FloatArray, y: FloatArray) -> IntArray:
    """The cells that hold these points, counted row by row, and −1 off the map."""
    row, column = np.floor(grid.position(x, y))
    inside = (row >= 0) & (row < grid.shape[0]) & (column >= 0) & (column < grid.shape[1])
    return np.where(inside, row * grid.shape[1] + column, -1).astype(np.int64)


def _flag(value: object, place: str) -> bool:
    if (word := str(value).strip().lower()) not in _WORDS:
        raise bad_inventory(f"{place}: the landslide mark is {value!s:.40}, but must be 1 or 0")
    return bool(_WORDS[word])


def _table_cells(path: Path, grid: Grid, crs: CRS | None) -> Cells:
    table = read_table(path)
    for names in (_PROJECTED, _DEGREES):
        across, up = (table.find(*axis) for axis in names)
        if across is not None and up is not None:
            break
    else:
        raise bad_inventory(
            f"{path}: has no columns of coordinates. Head them x and y, or longitude and latitude"
        )
    x, y = table.column(across), table.column(up)
    west, south, east, north = grid.bounds
    on_grid = ((x >= west) & (x <= east) & (y >= south) & (y <= north)).any()
    degrees = could_be_degrees(x.min(), y.min(), x.max(), y.max())
    if crs is None and degrees and (names is _DEGREES or not on_grid):
        crs = LON_LAT
    cells = _cells(grid, *transformer(crs, grid.crs)(x, y))

    if (column := table.find(*_FLAGS)) is None:
        for index in set(range(len(table.headings))) - {across, up}:
            if set(np.unique(table.values[:, index])) == {0, 1}:
                raise bad_inventory(
                    f"{path}: column {table.headings[index].text or index + 1} holds only 0 and "
                    "1. Head it landslide if it marks the landslides, and otherwise remove it"
                )
        return Cells(cells, None)
    marks = table.text.get(column) or table.column(column)
    slid = np.array([_flag(mark, table.place(row)) for row, mark in enumerate(marks)])
    return Cells(cells[slid], None if slid.all() else cells[~slid])


def _raster_cells(path: Path, grid: Grid, crs: str | int | None) -> Cells:
    """0 is stable ground, and any whole number above it a landslide, or its kind or number."""
    with open_raster(path, LayerOptions(crs=crs)) as raster:
        values = resample(raster, grid, "class").whole().ravel()
    marks = np.unique(values[~np.isnan(values)])
    odd = marks[(marks < 0) | (marks % 1 != 0)].tolist()
    # The usual fills are told from a landslide's number by the gap below them.
    if len(marks) > 1 and marks[-1] in _FILLS and 0 < marks[-2] < marks[-1] / 10:
        odd.append(marks[-1])
    if odd:
        raise bad_inventory(
            f"{path}: holds the value {odd[0]:g}, but must hold 1 for a landslide and 0 for stable "
            "ground. If that value marks missing data, set it as the file's nodata value"
        )
    return Cells(np.flatnonzero(values > 0), np.flatnonzero(values == 0) if 0 in marks else None)


def _vector_cells(path: Path, grid: Grid, crs: CRS | None, layer: str | None) -> Cells:
    options = ("the inventory's layer", "the inventory's CRS")
    features = read_features(
        path, grid, crs, grid.crs, layer=layer, kinds=("polygon", "point"), options=options
    )
    names = [name[:size] for size in (None, _SHAPEFILE_NAME) for name in _FLAGS]
    groups: dict[bool, list[Feature]] = {True: [], False: []}
    for feature in features:
        marks = {key.lower(): value for key, value in feature.properties.items()}
        # Such a property may also hold a landslide's name or number.
        mark = next((str(marks[key]).strip().lower() for key in names if key in marks), "1")
        groups[_WORDS.get(mark) != 0].append(feature)
    slides = np.concatenate(_covered(groups[True], grid))
    if not groups[False]:
        return Cells(slides, None)
    # A stable polygon is often the whole mapped area, with the landslides drawn on top.
    areas, points = _covered(groups[False], grid)
    return Cells(slides, np.r_[areas[(areas < 0) | ~np.isin(areas, slides)], points])


def _covered(features: list[Feature], grid: Grid) -> tuple[IntArray, IntArray]:
    """The cells with their centre in a polygon, or under a smaller one; and those of points."""
    parts = [
        Feature({}, feature.polygons[index : index + 1], feature.points[:0])
        for feature in features
        for index in range(len(feature.polygons))
    ]
    found, seen = [], np.zeros(len(parts), dtype=bool)
    for rows, numbers in numbers_by_rows(parts, grid):
        found.append(np.flatnonzero(numbers >= 0) + rows.start * grid.shape[1])
        seen[numbers[numbers >= 0]] = True
    inside, small = np.concatenate(found), [parts[n].polygons[0] for n in np.flatnonzero(~seen)]
    under = _cells(grid, *shapely.get_coordinates(shapely.centroid(small)).T)
    points = shapely.get_coordinates([point for feature in features for point in feature.points])
    return np.r_[np.union1d(inside, under[under >= 0]), under[under < 0]], _cells(grid, *points.T)
