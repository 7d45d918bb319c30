"""`slidesim sensitivity`."""

from slidesim.cli.console import print_blocks, print_files, print_json, warn
from slidesim.cli.options import Json, NoPlots, Out, Overrides, ScenarioFile, output_folder


def command(
    scenario: ScenarioFile,
    /,
    *,
    overrides: Overrides = None,
    out: Out = None,
    no_plots: NoPlots = False,
    as_json: Json = False,
) -> None:
    """Find which inputs and modelling choices change the displacement most.

    It changes one thing at a time, and draws a tornado chart.

    Example: `slidesim sensitivity scenarios/bedding-landslide.toml`

    Give your own ranges in `[sweep.vary]`, or as `--set "sweep.vary.joint.jrc=[5, 9]"`
    """
    from slidesim.analyses.sensitivity.study import sensitivity
    from slidesim.cli.compiling import announce_compiling
    from slidesim.export.saving import save
    from slidesim.present import variant_summary as summary
    from slidesim.results.stored import stored_warnings
    from slidesim.scenario.loading import load_scenario

    with announce_compiling():
        study = sensitivity(load_scenario(scenario, overrides))
    files = save(study, output_folder(out, scenario), plots=not no_plots)
    warnings = stored_warnings(study)
    if as_json:
        print_json({**summary.sensitivity_summary(study), "warnings": warnings, "files": files})
    else:
        tables = summary.sensitivity_tables(study)
        print_blocks(study.attrs["title"], *tables, summary.sensitivity_finding(study))
        print_files(files)
    warn(warnings)
