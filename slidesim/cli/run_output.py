"""What `run` and `newmark` print."""

from pathlib import Path

import xarray as xr

from slidesim.cli.console import print_blocks, print_files, print_json, warn
from slidesim.present.run_setting import run_setting
from slidesim.present.run_summary import estimate_rows, run_finding, run_summary, run_tables
from slidesim.present.variant_summary import model_range, range_finding
from slidesim.results.stored import stored_warnings


def print_run(result: xr.Dataset, files: list[Path], *, as_json: bool) -> None:
    warnings = stored_warnings(result)
    if as_json:
        document = {"title": result.attrs["title"], "finding": run_finding(result)}
        document |= run_setting(result) | run_summary(result)
        span = {"model_range": model_range(result), "range_finding": range_finding(result) or None}
        print_json({**document, **span, "warnings": warnings, "files": files})
    else:
        finding = f"{run_finding(result)}\n{range_finding(result)}".strip()
        estimates = [estimate_rows(result)] if "model" in result.dims else []
        print_blocks(result.attrs["title"], *run_tables(result), finding, *estimates)
        print_files(files)
    warn(warnings)
