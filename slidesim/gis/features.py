"""Points and polygons on a grid, and the cells that they cover."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.features import rasterize

from slidesim.core.errors import InputError, within
from slidesim.gis.errors import bad_vectors
from slidesim.gis.grid import (
    LON_LAT,
    Grid,
    could_be_degrees,
    parse_crs,
    same_crs,
    strips_of,
    transformer,
)
from slidesim.gis.sheets import Block, Store
from slidesim.gis.vector_files import VectorLayer, read_layer

# Long edges bend under a change of CRS, so each is cut into pieces of at most this share of all.
_PIECES = 200
_BURNT_AT_ONCE = 1 << 22

Shapes = NDArray[np.object_]  # of shapely's geometries


@dataclass(frozen=True)
class Feature:
    properties: dict[str, object]
    polygons: Shapes
    points: Shapes


def read_features(
    path: Path,
    grid: Grid,
    crs: CRS | None = None,
    default: CRS | None = None,
    *,
    layer: str | None = None,
    kinds: tuple[str, ...] = ("polygon",),
    options: tuple[str, str] = ("map.zone_layer", "map.crs"),
) -> list[Feature]:
    """The features in the grid's coordinates.

    Their CRS is `crs`, or else the file's, or else longitude and latitude; coordinates that cannot
    be degrees are in `default`. `options` name the ways to pick a layer and to state a CRS.
    """
    found = read_layer(path, layer, kinds, options[0])
    with within(path):
        parts, owners = _parts(found.geometries)
        bounds = shapely.total_bounds(parts)
        crs = crs or _crs_of(found, could_be_degrees(*bounds), grid, default, options[1])
        to_grid = transformer(crs, grid.crs)

    is_polygon = shapely.get_dimensions(parts) == 2
    if not same_crs(crs, grid.crs):
        if is_polygon.any() and (longest := max(bounds[2:] - bounds[:2]) / _PIECES):
            # Ring by ring, since GEOS would drop a part of a polygon that crosses itself.
            rings, numbers = shapely.get_rings(parts[is_polygon], return_index=True)
            parts[is_polygon] = shapely.polygons(
                shapely.segmentize(rings, longest), indices=numbers
            )
        parts = shapely.transform(parts, lambda points: np.column_stack(to_grid(*points.T)))
    starts = owners.searchsorted(np.arange(len(found.properties) + 1))
    return [
        Feature(properties, parts[a:b][is_polygon[a:b]], parts[a:b][~is_polygon[a:b]])
        for properties, a, b in zip(found.properties, starts[:-1], starts[1:], strict=True)
    ]


def _parts(binary: NDArray[np.object_]) -> tuple[Shapes, NDArray[np.intp]]:
    """Single points and polygons, each with the number of its feature."""
    with np.errstate(invalid="ignore"):
        parts = shapely.from_wkb(binary, on_invalid="fix")
    broken = shapely.is_missing(parts) & binary.astype(bool)
    coordinates, numbers = shapely.get_coordinates(parts, return_index=True)
    broken[numbers[~np.isfinite(coordinates).all(axis=1)]] = True
    if broken.any():
        raise bad_vectors(f"feature {broken.argmax() + 1} lacks a coordinate. Mend or remove it")

    owners = np.arange(len(parts))
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, numbers = shapely.get_parts(parts, return_index=True)
        owners = owners[numbers]
    filled = shapely.get_num_coordinates(parts) > 0
    if not filled.any():
        raise bad_vectors("holds no points or polygons")
    if (shapely.get_dimensions(parts[filled]) == 1).any():
        raise bad_vectors("holds a LineString, but must hold polygons or points")
    return parts[filled], owners[filled]


def _crs_of(
    layer: VectorLayer, degrees: bool, grid: Grid, default: CRS | None, option: str
) -> CRS | None:
    remedy = f'State its CRS with {option}, such as "EPSG:32611"'
    if layer.crs is not None:
        return parse_crs(layer.crs)
    if grid.crs is None:
        return None
    if degrees:
        # Only GeoJSON has a datum by its standard.
        stated = not layer.is_geojson and default is not None and default.is_geographic
        return default if stated else LON_LAT
    if default is None or default.is_geographic:
        raise InputError(
            f"names no CRS, and its coordinates are not longitude and latitude. {remedy}",
            code="crs-missing",
        )
    return default


def feature_numbers(features: list[Feature], grid: Grid, folder: Path | None = None) -> Store:
    """For each cell, the last feature whose polygons hold its centre, or −1."""
    numbers = Store(grid.shape, np.int32, folder)
    for rows, block in numbers_by_rows(features, grid):
        numbers[rows] = block
    return numbers


def numbers_by_rows(features: list[Feature], grid: Grid) -> Iterator[tuple[slice, Block]]:
    shapes = [
        (polygon, number)
        for number, feature in enumerate(features)
        for polygon in feature.polygons
        if shapely.get_num_coordinates(polygon) > 3 and np.isfinite(polygon.length)
    ]
    y = grid.y
    _, south, _, north = shapely.bounds([polygon for polygon, _ in shapes]).reshape(-1, 4).T
    for rows in strips_of(grid.shape, _BURNT_AT_ONCE):
        part = grid.part(rows, slice(0, grid.shape[1]))
        near = np.flatnonzero((south <= y[rows].max()) & (north >= y[rows].min()))
        block = np.full(part.shape, -1, dtype=np.int32)
        if near.size:
            rasterize([shapes[n] for n in near], out=block, transform=part.transform)
        yield rows, block
