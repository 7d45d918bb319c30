"""The files in a folder that is used again, which could be taken for part of the new result."""

from collections.abc import Collection, Iterator
from fnmatch import fnmatchcase
from pathlib import Path

_REPORT = ("report.html", "report-scenario.toml", "report-*.png")
# The main file of each command, and the others that it may write.
COMPANIONS = {
    "result.nc": ("history.png", "stress-slip.png", *_REPORT),
    "sweep.nc": (
        "sweep.csv",
        "percentiles.png",
        "fragility.png",
        "heat-map.png",
        "influence.png",
        "annual-rate.png",
        *_REPORT,
    ),
    "map.nc": (
        "map.png",
        "exceedance.png",
        "permanent_displacement.tif",
        "status.tif",
        "hazard_class.tif",
        "static_factor_of_safety.tif",
        "yield_acceleration.tif",
        "exceedance_probability.tif",
        *_REPORT,
    ),
    "shear.nc": ("shear.png", "shear.csv", *_REPORT),
    "report.html": _REPORT,
    "joint.toml": ("fit.png",),
}


def left_behind(folder: Path, main_files: Collection[str]) -> Iterator[Path]:
    """What `folder` holds of these main files and their companions."""
    patterns = [one for name in main_files for one in (name, *COMPANIONS.get(name, ()))]
    for file in sorted(folder.iterdir()):
        if any(fnmatchcase(file.name, pattern) for pattern in patterns) and file.is_file():
            yield file
