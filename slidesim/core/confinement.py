"""Keeping a process's readers and writers inside one folder, as the workbench must."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from slidesim.core.errors import InputError

# One for the process, since the threads of an analysis read files too.
_roots: list[Path] = []


@contextmanager
def confined(folder: Path) -> Iterator[None]:
    """In this block, every file that slidesim reads or writes for a user must be in the folder."""
    _roots.append(folder.resolve())
    try:
        yield
    finally:
        _roots.pop()


def lies_in(path: str | os.PathLike[str], root: Path) -> bool:
    """Whether the path leads into this resolved folder, once every link is followed."""
    text = os.fspath(path)
    # On Windows, a mere look at a shared drive would reach the network.
    if "\0" in text or Path(text).drive.lower() not in ("", root.drive.lower()):
        return False
    return Path(os.path.realpath(text)).is_relative_to(root)


def is_allowed(path: str | os.PathLike[str]) -> bool:
    return not _roots or lies_in(path, _roots[-1])


def allowed(path: str | os.PathLike[str]) -> Path:
    """The path itself, or an InputError if the process is confined and it leads outside."""
    if not is_allowed(path):
        raise outside(path)
    return Path(path)


def outside(path: str | os.PathLike[str]) -> InputError:
    return InputError(
        f"{path}: leads outside the workbench's folder. Copy the file into the folder, or start "
        "the workbench on a folder that holds both",
        code="outside-folder",
        file=str(path),
    )
