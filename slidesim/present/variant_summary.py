"""The model's range and a sensitivity, as plain data and in words."""

import json
import math
from typing import NamedTuple

import xarray as xr

from slidesim.present.run_summary import Rows, Slip, slip_text
from slidesim.results.fields import STATUSES
from slidesim.results.number_text import length_text

NEGLIGIBLE = 1e-3  # m; all shorter slips rank alike
_COLLAPSE = 1e9  # m; where a collapse ranks
_SMALL = 1.02  # a ratio of slips that is no change


class Variant(NamedTuple):
    name: str
    kind: str
    topic: str
    keys: dict[str, object]
    slip: Slip
    basis: str
    measurement: str

    @property
    def size(self) -> float:
        return abs(self.slip["permanent_displacement_m"])

    @property
    def rank(self) -> float:
        """Slips spread over decades, so they are compared by their ratios."""
        return min(max(self.size, NEGLIGIBLE), _COLLAPSE)

    @property
    def outcome(self) -> str:
        if self.size == math.inf:
            return "the slope collapses"
        return f"the slip is {length_text(self.size)}" if self.size else "it does not slide"


class Topic(NamedTuple):
    """The variants of one choice or one input, with the ends that they and the base give."""

    variants: list[Variant]
    least: Variant
    greatest: Variant

    @property
    def ratio(self) -> float:
        return self.greatest.rank / self.least.rank


def variants_of(result: xr.Dataset) -> list[Variant]:
    """The first is the base."""

    def texts(name: str) -> list[str]:
        return list(map(str, result[name].values))

    def optional(name: str) -> list[str]:
        return texts(name) if name in result else ["-"] * result.sizes["variant"]

    outcomes = result["variant_status"].values, result["variant_permanent_displacement"].values
    slips: list[Slip] = [
        {"status": STATUSES[int(status)], "permanent_displacement_m": float(slip)}
        for status, slip in zip(*outcomes, strict=True)
    ]
    names = map(texts, ("variant", "variant_kind", "variant_topic"))
    more = map(optional, ("variant_basis", "variant_measurement"))
    return list(map(Variant, *names, map(json.loads, texts("variant_set")), slips, *more))


def topics_of(result: xr.Dataset, *kinds: str) -> list[Topic]:
    """Those that move the answer most come first."""
    base, *variants = variants_of(result)
    groups: dict[str, list[Variant]] = {}
    for one in variants:
        if one.kind in kinds:
            groups.setdefault(one.topic, []).append(one)
    topics = [
        Topic(group, *(end(base, *group, key=lambda one: one.size) for end in (min, max)))
        for group in groups.values()
    ]
    return sorted(topics, key=lambda one: -one.ratio)


def model_range(result: xr.Dataset) -> dict[str, float] | None:
    if "variant" not in result.dims:
        return None
    sizes = [one.size for one in variants_of(result) if one.kind != "input"]
    return {"least_m": min(sizes), "greatest_m": max(sizes), "collapses": sizes.count(math.inf)}


def span_text(least: float, greatest: float) -> str:
    ends = ("a collapse" if end == math.inf else length_text(end) for end in (least, greatest))
    return " to ".join(dict.fromkeys(ends))


def range_finding(result: xr.Dataset) -> str:
    """Empty if the result has no range."""
    if (ends := model_range(result)) is None:
        return ""
    base, topics = variants_of(result)[0], topics_of(result, "model")
    if not topics:
        return "No modelling choice is open in this case, but its inputs are still uncertain."
    if ends["least_m"] == math.inf:
        return "The slope collapses with every modelling choice that the evidence leaves open."
    span = span_text(ends["least_m"], ends["greatest_m"])
    finding = f"The modelling choices that the evidence leaves open give {span}."
    if topics[0].ratio < _SMALL:
        return f"{finding} None of them matters here."
    furthest = max(topics[0].variants, key=lambda one: abs(math.log(one.rank / base.rank)))
    fatal = [one.name for topic in topics for one in topic.variants if one.size == math.inf]
    if fatal and base.size < math.inf:
        finding += f" The slope collapses with {', or with '.join(fatal)}."
        return f"{finding} {furthest.topic.capitalize()} matters most."
    most = f"{furthest.topic.capitalize()} matters most"
    return f"{finding} {most}: with {furthest.name}, {furthest.outcome}."


def set_text(keys: dict[str, object]) -> str:
    """The keys as a scenario file spells them."""
    return ", ".join(f"{key} = {json.dumps(value)}" for key, value in keys.items())


def choice_rows(result: xr.Dataset) -> Rows:
    models = [one for one in variants_of(result) if one.kind != "input"]
    rows = [[one.name, slip_text(one.slip), set_text(one.keys)] for one in models]
    return ["Modelling choice", "Slip, in the worse polarity", "Keys"], rows


def value_text(variant: Variant) -> str:
    """What a variant makes of its topic."""
    return variant.name.removeprefix(variant.topic).removeprefix(" =").strip()


def input_rows(study: xr.Dataset) -> Rows:
    rows = []
    for topic in topics_of(study, "input"):
        cells = [f"{value_text(one)}: {slip_text(one.slip)}" for one in topic.variants]
        basis = max((one.basis for one in topic.variants), key=len)
        rows.append([topic.variants[0].topic, *cells, *["-"] * (2 - len(cells)), basis])
    return ["Input", "Value: slip", "Value: slip", "Range"], rows


def sensitivity_tables(study: xr.Dataset) -> list[Rows]:
    return [choice_rows(study)] * bool(topics_of(study, "model")) + [input_rows(study)]


def sensitivity_finding(study: xr.Dataset) -> str:
    base, inputs = variants_of(study)[0], topics_of(study, "input")
    parts = [f"As given, {base.outcome}.", range_finding(study)]
    best = next((one for one in inputs if one.variants[0].measurement != "-"), None)
    if best is None or best.ratio < _SMALL:
        parts.append("No measurement would change that, within these ranges of the inputs.")
    else:
        first, span = best.variants[0], span_text(best.least.size, best.greatest.size)
        parts.append(
            f"Measuring {first.topic}, by {first.measurement}, would narrow the answer most: its "
            f"range gives {span}."
        )
    if inputs and inputs[0] is not best and inputs[0].ratio >= _SMALL:
        span = span_text(inputs[0].least.size, inputs[0].greatest.size)
        parts.append(f"The strength of the shaking matters more, and gives {span}.")
    return " ".join(parts)


def sensitivity_summary(study: xr.Dataset) -> dict[str, object]:
    """With the keys of the JSON output."""
    base, *variants = variants_of(study)
    return {
        "title": study.attrs["title"],
        "finding": sensitivity_finding(study),
        "base": base.slip,
        "model_range": model_range(study),
        "variants": [
            {"name": one.name, "kind": one.kind, "set": one.keys, **one.slip} for one in variants
        ],
    }
