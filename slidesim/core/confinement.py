"""Keeping a process's readers and writers inside one folder, as the workbench must."""

import glob
import os
from collections.abc import Iterator, Sequence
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


def matching(pattern: str, folder: Path) -> list[str]:
    """The names that a pattern finds from a folder, where `**` stands for any depth."""
    if _roots:
        _check_search(folder, Path(pattern).parts)
    return glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207 (Path's is relative)


def _check_search(place: Path, parts: Sequence[str]) -> None:
    """Refuse a pattern before it lists a folder outside, as it could through a link or `..`."""
    while parts and not glob.has_magic(parts[0]):
        place, parts = place / parts[0], parts[1:]
    allowed(place)
    if parts[:1] == ("**",):
        _check_search(place, parts[1:])
    if parts and (parts[0] == "**" or parts[1:]):
        for name in glob.glob(f"{parts[0]}/", root_dir=place):  # noqa: PTH207
            _check_search(place / name, parts if parts[0] == "**" else parts[1:])


def outside(path: str | os.PathLike[str]) -> InputError:
    return InputError(
        f"{path}: leads outside the workbench's folder. Copy the file into the folder, or start "
        "the workbench on a folder that holds both",
        code="outside-folder",
        file=str(path),
    )
