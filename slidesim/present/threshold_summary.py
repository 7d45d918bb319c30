"""A threshold search in words, as tables of text, and as plain values."""

import math

import xarray as xr

from slidesim.core.units import CM
from slidesim.present.suite_summary import (
    Table,
    short_names,
    size_text,
    statics_columns,
    statics_facts,
)
from slidesim.results.fields import key_text
from slidesim.results.number_text import number_text
from slidesim.results.stored import stored_warnings

_OVER = {"worst": "greatest", "mean": "mean", "median": "median"}


def is_shaken(result: xr.Dataset) -> bool:
    return bool(result.attrs["threshold_goal"] == "permanent_displacement")


def goal_name(result: xr.Dataset) -> str:
    return "slip" if is_shaken(result) else str(result.attrs["threshold_goal"]).replace("_", " ")


def suite_name(result: xr.Dataset) -> str:
    """Such as `mean slip`."""
    over = result.attrs["threshold_over"]
    least = over == "worst" and not is_shaken(result)
    return f"{'least' if least else _OVER[over]} {goal_name(result)}"


def record_names(result: xr.Dataset) -> dict[str, str]:
    labels = result["record"].values.tolist()
    return dict(zip(labels, short_names(labels), strict=True))


def value_text(result: xr.Dataset, value: float) -> str:
    return key_text(result.attrs["threshold_key"], value)


def threshold_finding(result: xr.Dataset) -> str:
    key, target = result.attrs["threshold_key"], float(result.attrs["threshold_target"])
    if "suite_value" not in result and is_shaken(result):
        limit = "collapses" if target == math.inf else f"slides {size_text(target)}"
        return f"The {key} at which the slope first {limit}"
    if "suite_value" not in result:
        return f"The {key} at which the {goal_name(result)} is {target:g}"
    aim = (
        size_text(target).replace("collapse", "a collapse") if is_shaken(result) else f"{target:g}"
    )
    subject = f"The {suite_name(result)}"
    if (count := result.sizes["record"]) > 1:
        subject += f" of {count} {'records' if is_shaken(result) else 'cases'}"
    if any(
        one.code == "needs-no-anchors" and "over" in one.data for one in stored_warnings(result)
    ):
        return f"No anchors are needed. {subject} is on the safe side of {aim} without them."
    if math.isnan(value := float(result["suite_value"])):
        return f"{subject} does not cross {aim} at any {key} that was tried. A warning says why."
    return f"{subject} reaches {aim} at {key} = {value_text(result, value)}.{_safe_side(result)}"


def _safe_side(result: xr.Dataset) -> str:
    curve, value = result["suite_curve"].dropna("trial"), float(result["suite_value"])
    sides = curve.values[curve["trial"] < value], curve.values[curve["trial"] > value]
    if not all(side.size for side in sides) or sides[0][-1] == sides[1][0]:
        return ""
    above = (sides[0][-1] > sides[1][0]) == is_shaken(result)
    return f" A {'greater' if above else 'smaller'} value is on the safe side."


def threshold_tables(result: xr.Dataset) -> list[Table]:
    """The slope at the suite's value, if there is one; and then each search's own value."""
    key, names, shaken = result.attrs["threshold_key"], record_names(result), is_shaken(result)
    each = [
        [
            names[record],
            *[polarity] * shaken,
            "none" if math.isnan(value) else number_text(value, 4),
        ]
        for record, polarity, value in _searches(result)
    ]
    own: Table = (["Record", "Polarity", key] if shaken else ["Case", key]), each
    if result.attrs["threshold_goal"] not in result:
        return [own]
    value = value_text(result, float(result["suite_value"]))
    columns = {"Record" if shaken else "Case": list(names.values())}
    for text, values in statics_columns(result).items():
        if values.min() < values.max():
            columns[text] = [*map(number_text, values.values)]
    if shaken:
        slips = result["permanent_displacement"].values
        columns[f"Slip at {value}, worse polarity"] = [*map(size_text, slips)]
    states: Table = list(columns), [list(row) for row in zip(*columns.values(), strict=True)]
    return [(None, [[key, value], *statics_facts(result)]), *[states] * (len(columns) > 1), own]


def _searches(result: xr.Dataset) -> list[tuple[str, str, float]]:
    columns = (result[f"search_{name}"].values.tolist() for name in ("record", "polarity", "value"))
    return list(zip(*columns, strict=True))


def threshold_document(result: xr.Dataset) -> dict[str, object]:
    key, target = result.attrs["threshold_key"], float(result.attrs["threshold_target"])
    goal, suite = result.attrs["threshold_goal"], None
    if "suite_value" in result:
        suite = {
            "over": result.attrs["threshold_over"],
            "key": key,
            "value": result["suite_value"].item(),
        }
    return {
        "finding": threshold_finding(result),
        "displacement_m": target if is_shaken(result) else None,
        "runaway": target == math.inf,
        "factor_of_safety": target if goal == "static_factor_of_safety" else None,
        "pseudostatic_factor_of_safety": target if goal.startswith("pseudo") else None,
        "results": [
            {"record": record, "polarity": polarity, "key": key, "value": value}
            for record, polarity, value in _searches(result)
        ],
        "suite": suite,
    }


def threshold_options(result: xr.Dataset) -> str:
    """Those of the command that repeats the search."""
    attrs, target = result.attrs, float(result.attrs["threshold_target"])
    goal = attrs["threshold_goal"].removeprefix("static_").replace("_", "-")
    options = f" --key {attrs['threshold_key']}"
    if target < math.inf:
        options += (
            f" --displacement-cm {target / CM:.10g}"
            if is_shaken(result)
            else f" --{goal} {target:.10g}"
        )
    for name, flag in (("over", "over"), ("low", "from"), ("high", "to")):
        options += f" --{flag}={attrs[n]}" if (n := f"threshold_{name}") in attrs else ""
    return options
