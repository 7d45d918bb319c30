"""The example scenarios and records, and copying them into a folder."""

from collections.abc import Iterable
from pathlib import Path

from slidesim.core.messages import Message
from slidesim.export.files import writing_to

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the repository's two folders inside the package.
_EXAMPLES = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent
READY_TO_RUN = ("scenarios", "records")
FIELD_CASES = "scenarios/field"  # their data must be downloaded first


def write_examples(
    folder: Path, parts: Iterable[str] = READY_TO_RUN
) -> tuple[list[Path], list[Message]]:
    """The files written, and a warning for each that was already there with other content."""
    written, warnings = [], []
    with writing_to(folder):
        for source in example_files(parts):
            target, content = folder / source.relative_to(_EXAMPLES), source.read_bytes()
            if _write_new(target, content):
                written.append(target)
            elif not target.is_file() or target.read_bytes() != content:
                text = f"{target} differs from the example, and is kept as it is."
                warnings.append(Message("file-kept", text, file=target.as_posix()))
    return written, warnings


def example_files(parts: Iterable[str] = READY_TO_RUN) -> list[Path]:
    found = (file for name in parts for file in (_EXAMPLES / name).iterdir())
    return sorted(file for file in found if file.is_file() and file.suffix != ".py")


def _write_new(target: Path, content: bytes) -> bool:
    """Write the bytes alone: a copy would keep the permissions of a read-only installation."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        file = target.open("xb")
    except (FileExistsError, IsADirectoryError):
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()  # or the next attempt would take the fragment for the user's own file
        raise
    return True
