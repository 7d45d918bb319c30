"""The project folder: the only place that the workbench reads and writes."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, islice
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from slidesim.app.document import Document
from slidesim.core.confinement import lies_in, outside
from slidesim.core.errors import InputError
from slidesim.export.files import writing_to
from slidesim.tabular import file_of

MAX_UPLOAD_BYTES = 100_000_000
MAX_LISTED = 5000

Stamp = tuple[int, int] | None

_UNLISTED = ("__pycache__", "node_modules", "site-packages")
_NO_SCENARIOS = ("pyproject.toml", "report-scenario.toml")
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)


class Folder:
    """A name is a path from the folder, with `/`. Edits live here, so a reload keeps them."""

    def __init__(self, root: Path) -> None:
        if not root.is_dir():
            problem = "is a file. Name its folder" if root.exists() else "no such folder. Make it"
            raise InputError(
                f"{root}: {problem}, or name another", code="file-missing", file=str(root)
            )
        if not os.access(root, os.R_OK | os.X_OK):
            text = f"{root}: cannot be read. Check its permissions"
            raise InputError(text, code="file-unreadable", file=str(root))
        self.root = root.resolve()
        self._documents: dict[Path, Document] = {}

    def path(self, name: str | Path) -> Path:
        """Where a name leads, or an InputError if that is outside."""
        if not lies_in(path := self.root / name, self.root):
            raise outside(name)
        return path

    def name(self, path: Path) -> str:
        return Path(os.path.relpath(self.path(path), self.root)).as_posix()

    def outputs(self, document: Document) -> Path:
        """Where a command writes, when it is run from the folder. It is not yet checked."""
        return self.root / "outputs" / document.path.stem

    def url(self, name: str | Path) -> str:
        """The address at which the browser gets a file."""
        return f"/files/{quote(os.fsencode(self.name(Path(name))))}"

    def files(self, *suffixes: str) -> list[str]:
        """The names of the files with these endings, or of all, less hidden ones."""
        names = (name for name in self._walk() if name.lower().endswith(suffixes or ""))
        return sorted(islice(names, MAX_LISTED), key=str.lower)

    def scenarios(self) -> list[str]:
        """The scenario files, and those that are begun but not yet saved."""
        saved = {name for name in self.files(".toml") if not name.endswith(_NO_SCENARIOS)}
        return sorted(saved.union(self.unsaved()), key=str.lower)

    def unsaved(self) -> list[str]:
        return [one.name for one in self._documents.values() if one.edited]

    def document(self, name: str) -> Document:
        """A scenario file with its unsaved edits. If there is no such file, saving makes it."""
        path = self.root / self.name(Path(name))
        if path not in self._documents:
            self._documents[path] = Document(path, self.root)
        else:
            self._documents[path].follow_file()
        return self._documents[path]

    def upload(self, name: str, content: bytes, into: str = "records") -> str:
        """Keep a file and return its name, which gets a number if another file has it."""
        if len(content) > MAX_UPLOAD_BYTES:
            raise InputError(
                f"{name}: is too large: the limit is {MAX_UPLOAD_BYTES / 1e6:g} MB. Copy it into "
                "the folder yourself",
                code="too-large",
            )
        first = target = self.path(into) / safe_name(name)
        with writing_to(first.parent):
            first.parent.mkdir(parents=True, exist_ok=True)
            for number in count(2):
                if _holds(target, content):
                    break
                target = first.with_stem(f"{first.stem}-{number}")
        return self.name(target)

    def _walk(self) -> Iterator[str]:
        for place, folders, files in os.walk(self.root):
            folders[:] = sorted(f for f in folders if f[0] != "." and f not in _UNLISTED)
            for file in (Path(place, name) for name in files if name[0] != "."):
                if not file.is_symlink() or lies_in(file, self.root):
                    yield file.relative_to(self.root).as_posix()


def stamp_of(file: Path) -> Stamp:
    """What changes when a file, or the archive that holds it, is written. None if it is missing."""
    with suppress(OSError, InputError):
        status = file_of(file).stat()
        return status.st_mtime_ns, status.st_size
    return None


def safe_name(name: str) -> str:
    """A file's own name, as every system can store it, and with nothing that makes a pattern."""
    own = PurePosixPath(name.replace("\\", "/")).name
    own = "".join(c if c.isprintable() and c not in '<>:"|?*[]#' else "_" for c in own)
    path = PurePosixPath(own.lstrip(". ~-").rstrip(". ") or "upload")
    own = path.stem.encode()[:150].decode(errors="ignore") + path.suffix[:20]
    return f"_{own}" if _DEVICES.match(own) else own


def _holds(target: Path, content: bytes) -> bool:
    """Write a new file, never over one or through a link. Whether it now has this content."""
    if os.path.lexists(target):
        alike = not target.is_symlink() and target.is_file()
        return alike and target.stat().st_size == len(content) and target.read_bytes() == content
    file = target.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()
        raise
    return True
