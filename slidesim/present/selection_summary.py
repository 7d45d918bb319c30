"""A suite of records in words, as tables of text, and as the table that a sweep reads."""

import json
import math
import os
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import xarray as xr

from slidesim.core.units import CM, GRAVITY
from slidesim.results.stored import path_from

Rows = list[list[str]]

# Each column of the table of records: its variable, the size of its unit, and its format.
_COLUMNS = {
    "Scale": ("scale_factor", 1.0, ".4g"),
    "Misfit": ("misfit", 1.0, ".2f"),
    "M": ("magnitude", 1.0, ".3g"),
    "Distance (km)": ("distance", 1000.0, ".1f"),
    "Vs30 (m/s)": ("vs30", 1.0, ".0f"),
    "PGA (g)": ("pga", GRAVITY, ".3f"),
    "PGV (cm/s)": ("pgv", CM, ".1f"),
    "Arias (m/s)": ("arias_intensity", 1.0, ".2f"),
    "D5-95 (s)": ("significant_duration", 1.0, ".1f"),
    "Tm (s)": ("mean_period", 1.0, ".2f"),
}
COMPONENTS = {"single": "", "rotd50": "RotD50", "rotd100": "RotD100"}


class Check(NamedTuple):
    name: str
    value: float
    least: float
    met: bool


def checks_of(suite: xr.Dataset) -> list[Check]:
    columns = (suite[f"check_{part}"].values.tolist() for part in ("name", "value", "least"))
    return [
        Check(n, value, least, value >= least) for n, value, least in zip(*columns, strict=True)
    ]


def matched_range(suite: xr.Dataset) -> tuple[float, float]:
    periods = suite["period"].values[suite["matched"].values == 1]
    return float(periods[0]), float(periods[-1])


def selection_finding(suite: xr.Dataset) -> str:
    count, (low, high) = int(suite["member"].max()), matched_range(suite)
    rotated = COMPONENTS[suite.attrs["component"]]
    kind = ("pair" if rotated else "record") + "s" * (count > 1) + f" in {rotated}" * bool(rotated)
    periods = f"from {low:g} to {high:g} s" if high > low else f"at {low:g} s"
    finding = (
        f"The suite of {count} {kind} has a misfit of {float(suite['suite_misfit']):.3f} "
        f"{periods}. Its mean spectrum is nowhere below "
        f"{math.floor(1000 * checks_of(suite)[0].value) / 10:g} % of the target there."
    )
    code = suite.attrs["target_code"]
    rule = f"The rule of {code} for a suite" if code else "The codes' usual rule of 90 %"
    failed = [
        f"the {one.name} is {one.value:.4g}, below {one.least:.4g}"
        for one in checks_of(suite)
        if not one.met
    ]
    if code == "GB 50011":
        rule = "The usual rule of 90 %, from Eurocode 8 and ASCE 7-16,"
    return f"{finding} {rule} is " + (f"not met: {'; '.join(failed)}." if failed else "met.")


def selection_facts(suite: xr.Dataset) -> Rows:
    library, unreadable = json.loads(suite.attrs["library"]), unreadable_files(suite)
    kind = "horizontals" if suite.attrs["component"] == "single" else "pairs"
    held = f"{library['candidates']:,} {kind} in {library['files']:,} files"
    facts = [
        ["Target", suite.attrs["target"]],
        ["Library", held + f"; {len(unreadable):,} cannot be read" * bool(unreadable)],
    ]
    if library["removed"]:
        removed = ", ".join(f"{key} removed {count:,}" for key, count in library["removed"].items())
        facts.append(["Filters", f"{removed}; {library['left']:,} are left"])
    if "target_sigma_ln" in suite and "suite_sigma_ln" in suite:
        inside = suite["matched"].values == 1
        own, asked = (suite[f"{one}_sigma_ln"].values[inside].mean() for one in ("suite", "target"))
        facts.append(["Mean sigma of ln Sa", f"{own:.2f}, against the target's {asked:.2f}"])
    return facts


def unreadable_files(suite: xr.Dataset) -> dict[str, str]:
    return dict(json.loads(suite.attrs["unreadable_files"]))


def record_names(suite: xr.Dataset) -> list[str]:
    """Each file without the folders that all share, and its channel."""
    files = [Path(file).parts for file in suite["file"].values.tolist()]
    levels = zip(*(parts[:-1] for parts in files), strict=False)
    shared = sum(1 for _ in takewhile(lambda names: len(set(names)) == 1, levels))
    return [
        "/".join(parts[shared:]) + f", channel {channel}" * bool(channel)
        for parts, channel in zip(files, suite["channel"].values.tolist(), strict=True)
    ]


def record_rows(suite: xr.Dataset) -> tuple[list[str], Rows]:
    """The measures are those of the scaled records. A column with nothing known is left out."""
    columns = {"Record": record_names(suite)}
    for heading, (name, unit, form) in _COLUMNS.items():
        if suite[name].notnull().any():
            values = suite[name].values / unit
            columns[heading] = ["" if math.isnan(v) else format(v, form) for v in values]
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def check_rows(suite: xr.Dataset) -> tuple[list[str], Rows]:
    rows = [
        [name[0].upper() + name[1:], f"{value:.4g}", f"{least:.4g}", "yes" if met else "no"]
        for name, value, least, met in checks_of(suite)
    ]
    return ["Condition", "Suite", "At least", "Met"], rows


def suite_cases(suite: xr.Dataset, folder: Path) -> dict[str, list[str | float | None]]:
    """The keys of `[motion]` for each record, with paths that start from `folder`."""
    start = Path(suite.attrs["scenario_file"]).parent.resolve()

    def moved(name: str) -> str:
        path = path_from(folder.resolve(), os.path.normpath(start / name))
        # Otherwise it could be taken for a formula or a remark.
        return path if path[0].isalnum() or path[0] in "./" else f"./{path}"

    return {
        "file": [moved(name) for name in suite["file"].values.tolist()],
        "scale": suite["scale_factor"].values.tolist(),
        "channel": [name or None for name in suite["channel"].values.tolist()],
        "units": [name or None for name in suite["file_units"].values.tolist()],
        "dt_s": [step if step > 0 else None for step in suite["time_step"].values.tolist()],
        "inventory": [moved(name) if name else None for name in suite["inventory"].values.tolist()],
    }
