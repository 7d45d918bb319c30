"""A run's outcome as plain data and in words, for the terminal, the figures and the report."""

import math
from collections.abc import Callable
from typing import TypedDict

import numpy as np
import xarray as xr

from slidesim.core.units import CM, GRAVITY
from slidesim.joints import LAWS
from slidesim.present.run_setting import joint_laws, setting_facts
from slidesim.results.blocks import in_blocks
from slidesim.results.fields import STATUSES
from slidesim.results.number_text import length_text
from slidesim.results.stored import stored_scenario, stored_warnings

Rows = tuple[list[str], list[list[str]]]  # a header, and rows of text


class Slip(TypedDict):
    status: str
    permanent_displacement_m: float


def status_counts(dataset: xr.Dataset) -> dict[str, int]:
    """How many of a sweep's cases, or of a map's cells, have each outcome."""
    status = dataset["status"]
    names = status.attrs["flag_meanings"].split()
    counts = [[np.count_nonzero(one == n) for n in range(len(names))] for one in in_blocks(status)]
    return dict(zip(names, np.sum(counts, axis=0).tolist(), strict=True))


def slip_text(outcome: Slip) -> str:
    """A permanent displacement, or the name of the collapse."""
    if outcome["status"] in ("stable", "displaced"):
        return length_text(outcome["permanent_displacement_m"])
    return str(outcome["status"]).replace("_", " ")


def worse_polarity(result: xr.Dataset) -> xr.Dataset:
    """The polarity with the greater |δ|, or of two runaways the one that slid further."""
    slips = (
        abs(result[name].values)
        for name in ("permanent_displacement", "displacement_end_of_shaking")
    )
    ranks = list(zip(*slips, strict=True))
    return result.isel(polarity=ranks.index(max(ranks)))


def slip_of(case: xr.Dataset, prefix: str = "") -> Slip:
    return {
        "status": STATUSES[int(case[f"{prefix}status"])],
        "permanent_displacement_m": float(case[f"{prefix}permanent_displacement"]),
    }


def outcome_summary(case: xr.Dataset) -> dict[str, object]:
    """One polarity of a run, with the keys of the JSON output. What does not apply is NaN."""

    def number(name: str) -> float:
        return float(case.get(name, math.nan))

    baselines: dict[str, Slip | None] | None = None
    if "baseline" in case.dims:
        baselines = {"peak": None, "residual": None}
        for name in case["baseline"].values:
            baselines[str(name)] = slip_of(case.sel(baseline=name), "baseline_")
    return {
        "polarity": str(case["polarity"].values),
        **slip_of(case),
        "displacement_end_of_shaking_m": number("displacement_end_of_shaking"),
        "strike_displacement_m": number("strike_displacement"),
        "cycles": number("cycles"),
        "runaway_time_s": number("runaway_time"),
        "runout_time_s": number("runout_time"),
        "runout_speed_m_s": number("runout_speed"),
        "final_yield_acceleration_g": number("final_yield_acceleration") / GRAVITY,
        "kmax_g": number("kmax") / GRAVITY,
        "final_vs_m_s": number("final_vs"),
        "final_damping_ratio": number("final_damping"),
        "baselines": baselines,
    }


def _polarities(result: xr.Dataset) -> list[xr.Dataset]:
    return [result.isel(polarity=n) for n in range(result.sizes["polarity"])]


def outcomes_of(result: xr.Dataset) -> list[dict[str, object]]:
    return [outcome_summary(case) for case in _polarities(result)]


def run_summary(result: xr.Dataset) -> dict[str, object]:
    safeties = ("static_factor_of_safety", "pseudostatic_factor_of_safety")
    return {
        **{name: float(result[name]) if name in result else None for name in safeties},
        "initial_yield_acceleration_g": float(result["initial_yield_acceleration"]) / GRAVITY,
        "results": outcomes_of(result),
        "estimates": [_estimate_summary(one) for one in _estimates(result)],
    }


def _estimates(result: xr.Dataset) -> list[xr.Dataset]:
    """The regressions stored beside a run, if any: an entry for each model and record."""
    models = result["model"].values if "model" in result.dims else ()
    return [result.sel(model=m, record=r) for m in models for r in result["record"].values]


def _estimate_summary(one: xr.Dataset) -> dict[str, object]:
    return {
        "model": one["model"].item(),
        "record": one["record"].item(),
        "displacement_cm": float(one["estimate_displacement"]) / CM,
        "sigma_ln": float(one["estimate_sigma_ln"]),
        "percentiles_cm": {p: float(one[f"estimate_percentile_{p}"]) / CM for p in ("16", "84")},
        "probability_zero": float(one["estimate_probability_zero"]),
    }


def estimate_rows(result: xr.Dataset) -> Rows:
    """A header and rows of text for the regressions. There are no rows if the run has none."""

    def text(metres: xr.DataArray) -> str:
        return length_text(float(metres)) if math.isfinite(metres) else "unstable"

    several, rows = result.sizes["record"] > 1, []
    for one in _estimates(result):
        low, high = text(one["estimate_percentile_16"]), text(one["estimate_percentile_84"])
        zero = "-" if math.isnan(share := one["estimate_probability_zero"]) else f"{share:.2f}"
        cells = [text(one["estimate_displacement"]), low if low == high else f"{low} to {high}"]
        rows.append([one["model"].item(), *[one["record"].item()] * several, *cells, zero])
    names = ["Median", "16th to 84th percentile", "P(zero)"]
    return ["Regression, at the initial ky", *["Record"] * several, *names], rows


def shown_baselines(result: xr.Dataset) -> list[str]:
    """Joints that never wear have no residual strength: what is stored as one is their peak."""
    if "baseline" not in result.dims:
        return []
    used = joint_laws(result)
    wears = any(law.wears for law in LAWS if law.model_fields["law"].default in used)
    return [str(name) for name in result["baseline"].values if wears or name == "peak"]


def worse_baseline(result: xr.Dataset, name: str) -> Slip:
    """A baseline in its own worse polarity, which need not be the run's."""
    found = result.sel(baseline=name)
    worse = abs(found["baseline_permanent_displacement"].values).argmax()
    return slip_of(found.isel(polarity=worse), "baseline_")


def run_finding(result: xr.Dataset) -> str:
    """The result in a plain sentence or two, for the worse polarity."""
    if not result.sizes["polarity"]:
        return _statics_finding(result)
    outcome = slip_of(case := worse_polarity(result))
    slip = outcome["permanent_displacement_m"]
    if outcome["status"] == "stable":
        return "The slope does not slide in this shaking."
    if outcome["status"] == "statically_unstable":
        return _UNSTABLE + _run_on(case)
    if outcome["status"] == "runaway":
        start = float(case.get("runaway_time", math.nan))
        ending = _run_on(case)
        verb = "runs away" if ending else "never stops"
        finding = f"The slope collapses: the slip that starts at {start:.1f} s {verb}.{ending}"
    else:
        way = " upslope" if slip < 0 else ""
        finding = f"The slope slides {length_text(abs(slip))}{way} and comes to rest."
        if any(warning.code == "beyond-thickness" for warning in stored_warnings(result)):
            finding = (
                f"The slope fails: it slides {length_text(abs(slip))}, more than its thickness."
            )
    if "baseline" not in result.dims:
        return finding
    peak = worse_baseline(result, "peak")
    if slip_text(peak) == slip_text(outcome):
        return finding
    ratio = abs(slip) / max(abs(peak["permanent_displacement_m"]), 1e-9)
    factor = f", {float(f'{ratio:.2g}'):g} times less" if 1.5 <= ratio < 1000 else ""
    return f"{finding} At constant peak strength the answer would be {slip_text(peak)}{factor}."


def _run_on(case: xr.Dataset) -> str:
    time, speed = (float(case.get(f"runout_{name}", math.nan)) for name in ("time", "speed"))
    if math.isnan(time):
        return ""
    length = length_text(stored_scenario(case)[0]["analysis"]["runout_m"])
    return f" It has slid {length} at {time:.1f} s, and then moves at {speed:.3g} m/s."


def _statics_finding(result: xr.Dataset) -> str:
    level = float(result["initial_yield_acceleration"]) / GRAVITY
    stands = float(result.get("static_factor_of_safety", math.inf)) >= 1
    finding = f"The slope stands, and starts to slide at {level:.3f} g." if stands else _UNSTABLE
    return f"{finding} The scenario has no [motion], so these are its statics alone."


def run_rows(result: xr.Dataset) -> Rows:
    """The outcomes, with a column for each polarity."""
    outcomes = [slip_of(case) for case in _polarities(result)]
    rows = [
        ["Outcome", *(one["status"].replace("_", " ") for one in outcomes)],
        ["Permanent displacement", *map(slip_text, outcomes)],
    ]
    for name in shown_baselines(result):
        held = _polarities(result.sel(baseline=name))
        slips = (slip_text(slip_of(one, "baseline_")) for one in held)
        rows.append([f"  at constant {name} strength", *slips])
    for label, name, text in _OUTCOME_ROWS:
        values: list[float] = result[name].values.tolist() if name in result else []
        if not all(map(math.isnan, values)):
            rows.append([label, *("-" if math.isnan(one) else text(one) for one in values)])
    return ["Polarity", *result["polarity"].values.tolist()], rows


def _sideways(metres: float) -> str:
    side = f" to the {'right' if metres > 0 else 'left'}" if metres else ""
    return length_text(abs(metres)) + side


_UNSTABLE = "The slope is statically unstable: it slides with no shaking at all."
_OUTCOME_ROWS: list[tuple[str, str, Callable[[float], str]]] = [
    ("Along the strike, looking down the dip", "strike_displacement", _sideways),
    ("Runaway starts at", "runaway_time", "{:.2f} s".format),
    ("Run-out length reached at", "runout_time", "{:.2f} s".format),
    ("Speed there", "runout_speed", "{:.3g} m/s".format),
    ("Cycles of wear", "cycles", "{:.3g}".format),
    ("Final yield acceleration", "final_yield_acceleration", lambda a: f"{a / GRAVITY:.3f} g"),
]


def surface_rows(result: xr.Dataset) -> Rows:
    """Each surface of a wedge or a section, with its slip and wear in the worse polarity."""
    per_metre = "section_area" in result
    header, rows = ["Surface", "Law", "Length" if per_metre else "Area"], []
    case = worse_polarity(result) if result.sizes["polarity"] else None
    if case is not None and slip_of(case)["status"] == "statically_unstable":
        case = None
    for index, law in enumerate(joint_laws(result)):
        area = float(result["surface_area"][index])
        size = length_text(area) if per_metre else f"{area:,.{1 if area < 100 else 0}f} m²"
        row = [str(result["surface"].values[index]), law, size if area else "no contact"]
        if case is not None and area:
            angles = case["friction_angle"].isel(surface=index).dropna("elapsed_time").values
            slip = slip_of(case)
            if slip["status"] == "displaced":
                slip["permanent_displacement_m"] = float(case["surface_slip"][-1, index])
            row += [slip_text(slip), f"{angles[0]:.1f}° to {angles[-1]:.1f}°"]
        rows.append(row + ["-", "-"] * (case is not None and not area))
    return header + ["Slip", "Friction, first to last"] * (case is not None), rows


def run_tables(result: xr.Dataset) -> list[tuple[list[str] | None, list[list[str]]]]:
    """What the terminal and the report both show."""
    tables: list[tuple[list[str] | None, list[list[str]]]] = [(None, setting_facts(result))]
    if result.sizes["polarity"]:
        tables.append(run_rows(result))
    if "surface" in result.dims:
        tables.append(surface_rows(result))
    return tables
