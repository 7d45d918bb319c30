"""GeoJSON points and polygons, and the cells that they cover."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS
from rasterio.features import rasterize

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.maps.grid import LON_LAT, Grid, could_be_degrees, parse_crs, transformer
from slidesim.text import decode, read_bytes, read_text

# Long edges bend under a change of CRS, so each is cut into pieces of at most this share of all.
_PIECES = 200
_OTHER_VECTOR_FILES = (".shp", ".dbf", ".gpkg", ".kml", ".kmz", ".gml", ".dxf")


@dataclass(frozen=True)
class Feature:
    properties: dict[str, Any]
    polygons: list[list[FloatArray]]  # each a list of rings of (x, y) rows
    points: list[FloatArray]


def is_geojson(path: Path) -> bool:
    start = read_bytes(path, first=4096, max_bytes=1 << 50)
    if path.suffix.lower() in _OTHER_VECTOR_FILES:
        raise InputError(
            f"{path}: {path.suffix} files are not read. Export the layer as GeoJSON, from a GIS "
            "or with ogr2ogr"
        )
    if path.suffix.lower() in (".geojson", ".json"):
        return True
    try:
        return decode(start).lstrip().startswith("{")
    except InputError:
        return False


def read_features(
    path: Path, grid: Grid, crs: CRS | None = None, default: CRS | None = None
) -> list[Feature]:
    """The features in the grid's coordinates.

    Their CRS is `crs`, or else the file's, or else longitude and latitude as the standard has
    it; coordinates that cannot be degrees are in `default`.
    """
    text = read_text(path)
    try:
        document = json.loads(text)
        features = [_feature(item) for item in document.get("features", [document])]
        if crs is None and document.get("crs"):
            crs = parse_crs(document["crs"]["properties"]["name"])
        parts = [p for f in features for p in (*f.points, *(r for g in f.polygons for r in g))]
        if not parts:
            raise InputError("holds no points or polygons")
        corners = np.concatenate(parts)
        low, high = corners.min(axis=0), corners.max(axis=0)
        crs = crs or _implied_crs(could_be_degrees(*low, *high), grid, default)
        to_grid, longest = transformer(crs, grid.crs), float((high - low).max()) / _PIECES
    except InputError as error:
        raise error.within(path) from None
    except (ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError) as error:
        raise InputError(f"{path}: is not valid GeoJSON ({error}). Export it again") from None

    def moved(points: FloatArray) -> FloatArray:
        return np.column_stack(to_grid(*points.T))

    return [
        Feature(
            feature.properties,
            [[moved(_densified(ring, longest)) for ring in rings] for rings in feature.polygons],
            [moved(points) for points in feature.points],
        )
        for feature in features
    ]


def _implied_crs(degrees: bool, grid: Grid, default: CRS | None) -> CRS | None:
    if grid.crs is None:
        return None
    if degrees:
        return LON_LAT
    if default is None:
        raise InputError(
            "names no CRS, and its coordinates are not longitude and latitude. State its CRS "
            'with map.crs, such as "EPSG:32611"'
        )
    return default


def _feature(item: dict[str, Any]) -> Feature:
    properties = dict(item.get("properties") or {})
    if "id" in item:
        properties.setdefault("id", item["id"])
    feature = Feature(properties, [], [])
    pending = [item.get("geometry", item)]
    while pending:
        if (geometry := pending.pop()) is None:
            continue
        kind = geometry["type"].lower()
        if kind == "geometrycollection":
            pending += geometry["geometries"]
            continue
        parts = geometry["coordinates"] if kind.startswith("multi") else [geometry["coordinates"]]
        parts = [part for part in parts if part]
        if kind.endswith("polygon"):
            feature.polygons.extend([_xy(ring) for ring in rings] for rings in parts)
        elif kind.endswith("point"):
            feature.points.extend(_xy([point]) for point in parts)
        else:
            raise InputError(f"holds a {geometry['type']}, but must hold polygons or points")
    return feature


def _xy(positions: list[list[float]]) -> FloatArray:
    points = np.array([(position[0], position[1]) for position in positions], dtype=float)
    if not (points.size and np.isfinite(points).all()):
        raise ValueError("a coordinate is missing")
    return points


def _densified(ring: FloatArray, longest: float) -> FloatArray:
    ring = np.vstack([ring, ring[:1]])
    pieces = np.ceil(np.abs(np.diff(ring, axis=0)).max(axis=1) / (longest or 1)).clip(1)
    vertices = np.concatenate([[0], np.cumsum(pieces)])
    steps = np.arange(vertices[-1] + 1)
    return np.column_stack([np.interp(steps, vertices, axis) for axis in ring.T])


def feature_numbers(features: list[Feature], grid: Grid) -> Any:
    """For each cell, the last feature whose polygons hold its centre, or −1."""
    shapes = [
        ({"type": "Polygon", "coordinates": [ring.tolist() for ring in rings]}, number)
        for number, feature in enumerate(features)
        for rings in feature.polygons
        if len(rings[0]) > 3 and all(np.isfinite(ring).all() for ring in rings)
    ]
    if not shapes:
        return np.full(grid.shape, -1, dtype=np.int32)
    return rasterize(shapes, grid.shape, fill=-1, transform=grid.transform, dtype="int32")
