"""One scenario open on one page: its edits, and the answer that follows them."""

import asyncio
import copy
import logging
import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import xarray as xr
from nicegui import background_tasks, ui

from slidesim.app.attempt import Answer, Records, attempt, stamps
from slidesim.app.document import Document
from slidesim.app.folder import Folder, stamp_of
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.tables import Keys

_PAUSE_S = 0.4  # with no edit for this long, the slow things start
_STALE_S = 1.5  # the former problems are not shown for longer, as while a solver compiles


class Problem(NamedTuple):
    key: str  # the dotted key of the field to mark, or empty
    text: str
    code: str


@dataclass
class Memory:
    """What a reload keeps of a scenario, besides its edits."""

    answer: Answer | None = None  # the last good one
    pinned: Answer | None = None
    records: Records = field(default_factory=Records)
    shelf: dict[str, Keys] = field(default_factory=dict)  # tables that a choice put aside
    motion: int = 0  # the record of a sequence that is shown
    tab: str = "Slope"
    report: object = None  # the stamp of the report that was last written


class Signal(list[Callable[[], object]]):
    def __call__(self) -> None:
        for listener in list(self):
            listener()


class Bench:
    """Edits come faster than answers, so only the latest is analysed."""

    def __init__(self, folder: Folder, document: Document, memory: Memory) -> None:
        self.folder, self.document, self.memory = folder, document, memory
        self.problems: list[Problem] = []
        self.complete: xr.Dataset | None = None  # the answer's result with its range
        self.command: tuple[str, ...] = ("run",)
        self.busy = self.closed = False
        self.edited = Signal()  # the text has changed
        self.reshaped = Signal()  # so much that the forms must be drawn again
        self.answered = Signal()  # there is a new answer, or there are problems
        self.settled = Signal()  # the edits have paused, and the range is known
        self._text, self._edits, self._last_key = document.text, 0, ""
        self._stamps: object = None
        self._file_stamp = stamp_of(document.path)

    @property
    def answer(self) -> Answer | None:
        return self.memory.answer

    def edit(self, dotted: str, value: object) -> None:
        """Give one key a value, right or wrong. None removes it."""
        self.document.set(dotted, value)
        self.analyse(dotted)

    def change(self, keys: Keys) -> None:
        self.document.replace(keys)
        self.refresh()

    def refresh(self) -> None:
        self.analyse()
        self.reshaped()

    def show_command(self, analysis: str, *options: str) -> None:
        self.command = (analysis, *options)
        self.edited()

    def watch(self, element: ui.element, listener: Callable[[], object]) -> None:
        """Call it now and after each answer, for as long as the element is on the page."""

        def call() -> None:
            if element.is_deleted:
                self.answered.remove(call)
            else:
                listener()

        self.answered.append(call)
        listener()

    def problem_at(self, dotted: str) -> str:
        return "\n".join(problem.text for problem in self.problems if problem.key == dotted)

    def follow_files(self) -> None:
        """Take up what another tab or program changed, where that loses no edit."""
        with suppress(InputError):
            self.document.follow_file()
        if self.document.text != self._text:
            self.refresh()
        elif not self.busy and self._stamps != self._record_stamps():
            self.analyse()
        if (stamp := stamp_of(self.document.path)) != self._file_stamp:
            self._file_stamp = stamp
            self.edited()  # the state and the command depend on the file too

    def plain(self, message: str) -> str:
        """The message as the command line gives it from inside the folder."""
        return str(message).replace(f"{self.folder.root}{os.sep}", "")

    def analyse(self, edited_key: str = "") -> None:
        self._text, self._last_key = self.document.text, edited_key
        self._edits += 1
        if not self.busy:
            self.busy = True
            background_tasks.create(self._catch_up())
        self.edited()

    async def _catch_up(self) -> None:
        done = None
        while done != self._edits:
            done, key, document = self._edits, self._last_key, copy.copy(self.document)
            work = asyncio.create_task(asyncio.to_thread(attempt, document, self.memory.records))
            if self.problems and not (await asyncio.wait([work], timeout=_STALE_S))[0]:
                self.problems = []
                if not self.closed:
                    self.answered()
            try:
                answer = await work
            except Exception as error:
                self.problems = [self._placed(one, key) for one in problems_of(error)]
            else:
                self.memory.answer, self.complete, self.problems = answer, None, []
            self.busy, self._stamps = done != self._edits, self._record_stamps()
            if self.closed:
                return
            self.answered()
        if self.answer and not self.problems:
            await self._settle(self.answer, done)

    async def _settle(self, answer: Answer, edits: int | None) -> None:
        await asyncio.sleep(_PAUSE_S)
        if edits != self._edits or self.closed:
            return
        try:
            complete, found = await asyncio.to_thread(answer.with_range), []
        except Exception as error:
            complete, found = None, [self._placed(one, "") for one in problems_of(error)]
        if edits == self._edits and not self.closed:
            self.complete, self.problems = complete, found
            (self.answered if found else self.settled)()

    def _placed(self, problem: Message, edited_key: str) -> Problem:
        """A conflict names no key, and is marked at the field whose edit brought it about."""
        text = self.plain(problem).removeprefix(f"{self.document.name}: ")
        named = problem.data.get("key") or problem.data.get("argument")
        if isinstance(named, str) and "." in named:
            return Problem(named, text, problem.code)
        earlier = (one.key for one in self.problems if one.text == text)
        return Problem(next(earlier, edited_key) or self._first_key_in(text), text, problem.code)

    def _first_key_in(self, text: str) -> str:
        """Of the table that the text begins with. For a conflict that a file brought with it."""
        with suppress(InputError):
            table = re.match(r"\[(.+?)\]", text)
            if table and isinstance(given := self.document.get(table[1]), dict):
                words = re.findall(r"\w+", text[table.end() :])
                return next((f"{table[1]}.{word}" for word in words if word in given), "")
        return ""

    def _record_stamps(self) -> object:
        return self.answer and list(stamps(self.answer.scenario))


def problems_of(error: Exception) -> tuple[Message, ...]:
    """A fault of the program is shown like bad input, and its traceback goes to the terminal."""
    if isinstance(error, InputError):
        return error.problems
    logging.getLogger(__name__).error("The analysis failed", exc_info=error)
    return (Message("fault", f"slidesim failed: {error!r}. The terminal has the details."),)
