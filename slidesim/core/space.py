"""Whether there is room for a large result, before the work starts."""

import shutil
from pathlib import Path

from slidesim.core.errors import InputError


def nearest_folder(path: Path) -> Path:
    """The folder itself, or else the one that it would be made in."""
    return next(one for one in (path.absolute(), *path.absolute().parents) if one.is_dir())


def require_space(folder: Path | None, size: float, what: str, remedy: str) -> None:
    """Refuse `size` bytes that do not fit on the folder's disk, or with no folder in memory."""
    if folder is None:
        import psutil

        free, place, code = psutil.virtual_memory().total, "memory", "too-little-memory"
    else:
        free = shutil.disk_usage(nearest_folder(folder)).free
        place, code = f"free space in {folder}", "too-little-disk"
        remedy = f"Free some space, or write to another disk. {remedy}"
    if size > free:
        raise InputError(
            f"{what} needs about {_text(size)} of {place}, but there is {_text(free)}. {remedy}",
            code=code,
            needed_bytes=int(size),
            free_bytes=free,
        )


def _text(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.3g} MB"
