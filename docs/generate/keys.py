"""The reference of scenario keys, from the models."""

import json
import re
from functools import partial

from slidesim.geometry.base import Slope
from slidesim.joints.base import Joint
from slidesim.motion.processing import Processing
from slidesim.scenario.earthquake_table import ScenarioEarthquake
from slidesim.scenario.from_keys import MODELS, PICKED_BY, models_by_name
from slidesim.scenario.map_table import LayerOptions
from slidesim.scenario.sweep_table import Distribution, Range
from slidesim.scenario.table_errors import choices_of, keys_of
from slidesim.scenario.target_tables import CODES, Earthquake

HEADER = ["Key", "Default", "Allowed", "Meaning"]
BASES = {"slope": Slope, "joint": Joint}


def range_text(model, name):
    """With each limit written out: 100000000, and not 1e+08."""
    limits = iter(model.bounds(name).values())
    return re.sub(
        r"-?\d\S*", lambda _: f"{next(limits):.10f}".rstrip("0").rstrip("."), model.range_text(name)
    )


def row(model, key):
    name = keys_of(model)[key]
    field = model.model_fields[name]
    default = "required" if field.is_required() else f"`{json.dumps(field.default)}`"
    allowed = ", ".join(f"`{json.dumps(choice)}`" for choice in choices_of(model, key))
    return [
        f"`{key}`",
        "" if default in ("`null`", "`[]`", "`{}`") else default,
        allowed or range_text(model, name),
        field.description.replace("|", r"\|"),
    ]


def table(model, base=None):
    """A model's keys, the required ones first, less those that are just as in its base."""
    keys = [key for key in keys_of(model) if key not in PICKED_BY.values()]
    if issubclass(model, Processing):  # the record comes before what is done to it
        keys.sort(key=lambda key: key in Processing.model_fields)
    rows = [row(model, key) for key in keys]
    shared = table(base) if base else []
    return [HEADER, *sorted((r for r in rows if r not in shared), key=lambda r: r[1] != "required")]


TABLES = {
    **{f"keys-{name}": partial(table, BASES.get(name, MODELS[name][0])) for name in MODELS},
    **{
        f"keys-{name}-{choice}": partial(table, model, base)
        for name, base in BASES.items()
        for choice, model in models_by_name(name).items()
    },
    **{f"keys-target-{name}": partial(table, model) for name, model in CODES.items()},
    "keys-target-earthquake": partial(table, Earthquake),
    "keys-earthquake": partial(table, ScenarioEarthquake),
    "keys-range": partial(table, Range),
    "keys-distribution": partial(table, Distribution),
    "keys-layer": partial(table, LayerOptions),
}
