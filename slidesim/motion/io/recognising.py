"""The records in one file, archive member or sheet. Its format is recognised by its content."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from slidesim.core.errors import InputError, within
from slidesim.motion.io.formats import binary
from slidesim.motion.io.formats.plain import reader as plain
from slidesim.motion.io.formats.registry import recognise
from slidesim.motion.io.formats.text_block import Block
from slidesim.motion.io.series import Series
from slidesim.motion.io.size_limit import MAX_SAMPLES, check_size
from slidesim.motion.io.traces import load_inventory
from slidesim.tabular import decode
from slidesim.tabular.decoding import text_or_nothing
from slidesim.tabular.parts import HEAD_BYTES, Part

if TYPE_CHECKING:
    from obspy import Inventory, Trace

_SHORTEST_SAMPLE_BYTES = 2


def read_traces(part: Part, kind: str) -> list["Trace"]:
    with _on_disk(part) as file, within(f"{part.source} ({kind})"):
        return list(binary.read(file, kind))


def is_station_xml(part: Part) -> bool:
    return b"FDSNStationXML" in part.head


def read_stations(parts: list[Part]) -> "Inventory | None":
    """One ObsPy inventory from these StationXML files, or None if there are none."""
    found: list[Inventory] = []
    for part in parts:
        with _on_disk(part) as file:
            found.append(load_inventory(file))
    return sum(found[1:], found[0]) if found else None


def is_from_network(part: Part) -> bool:
    """Whether this is in a network's own format, and not just a table."""
    opening = Block.of(text_or_nothing(part.head))
    return bool(binary.detect(part.head, part.size) or recognise(opening))


def read_series(part: Part, *, needs_step: bool) -> tuple[str, list[Series]]:
    """The format of a text, and its channels."""
    with within(part.source):
        opening = decode(part.head)
        if opening.lstrip().startswith("<"):
            raise InputError(
                "is station metadata, not a record. Name the miniSEED or SAC file, and give this "
                "one as `inventory`"
                if "FDSNStationXML" in opening
                else "is a web page or XML, not a record. Download the data file itself",
                code="not-a-record",
                argument="inventory",
            )
        _check_length(part, opening)
    text = part.text()
    reader = recognise(Block.of(opening))
    if reader is None:
        return plain.read(text, part.source, part.first_row, needs_step=needs_step)
    with within(f"{part.source} ({reader.NAME})"):
        return reader.NAME, reader.read(Block.of(text))


def _check_length(part: Part, opening: str) -> None:
    """Refuse a text with too many samples from its count of lines, before it is loaded."""
    if part.size < _SHORTEST_SAMPLE_BYTES * MAX_SAMPLES:
        return
    lines = 0
    with part.open() as stream:
        while chunk := stream.read(1 << 22):
            lines += chunk.count(b"\n") or chunk.count(b"\r")
    rows = opening.split("\n")[-201:-1]
    if len(rows) < 2:  # a few very long lines
        check_size(part.size / HEAD_BYTES * len(opening.replace(",", " ").split()))
    else:
        # The header's few lines must not tip a record that is just within the limit.
        check_size(max(lines - 200, 0) * plain.samples_a_line(rows))


@contextmanager
def _on_disk(part: Part) -> Iterator[Path]:
    """The part as a file, for readers that need one. Its name is ours, never the archive's."""
    if part.data is None:
        yield Path(part.source)
        return
    with TemporaryDirectory() as folder:
        file = Path(folder, "member")
        file.write_bytes(part.data)
        try:
            yield file
        except InputError as error:
            renamed = (
                p.reworded(p.replace(str(file), part.source), file=part.source)
                for p in error.problems
            )
            raise InputError(*renamed) from None
