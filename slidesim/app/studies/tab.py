"""The tab of the studies: the form of one at the left, and its progress and result at the right."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from weakref import WeakKeyDictionary

from nicegui import ui

from slidesim.app.bench import Bench
from slidesim.app.focus import CHOSEN_STUDY, rescue_focus
from slidesim.app.folder import Folder
from slidesim.app.studies.forms import TABLE_FORMS
from slidesim.app.studies.panel import Panel
from slidesim.app.studies.search import Search, search_form
from slidesim.app.studies.work import MAP, SELECT, SWEEP, THRESHOLD, Jobs, Study

_STUDIES = {"Suite": SELECT, "Sweep": SWEEP, "Threshold": THRESHOLD, "Map": MAP}


@dataclass
class _Kept:
    """What a reload keeps."""

    jobs: Jobs = field(default_factory=Jobs)
    chosen: dict[Path, str] = field(default_factory=dict)
    searches: dict[Path, Search] = field(default_factory=lambda: defaultdict(Search))


_KEPT: WeakKeyDictionary[Folder, _Kept] = WeakKeyDictionary()


def studies_tab(bench: Bench) -> None:
    kept, path, keys = (
        _KEPT.setdefault(bench.folder, _Kept()),
        bench.document.path,
        bench.document.keys(),
    )
    first = next((name for name, study in _STUDIES.items() if study.kind in keys), "Sweep")

    def draw() -> None:
        study: Study = _STUDIES[kept.chosen.setdefault(path, first)]
        search = kept.searches[path] if study is THRESHOLD else None
        with result.clear():
            panel = Panel(bench, kept.jobs, study, search)
        with form.clear():
            ui.label(study.purpose).classes("hint")
            if search:
                search_form(bench, search, panel.show_command)
            else:
                TABLE_FORMS[study.kind](bench)

    def choose() -> None:
        kept.chosen[path] = picker.value
        draw()

    with ui.element().classes("study-form"):
        picker = ui.toggle(list(_STUDIES), value=kept.chosen.get(path, first), on_change=choose)
        picker.props('dense no-caps spread unelevated aria-label="The study"')
        form = ui.element()
    result = ui.element().classes("study-result")
    rescue_focus(result.client, CHOSEN_STUDY)
    draw()
