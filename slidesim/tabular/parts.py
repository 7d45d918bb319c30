"""What a path holds: one file, the files of an archive, or the sheets of a workbook.

A path may go on inside its file, as `tests.xlsx/Sheet2` and `site.zip/east.csv` do.
"""

import io
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from slidesim.core.confinement import allowed
from slidesim.core.errors import InputError, within
from slidesim.tabular import archives, workbooks
from slidesim.tabular.cells import is_comment, is_number, split
from slidesim.tabular.decoding import decode, read_bytes, read_text

HEAD_BYTES = 32_768

_DEEPEST = 3  # a workbook in an archive in an archive
_README = re.compile(r"read_?me|l[eé]a?[ae]me|leia-?me|leggimi|lisez|liesmich|licen[cs]e", re.I)


@dataclass(frozen=True)
class Part:
    source: str  # leads its messages
    head: bytes
    name: str = ""  # its path inside the file
    data: bytes | None = None  # None for a plain file, which is loaded only when it is wanted
    first_row: int | None = None  # for a sheet, the row of the first line
    shows: bool = True

    @property
    def size(self) -> int:
        return Path(self.source).stat().st_size if self.data is None else len(self.data)

    def open(self) -> BinaryIO:
        return Path(self.source).open("rb") if self.data is None else io.BytesIO(self.data)

    def text(self) -> str:
        if self.data is None:
            return read_text(self.source)
        with within(self.source):
            return decode(self.data)

    def holds_numbers(self) -> bool:
        """Whether this has rows of data, unlike a readme, a picture or a sheet of notes."""
        if _README.match(PurePosixPath(self.name).name):
            return False
        try:
            opening = decode(self.head)
        except InputError:
            return False
        lines = [line for line in opening.split("\n") if not is_comment(line)]
        rows = sum(map(_is_data, lines))
        return not opening.lstrip().startswith("<") and (rows > 1 or self.size > HEAD_BYTES)


def file_of(path: str | os.PathLike[str]) -> Path:
    """The file on the disk, for a path that may go on inside an archive or a workbook."""
    found = allowed(path)
    with suppress(OSError, ValueError):  # reading the path then says what is wrong with it
        found = next((file for file in (found, *found.parents) if file.is_file()), found)
    return allowed(found)


def read_parts(path: str | os.PathLike[str]) -> list[Part]:
    """Every part at or under this path, in the file's order. There is at least one."""
    file = file_of(path)
    inner = Path(path).relative_to(file).parts
    source = str(file) if inner else os.fspath(path)
    head = read_bytes(source, first=HEAD_BYTES)
    if not _is_packed(head):
        return [Part(os.fspath(path), read_bytes(path, first=HEAD_BYTES))]
    parts = list(_Unpacker(source).parts(read_bytes(source), "", 0))
    wanted = [word.casefold().strip() for word in inner]
    found = [
        part
        for part in parts
        if [w.casefold().strip() for w in PurePosixPath(part.name).parts[: len(inner)]] == wanted
    ]
    if not found:
        raise InputError(
            f"{source}: holds no {'/'.join(inner)!r}. It holds {listing(parts)}",
            code="part-missing",
            file=source,
        )
    return found


def only_table(parts: list[Part], path: str | os.PathLike[str]) -> Part:
    """The one part that holds a table. Of several, an InputError says how to choose."""
    return only_one(showing([part for part in parts if part.holds_numbers()] or parts), path)


def only_one(parts: list[Part], path: str | os.PathLike[str]) -> Part:
    if len(parts) > 1:
        raise InputError(
            f"{path}: holds {listing(parts)}. Name the one to read after the file, as in "
            f"{file_of(path).name}/{parts[0].name}",
            code="part-ambiguous",
            file=str(path),
        )
    return parts[0]


def showing(parts: list[Part]) -> list[Part]:
    """These parts less the hidden sheets, unless all are hidden."""
    return [part for part in parts if part.shows] or parts


def listing(parts: list[Part]) -> str:
    more = f" and {len(parts) - 12:,} more" if len(parts) > 12 else ""
    return ", ".join(repr(part.name) for part in parts[:12]) + more


class _Unpacker:
    """One limit serves a file and all that is packed inside it."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.room = archives.MAX_UNPACKED_BYTES
        self.count = archives.MAX_MEMBERS

    def parts(self, data: bytes, name: str, depth: int) -> Iterator[Part]:
        source = f"{self.file}/{name}" if name else self.file
        if not _is_packed(data) or _is_document(name):
            yield Part(source, data[:HEAD_BYTES], name, data)
            return
        with within(source):
            if depth == _DEEPEST:
                raise InputError(
                    "is an archive too deep inside others. Unpack them first",
                    code="file-unreadable",
                )
            members = self._members(data)
            sheets = [] if members else workbooks.read_sheets(data, self.room)
        for sheet in sheets:
            text = sheet.text.encode(errors="replace")
            self.room -= len(text)
            yield Part(
                f"{source}, sheet {sheet.name!r}",
                text[:HEAD_BYTES],
                _joined(name, sheet.name),
                text,
                sheet.first_row,
                sheet.shows,
            )
        for inner, content in members.items():
            yield from self.parts(content, _joined(name, inner), depth + 1)

    def _members(self, data: bytes) -> dict[str, bytes]:
        """An archive's files. A workbook has none, but is held to the same limits."""
        members = {}
        if archives.is_gzip(data):
            members = {"": archives.gunzip(data, max_bytes=self.room)}
        elif archives.is_zip(data):
            members = archives.unzip(data, max_bytes=self.room, max_members=self.count)
        self.room -= sum(map(len, members.values()))
        self.count -= len(members)
        return {} if workbooks.is_workbook(members) else members


def _is_packed(data: bytes) -> bool:
    return archives.is_zip(data) or archives.is_gzip(data) or workbooks.is_old_workbook(data)


def _is_document(name: str) -> bool:
    """A report or a map that came with the data. It is packed too, but holds no table."""
    return name.lower().endswith((".doc", ".docx", ".odt", ".ppt", ".pptx", ".kmz", ".ps.gz"))


def _is_data(line: str) -> bool:
    words = split(line.replace(";", " "), None)
    if words and all(map(is_number, words)):
        return True
    return any(sum(map(is_number, split(line, mark))) > 1 for mark in "\t;,|") or bool(
        re.match(r"\s*[-+]?\d*\.\d[-+.\dEeDd\s]*$|\d{4}-\d\d-\d\d.\d\d:", line)
    )


def _joined(outer: str, inner: str) -> str:
    return "/".join(filter(None, (outer, inner)))
