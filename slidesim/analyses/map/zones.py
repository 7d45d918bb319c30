"""Zones: which cells share a slope and a joint, and the scenario of each."""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from slidesim.analyses.map.layers import LayerReader
from slidesim.analyses.map.terrain import Terrain
from slidesim.core.errors import InputError, suggest, within
from slidesim.gis.errors import bad_zones
from slidesim.gis.features import Feature, feature_numbers, read_features
from slidesim.gis.sheets import Block, Sheet, cellwise
from slidesim.gis.vector_files import is_vector_file, side_files
from slidesim.results.fields import NO_CODE
from slidesim.scenario.from_keys import MODELS
from slidesim.scenario.loading import overridden, scenario_from
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.table_errors import keys_of

BEDDING_KEYS = ("bedding_dip_deg", "bedding_dip_direction_deg")

_MOST_ZONES = 5000


class Zoning(NamedTuple):
    """`codes` holds each cell's index in `ids`, or `NO_CODE`."""

    codes: Sheet
    ids: list[str]
    features: list[Feature]
    numbers: Sheet  # each cell's index in `features`, if there are any
    feature_codes: Sequence[int] = ()

    @property
    def properties(self) -> list[str]:
        return _properties(self.features)

    def codes_at(self, points: Block) -> dict[int, int]:
        """The code of each point that lies in a polygon, by its row among the points."""
        if not self.features:
            return {}
        owners = [n for n, feature in enumerate(self.features) for _ in feature.polygons]
        tree = shapely.STRtree(np.concatenate([feature.polygons for feature in self.features]))
        finite = np.flatnonzero(np.isfinite(points).all(axis=1))
        found = tree.query(shapely.points(points[finite]), "intersects")
        # The last polygon to hold a point has it, as with cells.
        return {int(finite[p]): self.feature_codes[owners[n]] for p, n in sorted(found.T.tolist())}

    def has_property(self, name: str) -> bool:
        return any(_property(feature, name) is not None for feature in self.features)

    def property_values(self, name: str) -> Sheet:
        """A numeric property of the polygons, on the grid."""
        found = [_property(feature, name) for feature in self.features]
        values = [np.nan if value is None else _number(value) for value in found]
        if None in values:
            number = values.index(None)
            raise bad_zones(
                f"the {name} of polygon {number + 1} is {found[number]!r}. Give a number, or null "
                "for no data"
            )
        return cellwise(np.array([*values, np.nan], dtype=np.float32).take, self.numbers)


def read_zones(reader: LayerReader, terrain: Terrain, name: str) -> Zoning:
    with within("map.zones"):
        if is_vector_file(reader.path(name)):
            return _polygon_zones(reader, terrain, name)
    reader.note_unused(("zone_field", "zone_layer"), f"{name} is a raster")
    values = reader.raster("map.zones", name, "class")
    values = cellwise(lambda v, slope: np.where(np.isnan(slope), np.nan, v), values, terrain.slope)
    distinct = _distinct(values, _MOST_ZONES)
    if len(distinct) > _MOST_ZONES:
        raise bad_zones(
            f"map.zones: {name} has over {_MOST_ZONES:,} different values. Give a raster of "
            "classes, or name this one as the value of a key"
        )

    def code(block: Block) -> Block:
        return np.where(np.isnan(block), NO_CODE, distinct.searchsorted(block)).astype(np.int16)

    codes = reader.keep(cellwise(code, values))
    return Zoning(codes, [_id_text(value) for value in distinct], [], codes)


def _distinct(values: Sheet, most: int) -> Block:
    """The different values other than NaN. The search ends when there are more than `most`."""
    found = values[:1][0, :0]
    for _, block in values.blocks():
        if len(found := np.union1d(found, block[~np.isnan(block)])) > most:
            break
    return found


def _polygon_zones(reader: LayerReader, terrain: Terrain, name: str) -> Zoning:
    path, crs = reader.path(name), reader.crs_of("map.zones")
    found = read_features(path, reader.grid, crs, reader.stated_crs, layer=reader.table.zone_layer)
    reader.add_side_files(name, side_files(path))
    features = [feature for feature in found if feature.polygons.size]
    if not features:
        raise bad_zones(f"{name} holds points, but zones must be polygons")
    numbers = feature_numbers(features, reader.grid, reader.folder)
    with within(name):
        if (numbers >= 0).first() is None:
            raise InputError(
                f"does not overlap the terrain ({reader.grid}). Check that it is the right file, "
                "and the CRS of both",
                code="no-overlap",
            )
        reader.note_gaps(name, numbers < 0)
        field = _zone_field(features, reader.table.zone_field, reader.table.zone)
    labels = ["all" if field is None else _property(feature, field) for feature in features]
    on_terrain = cellwise(lambda n, slope: np.where(np.isnan(slope), -1, n), numbers, terrain.slope)
    present = np.setdiff1d(_distinct(on_terrain, len(features) + 1), [-1])
    if unnamed := [number + 1 for number in present if labels[number] is None]:
        raise bad_zones(f"{name}: polygon {unnamed[0]} has no {field}. Fill it in")
    ids = sorted({_id_text(labels[number]) for number in present}, key=_order)
    if len(ids) > _MOST_ZONES:
        raise bad_zones(f"{name}: {field} has {len(ids):,} values. Set map.zone_field to a class")
    codes = np.full(len(features) + 1, NO_CODE, dtype=np.int16)
    index = {zone: code for code, zone in enumerate(ids)}
    codes[:-1] = [index.get(_id_text(label), NO_CODE) for label in labels]
    return Zoning(cellwise(codes.take, numbers), ids, features, numbers, codes.tolist())


def _zone_field(
    features: list[Feature], given: str | None, tables: Mapping[str, object]
) -> str | None:
    """The property that names the zones: as given, or the one that the zone tables fit."""
    fields = _properties(features)
    listing = ", ".join(fields) or "none"
    if given is not None:
        if all(_property(feature, given) is None for feature in features):
            raise bad_zones(f"no polygon has the property {given}; they have {listing}")
        return given
    if not tables:
        return fields[0] if len(fields) == 1 else None
    matches = {
        field: tuple(table_for(_id_text(f.properties.get(field)), tables) for f in features)
        for field in fields
    }
    counts = {field: len(set(found) - {None}) for field, found in matches.items()}
    best = [field for field in fields if counts[field] == max(counts.values()) > 0]
    # An id is often a mere row number, which whole-numbered zones would fit by chance.
    best = [field for field in best if field.lower() not in ("id", "fid")] or best
    if len({matches[field] for field in best}) != 1:
        raise bad_zones(
            f"cannot tell which property holds the zones {', '.join(tables)}. Set map.zone_field "
            f"to one of {listing}"
        )
    return best[0]


def _properties(features: list[Feature]) -> list[str]:
    return list(dict.fromkeys(key for feature in features for key in feature.properties))


def _property(feature: Feature, name: str) -> object:
    if name in feature.properties:
        return feature.properties[name]
    return next((v for key, v in feature.properties.items() if _folded(key) == _folded(name)), None)


def _folded(text: str) -> str:
    """The same in any letter case, and whichever way its accents are stored."""
    return unicodedata.normalize("NFC", text).strip().casefold()


def _number(value: object) -> float | None:
    try:
        return float(value if isinstance(value, int | float) else str(value))
    except ValueError:
        return None


def _id_text(value: object) -> str:
    if not isinstance(value, float | np.floating):
        return unicodedata.normalize("NFC", str(value)).strip()
    if float(value).is_integer():
        return str(int(value))
    return str(np.float32(value) if np.float32(value) == value else value)


def _order(zone: str) -> tuple[float, str]:
    number = _number(zone)
    return (np.inf if number is None else number, zone)


def table_for(zone: str, tables: Mapping[str, object]) -> str | None:
    """The name of a zone's table: the same text, or the same number, or in another letter case."""
    if zone in tables:
        return zone
    number = _number(zone)
    for name in tables:
        if _folded(name) == _folded(zone) or None is not number == _number(name):
            return name
    return None


def zone_scenario(scenario: Scenario, keys: Mapping[str, object]) -> Scenario:
    """The scenario with a zone's keys in place, checked as if it had been written so."""
    document = scenario.document()
    document["map"].pop("zone", None)
    for name in ("motion", "sweep", "test"):
        document.pop(name, None)
    overrides = {_dotted(key): value for key, value in _flat(keys).items() if key != "name"}
    built = scenario_from(overridden(document, overrides), None)
    return built.model_copy(update={"motion": scenario.motion, "source": scenario.source})


def _flat(keys: Mapping[str, object], prefix: str = "") -> dict[str, object]:
    flat: dict[str, object] = {}
    for key, value in keys.items():
        dotted = prefix + key.lower()
        flat |= _flat(value, f"{dotted}.") if isinstance(value, Mapping) else {dotted: value}
    return flat


def _dotted(key: str) -> str:
    """A zone's key may say its table, as `joint.jrc`, or leave it out."""
    homes = {k: name for name in ("slope", "joint") for m in MODELS[name] for k in keys_of(m)}
    homes |= dict.fromkeys(BEDDING_KEYS, "map")
    table, _, name = key.rpartition(".")
    if name not in homes:
        raise InputError(
            f"{key} is no slope, joint or bedding key; {suggest(name, homes)}", code="unknown-key"
        )
    if table not in ("", homes[name]):
        raise InputError(
            f"{key} is an unknown key; did you mean {homes[name]}.{name}?", code="unknown-key"
        )
    return f"{homes[name]}.{name}"
