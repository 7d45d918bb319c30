"""Writing a command's files so that they appear together and whole, or not at all."""

import os
import secrets
import shutil
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from slidesim.core.confinement import allowed
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.export.leftovers import COMPANIONS, left_behind
from slidesim.export.notices import notice
from slidesim.export.side_files import side_files_of


class Stage:
    """A scratch folder whose files move into `folder` once all of them are written."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self.folder = folder
        self._scratch = scratch
        self.files: list[Path] = []

    def path(self, name: str) -> Path:
        """Where to write the file that will become `folder / name`."""
        self.files.append(self.folder / name)
        return self._scratch / name


@contextmanager
def staged(
    folder: Path, *, inputs: Collection[Path] = (), outdated: Collection[str] = ()
) -> Iterator[Stage]:
    """Write files into `folder`. If anything fails, the files already there stay as they were.

    The command's `inputs` are never touched. Older files of the same command get a notice, and so
    do those of the results that are named in `outdated`.
    """
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        scratch = _hidden_folder(folder, "writing")
        try:
            stage = Stage(folder, scratch)
            yield stage
            for file in stage.files:
                if file.is_dir():
                    raise IsADirectoryError(0, f"{file.name} is a folder")
                if _is_among(file, inputs):
                    raise InputError(
                        f"{file}: is an input, and a result would replace it; write elsewhere",
                        code="would-replace-input",
                        file=str(file),
                        argument="folder",
                    )
            stale = [one for file in stage.files for one in side_files_of(file)]
            _move_in(folder, scratch, stage.files, [s for s in stale if not _is_among(s, inputs)])
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
        main_files = [*outdated, *(file.name for file in stage.files if file.name in COMPANIONS)]
        current = [*stage.files, *inputs]
        if old := [f.name for f in left_behind(folder, main_files) if not _is_among(f, current)]:
            text = (
                f"{folder} still holds older files, which were not written now and which may "
                f"show another result: {', '.join(old)}. Delete them, or make them again."
            )
            notice(Message("older-files", text, files=old))


def _is_among(file: Path, others: Collection[Path]) -> bool:
    return file.exists() and any(other.exists() and file.samefile(other) for other in others)


def _hidden_folder(parent: Path, purpose: str) -> Path:
    # Not `mkdtemp`: on Windows its files stay private to their owner, even once they are moved out.
    folder = parent / f".{purpose}-{secrets.token_hex(4)}"
    folder.mkdir()
    return folder


def _move_in(folder: Path, scratch: Path, files: list[Path], removed: list[Path]) -> None:
    """Put the new files in place and remove others, or else undo what was done of it."""
    earlier, begun = _hidden_folder(folder, "earlier"), []
    try:
        for file in dict.fromkeys([*removed, *files]):
            begun.append((file, os.path.lexists(file)))
            if file in removed:
                file.replace(earlier / file.name)
            else:
                _keep(file, earlier / file.name)
                (scratch / file.name).replace(file)
    except BaseException as error:
        _undo(begun, earlier)
        shutil.rmtree(earlier, ignore_errors=True)
        if isinstance(error, PermissionError):
            raise InputError(
                f"{file}: cannot be replaced ({error.strerror or error}). Close any program that "
                "has it open, such as a spreadsheet or a GIS, or choose another folder. "
                "The earlier files are unchanged",
                code="file-in-use",
                file=str(file),
                argument="folder",
            ) from error
        raise
    shutil.rmtree(earlier, ignore_errors=True)


def _keep(file: Path, kept: Path) -> None:
    """Keep a file that is about to be replaced. With a link, its name is never missing."""
    if sys.platform != "win32":  # where the link to an open file could not be removed again
        with suppress(OSError):
            os.link(file, kept, follow_symlinks=False)
            return
    if os.path.lexists(file):
        file.replace(kept)


def _undo(begun: list[tuple[Path, bool]], earlier: Path) -> None:
    stuck = []
    for file, existed in begun:
        kept = earlier / file.name
        try:
            if not existed:
                file.unlink(missing_ok=True)
            elif os.path.lexists(kept) and not _is_among(file, [kept]):
                kept.replace(file)
        except OSError:
            stuck.append(file.name)
    if stuck:
        raise InputError(
            f"{earlier.parent}: writing failed, and {', '.join(stuck)} could not be put back. The "
            f"earlier files are in {earlier}. Close any program that has them open, and run again",
            code="cannot-restore",
            files=stuck,
        )


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Turn a full disk or an unwritable folder into a message with the remedy."""
    allowed(folder)
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write there ({error.strerror or error}). Free some space, close "
            f"any program that has these files open, or choose another folder",
            code="cannot-write",
            argument="folder",
        ) from error
