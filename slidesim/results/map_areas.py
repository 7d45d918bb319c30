"""The connected areas of a map that slide beyond a limit. Cells connect by an edge."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from slidesim.core.units import CM
from slidesim.gis.grid import Grid, grid_of, strips_of
from slidesim.gis.sheets import Block
from slidesim.results.map_layers import cell_areas, labels_of, sheet_of
from slidesim.results.slips import exceeds
from slidesim.results.stored import stored_scenario

if TYPE_CHECKING:
    from shapely import Geometry

Columns = dict[str, Block]  # of a table

_BAND_CELLS = 1 << 20
_SUMS = ("cells", "m2", "collapse_m2", "slip_m3")


def outline_limit_cm(dataset: xr.Dataset) -> float:
    given = stored_scenario(dataset)[0]["map"].get("outline_cm")
    return float(given or np.ravel(dataset["hazard_class"].attrs["limits_cm"])[-1])


def connected_areas(dataset: xr.Dataset, *, outlines: bool) -> Iterator[Columns]:
    """The areas, some at a time. With `outlines`, the column `geometry` holds their polygons.

    The map is read from the top down. An area is given when the rows have passed its end.
    """
    from scipy import ndimage

    grid, limit = grid_of(dataset), outline_limit_cm(dataset) * CM
    slips, sizes = abs(sheet_of(dataset["permanent_displacement"])), cell_areas(dataset)
    zones = sheet_of(dataset["zone"]) if "zone" in dataset else None
    names = np.array(labels_of(dataset["zone"]) if zones is not None else ["all"], dtype=object)
    width, given = grid.shape[1], 0
    edge = np.full(width, -1)  # the area in each cell of the last row read
    unfinished: Columns | None = None
    pieces: dict[int, list[Geometry]] = {}
    for rows in strips_of(grid.shape, _BAND_CELLS):
        over = exceeds(slips[rows], limit)
        labels, count = ndimage.label(over)
        earlier, numbers = _joined(edge, labels[0], count)
        areas = numbers[labels]
        slip, m2 = slips[rows][over], sizes[rows][over].astype(float)
        finite = np.where(np.isinf(slip), 0, slip)
        parts = {
            "area": areas[over],
            "zone": np.zeros(len(slip), dtype=int) if zones is None else zones[rows][over],
            "cells": np.ones(len(slip)),
            "m2": m2,
            "collapse_m2": m2 * np.isinf(slip),
            "slip_m3": m2 * finite,
            "finite": finite,
            "worst": slip,
            "cell": np.flatnonzero(over) + rows.start * width,
        }
        if unfinished is not None:
            parts = _stacked(unfinished | {"area": earlier[unfinished["area"]]}, parts)
        parts = _pooled(parts, parts["area"].astype(np.int64) * len(names) + parts["zone"])
        edge = areas[-1]
        goes_on = np.isin(parts["area"], edge) & (rows.stop < grid.shape[0])
        unfinished, finished = _taken(parts, goes_on), _taken(parts, ~goes_on)
        table = _described(finished, grid, names, given)
        if outlines:
            pieces = _with_pieces(pieces, earlier, areas, rows.start)
            table["geometry"] = _polygons(
                [pieces.pop(n) for n in np.unique(finished["area"])], grid
            )
        given += len(table["id"])
        yield table


def worst_of(tables: Iterator[Columns], count: int) -> Columns:
    """Those with the most ground that collapses, and after them the largest."""
    worst = next(tables)
    while True:
        order = np.lexsort((worst["id"], -worst["area_m2"], -worst["collapse_area_m2"]))
        worst = _taken(worst, order[:count])
        if (table := next(tables, None)) is None:
            return worst
        worst = _stacked(worst, table)


def _joined(edge: Block, first_row: Block, count: int) -> tuple[Block, Block]:
    """New numbers for the areas above, and for a band's labels. Label 0 gets −1."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    above, touch = int(edge.max()) + 1, (edge >= 0) & (first_row > 0)
    links = np.ones(touch.sum()), (edge[touch], above + first_row[touch] - 1)
    _, numbers = connected_components(
        coo_array(links, shape=(above + count + 1,) * 2), directed=False
    )
    # Numbers that no cell holds any longer are dropped, or they would pile up from band to band.
    used = np.unique(np.r_[numbers[edge[edge >= 0]], numbers[above:-1]])
    numbers = used.searchsorted(numbers)
    return numbers[:above], np.r_[-1, numbers[above:-1]].astype(np.int32)


def _taken(table: Columns, rows: Block) -> Columns:
    return {name: column[rows] for name, column in table.items()}


def _stacked(first: Columns, second: Columns) -> Columns:
    return {name: np.concatenate([first[name], second[name]]) for name in first}


def _pooled(parts: Columns, key: Block) -> Columns:
    """One row for each key, in rising order, with the place of its worst cell."""
    _, first, group = np.unique(key, return_index=True, return_inverse=True)
    pooled = _taken(parts, first) | {name: np.bincount(group, parts[name]) for name in _SUMS}
    for name in ("finite", "worst"):
        np.maximum.at(pooled[name], group, parts[name])
    at_worst = parts["worst"] == pooled["worst"][group]
    pooled["cell"][:] = np.iinfo(pooled["cell"].dtype).max
    np.minimum.at(pooled["cell"], group[at_worst], parts["cell"][at_worst])
    return pooled


def _described(parts: Columns, grid: Grid, zones: Block, given: int) -> Columns:
    # An area's first part gives its zone, so the largest part goes first.
    parts = _taken(parts, np.argsort(-parts["m2"], kind="stable"))
    areas = _pooled(parts, parts["area"])
    row, column = np.divmod(areas["cell"], grid.shape[1])
    at_rest = np.where(np.isclose(areas["m2"], areas["collapse_m2"], rtol=1e-12), np.nan, 1)
    return {
        "id": given + 1 + np.arange(len(row)),
        "zone": zones[areas["zone"]],
        "cells": areas["cells"].astype(int),
        "area_m2": areas["m2"].astype(float),
        "collapse_area_m2": areas["collapse_m2"].astype(float),
        "mean_slip_m": areas["slip_m3"] / ((areas["m2"] - areas["collapse_m2"]) * at_rest),
        "greatest_slip_m": areas["finite"] * at_rest,
        "x": grid.x[column],
        "y": grid.y[row],
    }


def _with_pieces(
    pieces: "dict[int, list[Geometry]]", renumbered: Block, areas: Block, top: int
) -> "dict[int, list[Geometry]]":
    """The outlines so far and those in this band, by area, in columns and rows."""
    import shapely
    from affine import Affine
    from rasterio.features import shapes

    found: dict[int, list[Geometry]] = defaultdict(list)
    for number, earlier in pieces.items():
        found[int(renumbered[number])] += earlier
    # Not the identity at the top, which rasterio would take for a missing transform.
    for outline, number in shapes(areas, areas >= 0, transform=Affine.translation(1, top)):
        shell, *holes = outline["coordinates"]
        rings = [shapely.linearrings(hole) for hole in holes] or None
        found[int(number)].append(shapely.polygons(shapely.linearrings(shell), rings))
    return found


def _polygons(areas: "list[list[Geometry]]", grid: Grid) -> Block:
    import shapely

    t = grid.transform
    whole = np.array([_united(one) if one[1:] else one[0] for one in areas], dtype=object)
    return np.asarray(shapely.transform(whole, lambda at: (at - (1, 0)) * (t.a, t.e) + (t.c, t.f)))


def _united(pieces: "list[Geometry]") -> "Geometry":
    """A piece's holes stay holes, so they are kept out of the costly union."""
    import shapely

    rings, owners = shapely.get_rings(pieces, return_index=True)
    is_shell = np.diff(owners, prepend=-1) > 0
    shell, *holes = shapely.get_rings(shapely.union_all(shapely.polygons(rings[is_shell])))
    return shapely.polygons(shell, [*holes, *rings[~is_shell]] or None)
