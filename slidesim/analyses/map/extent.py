"""The part of the terrain that is mapped, and the size of its cells."""

import math
from pathlib import Path

import numpy as np
import shapely
from affine import Affine
from pyproj import CRS

from slidesim.core.errors import InputError
from slidesim.gis.features import Feature, read_features
from slidesim.gis.grid import LON_LAT, Grid, could_be_degrees, transformer
from slidesim.gis.vector_files import is_vector_file

_SIDE_POINTS = 50  # along a box's side, which bends in another CRS


def area_of(
    area: list[float] | Path, grid: Grid, crs: CRS | None, default: CRS | None, layer: str | None
) -> list[Feature]:
    """The polygons of a file, or of a box in the grid's CRS or else in longitude and latitude."""
    if isinstance(area, Path):
        if not is_vector_file(area):
            raise InputError(
                f"{area} must hold polygons, as a Shapefile, a GeoPackage or GeoJSON",
                code="bad-area",
            )
        options = ("map.area_layer", "map.crs")
        features = read_features(area, grid, crs, default, layer=layer, options=options)
    else:
        box = shapely.box(*area)
        if not box.intersects(shapely.box(*grid.bounds)) and could_be_degrees(*area):
            to_grid = transformer(LON_LAT, grid.crs)
            box = shapely.transform(
                shapely.segmentize(box, box.length / 4 / _SIDE_POINTS),
                lambda points: np.column_stack(to_grid(*points.T)),
            )
        features = [Feature({}, np.array([box]), np.array([]))]
    if not any(feature.polygons.size for feature in features):
        raise InputError(f"{area} holds points, but an area must be polygons", code="bad-area")
    return features


def clipped(grid: Grid, area: list[Feature], margin: int) -> Grid:
    """The grid's cells with their centres in the area's bounds, and `margin` cells around them."""
    polygons = np.concatenate([feature.polygons for feature in area])
    near = polygons[shapely.intersects(shapely.envelope(polygons), shapely.box(*grid.bounds))]
    west, south, east, north = shapely.total_bounds(near) if near.size else [np.nan] * 4
    window = []
    for centres, low, high in ((grid.y, south, north), (grid.x, west, east)):
        inside = np.flatnonzero((centres >= low) & (centres <= high)).tolist()
        if not inside:
            covered = "x {0:.8g} to {2:.8g}, y {1:.8g} to {3:.8g}"
            raise InputError(
                f"holds no cell of the terrain. It covers "
                f"{covered.format(*shapely.total_bounds(polygons))}, and the terrain {grid}. A box "
                "is west, south, east, north",
                code="no-overlap",
            )
        window.append(slice(max(inside[0] - margin, 0), min(inside[-1] + 1 + margin, len(centres))))
    return grid.part(*window)


def at_resolution(grid: Grid, metres: float) -> Grid:
    """Square cells from the same corner. In degrees, they are square at the middle latitude."""
    t, wide = grid.transform, metres / grid.unit
    high = wide
    if grid.is_geographic and grid.crs is not None and (earth := grid.crs.get_geod()):
        latitude = (t.f + t.e * grid.shape[0] / 2) * grid.unit
        w = 1 - earth.es * math.sin(latitude) ** 2
        wide /= earth.a * math.cos(latitude) / w**0.5
        high /= earth.a * (1 - earth.es) / w**1.5
    rows = math.floor(grid.shape[0] * abs(t.e) / high + 1e-6)
    columns = math.floor(grid.shape[1] * abs(t.a) / wide + 1e-6)
    if min(rows, columns) < 3:
        raise InputError(
            f"cells of {metres:g} m leave {rows} rows and {columns} columns, but a map needs at "
            "least 3 of each. Give smaller cells",
            code="bad-resolution",
        )
    place = Affine(math.copysign(wide, t.a), 0, t.c, 0, math.copysign(high, t.e), t.f)
    return Grid((rows, columns), place, grid.crs)
