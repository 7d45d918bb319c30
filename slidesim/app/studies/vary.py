"""The form of `[sweep.vary]` and `[map.vary]`: a block for each key that varies."""

from collections.abc import Callable, Iterator
from functools import partial

from nicegui import ui

from slidesim.analyses.threshold.search import PGA
from slidesim.app.bench import Bench
from slidesim.app.forms.entries import help_of, label_of, text_of, tidy, value_of
from slidesim.app.forms.fields import Row
from slidesim.core.tables import Keys
from slidesim.geometry.flexible_mass import FlexibleMass
from slidesim.scenario.from_keys import kind_of, model_for
from slidesim.scenario.map_vary import flat_variations
from slidesim.scenario.motion_table import SCALING_KEYS
from slidesim.scenario.sweep_table import Distribution, Range
from slidesim.scenario.table_errors import choices_of, keys_of

_RECORDS = "motion.file"
_SAMPLES = {"sweep": 256, "map": 64}
_PARTS = {
    "range": ("from", "to", "count", "spacing"),
    "normal": ("mean", "sd", "min", "max"),
    "lognormal": ("median", "sigma_ln", "min", "max"),
    "uniform": ("min", "max"),
    "triangular": ("min", "mode", "max"),
}
_LIST_HELP = "Values with commas between them. A record can be a pattern, such as records/*.AT2."


def numeric_keys(bench: Bench) -> Iterator[str]:
    """The numbers that can differ from case to case, for this geometry and these laws."""
    yield from (f"motion.{key}" for key in SCALING_KEYS)
    named = bench.document.get("joints")
    rigid = str(bench.document.get("analysis.method") or "rigid").lower() == "rigid"
    idle = FlexibleMass.model_fields if rigid else ()
    for place in (
        "slope",
        *([f"joints.{n}" for n in named] if isinstance(named, dict) else ["joint"]),
    ):
        given = bench.document.get(place)
        if isinstance(given, dict) and (model := model_for(kind_of(place), given)):
            keys = (key for key in keys_of(model) if model.is_numeric(key) and key not in idle)
            yield from (f"{place}.{key}" for key in keys)


def entry(row: Row, text: str, typed: Callable[[str], object]) -> ui.input:
    with row.controls:
        field = ui.input(value=text, on_change=lambda event: typed(event.value or ""))
    row.name(field.props("dense outlined spellcheck=false autocomplete=off"))
    return field


class Variations:
    def __init__(self, bench: Bench, table: str) -> None:
        self._bench, self._table = bench, table
        self._rows: dict[str, Row] = {}
        ui.label("What varies" if table == "sweep" else "What is uncertain").classes("heading")
        given = self._given()
        for key, how in given.items():
            self._block(key, how)
        keys = [*[_RECORDS] * (table == "sweep"), *numeric_keys(bench)]
        self._adding = Row("Add a key", "It starts with made-up values.", f"{table}.vary")
        self._adding.select({key: key for key in keys if key not in given}, None, self._add)
        bench.watch(self._adding.element, self._mark)

    def _given(self) -> Keys:
        """With whole keys, although TOML nests those that are written without quotes."""
        vary, flat = self._bench.document.get(f"{self._table}.vary"), Keys()
        for key, how in vary.items() if isinstance(vary, dict) else ():
            flat |= {key: how} if "." in key else dict(flat_variations({key: how}))
        return flat

    def _set(self, key: str, how: object) -> None:
        vary = {name: one for name, one in (self._given() | {key: how}).items() if one is not None}
        self._bench.edit(f"{self._table}.vary", vary or None)

    def _reshape(self, key: str, how: object) -> None:
        """The number of samples comes with the first distribution, and goes with the last."""
        self._set(key, how)
        document, samples = self._bench.document, f"{self._table}.samples"
        if not any(
            isinstance(one, dict) and "distribution" in one for one in self._given().values()
        ):
            document.remove(samples)
        elif document.get(samples) is None:
            document.set(samples, _SAMPLES[self._table])
        self._bench.refresh()

    def _add(self, key: str) -> None:
        self._pick(
            key, "uniform" if self._table == "map" else "list" if key == _RECORDS else "range"
        )

    def _pick(self, key: str, way: str) -> None:
        document = self._bench.document
        if key == _RECORDS:
            return self._reshape(key, document.relative("records/*"))
        return self._reshape(key, first_values(key, way, document.get(key)))

    def _block(self, key: str, how: object) -> None:
        way = str(how.get("distribution", "range")).lower() if isinstance(how, dict) else "list"
        ways = ["list", "range"] * (self._table == "sweep") + [
            *choices_of(Distribution, "distribution")
        ]
        with ui.element().classes("varied"):
            explanation = "A list or a range gives a grid, and a distribution gives samples."
            self._rows[key] = row = Row(key, explanation, f"{self._table}.vary.{key}")
            row.select(
                {one: one for one in ways[: 1 if key == _RECORDS else None]},
                way,
                partial(self._pick, key),
            )
            with row.controls:
                remove = ui.button(icon="close", on_click=lambda: self._reshape(key, None))
            remove.props("flat dense").props["aria-label"] = f"Remove {key}"
            if isinstance(how, dict):
                for part in dict.fromkeys([*_PARTS.get(way, ()), *how]):
                    if part != "distribution":
                        self._part(key, part, how.get(part))
            else:
                row = Row("Values", _LIST_HELP, f"{self._table}.vary.{key}.values")
                text = text_of(how)[1:-1] if isinstance(how, list) else text_of(how)
                entry(row, text, lambda text: self._set(key, _listed(text))).classes("wide")

    def _part(self, key: str, part: str, value: object) -> None:
        def put(value: object) -> None:
            how = self._given().get(key)
            parts = (how if isinstance(how, dict) else {}) | {part: value}
            self._set(key, {name: one for name, one in parts.items() if one is not None})

        model = Range if part in keys_of(Range) else Distribution
        name = keys_of(model).get(part)
        explanation = help_of(model, name).replace(name, part, 1) if name else "An unknown key."
        row = Row(label_of(part), explanation, f"{self._table}.vary.{key}.{part}")
        if name and (choices := choices_of(model, part)):
            row.select({one: one for one in choices}, value or choices[0], put)
        else:
            entry(row, text_of(value), lambda text: put(value_of(text))).classes("number")

    def _mark(self) -> None:
        for key, row in self._rows.items():
            place = f'{self._table}.vary."{key}"'
            row.mark("\n".join(one.text for one in self._bench.problems if place in one.text))


def first_values(key: str, way: str, own: object) -> object:
    """Made-up values around the scenario's own, for the user to replace."""
    middle = float(own) if isinstance(own, int | float) and own else 0.5
    low, high = (0.1, 1) if key == PGA else sorted(tidy(middle * share) for share in (0.8, 1.2))
    if way == "list":
        return [low, high]
    values = {"from": low, "to": high, "count": 10 if key == PGA else 5, "min": low, "max": high}
    values |= dict.fromkeys(("mean", "median", "mode"), tidy((low + high) / 2))
    values |= {"sd": tidy((high - low) / 4), "sigma_ln": 0.1}
    parts = {part: values[part] for part in _PARTS[way] if part in values}
    return parts if way == "range" else {"distribution": way, **parts}


def _listed(text: str) -> object:
    values = value_of(f"[{text}]")
    return (
        values
        if isinstance(values, list)
        else [value_of(one) for one in text.split(",") if one.strip()]
    )
