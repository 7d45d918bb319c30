"""`slidesim run`."""

from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.options import Json, NoPlots, Out, Overrides, ScenarioFile, output_folder
from slidesim.cli.run_options import (
    Estimates,
    Magnitude,
    notice_idle_magnitude,
    notice_overridden,
    with_estimates,
)


def command(
    scenario: ScenarioFile,
    /,
    *,
    overrides: Overrides = None,
    estimates: Estimates = False,
    magnitude: Magnitude = None,
    no_range: Annotated[
        bool, Parameter(help="Do not compute how the slip changes with other modelling choices.")
    ] = False,
    out: Out = None,
    no_plots: NoPlots = False,
    as_json: Json = False,
) -> None:
    """Find the factor of safety of one slope, and how far it slides in an earthquake.

    It prints a summary, and writes `result.nc` and figures.

    Example: `slidesim run scenarios/bedding-landslide.toml --set joint.jrc=6`
    """
    from slidesim.analyses.run import run
    from slidesim.cli.compiling import announce_compiling
    from slidesim.cli.run_output import print_run
    from slidesim.core.interpreted import without_compiling
    from slidesim.export.saving import save
    from slidesim.scenario.loading import load_scenario

    notice_overridden(["analysis.model_range"] if no_range else [], overrides)
    overrides = with_estimates(overrides, estimates, magnitude)
    overrides = ["analysis.model_range=false"] * no_range + overrides
    loaded = load_scenario(scenario, overrides)
    with announce_compiling():
        result = without_compiling(lambda: run(loaded))
    notice_idle_magnitude(result, magnitude)
    files = save(result, output_folder(out, scenario), plots=not no_plots)
    print_run(result, files, as_json=as_json)
