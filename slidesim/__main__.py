"""The `slidesim` program as a process of its own, also run by `python -m slidesim`."""

import gc
import sys


def program() -> int:
    """A short analysis is mostly imports, so spare it what it can do without."""
    # The libraries make many lasting objects, which the collector would scan again and again.
    gc.set_threshold(100_000)
    # xarray imports dask wherever it is installed, which takes a second. None marks it as absent.
    if not any(word.startswith(("--workers", "--scheduler")) for word in sys.argv):
        sys.modules.update(dict.fromkeys(("dask", "distributed")))  # type: ignore[arg-type]

    from slidesim.cli.app import main

    status = main()
    gc.freeze()  # or it would scan them once more at exit
    return status


if __name__ == "__main__":
    raise SystemExit(program())
