"""The few numbers at the head of the answer, and how they differ from the pinned result."""

from collections.abc import Iterator

import xarray as xr
from nicegui import ui

from slidesim.app.attempt import Answer
from slidesim.app.toml_edits import literal
from slidesim.core.units import GRAVITY
from slidesim.present.run_summary import slip_of, slip_text, worse_baseline, worse_polarity
from slidesim.present.variant_summary import model_range, span_text, topics_of

_SAFETY, _YIELD, _SLIP = "Factor of safety", "Yield acceleration, ky", "Displacement"
_PSEUDOSTATIC, _PEAK, _RANGE = "Pseudostatic", "At peak strength", "Range of the model"
_MOST_CHANGES = 4


class Numbers:
    def __init__(self) -> None:
        self._tiles: dict[str, tuple[ui.element, ui.label]] = {}
        with ui.element().classes("numbers"):
            for name in (_SAFETY, _PSEUDOSTATIC, _YIELD, _SLIP, _PEAK, _RANGE):
                with ui.element().classes("card main" if name == _SLIP else "card") as tile:
                    ui.label(name).classes("hint")
                    self._tiles[name] = tile, ui.label().classes("value")
                self._tiles[name][1].props["data-number"] = name

    def show(self, result: xr.Dataset, range_follows: bool) -> None:
        texts = _texts(result)
        if range_follows and _PEAK in texts and self._tiles[_RANGE][0].visible:
            texts[_RANGE] = "…"
        for name, (tile, value) in self._tiles.items():
            tile.set_visibility(name in texts)
            value.text = texts.get(name, "")


def comparison(pinned: Answer, answer: Answer) -> str:
    """The pinned numbers, and the inputs that were different then."""
    texts = _texts(pinned.result)
    names = {_SLIP: "displacement", _SAFETY: "factor of safety", _YIELD: "ky"}
    numbers = ", ".join(f"{word} {texts[name]}" for name, word in names.items() if name in texts)
    then, now = (dict(_flat(one.scenario.document())) for one in (pinned, answer))
    changes = [
        f"{key} = {literal(then[key])}" if key in then else f"no {key}"
        for key in then | now
        if then.get(key) != now.get(key) and key != "title"
    ]
    more = [f"{len(changes) - _MOST_CHANGES} more"] * (len(changes) > _MOST_CHANGES)
    listed = ", ".join(changes[:_MOST_CHANGES] + more)
    return f"Pinned: {numbers}." + (f" It had {listed}." if changes else "")


def _texts(result: xr.Dataset) -> dict[str, str]:
    texts = {_YIELD: f"{float(result['initial_yield_acceleration']) / GRAVITY:.3f} g"}
    for label, name in ((_SAFETY, "static"), (_PSEUDOSTATIC, "pseudostatic")):
        if (key := f"{name}_factor_of_safety") in result:
            texts[label] = f"{float(result[key]):.2f}".replace("inf", "infinite")
    if result.sizes["polarity"]:
        texts[_SLIP] = slip_text(slip_of(worse_polarity(result)))
    if "baseline" in result.dims:
        texts[_PEAK] = slip_text(worse_baseline(result, "peak"))
    if ends := model_range(result):
        span = span_text(ends["least_m"], ends["greatest_m"])
        # One number under this heading would read as a sure one.
        texts[_RANGE] = span if topics_of(result, "model") else "no open choice"
    return texts


def _flat(value: object, place: str = "") -> Iterator[tuple[str, object]]:
    if isinstance(value, list) and all(isinstance(item, dict) for item in value):
        value = dict(enumerate(value, start=1))
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _flat(item, f"{place}.{key}" if place else key)
    elif value is not None:
        yield place, value
