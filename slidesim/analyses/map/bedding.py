"""The bedding from field readings: read, checked, and interpolated within each zone."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from slidesim.analyses.map.geology import DIP, DIRECTION, Layer, Zone
from slidesim.analyses.map.layers import LayerReader
from slidesim.analyses.map.placed import crs_option, places_of
from slidesim.analyses.map.zones import BEDDING_KEYS, Zoning
from slidesim.core.errors import InputError, within
from slidesim.core.messages import Message
from slidesim.core.units import BoolArray, FloatArray, IntArray
from slidesim.gis.attitudes import Attitude, attitude_of, roles_of
from slidesim.gis.local_plane import LocalPlane
from slidesim.gis.places import Place
from slidesim.gis.planes import PlaneField
from slidesim.gis.sheets import Sheet
from slidesim.results.fields import NO_CODE, variable

_MOST_LISTED = 5
_TAKEN = {
    "azimuth": "a reading such as 120/35 is taken as dip direction and dip, not strike and dip",
    "side": "a strike with no side is taken by the right-hand rule: beds dip to its right",
}


def with_readings(reader: LayerReader, zoning: Zoning | None, zones: list[Zone]) -> list[Zone]:
    """The zones, with the bedding of `map.bedding` in those that give none of their own."""
    table, name = reader.table, reader.table.bedding
    if name is None:
        return zones
    for key in (key for key in BEDDING_KEYS if getattr(table, key) is not None):
        raise InputError(
            f"map.bedding and map.{key} each give the bedding; keep one, or move {key} to the "
            "table of a zone",
            code="conflict",
            key=f"map.{key}",
        )
    open_keys = [
        [key for key in (DIP, DIRECTION) if zone.on_bedding and zone.layers[key].source is None]
        for zone in zones
    ]
    if not any(open_keys):
        reason = "every zone gives its own" if zones[0].on_bedding else 'map.plane is "surface"'
        reader.note_unused(["bedding", "bedding_convention"], reason)
        return zones
    with within("map.bedding"):
        places, planes = _read(reader, name)
        points = np.concatenate([place.points for place in places])
        codes = _zone_of_each(reader, zoning, places, points)
        wanted = [code for code, keys in enumerate(open_keys) if keys]
        _note_bare_zones(reader, [zones[c].name for c in wanted if c not in codes], len(wanted))
    used = np.isin(codes, wanted)
    dip, direction, distance, scatter = _interpolated(
        reader, zoning, points[used], planes[used], codes[used]
    )
    reader.outputs |= {"bedding_distance": distance, "bedding_scatter": scatter}
    for key, values in zip(
        ("x", "y", "dip", "dip_direction"), [*points[used].T, *planes[used].T], strict=True
    ):
        reader.variables[f"reading_{key}"] = variable(f"reading_{key}", "reading", values)
    unit = "degree" if reader.grid.is_geographic else f"{reader.grid.unit:.15g} m"
    for axis in "xy":
        reader.variables[f"reading_{axis}"].attrs["units"] = unit.removeprefix("1 ")
    found = {DIP: Layer(dip, name), DIRECTION: Layer(direction, name)}
    return [
        zone._replace(layers=zone.layers | {key: found[key] for key in keys})
        for zone, keys in zip(zones, open_keys, strict=True)
    ]


def _read(reader: LayerReader, name: str) -> tuple[list[Place], FloatArray]:
    """The places that have a reading, and a row of dip and dip direction for each."""
    places = places_of(reader, "bedding", name, "point")
    found: list[tuple[Place, Attitude]] = []
    problems, empty = list[Message](), list[Place]()
    for place in places:
        try:
            if attitude := attitude_of(place.fields, reader.table.bedding_convention):
                found.append((place, attitude))
            else:
                empty.append(place)
        except InputError as error:
            problems += error.within(place.where).problems
    if problems:
        more = [f"and {len(problems) - 10} more readings like these"] * (len(problems) > 10)
        raise InputError(*problems[:10], *more, code="bad-reading")
    if not found:
        raise InputError(
            f"{name}: has no readings. Head its columns dip and dip_direction, or strike and dip, "
            f"or bedding for a reading such as 120/35. It has {', '.join(places[0].fields)}",
            code="column-missing",
            file=name,
        )
    if empty:
        text = f"{name} has no reading at {_listed(empty)}."
        reader.warn("readings-left-out", text, file=name, cases=len(empty))
    _state_convention(reader, name, found)
    return [place for place, _ in found], np.array([attitude[:2] for _, attitude in found])


def _state_convention(reader: LayerReader, name: str, found: list[tuple[Place, Attitude]]) -> None:
    convention, assumed = reader.table.bedding_convention, {one.assumed for _, one in found}
    has_sides = "side" in assumed
    rule = "left-hand rule" if convention == "left-hand-rule" else "right-hand rule"
    reader.attrs["bedding"] = f"{len(found):,} readings of {Path(name).name}" + (
        f", strike by the {rule}" * has_sides
    )
    if convention is None or (convention == "dip-direction" and has_sides):
        for kind in sorted(assumed & _TAKEN.keys()):
            text = f"In {name}, {_TAKEN[kind]}. State it with map.bedding_convention."
            reader.warn("convention-assumed", text, file=name)
    elif not has_sides and not any(
        "either" in (roles := roles_of(place.fields)) or len(roles) == 1 for place, _ in found
    ):
        reader.note_unused(["bedding_convention"], f"the headings of {name} leave no doubt")


def _listed(places: Sequence[Place]) -> str:
    names = [place.where.rpartition(", ")[2] for place in places[:_MOST_LISTED]]
    more = len(places) - len(names)
    return ", ".join(names) + f" and {more:,} more" * bool(more)


def _zone_of_each(
    reader: LayerReader, zoning: Zoning | None, places: list[Place], points: FloatArray
) -> IntArray:
    """Each reading's zone, or `NO_CODE`. One that is off the map still counts near its edge."""
    grid, name = reader.grid, str(reader.table.bedding)
    row, column = np.floor(grid.position(*points.T))
    inside = (row >= 0) & (row < grid.shape[0]) & (column >= 0) & (column < grid.shape[1])
    near = (np.abs(row / grid.shape[0] - 0.5) < 1.5) & (np.abs(column / grid.shape[1] - 0.5) < 1.5)
    clipped = reader.table.area is not None
    if not (inside.any() or (clipped and near.any())):
        raise InputError(
            f"every reading of {name} lies outside the map ({grid}); the first is at x "
            f"{points[0, 0]:.8g}, y {points[0, 1]:.8g}. Check that x and y are not swapped, and "
            f"state their CRS with {crs_option('bedding')}",
            code="no-overlap",
            file=name,
        )
    codes = np.where(np.isfinite(points).all(axis=1) if clipped else near, 0, NO_CODE)
    if zoning is not None:
        codes = np.full(len(points), NO_CODE)
        for rows, block in zoning.codes.blocks():
            here = inside & (row >= rows.start) & (row < rows.stop)
            codes[here] = block[row[here].astype(int) - rows.start, column[here].astype(int)]
        for reading, code in zoning.codes_at(points).items():
            codes[reading] = code

    def note(which: BoolArray, where: str, fate: str) -> None:
        if chosen := [place for place, one in zip(places, which, strict=True) if one]:
            text = f"{name} has readings {where}, at {_listed(chosen)}. They {fate}."
            code = "readings-outside"
            reader.warnings.append(Message(code, text, file=name, cases=len(chosen)))

    note(~inside & (codes != NO_CODE), "outside the map", "still count near its edge")
    note(~inside & (codes == NO_CODE), "outside the map", "are left out")
    note(inside & (codes == NO_CODE), "in no zone", "are left out")
    return codes


def _note_bare_zones(reader: LayerReader, bare: list[str], wanted: int) -> None:
    name = str(reader.table.bedding)
    remedy = "Add one, or give bedding_dip_deg and bedding_dip_direction_deg in the zone's table"
    text = f"{name} has no readings in zone {', '.join(bare[:20])}{' and more' * (len(bare) > 20)}"
    if len(bare) == wanted:
        raise InputError(f"{text}. {remedy}", code="zone-without-readings", zones=bare)
    if bare:
        text += f", whose cells therefore have no data. {remedy}."
        reader.warn("zone-without-readings", text, zones=bare)


def _interpolated(
    reader: LayerReader,
    zoning: Zoning | None,
    points: FloatArray,
    planes: FloatArray,
    codes: IntArray,
) -> Sequence[Sheet]:
    """Dip, dip direction, distance to the nearest reading, and scatter."""
    grid = reader.grid
    plane = LocalPlane.around(grid.crs, *points[len(points) // 2])
    metres = plane.metres(*points.T)
    fields = {
        code: PlaneField(metres[codes == code], *planes[codes == code].T) for code in set(codes)
    }
    stores = [reader.store(np.float32) for _ in range(4)]
    for rows in grid.strips():
        cells = plane.metres(grid.x, grid.y[rows, None])
        zones = np.zeros(cells.shape[:2], dtype=int) if zoning is None else zoning.codes[rows]
        known = np.isfinite(cells[..., 0])
        found = np.full((4, *known.shape), np.nan, dtype=np.float32)
        for code in fields.keys() & set(np.unique(zones)):
            here = known & (zones == code)
            found[:, here] = fields[code].at(cells[here])
        for store, block in zip(stores, found, strict=True):
            store[rows] = block
    return stores
