"""The inputs of a scenario, each with the values to try: the user's range, or a default step."""

from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from slidesim.analyses.sensitivity.steps import SHAKING, STEPS, WATER_TABLE, Step
from slidesim.analyses.sweep.sampling import quantiles
from slidesim.analyses.variants import Setting, Variant
from slidesim.core.errors import suggest
from slidesim.core.messages import Message
from slidesim.core.tables import Table
from slidesim.results.fields import key_units
from slidesim.scenario.from_keys import MODELS, kind_of
from slidesim.scenario.motion_table import SCALING_KEYS, Motion
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.sweep_table import Distribution, Range

_SHARES = (1, 0.5, 0.25)  # of a default step, where the whole makes the scenario impossible
_ONE_SIGMA = np.array([0.16, 0.84])


class Move(NamedTuple):
    """One input, moved one way."""

    trials: list[Variant]  # the first that is possible is taken
    basis: str  # where its size comes from
    measurement: str
    given: bool = False  # by the user, so that it is an error if it is impossible


def moves_of(scenario: Scenario, idle: Container[str]) -> tuple[list[Move], list[Message]]:
    """`idle` are the keys that have no effect. The warnings are for ranges that are not used."""
    moves, warnings, ranged = [], [], set()
    for dotted, how in (scenario.sweep.vary if scenario.sweep else {}).items():
        owner, _, key = dotted.rpartition(".")
        if not (ends := _ends(scenario, dotted, how)):
            text = f"sweep.vary: {dotted} is not moved; a sensitivity takes the numbers of this "
            warnings.append(
                Message("idle-key", f"{text}slope, its joints and its scaling.", key=dotted)
            )
            continue
        ranged.add("the shaking" if owner.startswith("motion") else dotted)
        basis = "given" + ", 16th and 84th percentiles" * isinstance(how, Distribution)
        measurement = STEPS[key].measurement if key in STEPS else "a closer study"
        moves += [
            Move([_variant(dotted, end)], basis, measurement * (kind_of(dotted) != "motion"), True)
            for end in ends
        ]
    for place, table in scenario.tables():
        for key, value in table:
            if f"{place}.{key}" in ranged or key in idle:
                continue
            if key in STEPS and isinstance(value, float):
                moves += _stepped(table, place, key, value)
            elif key == "water_table" and isinstance(value, list):
                moves += _water_table(f"{place}.{key}", value)
    return moves + list(_shaking(scenario)) * ("the shaking" not in ranged), warnings


def _variant(dotted: str, value: float) -> Variant:
    return Variant(f"{dotted} = {value:g}", "input", dotted, {dotted: value})


def _ends(scenario: Scenario, dotted: str, how: object) -> list[float]:
    """The ends of a user's range. There are none for what is not a number of this case."""
    owner, _, key = dotted.rpartition(".")
    tables = [one for place, one in scenario.tables() if owner in (place, place.partition(".")[0])]
    if (
        not any(key in model.model_fields for model in MODELS.get(kind_of(dotted), ()))
        or not tables
    ):
        known = [f"{place}.{name}" for place, table in scenario.tables() for name, _ in table]
        raise scenario.error(f"sweep.vary: {dotted} is an unknown key; {suggest(dotted, known)}")
    model = type(tables[0])
    if key not in (
        SCALING_KEYS if model is Motion else filter(model.is_numeric, model.model_fields)
    ):
        return []
    if isinstance(how, Distribution):
        return [_rounded(one) for one in quantiles(how, _ONE_SIGMA)]
    values = [how.start, how.to] if isinstance(how, Range) else how
    if not isinstance(values, list) or any(type(one) not in (int, float) for one in values):
        raise scenario.error(f"sweep.vary: {dotted} takes numbers; give its range as [low, high]")
    return sorted({float(min(values)), float(max(values))})


def _rounded(value: float) -> float:
    """So that the name of a variant holds its value exactly."""
    return float(f"{value:.4g}")


def _basis(step: Step, unit: str = "") -> str:
    return f"default, {step.text(unit)}"


def _stepped(table: Table, place: str, key: str, value: float) -> Iterator[Move]:
    step, bounds = STEPS[key], table.bounds(key)
    if key == "crack_water_ratio" and not dict(table)["crack_depth_m"]:
        return
    for way in (-1, 1):
        values = np.array([step.moved(value, way * share) for share in _SHARES])
        if key.endswith("direction_deg"):
            values %= 360
        values = values.clip(bounds.get("ge", -np.inf), bounds.get("le", np.inf))
        if trials := [_variant(f"{place}.{key}", _rounded(one)) for one in values if one != value]:
            yield Move(trials, _basis(step, key_units(key)[1]), step.measurement)


def _water_table(dotted: str, points: list[list[float]]) -> Iterator[Move]:
    for way, word in ((-1, "lower"), (1, "higher")):
        keys = {dotted: [[x, WATER_TABLE.moved(y, way)] for x, y in points]}
        variant = Variant(f"{dotted} {WATER_TABLE.size:g} m {word}", "input", dotted, keys)
        yield Move([variant], _basis(WATER_TABLE, "m"), WATER_TABLE.measurement)


def _shaking(scenario: Scenario) -> Iterator[Move]:
    """All records of a sequence are scaled together, each by its own key."""
    for way, word in ((-1, "÷"), (1, "×")):
        keys: dict[str, Setting] = {}
        for place, motion in scenario.tables():
            if isinstance(motion, Motion):
                given: Mapping[str, float] = motion.given(*SCALING_KEYS) or {"scale": 1.0}
                for key, value in given.items():
                    power = 2 if key == "scale_to_arias_m_s" else 1
                    keys[f"{place}.{key}"] = _rounded(SHAKING.moved(value, way * power))
        variant = Variant(f"the shaking {word} {SHAKING.size:g}", "input", "the shaking", keys)
        yield Move([variant], _basis(SHAKING), "")
