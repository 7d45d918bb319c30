"""A map's inputs on one grid: read, checked, and handed out tile by tile."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from slidesim.analyses.map.bedding import with_readings
from slidesim.analyses.map.geology import (
    DIP,
    DIRECTION,
    Layer,
    Zone,
    read_geology,
    refuse_unmappable,
)
from slidesim.analyses.map.ground_motion import GroundMotion, read_ground_motion
from slidesim.analyses.map.layers import LayerReader, about
from slidesim.analyses.map.samples import BEDDING, Batch, Draw
from slidesim.analyses.map.terrain import Terrain, bedding_can_slide, read_terrain
from slidesim.analyses.map.tiles import Job, Tile, check_batch
from slidesim.analyses.map.variations import read_variations
from slidesim.analyses.map.zones import BEDDING_KEYS, read_zones
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import Values
from slidesim.geometry.base import JointedSlope
from slidesim.geometry.newmark import NewmarkSlope
from slidesim.gis.grid import Grid
from slidesim.gis.sheets import Block, Sheet
from slidesim.results.fields import NO_CODE
from slidesim.scenario.map_table import MapLayers
from slidesim.scenario.resolving import baselines_of
from slidesim.scenario.scenario import Scenario


@dataclass(frozen=True)
class Site:
    scenario: Scenario
    table: MapLayers
    grid: Grid
    terrain: Terrain
    zone_codes: Sheet | None
    zones: list[Zone]
    motion: GroundMotion
    draws: list[list[Draw]]  # the samples of each zone
    files: list[str]
    warnings: list[str]
    folder: Path | None  # on whose disk a large map is kept
    outputs: dict[str, Sheet]
    variables: dict[str, xr.Variable]
    attrs: dict[str, str]

    @property
    def size(self) -> int:
        return self.grid.shape[0] * self.grid.shape[1]

    def job(self) -> Job:
        scenarios = [zone.scenario for zone in self.zones]
        events, _, regression = self.motion
        table = self.table
        tolerances = table.direction_tolerance_deg, table.daylight_tolerance_deg
        return Job(
            scenarios,
            self.draws,
            events,
            regression,
            table.baseline,
            table.limits_cm,
            tolerances,
            table.samples,
        )

    def tile(self, rows: slice) -> Tile:
        """The cells of these rows, counted from the first of them."""
        has_data = ~np.isnan(self.terrain.slope[rows].ravel())
        for layer in self.motion.measures.values():
            has_data &= ~np.isnan(layer.at(rows, slice(None)))
        groups = {0: np.flatnonzero(has_data)}
        if self.zone_codes is not None:
            codes = self.zone_codes[rows].ravel()
            has_data &= codes != NO_CODE
            numbers = np.unique(codes[has_data])
            groups = {int(n): np.flatnonzero(has_data & (codes == n)) for n in numbers}

        batches = []
        for number, cells in groups.items():
            zone, known = self.zones[number], np.ones(len(cells), dtype=bool)
            for layer in zone.layers.values():
                known &= ~np.isnan(layer.at(rows, cells))
            has_data[cells[~known]] = False
            cells = cells[known]
            hillside, (slope, aspect, _) = None, self.terrain
            if aspect is not None and any(draw.key in BEDDING for draw in self.draws[number]):
                hillside = slope[rows].ravel()[cells], aspect[rows].ravel()[cells]
            elif aspect is not None and zone.on_bedding:
                cells = cells[self._can_slide(zone, aspect, rows, cells)]
            if cells.size:
                batches.append(Batch(number, cells, *self._values(zone, rows, cells), hillside))
        return Tile(has_data, batches)

    def _can_slide(self, zone: Zone, aspect: Sheet, rows: slice, cells: Block) -> Block:
        return bedding_can_slide(
            self.terrain.slope[rows].ravel()[cells],
            aspect[rows].ravel()[cells],
            zone.layers[DIP].at(rows, cells),
            zone.layers[DIRECTION].at(rows, cells),
            self.table.direction_tolerance_deg,
            self.table.daylight_tolerance_deg,
        )

    def _values(
        self, zone: Zone, rows: slice, cells: Block
    ) -> tuple[dict[str, Values], dict[str, Values]]:
        def at(layers: dict[str, Layer]) -> dict[str, Values]:
            return {key: np.asarray(one.at(rows, cells), float)[()] for key, one in layers.items()}

        values, measures = at(zone.layers), at(self.motion.measures)
        if not zone.on_bedding and self.terrain.aspect is not None and _is_oriented(self.motion):
            # Flat ground has no aspect, and is shaken along the meridian.
            values[DIRECTION] = np.nan_to_num(
                self.terrain.aspect[rows].ravel()[cells].astype(float)
            )
        return values, measures


def read_site(scenario: Scenario, folder: Path | None = None) -> Site:
    """Read every layer, and refuse what is wrong with any cell before the work starts.

    With a `folder`, a large map is kept on its disk, in files that have no names.
    """
    scenario.require("map", "slope")
    try:
        refuse_unmappable(scenario)
        reader = LayerReader(scenario, folder)
        table, terrain = reader.table, read_terrain(reader)
        zoning = None if table.zones is None else read_zones(reader, terrain, table.zones)
        zones, motion = read_geology(reader, terrain, zoning), read_ground_motion(reader)
        zones = with_readings(reader, zoning, zones)
        zones, draws = read_variations(reader, zoning, zones, motion)
        reader.refuse_unused_options({*BEDDING_KEYS, "pga_g"})
        codes = None if zoning is None else zoning.codes
        warnings = list(dict.fromkeys(reader.warnings))
        site = Site(
            scenario,
            table,
            reader.grid,
            terrain,
            codes,
            zones,
            motion,
            draws,
            reader.files,
            warnings,
            reader.folder,
            reader.outputs,
            reader.variables,
            reader.attrs,
        )
        _check_choices(site)
        _check_cells(site, reader)
    except InputError as error:
        raise scenario.error(*error.problems) from None
    return site


def _is_oriented(motion: GroundMotion) -> bool:
    return any(shaking.oriented for event in motion.events for shaking in event.shakings)


def _check_choices(site: Site) -> None:
    baseline, regression = site.table.baseline, site.motion.regression
    if site.terrain.aspect is None and _is_oriented(site.motion):
        raise InputError(
            "oriented components need each cell's aspect; give map.dem or map.aspect_deg, or "
            "pick one component with motion.channel",
            code="key-missing",
        )
    weakens = False
    for _, scenario, _, _ in site.zones:
        slope, joint = scenario.slope, scenario.joint
        if baseline is not None and baseline not in baselines_of(scenario):
            what = "a newmark slope" if joint is None else f"the {joint.law} law"
            raise InputError(
                f"{what} has no {baseline} baseline; remove map.baseline", code="conflict"
            )
        tabled = isinstance(slope, NewmarkSlope) and slope.ky_table is not None
        weakens |= joint.wears if joint else tabled
    if regression and weakens and baseline is None:
        site.warnings.append(
            Message(
                "regression-ignores-wear",
                f"{regression} takes one yield acceleration, that before any slip. The loss of "
                "strength during shaking is left out.",
            )
        )
    if site.scenario.analysis.estimates:
        site.warnings.append(
            Message(
                "idle-key", "analysis.estimates is not used: a map takes one, as map.regression."
            )
        )


def _check_cells(site: Site, reader: LayerReader) -> None:
    any_data, job = False, site.job()
    for rows in site.grid.strips():
        tile = site.tile(rows)
        any_data |= bool(tile.has_data.any())
        for batch in tile.batches:
            zone = site.zones[batch.zone]
            _check_ranges(zone, batch, rows, reader)
            with about(f"in zone {zone.name}" if zone.name else "in some cells"):
                check_batch(job, batch)
    if not any_data:
        raise InputError(
            "no cell has data in every layer. Check that the layers overlap", code="no-data"
        )


def _check_ranges(zone: Zone, batch: Batch, rows: slice, reader: LayerReader) -> None:
    # Where the bedding is sampled, the cells include those whose beds cannot slide.
    is_free = batch.hillside is not None or not isinstance(zone.scenario.slope, JointedSlope)
    for dotted in zone.layers.keys() - ({DIP} if is_free else set()):
        place, _, key = dotted.partition(".")
        table, layer = getattr(zone.scenario, place), zone.layers[dotted]
        if not np.all(allowed := table.in_range(key, batch.values[dotted])):
            cell = rows.start * reader.grid.shape[1] + int(batch.cells[np.argmin(allowed)])
            reader.refuse_at(cell, dotted, layer.source, layer.values, table.range_text(key))
