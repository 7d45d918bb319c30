"""The right of the page: the numbers, the sketch or the record, the histories and the warnings."""

import asyncio
from contextlib import suppress
from pathlib import Path

import xarray as xr
from nicegui import ui

from slidesim.app.attempt import Answer
from slidesim.app.bench import Bench, problems_of
from slidesim.app.dialogs import choose
from slidesim.app.folder import stamp_of
from slidesim.app.views.histories import LOWEST_ROWS, Histories
from slidesim.app.views.numbers import Numbers, comparison
from slidesim.app.views.record import RecordView
from slidesim.app.views.sketch import SketchView
from slidesim.app.views.table import text_table
from slidesim.core.errors import InputError
from slidesim.export.reporting import report
from slidesim.present.run_summary import estimate_rows, run_finding, run_tables, worse_polarity
from slidesim.present.variant_summary import range_finding
from slidesim.results.stored import stored_warnings

_BUTTON = "flat dense no-caps"


class AnswerView:
    """While the scenario has a problem, the last good answer stays and is marked as old."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        with ui.element("section").classes("answer").props('aria-label="The answer"') as self._all:
            self._problems = ui.label().classes("banner").props("role=status")
            with ui.element().classes("result") as self._result:
                self._numbers = Numbers()
                with ui.element().classes("card picture"):
                    self._sketch, self._record = SketchView(), RecordView(bench)
                with ui.element().classes("card curves"):
                    self._toolbar()
                    self._pinned = ui.label().classes("pinned")
                    self._histories = Histories()
                with ui.element().classes("card words"):
                    self._finding = ui.label().classes("finding")
                    self._details = ui.expansion("All numbers", on_value_change=self._tables)
                    self._details.props("dense").classes("more")
                self._warnings = ui.label().classes("warning").props("role=status tabindex=0")
            ui.label("Working out the answer …").classes("waiting hint")
        self._sketch.follow(self._histories.chart)
        self._drawn: Answer | None = None
        bench.edited.append(self._mark)
        bench.answered.append(self._answered)
        bench.settled.append(self._words)
        self._answered()

    def show_record(self, shown: bool) -> None:
        """The record takes the sketch's place."""
        self._sketch.set_visibility(not shown)
        self._record.element.set_visibility(shown)
        self._record.refresh()

    def _toolbar(self) -> None:
        with ui.element().classes("toolbar"):
            self._pin = ui.button("Pin", icon="push_pin", on_click=self._toggle_pin).props(_BUTTON)
            self._report = ui.button("Report", icon="description", on_click=self._open_report)
            self._report.props(_BUTTON)
            self._link = ui.link("Open the report", new_tab=True)
            self._link.set_visibility(False)
            ui.space()
            with ui.element().classes("toolbar") as self._tools:
                self._polarity = ui.label().classes("hint")
                self._lowest = ui.toggle(LOWEST_ROWS, value="velocity", on_change=self._curves)
                self._lowest.props(_BUTTON).classes("lowest")
                for icon, label, move in (
                    ("zoom_in", "Zoom in", (2, 0)),
                    ("zoom_out", "Zoom out", (0.5, 0)),
                    ("chevron_left", "Earlier", (1, -0.4)),
                    ("chevron_right", "Later", (1, 0.4)),
                    ("zoom_out_map", "The whole record", (1e-9, 0)),
                ):
                    button = ui.button(icon=icon, on_click=lambda m=move: self._histories.zoom(*m))
                    button.props(_BUTTON).props.update({"aria-label": label, "title": label})

    def _mark(self) -> None:
        bench = self._bench
        state = "old" if bench.problems else "working" if bench.busy else "current"
        if self._all.props.get("data-state") != state:
            self._all.props["data-state"] = state
        self._report.enabled = self._pin.enabled = not bench.problems

    def _answered(self) -> None:
        bench, answer = self._bench, self._bench.answer
        lines = [problem.text for problem in bench.problems]
        if lines and answer:
            lines.insert(0, "The result below is old: it is the last one with no problem.")
        if note := _other_use(bench):
            lines.insert(0, note)
        self._problems.text = "\n".join(lines)
        self._problems.classes(replace="banner note" if note else "banner")
        self._mark()
        self._result.set_visibility(answer is not None)
        if answer and answer is not self._drawn:
            self._drawn = answer
            self._link.set_visibility(False)
            self._sketch.show(answer.sketch, self._curves())
            self._words()

    def _curves(self) -> xr.Dataset | None:
        answer, pinned = self._bench.answer, self._bench.memory.pinned
        if answer is None:
            return None
        case = _case(answer)
        for element in (self._histories.chart, self._tools):
            element.set_visibility(case is not None)
        if case is not None:
            self._histories.show(case, _case(pinned) if pinned else None, self._lowest.value)
            self._lowest.set_visibility("friction_angle" in case)
            both = answer.result.sizes["polarity"] > 1
            self._polarity.text = f"{case['polarity'].item()} polarity" if both else ""
        self._pin.text = "Unpin" if pinned else "Pin"
        self._pinned.text = comparison(pinned, answer) if pinned else ""
        return case

    def _words(self) -> None:
        if (answer := self._bench.answer) is None:
            return
        result = answer.result if self._bench.complete is None else self._bench.complete
        self._numbers.show(result, range_follows=self._bench.complete is None)
        self._finding.text = f"{run_finding(result)} {range_finding(result)}"
        lines = list(map(self._bench.plain, stored_warnings(result)))
        if (count := len(lines)) > 1:  # a low window shows the rest when they are pointed at
            lines = [f"Warning {n} of {count}. {one}" for n, one in enumerate(lines, start=1)]
        self._warnings.text = "\n".join(lines)
        self._tables()

    def _tables(self) -> None:
        if self._details.value and (answer := self._bench.answer):
            with self._details.clear():
                for table in run_tables(answer.result):
                    text_table(*table)
                if "model" in answer.result.dims:
                    text_table(*estimate_rows(answer.result))

    def _toggle_pin(self) -> None:
        memory = self._bench.memory
        memory.pinned = None if memory.pinned else memory.answer
        self._curves()

    async def _open_report(self) -> None:
        bench = self._bench
        self._report.props("loading")
        try:
            while bench.busy and not bench.closed:
                await asyncio.sleep(0.05)
            if bench.answer is None or bench.problems:
                return
            page = bench.folder.path(bench.folder.outputs(bench.document) / "report.html")
            question = f"{bench.folder.name(page)} is there from before, or was changed."
            foreign = stamp_of(page) not in (None, bench.memory.report)
            if foreign and not await choose(question, "Replace it"):
                return
            await asyncio.to_thread(_write_report, bench.answer, page)
            bench.memory.report = stamp_of(page)
        except Exception as error:
            ui.notify(bench.plain("\n".join(problems_of(error))), type="negative")
        else:
            # The link is for a browser that blocks the new tab.
            self._link.props["href"] = url = bench.folder.url(page)
            self._link.set_visibility(True)
            ui.navigate.to(url, new_tab=True)
        finally:
            self._report.props(remove="loading")


def _other_use(bench: Bench) -> str:
    """What to do with a sound scenario that is not one slope under one shaking."""
    codes = {problem.code for problem in bench.problems}
    if "value-missing" in codes:
        return "This scenario is a study. Run it in the tab Studies."
    with suppress(InputError):
        if codes == {"key-missing"} and (scenario := bench.document.scenario()).slope is None:
            if scenario.selection:
                return "This scenario selects records. Run it in the tab Studies."
            if scenario.test:
                return "This scenario is a shear test. Run it with `slidesim shear`."
    return ""


def _write_report(answer: Answer, page: Path) -> None:
    report(answer.with_range(), page, plots=False)


def _case(answer: Answer) -> xr.Dataset | None:
    return worse_polarity(answer.result) if answer.result.sizes["polarity"] else None
