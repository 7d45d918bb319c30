"""The method behind a result in words, with the references that those words cite."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import xarray as xr

from slidesim.joints.dong import DONG
from slidesim.present.report.inputs import table_at, used_tables
from slidesim.present.run_summary import shown_baselines
from slidesim.results.groups import columns_of
from slidesim.results.stored import stored_scenario
from slidesim.scenario.from_keys import PICKED_BY, models_by_name

_REFERENCES = {
    "Horn (1981)": "Hill shading and the reflectance map. Proceedings of the IEEE 69(1), 14–47.",
    "Jayaram et al. (2011)": "A computationally efficient ground-motion selection algorithm for "
    "matching a target response spectrum mean and variance. Earthquake Spectra 27(3), 797–815.",
    "Jibson et al. (2013)": "SLAMMER: Seismic LAndslide Movement Modeled using Earthquake Records. "
    "U.S. Geological Survey Techniques and Methods 12-B1.",
    "Newmark (1965)": "Effects of earthquakes on dams and embankments. Géotechnique 15(2), "
    "139–160.",
}

# What each choice of a scenario means, by its key and its value.
_CHOICES = {
    "analysis.method": {
        "rigid": "It slides as a rigid block, after Newmark (1965): it is stuck while the drive "
        "is within the strength, and otherwise accelerates with their difference.",
        "decoupled": "The mass responds as a shear layer in its first mode, as if it were stuck; "
        "its mean acceleration then drives a sliding block after Newmark (1965). This is the "
        "decoupled method, as in Jibson et al. (2013).",
        "coupled": "The mass responds as a shear layer in its first mode, and its response and "
        "its slip are solved together. This is the coupled method, as in Jibson et al. (2013).",
    },
    "analysis.scheme": {
        "exact": "The ground acceleration is linear between samples, and each start and stop is "
        "located inside its step. After the record the block runs on until it rests; if it gains "
        "speed instead, or still moves after 60 s, that is a runaway.",
        "slammer": "The time steps are those of SLAMMER, by Jibson et al. (2013), its step errors "
        "included, and end with the record.",
    },
    "analysis.sliding": {
        "two-way": "",
        "downslope": "It slides downslope only.",
        "free": "The block is free to slide along the strike too. Its friction acts against its "
        "motion, so the shaking along the strike uses up part of it. The displacement is the "
        "distance from the start.",
    },
    "joint.cycle_count": {
        "travel": "Cycles are counted by the distance travelled along the joint.",
        "episode": "Each episode of slip counts as a cycle, or as part of one if it is short.",
    },
    "map.plane": {
        "bedding": "A cell can slide only where the hillside faces down the dip and undercuts the "
        "bedding, within the stated tolerances.",
        "surface": "Each cell slides on a plane parallel to its ground.",
    },
}
_VELOCITY = (
    "Speed multiplies the strength by γ = γr + (1 − γr) exp(−a|v|), after Dong et al. (2022). "
    "The paper gives a with no unit; slidesim reads it in s/mm."
)
_BASELINES = {
    "peak": "The peak baseline is the classic analysis, at the joint's initial strength "
    "throughout.",
    "residual": "The residual baseline starts with the joint fully worn.",
}
_ONSET = "The model finds the onset of a collapse, not its run-out."
_RUN_ON = (
    "With a run-out length, however, the mass is followed for up to 1,000 s, and a runaway is a "
    "slip that reaches that length. It stays one rigid mass on the same surface: this is no model "
    "of a debris flow. The baselines have no run-on."
)
_RANGE = (
    "The range of the model is over the choices that the evidence leaves open, changed one at a "
    "time. It is no confidence interval, and leaves out the uncertainty of the inputs and of the "
    "record."
)
_PSEUDOSTATIC = (
    "The pseudostatic factor of safety is that at peak strength under a constant horizontal "
    "seismic coefficient, with no vertical one."
)
_AT_REST = (
    "While the mass rests, statics cannot say how its surfaces share the shear; the histories "
    "show them all using the same share of their strength."
)
_KINDS = {
    "run": "",
    "sensitivity": "Each input is moved by the range that the scenario gives, or else by a default "
    "step. One thing changes at a time, so two changes together can go further than any shown. "
    "They are ranked by the ratio of their greatest slip to their least.",
    "sweep": "Every case of the table, of the grid and of the random samples is one such analysis, "
    "and all weigh alike. A collapse exceeds every limit, and so does a slip that equals it. The "
    "median of an even number is the greater of the middle two. Any intervals have the variance of "
    "resampling the records, or with one record, of its random samples. Any fragility curves are "
    "lognormal with a ceiling, and fitted together so that they cannot cross.",
    "threshold": "The search scans 1,000 values from the safe end, and narrows the first "
    "crossing to six digits. In a suite each record counts in its worse polarity, one collapse "
    "makes the mean a collapse, and the median of an even number is the worse of the middle two.",
    "map": "Cells are solved one by one and do not interact. Slope and aspect from a DEM follow "
    "Horn (1981).",
    "shear": "The joint is sheared along the stated path in a virtual direct shear box, where one "
    "pass through the path is one cycle.",
    "selection": "Spectra are pseudo-spectral accelerations at 5 % damping. A misfit is the root "
    "mean square of ln(Sa/target), at periods that are even in their logarithm; the suite's is "
    "that of its geometric mean. Records are swapped one at a time to lower it, and the error in "
    "the spread if the target has one, after Jayaram et al. (2011). Each is only multiplied by a "
    "factor. The code's rule is checked on the arithmetic mean, over the periods that are matched. "
    "The measures in the table are those of the scaled records.",
}
_STANDING = (
    "The joint laws are checked against their papers. Held against the Tsaoling landslide of "
    "1999, constant strength and the wear laws miss the collapse, and softening to the gouge's "
    "friction at high speed finds it. That is a back-analysis, not a prediction."
)


class Method(NamedTuple):
    paragraphs: list[str]
    references: list[str]


def method_of(dataset: xr.Dataset) -> Method:
    document, kind = used_tables(dataset), dataset.attrs["slidesim_kind"]
    if kind == "sensitivity":  # it has one law and one geometry, whatever a sweep would vary
        document.pop("sweep", None)
    if columns := columns_of(dataset):  # a table of cases varies its keys too
        cells = {key: dataset[name].dropna("case").values.tolist() for key, name in columns.items()}
        vary = {key: [one for one in values if one != ""] for key, values in cells.items()}
        document["sweep"] = {"vary": vary | stored_scenario(dataset)[0]["sweep"].get("vary", {})}
    regression, held = (table_at(document, "map").get(key) for key in ("regression", "baseline"))

    choices, references = dict(_CHOICES), _REFERENCES | DONG
    for table, picker in PICKED_BY.items():
        models = models_by_name(table)
        choices[f"{table}.{picker}"] = {name: one.description for name, one in models.items()}
        references |= {name: text for m in models.values() for name, text in m.references.items()}

    def explained(*keys: str) -> list[str]:
        found = [(key, list(dict.fromkeys(_values(document, key)))) for key in keys]
        return [
            f'With "{value}": ' * (len(values) > 1) + choices[key][str(value)]
            for key, values in found
            for value in values
        ]

    def given(key: str) -> bool:
        return any(True for _ in _values(document, key))

    shaken = kind != "run" or "motion" in document
    block, joint = explained("slope.geometry"), explained("joint.law")
    if shaken:
        block += explained("analysis.method", "analysis.sliding", "analysis.scheme")
        block.append(_RUN_ON if given("analysis.runout_m") else _ONSET)
        block += [_AT_REST] * ("shear_force" in dataset)
        joint += explained(*["joint.cycle_count"] * (kind != "shear" and not regression))
    block += [_PSEUDOSTATIC] * ("pseudostatic_factor_of_safety" in dataset)
    if regression:
        block = [
            f"No record is integrated: the displacement is the median of the published regression "
            f"{regression}, at the initial yield acceleration. The joint does not wear in it."
        ]
    elif shaken and _feels_speed(document) and held != "peak":
        joint.append(_VELOCITY)
    if held:
        joint.append(f"This map, however, holds every joint at its {held} strength: nothing wears.")
    if "baseline" in dataset.dims:
        shown = shown_baselines(dataset) if kind == "run" else dataset["baseline"].values
        joint += [_BASELINES[name] for name in shown]
    own = [_KINDS[kind], *explained(*["map.plane"] * (kind == "map"))]
    own += [_RANGE] * (dataset.sizes.get("variant", 0) > 1)
    parts = (
        [own, joint]
        if kind == "shear"
        else [block, joint, own, [_STANDING] * (shaken and bool(joint))]
    )
    paragraphs = [text for part in parts if (text := " ".join(filter(None, part)))]
    cited = (name for name in sorted(references) if name in " ".join(paragraphs))
    return Method(paragraphs, [f"{name}. {references[name]}" for name in cited])


def _feels_speed(document: Mapping[str, object]) -> bool:
    """A study of several laws stores none of their defaults."""
    floors = list(_values(document, "joint.rate_floor"))
    laws = [models_by_name("joint")[str(law)] for law in _values(document, "joint.law")]
    return any(one != 1 for one in floors or [m.model_fields["rate_floor"].default for m in laws])


def _values(document: Mapping[str, object], dotted: str) -> Iterator[object]:
    """The values that a key takes: the sweep's or else its own, in every joint and every zone."""
    table, _, key = dotted.partition(".")
    named = table_at(document, "joints") if table == "joint" else {}
    vary, values = table_at(document, "sweep", "vary"), list[object]()
    for place in (table, *(f"joints.{name}" for name in named)):
        value = vary.get(f"{place}.{key}", table_at(document, *place.split(".")).get(key))
        values += value if isinstance(value, list) else [value]
    for name in table_at(document, "map", "zone"):
        zone = table_at(document, "map", "zone", name)
        values += [zone.get(key), zone.get(dotted), table_at(zone, table).get(key)]
    for item in values:
        if item is not None:
            yield item.strip().lower() if isinstance(item, str) else item
