"""Telling a scenario or a result from the record that a command expects."""

import re
from pathlib import Path

from slidesim.core.errors import InputError
from slidesim.results.stored import is_netcdf

_TABLE = re.compile(rb"^[ \t]*\[\[?(slope|joint|sweep|map)\]\]?[ \t]*(#.*)?\r?$", re.I | re.M)


def require_record(file: Path, command: str) -> None:
    if not file.is_file():
        return  # the reader of records says what is wrong with it
    if file.suffix.lower() == ".nc" and is_netcdf(file):
        kind = "a stored result"
    elif file.suffix.lower() == ".toml" or _TABLE.search(_start_of(file)):
        kind = "a scenario"
    else:
        return
    raise InputError(
        f"{file}: this looks like {kind}, but `slidesim {command}` takes an accelerogram. Give the "
        f"record itself, or use `slidesim run {file}`",
        code="not-a-record",
    )


def _start_of(file: Path) -> bytes:
    try:
        with file.open("rb") as opened:
            return opened.read(8192)
    except OSError:
        return b""
