"""`slidesim sweep`."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.console import print_files, print_json, print_table, warn
from slidesim.cli.long_work import Resume, Scheduler, Workers, long_work
from slidesim.cli.options import Json, NoPlots, Out, Overrides, ScenarioFile, output_folder
from slidesim.core.messages import Message


def command(
    scenario: ScenarioFile,
    /,
    *,
    overrides: Overrides = None,
    baselines: Annotated[
        bool,
        Parameter(
            help="Also solve each case at constant peak strength and at constant residual strength."
        ),
    ] = False,
    hazard: Annotated[
        Path | None,
        Parameter(
            help="A hazard curve (CSV), to find how often a year each displacement is exceeded."
        ),
    ] = None,
    csv: Annotated[
        bool, Parameter(help="Write `sweep.csv` even if it has more than a million rows.")
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    resume: Resume = False,
    out: Out = None,
    no_plots: NoPlots = False,
    as_json: Json = False,
) -> None:
    """Analyse many cases: a suite of records, a range of values or random samples.

    The scenario needs a `[sweep]` table. It writes `sweep.nc`, `sweep.csv` and figures.

    Example: `slidesim sweep scenarios/sweep-fragility.toml --set sweep.samples=64`
    """
    from slidesim.analyses.sweep.cases import run_sweep
    from slidesim.export.saving import save
    from slidesim.present.sweep_summary import (
        sweep_document,
        sweep_facts,
        sweep_finding,
        sweep_tables,
    )
    from slidesim.results.groups import varied
    from slidesim.results.stored import stored_warnings
    from slidesim.scenario.loading import load_scenario

    flags = ["sweep.baselines=true"] * baselines + [f"sweep.hazard_curve={hazard}"] * bool(hazard)
    loaded = load_scenario(scenario, [*(overrides or ()), *flags])
    folder = output_folder(out, scenario)
    with long_work("sweep", folder, workers, scheduler, resume) as execution:
        study = run_sweep(loaded, execution)
        files = save(study, folder, plots=not no_plots, csv=csv)
    warnings = [*_replaced(list(varied(study)), overrides or ()), *stored_warnings(study)]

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


def _replaced(varied: list[str], overrides: Iterable[str]) -> Iterator[Message]:
    """Values from `--set` that the sweep replaces with its own."""
    for text in overrides:
        key, _, value = (part.strip() for part in text.lower().replace('"', "").partition("="))
        if value and key in varied:
            yield Message(
                "idle-key",
                f"--set {key} has no effect, since the sweep varies that key. To hold it at one "
                f'value, write --set "sweep.vary.{key}=[VALUE]".',
                key=key,
            )
