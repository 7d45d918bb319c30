"""The difference between two maps of the same ground."""

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.gis.grid import grid_of, same_crs
from slidesim.gis.sheets import Block, cellwise
from slidesim.results.fields import NO_CODE
from slidesim.results.map_layers import coded, on_map, require_map, sheet_of, with_layers

_CHANGES = (
    "no change",
    "less slip",
    "more slip",
    "collapse in both",
    "collapse in the other map only",
    "collapse in this map only",
)
_DESCRIPTION = ("title", "shaking", "scenario")
_KEPT = ("elevation", "terrain_slope", "cell_area", "zone")


def map_difference(dataset: xr.Dataset, other: xr.Dataset) -> xr.Dataset:
    """Where one map slides more, or less, than another.

    Parameters
    ----------
    dataset, other
        Two maps on the same grid.

    Returns
    -------
    xarray.Dataset
        `displacement_difference` in m, which is this map's |displacement| less the other's. It is
        ±infinity where only one map has a collapse, and NaN where both have. `change` tells
        these cases apart.

    Examples
    --------
    >>> scenario = slidesim.load_scenario("scenarios/map-jacksboro.toml", {"map.resolution_m": 500})
    >>> result = slidesim.displacement_map(scenario)
    >>> float(slidesim.map_difference(result, result)["displacement_difference"].max())
    0.0
    """
    require_map(dataset)
    require_map(other)
    grid, other_grid = grid_of(dataset), grid_of(other)
    if not (grid.has_cells_of(other_grid) and same_crs(grid.crs, other_grid.crs)):
        first, second = ("{} × {} cells over {}".format(*g.shape, g) for g in (grid, other_grid))
        raise InputError(
            f"the maps lie on different grids: {first}, and {second}. Make both on the same DEM",
            code="different-grids",
        )
    here, there = (abs(sheet_of(one["permanent_displacement"])) for one in (dataset, other))
    more, change = cellwise(_more, here, there), cellwise(_change, here, there)
    described = {f"other_{key}": other.attrs[key] for key in _DESCRIPTION}
    return with_layers(
        dataset[[name for name in _KEPT if name in dataset]],
        displacement_difference=on_map("displacement_difference", more),
        change=coded("change", change, _CHANGES, "change from the other map"),
    ).assign_attrs(slidesim_kind="map difference", **described)


def _more(here: Block, there: Block) -> Block:
    with np.errstate(invalid="ignore"):
        return np.asarray(here - there)


def _change(here: Block, there: Block) -> Block:
    more, both = _more(here, there), np.isinf(here) & np.isinf(there)
    change = np.zeros(more.shape, dtype=np.int8)
    for code, where in enumerate((more < 0, more > 0, both, more == -np.inf, more == np.inf), 1):
        change[where] = code
    change[np.isnan(here) | np.isnan(there)] = NO_CODE
    return change
