"""The values of a key that a threshold search tries, in one scenario or in several at once."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from slidesim.analyses.sweep.variants import Variant, tables_with
from slidesim.core.errors import InputError
from slidesim.core.units import BoolArray, FloatArray, Values
from slidesim.geometry.statics import statics
from slidesim.results.number_text import number_text
from slidesim.scenario.motion_table import Motion
from slidesim.scenario.resolving import resolve, scale_of
from slidesim.scenario.scenario import Scenario

_COUNT = 1000  # slip need not grow steadily, so bisection alone can miss a crossing
_PGA_RANGES_G = ((0.005, 5.0), (1e-6, 10.0))
_REACHES = (1e2, 1e4, 1e7)  # factors on either side of the scenario's own value
_HALVINGS = 20
_STRIDE = 37  # the room that other keys leave is first looked for at every so many values


class Scan(NamedTuple):
    values: FloatArray  # rising
    stops: list[str]  # why it ends short of the range, where another key is in the way
    open_below: bool = True  # its low end was not given


def is_anchor(key: str) -> bool:
    return key.startswith("slope.anchor_force")


def own_value(scenario: Scenario, key: str) -> float | None:
    """The number that the scenario gives this key, if any."""
    value = getattr(tables_with(scenario, key)[0], key.rpartition(".")[2])
    return float(value) if isinstance(value, int | float) and not math.isnan(value) else None


def scans(
    variants: Sequence[Variant], key: str, low: float | None, high: float | None
) -> Iterator[Scan]:
    """Ever wider scans. An end that is given stays, and an end that is not moves outwards."""
    table, name = tables_with(variants[0].scenario, key)[0], key.rpartition(".")[2]
    for argument, end in (("low", low), ("high", high)):
        if end is not None and not table.in_range(name, end):
            allowed = table.range_text(name) or "finite"
            text = f"the search reaches {end:g}, but {key} must be {allowed}"
            raise InputError(text, code="out-of-range", argument=argument)
    bounds, room = table.bounds(name), Room(variants, key)
    least, most = bounds.get("ge", bounds.get("gt", 0)), bounds.get("le", bounds.get("lt"))
    if isinstance(table, Motion):
        each = np.array([_scaling_spans(variant, key) for variant in variants])
        spans = list(zip(each[..., 0].min(axis=0), each[..., 1].max(axis=0), strict=True))
    else:
        sizes = np.clip([_size(one, key) for one in room.scenarios], low, abs(high or math.inf))
        spans = [(sizes.min() / reach, sizes.max() * reach) for reach in _REACHES]

    tried = []
    for small, large in spans:
        start = small if bounds.get("gt") == 0 else least
        ends = (
            start if low is None else low,
            min(large, math.inf if most is None else most) if high is None else high,
        )
        if ends[0] < ends[1] and ends not in tried:
            tried.append(ends)
            yield room.scan(*ends, small)._replace(open_below=not low)
    if not tried:
        raise InputError(
            f"the search over {key} would run from {ends[0]:g} to {ends[1]:g}; give a low end that "
            "is below the high end, or leave both out",
            code="bad-value",
            argument=["low", "high"],
        )


def _size(scenario: Scenario, key: str) -> float:
    """The order of the key's values."""
    if is_anchor(key):
        # The forces that hold a mass are of the order of its weight, and may span little.
        forces = np.append(0, np.geomspace(1e-3, 1e12, 46))
        with suppress(InputError):
            level = statics(resolve(scenario.with_values({key: forces})).model.body).level
            with np.errstate(invalid="ignore"):
                if (felt := np.abs(level - level[0]) > 0.3).any():
                    return float(forces[felt][0])
    return abs(own_value(scenario, key) or 1.0)


def _scaling_spans(variant: Variant, key: str) -> list[tuple[float, float]]:
    """Every way of scaling a record covers the same range of PGA."""
    name, scenario = key.rpartition(".")[2], variant.scenario
    if name == "scale_to_pga_g":
        return list(_PGA_RANGES_G)
    number = [one is tables_with(scenario, key)[0] for one in scenario.motions].index(True)
    motion, shaking = scenario.motions[number], variant.shakings[number]
    scale = scale_of(scenario, motion.with_values({name: 1.0}), shaking)
    pga = float(np.max(scale * shaking.intensity("pga_g", scenario.given_slope.heading()))) or 1.0
    power = 2 if name == "scale_to_arias_m_s" else 1
    return [((low / pga) ** power, (high / pga) ** power) for low, high in _PGA_RANGES_G]


class Room:
    """The values of a key that contradict no other key, and at which the mass can move."""

    def __init__(self, variants: Sequence[Variant], key: str) -> None:
        slopes = {repr((v.scenario.slope, v.scenario.surface_joints())): v for v in variants}
        self.scenarios, self.key = [variant.scenario for variant in slopes.values()], key

    def objection(self, values: Values) -> str:
        for scenario in self.scenarios:
            try:
                tried = scenario.with_values({self.key: values})
                tried.given_slope.check_on(tried.surface_joints(), tried.analysis.options)
            except InputError as error:
                return error.problems[0].removeprefix(f"{scenario.source}: ")
        return ""

    def allows(self, values: FloatArray) -> BoolArray:
        if not self.objection(values):
            return np.ones(values.size, dtype=bool)
        if values.size == 1:
            return np.zeros(1, dtype=bool)
        return np.concatenate([self.allows(half) for half in np.array_split(values, 2)])

    def scan(self, low: float, high: float, small: float) -> Scan:
        """Values across the range, less those that are not allowed."""
        spaced = _spaced(low, high, small)
        if not self.objection(spaced):
            return Scan(spaced, [])
        # The scenario's own value is allowed, however narrow the room that the other keys leave.
        own = own_value(self.scenarios[0], self.key)
        extra = [high, own] if own is not None and low < own < high else [high]
        for values in (np.union1d(spaced[::_STRIDE], extra), spaced):
            if (allowed := np.flatnonzero(self.allows(values))).size:
                break
        else:
            why = self.objection(values[len(values) // 2])
            text = f"{self.key} can take no value from {low:g} to {high:g}: {why}"
            raise InputError(text, code="out-of-range", key=self.key)

        table, name = tables_with(self.scenarios[0], self.key)[0], self.key.rpartition(".")[2]
        ends, stops = [], []
        for index, step, side in ((allowed[0], -1, "Below"), (allowed[-1], 1, "Above")):
            end = values[index]
            if 0 <= index + step < len(values):
                end, beyond = self._edge(end, values[index + step])
                if table.in_range(name, beyond):
                    stops.append(f"{side} {number_text(end, 4)}: {self.objection(beyond)}.")
            ends.append(end)
        values = _spaced(ends[0], ends[1], small)
        return Scan(values[self.allows(values)], stops)

    def _edge(self, allowed: float, refused: float) -> tuple[float, float]:
        for _ in range(_HALVINGS):
            middle = (allowed + refused) / 2
            allowed, refused = (allowed, middle) if self.objection(middle) else (middle, refused)
        return allowed, refused


def _spaced(low: float, high: float, small: float) -> FloatArray:
    if low > 0:
        return np.geomspace(low, high, _COUNT).clip(low, high)
    if low < 0 or high == 0:
        return np.linspace(low, high, _COUNT)
    # From zero, even steps alone would pass over all that is small beside the high end.
    by_ratio = np.geomspace(min(small, high / 100), high, _COUNT // 2).clip(max=high)
    return np.union1d(np.linspace(0, high, _COUNT // 2), by_ratio)
