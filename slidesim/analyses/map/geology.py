"""Each zone's slope, joint and sliding plane, as numbers and as layers on the grid."""

from contextlib import nullcontext
from typing import NamedTuple

import numpy as np

from slidesim.analyses.map.layers import LayerReader, map_table_of
from slidesim.analyses.map.terrain import Terrain
from slidesim.analyses.map.zones import BEDDING_KEYS, Zoning, table_for, zone_scenario
from slidesim.core.errors import InputError, suggest, within
from slidesim.core.tables import Deferred
from slidesim.core.units import Values
from slidesim.geometry.base import JointedSlope, PlanarSlope
from slidesim.gis.resampling import Kind
from slidesim.gis.sheets import Block, Cells, Sheet
from slidesim.scenario.map_vary import replaced_names
from slidesim.scenario.scenario import Scenario

DIP, DIRECTION = "slope.dip_deg", "slope.dip_direction_deg"


class Layer(NamedTuple):
    """A number, or a sheet, with the name of what gave it."""

    values: Cells
    source: object = None

    def at(self, rows: slice, cells: Block | slice) -> Values:
        """The values of some cells, counted from the first of `rows`. A number stays a number."""
        return self.values[rows].ravel()[cells] if isinstance(self.values, Sheet) else self.values


class Zone(NamedTuple):
    name: str
    scenario: Scenario
    layers: dict[str, Layer]  # by the scenario's dotted keys
    on_bedding: bool


def read_geology(reader: LayerReader, terrain: Terrain, zoning: Zoning | None) -> list[Zone]:
    """One zone for each of the zoning's ids, or a single one for the whole map."""
    if zoning is None:
        zones = [_zone(reader, terrain, None, reader.scenario)]
    else:
        zones = _zones(reader, terrain, zoning)
    if not any(zone.on_bedding for zone in zones):
        tolerances = ["direction_tolerance_deg", "daylight_tolerance_deg"]
        reader.note_unused(tolerances, "nothing slides on bedding")
    return zones


def _zones(reader: LayerReader, terrain: Terrain, zoning: Zoning) -> list[Zone]:
    scenario, tables = reader.scenario, reader.table.zone
    used = {zone: table_for(zone, tables) for zone in zoning.ids}
    bare = [zone for zone, table in used.items() if table is None]
    built: dict[str | None, Zone] = {}
    problems: list[str] = []
    for table in dict.fromkeys(used.values()):
        keys = {} if table is None else tables[table]
        unwritten = place = f"[map.zone.{table}]"
        if table is None:
            place = f"zone {_listing(bare)} of {reader.table.zones}"
            unwritten = f'{place} has no parameters. Add a table such as [map.zone."{bare[0]}"]'
        try:
            with within(unwritten):
                own = zone_scenario(scenario, keys)
            with within(place) if tables else nullcontext():
                built[table] = _zone(reader, terrain, zoning, own)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)

    by_property, gaps = False, dict[int, Block]()
    for code, (zone, table) in enumerate(used.items()):
        for values, source in built[table].layers.values():
            if isinstance(values, Sheet) and zoning.has_property(str(source)):
                by_property = True
                if id(values) not in gaps:
                    gaps[id(values)] = _gaps_by_zone(values, zoning)
                if count := gaps[id(values)][code]:
                    reader.warn(
                        "data-gaps",
                        f"Polygons in zone {zone} of {reader.table.zones} have no {source}, so "
                        f"{count:,} cells have no data.",
                    )
    if bare and (tables or not by_property):
        reader.warn(
            "zone-without-table",
            f"Zone {_listing(bare)} of {reader.table.zones} has no [map.zone] table, so it takes "
            "[slope] and [joint] as they are.",
        )
    if unused := [table for table in tables if table not in used.values()]:
        reader.warn(
            "idle-key",
            f"No cell is in zone {_listing(unused)}; the map's zones are {_listing(zoning.ids)}.",
        )
    return [
        built[table]._replace(name=str(tables.get(table or "", {}).get("name", zone)))
        for zone, table in used.items()
    ]


def _gaps_by_zone(values: Sheet, zoning: Zoning) -> Block:
    counts = np.zeros(len(zoning.ids), dtype=int)
    for rows, codes in zoning.codes.blocks():
        counts += np.bincount(codes[np.isnan(values[rows]) & (codes >= 0)], minlength=len(counts))
    return counts


def _listing(names: list[str]) -> str:
    return ", ".join(names[:20]) + (f" and {len(names) - 20} more" if len(names) > 20 else "")


def refuse_unmappable(scenario: Scenario) -> None:
    slope = scenario.given_slope
    if isinstance(slope, JointedSlope) and not isinstance(slope, PlanarSlope):
        raise InputError(
            f'slope.geometry = "{slope.geometry}" does not go with a map: its surfaces belong to '
            "one site, and a cell has only one plane, the bedding or the ground. Choose "
            '"infinite", "plane" or "newmark", or analyse the site with run or sweep',
            code="not-in-a-map",
            key="slope.geometry",
        )
    if scenario.analysis.runout_m is not None:
        raise InputError(
            "analysis.runout_m does not go with a map: a block that runs away leaves its cell, "
            "and the map does not follow it over the terrain. Remove it, or analyse the cell "
            "with run",
            code="not-in-a-map",
            key="analysis.runout_m",
        )


def _zone(reader: LayerReader, terrain: Terrain, zoning: Zoning | None, scenario: Scenario) -> Zone:
    refuse_unmappable(scenario)
    slope, table = scenario.given_slope, map_table_of(scenario)

    def layer(key: str, value: float | str) -> Layer:
        if isinstance(value, str) and zoning is not None and zoning.features:
            with within(key):
                if zoning.has_property(value):
                    return Layer(reader.polygon_values(key, value, zoning.property_values), value)
                if "." not in value and not scenario.path(value).is_file():
                    raise InputError(
                        f"{value} is neither a file nor a property of the polygons; "
                        + suggest(value, zoning.properties),
                        code="file-missing",
                    )
        kind: Kind = "direction" if key.endswith("direction_deg") else "number"
        return Layer(reader.number_or_raster(key, value, kind), value)

    jointed = isinstance(slope, JointedSlope)
    for key in ("dip_deg", "dip_direction_deg"):
        given = getattr(slope, key, None)
        if given is not None and (not isinstance(given, Deferred) or given.raster):
            raise InputError(
                f"slope.{key} does not go with a map, which takes it from map.bedding_{key} or, "
                'with plane = "surface", from the terrain; remove it',
                code="not-in-a-map",
            )
    layers = {
        f"{place}.{key}": layer(f"{place}.{key}", value.raster)
        for place, keys in scenario.tables()
        for key, value in keys
        if isinstance(value, Deferred) and value.raster
    }

    bedding = {key: getattr(table, key) for key in BEDDING_KEYS}
    # A yield acceleration needs no plane, so there the bedding is optional.
    sampled = {name.removeprefix("bedding_") for name in replaced_names(table.vary)}
    later = [key for key in bedding if table.bedding or key.removeprefix("bedding_") in sampled]
    on_bedding = table.plane == "bedding" and bool(
        jointed or later or set(bedding.values()) != {None}
    )
    if not on_bedding:
        for key in (key for key, value in bedding.items() if value is not None):
            reader.warn("idle-key", f'{key} has no effect, since map.plane is "surface".', key=key)
        layers[DIP] = Layer(terrain.slope, table.slope or table.dem)
        return Zone("", scenario, layers, False)
    if missing := [f"map.{key}" for key in bedding if bedding[key] is None and key not in later]:
        raise InputError(
            f'plane = "bedding" needs {" and ".join(missing)}, as a number or a raster, or '
            "field readings as map.bedding. For "
            'sliding parallel to the ground, set plane = "surface"',
            code="key-missing",
        )
    if terrain.aspect is None:
        raise InputError(
            'plane = "bedding" needs the aspect; give map.dem or map.aspect_deg', code="key-missing"
        )
    for key, given, low, high in zip((DIP, DIRECTION), bedding, (0, 0), (90, 360), strict=True):
        if bedding[given] is None:  # readings or samples will take its place
            layers[key] = Layer(np.nan)
            continue
        layers[key] = values, source = layer(f"map.{given}", bedding[given])
        bad = (values < low) | (values > high)
        reader.refuse(f"map.{given}", source, values, bad, f"from {low} to {high}")
    return Zone("", scenario, layers, True)
