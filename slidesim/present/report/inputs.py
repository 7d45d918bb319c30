"""A stored scenario as tables of key, value, unit and meaning."""

from collections.abc import Iterator, Mapping

import xarray as xr

from slidesim.results.fields import key_units
from slidesim.results.stored import stored_scenario, stored_warnings
from slidesim.scenario.from_keys import kind_of
from slidesim.scenario.stored_inputs import key_meanings

_VARY = "sweep.vary"
_UNITS = dict.fromkeys(("ground", "base", "water_table"), "m")
_CASE = ("slope", "joint", "joints", "motion", "analysis")
_USED = {
    "run": _CASE,
    "sensitivity": (*_CASE, "sweep"),
    "sweep": (*_CASE, "sweep"),
    "threshold": (*_CASE, "sweep"),
    "map": (*_CASE, "map"),
    "shear": ("joint", "test"),
    "selection": ("selection",),
}


def used_tables(dataset: xr.Dataset) -> dict[str, object]:
    """The tables that went into this result. One scenario can serve several commands."""
    document = stored_scenario(dataset)[0]
    return {n: document[n] for n in _USED[dataset.attrs["slidesim_kind"]] if n in document}


def table_at(document: Mapping[str, object], *place: str) -> Mapping[str, object]:
    """The keys of a nested table, or none if the scenario lacks it."""
    for name in place:
        inner = document.get(name)
        document = inner if isinstance(inner, Mapping) else {}
    return document


def input_tables(dataset: xr.Dataset) -> dict[str, list[list[str]]]:
    """The rows of each table, such as `slope`, `motion.2` or `map.zone.1`."""
    document, meanings = used_tables(dataset), key_meanings(dataset)
    # A sensitivity starts from the table's own values.
    is_sensitivity = dataset.attrs["slidesim_kind"] == "sensitivity"
    varied = {} if is_sensitivity else table_at(document, "sweep", "vary")
    replaced = {one.data["key"] for one in stored_warnings(dataset) if "replaced_by" in one.data}
    unused, searched, tables = {*varied, *replaced}, dataset.attrs.get("threshold_key"), {}
    for place, keys in _flat_tables("", document):
        owner = kind_of(place)
        rows = []
        for key, value in keys.items():
            dotted = key if place == _VARY else f"{owner}.{key}"
            # The sweep's values take the place of the table's own.
            if place == _VARY or unused.isdisjoint((dotted, f"{place}.{key}")):
                general = f"{kind_of(dotted)}.{key.rpartition('.')[2]}"
                meaning = meanings.get(f"{place}.{key}") or meanings.get(general, "")
                text = "searched for" if searched in (dotted, f"{place}.{key}") else _text(value)
                rows.append([key, text, _UNITS.get(key) or key_units(key)[1], meaning])
        if place and rows:
            tables[place] = rows
    return tables


def _flat_tables(
    place: str, table: Mapping[str, object]
) -> Iterator[tuple[str, dict[str, object]]]:
    inner: dict[str, Mapping[str, object]] = {}
    for key, value in table.items() if place != _VARY else ():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            inner[key] = {str(number): item for number, item in enumerate(value, start=1)}
        elif isinstance(value, dict):
            inner[key] = value
    yield place, {key: value for key, value in table.items() if key not in inner and value != []}
    for key, value in inner.items():
        yield from _flat_tables(f"{place}.{key}".removeprefix("."), value)


def _text(value: object, nested: bool = False) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        listed = ", ".join(_text(item, nested=True) for item in value)
        return f"({listed})" if nested else listed
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.10g}" if isinstance(value, float) else str(value)
