"""A run's outcome as plain data and in words, for the terminal, the figures and the report."""

import math
from collections.abc import Mapping
from typing import Any

import xarray as xr

from slidesim.core.units import CM, GRAVITY, MM
from slidesim.results.fields import STATUSES
from slidesim.results.stored import stored_scenario, stored_warnings


def status_counts(dataset: xr.Dataset) -> dict[str, int]:
    """How many of a sweep's cases, or of a map's cells, have each outcome."""
    status = dataset["status"]
    names = enumerate(status.attrs["flag_meanings"].split())
    return {name: int((status.values == code).sum()) for code, name in names}


def length_text(metres: float) -> str:
    size = abs(metres)
    if size == 0:
        return "0"
    if size >= 0.9995:
        return f"{metres:.3g} m" if size < 999 else f"{metres:,.0f} m"
    return f"{metres / CM:.3g} cm" if size >= CM else f"{metres / MM:.2g} mm"


def slip_text(outcome: Mapping[str, Any]) -> str:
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


def outcome_summary(case: xr.Dataset) -> dict[str, Any]:
    """One polarity of a run, with the keys of the JSON output."""
    summary = {
        "polarity": str(case["polarity"].values),
        "status": STATUSES[int(case["status"])],
        "permanent_displacement_m": float(case["permanent_displacement"]),
        "displacement_end_of_shaking_m": float(case["displacement_end_of_shaking"]),
        "cycles": float(case["cycles"]),
        "runaway_time_s": float(case["runaway_time"]),
        "final_yield_acceleration_g": float(case["final_yield_acceleration"]) / GRAVITY,
        "kmax_g": float(case.get("kmax", math.nan)) / GRAVITY,
        "final_vs_m_s": float(case.get("final_vs", math.nan)),
        "final_damping_ratio": float(case.get("final_damping", math.nan)),
        "baselines": None,
    }
    if "baseline" in case.dims:
        baselines: dict[str, Any] = {"peak": None, "residual": None}
        for name in case["baseline"].values:
            one = case.sel(baseline=name)
            baselines[str(name)] = {
                "status": STATUSES[int(one["baseline_status"])],
                "permanent_displacement_m": float(one["baseline_permanent_displacement"]),
            }
        summary["baselines"] = baselines
    return summary


def run_summary(result: xr.Dataset) -> dict[str, Any]:
    safety = result.get("static_factor_of_safety")
    return {
        "static_factor_of_safety": None if safety is None else float(safety),
        "initial_yield_acceleration_g": float(result["initial_yield_acceleration"]) / GRAVITY,
        "results": [outcome_summary(result.sel(polarity=p)) for p in result["polarity"].values],
        "estimates": estimate_summaries(result),
    }


def estimate_summaries(result: xr.Dataset) -> list[dict[str, Any]]:
    """The regressions stored beside a run, if any: an entry for each model and record."""
    entries = []
    for model in result["model"].values if "model" in result.dims else ():
        for record in result["record"].values:
            one = result.sel(model=model, record=record)
            spread = {p: float(one[f"estimate_percentile_{p}"]) / CM for p in ("16", "84")}
            entries.append(
                {
                    "model": str(model),
                    "record": str(record),
                    "displacement_cm": float(one["estimate_displacement"]) / CM,
                    "sigma_ln": float(one["estimate_sigma_ln"]),
                    "percentiles_cm": spread,
                    "probability_zero": float(one["estimate_probability_zero"]),
                }
            )
    return entries


def estimate_rows(result: xr.Dataset) -> tuple[list[str], list[list[str]]]:
    """A header and rows of text for the regressions. There are no rows if the run has none."""

    def text(centimetres: float) -> str:
        return length_text(centimetres * CM) if math.isfinite(centimetres) else "unstable"

    several, rows = result.sizes["record"] > 1, []
    for one in estimate_summaries(result):
        low, high = map(text, one["percentiles_cm"].values())
        zero = "-" if math.isnan(one["probability_zero"]) else f"{one['probability_zero']:.2f}"
        cells = [text(one["displacement_cm"]), low if low == high else f"{low} to {high}", zero]
        rows.append([one["model"], *[one["record"]] * several, *cells])
    names = ["Median", "16th to 84th percentile", "P(zero)"]
    return ["Regression, at the initial ky", *["Record"] * several, *names], rows


def worse_baseline(result: xr.Dataset, name: str) -> dict[str, Any]:
    """A baseline in its own worse polarity, which need not be the run's."""
    found = [outcome["baselines"][name] for outcome in run_summary(result)["results"]]
    return dict(max(found, key=lambda one: abs(one["permanent_displacement_m"])))


def run_finding(result: xr.Dataset) -> str:
    """The result in a plain sentence or two, for the worse polarity."""
    outcome = outcome_summary(worse_polarity(result))
    slip = outcome["permanent_displacement_m"]
    if outcome["status"] == "stable":
        return "The slope does not slide in this shaking."
    if outcome["status"] == "statically_unstable":
        return "The slope is statically unstable: it slides with no shaking at all."
    if outcome["status"] == "runaway":
        start = outcome["runaway_time_s"]
        finding = f"The slope collapses: the slip that starts at {start:.1f} s never stops."
    else:
        way = " upslope" if slip < 0 else ""
        finding = f"The slope slides {length_text(abs(slip))}{way} and comes to rest."
        if any(warning.code == "beyond-thickness" for warning in stored_warnings(result)):
            finding = (
                f"The slope fails: it slides {length_text(abs(slip))}, more than its thickness."
            )
    if not outcome["baselines"]:
        return finding
    peak = worse_baseline(result, "peak")
    ratio = abs(slip) / max(abs(peak["permanent_displacement_m"]), 1e-9)
    factor = f", {float(f'{ratio:.2g}'):g} times less" if 1.5 <= ratio < 1000 else ""
    return f"{finding} At constant peak strength the answer would be {slip_text(peak)}{factor}."


def run_rows(result: xr.Dataset) -> tuple[list[str], list[list[str]]]:
    """A header and rows of text, with a column for each polarity."""
    outcomes = run_summary(result)["results"]
    rows = [
        ["Outcome", *(one["status"].replace("_", " ") for one in outcomes)],
        ["Permanent displacement", *map(slip_text, outcomes)],
    ]
    for name, outcome in (outcomes[0]["baselines"] or {}).items():
        if outcome:
            label = f"  at constant {name} strength"
            rows.append([label, *(slip_text(one["baselines"][name]) for one in outcomes)])
    for label, key, text in (
        ("Runaway starts at", "runaway_time_s", "{:.2f} s".format),
        ("Cycles of wear", "cycles", "{:.3g}".format),
        ("Final yield acceleration", "final_yield_acceleration_g", "{:.3f} g".format),
    ):
        cells = [text(one[key]) if one[key] == one[key] else "-" for one in outcomes]
        if set(cells) != {"-"}:
            rows.append([label, *cells])
    return ["Polarity", *(one["polarity"] for one in outcomes)], rows


def run_setting(result: xr.Dataset) -> dict[str, Any]:
    """What shook the slope and how it was solved, with the keys of the JSON output."""
    document = stored_scenario(result)[0]
    analysis = document.get("analysis", {})
    records = zip(*(result[name].values for name in ("record", "pga", "scale_factor")), strict=True)
    return {
        "records": [
            {"record": str(name), "pga_g": float(pga) / GRAVITY, "scale_factor": float(scale)}
            for name, pga, scale in records
        ],
        "joint_law": document["joint"]["law"] if "joint" in document else None,
        "method": analysis.get("method", "rigid"),
        "scheme": analysis.get("scheme", "exact"),
    }


def run_facts(result: xr.Dataset) -> list[list[str]]:
    """What holds for every polarity, as rows of a label and a text."""
    facts, setting, summary = [], run_setting(result), run_summary(result)
    for record in setting["records"]:
        scale = record["scale_factor"]
        scaled = "" if scale == 1 else f" (scaled by {scale:.3g})"
        facts.append(["Record", f"{record['record']}, PGA {record['pga_g']:.3g} g{scaled}"])
    if setting["joint_law"]:
        facts.append(["Joint law", setting["joint_law"]])
    method, scheme = setting["method"], setting["scheme"]
    if (method, scheme) != ("rigid", "exact"):
        facts.append(["Method", f"{method}, {scheme} scheme"])
    if "kmax" in result:
        first = summary["results"][0]
        facts += [
            ["Peak acceleration of the mass, kmax", f"{first['kmax_g']:.3f} g"],
            ["Final Vs", f"{first['final_vs_m_s']:.0f} m/s"],
            ["Final damping, with the foundation's", f"{100 * first['final_damping_ratio']:.1f} %"],
        ]
    if summary["static_factor_of_safety"] is not None:
        facts.append(["Static factor of safety", f"{summary['static_factor_of_safety']:.2f}"])
    facts.append(["Initial yield acceleration", f"{summary['initial_yield_acceleration_g']:.3f} g"])
    return facts
