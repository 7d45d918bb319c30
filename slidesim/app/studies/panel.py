"""Starting and cancelling a study, and what it gave."""

from contextlib import suppress
from pathlib import Path

from nicegui import ui

from slidesim.app.bench import Bench
from slidesim.app.dialogs import choose
from slidesim.app.focus import rescue_focus
from slidesim.app.studies.search import Search
from slidesim.app.studies.work import SELECT, Job, Jobs, Study, report_of
from slidesim.app.views.table import text_table
from slidesim.core.errors import InputError
from slidesim.scenario.motion_table import SCALING_KEYS

_MOST_ROWS = 15  # the report has them all
_STATES = {
    "writing": "Writing the files and the report …",
    "done": "Finished.",
    "cancelled": "Cancelled. Earlier results are unchanged.",
    "failed": "It could not be done.",
}


class Panel:
    def __init__(self, bench: Bench, jobs: Jobs, study: Study, search: Search | None) -> None:
        self._bench, self._jobs, self._study, self._search = bench, jobs, study, search
        self._out = bench.folder.outputs(bench.document)
        self._shown: object = ()
        with ui.element().classes("card study-bar"):
            self._run = ui.button(study.action, icon="play_arrow", on_click=self._start)
            self._run.props("no-caps unelevated")
            self._stop = ui.button("Cancel", on_click=self._cancel).props("no-caps outline")
            self._bar = ui.linear_progress(show_value=False, size="8px")
            self._bar.props('rounded aria-label="Progress"')
            self._status = ui.label().classes("study-status").props("role=status")
        self._problems = ui.label().classes("banner")
        self._result = ui.element().classes("study-answer")
        bench.watch(self._problems, self._show_problems)
        self.show_command()
        self._follow()
        ui.timer(0.25, self._follow)

    def show_command(self) -> None:
        options = self._search.options() if self._search else ()
        self._bench.show_command(self._study.command, *options)

    async def _start(self) -> None:
        bench = self._bench
        try:
            arguments = self._search.arguments() if self._search else {}
            if files := self._jobs.would_replace(self._study, bench.folder.path(self._out)):
                names = ", ".join(file.name for file in files)
                place = bench.folder.name(self._out)
                question = f"{place} holds files from before, or that you changed: {names}."
                if not await choose(question, "Replace them"):
                    return
            self._jobs.start(self._study, bench.document, arguments, self._out)
        except InputError as error:
            ui.notify(bench.plain(str(error)), type="negative")
        self._follow()

    def _cancel(self) -> None:
        if job := self._jobs.running():
            job.cancelling = True
        self._follow()

    def _show_problems(self) -> None:
        """Those of the study's own table, since not each has a field."""
        bench, table = self._bench, self._study.kind
        bench.problems = [
            one._replace(key=f"selection.{one.key}") if one.key.startswith("target.") else one
            for one in bench.problems
        ]
        own = (one for one in bench.problems if one.text.startswith((f"{table}.", f"[{table}")))
        self._problems.text = "\n".join(one.text for one in own)

    def _follow(self) -> None:
        running, job = self._jobs.running(), self._jobs.last(self._bench.document, self._study)
        self._run.enabled = running is None
        self._stop.enabled = bool(running and running.state == "running" and not running.cancelling)
        self._bar.visible = running is not None
        if running:
            counting = running.state == "running" and running.total > 0
            self._bar.props["indeterminate"] = not counting
            self._bar.value = running.done / running.total if counting else 0
        old = bool(job and job.state == "done" and self._is_old(job))
        self._result.classes(**{"add" if old else "remove": "old"})
        if running and running is not job:
            other = f"The {running.study.kind} of {running.source.name} is running."
            self._status.text = f"{other} {_status(running)}"
        elif old:
            self._status.text = "This result is old: the inputs have changed since."
        else:
            self._status.text = _status(job) if job else ""
        if (shown := job and (id(job), job.state)) != self._shown:
            if self._shown != ():
                rescue_focus(self._run.client, ".study-bar button:enabled")
            self._shown = shown
            with self._result.clear():
                self._draw(job)

    def _is_old(self, job: Job) -> bool:
        if job.inputs_changed():
            return True
        with suppress(InputError):
            same_search = not self._search or self._search.arguments() == job.arguments
            document = self._bench.document
            return not (same_search and (document.text == job.text or document.keys() == job.keys))
        return True

    def _draw(self, job: Job | None) -> None:
        bench, report = self._bench, report_of(self._study, self._out)
        if job and job.state == "failed":
            texts = (
                bench.plain(text).removeprefix(f"{bench.document.name}: ") for text in job.problems
            )
            ui.label("\n".join(texts)).classes("banner").props("role=alert")
        if job is None or job.state != "done":
            if not (job and job.busy):
                ui.label(f"The files go to {bench.plain(str(self._out))}.").classes("hint")
                self._link("Open the last report", report)
            return
        with ui.element().classes("card"):
            ui.label(job.finding).classes("study-finding")
            with ui.element().classes("toolbar"):
                self._link("Open the report", report).classes("main")
                if self._study is SELECT:
                    use = ui.button(
                        "Use this suite in the sweep and the threshold", on_click=self._use
                    )
                    use.props("flat dense no-caps")
            with ui.element().classes("toolbar"):
                ui.label(f"In {bench.plain(str(self._out))}:").classes("hint")
                for file in job.files:
                    self._link(file.name, file)
        for text in job.warnings:
            ui.label(bench.plain(text)).classes("warning")
        with ui.element().classes(f"study-figures {self._study.kind}"):
            for file in (file for file in job.files if file.suffix == ".png"):
                if url := self._url(file):
                    image = ui.element("img").classes("card")
                    image.props.update(src=url, alt=f"The figure {file.stem}")
            for header, rows in job.tables:
                with ui.element().classes("card"):
                    text_table(list(header or ()), [list(row) for row in rows[:_MOST_ROWS]])
                    if rows[_MOST_ROWS:]:
                        ui.label(f"The report has all {len(rows):,} rows.").classes("hint")

    def _link(self, text: str, file: Path) -> ui.element:
        url = self._url(file)
        return ui.link(text, url, new_tab=True) if url else ui.element().classes("hidden")

    def _url(self, file: Path) -> str | None:
        """It changes with the file, or the browser would show the figure of the last run."""
        with suppress(InputError, OSError):
            return f"{self._bench.folder.url(file)}?{file.stat().st_mtime_ns}"
        return None

    def _use(self) -> None:
        """The suite names each record and its scale, so nothing else may."""
        document = self._bench.document
        for key in ("file", *SCALING_KEYS):
            document.remove(f"sweep.vary.motion.{key}")
        document.set(
            "sweep.cases", document.relative(self._bench.folder.name(self._out / "suite.csv"))
        )
        self._bench.analyse("sweep.cases")
        ui.notify("The sweep and the threshold now take their records from this suite.")


def _status(job: Job) -> str:
    if job.state != "running":
        return _STATES[job.state]
    if job.cancelling:
        return "Cancelling …"
    return f"{job.done:,} of {job.total:,} {job.study.counted}" if job.total else "Preparing …"
