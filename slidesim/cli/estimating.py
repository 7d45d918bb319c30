"""What `estimate` works out and prints, in the terms of its options."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from slidesim.cli.console import print_json, print_table, warn
from slidesim.core.errors import InputError
from slidesim.empirical import INPUTS, MODELS, Estimate, Model, estimate, model_named, models_for
from slidesim.motion import Record, sanity_warnings

_OPTIONS = {key: f"--{key.partition('_')[0]}" for key in INPUTS}
_LABELS = {
    "ky_g": "ky {:.3g} g",
    "pga_g": "PGA {:.3g} g",
    "pgv_cm_s": "PGV {:.3g} cm/s",
    "arias_m_s": "Arias intensity {:.3g} m/s",
    "magnitude": "magnitude {:g}",
    "period_s": "Ts {:.3g} s",
}


class Found(NamedTuple):
    estimates: list[Estimate]
    inputs: list[dict[str, float]]  # what each estimate was given
    unused: list[str]  # the options that would bring in more models
    warnings: list[str]


def estimates_from(names: Sequence[str], given: dict[str, float], record: Record | None) -> Found:
    """The named models, or all that apply."""
    known, warnings = set(given), []
    if problems := list(_bad_numbers(given, record)):
        raise InputError(*problems)
    if record is not None:
        known |= {"pga_g", "pgv_cm_s", "arias_m_s", *(["sa_g"] if "period_s" in given else [])}
        warnings = list(sanity_warnings(record, as_horizontal=True))
        if "pga_g" in given:
            scale = given["pga_g"] / record.pga_g
            record = replace(record, acceleration_g=record.acceleration_g * scale)
    every = not names or "all" in map(str.lower, names)
    period = given.get("period_s")
    for name in names:
        if name.lower() != "all":
            model_named(name)  # a misspelt name is refused beside `all` too
    models = models_for(known, period) if every else _named(names, known, record)
    if not models:
        raise InputError("no model can do with these inputs; give --pga, --arias or a record")
    inputs = [given] * len(models)
    if record is not None:
        from slidesim.analyses.estimates import record_inputs

        inputs = [given | record_inputs(record, model, period) for model in models]
    elif period and sum("sa_g" in model.inputs for model in models) > 1:
        warnings.append(
            "One --sa serves two models, but Bray & Travasarou take it at 1.5 Ts and Bray & Macedo "
            "at 1.3 Ts. Choose one with --model, or give a record."
        )
    estimates = [estimate(m.name, **values) for m, values in zip(models, inputs, strict=True)]
    warnings += [warning for one in estimates for warning in one.warnings]
    warnings += _idle_options(given, models, record, every)
    unused = _lacking(models_for(INPUTS, period), known, record) if every else []
    return Found(estimates, inputs, [_OPTIONS[k] for k in unused], list(dict.fromkeys(warnings)))


def _idle_options(
    given: Mapping[str, float], models: Sequence[Model], record: Record | None, every: bool
) -> Iterator[str]:
    used = {key for model in models for key in model.inputs}
    if record is not None:
        used.add("pga_g")  # it scales the record
    if every and models != models_for([*used, *given]):
        used.add("period_s")  # it has ruled a model out
    for key in given:
        if key not in used:
            which = "that these inputs allow" if every else "that --model names"
            yield f"{_OPTIONS[key]} has no effect: no model {which} takes it."


def _bad_numbers(given: Mapping[str, float], record: Record | None) -> Iterator[str]:
    for key, value in given.items():
        if not (0 < value < math.inf or (key == "period_s" and value == 0)):
            yield f"{_OPTIONS[key]} is {value:g}, but {INPUTS[key]} must be finite and above 0"
        if record is not None and key in ("pgv_cm_s", "arias_m_s", "sa_g"):
            yield f"{_OPTIONS[key]} is measured from the record; remove one or the other"
    if record is not None and "pga_g" in given and record.pga_g == 0:
        yield f"{record.label} is zero throughout, so --pga cannot scale it"


def _lacking(models: Sequence[Model], known: set[str], record: Record | None) -> list[str]:
    needed = {key for model in models for key in model.inputs} - known
    return [key for key in INPUTS if key in needed and not (record and key == "sa_g")]


def _named(names: Sequence[str], known: set[str], record: Record | None) -> list[Model]:
    models = list({model.name: model for model in map(model_named, names)}.values())
    problems = [
        f"{model.name} needs {key}, {INPUTS[key]}; give it with {_OPTIONS[key]}"
        for model in models
        for key in _lacking([model], known, record)
    ]
    if problems:
        raise InputError(*problems)
    return models


def print_estimates(found: Found, percents: Sequence[float], *, as_json: bool) -> None:
    entries: list[dict[str, Any]] = [
        {
            "model": one.model,
            "displacement_cm": float(one.displacement_cm),
            "sigma_ln": float(one.sigma_ln),
            "percentiles_cm": {f"{p:g}": float(one.percentile_cm(p)) for p in percents},
            "probability_zero": float(one.probability_zero),
            "probability_of_failure": float(one.probability_of_failure),
            "inputs": {key: inputs[key] for key in MODELS[one.model].inputs},
        }
        for one, inputs in zip(found.estimates, found.inputs, strict=True)
    ]
    shared = {key: found.inputs[0][key] for key in _LABELS if key in found.inputs[0]}
    notes = list(_notes(found))
    if as_json:
        print_json(
            {"inputs": shared, "estimates": entries, "notes": notes, "warnings": found.warnings}
        )
    else:
        print(", ".join(_LABELS[key].format(value) for key, value in shared.items()))
        print()
        spread = [f"{percent} % (cm)" for percent in entries[0]["percentiles_cm"]]
        header = ["Model", "Median (cm)", *spread, "σ ln", "P(zero)", "P(failure)"]
        print_table(header, map(_row, entries))
        print("", *notes, sep="\n")
    warn(found.warnings)


def _notes(found: Found) -> Iterator[str]:
    if any(one.model.startswith("bray_travasarou") for one in found.estimates):
        yield "P(zero) is that of under 1 cm. The median leaves it out; percentiles count it."
    yield "P(failure) is Jibson's, for shallow slides. It never exceeds 0.335."
    if found.unused:
        yield f"Other models need {', '.join(found.unused)}."


def _row(entry: Mapping[str, Any]) -> list[str]:
    slips = [entry["displacement_cm"], *entry["percentiles_cm"].values()]
    shares = [entry["probability_zero"], entry["probability_of_failure"]]
    return [
        entry["model"],
        *(
            f"{slip:,.0f}" if slip >= 100 else f"{slip:.3g}" if slip >= 1 else f"{slip:.2f}"
            for slip in slips
        ),
        f"{entry['sigma_ln']:.2f}",
        *("-" if math.isnan(share) else f"{share:.3f}" for share in shares),
    ]
