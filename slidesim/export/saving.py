"""Writing a result with its tables and figures."""

import json
import os
import tomllib
from pathlib import Path

import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.export.files import staged
from slidesim.export.kinds import KINDS, kind_of
from slidesim.export.netcdf import write_netcdf
from slidesim.export.notices import notice
from slidesim.export.plotting import plot
from slidesim.export.tables import write_tables
from slidesim.results.stored import input_files, stored_attributes


def save(
    result: xr.Dataset, folder: str | os.PathLike[str], *, plots: bool = True, csv: bool = False
) -> list[Path]:
    """Write what the command of the same job writes: the NetCDF file, its tables and its figures.

    The files appear together or not at all. An input file is never replaced.

    Parameters
    ----------
    result
        The result of an analysis, such as `run`, `sweep`, `displacement_map` or `shear`.
    folder
        Where to write. It is made if it is missing.
    plots
        Whether to write the figures of `plot` as PNG files.
    csv
        Also write `shear.csv`, or a `sweep.csv` that has more rows than a spreadsheet holds.

    Returns
    -------
    list of pathlib.Path
        The files. The first is the NetCDF file, which `open_result` reads.

    Examples
    --------
    >>> result = slidesim.run(slidesim.load_scenario("scenarios/bedding-landslide.toml"))
    >>> [file.name for file in slidesim.save(result, "outputs/bedding", plots=False)]
    ['result.nc']
    """
    kind, folder = kind_of(result), Path(folder)
    others = (other.file for other in KINDS.values() if other is not kind)
    outdated = [name for name in others if _differs(folder / name, result)]
    if csv and not any(name.endswith(".csv") for name in kind.companions):
        text = f"`csv` has no effect: {kind.file} has no table beside it."
        notice(Message("idle-key", text, argument="csv"))
    with staged(folder, inputs=input_files(result), outdated=outdated) as stage:
        write_netcdf(result, stage.path(kind.file), folder)
        write_tables(result, stage, csv)
        if plots:
            from slidesim.present.figures.style import save_figure

            for name, figure in plot(result).items():
                save_figure(figure, stage.path(f"{name}.png"))
    return stage.files


def _differs(file: Path, result: xr.Dataset) -> bool:
    """Whether this is a result for other inputs. A run and a sweep of one slope belong together."""
    try:
        pair = stored_attributes(file), result.attrs
    except InputError:
        return False
    theirs, ours = (json.loads(one["input_sha256"]) for one in pair)
    if any(theirs.get(name, digest) != digest for name, digest in ours.items()):
        return True
    theirs, ours = (tomllib.loads(one["scenario"]) | {"sweep": None} for one in pair)
    return bool(theirs != ours)
