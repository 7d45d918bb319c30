"""`slidesim select`."""

from pathlib import Path

from slidesim.cli.console import print_files, print_json, print_table, warn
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
    """Choose and scale records from your library to match a target spectrum.

    The scenario needs a `[selection]` table. The command writes `suite.csv`. To analyse a slope
    under these records, name that file as `cases` in `[sweep]`.

    Example: `slidesim select scenarios/select-suite.toml --set selection.count=4`
    """
    from slidesim.analyses.selection.suite import select
    from slidesim.cli.compiling import announce_compiling
    from slidesim.cli.long_work import progress_bar
    from slidesim.export.saving import save
    from slidesim.present import selection_summary as summary
    from slidesim.results.stored import stored_warnings
    from slidesim.scenario.loading import load_scenario

    loaded = load_scenario(scenario, overrides)
    with announce_compiling(), progress_bar("Indexing the library") as progress:
        suite = select(loaded, progress=progress)
    folder = output_folder(out, scenario)
    files, warnings = save(suite, folder, plots=not no_plots), stored_warnings(suite)
    if as_json:
        columns = summary.suite_cases(suite, Path())
        # In full, so that a program can open them from any folder.
        columns["file"] = [Path(str(name)).resolve().as_posix() for name in columns["file"]]
        columns["misfit"] = suite["misfit"].values.tolist()
        columns["event"] = [name or None for name in suite["event"].values.tolist()]
        rows = zip(*columns.values(), strict=True)
        checks = [check._asdict() for check in summary.checks_of(suite)]
        print_json(
            {
                "title": suite.attrs["title"],
                "finding": summary.selection_finding(suite),
                "records": [dict(zip(columns, row, strict=True)) for row in rows],
                "suite_misfit": float(suite["suite_misfit"]),
                "rule": {"met": bool(suite["rule_met"]), "checks": checks},
                "unreadable": summary.unreadable_files(suite),
                "warnings": warnings,
                "files": files,
            }
        )
    else:
        print(suite.attrs["title"], summary.selection_finding(suite), sep="\n", end="\n\n")
        print_table(None, summary.selection_facts(suite))
        print()
        print_table(*summary.record_rows(suite))
        print_files(files)
    warn(warnings)
