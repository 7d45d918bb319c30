"""The record as it shakes the slope: its trace, its spectrum and its measures."""

import asyncio
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from nicegui import background_tasks, ui

from slidesim.app.attempt import Answer
from slidesim.app.bench import Bench
from slidesim.app.views.charts import Options, axis, chart, line, thinned
from slidesim.app.views.table import text_table
from slidesim.motion import intensity_measures, spectral_acceleration_g
from slidesim.motion.measures import MEASURE_LABELS
from slidesim.present.figures.style import BLUE, GREEN, ORANGE

_PERIODS = np.geomspace(0.01, 10, 91)


class _Picture(NamedTuple):
    title: str
    series: list[Options]
    rows: list[list[str]]


class RecordView:
    """It is worked out only while it is in view, and after the answer."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._shown: object = None
        with ui.element().classes("record") as self.element:
            self._chart = ui.echart({}).props('role=img aria-label="The record and its spectrum"')
            self._table = ui.element().classes("measures")
        bench.settled.append(self.refresh)
        bench.reshaped.append(self.refresh)

    def refresh(self) -> None:
        answer, index = self._bench.answer, self._bench.memory.motion
        if not self.element.visible:
            return
        if answer is None or index >= len(answer.shakings):
            self._shown = None
            self._show(_Picture("The record will be shown here.", [], []))
            return
        shown = answer.shakings[index], float(answer.result["scale_factor"][index])
        if shown != self._shown:
            if self._shown is None:
                self._show(_Picture("Working out the record's spectrum …", [], []))
            self._shown = shown
            background_tasks.create(self._work_out(answer, index, shown))

    async def _work_out(self, answer: Answer, index: int, shown: object) -> None:
        picture = await asyncio.to_thread(_picture, answer, index)
        if shown is self._shown and not self.element.is_deleted:
            self._show(picture)

    def _show(self, picture: _Picture) -> None:
        self._chart.set_visibility(bool(picture.series))
        edges = {"top": 26, "bottom": 38, "outerBoundsMode": "none"}
        self._chart.props["options"] = chart(
            grid=[{"left": 56, "right": "44%", **edges}, {"left": "68%", "right": 10, **edges}],
            xAxis=[
                axis("Time (s)", max="dataMax"),
                axis("Period (s)", 1, type="log", splitNumber=3),
            ],
            yAxis=[
                axis("Accel. (g)", upright=True),
                axis("Sa, 5 % (g)", 1, upright=True, nameGap=30),
            ],
            series=picture.series,
        )
        with self._table.clear():
            ui.label(picture.title).classes("hint")
            if picture.rows:
                text_table(picture.rows[0], picture.rows[1:])


def _picture(answer: Answer, index: int) -> _Picture:
    shaking, scale = answer.shakings[index], float(answer.result["scale_factor"][index])
    names = ("north", "east") if shaking.oriented else ("horizontal",)
    channels = dict(zip(names, shaking.horizontals, strict=True))
    channels |= {"vertical": shaking.vertical} if shaking.vertical else {}
    series, columns = [], [["", *MEASURE_LABELS.values()]]
    for (name, recorded), colour in zip(channels.items(), (BLUE, ORANGE, GREEN), strict=False):
        record = replace(recorded, acceleration_g=scale * recorded.acceleration_g)
        spectrum = np.column_stack([_PERIODS, spectral_acceleration_g(record, _PERIODS)])
        trace = thinned(record.time_s, record.acceleration_g)
        series += [line(name, trace, colour, width=0.7), line(name, spectrum, colour, 1, width=1.6)]
        measures = intensity_measures(record)
        columns.append([name, *(f"{measures[key]:.3g}" for key in MEASURE_LABELS)])
    title = shaking.name + ("" if scale == 1 else f", scaled by {scale:.3g}")
    return _Picture(title, series, [list(row) for row in zip(*columns, strict=True)])
