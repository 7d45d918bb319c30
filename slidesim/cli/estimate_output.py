"""What `estimate` prints."""

import math
from collections.abc import Iterator, Sequence

from slidesim.cli.console import print_json, print_table, warn
from slidesim.cli.estimating import Found
from slidesim.empirical import MODELS, Estimate

_LABELS = {
    "ky_g": "ky {:.3g} g",
    "pga_g": "PGA {:.3g} g",
    "pgv_cm_s": "PGV {:.3g} cm/s",
    "arias_m_s": "Arias intensity {:.3g} m/s",
    "magnitude": "magnitude {:g}",
    "period_s": "Ts {:.3g} s",
    "mean_period_s": "Tm {:.3g} s",
}


def print_estimates(found: Found, percents: Sequence[float], *, as_json: bool) -> None:
    notes, coefficients = list(_notes(found)), found.coefficients
    if as_json:
        entries = [
            {
                "model": one.model,
                "displacement_cm": float(one.displacement_cm),
                "sigma_ln": float(one.sigma_ln),
                "percentiles_cm": {f"{p:g}": float(one.percentile_cm(p)) for p in percents},
                "probability_zero": float(one.probability_zero),
                "probability_of_failure": float(one.probability_of_failure),
                "inputs": {key: inputs[key] for key in MODELS[one.model].inputs},
                **(
                    {"seismic_coefficient": coefficients[one.model]}
                    if one.model in coefficients
                    else {}
                ),
            }
            for one, inputs in zip(found.estimates, found.inputs, strict=True)
        ]
        shared = _shared(found) | (found.allowed._asdict() if found.allowed else {})
        print_json(
            {"inputs": shared, "estimates": entries, "notes": notes, "warnings": found.warnings}
        )
    else:
        lines = [_row(one, percents) for one in found.estimates]
        print(", ".join(_LABELS[key].format(value) for key, value in _shared(found).items()))
        if found.has_ky:
            print()
            spread = [f"{percent:g} % (cm)" for percent in percents]
            print_table(["Model", "Median (cm)", *spread, "σ ln", "P(zero)", "P(failure)"], lines)
        if found.allowed and coefficients:
            print()
            print_table(
                ["Model", "Seismic coefficient for {:g} cm, ε = {:g} (g)".format(*found.allowed)],
                ([name, "-" if math.isnan(k) else f"{k:.3f}"] for name, k in coefficients.items()),
            )
        print("", *notes, sep="\n")
    warn(found.warnings)


def _shared(found: Found) -> dict[str, float]:
    given = {key: value for inputs in found.inputs for key, value in inputs.items()}
    return {key: given[key] for key in _LABELS if key in given and (found.has_ky or key != "ky_g")}


def _notes(found: Found) -> Iterator[str]:
    models = [MODELS[one.model] for one in found.estimates]
    yield from (f"{model.name} is only for {model.only_for}." for model in models if model.only_for)
    if found.coefficients:
        yield "A slope passes with a pseudostatic factor of safety of 1 at this coefficient."
    if found.has_ky:
        if any(model.invertible for model in models):
            yield (
                "P(zero) is that of under 1 cm (2007) or 0.5 cm (2018, 2019). The median leaves "
                "it out; percentiles count it."
            )
        yield "P(failure) is Jibson's, for shallow slides. It never exceeds 0.335."
    if found.unused:
        yield f"Other models need {', '.join(found.unused)}."


def _row(one: Estimate, percents: Sequence[float]) -> list[str]:
    slips = map(float, [one.displacement_cm, *map(one.percentile_cm, percents)])
    shares = map(float, [one.probability_zero, one.probability_of_failure])
    return [
        one.model,
        *(
            f"{slip:,.0f}" if slip >= 100 else f"{slip:.3g}" if slip >= 1 else f"{slip:.2f}"
            for slip in slips
        ),
        f"{one.sigma_ln:.2f}",
        *("-" if math.isnan(share) else f"{share:.3f}" for share in shares),
    ]
