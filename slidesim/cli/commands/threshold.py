"""`slidesim threshold`."""

import math
from typing import Annotated, Literal

from cyclopts import Parameter

from slidesim.cli.console import print_blocks, print_files, print_json, warn
from slidesim.cli.options import Json, NoPlots, Out, Overrides, ScenarioFile, output_folder
from slidesim.core.errors import InputError


def command(
    scenario: ScenarioFile,
    /,
    *,
    displacement_m: Annotated[
        float | None, Parameter(help="The limit is this displacement, in m.")
    ] = None,
    displacement_cm: Annotated[
        float | None, Parameter(help="The limit is this displacement, in cm.")
    ] = None,
    runaway: Annotated[
        bool, Parameter(help="The limit is a collapse. This is the default.")
    ] = False,
    factor_of_safety: Annotated[
        float | None, Parameter(help="The limit is this static factor of safety.")
    ] = None,
    pseudostatic_factor_of_safety: Annotated[
        float | None,
        Parameter(help="The limit is this factor of safety under `analysis.seismic_coefficient`."),
    ] = None,
    over: Annotated[
        Literal["worst", "mean", "median"] | None,
        Parameter(
            help="Also find one value for the whole suite, from the worst, the mean or the "
            "median slip of its records."
        ),
    ] = None,
    key: Annotated[
        str, Parameter(help="The key whose value you want, such as `slope.anchor_force_kn_per_m`.")
    ] = "motion.scale_to_pga_g",
    low: Annotated[
        float | None,
        Parameter(name="--from", help="Lowest value to try. Default: chosen by the search."),
    ] = None,
    high: Annotated[
        float | None,
        Parameter(name="--to", help="Highest value to try. Default: chosen by the search."),
    ] = None,
    overrides: Overrides = None,
    out: Out = None,
    no_plots: NoPlots = False,
    as_json: Json = False,
) -> None:
    """Find the PGA, anchor force or other value at which a slope reaches a limit.

    The limit is a displacement, a factor of safety or a collapse. Give at most one of them.

    Example: `slidesim threshold scenarios/runaway.toml --displacement-cm 5`
    """
    from slidesim.analyses.threshold.search import threshold
    from slidesim.cli.compiling import announce_compiling
    from slidesim.core.units import CM
    from slidesim.export.saving import save
    from slidesim.present.threshold_summary import (
        threshold_document,
        threshold_finding,
        threshold_tables,
    )
    from slidesim.scenario.loading import load_scenario

    slips = (
        displacement_m,
        displacement_cm and displacement_cm * CM,
        math.inf if runaway else None,
    )
    if sum(x is not None for x in (*slips, factor_of_safety, pseudostatic_factor_of_safety)) > 1:
        raise InputError(
            "give only one of --displacement-m, --displacement-cm, --runaway, --factor-of-safety "
            "and --pseudostatic-factor-of-safety",
            code="conflict",
        )
    loaded, folder = load_scenario(scenario, overrides), output_folder(out, scenario)
    with announce_compiling():
        found = threshold(
            loaded,
            next((slip for slip in slips if slip is not None), math.inf),
            key=key,
            low=low,
            high=high,
            over=over,
            factor_of_safety=factor_of_safety,
            pseudostatic_factor_of_safety=pseudostatic_factor_of_safety,
        )
    files = save(found.dataset, folder, plots=not no_plots)
    if as_json:
        print_json(threshold_document(found.dataset) | {"warnings": found.warnings, "files": files})
    else:
        print_blocks(threshold_finding(found.dataset), *threshold_tables(found.dataset))
        print_files(files)
    warn(found.warnings)
