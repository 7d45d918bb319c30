"""What `run` and `newmark` print."""

from pathlib import Path

import xarray as xr

from slidesim.cli.console import print_files, print_json, print_table, warn
from slidesim.present.run_summary import (
    estimate_rows,
    run_facts,
    run_finding,
    run_rows,
    run_setting,
    run_summary,
)
from slidesim.results.stored import stored_warnings


def print_run(result: xr.Dataset, files: list[Path], *, as_json: bool) -> None:
    warnings = stored_warnings(result)
    if as_json:
        words = {"title": result.attrs["title"], "finding": run_finding(result)}
        print_json(
            {
                **words,
                **run_setting(result),
                **run_summary(result),
                "warnings": warnings,
                "files": files,
            }
        )
    else:
        print(result.attrs["title"], end="\n\n")
        print_table(None, run_facts(result))
        print()
        print_table(*run_rows(result))
        print(f"\n{run_finding(result)}\n")
        if "model" in result.dims:
            print_table(*estimate_rows(result))
            print()
        print_files(files)
    warn(warnings)
