"""`slidesim sweep`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.console import print_files, print_json, print_table, warn
from slidesim.cli.long_work import Resume, Scheduler, Workers, long_work
from slidesim.cli.options import Json, NoPlots, Out, Overrides, ScenarioFile, output_folder


def command(
    scenario: ScenarioFile,
    /,
    *,
    overrides: Overrides = None,
    baselines: Annotated[bool, Parameter(help="Also solve each case's two baselines.")] = False,
    hazard: Annotated[Path | None, Parameter(help="Hazard curve (CSV), for annual rates.")] = None,
    csv: Annotated[bool, Parameter(help="Write sweep.csv even past a million rows.")] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    resume: Resume = False,
    out: Out = None,
    no_plots: NoPlots = False,
    as_json: Json = False,
) -> None:
    """Run a grid or Monte Carlo study, with its percentiles and fragility curves.

    Example: `slidesim sweep scenarios/sweep-fragility.toml --set sweep.samples=64`
    """
    from slidesim.analyses.sweep.cases import run_sweep
    from slidesim.analyses.sweep.idle_keys import idle_overrides
    from slidesim.export.saving import save
    from slidesim.present.sweep_summary import (
        sweep_document,
        sweep_facts,
        sweep_finding,
        sweep_tables,
    )
    from slidesim.results.stored import stored_warnings
    from slidesim.scenario.loading import load_scenario

    flags = ["sweep.baselines=true"] * baselines + [f"sweep.hazard_curve={hazard}"] * bool(hazard)
    loaded = load_scenario(scenario, [*(overrides or ()), *flags])
    folder = output_folder(out, scenario)
    with long_work("sweep", folder, workers, scheduler, resume) as execution:
        study = run_sweep(loaded, execution)
        files = save(study, folder, plots=not no_plots, csv=csv)
    warnings = [*idle_overrides(loaded, overrides or ()), *stored_warnings(study)]

    if as_json:
        print_json(sweep_document(study) | {"warnings": warnings, "files": files})
    else:
        print(study.attrs["title"], end="\n\n")
        print_table(None, sweep_facts(study))
        for table in sweep_tables(study):
            print()
            print_table(*table)
        print(f"\n{sweep_finding(study)}\n")
        print_files(files)
    warn(warnings)
