"""Scoring a map against mapped landslides: the ROC curve and the area under it."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from pyproj import CRS

from slidesim.core.errors import InputError, suggest
from slidesim.maps.classes import require_map
from slidesim.maps.features import Feature, feature_numbers, is_geojson, read_features
from slidesim.maps.grid import LON_LAT, Grid, could_be_degrees, grid_of, parse_crs, transformer
from slidesim.text import read_table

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
# Variables of which a low value means a high hazard.
_LOWER_IS_WORSE = ("static_factor_of_safety", "yield_acceleration")


def inventory_score(
    dataset: xr.Dataset,
    inventory: str | os.PathLike[str],
    *,
    by: str = "permanent_displacement",
    crs: str | int | None = None,
) -> xr.Dataset:
    """How well the variable `by` ranks landslides above stable ground.

    The inventory is a table of points, or GeoJSON points or polygons. Stable ground is whatever
    it marks with `landslide` = 0, or else every other cell with data. The result holds
    `area_under_curve`, and `true_positive_rate` and `false_positive_rate` at each `threshold`.
    """
    require_map(dataset)
    names = [str(name) for name, values in dataset.items() if values.dims == ("y", "x")]
    if by not in names:
        raise InputError(f"the map has no variable {by}; {suggest(by, names)}")
    path, grid = Path(inventory), grid_of(dataset)
    stated = None if crs is None else parse_crs(crs)
    reader = _geojson_cells if is_geojson(path) else _table_cells
    slides, stable = reader(path, grid, stated)

    # The last value stands for every place off the map.
    hazard = np.append(_hazard(dataset, by), np.float32(np.nan))
    positive = hazard[slides]
    negative = np.delete(hazard, slides) if stable is None else hazard[stable]
    left_out = np.isnan(positive).sum() + (0 if stable is None else np.isnan(negative).sum())
    positive, negative = (np.sort(group[~np.isnan(group)]) for group in (positive, negative))
    if not positive.size:
        raise InputError(
            f"{path}: no landslide lies on a cell with data. The map covers {grid}; check the "
            "inventory's coordinates and their CRS"
        )
    if not negative.size:
        raise InputError(
            f"{path}: leaves no stable ground on the map to set the landslides against"
        )

    # The curve bends only where a landslide's value is passed; ties make a sloping step.
    levels = np.unique(positive)[::-1]
    rates = [
        np.r_[
            0, 1 - np.ravel([g.searchsorted(levels, s) for s in ("right", "left")], "F") / g.size, 1
        ]
        for g in (positive, negative)
    ]
    thresholds = np.r_[np.inf, np.repeat(levels, 2), -np.inf] * (-1 if by in _LOWER_IS_WORSE else 1)
    return xr.Dataset(
        {
            "true_positive_rate": ("point", rates[0]),
            "false_positive_rate": ("point", rates[1]),
            "threshold": ("point", thresholds, {"units": dataset[by].attrs["units"]}),
            "area_under_curve": np.trapezoid(*rates),
            "landslides": positive.size,
            "stable": negative.size,
            "left_out": left_out,
        },
        attrs={"title": dataset.attrs["title"], "inventory": path.name, "by": by},
    )


def _hazard(dataset: xr.Dataset, by: str) -> Any:
    values = dataset[by].values.astype(np.float32)
    if "flag_values" in dataset[by].attrs:
        return np.where(values < 0, np.nan, values)
    if by in _LOWER_IS_WORSE:
        cannot_slide = dataset["hazard_class"].values == 0
        return np.where(cannot_slide, -np.inf, -values)
    return np.abs(values) if by == "permanent_displacement" else values


def _cells(grid: Grid, x: Any, y: Any) -> Any:
    """The cells that hold these points, counted row by row, and −1 off the map."""
    row, column = np.floor(grid.position(x, y))
    inside = (row >= 0) & (row < grid.shape[0]) & (column >= 0) & (column < grid.shape[1])
    return np.where(inside, row * grid.shape[1] + column, -1).astype(np.int64)


def _flag(value: Any, place: str) -> bool:
    if (word := str(value).strip().lower()) not in _WORDS:
        raise InputError(f"{place}: the landslide mark is {value!s:.40}, but must be 1 or 0")
    return bool(_WORDS[word])


def _table_cells(path: Path, grid: Grid, crs: CRS | None) -> tuple[Any, Any]:
    table = read_table(path)
    for names in (_PROJECTED, _DEGREES):
        across, up = (table.find(*axis) for axis in names)
        if across is not None and up is not None:
            break
    else:
        raise InputError(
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
                raise InputError(
                    f"{path}: column {table.headings[index].text or index + 1} holds only 0 and "
                    "1. Head it landslide if it marks the landslides, and otherwise remove it"
                )
        return cells, None
    marks = table.text.get(column) or table.column(column)
    slid = np.array([_flag(mark, table.place(row)) for row, mark in enumerate(marks)])
    return cells[slid], None if slid.all() else cells[~slid]


def _geojson_cells(path: Path, grid: Grid, crs: CRS | None) -> tuple[Any, Any]:
    groups: dict[bool, list[Feature]] = {True: [], False: []}
    for number, feature in enumerate(read_features(path, grid, crs, grid.crs), start=1):
        marks = {key.lower(): value for key, value in feature.properties.items()}
        # Such a property may also hold a landslide's name or number.
        mark = next((str(marks[key]).strip().lower() for key in _FLAGS if key in marks), "1")
        groups[_WORDS.get(mark, number) != 0].append(feature)
    return _covered(groups[True], grid), _covered(groups[False], grid) if groups[False] else None


def _covered(features: list[Feature], grid: Grid) -> Any:
    """The cells of points, and those with their centre in a polygon, or under a smaller one."""
    numbers = feature_numbers(features, grid).ravel()
    inside = np.flatnonzero(numbers >= 0)
    seen = set(np.unique(numbers[inside]).tolist())
    small = [
        f.polygons[0][0].mean(axis=0)
        for n, f in enumerate(features)
        if f.polygons and n not in seen
    ]
    under = _cells(grid, *np.reshape(small, (-1, 2)).T)
    points = np.reshape([point for feature in features for point in feature.points], (-1, 2))
    return np.r_[np.union1d(inside, under[under >= 0]), under[under < 0], _cells(grid, *points.T)]
