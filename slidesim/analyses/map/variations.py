"""From `[map.vary]` to the samples of each zone, checked before the work."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slidesim.analyses.map.geology import DIP, DIRECTION, Layer, Zone
from slidesim.analyses.map.ground_motion import MEASURES, GroundMotion
from slidesim.analyses.map.layers import LayerReader
from slidesim.analyses.map.samples import BEDDING, SIGMA, SPREAD, Draw
from slidesim.analyses.map.zones import BEDDING_KEYS, Zoning, table_for
from slidesim.analyses.sweep.sampling import draw, leaves_range
from slidesim.core.errors import InputError, suggest, within
from slidesim.core.tables import Deferred, Table
from slidesim.gis.sheets import Sheet, greatest
from slidesim.scenario.from_keys import MODELS, leaf_keys
from slidesim.scenario.map_table import MapLayers
from slidesim.scenario.map_vary import varied_key
from slidesim.scenario.motion_table import SCALING_KEYS, Motion
from slidesim.scenario.sweep_table import Distribution, Sweep
from slidesim.scenario.table_errors import keys_of


class _Variation(NamedTuple):
    written: str
    zone: str
    key: str  # as in a `Draw`
    how: str
    distribution: Distribution

    @property
    def place(self) -> str:
        return f'map.vary."{self.written}"'


def read_variations(
    reader: LayerReader, zoning: Zoning | None, zones: list[Zone], motion: GroundMotion
) -> tuple[list[Zone], list[list[Draw]]]:
    """The zones with every value that an offset or a factor needs, and the samples of each.

    A zone's samples are those of a sweep over the keys that it takes, in their order.
    """
    table, names = reader.table, [""] if zoning is None else zoning.ids
    if not table.vary:
        return zones, [[] for _ in zones]
    variations = [_parsed(written, how) for written, how in table.vary.items()]
    if len({one[1:4] for one in variations}) < len(variations):
        raise InputError("[map.vary] gives one key twice; keep one", code="conflict")
    used, drawn, built = set[str](), dict[tuple[str, ...], list[Draw]](), []
    for name, zone in zip(names, zones, strict=True):
        own = _taken(reader, name, zone, variations, motion)
        used.update(written := tuple(one.written for one in own))
        if written not in drawn:
            drawn[written] = _drawn(table, own)
        for one in own:
            with within(one.place):
                zone = _checked(one, zone, motion, drawn[written])
        built.append((_settled(zone, drawn[written]), drawn[written]))
    for one in (one for one in variations if one.written not in used):
        _report_unused(reader, one, names, zones)
    return [zone for zone, _ in built], [draws for _, draws in built]


def _targets() -> dict[str, str]:
    """What each key that can vary stands for."""
    targets = {
        f"{table}.{key}": f"{table}.{key}"
        for table in ("joint", "slope")
        for model in MODELS[table]
        for key in keys_of(model)
        if model.is_numeric(key)
    }
    targets |= {f"map.{key}": key for key in (*MEASURES, SIGMA)}
    targets |= {f"map.{key}": target for key, target in zip(BEDDING_KEYS, BEDDING, strict=True)}
    return targets | {f"motion.{key}": f"motion.{key}" for key in SCALING_KEYS}


def _parsed(written: str, distribution: Distribution) -> _Variation:
    zone, table, name, how = varied_key(written)
    targets = _targets()
    for owner in [table] if table else ["joint", "slope", "map"]:
        if key := targets.get(f"{owner}.{name}"):
            return _Variation(written, zone, key, how, distribution)
    remedy = suggest(f"{table or 'joint'}.{name}", targets)
    if "earthquake" in table or not remedy.startswith("did"):
        remedy = "a map varies the numbers of [slope] and [joint], the bedding, map.pga_g and "
        remedy += "map.shakemap_sigma"
    raise InputError(
        f'map.vary."{written}" is no key that can have a distribution; {remedy}',
        code="unknown-key",
        key=written,
    )


def _is_in(one: _Variation, name: str, zone: Zone) -> bool:
    return any(table_for(label, {one.zone: None}) for label in (name, zone.name))


def _holder(one: _Variation, zone: Zone) -> Table | None:
    """The zone's table that has the key."""
    owner, _, name = one.key.partition(".")
    table = getattr(zone.scenario, owner) if owner in ("slope", "joint") else None
    return table if isinstance(table, Table) and name in keys_of(type(table)) else None


def _taken(
    reader: LayerReader, name: str, zone: Zone, variations: list[_Variation], motion: GroundMotion
) -> list[_Variation]:
    """A zone's own distribution, or its own number, goes before one for the whole map."""
    tables = reader.table.zone
    fixed = {key.lower() for key in leaf_keys(tables.get(table_for(name, tables) or "", {}))}
    fixed |= {key.removeprefix("bedding_") for key in fixed}
    taken: dict[tuple[str, str], _Variation] = {}
    for one in variations:
        if one.key in BEDDING:
            takes = zone.on_bedding
        elif one.key == SIGMA:
            takes = any(key.endswith(SPREAD) for key in motion.measures)
        elif one.key.startswith("motion."):
            takes = bool(motion.events)
        else:
            takes = one.key in motion.measures or _holder(one, zone) is not None
        if takes and one.zone and _is_in(one, name, zone):
            taken[one.key, one.how] = one
        elif takes and not one.zone and (one.how or one.key.rpartition(".")[2] not in fixed):
            taken.setdefault((one.key, one.how), one)
        elif takes and not one.zone and not _is_varied_in(one.key, name, zone, variations):
            text = f"Zone {zone.name} keeps its own number, so {one.place} has no effect there."
            reader.warn("idle-key", text, key=one.written)
    return list(taken.values())


def _is_varied_in(key: str, name: str, zone: Zone, variations: list[_Variation]) -> bool:
    return any(one.key == key and one.zone and _is_in(one, name, zone) for one in variations)


def _drawn(table: MapLayers, own: list[_Variation]) -> list[Draw]:
    if not own:
        return []
    # A correlation with a key of the whole map also holds where a zone has its own distribution.
    names = {one.written: one.written for one in own}
    for written, distribution in table.vary.items():
        general = _parsed(written, distribution)
        for one in own if not general.zone else ():
            if (one.key, one.how) == (general.key, general.how):
                names[written] = one.written
    rows: dict[frozenset[str], list[str | float]] = {}
    for first, second, value in table.correlation:
        if len(pair := {names.get(str(key), "") for key in (first, second)} - {""}) == 2:
            row: list[str | float] = [*sorted(pair), value]
            if pair == {first, second} or frozenset(pair) not in rows:
                rows[frozenset(pair)] = row
    sweep = Sweep(
        vary={one.written: one.distribution for one in own},
        samples=table.samples,
        seed=table.seed,
        sampler=table.sampler,
        correlation=list(rows.values()),
    )
    try:
        samples = draw(sweep)
    except InputError as error:
        raise InputError(
            *(p.reworded(p.replace("sweep.", "map.")) for p in error.problems)
        ) from None
    return [Draw(one.key, one.how, samples[one.written]) for one in own]


def _checked(one: _Variation, zone: Zone, motion: GroundMotion, draws: list[Draw]) -> Zone:
    samples = next(found.samples for found in draws if found[:2] == (one.key, one.how))
    holder, name = _holder(one, zone), one.key.rpartition(".")[2]
    layer = zone.layers.get(one.key) or motion.measures.get(one.key)
    if problems := list(_problems(one, layer, motion, float(samples.min()), float(samples.max()))):
        raise InputError(*problems, code="bad-value", key=one.written)
    if one.key in BEDDING and not one.how:
        layer = Layer(float(np.median(samples)) % 360, one.place)
        return zone._replace(layers=zone.layers | {one.key: layer})
    if holder is not None and not one.how:
        if problems := list(leaves_range(one.distribution, holder, name)):
            raise InputError(*problems)
    elif holder is not None and layer is None and (one.key, "") not in {d[:2] for d in draws}:
        if not isinstance(value := getattr(holder, name), int | float):
            raise InputError(f"{one.key} has no value to change; give it one", code="key-missing")
        return zone._replace(layers=zone.layers | {one.key: Layer(float(value))})
    return zone


def _problems(
    one: _Variation, layer: Layer | None, motion: GroundMotion, least: float, most: float
) -> Iterator[str]:
    if one.key.startswith("motion."):
        if "pga_g" in motion.measures:
            yield 'the map scales the record to its PGA; vary "map.pga_g.factor" instead'
        yield from leaves_range(one.distribution, Motion(file="-"), one.key.rpartition(".")[2])
    if one.how and (one.key == SIGMA or one.key.startswith("motion.")):
        yield f"this key takes no {one.how}; give the distribution of the key itself"
    elif one.how == "factor" and one.distribution.support()[0] < 0:
        yield "a factor cannot be negative; give min = 0 or more, or a lognormal distribution"
    elif not one.how and layer is not None and isinstance(layer.values, Sheet):
        yield (
            f"{layer.source} gives each cell its own value, which this would replace. Vary "
            f'"{one.written}.offset" to add to it, or "{one.written}.factor" to multiply it'
        )
    elif one.key in MEASURES and layer is not None and one.how != "factor":
        if least - (greatest(-layer.values) if one.how else 0) < 0:
            yield f"{one.key} falls below 0 in some samples; give a higher min, or vary its factor"
        if one.key == "pga_g" and most > 10:
            yield f"pga_g reaches {most:.3g}, more than any earthquake's PGA in g. Check its unit"


def _settled(zone: Zone, draws: list[Draw]) -> Zone:
    """A key that only another zone's distribution gives has no value in this one."""
    sampled, scenario = {found.key for found in draws if not found.how}, zone.scenario
    missing = [
        f"map.{name}"
        for name, key in zip(BEDDING_KEYS, (DIP, DIRECTION), strict=True)
        if zone.on_bedding and zone.layers[key].source is None
    ]
    for place in ("slope", "joint"):
        table = getattr(scenario, place)
        for name, value in table or ():
            key = f"{place}.{name}"
            if isinstance(value, Deferred) and not value.raster and key not in {*sampled, *BEDDING}:
                missing += [key] * type(table).model_fields[name].is_required()
                table = table.model_copy(update={name: None})
        scenario = scenario.model_copy(update={place: table})
    if missing:
        where = f"zone {zone.name}" if zone.name else "the map"
        raise InputError(
            *(f"{where} has no {key}; give it a number or a distribution" for key in missing),
            code="key-missing",
        )
    return zone._replace(scenario=scenario)


def _report_unused(
    reader: LayerReader, one: _Variation, names: list[str], zones: list[Zone]
) -> None:
    pairs = list(zip(names, zones, strict=True))
    if one.zone and not any(_is_in(one, name, zone) for name, zone in pairs):
        text = f"{one.place}: no cell is in zone {one.zone}; {suggest(one.zone, names[:20])}"
        if reader.table.area is None:
            raise InputError(text, code="unknown-zone", key=one.written)
        reader.warn("unknown-zone", text, key=one.written)
    elif one.key in BEDDING and not any(zone.on_bedding for zone in zones):
        text = f"{one.place}: nothing slides on bedding, and the terrain gives the dip; remove it"
        raise InputError(text, code="idle-key", key=one.written)
    elif not one.zone and any(_holder(one, zone) for zone in zones):
        text = f"{one.place} has no effect, since every zone gives its own."
        reader.warn("idle-key", text, key=one.written)
    else:
        where = f"zone {one.zone}" if one.zone else "this map"
        text = f"{one.place}: no law, geometry or shaking of {where} takes that key; remove it"
        raise InputError(text, code="idle-key", key=one.written)
