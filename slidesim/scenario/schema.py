"""The scenario's JSON Schema, for editors."""

from typing import Any

from slidesim.geometry.section import POLYLINES
from slidesim.scenario.from_keys import MODELS, PICKED_BY
from slidesim.scenario.scenario import Scenario

_BOUNDS = {"minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"}


def scenario_schema() -> dict[str, Any]:
    """Keys that a sweep or a map can supply are required only where there is neither."""
    definitions: dict[str, Any] = {}
    anywhere: dict[str, Any] = {
        "title": {"type": "string", "description": Scenario.model_fields["title"].description}
    }
    single: dict[str, Any] = {}
    for name, models in MODELS.items():
        schemas = [_without_null(model.model_json_schema()) for model in models]
        for schema in schemas:
            definitions |= schema.pop("$defs", {})
            for key in schema["properties"].keys() & POLYLINES:
                points = schema["properties"][key]
                either = {"anyOf": [points, {"type": "string"}]}
                schema["properties"][key] = {"description": points.pop("description"), **either}
        if name in PICKED_BY:
            for schema in schemas[1:]:
                schema["required"] = [PICKED_BY[name], *schema.get("required", [])]
            anywhere[name], single[name] = _any_keys(schemas, PICKED_BY[name]), {"anyOf": schemas}
        else:
            anywhere[name] = schemas[0]
    for tables, joint in ((anywhere, "AnyJoint"), (single, "Joint")):
        definitions[joint], tables["joint"] = tables["joint"], {"$ref": f"#/$defs/{joint}"}
        tables["joints"] = {"type": "object", "additionalProperties": tables["joint"]}
    definitions["Motion"], motion = anywhere["motion"], {"$ref": "#/$defs/Motion"}
    anywhere["motion"] = {"anyOf": [motion, {"type": "array", "items": motion, "minItems": 1}]}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "slidesim scenario",
        "type": "object",
        "properties": anywhere,
        "additionalProperties": False,
        "if": {"anyOf": [{"required": ["sweep"]}, {"required": ["map"]}]},
        "else": {"properties": single},
        "$defs": definitions,
    }


def _any_keys(schemas: list[dict[str, Any]], picker: str) -> dict[str, Any]:
    """A table with the keys of all its models, where a number may be a raster's name."""
    keys: dict[str, Any] = {}
    for schema in schemas:
        for key, rules in schema["properties"].items():
            raster = {"type": ["number", "string"]} if rules.get("type") == "number" else {}
            known = keys.setdefault(key, rules | raster)
            # A bound holds only if all the models with this key share it.
            for bound in _BOUNDS & known.keys():
                if known[bound] != rules.get(bound):
                    del known[bound]
    names = [schema["properties"][picker]["const"] for schema in schemas]
    keys[picker] = {"enum": names, "default": names[0]}
    return {"type": "object", "properties": keys, "additionalProperties": False}


def _without_null(schema: Any) -> Any:
    """TOML has no null: a key that may be None is simply left out."""
    if isinstance(schema, list):
        return [_without_null(item) for item in schema if item != {"type": "null"}]
    if not isinstance(schema, dict):
        return schema
    cleaned = {key: _without_null(item) for key, item in schema.items() if item is not None}
    only = cleaned.pop("anyOf")[0] if len(cleaned.get("anyOf", ())) == 1 else {}
    return only | cleaned
