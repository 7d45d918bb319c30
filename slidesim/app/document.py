"""A scenario file as the workbench edits it. The file is the truth, and stays the user's own."""

import codecs
import os
import re
import secrets
import shlex
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from slidesim.app.toml_edits import literal, rewritten, same
from slidesim.core.confinement import lies_in, outside
from slidesim.core.errors import InputError, within
from slidesim.core.tables import GivenKeys, Keys
from slidesim.export.files import writing_to
from slidesim.scenario.loading import overridden, parse_keys, scenario_from
from slidesim.scenario.scenario import Scenario
from slidesim.tabular import decode, read_bytes

_MAX_BYTES = 10_000_000
_ENCODINGS = (
    *("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"),
    *("cp1252", "cp1254", "cp1251", "cp932", "big5", "cp949", "gb18030"),
)


class ChangedOutside(InputError):
    """Saving would lose what another program wrote. Ask, then save with `overwrite`."""


class Document:
    """`text` is what the screen shows. Keys are dotted, such as `joints.bedding.jrc`."""

    def __init__(self, path: Path, root: Path) -> None:
        self.path, self._root = path, root
        self.name = path.relative_to(root).as_posix()
        self.revert()

    def revert(self) -> None:
        """Drop the edits, and take the file as it now is."""
        stored = self._on_disk()
        with within(self.name):
            self.text = self._saved_text = decode(stored or b"")
        self._stored = stored
        self._written = self._derived = self.text  # as the user wrote it, and after the forms
        self._orphaned: str | None = None

    def follow_file(self) -> None:
        """Take up another program's change if no edit is lost. A deleted file's text is kept."""
        if (self.edited and self.text != self._orphaned) or not self.changed_outside():
            return
        if self._on_disk() is None:
            self._orphaned, self._stored, self._saved_text = self.text, None, ""
        else:
            self.revert()

    def state(self) -> str:
        with suppress(InputError):
            if self.edited and self.changed_outside():
                return "Not saved, and the file was changed outside"
        if self._orphaned is not None and not self.exists:
            return "Not saved: the file was deleted or moved"
        return "Not saved" if self.edited else "Saved"

    @property
    def edited(self) -> bool:
        return self.text != self._saved_text

    @property
    def exists(self) -> bool:
        return self._stored is not None

    def changed_outside(self) -> bool:
        return self._on_disk() != self._stored

    def keys(self) -> Keys:
        """A copy of the nested keys, not yet checked. An InputError if the text is not TOML."""
        return parse_keys(self.text, self.path)

    def get(self, dotted: str) -> object:
        """The value that the file gives a key, or None."""
        value: object = self.keys()
        for part in dotted.split(".", 2 if dotted.startswith(("sweep.vary.", "map.vary.")) else -1):
            if isinstance(value, list) and part.isdecimal():
                value = {str(n): item for n, item in enumerate(value, start=1)}
            value = value.get(part) if isinstance(value, dict) else None
        return value

    def set(self, dotted: str, value: object) -> None:
        """Give a key or a table a value, right or wrong, as `--set` does. None removes it."""
        if value is not None or self.get(dotted) is not None:
            self.replace(overridden(self.keys(), {dotted: value}))

    def remove(self, dotted: str) -> None:
        self.set(dotted, None)

    def replace(self, keys: Keys) -> None:
        """Make the text hold these nested keys. What is not changed stays as it was written.

        Each edit starts from the user's own text, so a key that comes back has its comment again.
        """
        written = self._written if self.text == self._derived else self.text
        self.text = self._derived = rewritten(written, parse_keys(written, self.path), keys)
        self._written = written

    def scenario(self, overrides: GivenKeys | None = None) -> Scenario:
        """The scenario on the screen, or the InputError that the command line would give."""
        return scenario_from(overridden(self.keys(), overrides), self.path)

    def relative(self, name: str) -> str:
        """How this scenario names a file of the folder."""
        return Path(os.path.relpath(self._root / name, self.path.parent)).as_posix()

    def command(self, analysis: str = "run", *options: str) -> str:
        """The command that repeats the screen from the folder, with unsaved edits as `--set`."""
        saved: Keys = {}
        with suppress(InputError):
            saved = parse_keys(decode(self._on_disk() or b""), self.path)
        changes = [word for edit in _edits(saved, self.keys()) for word in ("--set", edit)]
        file = f"./{self.name}" if self.name.startswith("-") else self.name
        words = ["slidesim", analysis, file, *options, *changes]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

    def save(self, *, overwrite: bool = False) -> None:
        """Write the file whole or not at all, in its own encoding and with its own line ends."""
        if self._on_disk() not in (self._stored, None) and not overwrite:
            raise ChangedOutside(
                f"{self.name} was changed outside the workbench. Load it again, or overwrite it",
                code="file-changed",
                file=self.name,
            )
        content, target = _encoded(self.text, self._stored or b""), self.path.resolve()
        partial = target.with_name(f".writing-{secrets.token_hex(8)}")
        with writing_to(target.parent):
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.exists() and not os.access(target, os.W_OK):
                raise PermissionError(13, "the file is read-only", str(target))
            try:
                with partial.open("xb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
                with suppress(FileNotFoundError):
                    shutil.copymode(target, partial)
                partial.replace(target)
            finally:
                partial.unlink(missing_ok=True)
        self._stored, self._saved_text, self._orphaned = content, self.text, None

    def _on_disk(self) -> bytes | None:
        if not lies_in(self.path, self._root):  # a link may have taken its place
            raise outside(self.name)
        return read_bytes(self.path, max_bytes=_MAX_BYTES) if os.path.lexists(self.path) else None


def _edits(old: Keys, new: Keys, place: str = "") -> Iterator[str]:
    picked = any(key in new and old.get(key) != new[key] for key in ("law", "model", "geometry"))
    if place and (picked or any("." in key for key in (*old, *new))):
        if old != new:
            yield f"{place[:-1]}={literal(new)}"
        return
    yield from (f"{place}{key}=" for key in old if key not in new)
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            yield from _edits(old[key], value, f"{place}{key}.")
        elif not same(old.get(key), value):
            yield f"{place}{key}={literal(value)}"


def _encoded(text: str, former: bytes) -> bytes:
    """The text, stored in the way of the former bytes. UTF-8 if that cannot hold it."""
    for encoding in _ENCODINGS:
        with suppress(UnicodeError, InputError):
            was = former.decode(encoding)
            if "\0" not in was and decode(was.encode()) == decode(former):
                ends = re.findall(r"\r\n|\r|\n", was) or ["\n"]
                mark = codecs.BOM_UTF8.decode() * was.startswith("\ufeff")
                text = mark + text.replace("\n", max(ends[:99], key=ends[:99].count))
                with suppress(UnicodeError):
                    return text.encode(encoding)
                break
    return text.encode()
