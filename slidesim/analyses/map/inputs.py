"""A map's inputs on one grid: read, checked, and handed out tile by tile."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from slidesim.analyses.map.geology import DIP, DIRECTION, Zone, read_geology
from slidesim.analyses.map.ground_motion import GroundMotion, read_ground_motion
from slidesim.analyses.map.layers import LayerReader, about
from slidesim.analyses.map.terrain import Terrain, bedding_can_slide, read_terrain
from slidesim.analyses.map.tiles import Batch, Job, Tile, scaled
from slidesim.analyses.map.zones import BEDDING_KEYS, read_zones
from slidesim.core.errors import InputError
from slidesim.geometry.base import JointedSlope
from slidesim.geometry.newmark import NewmarkSlope
from slidesim.gis.grid import Grid
from slidesim.results.fields import NO_CODE
from slidesim.scenario.map_table import MapLayers
from slidesim.scenario.resolving import baselines_of
from slidesim.scenario.scenario import Scenario

_CHECKED_AT_ONCE = 1 << 17


@dataclass(frozen=True)
class Site:
    scenario: Scenario
    table: MapLayers
    grid: Grid
    terrain: Terrain
    zone_codes: Any | None
    zones: list[Zone]
    motion: GroundMotion
    files: list[str]
    warnings: list[str]

    @property
    def size(self) -> int:
        return self.grid.shape[0] * self.grid.shape[1]

    def job(self) -> Job:
        scenarios = [zone.scenario for zone in self.zones]
        events, _, regression = self.motion
        return Job(scenarios, events, regression, self.table.baseline, self.table.limits_cm)

    def tile(self, start: int, stop: int) -> Tile:
        """A run of cells, counted row by row."""
        has_data = ~np.isnan(self.terrain.slope.ravel()[start:stop])
        for layer in self.motion.measures.values():
            has_data &= ~np.isnan(layer.at(slice(start, stop)))
        groups = {0: np.flatnonzero(has_data)}
        if self.zone_codes is not None:
            codes = self.zone_codes.ravel()[start:stop]
            has_data &= codes != NO_CODE
            numbers = np.unique(codes[has_data])
            groups = {int(n): np.flatnonzero(has_data & (codes == n)) for n in numbers}

        batches = []
        for number, cells in groups.items():
            zone, known = self.zones[number], np.ones(len(cells), dtype=bool)
            for layer in zone.layers.values():
                known &= ~np.isnan(layer.at(start + cells))
            has_data[cells[~known]] = False
            cells = cells[known]
            if zone.on_bedding:
                cells = cells[self._can_slide(zone, start + cells)]
            if cells.size:
                batches.append(Batch(number, cells, *self._values(zone, start + cells)))
        return Tile(has_data, batches)

    def _can_slide(self, zone: Zone, cells: Any) -> Any:
        assert self.terrain.aspect is not None
        return bedding_can_slide(
            self.terrain.slope.ravel()[cells],
            self.terrain.aspect.ravel()[cells],
            zone.layers[DIP].at(cells),
            zone.layers[DIRECTION].at(cells),
            self.table.direction_tolerance_deg,
            self.table.daylight_tolerance_deg,
        )

    def _values(self, zone: Zone, cells: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        values, measures = (
            {key: np.asarray(layer.at(cells), dtype=float)[()] for key, layer in layers.items()}
            for layers in (zone.layers, self.motion.measures)
        )
        if not isinstance(zone.scenario.slope, JointedSlope):
            del values[DIP]
        if not zone.on_bedding and self.terrain.aspect is not None and _is_oriented(self.motion):
            # Flat ground has no aspect, and is shaken along the meridian.
            values[DIRECTION] = np.nan_to_num(self.terrain.aspect.ravel()[cells]).astype(float)
        return values, measures


def read_site(scenario: Scenario) -> Site:
    """Read every layer, and refuse what is wrong with any cell before the work starts."""
    scenario.require("map", "slope")
    try:
        reader = LayerReader(scenario)
        table, terrain = reader.table, read_terrain(reader)
        zoning = None if table.zones is None else read_zones(reader, table.zones)
        zones, motion = read_geology(reader, terrain, zoning), read_ground_motion(reader)
        reader.refuse_unused_options({*BEDDING_KEYS, "pga_g"})
        codes = None if zoning is None else zoning.codes
        warnings = list(dict.fromkeys(reader.warnings))
        site = Site(
            scenario, table, reader.grid, terrain, codes, zones, motion, reader.files, warnings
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
            "pick one component with motion.channel"
        )
    weakens = False
    for _, scenario, _, _ in site.zones:
        slope, joint = scenario.slope, scenario.joint
        if baseline is not None and baseline not in baselines_of(scenario):
            what = "a newmark slope" if joint is None else f"the {joint.law} law"
            raise InputError(f"{what} has no {baseline} baseline; remove map.baseline")
        tabled = isinstance(slope, NewmarkSlope) and slope.ky_table is not None
        weakens |= joint.wears if joint else tabled
    if regression and weakens and baseline is None:
        site.warnings.append(
            f"{regression} takes one yield acceleration, that before any slip. The loss of "
            "strength during shaking is left out."
        )
    if site.scenario.analysis.estimates:
        site.warnings.append("analysis.estimates is not used: a map takes one, as map.regression.")


def _check_cells(site: Site, reader: LayerReader) -> None:
    any_data = False
    for start in range(0, site.size, _CHECKED_AT_ONCE):
        tile = site.tile(start, start + _CHECKED_AT_ONCE)
        any_data |= tile.has_data.any()
        for batch in tile.batches:
            zone = site.zones[batch.zone]
            _check_ranges(zone, batch, start, reader)
            with about(f"in zone {zone.name}" if zone.name else "in some cells"):
                scenario = zone.scenario.with_values(batch.values)
            for event in site.motion.events:
                scaled(scenario, event, 1.0 if "pga_g" in batch.measures else None)
    if not any_data:
        raise InputError("no cell has data in every layer. Check that the layers overlap")


def _check_ranges(zone: Zone, batch: Batch, start: int, reader: LayerReader) -> None:
    for dotted in zone.layers.keys() & batch.values.keys():
        place, _, key = dotted.partition(".")
        table, layer = getattr(zone.scenario, place), zone.layers[dotted]
        if not np.all(allowed := table.in_range(key, batch.values[dotted])):
            bad = np.zeros(reader.grid.shape, dtype=bool)
            bad.ravel()[start + batch.cells] = ~allowed
            reader.refuse(dotted, layer.source, layer.values, bad, table.range_text(key))
