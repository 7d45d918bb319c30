"""A permanent displacement map, from its scenario to the dataset of `map.nc`."""

import math
from pathlib import Path

import numpy as np
import xarray as xr

from slidesim.analyses.map.geology import DIP, DIRECTION
from slidesim.analyses.map.ground_motion import shaking_text
from slidesim.analyses.map.inputs import Site, read_site
from slidesim.analyses.map.tiles import Job, solve_tile
from slidesim.analyses.provenance import provenance
from slidesim.core.cautions import Tally
from slidesim.core.space import require_space
from slidesim.core.units import CM, GRAVITY
from slidesim.execution.executors import Execution, manifest_of, run_chunks
from slidesim.execution.tasks import Task
from slidesim.gis.grid import Grid, strips_of
from slidesim.gis.ground_shape import shape_of
from slidesim.gis.sheets import SMALLER, Block, Sheet, Store, everywhere, single
from slidesim.results.fields import FIELDS, MAP_STATUSES, NO_CODE, variable
from slidesim.results.map_classes import classify_map
from slidesim.results.map_layers import coded, on_map, with_layers
from slidesim.results.stored import with_warnings
from slidesim.scenario.scenario import Scenario

_TILE_CELLS = 1 << 17
_COMPRESSED = 0.8  # the share of its size that a noisy layer keeps
_FIELDS = {
    "status": FIELDS["status"]._replace(codes=MAP_STATUSES),
    "yield_acceleration": FIELDS["initial_yield_acceleration"],
}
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
    """Analyse every cell of a scenario's map, in memory. Nothing is written.

    For a map that does not fit in memory, use `slidesim map`, or map a part with `map.area`.

    Parameters
    ----------
    scenario
        A scenario with a `[map]` table.
    workers
        Start a local dask cluster of so many processes.
    scheduler
        Join the dask cluster at this address.

    Returns
    -------
    xarray.Dataset
        That of `map.nc`, on `y` and `x`: `permanent_displacement` in m, which is infinite for a
        collapse, `status`, `hazard_class`, `static_factor_of_safety`, `yield_acceleration` in
        m/s², and the inputs.

    Examples
    --------
    >>> scenario = slidesim.load_scenario("scenarios/map-jacksboro.toml", {"map.resolution_m": 500})
    >>> result = slidesim.displacement_map(scenario)
    >>> result["permanent_displacement"].dims
    ('y', 'x')
    """
    execution = Execution(workers, scheduler)
    return run_map(read_site(scenario), execution)


def run_map(site: Site, execution: Execution, tile_cells: int | None = None) -> xr.Dataset:
    """The map, which stays on disk if its site does.

    `tile_cells` is about the number of cells solved at a time. It does not change the result.
    """
    reader, job, width = site.reader, site.job(), site.grid.shape[1]
    attrs = provenance("map", reader.scenario, [], dict.fromkeys(reader.files))
    tiles = list(strips_of(site.grid.shape, tile_cells or _tile_cells(job)))
    sizes = [(rows.stop - rows.start) * width for rows in tiles]

    def task(number: int) -> Task:
        return Task(solve_tile, (job,), site.tile(tiles[number]))

    stores: dict[str, list[Store]] = {}
    tally, cells, banded = Tally(), 0, set[str]()
    for number, chunk in run_chunks(task, sizes, manifest_of(attrs), execution, overlap=True):
        for name, values in chunk.arrays.items():
            bands = np.atleast_2d(values)
            if name not in stores:
                stores[name] = [Store(site.grid.shape, values.dtype, reader.folder) for _ in bands]
                banded |= {name} if values.ndim > 1 else set()
            for store, band in zip(stores[name], bands, strict=True):
                store[tiles[number]] = band.reshape(-1, width)
        cells += int(np.count_nonzero(chunk.arrays["status"] != NO_CODE))
        tally.merge(chunk.tally)

    # Tiles finish in any order, and the warnings must not follow it.
    attrs = with_warnings(attrs, [*reader.warnings, *sorted(tally.messages(cells, "cells"))])
    attrs |= {"shaking": shaking_text(reader.table, site.motion), **reader.attrs}
    results = {
        name: on_map(name, bands if name in banded else bands[0], _FIELDS.get(name))
        for name, bands in stores.items()
    }
    frame = xr.Dataset(coords=_axes(site.grid), attrs=attrs)
    dataset = with_layers(frame, **results, **_inputs(site), **reader.variables)
    if banded:
        dataset.coords["limit"] = variable("limit", "limit", np.array(job.table.limits_cm) * CM)
    dataset = classify_map(dataset, job.table.limits_cm)
    return dataset if reader.folder else dataset.load()


def _tile_cells(job: Job) -> int:
    return max(_TILE_CELLS // job.runs_per_cell, 1024)


def require_room(site: Site, folder: Path, saved: int = 0) -> None:
    """Refuse a disk that cannot take the map's files. `saved` bytes of tiles are done."""
    job, cells = site.job(), math.prod(site.grid.shape)
    results = 14 + 4 * (len(job.table.limits_cm) + 1) * job.has_probabilities  # bytes a cell
    inputs = 4 * (6 + len(site.reader.outputs))
    # The results stand as tiles, as whole layers, in NetCDF and in GeoTIFFs with overviews.
    size = cells * (results * 2 + (results * 2.4 + inputs) * _COMPRESSED + 8)
    require_space(folder, size - saved, f"a map of {cells:,} cells", SMALLER)


def _inputs(site: Site) -> dict[str, xr.Variable]:
    """What the figures, the areas and a check of any one cell need."""
    slope, aspect, elevation = site.terrain
    grids = {"elevation": elevation, "terrain_slope": slope, "terrain_aspect": aspect}
    for key, (name, factor) in _MEASURES.items():
        if key in site.motion.measures:
            grids[name] = single(everywhere(site.motion.measures[key].values * factor, slope.shape))
    if all(zone.on_bedding for zone in site.zones):
        grids |= {"bedding_dip": _by_zone(site, DIP)}
        grids |= {"bedding_dip_direction": _by_zone(site, DIRECTION)}
    grids |= site.reader.outputs
    variables = {name: on_map(name, values) for name, values in grids.items() if values is not None}
    variables["cell_area"] = _cell_area(site.grid)
    if site.zone_codes is not None:
        variables["zone"] = coded("zone", site.zone_codes, [zone.name for zone in site.zones])
    return variables


def _by_zone(site: Site, key: str) -> Sheet:
    """In each cell, the layer of its own zone."""
    shape = site.grid.shape
    layers = [everywhere(zone.layers[key].values, shape) for zone in site.zones]
    if (zone_codes := site.zone_codes) is None:
        return single(layers[0])

    def read(rows: slice) -> Block:
        codes = zone_codes[rows]
        values = np.full(codes.shape, np.nan, dtype=np.float32)
        for code in np.unique(codes[codes != NO_CODE]):
            np.copyto(values, layers[code][rows], where=codes == code)
        return values

    return Sheet(shape, read)


def _cell_area(grid: Grid) -> xr.Variable:
    """One value a row, unless the projection makes the cells of a row differ."""
    areas, means = shape_of(grid).areas(), np.empty(grid.shape[0])
    for rows, block in areas.blocks():
        means[rows] = mean = block.mean(axis=1, dtype=float)
        spread = np.maximum(block.max(axis=1) - mean, mean - block.min(axis=1))
        if np.any(spread > _EVEN_AREAS * mean):
            return on_map("cell_area", areas)
    by_row: xr.Variable = variable("cell_area", "y", means)
    return by_row


def _axes(grid: Grid) -> dict[str, xr.Variable]:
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
