"""From a scenario's nested keys to its typed tables."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from slidesim.core.errors import suggest
from slidesim.core.messages import Message
from slidesim.core.tables import Deferred, Table
from slidesim.geometry import GEOMETRIES, Slope
from slidesim.geometry.section import Section
from slidesim.joints import LAWS, Joint
from slidesim.lab.shear_table import ShearTest
from slidesim.scenario.analysis_table import Analysis
from slidesim.scenario.earthquake_table import ScenarioEarthquake
from slidesim.scenario.map_table import MapLayers
from slidesim.scenario.map_vary import flat_variations, replaced_names
from slidesim.scenario.motion_table import Motion
from slidesim.scenario.polyline_files import PolylineFiles
from slidesim.scenario.selection_table import Selection
from slidesim.scenario.sweep_table import Distribution, Range, Sweep
from slidesim.scenario.table_errors import build_table, choices_of, keys_of, shown

# The models of each table. Where there are several, a key picks one and the first is the default.
MODELS: dict[str, Sequence[type[Table]]] = {
    "slope": GEOMETRIES,
    "joint": LAWS,
    "motion": (Motion,),
    "analysis": (Analysis,),
    "sweep": (Sweep,),
    "map": (MapLayers,),
    "test": (ShearTest,),
    "selection": (Selection,),
}
PICKED_BY = {"slope": "geometry", "joint": "law"}
CASE_TABLES = ("slope", "joint", "joints", "motion", "analysis")


def kind_of(place: str) -> str:
    """The entry in `MODELS` of a table or a key, such as `joint` for `joints.cross.jrc`."""
    table = place.partition(".")[0]
    return "joint" if table == "joints" else table


def models_by_name(table: str) -> dict[str, type[Slope | Joint]]:
    models: Sequence[type[Slope | Joint]] = GEOMETRIES if table == "slope" else LAWS
    return {choices_of(model, PICKED_BY[table])[0]: model for model in models}


def model_for(table: str, keys: Mapping[str, Any]) -> type[Table] | None:
    """The model that these keys pick, or None if they name an unknown one."""
    if table not in PICKED_BY or PICKED_BY[table] not in keys:
        return MODELS[table][0]
    return models_by_name(table).get(str(keys[PICKED_BY[table]]).strip().lower())


def homes_of_keys(table: str) -> Mapping[str, str]:
    """Where each key of a scenario belongs, preferring this table's other models."""
    return _homes_of_keys(table, (*GEOMETRIES, *LAWS))


@cache
def _homes_of_keys(table: str, plug_ins: tuple[type[Table], ...]) -> Mapping[str, str]:
    """`plug_ins` renews the cache when a law or a geometry is registered."""
    order = sorted(MODELS, key=lambda name: name != "selection")  # it borrows the others' keys
    homes = {key: f"[{name}]" for name in order for m in MODELS[name] for key in keys_of(m)}
    if table in PICKED_BY:
        models = models_by_name(table)
        for key in {key for model in models.values() for key in keys_of(model)}:
            names = " or ".join(f'"{name}"' for name, m in models.items() if key in keys_of(m))
            homes[key] = (
                f"{PICKED_BY[table]} = {names}. Remove the key, or change the {PICKED_BY[table]}"
            )
    return {key: home for key, home in homes.items() if home != f"[{table}]"}


def build_tables(
    document: Mapping[str, Any], source: Path | None, columns: Mapping[str, object]
) -> tuple[dict[str, Any], list[str]]:
    """A scenario's fields, and all its problems. A table that cannot be built is `Deferred`.

    `columns` are the keys that a table of cases gives.
    """
    fields: dict[str, Any] = {}
    problems: list[str] = []
    for name, keys in document.items():
        if kind_of(name) not in MODELS and name != "title":
            home = homes_of_keys("").get(name)
            remedy = (
                f"it belongs under {home}" if home else suggest(name, ["title", "joints", *MODELS])
            )
            problems.append(f"{name} is an unknown table or key; {remedy}")
        elif name == "title":
            if isinstance(keys, str):
                fields[name] = keys
            else:
                problems.append(f"title is {shown(keys)}, but must be text in quotes")

    sweep = document.get("sweep")
    if isinstance(sweep, Mapping):
        sweep = _with_typed_variations(sweep, problems)
    vary: Mapping[str, object] = sweep.vary if isinstance(sweep, Sweep) else {}
    if isinstance(sweep, Mapping) and isinstance(sweep.get("vary"), dict):
        vary = sweep["vary"]
    vary, tables = {**columns, **vary}, {**document, "sweep": sweep}
    for name in {key.partition(".")[0] for key in vary} & set(CASE_TABLES):
        tables[name] = tables.get(name) or {}
    fields["spare_keys"] = spare = dict[str, Any]()
    fields["polyline_files"] = files = PolylineFiles()

    def build(name: str, keys: Any, place: str) -> Any:
        if isinstance(keys, tuple(MODELS[name])):
            return keys
        if not isinstance(keys, Mapping):
            problems.append(f"{place} must be a table, headed [{name}]; found {shown(keys)}")
            return Deferred()
        keys = _open_to_sweep(place, dict(keys), vary, spare)
        model = model_for(name, keys)
        if model is None:
            found = keys[PICKED_BY[name]]
            remedy = suggest(str(found), models_by_name(name))
            problems.append(f"{place}.{PICKED_BY[name]} is {shown(found)}; {remedy}")
            return Deferred()
        if model is Section:
            keys, found = files.with_points(keys, vary, Path(source).parent if source else Path())
            problems.extend(found)
        if name in PICKED_BY and tables.get("map") is not None:
            keys = _open_to_map(model, keys, tables["map"])
        if name == "map":
            keys = _with_typed_map(keys, problems)
        table, found = build_table(model, keys, place, homes_of_keys(name))
        problems.extend(found)
        return table

    for name in MODELS:
        keys = tables.get(name)
        if name == "motion" and isinstance(keys, list | tuple) and keys:
            fields[name] = [build(name, k, f"motion.{n}") for n, k in enumerate(keys, start=1)]
        elif keys is not None:
            fields[name] = build(name, keys, name)
    if isinstance(named := tables.get("joints"), Mapping):
        fields["joints"] = {}
        for label, keys in named.items():
            if not isinstance(keys, Mapping | Joint) or not re.fullmatch(r"[^.\s]+", str(label)):
                problems.append(
                    f"joints.{label} must be a table headed [joints.NAME], with no dot or space "
                    "in its name. For one joint on every surface, write [joint]"
                )
                fields["joints"] = Deferred()
                break
            fields["joints"][label.lower()] = build("joint", keys, f"joints.{label.lower()}")
    elif named is not None:
        problems.append("joints must hold tables, headed [joints.NAME]; the list is slope.joints")
        fields["joints"] = Deferred()
    return fields, problems


def _with_typed_variations(sweep: Mapping[str, Any], problems: list[str]) -> dict[str, Any]:
    if not isinstance(sweep.get("vary"), Mapping):
        return dict(sweep)
    vary = {}
    for key, how in _dotted(sweep["vary"]):
        if isinstance(how, Mapping):
            is_range = "distribution" not in how and how.keys() & keys_of(Range).keys()
            model: type[Table] = Range if is_range else Distribution
            how, found = build_table(model, how, f'sweep.vary."{key}"')
            problems.extend(found)
        elif not isinstance(how, str | Range | Distribution):
            how = list(how) if isinstance(how, list | tuple) else _as_list(how)
        if isinstance(how, list) and not how:
            problems.append(f'sweep.vary."{key}" is an empty list; give at least one value')
            how = [Deferred()]
        vary[key] = how
    return {**sweep, "vary": vary}


def _with_typed_map(keys: dict[str, object], problems: list[str]) -> dict[str, object]:
    """The tables inside `[map]`, built so that each mistake is named with its own key."""
    found: list[str] = []
    if isinstance(given := keys.get("earthquake"), Mapping):
        earthquake, found = build_table(ScenarioEarthquake, given, "map.earthquake")
        keys["earthquake"] = Deferred() if found else earthquake
        problems.extend(found)
    if isinstance(keys.get("vary"), Mapping):
        vary, before = {}, len(problems)
        for key, how in flat_variations(keys["vary"]):
            vary[key], found = how, []
            if isinstance(how, Mapping) and "from" not in how:
                vary[key], found = build_table(Distribution, how, f'map.vary."{key}"')
            elif not isinstance(how, Distribution):
                example = '{ distribution = "uniform", min = 2, max = 8 }'
                text = f'map.vary."{key}" must be a distribution, such as {example}'
                found = [Message("bad-value", text, key=key)]
            problems.extend(found)
        keys["vary"] = vary if len(problems) == before else Deferred()
    return keys


def _as_list(value: Any) -> list[Any]:
    value = value.tolist() if hasattr(value, "tolist") else value
    return value if isinstance(value, list) else [value]


def _dotted(vary: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The varied keys, whether written `"joint.jrc"` or, as TOML nests it, `joint.jrc`."""
    for key, how in vary.items():
        if key == "joints" and isinstance(how, Mapping):
            for name, keys in how.items():
                inner = _dotted(keys) if isinstance(keys, Mapping) and "." not in name else None
                named = ((f"{name}.{k}", v) for k, v in inner) if inner else [(name, keys)]
                yield from ((f"joints.{dotted}", value) for dotted, value in named)
        elif (key in CASE_TABLES or key.isdecimal()) and isinstance(how, Mapping):
            yield from ((f"{key}.{inner}", value) for inner, value in _dotted(how))
        else:
            yield key, how


def _open_to_sweep(
    place: str, keys: dict[str, Any], vary: Mapping[str, Any], spare: dict[str, Any]
) -> dict[str, Any]:
    """Defer the keys that only the sweep gives, and set aside those of its other laws."""
    table = kind_of(place)
    picker = PICKED_BY.get(table, "")
    listed = _as_list(vary.get(f"{place}.{picker}", []))
    swept = [model for name in listed if (model := model_for(table, {picker: name}))]
    if swept:
        keys.setdefault(picker, choices_of(swept[0], picker)[0])
    model = model_for(table, keys)
    known = keys_of(model) if model else {}
    for key in [key for key in keys if key not in known]:
        if any(key in keys_of(other) for other in swept):
            spare[f"{place}.{key}"] = keys.pop(key)
    for dotted in vary:
        owner, _, key = dotted.rpartition(".")
        if owner in (place, place.partition(".")[0]) and key in known and key not in keys:
            # A choice that has a default needs no stand-in.
            assert model is not None
            if model.model_fields[key].default is None or model.model_fields[key].is_required():
                keys[key] = Deferred()
    return keys


def _open_to_map(model: type[Table], keys: dict[str, Any], layers: Any) -> dict[str, Any]:
    """Defer the numeric keys that the terrain, a raster or the zones give."""
    zones = layers.zone if isinstance(layers, MapLayers) else None
    zones = layers.get("zone") if isinstance(layers, Mapping) else zones
    # Each zone's own scenario is checked for missing keys when the map is made.
    supplied = {"dip_deg", *map(str.lower, leaf_keys(zones))}
    vary = layers.get("vary") if isinstance(layers, Mapping) else getattr(layers, "vary", None)
    supplied |= replaced_names(vary)
    for key in filter(model.is_numeric, keys_of(model)):
        field = model.model_fields[key]
        if isinstance(keys.get(key), str | os.PathLike):
            keys[key] = Deferred(os.fspath(keys[key]))
        elif (zones and field.is_required()) or (
            key in supplied and (field.is_required() or field.default is None)
        ):
            keys.setdefault(key, Deferred())
    return keys


def leaf_keys(keys: Any) -> Iterator[str]:
    for key, value in keys.items() if isinstance(keys, Mapping) else ():
        yield from leaf_keys(value) if isinstance(value, Mapping) else [key.rpartition(".")[2]]
