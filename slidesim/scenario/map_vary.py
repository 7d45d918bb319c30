"""The keys of `[map.vary]`: what each one varies, where, and how."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from slidesim.scenario.sweep_table import Distribution
from slidesim.scenario.table_errors import keys_of

_TABLES = ("slope", "joint", "motion", "map")


class VariedKey(NamedTuple):
    """`zone.shale.joint.jrc.factor` has all four parts. Any but the name may be empty."""

    zone: str
    table: str
    name: str
    how: str  # "offset" adds to each cell's value, "factor" multiplies it, and "" replaces it


def varied_key(key: str) -> VariedKey:
    parts = key.lower().split(".")
    how = parts.pop() if len(parts) > 1 and parts[-1] in ("offset", "factor") else ""
    *owner, name = parts
    owner = owner[1:] if owner[:2] == ["map", "zone"] else owner
    if owner[:1] != ["zone"] or len(owner) == 1:
        return VariedKey("", ".".join(owner), name, how)
    table = owner.pop() if len(owner) > 2 and owner[-1] in _TABLES else ""
    return VariedKey(".".join(owner[1:]), table, name, how)


def flat_variations(vary: object, prefix: str = "") -> Iterator[tuple[str, object]]:
    """The varied keys, whether written `"joint.jrc"` or, as TOML nests it, `joint.jrc`."""
    for key, how in vary.items() if isinstance(vary, Mapping) else ():
        if isinstance(how, Mapping) and how and not how.keys() & {*keys_of(Distribution), "from"}:
            yield from flat_variations(how, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", how


def replaced_names(vary: object) -> set[str]:
    """The keys that need no value of their own, since a distribution gives it."""
    keys = (varied_key(key) for key, _ in flat_variations(vary))
    return {key.name for key in keys if not key.how}
