"""A sweep's outcome in words, as tables of text, and as a tidy CSV file."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.units import CM, GRAVITY, FloatArray
from slidesim.present.run_summary import length_text, status_counts
from slidesim.results.groups import intensity_name, label_of, limits_of, quantity, slips, varied
from slidesim.results.rates import AnnualRate, HazardIntegral
from slidesim.results.slips import exceeds, median_slip
from slidesim.results.spreadsheet import write_csv
from slidesim.results.statistics import (
    Fragility,
    exceedance,
    fragility,
    percentiles,
    wilson_interval,
)

# Each variable's column, and the size in SI of the column's unit.
_COLUMNS = {
    "pga": ("pga_g", GRAVITY),
    "pgv": ("pgv_cm_s", CM),
    "arias_intensity": ("arias_m_s", 1.0),
    "significant_duration": ("d5_95_s", 1.0),
}
_ROWS_AT_ONCE = 2**16
_MOST_LISTED = 30


class LimitFigures(NamedTuple):
    """What a sweep says of one limit."""

    name: str
    limit_m: float
    share: float
    interval: tuple[float, float]
    curve: Fragility | None
    extrapolated: bool
    no_fit: str | None  # why there is no curve
    rates: AnnualRate | None


def hazard_of(study: xr.Dataset) -> xr.DataArray | None:
    if "hazard_curve" not in study.attrs:
        return None
    columns = json.loads(study.attrs["hazard_curve"])
    return xr.DataArray(columns.pop("annual_rate"), columns)


def sweep_finding(study: xr.Dataset) -> str:
    finding = f"Of {study['status'].size:,} cases, {_outcome(slips(study))}."
    if (peak := _peak_slips(study)) is not None:
        finding += f" At constant peak strength {_outcome(peak)}."
    return finding


def _peak_slips(study: xr.Dataset) -> FloatArray | None:
    if "baseline" not in study.dims:
        return None
    peak = study["baseline_permanent_displacement"].sel(baseline="peak")
    return np.abs(np.asarray(peak, np.float64)).ravel()


def _outcome(sizes: FloatArray) -> str:
    median = float(median_slip(sizes))
    typical = "a collapse" if math.isinf(median) else f"a slip of {length_text(median)}"
    collapses = int(np.isinf(sizes).sum())
    share = f"{collapses:,} ({100 * collapses / sizes.size:.3g} %)" if collapses else "none"
    return f"{share} collapse, and the median outcome is {typical if median else 'no slip'}"


def _shape(study: xr.Dataset) -> dict[str, int]:
    keys = {name: key for key, name in varied(study).items()}
    return {keys.get(str(name), str(name)): size for name, size in study["status"].sizes.items()}


def sweep_facts(study: xr.Dataset) -> list[list[str]]:
    """Rows of a name and its value: the shape of the study, and the count of each outcome."""
    shape = " × ".join(f"{key} ({size:,})" for key, size in _shape(study).items())
    counts = status_counts(study).items()
    return [
        ["Cases", shape],
        *([name.replace("_", " ").capitalize(), f"{n:,}"] for name, n in counts),
    ]


def sweep_tables(study: xr.Dataset) -> list[tuple[list[str], list[list[str]]]]:
    """The limits; and for a grid of few cases, first the cases themselves."""
    return [_case_rows(study), _limit_rows(study)] if _is_small(study) else [_limit_rows(study)]


def _is_small(study: xr.Dataset) -> bool:
    return "sample" not in study.dims and study["status"].isel(polarity=0).size <= _MOST_LISTED


def _grid_points(study: xr.Dataset) -> Iterator[tuple[dict[str, str | float], dict[str, float]]]:
    """Each point's keys, and its slip in the worse polarity: under "", and under each baseline."""
    worse = {"": abs(study["permanent_displacement"]).max("polarity")}
    for name in study["baseline"].values if "baseline" in study.dims else ():
        baseline = study["baseline_permanent_displacement"].sel(baseline=name)
        worse[str(name)] = abs(baseline).max("polarity")
    dims, keys = study["status"].dims[1:], list(_shape(study))[1:]
    for index in np.ndindex(study["status"].shape[1:]):
        labels = (study[dim][at].item() for dim, at in zip(dims, index, strict=True))
        sizes = {name: float(values[index]) for name, values in worse.items()}
        yield dict(zip(keys, labels, strict=True)), sizes


def _case_rows(study: xr.Dataset) -> tuple[list[str], list[list[str]]]:
    points = list(_grid_points(study))
    rows = [
        [label if isinstance(label, str) else f"{label:g}" for label in keys.values()]
        + [_size_text(size) for size in sizes.values()]
        for keys, sizes in points
    ]
    keys, sizes = points[0]
    return [*keys, *(f"At {n} strength" if n else "Slip, worse polarity" for n in sizes)], rows


def _size_text(metres: float) -> str:
    return "-" if math.isnan(metres) else "collapse" if math.isinf(metres) else length_text(metres)


def _limit_figures(study: xr.Dataset) -> Iterator[LimitFigures]:
    hazard, swept = hazard_of(study), quantity(study, intensity_name(study)).values
    integral = None if hazard is None else HazardIntegral(study, hazard)
    for name, limit in limits_of(study).items():
        share = float(exceeds(slips(study), limit).mean())
        try:
            curve, no_fit = fragility(study, limit), None
        except InputError as error:
            curve, no_fit = None, str(error)
        outside = curve is not None and not swept.min() <= curve.median <= swept.max()
        interval = wilson_interval(share, study["status"].size)
        rates = integral.of(limit) if integral else None
        yield LimitFigures(name, limit, share, interval, curve, outside, no_fit, rates)


def _limit_rows(study: xr.Dataset) -> tuple[list[str], list[list[str]]]:
    """A header, and a row for each limit."""
    median = f"Median {label_of(intensity_name(study))}"
    header = ["Limit", "Share of cases (95 % interval)", median, "Dispersion"]
    rows = []
    for name, _, share, (lower, upper), curve, outside, no_fit, rates in _limit_figures(study):
        row = [name, f"{100 * share:.1f} % ({100 * lower:.1f} to {100 * upper:.1f})"]
        if curve:
            row += [f"{curve.median:.3g}" + ", extrapolated" * outside, f"{curve.dispersion:.3g}"]
        else:
            row += [f"no fit: {str(no_fit).partition(';')[0]}", "-"]
        rows.append([*row, f"{rates.rate:.2e} ({rates.at_most:.2e})"] if rates else row)
    return header + ["Annual rate (at most)"] * ("hazard_curve" in study.attrs), rows


def sweep_document(study: xr.Dataset) -> dict[str, object]:
    """All that the facts, the tables and the finding say, and the percentiles, as plain values."""
    found = percentiles(study)
    name, peak = str(found.dims[1]), _peak_slips(study)
    return {
        "title": study.attrs["title"],
        "cases": study["status"].size,
        "shape": _shape(study),
        "status_counts": status_counts(study),
        **_outcome_document(slips(study)),
        "peak_baseline": None if peak is None else _outcome_document(peak),
        "grid": [_point_document(*p) for p in _grid_points(study)] if _is_small(study) else None,
        "intensity": name,
        "intensities": found[name].values,
        "percentiles_m": {str(row["percent"].item()): row.values for row in found},
        "limits": [_limit_document(study, figures) for figures in _limit_figures(study)],
        "finding": sweep_finding(study),
    }


def _outcome_document(sizes: FloatArray) -> dict[str, object]:
    collapses = int(np.isinf(sizes).sum())
    return {
        "median_displacement_m": float(median_slip(sizes)),
        "collapses": collapses,
        "collapse_share": collapses / sizes.size,
    }


def _point_document(keys: dict[str, str | float], sizes: dict[str, float]) -> dict[str, object]:
    """JSON has no infinity, so a flag tells a collapse from a baseline that does not apply."""
    document: dict[str, object] = dict(keys)
    for name, size in sizes.items():
        prefix = f"{name}_" if name else ""
        document |= {f"{prefix}displacement_m": size, f"{prefix}collapse": math.isinf(size)}
    return document


def _limit_document(study: xr.Dataset, figures: LimitFigures) -> dict[str, object]:
    curve, rates = figures.curve, figures.rates
    return {
        "name": figures.name,
        "limit_cm": round(figures.limit_m / CM, 10),
        "share": figures.share,
        "share_interval": figures.interval,
        "probabilities": exceedance(study, figures.limit_m)["probability"].values,
        "fragility": curve and curve._asdict() | {"extrapolated": figures.extrapolated},
        "no_fit": figures.no_fit,
        "annual_rate": rates and rates.rate,
        "annual_rate_at_most": rates and rates.at_most,
        "annual_rate_standard_error": rates and rates.standard_error,
    }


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
