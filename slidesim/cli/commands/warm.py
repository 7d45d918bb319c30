"""`slidesim warm`."""

import tempfile
import time
import warnings

from slidesim.cli.console import print_json, say
from slidesim.cli.options import Json
from slidesim.core.errors import InputError


def command(*, as_json: Json = False) -> None:
    """Compile all solvers now, so that no later command waits for the compiler.

    Use it when you build a container, or before you start a cluster. It takes some minutes.
    The code is for this kind of processor. To choose its folder, set NUMBA_CACHE_DIR.

    Example: `slidesim warm`
    """
    from slidesim.analyses.warming import PARTS
    from slidesim.core.kernel_cache import cache_root

    folder, seconds = cache_root(), {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"{folder}: the compiled code cannot be kept here ({error.strerror}). "
            "Set NUMBA_CACHE_DIR to a folder that you can write in",
            code="cannot-write",
        ) from None
    for name, compile_part in PARTS.items():
        say(f"Compiling: {name}")
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # of made-up slopes
            compile_part()
        seconds[name] = time.perf_counter() - start
    if as_json:
        print_json({"folder": folder, "seconds": seconds, "warnings": []})
    else:
        print(f"The solvers are ready after {sum(seconds.values()):.0f} s. They are in {folder}")
