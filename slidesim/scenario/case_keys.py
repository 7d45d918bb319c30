"""Dotted keys, such as `joint.jrc`, that can differ from case to case."""

from slidesim.core.errors import InputError, suggest
from slidesim.core.tables import Table
from slidesim.scenario.from_keys import CASE_TABLES, MODELS, kind_of
from slidesim.scenario.motion_table import SCALING_KEYS
from slidesim.scenario.table_errors import keys_of


def model_with(key: str) -> type[Table]:
    """The first model that takes a key. An unknown key is refused."""
    table, (owner, _, name) = kind_of(key), key.rpartition(".")
    if table in CASE_TABLES and (models := [m for m in MODELS[table] if name in keys_of(m)]):
        return models[0]
    owners = [owner] if key.startswith("joints.") else [t for t in CASE_TABLES if t != "joints"]
    known = {f"{t}.{k}": None for t in owners for m in MODELS[kind_of(t)] for k in keys_of(m)}
    homes = [one for one in known if one.endswith(f".{name}")]
    remedy = f"did you mean {homes[0]}?" if homes else suggest(key, known)
    if remedy.count(",") > 20:
        remedy = "write it as table.key, such as slope.dip_deg or motion.file"
    raise InputError(f"{key} is an unknown key; {remedy}", code="unknown-key", key=key)


def is_numeric(key: str) -> bool:
    """Whether a key can differ from case to case in a batch. An unknown key is refused."""
    model = model_with(key)
    # The other numbers of [motion] change the record itself.
    return scales(key) if kind_of(key) == "motion" else model.is_numeric(key.rpartition(".")[2])


def scales(key: str) -> bool:
    """Whether a key scales a record."""
    return kind_of(key) == "motion" and key.rpartition(".")[2] in SCALING_KEYS
