"""What `estimate` works out, in the terms of its options."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.empirical import (
    INPUTS,
    Estimate,
    Model,
    estimate,
    model_named,
    models_for,
    seismic_coefficient,
)
from slidesim.motion import Record, sanity_warnings

_OPTIONS = {key: f"--{key.partition('_')[0]}" for key in INPUTS} | {
    "mean_period_s": "--mean-period"
}
_MEASURED = ("pgv_cm_s", "arias_m_s", "sa_g", "mean_period_s")


class Allowed(NamedTuple):
    allowed_cm: float
    epsilon: float


class Found(NamedTuple):
    estimates: list[Estimate]  # without a ky, each is at its model's seismic coefficient
    inputs: list[dict[str, float]]  # what each estimate was given
    has_ky: bool
    allowed: Allowed | None
    coefficients: dict[str, float]  # by model, in g
    unused: list[str]  # the options that would bring in more models
    warnings: list[Message]


def estimates_from(
    names: Sequence[str], given: dict[str, float], record: Record | None, allowed: Allowed | None
) -> Found:
    """The named models, or all that apply."""
    known, has_ky, period = {"ky_g", *given}, "ky_g" in given, given.get("period_s")
    warnings: list[Message] = []
    if problems := list(_bad_numbers(given, record, allowed)):
        raise InputError(*problems)
    if record is not None:
        known |= {"pga_g", *_MEASURED} - ({"sa_g"} if period is None else set())
        warnings += sanity_warnings(record, as_horizontal=True)
        if "pga_g" in given:
            scale = given["pga_g"] / record.pga_g
            record = replace(record, acceleration_g=record.acceleration_g * scale)
    # A misspelt name is refused beside `all` too.
    named = [model_named(name) for name in names if name.lower() != "all"]
    every = not named or len(named) < len(names)
    possible = [model for model in models_for(INPUTS, period) if has_ky or model.invertible]
    models = (
        [m for m in possible if known >= set(m.inputs)] if every else _named(named, known, record)
    )
    if not models:
        remedy = (
            "--pga, --arias or a record"
            if has_ky
            else "--magnitude, with --pga, a record, or --period and --sa"
        )
        raise InputError(f"no model can do with these inputs; give {remedy}", code="value-missing")
    inputs = [dict(given) for _ in models]
    if record is not None:
        from slidesim.analyses.estimates import record_inputs

        inputs = [given | record_inputs(record, model, period) for model in models]
    elif period and len({model.sa_period_ratio for model in models} - {None}) > 1:
        text = (
            "One --sa serves several models, but those of 2007 and 2018 take it at 1.5 Ts and "
            "those of 2019 at 1.3 Ts. Choose one with --model, or give a record."
        )
        warnings.append(Message("one-sa-for-two-periods", text))

    coefficients = {}
    for model, values in zip(models, inputs, strict=True):
        if allowed and (model.invertible or not has_ky):
            shaking = {key: value for key, value in values.items() if key != "ky_g"}
            found = seismic_coefficient(model.name, **allowed._asdict(), **shaking)
            coefficients[model.name] = float(found)
            values.setdefault("ky_g", float(found))
    estimates = [estimate(m.name, **values) for m, values in zip(models, inputs, strict=True)]
    warnings += [warning for one in estimates for warning in one.warnings]
    warnings += _idle_options(given, models, record, every)
    warnings += _without_coefficient(coefficients) if allowed else ()
    unused = [_OPTIONS[key] for key in _lacking(possible, known, record) if every]
    return Found(
        estimates, inputs, has_ky, allowed, coefficients, unused, [*dict.fromkeys(warnings)]
    )


def _without_coefficient(coefficients: Mapping[str, float]) -> Iterator[Message]:
    if not coefficients:
        text = "--allowed-cm has no effect: it needs one of Bray's models, which take --magnitude."
        yield Message("idle-key", text, key="allowed_cm")
    for name, coefficient in coefficients.items():
        if math.isnan(coefficient):
            text = (
                f"{name} gives less than the allowed displacement at every ky, so it has no "
                "seismic coefficient. The slope must still be stable with no shaking."
            )
            yield Message("no-seismic-coefficient", text, model=name)


def _idle_options(
    given: Mapping[str, float], models: Sequence[Model], record: Record | None, every: bool
) -> Iterator[Message]:
    used = {key for model in models for key in model.inputs}
    if record is not None:
        used.add("pga_g")  # it scales the record
    if every and models != [
        m for m in models_for([*used, *given]) if "ky_g" in given or m.invertible
    ]:
        used.add("period_s")  # it has ruled a model out
    for key in given:
        if key not in used:
            which = "that these inputs allow" if every else "that --model names"
            yield Message(
                "idle-key", f"{_OPTIONS[key]} has no effect: no model {which} takes it.", key=key
            )


def _bad_numbers(
    given: Mapping[str, float], record: Record | None, allowed: Allowed | None
) -> Iterator[Message]:
    if allowed and not 0 < allowed.allowed_cm < math.inf:
        text = f"--allowed-cm is {allowed.allowed_cm:g}, but must be finite and above 0"
        yield Message("bad-value", text, key="allowed_cm")
    for key, value in given.items():
        if not (0 < value < math.inf or (key == "period_s" and value == 0)):
            text = f"{_OPTIONS[key]} is {value:g}, but {INPUTS[key]} must be finite and above 0"
            yield Message("bad-value", text, key=key)
        if record is not None and key in _MEASURED:
            text = f"{_OPTIONS[key]} is measured from the record; remove one or the other"
            yield Message("conflict", text, key=key)
    if record is not None and "pga_g" in given and record.pga_g == 0:
        yield Message(
            "still-record", f"{record.label} is zero throughout, so --pga cannot scale it"
        )


def _lacking(models: Sequence[Model], known: set[str], record: Record | None) -> list[str]:
    needed = {key for model in models for key in model.inputs} - known
    return [key for key in INPUTS if key in needed and not (record and key == "sa_g")]


def _named(named: Sequence[Model], known: set[str], record: Record | None) -> list[Model]:
    models = list({model.name: model for model in named}.values())
    problems = [
        Message(
            "value-missing",
            f"{model.name} needs {key}, {INPUTS[key]}; give it with {_OPTIONS[key]}",
            key=key,
        )
        for model in models
        for key in _lacking([model], known, record)
    ]
    if problems:
        raise InputError(*problems)
    return models
