"""The `slidesim` program as a process of its own, also run by `python -m slidesim`."""

import gc
import sys


def program() -> int:
    """A short analysis is mostly imports, so spare it what it can do without."""
    # The libraries make a million lasting objects, which the collector would scan again and again.
    gc.set_threshold(100_000)
    # Xarray imports dask and distributed wherever they are installed, which takes a second.
    if not any(word.startswith(("--workers", "--scheduler")) for word in sys.argv):
        sys.modules.update(dask=None, distributed=None)  # type: ignore[call-overload]

    from slidesim.cli.app import main

    status = main()
    gc.freeze()  # or it would scan them once more at exit
    return status


if __name__ == "__main__":
    raise SystemExit(program())
