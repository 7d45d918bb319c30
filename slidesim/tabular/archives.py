"""The files in a zip or gzip archive, unpacked in memory and within a limit."""

import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from slidesim.core.errors import InputError

MAX_UNPACKED_BYTES = 1_000_000_000
MAX_MEMBERS = 10_000

_STEP = 1 << 20
_CLUTTER = ("__macosx", "thumbs.db", "desktop.ini")
_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)


def is_zip(data: bytes) -> bool:
    """Whether a file that starts with these bytes is a zip archive. Most workbooks are."""
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_gzip(data: bytes) -> bool:
    return data.startswith(b"\x1f\x8b\x08")


def unzip(
    data: bytes, *, max_bytes: int = MAX_UNPACKED_BYTES, max_members: int = MAX_MEMBERS
) -> dict[str, bytes]:
    """The archive's files by name, in its order, less folders and what a desktop leaves behind.

    A name has `/` between its folders. It is the archive's own word, so never write to it as a
    path. The caller adds the archive's name to an InputError.
    """
    members: dict[str, bytes] = {}
    with _open(data, max_members) as archive:
        room = max_bytes
        for entry in archive.infolist():
            name = entry.filename.replace("\\", "/")
            if name.endswith("/") or _is_clutter(name):
                continue
            if name in members:
                raise InputError(
                    f"holds two files named {name!r}. Pack it again with one", code="file-damaged"
                )
            members[name] = _member(archive, entry, room, max_bytes)
            room -= len(members[name])
    if not members:
        raise InputError(
            "is an archive with no files in it. Check that it is the right one", code="no-data"
        )
    return members


def gunzip(data: bytes, *, max_bytes: int = MAX_UNPACKED_BYTES) -> bytes:
    with _unpacking():
        return _drain(gzip.GzipFile(fileobj=io.BytesIO(data)), max_bytes, max_bytes)


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE:
        text = "is a damaged or incomplete archive. Download it again, or pack it again"
        raise InputError(text, code="file-damaged") from None


def _open(data: bytes, max_members: int) -> ZipFile:
    with _unpacking():
        archive = ZipFile(io.BytesIO(data))
    if (count := len(archive.infolist())) > max_members:
        raise InputError(
            f"holds {count:,} files, and the limit is {max_members:,}. Unpack it, and name the "
            "file that you need",
            code="too-large",
            count=count,
        )
    return archive


def _is_clutter(name: str) -> bool:
    parts = PurePosixPath(name.lower()).parts
    # `~$` marks the lock file of a workbook that was open when it was packed.
    return not parts or any(
        part in _CLUTTER or (part.startswith((".", "~$")) and part != "..") for part in parts
    )


def _member(archive: ZipFile, entry: ZipInfo, room: int, limit: int) -> bytes:
    if entry.flag_bits & 1:
        raise InputError("is protected by a password. Unpack it first", code="file-unreadable")
    # Python unpacks the other methods in steps of any size, so no limit would hold for them.
    if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise InputError(
            "is packed by a method other than the usual Deflate. Unpack it first",
            code="file-unreadable",
        )
    if entry.file_size > room:
        raise _too_large(limit)
    with _unpacking(), archive.open(entry) as stream:
        return _drain(stream, room, limit)


def _drain(stream: gzip.GzipFile | IO[bytes], room: int, limit: int) -> bytes:
    """All of a stream, counted as it comes, since a stated size can be false."""
    unpacked = io.BytesIO()
    while piece := stream.read(_STEP):
        unpacked.write(piece)
        if unpacked.tell() > room:
            raise _too_large(limit)
    return unpacked.getvalue()


def _too_large(limit: int) -> InputError:
    return InputError(
        f"is too large when unpacked: the limit is {limit / 1e6:,g} MB. Check that it is the "
        "right file, or unpack it and name the file that you need",
        code="too-large",
    )
