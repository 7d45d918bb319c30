"""What `run` and `newmark` print."""

from pathlib import Path

import xarray as xr

from slidesim.cli.console import print_files, print_json, print_table, warn
from slidesim.present.run_setting import run_setting
from slidesim.present.run_summary import estimate_rows, run_finding, run_summary, run_tables
from slidesim.present.variant_summary import model_range, range_finding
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
                "model_range": model_range(result),
                "range_finding": range_finding(result) or None,
                "warnings": warnings,
                "files": files,
            }
        )
    else:
        print(result.attrs["title"], end="\n\n")
        for table in run_tables(result):
            print_table(*table)
            print()
        print(f"{run_finding(result)}\n{range_finding(result)}".strip(), end="\n\n")
        if "model" in result.dims:
            print_table(*estimate_rows(result))
            print()
        print_files(files)
    warn(warnings)
