"""The values of a key that a threshold search tries."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slidesim.analyses.sweep.axes import Variant, tables_with
from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.geometry.plane import PlaneFailure
from slidesim.scenario.motion_table import Motion
from slidesim.scenario.resolving import scale_of
from slidesim.scenario.scenario import Scenario

ANCHOR = "slope.anchor_force_kn_per_m"

_COUNT = 1000  # slip need not grow steadily, so bisection alone can miss a crossing
_PGA_RANGES_G = ((0.005, 5.0), (1e-6, 10.0))
_REACHES = (1e2, 1e4, 1e7)  # factors on either side of the scenario's own value
_HALVINGS = 20


class Scan(NamedTuple):
    values: FloatArray  # rising
    stops: list[str]  # why it ends short of the range, where another key is in the way


def own_value(scenario: Scenario, key: str) -> float | None:
    """The number that the scenario gives this key, if any."""
    value = getattr(tables_with(scenario, key)[0], key.rpartition(".")[2])
    return None if value is None or math.isnan(value) else float(value)


def scans(variant: Variant, key: str, low: float | None, high: float | None) -> Iterator[Scan]:
    """Ever wider scans. An end that is given stays, and an end that is not moves outwards."""
    table, name = tables_with(variant.scenario, key)[0], key.rpartition(".")[2]
    for end in (low, high):
        if end is not None and not table.in_range(name, end):
            allowed = table.range_text(name) or "finite"
            raise InputError(f"the search reaches {end:g}, but {key} must be {allowed}")
    bounds = table.bounds(name)
    least, most = bounds.get("ge", bounds.get("gt", 0)), bounds.get("le", bounds.get("lt"))
    if isinstance(table, Motion):
        spans = _scaling_spans(variant, table, key)
    else:
        size = abs(own_value(variant.scenario, key) or 1.0)
        if key == ANCHOR and isinstance(table, PlaneFailure):
            # The forces that hold a block are of the order of its weight, and may span little.
            size = table.unit_weight_kn_m3 * table.mean_thickness() * table.face_height_m
        size = min(max(size, low or 0), abs(high or math.inf))
        spans = [(size / reach, size * reach) for reach in _REACHES]

    tried = []
    for small, large in spans:
        start = small if bounds.get("gt") == 0 else least
        ends = (
            start if low is None else low,
            min(large, math.inf if most is None else most) if high is None else high,
        )
        if ends[0] < ends[1] and ends not in tried:
            tried.append(ends)
            yield _scan(variant.scenario, key, *ends, small)
    if not tried:
        raise InputError(
            f"the search over {key} would run from {ends[0]:g} to {ends[1]:g}; give a low end that "
            "is below the high end, or leave both out"
        )


def _scaling_spans(variant: Variant, motion: Motion, key: str) -> list[tuple[float, float]]:
    """Every way of scaling a record covers the same range of PGA."""
    name, scenario = key.rpartition(".")[2], variant.scenario
    if name == "scale_to_pga_g":
        return list(_PGA_RANGES_G)
    shaking = variant.shakings[[one is motion for one in scenario.motions].index(True)]
    scale = scale_of(scenario, motion.with_values({name: 1.0}), shaking)
    pga = float(np.max(scale * shaking.intensity("pga_g", scenario.given_slope.heading()))) or 1.0
    power = 2 if name == "scale_to_arias_m_s" else 1
    return [((low / pga) ** power, (high / pga) ** power) for low, high in _PGA_RANGES_G]


def _scan(scenario: Scenario, key: str, low: float, high: float, small: float) -> Scan:
    """Values across the range, less those that would contradict another key."""
    values = _spaced(low, high, small)
    if not _objection(scenario, key, values):
        return Scan(values, [])
    # The scenario's own value is allowed, however narrow the room that the other keys leave.
    if (own := own_value(scenario, key)) is not None and low < own < high:
        values = np.union1d(values, [own])
    allowed = np.flatnonzero([not _objection(scenario, key, value) for value in values])
    if not allowed.size:
        raise InputError(
            f"{key} can take no value from {low:g} to {high:g}: "
            f"{_objection(scenario, key, values[len(values) // 2])}"
        )

    table, name = tables_with(scenario, key)[0], key.rpartition(".")[2]
    ends, stops = [], []
    for index, step, side in ((allowed[0], -1, "Below"), (allowed[-1], 1, "Above")):
        end = values[index]
        if 0 <= index + step < len(values):
            beyond = values[index + step]
            end = _edge(scenario, key, end, beyond)
            if table.in_range(name, beyond):
                stops.append(f"{side} {end:.4g}: {_objection(scenario, key, beyond)}.")
        ends.append(end)
    values = _spaced(ends[0], ends[1], small)
    if _objection(scenario, key, values):
        values = values[[not _objection(scenario, key, value) for value in values]]
    return Scan(values, stops)


def _spaced(low: float, high: float, small: float) -> FloatArray:
    if low > 0:
        return np.geomspace(low, high, _COUNT).clip(low, high)
    if low < 0 or high == 0:
        return np.linspace(low, high, _COUNT)
    # From zero, even steps alone would pass over all that is small beside the high end.
    by_ratio = np.geomspace(min(small, high / 100), high, _COUNT // 2).clip(max=high)
    return np.union1d(np.linspace(0, high, _COUNT // 2), by_ratio)


def _edge(scenario: Scenario, key: str, allowed: float, refused: float) -> float:
    for _ in range(_HALVINGS):
        middle = (allowed + refused) / 2
        if _objection(scenario, key, middle):
            refused = middle
        else:
            allowed = middle
    return allowed


def _objection(scenario: Scenario, key: str, values: float | FloatArray) -> str:
    try:
        scenario.with_values({key: values})
    except InputError as error:
        return error.problems[0]
    return ""
