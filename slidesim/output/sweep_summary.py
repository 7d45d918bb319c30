"""A sweep's outcome in words, as tables of text, and as a tidy CSV file."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.groups import intensity_name, label_of, quantity, slips, upper_quantiles, varied
from slidesim.core.stored import stored_scenario
from slidesim.core.units import CM, GRAVITY, FloatArray
from slidesim.output.spreadsheet import write_csv
from slidesim.output.statistics import annual_rate, exceeds, fragility, wilson_interval
from slidesim.output.summary import length_text, status_counts

# Each variable's column, and the size in SI of the column's unit.
_COLUMNS = {
    "pga": ("pga_g", GRAVITY),
    "pgv": ("pgv_cm_s", CM),
    "arias_intensity": ("arias_m_s", 1.0),
    "significant_duration": ("d5_95_s", 1.0),
}
_ROWS_AT_ONCE = 2**16
_MOST_LISTED = 30


def limits_of(study: xr.Dataset) -> dict[str, float]:
    """The scenario's limits in m by their names, and last the collapse."""
    limits = sorted(stored_scenario(study)[0]["sweep"]["limits_cm"])
    return {f"over {limit:g} cm": limit * CM for limit in limits} | {"collapse": math.inf}


def hazard_of(study: xr.Dataset) -> xr.DataArray | None:
    if "hazard_curve" not in study.attrs:
        return None
    columns = json.loads(study.attrs["hazard_curve"])
    return xr.DataArray(columns.pop("annual_rate"), columns)


def sweep_finding(study: xr.Dataset) -> str:
    finding = f"Of {study['status'].size:,} cases, {_outcome(slips(study))}."
    if "baseline" in study.dims:
        peak = study["baseline_permanent_displacement"].sel(baseline="peak").values
        finding += f" At constant peak strength {_outcome(np.abs(peak).ravel())}."
    return finding


def _outcome(sizes: FloatArray) -> str:
    median = float(upper_quantiles(sizes, 0.5))
    typical = "a collapse" if math.isinf(median) else f"a slip of {length_text(median)}"
    collapses = int(np.isinf(sizes).sum())
    share = f"{collapses:,} ({100 * collapses / sizes.size:.3g} %)" if collapses else "none"
    return f"{share} collapse, and the median outcome is {typical if median else 'no slip'}"


def sweep_facts(study: xr.Dataset) -> list[list[str]]:
    """Rows of a name and its value: the shape of the study, and the count of each outcome."""
    keys = {name: key for key, name in varied(study).items()}
    sizes = study["status"].sizes.items()
    shape = " × ".join(f"{keys.get(str(name), name)} ({size:,})" for name, size in sizes)
    counts = status_counts(study).items()
    return [
        ["Cases", shape],
        *([name.replace("_", " ").capitalize(), f"{n:,}"] for name, n in counts),
    ]


def sweep_tables(study: xr.Dataset) -> list[tuple[list[str], list[list[str]]]]:
    """The limits; and for a grid of few cases, first the cases themselves."""
    few = "sample" not in study.dims and study["status"].isel(polarity=0).size <= _MOST_LISTED
    return [_case_rows(study), _limit_rows(study)] if few else [_limit_rows(study)]


def _case_rows(study: xr.Dataset) -> tuple[list[str], list[list[str]]]:
    worse = {"Slip, worse polarity": abs(study["permanent_displacement"]).max("polarity")}
    for name in study["baseline"].values if "baseline" in study.dims else ():
        baseline = study["baseline_permanent_displacement"].sel(baseline=name)
        worse[f"At {name} strength"] = abs(baseline).max("polarity")
    dims, keys = study["status"].dims[1:], {name: key for key, name in varied(study).items()}
    rows = []
    for index in np.ndindex(study["status"].shape[1:]):
        labels = (study[dim].values[at] for dim, at in zip(dims, index, strict=True))
        cells = [label if isinstance(label, str) else f"{label:g}" for label in labels]
        rows.append(cells + [_size_text(float(one[index])) for one in worse.values()])
    return [*(keys[str(dim)] for dim in dims), *worse], rows


def _size_text(metres: float) -> str:
    return "-" if math.isnan(metres) else "collapse" if math.isinf(metres) else length_text(metres)


def _limit_rows(study: xr.Dataset) -> tuple[list[str], list[list[str]]]:
    """A header, and a row for each limit."""
    hazard, swept = hazard_of(study), quantity(study, intensity_name(study)).values
    median = f"Median {label_of(intensity_name(study))}"
    header = ["Limit", "Share of cases (95 % interval)", median, "Dispersion"]
    rows = []
    for name, limit in limits_of(study).items():
        share = exceeds(study, limit).mean()
        lower, upper = wilson_interval(share, study["status"].size)
        row = [name, f"{100 * share:.1f} % ({100 * lower:.1f} to {100 * upper:.1f})"]
        try:
            curve = fragility(study, limit)
            inside = swept.min() <= curve.median <= swept.max()
            row += [
                f"{curve.median:.3g}" + ", extrapolated" * (not inside),
                f"{curve.dispersion:.3g}",
            ]
        except InputError as error:
            row += [f"no fit: {str(error).partition(';')[0]}", "-"]
        if hazard is not None:
            rates = annual_rate(study, hazard, limit)
            row.append(f"{rates['rate'].item():.2e} ({rates['at_most'].item():.2e})")
        rows.append(row)
    return header + ["Annual rate (at most)"] * (hazard is not None), rows


def write_sweep_csv(study: xr.Dataset, path: Path) -> None:
    """One row a case. A column with a unit has it in its name."""
    columns = {name: study[name].variable for name in ("polarity", *varied(study).values())}
    if "sample" in study.dims:
        columns["sample"] = study["sample"].variable
    for name, values in study.data_vars.items():
        if name in columns:
            continue
        unit = {"m": "_m", "s": "_s", "m s-1": "_m_s", "m s-2": "_g"}.get(values.units, "")
        column, size = _COLUMNS.get(str(name), (f"{name}{unit}", GRAVITY if unit == "_g" else 1.0))
        if "baseline" in values.dims:
            for baseline in values["baseline"].values:
                columns[column.replace("baseline", baseline)] = values.sel(
                    baseline=baseline
                ).variable
        else:
            columns[column] = values.variable if size == 1 else values.variable / size
    write_csv(path, list(columns), _rows(list(columns.values()), dict(study["status"].sizes)))


def _rows(columns: list[xr.Variable], sizes: dict[Any, int]) -> Iterator[tuple[Any, ...]]:
    spread = [column.set_dims(sizes).values for column in columns]
    for start in range(0, math.prod(sizes.values()), _ROWS_AT_ONCE):
        block = []
        for column, values in zip(columns, spread, strict=True):
            cells = values.flat[start : start + _ROWS_AT_ONCE]
            if "flag_meanings" in column.attrs:
                cells = np.array([*column.attrs["flag_meanings"].split(), ""])[cells]
            block.append(cells.tolist())
        yield from zip(*block, strict=True)
