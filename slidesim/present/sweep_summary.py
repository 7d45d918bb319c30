"""A sweep's outcome in words, as tables of text, and as plain values."""

import itertools
import json
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.units import CM, GRAVITY
from slidesim.present import suite_summary as suite
from slidesim.present.run_summary import status_counts
from slidesim.present.suite_summary import Table, flat, size_text
from slidesim.results.fragility import fragility_curves
from slidesim.results.groups import (
    CASE,
    intensity_name,
    is_suite,
    label_of,
    limits_of,
    pooled_keys,
    quantity,
    record_codes,
    slips,
    varied,
)
from slidesim.results.number_text import length_text, number_text
from slidesim.results.pooling import Span, cases_by, hits_by, quantiles_by, span_of
from slidesim.results.rates import AnnualRate, HazardIntegral
from slidesim.results.slips import exceeds
from slidesim.results.statistics import exceedance, has_interval, percentiles, shares_of

_MOST_LISTED = 30  # points of a grid


class Curve(NamedTuple):
    median: float
    dispersion: float
    ceiling: float
    extrapolated: bool


class LimitFigures(NamedTuple):
    """What a sweep says of one limit."""

    name: str
    limit_m: float
    share: float
    interval: tuple[float, float]
    curve: Curve | None
    no_fit: str | None  # why there is no curve
    rates: AnnualRate | None


def hazard_of(study: xr.Dataset) -> xr.DataArray | None:
    if "hazard_curve" not in study.attrs:
        return None
    columns = json.loads(study.attrs["hazard_curve"])
    return xr.DataArray(columns.pop("annual_rate"), columns)


def is_list(study: xr.Dataset) -> bool:
    """Whether the sweep is a table of cases and nothing else."""
    return study.sizes.get(CASE) == study["status"].size // study.sizes["polarity"]


def sweep_finding(study: xr.Dataset) -> str:
    """A median is given only where all cases are draws for one slope at one intensity."""
    if is_suite(study):
        return suite.suite_finding(study)
    if is_list(study):
        return _list_finding(study)
    outcome = _span if pooled_keys(study) else _outcome
    finding = f"Of {study['status'].size:,} cases, {outcome(slips(study))}."
    if (peak := _peak_slips(study)) is not None:
        finding += f" At constant peak strength {outcome(peak)}."
    return finding


def _list_finding(study: xr.Dataset) -> str:
    sizes = suite.point_slips(study)
    finding = f"Of {sizes.size:,} cases, each in its worse polarity, {_span(xr.DataArray(sizes))}."
    if 0 < sizes.max() < math.inf and sizes.size > 1:
        finding += f" The greatest is that of {suite.point_names(study)[sizes.argmax()]}."
    for limit in suite.own_limits(study):
        count = exceeds(sizes, limit).sum() or "none"
        finding += f" The limit of {limit / CM:g} cm is exceeded in {count} of them."
    return finding


def _peak_slips(study: xr.Dataset) -> xr.DataArray | None:
    if "baseline" not in study.dims:
        return None
    return study["baseline_permanent_displacement"].sel(baseline="peak")


def _collapses(span: Span) -> str:
    count = span.collapses
    share = f"{count:,} ({100 * count / span.cases:.3g} %)" if count else "none"
    return f"{share} collapse{'s' * (count == 1)}"


def _outcome(slip: xr.DataArray) -> str:
    median = quantiles_by(slip, [], 0.5).item()
    typical = "a collapse" if math.isinf(median) else f"a slip of {length_text(median)}"
    outcome = typical if median else "no slip"
    return f"{_collapses(span_of(slip))}, and the median outcome is {outcome}"


def _span(slip: xr.DataArray) -> str:
    span = span_of(slip)
    if not span.finite:
        return "all collapse"
    ends = " to ".join(dict.fromkeys(map(length_text, (span.least, span.greatest))))
    others = " of the others" * (span.finite < span.cases)
    return f"{_collapses(span)}, and the slip{others} is {ends}"


def _shape(study: xr.Dataset) -> dict[str, int]:
    keys = {name: key for key, name in varied(study).items()}
    return {keys.get(str(name), str(name)): size for name, size in study["status"].sizes.items()}


def sweep_facts(study: xr.Dataset) -> list[list[str]]:
    """Rows of a name and its value: the shape of the study, and the count of each outcome."""
    if is_suite(study):
        return suite.statics_facts(study)
    shape = " × ".join(f"{key} ({size:,})" for key, size in _shape(study).items())
    counts = status_counts(study).items()
    return [
        ["Cases", shape],
        *suite.statics_facts(study),
        *([name.replace("_", " ").capitalize(), f"{n:,}"] for name, n in counts),
    ]


def sweep_tables(study: xr.Dataset) -> list[Table]:
    """The cases themselves if they are few, and then the limits."""
    tables = [_case_rows(study)] if _is_small(study) else []
    if is_suite(study):
        tables = suite.suite_tables(study)
    whole = is_suite(study) or (is_list(study) and _is_small(study))
    return tables if whole and hazard_of(study) is None else [*tables, _limit_rows(study)]


def _is_small(study: xr.Dataset) -> bool:
    most = suite.MOST_ROWS if CASE in study.dims else _MOST_LISTED
    return "sample" not in study.dims and study["status"].isel(polarity=0).size <= most


def _grid_keys(study: xr.Dataset) -> list[dict[str, str | float]]:
    labels = [study[dim].values.tolist() for dim in study["status"].dims[1:]]
    keys = list(_shape(study))[1:]
    return [dict(zip(keys, point, strict=True)) for point in itertools.product(*labels)]


def _case_rows(study: xr.Dataset) -> Table:
    points = _grid_keys(study)
    columns = {
        key: [x if isinstance(x := point[key], str) else f"{x:g}" for point in points]
        for key in points[0]
    }
    for text, values in suite.statics_columns(study).items():
        if values.min() < values.max():
            columns[text] = [*map(number_text, flat(study, values))]
    sizes = suite.point_slips(study)
    columns["Slip, worse polarity"] = [*map(size_text, sizes)]
    for name, held in suite.baseline_slips(study).items():
        columns[f"At {name} strength"] = [*map(size_text, held)]
    for limit in suite.own_limits(study) if CASE in study.dims else ():
        columns[f"{limit / CM:g} cm"] = ["fails" if x else "passes" for x in exceeds(sizes, limit)]
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def _curves(study: xr.Dataset) -> Iterator[tuple[Curve | None, str | None]]:
    """For each limit, its curve or why it has none."""
    swept = quantity(study, intensity_name(study)).values
    try:
        fitted = fragility_curves(study, resamples=0)
    except InputError as error:
        yield from [(None, str(error))] * len(limits_of(study))
        return
    columns = (fitted[name].values.tolist() for name in ("no_fit", *Curve._fields[:3]))
    for why, median, dispersion, ceiling in zip(*columns, strict=True):
        outside = not swept.min() <= median <= swept.max()
        yield (None, why) if why else (Curve(median, dispersion, ceiling, outside), None)


def _limit_figures(study: xr.Dataset) -> Iterator[LimitFigures]:
    hazard, limits = hazard_of(study), limits_of(study)
    slip, records, sizes = slips(study), [record_codes(study)], list(limits.values())
    cases = cases_by(slip, records)
    found = shares_of(hits_by(slip, records, sizes), np.tile(cases, (len(sizes), 1)))
    rates = [] if hazard is None else HazardIntegral(study, hazard).of_each(sizes)
    for n, ((name, limit), fit) in enumerate(zip(limits.items(), _curves(study), strict=True)):
        share, lower, upper = (float(found[key][n]) for key in ("probability", "lower", "upper"))
        yield LimitFigures(name, limit, share, (lower, upper), *fit, rates[n] if rates else None)


def _limit_rows(study: xr.Dataset) -> Table:
    """A share that is pooled over slopes or intensities is only a count, and has no interval."""
    random = not pooled_keys(study) and has_interval(study, record_codes(study).groups)
    median = f"Median {label_of(intensity_name(study))}"
    header = ["Limit", "Share of cases" + " (95 % interval)" * random, median]
    rows = []
    for name, _, share, (lower, upper), curve, no_fit, rates in _limit_figures(study):
        row = [name, f"{100 * share:.1f} %" + f" ({100 * lower:.1f} to {100 * upper:.1f})" * random]
        if curve:
            row += [f"{curve.median:.3g}" + ", extrapolated" * curve.extrapolated]
            row += [f"{curve.dispersion:.3g}", f"{curve.ceiling:.2f}"]
        else:
            row += [f"no fit: {str(no_fit).partition(';')[0]}", "-", "-"]
        rows.append([*row, f"{rates.rate:.2e} ({rates.at_most:.2e})"] if rates else row)
    header += [
        "Dispersion",
        "Ceiling",
        *["Annual rate (at most)"] * ("hazard_curve" in study.attrs),
    ]
    return header, rows


def sweep_document(study: xr.Dataset) -> dict[str, object]:
    """All that the facts, the tables and the finding say, and the percentiles, as plain values."""
    found = percentiles(study)
    name, peak = str(found.dims[1]), _peak_slips(study)
    return {
        "title": study.attrs["title"],
        "cases": study["status"].size,
        "shape": _shape(study),
        "status_counts": status_counts(study),
        **{
            key: one.item() / unit if one.size == 1 else None
            for key, (one, unit) in _statics(study).items()
        },
        **_outcome_document(slips(study)),
        "peak_baseline": None if peak is None else _outcome_document(peak),
        "grid": _grid_document(study) if _is_small(study) else None,
        "suite": suite.suite_document(study) if is_suite(study) else None,
        "intensity": name,
        "intensities": found[name].values,
        "percentiles_m": {str(row["percent"].item()): row.values for row in found},
        "limits": [_limit_document(study, figures) for figures in _limit_figures(study)],
        "finding": sweep_finding(study),
    }


def _statics(study: xr.Dataset) -> dict[str, tuple[xr.DataArray, float]]:
    """By their keys in JSON, with the size in SI of the unit. Results of format 1 may have none."""
    names = ("static_factor_of_safety", "pseudostatic_factor_of_safety")
    found = {name: (study[name], 1.0) for name in names if name in study}
    if "initial_yield_acceleration" in study:
        found["initial_yield_acceleration_g"] = study["initial_yield_acceleration"], GRAVITY
    return found


def _outcome_document(slip: xr.DataArray) -> dict[str, object]:
    collapses = span_of(slip).collapses
    return {
        "median_displacement_m": quantiles_by(slip, [], 0.5).item(),
        "collapses": collapses,
        "collapse_share": collapses / slip.size,
    }


def _grid_document(study: xr.Dataset) -> list[dict[str, object]]:
    """JSON has no infinity, so a flag tells a collapse from a baseline that does not apply."""
    columns = {
        key: flat(study, one / unit).tolist() for key, (one, unit) in _statics(study).items()
    }
    held = {f"{name}_": sizes for name, sizes in suite.baseline_slips(study).items()}
    for prefix, sizes in ({"": suite.point_slips(study)} | held).items():
        columns[f"{prefix}displacement_m"] = sizes.tolist()
        columns[f"{prefix}collapse"] = np.isinf(sizes).tolist()
    return [
        {**keys, **{name: values[number] for name, values in columns.items()}}
        for number, keys in enumerate(_grid_keys(study))
    ]


def _limit_document(study: xr.Dataset, figures: LimitFigures) -> dict[str, object]:
    curve, rates = figures.curve, figures.rates
    return {
        "name": figures.name,
        "limit_cm": round(figures.limit_m / CM, 10),
        "share": figures.share,
        "share_interval": figures.interval,
        "probabilities": exceedance(study, figures.limit_m)["probability"].values,
        "fragility": curve and curve._asdict(),
        "no_fit": figures.no_fit,
        "annual_rate": rates and rates.rate,
        "annual_rate_at_most": rates and rates.at_most,
        "annual_rate_standard_error": rates and rates.standard_error,
    }
