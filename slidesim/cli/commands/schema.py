"""`slidesim schema`."""

from slidesim.cli.console import print_json
from slidesim.cli.options import Json


def command(*, as_json: Json = True) -> None:
    """Print the scenario's JSON Schema, for editors.

    Example: `slidesim schema > scenario.schema.json`
    """
    from slidesim.scenario.schema import scenario_schema

    print_json(scenario_schema())
