"""Compressed NetCDF-4 that follows the CF conventions."""

import errno
from datetime import UTC, datetime
from pathlib import Path

import xarray as xr

from slidesim.export.netcdf_layers import streamed_names, write_streamed
from slidesim.results.fields import NO_CODE
from slidesim.results.stored import path_from


def write_netcdf(dataset: xr.Dataset, path: Path, folder: Path) -> None:
    """Write to `path` a result that will stand in `folder`."""
    attrs = {"date_created": datetime.now(UTC).isoformat(timespec="seconds")}
    attrs["scenario_file"] = path_from(folder, dataset.attrs["scenario_file"])
    try:
        _write(dataset.assign_attrs(attrs), path.resolve())
    except RuntimeError as error:  # how the NetCDF library reports a failed write
        raise OSError(errno.EIO, f"{error}; is the disk full?") from error


def _write(dataset: xr.Dataset, path: Path) -> None:
    import netCDF4

    in_memory = False
    try:
        file = netCDF4.Dataset(str(path), "w")
    except (OSError, UnicodeError):
        if str(path).isascii():
            raise
        # On Windows the NetCDF library cannot open every path that Python can. A temporary folder
        # is no way out, since its path holds the user's name.
        file, in_memory = netCDF4.Dataset("result", "w", memory=0), True
    streamed = streamed_names(dataset)
    rest = dataset.drop_vars(streamed)
    encoding = {name: _encoding(one, name in rest.dims) for name, one in rest.variables.items()}
    try:
        rest.dump_to_store(xr.backends.NetCDF4DataStore(file), encoding=encoding)
        for name in streamed:
            write_streamed(file, dataset[name])
    finally:
        content = file.close()
    if in_memory:
        path.write_bytes(content)


def _encoding(variable: xr.Variable, is_axis: bool) -> dict[str, object]:
    if variable.dtype.kind in "UO":
        return {"dtype": "S1"}  # CF has labels as character arrays
    encoding: dict[str, object] = {"zlib": True, "complevel": 2} if variable.ndim else {}
    if is_axis:
        encoding["_FillValue"] = None
    elif "flag_values" in variable.attrs and (variable.values == NO_CODE).any():
        # Only where needed: a fill value makes readers turn the codes into floats.
        encoding["_FillValue"] = NO_CODE
    if "grid_mapping" in variable.encoding:
        encoding["grid_mapping"] = variable.encoding["grid_mapping"]
    return encoding
