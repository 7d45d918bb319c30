"""The target spectrum at the periods that are matched, and the code's rule for a suite."""

from typing import NamedTuple

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray
from slidesim.empirical.ground_motion import keys_taken, model_name, predict
from slidesim.motion.selection.spectrum_file import Spectrum, read_spectrum
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.selection_table import PERIOD_RANGE, Selection
from slidesim.scenario.target_tables import Code, Earthquake

LEAST_RATIO = 0.9  # of the suite's mean to the target

_MATCHED = 100  # periods, even in their logarithm
_AROUND = np.geomspace(*PERIOD_RANGE, 91)  # those that are only drawn


class Goal(NamedTuple):
    name: str
    spectrum: Spectrum  # at the matched periods, and at others around them
    matched: slice
    code: Code | None

    @property
    def pga_g(self) -> float | None:
        """What the suite's mean PGA must reach, if the code says so."""
        return float(self.code.sa_g(np.zeros(1))[0]) if self.code and self.code.needs_pga else None


class Check(NamedTuple):
    """One of a code's conditions. It is met if `value` reaches `least`."""

    name: str
    value: float
    least: float


def goal_of(scenario: Scenario, table: Selection) -> Goal:
    target = table.typed_target()
    if isinstance(target, Code):
        name = target.describe()
        periods, matched = _periods(table, name, 0, target.longest_s)
        return Goal(name, Spectrum(periods, target.sa_g(periods)), matched, target)
    if isinstance(target, Earthquake):
        name, known = _predicted(target, table.component)
    else:
        name, known = target, read_spectrum(scenario.path(target))
    periods, matched = _periods(table, name, known.period_s[0], known.period_s[-1])
    return Goal(name, known.at(periods), matched, None)


def _periods(table: Selection, name: str, first: float, last: float) -> tuple[FloatArray, slice]:
    low, high = table.period_s
    if low < first * (1 - 1e-4) or high > last * (1 + 1e-4):  # a table's periods are rounded
        raise InputError(
            f"{name} covers the periods from {first:g} to {last:g} s, but period_s asks for "
            f"{low:g} to {high:g} s. Narrow period_s, or give a target that covers it",
            code="target-too-short",
            key="period_s",
        )
    inside = np.geomspace(low, high, _MATCHED if high > low else 1)
    below = _AROUND[(first <= _AROUND) & (0.99 * low > _AROUND)]
    above = _AROUND[(last >= _AROUND) & (1.01 * high < _AROUND)]
    return np.concatenate([below, inside, above]), slice(below.size, below.size + inside.size)


def _predicted(earthquake: Earthquake, component: str) -> tuple[str, Spectrum]:
    model = model_name(earthquake.model)
    given, taken = earthquake.model_dump(exclude_none=True, exclude={"model"}), keys_taken(model)
    stood_for = [key for key in ("rjb_km", "rrup_km") if key in taken and key not in given]
    if stood_for and "distance_km" in given:
        given |= dict.fromkeys(stood_for, given.pop("distance_km"))
    found = predict(model, given)
    if not np.isfinite(found.sa_g).all():
        raise InputError(f"{model} gives no spectrum for these values", code="bad-target")
    notes = [
        Message("idle-key", f"target.{key} has no effect in {model}.", key=key)
        for key in given
        if key not in taken
    ]
    if component == "rotd100":
        text = f'{model} predicts a mean horizontal, not RotD100. Use component = "rotd50".'
        notes.append(Message("component-mismatch", text, key="component"))
    distance = next(given[k] for k in ("rrup_km", "rjb_km", "rhyp_km") if k in taken and k in given)
    name = f"M {earthquake.magnitude:g} at {distance:g} km, by {model}"
    return name, Spectrum(found.period_s, found.sa_g, found.sigma_ln, (*found.warnings, *notes))


def level_checks(goal: Goal, sa_g: FloatArray, pga_g: FloatArray) -> list[Check]:
    """The conditions that stronger records would meet. The codes mean the arithmetic mean."""
    ratio = (sa_g.mean(axis=0) / goal.spectrum.sa_g)[goal.matched].min()
    checks = [Check("least ratio of the mean spectrum to the target", float(ratio), LEAST_RATIO)]
    if goal.pga_g is not None:
        checks.append(Check("mean PGA (g)", float(pga_g.mean()), goal.pga_g))
    return checks


def count_checks(goal: Goal, table: Selection) -> list[Check]:
    if goal.code is None or goal.code.least_count == 1:
        return []
    if needed := goal.code.needs_component:
        count = table.count * (table.component == needed)
        return [Check(f'number of pairs with component = "{needed}"', count, goal.code.least_count)]
    return [Check("number of records", table.count, goal.code.least_count)]
