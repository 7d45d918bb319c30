"""Changing the keys in a TOML text, and leaving its comments and layout as they are."""

from collections.abc import MutableMapping
from typing import Any

import tomlkit
from tomlkit.items import AoT, InlineTable

from slidesim.core.tables import Keys


def rewritten(text: str, old: Keys, new: Keys) -> str:
    """The text that holds the keys `old`, changed to hold `new`."""
    document = tomlkit.parse(text.replace("\N{NO-BREAK SPACE}", " "))
    _merge(document, old, new)
    return document.as_string()


def literal(value: object) -> str:
    """A value as TOML writes it on one line."""
    return str(_inline(value).as_string())


def same(one: object, other: object) -> bool:
    """Equal, where true is not 1."""
    return one == other and isinstance(one, bool) == isinstance(other, bool)


def _inline(value: object) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return tomlkit.item(value)


def _merge(table: MutableMapping[str, Any], old: Keys, new: Keys) -> None:
    written = {key.lower(): key for key in table} | {key: key for key in table}
    for key in old.keys() - new.keys():
        del table[written[key]]
    for key, value in new.items():
        name, former = written.get(key, key), old.get(key)
        if same(former, value):
            continue
        if isinstance(value, dict) and isinstance(former, dict):
            _merge(table[name], former, value)
        elif _is_tables(value) and former and isinstance(table[name], AoT):
            for item, before, after in zip(table[name], former, value, strict=False):
                _merge(item, before, after)
            del table[name][len(value) :]
            table[name].extend(value[len(former) :])
        else:
            table[name] = (
                _inline(value) if isinstance(table, InlineTable) else _laid_out(key, value)
            )


def _laid_out(key: str, value: object) -> object:
    """A table gets a heading, unless its name is a dotted key, as in `[sweep.vary]`."""
    if "." in key:
        return _inline(value)
    return {k: _laid_out(k, v) for k, v in value.items()} if isinstance(value, dict) else value


def _is_tables(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)
