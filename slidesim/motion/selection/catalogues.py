"""What lists of records say of each file: SLAMMER's `eq.sql`, PEER's search results, or a table."""

import csv
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.tabular.parts import only_table, read_parts

# Where SLAMMER keeps the hypocentral and rupture distances and Vs30, by the width of a row.
_SLAMMER_COLUMNS = {19: (10, 11, 12), 17: (9, 10, None)}
# Headings, without case or punctuation. The first that a table has counts.
_HEADINGS = {
    "event": ("event", "earthquake", "earthquakename", "eventname", "eventid"),
    "magnitude": ("magnitude", "mw", "m", "mag"),
    "distance_km": ("distancekm", "rrupkm", "rjbkm", "rhypkm", "repikm"),
    "vs30_m_s": ("vs30ms", "vs30msec"),
    "lowest_hz": ("lowestuseablefrequencyhz", "lowestusablefrequencyhz"),
}
_OWN_FILES = ("file", "filename", "motionfile")
_PEER_FILES = ("horizontal1accfilename", "horizontal2accfilename", "verticalaccfilename")


class Facts(NamedTuple):
    """Whatever is not known is empty or NaN."""

    event: str = ""
    magnitude: float = math.nan
    distance_km: float = math.nan
    vs30_m_s: float = math.nan
    lowest_hz: float = math.nan  # below this the record's filter has removed the motion
    units: str | None = None
    dt_s: float | None = None
    recording: str = ""  # the same for the files of one station in one earthquake
    vertical: bool = False


def key_of(path: str | Path) -> str:
    """Catalogues and the files on the disk often differ in letter case."""
    return os.path.abspath(path).casefold()  # noqa: PTH100 (it also removes `..`)


def is_catalogue(name: str) -> bool:
    return bool(re.fullmatch(r"eq\.sql|.*searchresults.*\.csv", name, re.I))


def read_catalogue(path: Path, notes: list[Message]) -> dict[str, Facts]:
    """The facts by `key_of` each file. Nothing in a catalogue is ever run."""
    parts = read_parts(path)
    part = parts[0] if len(parts) == 1 else only_table(parts, path)
    lines = part.text().split("\n")
    rows = _slammer(path, lines, notes) if path.suffix.lower() == ".sql" else _table(path, lines)
    return {key_of(file): facts for file, facts in rows}


def _slammer(path: Path, lines: list[str], notes: list[Message]) -> Iterator[tuple[str, Facts]]:
    bad, folder = [], str(path.parent)
    for number, line in enumerate(lines, start=1):
        cells = [cell.strip() for cell in line.split("\t")]
        if not any(cells):
            continue
        try:
            hypocentral, rupture, vs30 = _SLAMMER_COLUMNS[len(cells)]
            facts = Facts(
                cells[0],
                _number(cells[3]),
                _number(cells[rupture] or cells[hypocentral] or cells[hypocentral - 1]),
                math.nan if vs30 is None else _number(cells[vs30]),
                units="g",
                dt_s=float(cells[2]),
                recording=f"{folder}/{cells[0]}/{cells[1].rpartition('-')[0] or cells[1]}",
            )
        except (KeyError, ValueError):
            bad.append(number)
        else:
            yield f"{folder}/{cells[0]}/{cells[1]}", facts
    if bad:
        text = (
            f"{path}, line {bad[0]}: is not a row of SLAMMER's 19 columns with tabs between them. "
            f"Such lines are passed over ({len(bad):,} in all)."
        )
        notes.append(Message("bad-catalogue", text, file=str(path), line=bad[0]))


def _table(path: Path, lines: list[str]) -> Iterator[tuple[str, Facts]]:
    start, separator, names = _headings(path, lines)
    columns = {fact: [name for name in known if name in names] for fact, known in _HEADINGS.items()}
    for name in {"distance", "rrup", "rjb", "vs30"}.intersection(names):
        raise InputError(
            f"{path}: the column `{name}` has no unit. Head it `distance_km` or `vs30_m_s`",
            code="unit-missing",
        )
    is_peer = _PEER_FILES[0] in names
    for number, line in enumerate(lines[start:], start=start + 1):
        row = dict(zip(names, _cells(line, separator), strict=False))
        if is_peer and not row.get(_PEER_FILES[0]):
            break  # the spectra follow
        told = {
            fact: next(filter(None, map(row.get, found)), "") for fact, found in columns.items()
        }
        event = f"{told.pop('event')} {row.get('year', '')}".strip()
        try:
            numbers = [_number(cell) for cell in told.values()]
            step = _number(row["dts"]) if row.get("dts") else None
        except ValueError as error:
            raise InputError(
                f"{path}, line {number}: {error}. Correct it, or leave the cell empty",
                code="bad-catalogue",
                line=number,
            ) from None
        facts = Facts(event)._replace(
            **dict(zip(told, numbers, strict=True)),  # type: ignore[arg-type]
            units=row.get("units") or None,
            dt_s=step,
            recording=f"{path} {number}" if is_peer else "",
        )
        for name in _PEER_FILES if is_peer else _OWN_FILES:
            if file := row.get(name, "").strip("-").replace("\\", "/"):
                yield str(path.parent / file), facts._replace(vertical=name == _PEER_FILES[2])


def _headings(path: Path, lines: list[str]) -> tuple[int, str, list[str]]:
    for number, line in enumerate(lines[:200], start=1):
        separator = max(",;\t", key=line.count)
        names = [re.sub(r"[\W_]", "", cell.lower()) for cell in _cells(line, separator)]
        if {*_OWN_FILES, _PEER_FILES[0]}.intersection(names):
            return number, separator, names
    raise InputError(
        f"{path}: no column names the records' files. Head the columns like "
        "`file,event,magnitude,distance_km,vs30_m_s`",
        code="bad-catalogue",
    )


def _cells(line: str, separator: str) -> list[str]:
    (cells,) = csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True)
    return [cell.strip() for cell in cells]


def _number(cell: str) -> float:
    """PEER writes `-` or -999 for what is not known."""
    if cell.lower() in ("", "-", "na", "n/a", "null"):
        return math.nan
    try:
        number = float(cell.replace(",", "."))
    except ValueError:
        raise ValueError(f"{cell[:40]!r} is not a number") from None
    return number if number >= 0 else math.nan
