"""The `slidesim` program as a process of its own, also run by `python -m slidesim`."""

import gc
import sys
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any


class _WithoutDask(PathFinder):
    """Finds modules as if the extra `cluster` were not installed."""

    @classmethod
    def find_spec(cls, fullname: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        hidden = fullname in ("dask", "distributed")
        return None if hidden else super().find_spec(fullname, path, target)


def program() -> int:
    """A short analysis is mostly imports, so spare it what it can do without."""
    # The libraries make many lasting objects, which the collector would scan again and again.
    gc.set_threshold(100_000)
    # Some releases of xarray import dask wherever it is installed, which takes a second.
    if not any(word.startswith(("--workers", "--scheduler")) for word in sys.argv):
        sys.meta_path[:] = [_WithoutDask if one is PathFinder else one for one in sys.meta_path]

    from slidesim.cli.app import main

    status = main()
    gc.freeze()  # or it would scan them once more at exit
    return status


if __name__ == "__main__":
    raise SystemExit(program())
