"""From a path to records: one file, or the files or sheets that hold a recording's channels."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from slidesim.core.errors import InputError, within
from slidesim.core.messages import Message
from slidesim.motion.channels import pick_channel
from slidesim.motion.io.directions import UNKNOWN, direction
from slidesim.motion.io.formats import binary
from slidesim.motion.io.formats.plain.remarks import quantity_named
from slidesim.motion.io.recognising import (
    is_from_network,
    is_station_xml,
    read_series,
    read_stations,
    read_traces,
)
from slidesim.motion.io.series import Series
from slidesim.motion.io.size_limit import check_size
from slidesim.motion.io.traces import InventorySource, load_inventory, stream_series
from slidesim.motion.io.units import NotAcceleration, not_acceleration, other_quantity, size_in_g
from slidesim.motion.record import Record
from slidesim.tabular.parts import Part, file_of, listing, read_parts, showing


def read_records(
    path: str | os.PathLike[str],
    *,
    units: str | None = None,
    dt_s: float | None = None,
    inventory: InventorySource = None,
) -> list[Record]:
    """Every channel of an accelerogram file, workbook or archive, in the file's order.

    Parameters
    ----------
    path
        The file. A path such as `site.zip/east.csv` or `motions.xlsx/Kobe` names one file or sheet.
    units, dt_s
        The unit, such as "cm/s2", and the time step in seconds. They are for files that do not
        state them, and must agree with those that do.
    inventory
        A StationXML file or an ObsPy inventory, which turns miniSEED or SAC counts into g.

    Returns
    -------
    list of Record
        The channels, in g. `sanity_warnings` tells what the reader assumed.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("pair.csv").write_text("time (s),east (g),north (g)\\n0,0,0\\n0.01,0.2,0.1\\n")
    >>> [record.pga_g for record in slidesim.read_records("pair.csv")]
    [0.2, 0.1]
    """
    source = os.fspath(path)
    parts = read_parts(source)
    traced: dict[str, list[Part]] = {}
    texts = []
    for part in parts:
        if kind := binary.detect(part.head, part.size):
            traced.setdefault(kind, []).append(part)
        elif len(parts) == 1 or is_from_network(part) or part.holds_numbers():
            texts.append(part)
    if not traced and not texts:
        raise InputError(
            f"{source}: holds no record, only {listing(parts)}. Check the file",
            code="not-a-record",
            file=source,
        )

    records = []
    # Damaged numbers may overflow; every result is checked before it becomes a record.
    with np.errstate(all="ignore"):
        for kind, members in traced.items():
            stations = load_inventory(inventory)
            if stations is None and (units is None or kind != "SAC"):
                packed = [part for part in parts if part.name and is_station_xml(part)]
                stations = read_stations(packed)
            found = _traced(source, members, kind, units, stations)
            records += _records(found, source, kind, units, dt_s)
        records = _with_texts(records, showing(texts), source, units, dt_s)
    if inventory is not None and not traced:
        text = "`inventory` has no effect on this format"
        records = _noted(records, Message("idle-key", text, argument="inventory"))
    return records


def read_record(
    path: str | os.PathLike[str],
    *,
    channel: str | int | None = None,
    units: str | None = None,
    dt_s: float | None = None,
    inventory: InventorySource = None,
) -> Record:
    """One channel of a file, by name or by number from 1 if it has several.

    Parameters
    ----------
    path, units, dt_s, inventory
        As for `read_records`.
    channel
        A name in any letter case, or a number from 1. A file with one channel needs none.

    Returns
    -------
    Record
        The channel, in g.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("pulse.txt").write_text("0\\n98.0665\\n0\\n")
    >>> round(slidesim.read_record("pulse.txt", units="cm/s2", dt_s=0.01).pga_g, 6)
    0.1
    """
    return pick_channel(read_records(path, units=units, dt_s=dt_s, inventory=inventory), channel)


def _records(
    found: list[Series], source: str, kind: str, units: str | None, dt_s: float | None
) -> list[Record]:
    with within(f"{source} ({kind})"):
        check_size(sum(series.values.size for series in found))
        if quantity := next(filter(None, (other_quantity(each.unit) for each in found)), None):
            raise not_acceleration(quantity)
        return [
            Record(**series.settled(units, dt_s), source=source, format=kind) for series in found
        ]


def _traced(
    source: str, parts: list[Part], kind: str, units: str | None, inventory: InventorySource
) -> list[Series]:
    """The channels of binary files, taken together since one channel may fill several."""
    traces = [trace for part in parts for trace in read_traces(part, kind)]
    try:
        return stream_series(traces, units, load_inventory(inventory))
    except InputError as error:
        beside = Path(source).with_suffix(".xml")
        if inventory is None and error.code == "raw-counts" and beside.is_file():
            error = InputError(error.problems[0].reworded(f"{error}, perhaps {beside}"))
        raise error.within(f"{source} ({kind})") from None


def _with_texts(
    records: list[Record], parts: list[Part], source: str, units: str | None, dt_s: float | None
) -> list[Record]:
    """These records and those of the texts. What is clearly no accelerogram is left out."""
    networks = bool(records) or (len(parts) > 1 and any(map(is_from_network, parts)))
    largest = max((part.size for part in parts), default=0)
    named = [(record, "") for record in records]
    left_out: list[tuple[Part, InputError]] = []
    for part, label in zip(parts, _labels(parts), strict=True):
        try:
            kind, found = read_series(part, needs_step=dt_s is None)
            _name_by(label, found, part.source)
            named += [(record, label) for record in _records(found, part.source, kind, units, dt_s)]
        except InputError as error:
            # A damaged channel stops the reading; a table of stations or of peaks does not.
            aside = not is_from_network(part) and (networks or part.size < largest / 10)
            if aside or isinstance(error, NotAcceleration):
                left_out.append((part, error))
            elif len(parts) == 1:
                raise
            else:
                example = f"{file_of(source).name}/{max(parts, key=lambda p: p.size).name}"
                *others, last = error.problems
                last = last.reworded(f"{last}. To read one part alone, name it as in {example}")
                raise InputError(*others, last) from None
        with within(source):
            check_size(sum(record.npts for record, _ in named))
    if not named:
        raise left_out[0][1]
    records = [record for record, _ in named]
    if len({record.channel for record in records}) < len(records):
        records = [
            one if label == one.channel else replace(one, channel=f"{label} {one.channel}".strip())
            for one, label in named
        ]
    unread = listing([part for part, _ in left_out])
    note = Message("data-left-out", f"left out as no accelerogram: {unread}")
    return _noted(records, note) if left_out else records


def _labels(parts: list[Part]) -> list[str]:
    """What tells the parts' names apart: `NS` and `EW` for `site_NS.txt` and `site_EW.txt`."""
    names = [re.findall(r"(?:\b[^\W\d_]-[^\W\d_]\b|[^\W_]+)", part.name) for part in parts]
    shared = set(names[0]).intersection(*names) if names else set()
    return [
        " ".join(word for word in name if word not in shared) or (part.name if parts[1:] else "")
        for part, name in zip(parts, names, strict=True)
    ]


def _name_by(label: str, found: list[Series], source: str) -> None:
    """Use what a part's name tells, where its content says nothing."""
    quantity = quantity_named(label)
    if quantity and not any(size_in_g(series.unit) for series in found):
        raise not_acceleration(quantity).within(source)
    if len(found) == 1 and not found[0].channel:
        found[0].channel = label
        # A number in a name more often counts the files than gives an azimuth.
        if found[0].direction == UNKNOWN and not label.isdigit():
            found[0].direction = direction(label)


def _noted(records: list[Record], note: str) -> list[Record]:
    return [replace(record, notes=(*record.notes, note)) for record in records]
