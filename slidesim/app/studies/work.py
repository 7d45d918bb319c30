"""A study in the background. It belongs to the folder, so it outlasts a reload of the page."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

import xarray as xr

import slidesim
from slidesim.app.bench import problems_of
from slidesim.app.document import Document
from slidesim.app.folder import Stamp, stamp_of
from slidesim.core.tables import Keys
from slidesim.export.files import writing_to
from slidesim.export.kinds import KINDS
from slidesim.export.leftovers import left_behind
from slidesim.export.notices import collecting_notices, notices
from slidesim.present.report.contents import TextTable, summary_of
from slidesim.results.stored import input_files, stored_warnings
from slidesim.scenario.loading import scenario_from
from slidesim.scenario.scenario import Scenario

Progress = Callable[[int, int], None]
Arguments = dict[str, Any]  # of the study's function


def _select(scenario: Scenario, _out: Path, progress: Progress) -> xr.Dataset:
    return slidesim.select(scenario, progress=progress)


def _sweep(scenario: Scenario, out: Path, progress: Progress) -> xr.Dataset:
    return slidesim.sweep(scenario, progress=progress, scratch=out)


def _threshold(scenario: Scenario, _out: Path, progress: Progress, **search: Any) -> xr.Dataset:
    return slidesim.threshold(scenario, progress=progress, **search).dataset


def _map(scenario: Scenario, out: Path, progress: Progress) -> xr.Dataset:
    """On disk, as the command does it: a map that filled the memory would take the edits along."""
    from slidesim.analyses.map.inputs import read_site
    from slidesim.analyses.map.mapping import require_room, run_map
    from slidesim.execution.executors import Execution

    site = read_site(scenario, out)
    require_room(site, out)
    return run_map(site, Execution(progress=progress, scratch=out))


class Study(NamedTuple):
    command: str
    kind: str  # of its result
    analyse: Callable[..., xr.Dataset]
    counted: str  # what its progress counts
    action: str
    purpose: str


SELECT = Study(
    "select",
    "selection",
    _select,
    "files",
    "Select the suite",
    "Pick and scale records from your library, so that they match a spectrum.",
)
SWEEP = Study(
    "sweep",
    "sweep",
    _sweep,
    "cases",
    "Run the sweep",
    "Run a suite of records, a grid of values or random samples.",
)
THRESHOLD = Study(
    "threshold",
    "threshold",
    _threshold,
    "searches",
    "Search",
    "Find the PGA, anchor force or other value at which the slope reaches a limit.",
)
MAP = Study(
    "map",
    "map",
    _map,
    "cells",
    "Make the map",
    "Analyse each cell of a terrain, with the joint and the shaking of this scenario.",
)


class _Cancelled(Exception):
    pass


@dataclass
class Job:
    """Its own thread writes the fields, and the page only reads them."""

    study: Study
    source: Path
    text: str
    keys: Keys
    arguments: Arguments
    out: Path
    state: Literal["running", "writing", "done", "cancelled", "failed"] = "running"
    cancelling: bool = False
    done: int = 0
    total: int = 0
    finding: str = ""
    tables: list[TextTable] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    inputs: dict[Path, Stamp] = field(default_factory=dict)

    def inputs_changed(self) -> bool:
        return any(stamp_of(file) != stamp for file, stamp in self.inputs.items())

    @property
    def busy(self) -> bool:
        return self.state in ("running", "writing")

    def work(self, written: Callable[[list[Path]], None]) -> None:
        try:
            with collecting_notices(), writing_to(self.out):
                scenario = scenario_from(self.keys, self.source)
                result = self.study.analyse(scenario, self.out, self._progress, **self.arguments)
                self._progress(self.total, self.total)
                self.inputs = {file: stamp_of(file) for file in input_files(result)[1:]}
                self.state = "writing"
                self.files = slidesim.save(result, self.out)
                written(self.files)
                written(slidesim.report(result, report_of(self.study, self.out), plots=False))
                self.finding, self.tables = summary_of(result)
                self.warnings = [*stored_warnings(result), *notices()]
            self.state = "done"
        except _Cancelled:
            self.state = "cancelled"
        except Exception as error:  # the page must not wait for ever
            self.problems, self.state = list(problems_of(error)), "failed"

    def _progress(self, done: int, total: int) -> None:
        if self.cancelling:
            raise _Cancelled
        self.done, self.total = done, total


def report_of(study: Study, out: Path) -> Path:
    return out / f"{study.kind}-report.html"


class Jobs:
    """The last job of each scenario and study. One runs at a time, since it takes every core."""

    def __init__(self) -> None:
        self._last: dict[tuple[Path, Study], Job] = {}
        self._written: dict[Path, Stamp] = {}

    def last(self, document: Document, study: Study) -> Job | None:
        return self._last.get((document.path, study))

    def running(self) -> Job | None:
        return next((job for job in self._last.values() if job.busy), None)

    def start(self, study: Study, document: Document, arguments: Arguments, out: Path) -> None:
        if self.running() is None:
            job = Job(study, document.path, document.text, document.keys(), arguments, out)
            self._last[document.path, study] = job
            threading.Thread(target=job.work, args=[self._remember], daemon=True).start()

    def would_replace(self, study: Study, out: Path) -> list[Path]:
        """The study's files that another program wrote or changed."""
        found = left_behind(out, [KINDS[study.kind].file]) if out.is_dir() else ()
        own = [file for file in found if not file.name.startswith("report")]
        own += sorted(out.glob(f"{report_of(study, out).stem}*"))
        return [file for file in own if self._written.get(file) != stamp_of(file)]

    def _remember(self, files: list[Path]) -> None:
        self._written |= {file: stamp_of(file) for file in files}
