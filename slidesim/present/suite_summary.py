"""One slope under a suite of records: each record's slip, and a verdict against the limits."""

import math
from pathlib import PurePosixPath

import numpy as np
import xarray as xr

from slidesim.core.units import CM, GRAVITY, FloatArray
from slidesim.results.blocks import extremes
from slidesim.results.groups import CASE, columns_of, limits_of, name_of, record_dims, worse_slips
from slidesim.results.number_text import length_text, number_text
from slidesim.results.slips import OVER_RECORDS, exceeds, median_slip
from slidesim.results.stored import stored_scenario
from slidesim.scenario.sweep_table import Sweep

Table = tuple[list[str] | None, list[list[str]]]

MOST_ROWS = 500  # of a table of cases that is shown whole
_NAMES = {"mean": "mean", "median": "median", "worst": "greatest"}
_STATICS = {
    "static_factor_of_safety": ("Static factor of safety", 1.0),
    "pseudostatic_factor_of_safety": ("Pseudostatic factor of safety", 1.0),
    "initial_yield_acceleration": ("ky (g)", GRAVITY),
}
_INTENSITIES = {
    "scale_factor": ("Scale", 1.0),
    "pga": ("PGA (g)", GRAVITY),
    "pgv": ("PGV (cm/s)", CM),
    "arias_intensity": ("Arias (m/s)", 1.0),
    "significant_duration": ("D5-95 (s)", 1.0),
}


def size_text(metres: float) -> str:
    return "-" if math.isnan(metres) else "collapse" if math.isinf(metres) else length_text(metres)


def short_names(labels: list[str]) -> list[str]:
    """Paths without their folders, if that still tells them apart."""
    paths = [PurePosixPath(label.replace("\\", "/")) for label in labels]
    for depth in (1, 2):
        if len(set(names := ["/".join(path.parts[-depth:]) for path in paths])) == len(labels):
            return names
    return labels


def flat(study: xr.Dataset, values: xr.DataArray) -> FloatArray:
    """A value for each point of the grid."""
    sizes = dict(study["status"].isel(polarity=0).sizes)
    return np.asarray(values.variable.set_dims(sizes).values.ravel(), np.float64)


def point_slips(study: xr.Dataset) -> FloatArray:
    return flat(study, worse_slips(study["permanent_displacement"]))


def baseline_slips(study: xr.Dataset) -> dict[str, FloatArray]:
    held = study.get("baseline_permanent_displacement", ())
    return {one["baseline"].item(): flat(study, worse_slips(one)) for one in held}


def point_names(study: xr.Dataset) -> list[str]:
    """Each point of the grid, by what differs between them."""
    dims = [str(dim) for dim in study["status"].dims[1:] if study.sizes[dim] > 1]
    parts = []
    for dim in dims or [str(study["status"].dims[1])]:
        labels = [x if isinstance(x, str) else f"{x:g}" for x in study[dim].values.tolist()]
        parts.append(short_names(labels) if dim in record_dims(study) and dim != CASE else labels)
    return [
        ", ".join(part[i] for part, i in zip(parts, index, strict=True))
        for index in np.ndindex(*map(len, parts))
    ]


def statics_columns(result: xr.Dataset) -> dict[str, xr.DataArray]:
    """The factors of safety and ky in g, by their headings."""
    return {text: result[n] / size for n, (text, size) in _STATICS.items() if n in result}


def statics_facts(result: xr.Dataset) -> list[list[str]]:
    rows = []
    for name, (text, size) in _STATICS.items():
        if name in result:
            ends = (number_text(end / size) for end in extremes(result[name]))
            rows.append([text, " to ".join(dict.fromkeys(ends))])
            if name.startswith("pseudo") and (kh := _fixed_coefficient(result)) is not None:
                rows[-1][1] += f", at kh = {kh:g}"
    return rows


def _fixed_coefficient(result: xr.Dataset) -> float | None:
    """Only a sweep records whether it varies."""
    varies = name_of("analysis.seismic_coefficient") in result.variables
    kh = stored_scenario(result)[0].get("analysis", {}).get("seismic_coefficient")
    return None if varies or result.attrs["slidesim_kind"] != "sweep" else kh


def _statistics(sizes: FloatArray) -> dict[str, float]:
    return {name: float(OVER_RECORDS[over](sizes)) for over, name in _NAMES.items()}


def slip_limits(study: xr.Dataset) -> list[float]:
    return [limit for limit in limits_of(study).values() if limit < math.inf]


def own_limits(study: xr.Dataset) -> list[float]:
    """The limits in m, unless they are the default, which is nobody's criterion."""
    default = [limit * CM for limit in Sweep.model_fields["limits_cm"].default]
    return [] if slip_limits(study) == default else slip_limits(study)


def suite_finding(study: xr.Dataset) -> str:
    sizes, found = point_slips(study), _statistics(point_slips(study))
    mean, median, greatest = (
        size_text(x).replace("collapse", "a collapse") for x in found.values()
    )
    collapses = int(np.isinf(sizes).sum())
    finding = (
        f"Under {sizes.size} records, each in its worse polarity, the mean slip is {mean}, the "
        f"median is {median} and the greatest is {greatest}."
    )
    if collapses:
        finding = f"The slope collapses under {collapses} of {sizes.size} records."
        finding += f" The median slip is {median}." * (found["median"] < math.inf)
    elif not sizes.any():
        finding = f"The slope does not slide under any of the {sizes.size} records."
    for limit in own_limits(study):
        failing = [name for name, size in found.items() if exceeds(size, limit)]
        passing = [name for name in found if name not in failing]
        count = f"{exceeds(sizes, limit).sum()} of {sizes.size} records exceed it"
        verdict = (
            f"met by the {' and the '.join(passing)}, but not by the {' or the '.join(failing)}"
        )
        if not failing:
            verdict, count = "met", "no record exceeds it"
        finding += (
            f" The limit of {limit / CM:g} cm is {verdict if passing else 'not met'}: {count}."
        )
    if not own_limits(study):
        finding += " For a verdict, give your limit as sweep.limits_cm."
    return finding


def suite_tables(study: xr.Dataset) -> list[Table]:
    tables = [_record_rows(study), _verdict_rows(study)]
    return [*tables, _regression_rows(study)] if "model" in study.dims else tables


def _slip_columns(study: xr.Dataset) -> dict[str, FloatArray]:
    columns = {"Slip": point_slips(study)}
    return columns | {f"At {name} strength": one for name, one in baseline_slips(study).items()}


def _record_rows(study: xr.Dataset) -> Table:
    columns = {"Record": point_names(study)}
    for name, (text, size) in _INTENSITIES.items():
        columns[text] = [number_text(value) for value in flat(study, study[name]) / size]
    slips = _slip_columns(study)
    columns |= {text: [*map(size_text, sizes)] for text, sizes in slips.items()}
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    for name in _NAMES.values():
        sizes = (size_text(_statistics(one)[name]) for one in slips.values())
        rows.append([name.capitalize(), *[""] * len(_INTENSITIES), *sizes])
    return list(columns), rows


def _verdict_rows(study: xr.Dataset) -> Table:
    sizes, rows = point_slips(study), []
    for limit in slip_limits(study):
        verdicts = ("fails" if exceeds(x, limit) else "passes" for x in _statistics(sizes).values())
        count = f"{exceeds(sizes, limit).sum()} of {sizes.size}"
        rows.append([f"{limit / CM:g} cm", *verdicts, count])
    return ["Limit", *map(str.capitalize, _NAMES.values()), "Records over it"], rows


def regression_slips(study: xr.Dataset) -> dict[str, FloatArray]:
    """Each regression's median for each record."""
    return {one["model"].item(): flat(study, one) for one in study.get("estimate_displacement", ())}


def _regression_rows(study: xr.Dataset) -> Table:
    own = {"This analysis": point_slips(study)}
    rows = [
        [name, *map(size_text, _statistics(sizes).values())]
        for name, sizes in (own | regression_slips(study)).items()
    ]
    return ["Cross-check, at constant ky", *map(str.capitalize, _NAMES.values())], rows


def checking_tables(study: xr.Dataset) -> list[Table]:
    """What a checker needs besides: each record's regressions, and the table of cases."""
    tables: list[Table] = []
    names = point_names(study) if "model" in study.dims else []
    if regressions := regression_slips(study):
        each = np.array(list(regressions.values()))
        columns = point_slips(study), each.min(axis=0), median_slip(each), each.max(axis=0)
        rows = [[name, *map(size_text, row)] for name, *row in zip(names, *columns, strict=True)]
        tables.append((["Record", "This analysis", "Least regression", "Median", "Greatest"], rows))
        if doubts := study["model"].attrs.get("comment"):
            tables.append((["Limits of the regressions"], [[one] for one in doubts.split("\n")]))
    if (keys := columns_of(study)) and study.sizes[CASE] <= MOST_ROWS:
        cells = zip(*(study[name].values.tolist() for name in (CASE, *keys.values())), strict=True)
        rows = [[x if isinstance(x, str) else number_text(x, 6) for x in row] for row in cells]
        tables.append((["Inputs of each case", *keys], rows))
    return tables


def suite_document(study: xr.Dataset) -> dict[str, object]:
    sizes, regressions = point_slips(study), regression_slips(study)
    found = _statistics(sizes)
    return {
        "records": [
            {
                "record": name,
                "displacement_m": sizes[number],
                "collapse": math.isinf(sizes[number]),
                "estimates_m": {model: one[number] for model, one in regressions.items()},
            }
            for number, name in enumerate(point_names(study))
        ],
        **{f"{name}_m": size for name, size in found.items()},
        "verdicts": [
            {"limit_cm": round(limit / CM, 10)}
            | {f"{name}_passes": not exceeds(size, limit) for name, size in found.items()}
            for limit in slip_limits(study)
        ],
    }
