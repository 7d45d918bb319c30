"""`slidesim threshold`."""

import math
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.console import print_json, print_table, warn
from slidesim.cli.options import Json, Overrides, ScenarioFile
from slidesim.core.errors import InputError


def command(
    scenario: ScenarioFile,
    /,
    *,
    displacement_m: Annotated[float | None, Parameter(help="The slip to reach, in m.")] = None,
    displacement_cm: Annotated[float | None, Parameter(help="Or in cm.")] = None,
    runaway: Annotated[bool, Parameter(help="Or a collapse, which is the default.")] = False,
    key: Annotated[
        str, Parameter(help="The numeric key to search over.")
    ] = "motion.scale_to_pga_g",
    low: Annotated[
        float | None, Parameter(name="--from", help="Low end of the search. Default: found.")
    ] = None,
    high: Annotated[
        float | None, Parameter(name="--to", help="High end of the search. Default: found.")
    ] = None,
    overrides: Overrides = None,
    as_json: Json = False,
) -> None:
    """Find the smallest PGA that reaches a displacement or a runaway, or back-analyse any key.

    Example: `slidesim threshold scenarios/runaway.toml --displacement-cm 5`
    """
    from slidesim.analyses.threshold.search import threshold
    from slidesim.cli.compiling import announce_compiling
    from slidesim.core.units import CM
    from slidesim.scenario.loading import load_scenario

    in_metres = None if displacement_cm is None else displacement_cm * CM
    goals = [goal for goal in (displacement_m, in_metres) if goal is not None] + [
        math.inf
    ] * runaway
    if len(goals) > 1:
        raise InputError("give only one of --displacement-m, --displacement-cm and --runaway")
    goal = goals[0] if goals else math.inf
    with announce_compiling():
        found = threshold(load_scenario(scenario, overrides), goal, key=key, low=low, high=high)
    finding = f"Where the slope first {'collapses' if goal == math.inf else f'slides {goal:g} m'}"
    if as_json:
        print_json(
            {
                "finding": finding,
                "displacement_m": goal,
                "runaway": goal == math.inf,
                "results": [one._asdict() for one in found.results],
                "warnings": found.warnings,
            }
        )
    else:
        print(finding, end="\n\n")
        print_table(
            ["Record", "Polarity", key],
            (
                [one.record, one.polarity, "none" if math.isnan(one.value) else f"{one.value:.4g}"]
                for one in found.results
            ),
        )
    warn(found.warnings)
