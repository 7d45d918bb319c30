"""Waiting for a result, and writing it with its figures."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xarray as xr
from numba.core import event

from slidesim.cli.console import say
from slidesim.output.figures import figures_of
from slidesim.output.files import Stage, staged
from slidesim.output.netcdf import write_netcdf


class _CompileNotice(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, compilation: Any) -> None:
        # Numba also compiles small helpers of its own, even when ours are all in the cache.
        if not self.said and compilation.data["dispatcher"].__module__.startswith("slidesim"):
            self.said = True
            say("Compiling the solver for this machine. That takes some seconds, once.")

    def on_end(self, compilation: Any) -> None:
        pass


@contextmanager
def announce_compiling() -> Iterator[None]:
    with event.install_listener("numba:compile", _CompileNotice()):
        yield


def save_result(
    dataset: xr.Dataset,
    folder: Path,
    *,
    plots: bool,
    more: Callable[[Stage], None] = lambda stage: None,
) -> list[Path]:
    """Write the NetCDF file, what `more` adds, and the figures: all of them or none."""
    kind = dataset.attrs["slidesim_kind"]
    with staged(folder) as stage:
        write_netcdf(dataset, stage.path("result.nc" if kind == "run" else f"{kind}.nc"), folder)
        more(stage)
        if plots:
            from slidesim.output.figures.style import save_figure

            for name, figure in figures_of(dataset).items():
                save_figure(figure, stage.path(f"{name}.png"))
    return stage.files
