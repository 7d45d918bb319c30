"""A map's inputs on one grid: read, checked, and handed out tile by tile."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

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
from slidesim.analyses.map.layers import LayerReader
from slidesim.analyses.map.samples import BEDDING, Batch, Draw
from slidesim.analyses.map.terrain import Terrain, bedding_can_slide, read_terrain
from slidesim.analyses.map.tiles import Job, Tile, check_batch
from slidesim.analyses.map.variations import read_variations
from slidesim.analyses.map.zones import BEDDING_KEYS, read_zones
from slidesim.core.errors import InputError, within
from slidesim.core.units import Values
from slidesim.geometry.base import JointedSlope
from slidesim.geometry.newmark import NewmarkSlope
from slidesim.gis.grid import Grid
from slidesim.gis.sheets import Block, Sheet
from slidesim.results.fields import NO_CODE
from slidesim.scenario.resolving import baselines_of
from slidesim.scenario.scenario import Scenario


@dataclass(frozen=True)
class Site:
    reader: LayerReader  # with the files, warnings and outputs that it has met
    terrain: Terrain
    zone_codes: Sheet | None
    zones: list[Zone]
    motion: GroundMotion
    draws: list[list[Draw]]  # the samples of each zone

    @property
    def grid(self) -> Grid:
        return self.reader.grid

    def job(self) -> Job:
        scenarios = [zone.scenario for zone in self.zones]
        return Job(
            scenarios, self.draws, self.motion.events, self.motion.regression, self.reader.table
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
            if aspect is not None and zone.on_bedding:
                hillside = slope[rows].ravel()[cells], aspect[rows].ravel()[cells]
            if hillside and not any(draw.key in BEDDING for draw in self.draws[number]):
                dip, direction = (zone.layers[key].at(rows, cells) for key in BEDDING)
                slides = bedding_can_slide(*hillside, dip, direction, *self.job().tolerances)
                cells, hillside = cells[slides], None
            if cells.size:
                batches.append(Batch(number, cells, *self._values(zone, rows, cells), hillside))
        return Tile(has_data, batches)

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
        reader.warnings = list(dict.fromkeys(reader.warnings))
        site = Site(reader, terrain, codes, zones, motion, draws)
        _check_choices(site)
        _check_cells(site)
    except InputError as error:
        raise scenario.error(*error.problems) from None
    return site


def _is_oriented(motion: GroundMotion) -> bool:
    return any(shaking.oriented for event in motion.events for shaking in event.shakings)


def _check_choices(site: Site) -> None:
    baseline, regression = site.reader.table.baseline, site.motion.regression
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
        site.reader.warn(
            "regression-ignores-wear",
            f"{regression} takes one yield acceleration, that before any slip. The loss of "
            "strength during shaking is left out.",
        )
    if site.reader.scenario.analysis.estimates:
        site.reader.warn(
            "idle-key", "analysis.estimates is not used: a map takes one, as map.regression."
        )


def _check_cells(site: Site) -> None:
    any_data, job = False, site.job()
    for rows in site.grid.strips():
        tile = site.tile(rows)
        any_data |= bool(tile.has_data.any())
        for batch in tile.batches:
            zone = site.zones[batch.zone]
            _check_ranges(zone, batch, rows, site.reader)
            with within(f"in zone {zone.name}" if zone.name else "in some cells"):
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
