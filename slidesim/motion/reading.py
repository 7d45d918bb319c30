"""From a path to records: the format is recognised by content, never by name."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from slidesim.core.errors import InputError
from slidesim.motion import formats
from slidesim.motion.channels import pick_channel
from slidesim.motion.formats import binary, plain
from slidesim.motion.formats.block import Block
from slidesim.motion.record import MAX_SAMPLES, Record, check_size
from slidesim.motion.series import Series
from slidesim.motion.traces import load_inventory, stream_series
from slidesim.text import decode, read_bytes, read_text

_HEAD_BYTES = 32_768
_SHORTEST_SAMPLE_BYTES = 2


def read_records(
    path: str | os.PathLike[str],
    *,
    units: str | None = None,
    dt_s: float | None = None,
    inventory: Any = None,
) -> list[Record]:
    """Every channel of an accelerogram file, in the file's order.

    `units` and `dt_s` are for files that do not state them, and must agree with those that do.
    `inventory`, a StationXML file or an ObsPy inventory, turns miniSEED or SAC counts into g.
    """
    source = os.fspath(path)
    head = read_bytes(source, first=_HEAD_BYTES)
    # Damaged numbers may overflow; every result is checked before it becomes a record.
    with np.errstate(all="ignore"):
        if kind := binary.detect(head, Path(source).stat().st_size):
            found = _read_binary(source, kind, units, load_inventory(inventory))
        else:
            kind, found = _read_text(source, head)
        records = []
        for series in found:
            try:
                check_size(sum(each.values.size for each in found))
                records.append(series.record(source, kind, units, dt_s))
            except InputError as error:
                raise error.within(f"{source} ({kind})") from None
    return records


def read_record(
    path: str | os.PathLike[str],
    *,
    channel: str | int | None = None,
    units: str | None = None,
    dt_s: float | None = None,
    inventory: Any = None,
) -> Record:
    """One channel of a file, by name or by number from 1 if it has several. See `read_records`."""
    return pick_channel(read_records(path, units=units, dt_s=dt_s, inventory=inventory), channel)


def _read_binary(source: str, kind: str, units: str | None, inventory: Any) -> list[Series]:
    try:
        return stream_series(binary.read(Path(source), kind), units, inventory)
    except InputError as error:
        beside = Path(source).with_suffix(".xml")
        if inventory is None and "raw counts" in str(error) and beside.is_file():
            error = InputError(f"{error}, perhaps {beside}")
        raise error.within(f"{source} ({kind})") from None


def _read_text(source: str, head: bytes) -> tuple[str, list[Series]]:
    try:
        opening = decode(head)
        if opening.lstrip().startswith("<"):
            raise InputError(
                "is station metadata, not a record. Name the miniSEED or SAC file, and give this "
                "one as --inventory (`inventory` in [motion])"
                if "FDSNStationXML" in opening
                else "is a web page or XML, not a record. Download the data file itself"
            )
        _check_length(Path(source), opening)
    except InputError as error:
        raise error.within(source) from None
    text = read_text(source)
    reader = formats.recognise(Block.of(opening))
    if reader is None:
        return plain.read(text, source)
    try:
        return reader.NAME, reader.read(Block.of(text))
    except InputError as error:
        raise error.within(f"{source} ({reader.NAME})") from None


def _check_length(file: Path, opening: str) -> None:
    """Refuse a text with too many samples from its count of lines, before it is loaded."""
    if file.stat().st_size < _SHORTEST_SAMPLE_BYTES * MAX_SAMPLES:
        return
    lines = 0
    with file.open("rb") as stream:
        while chunk := stream.read(1 << 22):
            lines += chunk.count(b"\n") or chunk.count(b"\r")
    rows = opening.split("\n")[-201:-1]
    if len(rows) < 2:  # a few very long lines
        check_size(file.stat().st_size / _HEAD_BYTES * len(opening.replace(",", " ").split()))
    else:
        # The header's few lines must not tip a record that is just within the limit.
        check_size(max(lines - 200, 0) * plain.samples_a_line(rows))
