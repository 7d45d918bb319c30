"""An open scenario: the tabs of its inputs, its answer beside them, and its command below."""

from collections.abc import Callable
from contextlib import suppress

from nicegui import ui

from slidesim.app.bench import Bench
from slidesim.app.focus import CHOSEN_STUDY, rescue_focus
from slidesim.app.forms.shaking import shaking_tab
from slidesim.app.forms.slope import analysis_tab, joints_tab, slope_tab
from slidesim.app.forms.text import file_tab
from slidesim.app.studies.tab import studies_tab
from slidesim.app.views.answer import AnswerView
from slidesim.core.errors import InputError

TABS: dict[str, Callable[[Bench], None]] = {
    "Slope": slope_tab,
    "Joints": joints_tab,
    "Shaking": shaking_tab,
    "Analysis": analysis_tab,
    "Studies": studies_tab,
    "File": file_tab,
}


class Desk:
    """Only the open tab exists, since the browser goes over every element at each update."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        with ui.element().classes("desk") as self._main:
            with ui.tabs() as self._tabs:
                for name in TABS:
                    ui.tab(name)
            self._tabs.set_value(bench.memory.tab).on_value_change(self._draw)
            self._tabs.props("dense no-caps align=left breakpoint=0 active-color=primary")
            self._inputs = ui.element("section").classes("inputs").props('aria-label="The inputs"')
            ui.label("Point at a field, or enter it, to read its help.").classes("help-place hint")
            self._answer = AnswerView(bench)
        with ui.element("footer"):
            self._command = ui.label().classes("command")
            copy = ui.button("Copy", icon="content_copy", on_click=self._copy)
            copy.props('flat dense no-caps size=sm aria-label="Copy the command"')
        bench.reshaped.append(self._draw)
        bench.reshaped.append(
            lambda: rescue_focus(self._main.client, CHOSEN_STUDY, same_field=True)
        )
        bench.edited.append(self._show_command)
        self._draw()

    def _draw(self) -> None:
        bench, tab = self._bench, str(self._tabs.value)
        bench.memory.tab = tab
        self._main.props["data-tab"] = tab
        bench.show_command("run")
        self._answer.show_record(tab == "Shaking")
        with self._inputs.clear():
            try:
                TABS[tab](bench)
            except InputError:
                self._inputs.clear()
                ui.label("The forms need a file that can be read. Mend it here.").classes("hint")
                file_tab(bench)

    def _show_command(self) -> None:
        command = ""
        with suppress(InputError):
            command = self._bench.document.command(*self._bench.command)
        if not self._bench.document.exists:
            command = "Save the scenario to get the command that repeats it."
        self._command.text = command

    def _copy(self) -> None:
        ui.clipboard.write(self._command.text)
