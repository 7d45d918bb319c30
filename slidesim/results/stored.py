"""Opening a stored result, and what its global attributes say."""

import json
import os
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from slidesim.core.confinement import allowed
from slidesim.core.errors import InputError
from slidesim.core.messages import UNCODED, Message, coded
from slidesim.core.tables import Keys
from slidesim.results.fields import FORMAT_VERSION

Attributes = dict[str, Any]  # as NetCDF holds them

_SIGNATURES = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
_MOST_LOADED = 1 << 24  # bytes
_NEEDED = ("title", "slidesim_kind", "slidesim_version", "scenario", "warnings", "input_sha256")


def is_netcdf(path: Path) -> bool:
    try:
        with allowed(path).open("rb") as file:
            return file.read(4) in _SIGNATURES
    except OSError:
        return False


def open_result(path: str | os.PathLike[str]) -> xr.Dataset:
    """Load a stored result, such as `result.nc` or `map.nc`, into memory.

    Parameters
    ----------
    path
        A NetCDF file that a command or `save` wrote, in this release or an earlier one.

    Returns
    -------
    xarray.Dataset
        The result, in SI. Each variable states its `units`.

    Examples
    --------
    >>> result = slidesim.run(slidesim.load_scenario("scenarios/bedding-landslide.toml"))
    >>> files = slidesim.save(result, "outputs/bedding", plots=False)
    >>> slidesim.open_result("outputs/bedding/result.nc")["permanent_displacement"].units
    'm'
    """
    return open_stored(Path(path), whole=True)


def open_stored(file: Path, *, whole: bool = False) -> xr.Dataset:
    """A result. Unless it is wanted `whole`, a large map or sweep is read only as it is used."""
    with _opened_result(file) as opened:
        large = opened.attrs["slidesim_kind"] in ("map", "sweep") and opened.nbytes > _MOST_LOADED
        dataset = opened if large and not whole else opened.load()
    source = file.parent / dataset.attrs.get("scenario_file", "scenario.toml")
    dataset.attrs["scenario_file"] = os.path.normpath(source.absolute())
    return dataset


def stored_attributes(file: Path) -> Attributes:
    """A result's global attributes, without the time that its data take to load."""
    with _opened_result(file) as opened:
        return dict(opened.attrs)


@contextmanager
def _opened_result(file: Path) -> Iterator[xr.Dataset]:
    remedy = "give a .nc file that slidesim wrote, such as result.nc"
    if allowed(file).is_dir():
        raise InputError(f"{file}: is a folder; {remedy}", code="not-a-result")
    if not file.is_file():
        raise InputError(f"{file}: there is no such file; {remedy}", code="file-missing")
    if not is_netcdf(file):
        raise InputError(
            f"{file}: is not a NetCDF file, so it is not a result; {remedy}", code="not-a-result"
        )
    try:
        with _open_netcdf(file.resolve()) as opened:  # an absolute path is never taken for a URL
            version = opened.attrs.get("slidesim_format")
            if isinstance(version, int | np.integer) and version > FORMAT_VERSION:
                raise InputError(
                    f"{file}: this result is in format {version}, newer than the format "
                    f"{FORMAT_VERSION} that this slidesim reads; upgrade slidesim",
                    code="newer-format",
                )
            if version is None or not _has_our_attributes(opened.attrs):
                raise InputError(f"{file}: not a slidesim result; {remedy}", code="not-a-result")
            yield opened
    except (OSError, RuntimeError) as error:
        raise damaged_result(file, error) from None


def damaged_result(file: Path, error: Exception) -> InputError:
    text = f"{file}: damaged or cut short ({error}); copy or run it again"
    return InputError(text, code="file-damaged")


def _open_netcdf(file: Path) -> xr.Dataset:
    try:
        return xr.open_dataset(file, engine="netcdf4", decode_times=False, decode_timedelta=False)
    except (OSError, UnicodeError):
        if str(file).isascii():
            raise
    # On Windows the NetCDF library cannot open every path that Python can.
    import netCDF4

    store = xr.backends.NetCDF4DataStore(netCDF4.Dataset("result", memory=file.read_bytes()))
    return xr.open_dataset(store, decode_times=False, decode_timedelta=False)


def _has_our_attributes(attrs: Attributes) -> bool:
    if not all(isinstance(attrs.get(name), str) for name in _NEEDED):
        return False
    try:
        tomllib.loads(attrs["scenario"])
        listed, digests = json.loads(attrs["warnings"]), json.loads(attrs["input_sha256"])
    except ValueError:
        return False
    return (type(listed), type(digests)) == (list, dict)


def path_from(folder: Path, file: str) -> str:
    """Relative, so that a project can be moved or handed over. Another drive has no such path."""
    with suppress(ValueError):
        file = os.path.relpath(file, folder)
    return Path(file).as_posix()


def input_files(dataset: xr.Dataset) -> list[Path]:
    """The scenario file, and then the files that it names."""
    source = Path(dataset.attrs["scenario_file"])
    return [source, *(source.parent / name for name in json.loads(dataset.attrs["input_sha256"]))]


def stored_scenario(dataset: xr.Dataset) -> tuple[Keys, Path]:
    """The resolved scenario's keys, and the file from whose folder its paths start."""
    return tomllib.loads(dataset.attrs["scenario"]), Path(dataset.attrs["scenario_file"])


def given_scenario(dataset: xr.Dataset) -> tuple[Keys, Path]:
    """The same, less the defaults of its law and geometry, which another must not inherit."""
    document, source = stored_scenario(dataset)
    for dotted in dataset.attrs.get("scenario_defaults", "").split():
        *place, key = dotted.split(".")
        reduce(lambda table, name: table.get(name, {}), place, document).pop(key, None)
    return document, source


def stored_warnings(dataset: xr.Dataset) -> list[Message]:
    return _warnings_in(dataset.attrs)


def with_warnings(attrs: Attributes, warnings: Iterable[str]) -> Attributes:
    """The attributes with these warnings after any that they hold, each once."""
    listed = list(dict.fromkeys([*_warnings_in(attrs), *map(coded, warnings)]))
    return {
        **attrs,
        "warnings": json.dumps(listed, ensure_ascii=False),
        "warning_codes": json.dumps([one.code for one in listed]),
        "warning_data": json.dumps([one.data for one in listed], ensure_ascii=False),
    }


def _warnings_in(attrs: Attributes) -> list[Message]:
    texts = json.loads(attrs.get("warnings", "[]"))
    try:
        codes, data = json.loads(attrs["warning_codes"]), json.loads(attrs["warning_data"])
        return [Message(c, text, **d) for c, text, d in zip(codes, texts, data, strict=True)]
    except (KeyError, TypeError, ValueError):
        # Format 1 may store the words alone. One of its warnings changes the finding.
        failed = "exceeds the block's thickness"
        return [coded(t, "beyond-thickness" if failed in t else UNCODED) for t in map(str, texts)]
