"""Inputs that once gave a wrong answer in silence, or were refused although they are ordinary."""

import json
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

FOLDER = Path(os.environ.get("SLIDESIM_REFERENCE_DATA", "unset"), "faults").resolve()
LIST = FOLDER / "faults.json"
FAULTS = json.loads(LIST.read_text(encoding="utf-8")) if LIST.exists() else [{"id": "none"}]
STATISTICS = {"min": np.min, "mean": np.mean, "max": np.max, "count": np.size}


def execute(cli, before, arguments):
    if before:
        assert cli(*before).status == 0
    return cli(*arguments)


def out_folder(arguments):
    return Path(arguments[arguments.index("--out") + 1])


def reading(check, finished, arguments):
    if "json" in check:
        found = finished.json
        for step in check["json"].split("."):
            found = found[int(step) if isinstance(found, list) else step]
        return found
    if "text" in check:
        return float(re.search(check["text"], finished.out)[1])
    with xr.open_dataset(out_folder(arguments) / check["netcdf"], decode_timedelta=False) as data:
        values = data[check["variable"]].values.astype(float)
    return STATISTICS[check["statistic"]](values[~np.isnan(values)]) * check.get("times", 1)


def misses(cli, fault, finished):
    """Each check that does not hold, with what was found."""
    if finished.status or not fault["wanted"]["checks"]:
        yield f"status {finished.status}: {finished.err}"
        return
    for check in fault["wanted"]["checks"]:
        if name := check.get("not_left"):
            file = out_folder(fault["args"]) / name
            if file.exists() and file.read_bytes() == (FOLDER / file).read_bytes():
                yield f"{file} is left"
            continue
        wanted = check["value"]
        if wanted == "twin":
            shutil.rmtree("examples", ignore_errors=True)
            twin = execute(cli, fault.get("twin_before"), fault["twin"])
            wanted = reading(check, twin, fault["twin"])
        elif isinstance(wanted, dict):
            wanted = reading(wanted, finished, fault["args"])
        found = reading(check, finished, fault["args"])
        if found != pytest.approx(wanted, rel=check["relative"], abs=0):
            yield f"{found} in place of {wanted}, for {check}"


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault["id"])
def test_the_answer_is_right_or_the_doubt_is_said(cli, reference, fault):
    shutil.copytree(FOLDER, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
    for folder, _, _ in os.walk("."):
        Path(folder).chmod(0o755)
    finished = execute(cli, fault.get("before"), fault["args"])
    assert finished.status in (0, 2), finished.err
    said = finished.err
    if finished.status == 0 and "--json" in fault["args"]:
        said = json.dumps(finished.json.get("warnings", finished.err), ensure_ascii=False)
    # A file's name does not count as a word of warning.
    said = re.sub(r"\S+\.(tif|sac|mseed|csv|toml)(?![.\w])", "", said).lower()
    if not any(word.lower() in said for word in fault["wanted"].get("or_says", [])):
        assert list(misses(cli, fault, finished)) == []
