"""The workbench's page: the bar of files, and under it the open scenario."""

from collections import defaultdict
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from pathlib import Path
from weakref import WeakKeyDictionary

from nicegui import ui

from slidesim.app import files
from slidesim.app.bench import Bench, Memory
from slidesim.app.compiling import is_compiling
from slidesim.app.desk import Desk
from slidesim.app.document import Document
from slidesim.app.folder import Folder
from slidesim.app.welcome import welcome
from slidesim.core.errors import InputError
from slidesim.present.figures.style import BLUE

_COMPILING = "Compiling the solver for this machine. That can take a minute, once."


@dataclass
class _Visit:
    """Where the user was, for a reload."""

    name: str | None = None
    memories: dict[str, Memory] = field(default_factory=lambda: defaultdict(Memory))


_VISITS: WeakKeyDictionary[Folder, _Visit] = WeakKeyDictionary()


def build(folder: Folder) -> None:
    """Fill the page, once for each visit and each reload."""
    ui.colors(primary=BLUE)
    style, script = (Path(__file__).with_suffix(end).read_text("utf-8") for end in (".css", ".js"))
    ui.add_head_html(f"<style>{style}</style><script>{script}</script>")
    _Page(folder)


class _Page:
    def __init__(self, folder: Folder) -> None:
        self._folder, self._visit = folder, _VISITS.setdefault(folder, _Visit())
        self._bench: Bench | None = None
        with ui.element("header"):
            ui.label("slidesim").classes("brand")
            self._list = ui.select([], on_change=lambda event: self._picked(event.value))
            self._list.props('dense outlined options-dense aria-label="Scenario"')
            self._list.on("focus", self._show_files, [])
            self._button("New", "add", self._new)
            self._save = self._button("Save", "save", lambda: self._act(files.save))
            self._save_as = self._button("Save as", "save_as", lambda: self._act(files.save_as))
            self._revert = self._button("Revert", "undo", lambda: self._act(files.revert))
            self._state = ui.label().classes("hint saved")
            ui.space()
            self._status = ui.label().classes("status").props("role=status")
            ui.label(folder.root.name).classes("hint")
        self._body = ui.element().classes("body")
        ui.on("save", lambda: self._act(files.save))
        ui.timer(0.5, self._look_around)
        ui.context.client.on_delete(self._close)
        names = folder.scenarios()
        first = names[0] if len(names) == 1 else None
        self._open(self._visit.name if self._visit.name in names else first)

    @staticmethod
    def _button(label: str, icon: str, action: Callable[[], object]) -> ui.button:
        return ui.button(label, icon=icon, on_click=action).props("flat dense no-caps")

    def _picked(self, name: str | None) -> None:
        if name and name != (self._bench and self._bench.document.name):
            self._open(name)

    def _open(self, name: str | None) -> None:
        self._close()
        try:
            document = self._folder.document(name) if name else None
        except InputError as error:
            ui.notify(str(error), type="negative")
            document = None
        self._visit.name = document.name if document else None
        with self._body.clear():
            if document is None:
                welcome(self._folder, self._open, self._new)
            else:
                self._bench = Bench(self._folder, document, self._visit.memories[document.name])
                Desk(self._bench)
                self._bench.edited.append(self._show_state)
                self._bench.analyse()
        self._show_files()
        self._show_state()

    def _close(self) -> None:
        if self._bench:
            self._bench.closed, self._bench = True, None

    async def _new(self) -> None:
        try:
            if name := await files.new(self._folder):
                self._open(name)
        except InputError as error:
            ui.notify(str(error), type="negative")

    async def _act(self, action: Callable[[Folder, Document], Awaitable[str | None]]) -> None:
        if (bench := self._bench) is None:
            return
        try:
            name = await action(self._folder, bench.document)
        except InputError as error:
            ui.notify(bench.plain(str(error)), type="negative")
            return
        if name:
            self._visit.memories[name] = self._visit.memories.pop(bench.document.name, Memory())
            self._open(name)
        elif not (bench.document.exists or bench.document.edited):
            self._open(None)
        else:
            bench.follow_files()
            bench.edited()

    def _show_files(self) -> None:
        unsaved, own = self._folder.unsaved(), self._bench.document.name if self._bench else None
        names = dict.fromkeys([*self._folder.scenarios(), *filter(None, [own])])
        options = {name: name + " (edited)" * (name in unsaved and name != own) for name in names}
        if options != self._list.options or own != self._list.value:
            self._list.set_options(options, value=own)
        self._list.props["display-value"] = own or "No scenario is open"

    def _show_state(self) -> None:
        edited = self._bench is not None and self._bench.document.edited
        self._save.enabled = self._save_as.enabled = self._bench is not None
        self._revert.enabled = edited
        self._state.text = self._bench.document.state() if self._bench else ""

    def _look_around(self) -> None:
        self._status.text = _COMPILING if is_compiling() else ""
        if self._bench:
            self._bench.follow_files()
