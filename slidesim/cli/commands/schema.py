"""`slidesim schema`."""

import json

from slidesim.cli.options import Json


def command(*, as_json: Json = True) -> None:
    """Print the JSON Schema with which an editor can check scenario files.

    Example: `slidesim schema > scenario.schema.json`
    """
    from slidesim.scenario.schema import scenario_schema

    print(json.dumps(scenario_schema(), indent=2, allow_nan=False))
