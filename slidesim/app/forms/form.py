"""The form of any scenario table, made from its model."""

import inspect
from collections.abc import Collection, Mapping

from nicegui import ui

from slidesim.app.bench import Bench
from slidesim.app.forms.fields import Choices, Field, Row
from slidesim.core.tables import Table
from slidesim.scenario.table_errors import keys_of


class Form:
    """The fields of the table at `place`, such as `joints.bedding`, marked with their problems.

    `folded` keys wait under "More keys", until the file gives them or a problem asks for them.
    """

    def __init__(
        self,
        bench: Bench,
        place: str,
        model: type[Table],
        skip: Collection[str] = (),
        folded: Collection[str] = (),
        choices: Mapping[str, Choices] = {},
        only: Collection[str] | None = None,
    ) -> None:
        self._bench, self._place, self._model, self._choices = bench, place, model, choices
        self._rows: dict[str, Row] = {}
        given = self._given()
        if only is not None:
            skip = {*given, *keys_of(model)}.difference(only)
        keys = [key for key in _in_order(model) if key not in skip]
        self._waiting = [key for key in keys if key in folded and key not in given]
        with ui.element().classes("fields") as self._main:
            self._draw([key for key in keys if key not in self._waiting])
            self._strays([key for key in given if key not in keys_of(model) and key not in skip])
        if self._waiting:
            self._more = ui.expansion("More keys", on_value_change=self._unfold)
            self._more.props("dense").classes("more")
        bench.watch(self._main, self._mark)

    def _given(self) -> Mapping[str, object]:
        given = self._bench.document.get(self._place)
        return given if isinstance(given, dict) else {}

    def _draw(self, keys: list[str]) -> None:
        given, table = self._given(), (self._bench, self._place, self._model)
        for key in keys:
            self._rows[key] = Field(*table, key, given.get(key), self._choices.get(key, {}))

    def _strays(self, keys: list[str]) -> None:
        def remove(key: str) -> None:
            self._bench.document.remove(f"{self._place}.{key}")
            self._bench.refresh()

        for key in keys:
            self._rows[key] = row = Row(key, "This table has no such key.", f"{self._place}.{key}")
            with row.controls:
                ui.button("Remove", on_click=lambda key=key: remove(key)).props(
                    "flat dense no-caps"
                )

    def _unfold(self) -> None:
        with self._more, ui.element().classes("fields"):
            self._draw(self._waiting)
        self._waiting = []

    def _mark(self) -> None:
        def problem(key: str) -> str:
            return self._bench.problem_at(f"{self._place}.{key}")

        if asked := list(filter(problem, self._waiting)):
            self._waiting = [key for key in self._waiting if key not in asked]
            with self._main:
                self._draw(asked)
        for key, row in self._rows.items():
            row.mark(problem(key))


def _in_order(model: type[Table]) -> list[str]:
    """The required keys first, and a model's own before those that it inherits."""
    names = [name for cls in model.__mro__ for name in inspect.get_annotations(cls)]
    ranks = {
        key: (not model.model_fields[name].is_required(), names.index(name))
        for key, name in keys_of(model).items()
    }
    return sorted(ranks, key=ranks.__getitem__)
