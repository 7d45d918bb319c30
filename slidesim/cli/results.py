"""Waiting for a result, and writing it with its figures."""

import json
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xarray as xr
from numba.core import event

from slidesim.cli.console import say
from slidesim.core.errors import InputError
from slidesim.export.files import Stage, staged
from slidesim.export.netcdf import write_netcdf
from slidesim.present.figures import figures_of
from slidesim.results.stored import stored_attributes

_RESULTS = {"run": "result.nc", "sweep": "sweep.nc", "map": "map.nc", "shear": "shear.nc"}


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
    attrs = dataset.attrs
    own, source = _RESULTS[attrs["slidesim_kind"]], Path(attrs["scenario_file"])
    inputs = [source, *(source.parent / name for name in json.loads(attrs["input_sha256"]))]
    outdated = [
        name for name in _RESULTS.values() if name != own and _differs(folder / name, attrs)
    ]
    with staged(folder, inputs=inputs, outdated=outdated) as stage:
        write_netcdf(dataset, stage.path(own), folder)
        more(stage)
        if plots:
            from slidesim.present.figures.style import save_figure

            for name, figure in figures_of(dataset).items():
                save_figure(figure, stage.path(f"{name}.png"))
    return stage.files


def _differs(file: Path, attrs: Mapping[str, Any]) -> bool:
    """Whether this is a result for other inputs. A run and a sweep of one slope belong together."""
    try:
        pair = stored_attributes(file), attrs
    except InputError:
        return False
    theirs, ours = (json.loads(one["input_sha256"]) for one in pair)
    if any(theirs.get(name, digest) != digest for name, digest in ours.items()):
        return True
    theirs, ours = (tomllib.loads(one["scenario"]) | {"sweep": None} for one in pair)
    return bool(theirs != ours)
