"""The files in a folder that is used again, which could be taken for part of the new result."""

from collections.abc import Collection, Iterator
from fnmatch import fnmatchcase
from pathlib import Path

from slidesim.export.kinds import KINDS

_REPORT = ("report.html", "report-scenario.toml", "report-*.png")
# The main file of each command, and the others that it may write.
COMPANIONS = {kind.file: (*kind.companions, *_REPORT) for kind in KINDS.values()} | {
    "report.html": _REPORT,
    "joint.toml": ("fit.png",),
}


def left_behind(folder: Path, main_files: Collection[str]) -> Iterator[Path]:
    """What `folder` holds of these main files and their companions."""
    patterns = [one for name in main_files for one in (name, *COMPANIONS.get(name, ()))]
    for file in sorted(folder.iterdir()):
        if any(fnmatchcase(file.name, pattern) for pattern in patterns) and file.is_file():
            yield file
