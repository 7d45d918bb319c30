"""A permanent displacement map, from its scenario to the dataset of `map.nc`."""

from pathlib import PurePath
from typing import Any

import numpy as np
import xarray as xr

from slidesim.analyses.map.geology import DIP, DIRECTION
from slidesim.analyses.map.inputs import Site, read_site
from slidesim.analyses.map.tiles import solve_tile
from slidesim.analyses.provenance import provenance
from slidesim.core.cautions import Tally
from slidesim.core.units import CM, GRAVITY
from slidesim.execution.executors import Execution, Task, manifest_of, run_chunks
from slidesim.gis.grid import Grid
from slidesim.gis.ground_shape import GroundShape
from slidesim.results.fields import FIELDS, MAP_STATUSES, NO_CODE, variable
from slidesim.results.map_classes import classify_map, coded, on_map, with_layers
from slidesim.results.stored import with_warnings
from slidesim.scenario.scenario import Scenario

_TILE_CELLS = 1 << 16
_EVEN_AREAS = 0.002  # as across a whole UTM zone
# Each intensity measure's name in results, and its factor to SI.
_MEASURES = {
    "pga_g": ("pga", GRAVITY),
    "pgv_cm_s": ("pgv", CM),
    "arias_m_s": ("arias_intensity", 1),
}


def displacement_map(
    scenario: Scenario, *, workers: int | None = None, scheduler: str | None = None
) -> xr.Dataset:
    """Analyse every cell of a scenario's map. The dataset is that of `map.nc`; nothing is written.

    `workers` starts a local dask cluster, and `scheduler` joins one by its address.
    """
    return run_map(read_site(scenario), Execution(workers, scheduler))


def run_map(site: Site, execution: Execution, tile_cells: int | None = None) -> xr.Dataset:
    """`tile_cells` is the number of cells solved at a time. It does not change the result."""
    job, attrs = site.job(), provenance("map", site.scenario, [], dict.fromkeys(site.files))
    step = tile_cells or max(_TILE_CELLS // max(len(job.events), 1), 1024)
    sizes = [min(step, site.size - start) for start in range(0, site.size, step)]

    def task(number: int) -> Task:
        return Task(solve_tile, (job,), site.tile(number * step, (number + 1) * step))

    arrays: dict[str, Any] = {}
    tally = Tally()
    for number, chunk in run_chunks(task, sizes, manifest_of(attrs), execution):
        for name, values in chunk.arrays.items():
            if name not in arrays:
                arrays[name] = np.empty((*values.shape[:-1], site.size), dtype=values.dtype)
            arrays[name][..., number * step : (number + 1) * step] = values
        tally.merge(chunk.tally)

    # Tiles finish in any order, and the warnings must not follow it.
    counted = sorted(tally.messages(int(np.count_nonzero(arrays["status"] != NO_CODE)), "cells"))
    attrs = with_warnings(attrs, [*site.warnings, *counted])
    attrs["shaking"] = _shaking_text(site)
    frame = xr.Dataset(coords=_axes(site.grid), attrs=attrs)
    dataset = with_layers(frame, **_results(site, arrays), **_inputs(site))
    if job.has_probabilities:
        dataset.coords["limit"] = variable("limit", "limit", np.array(job.limits_cm) * CM)
    return classify_map(dataset, job.limits_cm)


def _shaking_text(site: Site) -> str:
    events, measures, regression = site.motion
    sigma = f" at {site.table.shakemap_sigma:+g} σ" * bool(site.table.shakemap_sigma)
    if regression is not None:
        text = f"median of the regression {regression}"
        shakemap = site.table.shakemap
        return text if shakemap is None else f"{text}, with {PurePath(shakemap).name}{sigma}"
    text = ", then ".join(shaking.name for shaking in events[0].shakings)
    text = f"median of {len(events)} records" if len(events) > 1 else text
    if "pga_g" in measures:
        pga, source = measures["pga_g"]
        target = f"the PGA of {PurePath(str(source)).name}{sigma}" if np.ndim(pga) else f"{pga:g} g"
        text += f", scaled to {target}"
    return text


def _results(site: Site, arrays: dict[str, Any]) -> dict[str, Any]:
    fields = {
        "status": FIELDS["status"]._replace(codes=MAP_STATUSES),
        "yield_acceleration": FIELDS["initial_yield_acceleration"],
    }
    return {
        name: on_map(name, values.reshape(*values.shape[:-1], *site.grid.shape), fields.get(name))
        for name, values in arrays.items()
    }


def _inputs(site: Site) -> dict[str, Any]:
    """What the figures, the areas and a check of any one cell need."""
    shape = site.grid.shape
    slope, aspect, elevation = site.terrain
    grids = {"elevation": elevation, "terrain_slope": slope, "terrain_aspect": aspect}
    for key, (name, factor) in _MEASURES.items():
        if key in site.motion.measures:
            values = np.asarray(site.motion.measures[key].values * factor, dtype=np.float32)
            grids[name] = values if values.ndim else np.full(shape, values)
    if all(zone.on_bedding for zone in site.zones):
        for name, key in (("bedding_dip", DIP), ("bedding_dip_direction", DIRECTION)):
            grids[name] = values = np.full(shape, np.nan, dtype=np.float32)
            for code, zone in enumerate(site.zones):
                inside = True if site.zone_codes is None else site.zone_codes == code
                np.copyto(values, zone.layers[key].values, where=inside)
    variables = {name: on_map(name, values) for name, values in grids.items() if values is not None}
    variables["cell_area"] = _cell_area(site.grid)
    if site.zone_codes is not None:
        variables["zone"] = coded("zone", site.zone_codes, [zone.name for zone in site.zones])
    return variables


def _cell_area(grid: Grid) -> Any:
    """One value a row, unless the projection makes the cells of a row differ."""
    areas = GroundShape(grid).areas()
    means = areas.mean(axis=1, dtype=float)
    spread = np.maximum(areas.max(axis=1) - means, means - areas.min(axis=1))
    if np.all(spread <= _EVEN_AREAS * means):
        return variable("cell_area", "y", means)
    return variable("cell_area", ("y", "x"), areas)


def _axes(grid: Grid) -> dict[str, Any]:
    """The coordinates of the cells' centres, and the CRS as both CF and GDAL read it."""
    names, units = ("projection_x_coordinate", "projection_y_coordinate"), ("m", "m")
    if grid.is_geographic:
        names, units = ("longitude", "latitude"), ("degrees_east", "degrees_north")
    elif grid.unit != 1:
        units = (f"{grid.unit:.15g} m",) * 2
    axes = {
        axis: xr.Variable(
            axis,
            getattr(grid, axis),
            {"standard_name": name, "long_name": name.replace("_", " "), "units": unit}
            | {"axis": axis.upper()},
        )
        for axis, name, unit in zip("xy", names, units, strict=True)
    }
    attrs = {} if grid.crs is None else grid.crs.to_cf()
    attrs["GeoTransform"] = " ".join(repr(float(term)) for term in grid.transform.to_gdal())
    attrs |= {"long_name": "coordinate reference system", "units": "1"}
    return axes | {"crs": xr.Variable((), np.int32(0), attrs)}
