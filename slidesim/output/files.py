"""Writing a command's files so that they appear together and whole, or not at all."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from slidesim.core.errors import InputError


class Stage:
    """A scratch folder whose files move into `folder` once all of them are written."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self._folder = folder
        self._scratch = scratch
        self.files: list[Path] = []

    def path(self, name: str) -> Path:
        """Where to write the file that will become `folder / name`."""
        self.files.append(self._folder / name)
        return self._scratch / name


@contextmanager
def staged(folder: Path) -> Iterator[Stage]:
    """Write files into `folder`. If anything fails, the files already there stay as they were."""
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
        try:
            stage = Stage(folder, scratch)
            yield stage
            for file in stage.files:
                if file.is_dir():
                    raise IsADirectoryError(0, f"{file.name} is a folder")
            for file in stage.files:
                (scratch / file.name).replace(file)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def writing_to(
    folder: Path, other_place: str = "choose another place with --out"
) -> Iterator[None]:
    """Turn a full disk or an unwritable folder into a message with the remedy."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write there ({error.strerror or error}). Free some space, close "
            f"any program that has these files open, or {other_place}"
        ) from error
