"""One row of a form: a key's label, its control, its help and its problem."""

from collections.abc import Callable, Mapping
from typing import Any, get_args

from nicegui import ui

from slidesim.app.bench import Bench
from slidesim.app.forms.entries import (
    POINT_UNITS,
    help_of,
    label_of,
    span_of,
    text_of,
    tidy,
    value_of,
)
from slidesim.core.tables import Table
from slidesim.scenario.table_errors import choices_of, keys_of

Choices = Mapping[Any, str]  # values, with their labels


class Row:
    """Its label and help also name its control for a screen reader."""

    def __init__(self, label: str, explanation: str, key: str = "") -> None:
        self.label = label
        with ui.element().classes("field") as self.element:
            ui.label(label).classes("name")
            self.controls = ui.element().classes("controls")
            self._problem = ui.label().classes("problem").props("role=alert")
            self._help = ui.label(explanation).classes("help")
        self.element.props["data-key"] = key

    def name(self, control: ui.element, suffix: str = "") -> None:
        control.props["aria-label"] = self.label + suffix
        control.props["aria-describedby"] = f"{self._problem.html_id} {self._help.html_id}"

    def mark(self, problem: str) -> None:
        if problem != self._problem.text:
            self._problem.text = problem
            self.element.classes(replace="field wrong" if problem else "field")
            self.element.client.run_javascript(f"setTimeout(reveal, 100, {self.element.id})")

    def select(self, choices: Choices, value: object, pick: Callable[[Any], object]) -> None:
        """A value that is not among the choices is shown as the file has it."""
        known = any(value == choice for choice in choices)
        value = value if known or value is None else text_of(value)
        options = dict(choices) if known or value is None else {value: value, **choices}
        with self.controls:
            select = ui.select(options, value=value, on_change=lambda event: pick(event.value))
        self.name(select.props("dense outlined options-dense").classes("wide"))


class Field(Row):
    """The control follows from the key's type. An empty field leaves the key out."""

    def __init__(
        self,
        bench: Bench,
        place: str,
        model: type[Table],
        key: str,
        given: object,
        choices: Choices,
    ) -> None:
        self._bench, self._model, self._key = bench, model, keys_of(model)[key]
        self.dotted, info = f"{place}.{key}", model.model_fields[self._key]
        label = label_of(key, from_a_list=bool(choices))
        super().__init__(label, help_of(model, self._key), self.dotted)
        self._default = None if info.is_required() or info.default_factory else info.default
        self._following = False
        self._slider: ui.slider | None = None
        kinds = {info.annotation, *get_args(info.annotation)} - {type(None)}
        value = self._default if given is None else given
        if named := choices or {one: str(one) for one in choices_of(model, key)}:
            unset = {} if self._default is not None else {None: "default"}
            self.select({**unset, **named}, value, self._set)
        elif bool in kinds and isinstance(value, bool):
            with self.controls:
                box = ui.checkbox(value=value, on_change=lambda event: self._set(event.value))
            self.name(box.props("dense"))
        else:
            self._is_text = str in kinds and not kinds & {int, float}
            self._has_points = key in POINT_UNITS
            self._entry(given, info.is_required())
            self._show_slider(value)

    def _entry(self, given: object, required: bool) -> None:
        with self.controls:
            entry = ui.textarea if self._has_points else ui.input
            self._input = entry(value=text_of(given), on_change=self._typed)
        self._input.props("dense outlined spellcheck=false autocomplete=off")
        self._input.props["autogrow"] = self._has_points
        self._input.props["placeholder"] = "needed" if required else text_of(self._default)
        self._input.classes("number" if self._model.is_numeric(self._key) else "wide")
        # While a value is typed anew its line stays in the file, and so does its comment.
        self._input.on("blur", self._left, []).on("keydown.enter", self._left, [])
        self.name(self._input)

    def _show_slider(self, value: object) -> None:
        if not (self._model.is_numeric(self._key) and type(value) in (int, float)):
            return
        assert isinstance(value, int | float)
        if not (abs(value) < 1e12 and self._model.in_range(self._key, value)):
            return
        span = span_of(self._model, self._key, value)
        if self._slider is None:
            with self.controls:
                self._slider = ui.slider(min=0, max=1, value=value, on_change=self._slid)
            self.name(self._slider.props("dense"), ", slider")
        self._slider.props.update(min=span.least, max=span.greatest, step=span.step)
        self._follow(self._slider, value)

    def _typed(self) -> None:
        if not self._following and (text := (self._input.value or "").strip()):
            value = text if self._is_text else value_of(text, points=self._has_points)
            self._show_slider(value)
            self._set(value)

    def _left(self) -> None:
        empty = not (self._input.value or "").strip()
        if empty and self._bench.document.get(self.dotted) is not None:
            self._show_slider(self._default)
            self._set(None)

    def _slid(self) -> None:
        if not self._following and self._slider and self._slider.value is not None:
            value = tidy(self._slider.value)
            self._follow(self._input, text_of(value))
            self._set(value)

    def _follow(self, control: ui.slider | ui.input, value: Any) -> None:
        self._following = True
        control.value = value
        self._following = False

    def _set(self, value: object) -> None:
        self._bench.edit(self.dotted, value)
