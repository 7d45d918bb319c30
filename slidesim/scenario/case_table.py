"""Reading `[sweep] cases`: a table with a row for each case, and a column for each key."""

import csv
import io
import math
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple, get_args

from slidesim.core.errors import InputError
from slidesim.scenario.case_keys import model_with
from slidesim.scenario.from_keys import CASE_TABLES, MODELS, PICKED_BY, kind_of
from slidesim.scenario.motion_table import FILE_KEYS, SOURCE_KEYS
from slidesim.scenario.sweep_table import Sweep
from slidesim.tabular import file_of
from slidesim.tabular.cells import Layout, has_decimal_comma, is_comment, is_number, split
from slidesim.tabular.parts import Part, listing, read_parts, showing

_KEY = re.compile(rf"(?:{'|'.join(CASE_TABLES)})\.[\w.-]+(?: ?[(\[].*)?")
_NAMES = ("name", "case")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}

Lines = list[tuple[int, list[str]]]


class Row(NamedTuple):
    place: str  # the file and the line, to lead a message
    name: str  # empty if it has none
    keys: dict[str, object]  # without its blank cells; paths start from the scenario's folder


def read_cases(name: str, folder: Path) -> list[Row]:
    """The rows of the table that a scenario in `folder` names. All bad cells are listed at once."""
    name = name if (folder / name).exists() else name.replace("\\", "/")
    path = folder / os.path.expanduser(name)  # noqa: PTH111
    if not (file := file_of(path)).is_file():
        raise InputError(
            f"sweep.cases: there is no file {path}. Paths start from the scenario file's folder; "
            "for a suite, run `slidesim select` first",
            code="file-missing",
            file=name,
        )
    part, separator, ((_, headings), *lines) = _table_in(path)
    keys = _keys_of(headings, part.source)
    numbers = [cell for _, cells in lines for cell in cells if is_number(cell)]
    layout = Layout(separator, len(keys), has_decimal_comma(numbers, separator), frozenset())
    way = PurePosixPath(name).parents[len(path.relative_to(file).parts)]
    rows, problems = list[Row](), list[str]()
    for number, cells in lines:
        place = f"{part.source}, {'line' if part.first_row is None else 'row'} {number}"
        label, values = "", {}
        for column, cell in enumerate(cells):
            key = keys[column] if column < len(keys) else ""
            try:
                if key in _NAMES:
                    label = cell
                elif cell and not key.startswith("#"):
                    values[key] = _value(key, cell, layout, folder, way)
            except ValueError as error:
                text = f"{place}, column {key or column + 1}: `{cell[:60]}` {error}"
                problems += InputError(text, code="bad-cell", row=number, key=key).problems
        if label and any(label == row.name for row in rows):
            text = f"{place}: another row is named `{label}` too. Give each its own name"
            problems += InputError(text, code="bad-cell", row=number, key="name").problems
        rows.append(Row(place, label, values))
    if problems:
        raise InputError(*problems)
    if not rows:
        raise InputError(f"{part.source}: has no row below its headings", code="bad-table")
    return rows


def _table_in(path: Path) -> tuple[Part, str, Lines]:
    """The one part that has keys as headings, its separator, and its lines from the headings."""
    found = []
    for part in showing(read_parts(path)):
        with suppress(InputError):  # an archive may hold anything
            text = part.text()
            readings = {mark: _lines(text, mark, part.first_row or 1) for mark in "\t;,|"}
            scored = [
                ((_count_keys(cells), len(cells), -start), mark, start)
                for mark, lines in readings.items()
                for start, (_, cells) in enumerate(lines[:50])
            ]
            if scored:
                # Of equal separators the last wins. With one column, none must split a name.
                (count, *_), mark, start = max(reversed(scored), key=lambda one: one[0])
                found.append((count, part, mark, readings[mark][start:]))
    found = [one for one in found if one[0]] or found[:1]
    if not found:
        raise InputError(
            f"{path}: is empty, or holds no text. Save the table as CSV or Excel", code="bad-table"
        )
    if len(found) > 1:
        parts = [one[1] for one in found]
        raise InputError(
            f"{path}: holds {listing(parts)}. Name the one to read after the file, as in "
            f"{file_of(path).name}/{parts[0].name}",
            code="bad-table",
        )
    return found[0][1:]


def _lines(text: str, separator: str, first: int) -> Lines:
    """Those that are neither blank nor a remark."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        lines = [(first - 1 + reader.line_num, [_plain(cell) for cell in row]) for row in reader]
    except csv.Error:
        return []
    return [(n, cells) for n, cells in lines if any(cells) and not _is_remark(cells)]


def _is_remark(cells: list[str]) -> bool:
    """A row may be named `#12`."""
    marked = is_comment(cells[0]) and not re.match(r"#\d", cells[0])
    return marked and not _count_keys(cells)


def _plain(cell: str) -> str:
    """Less the quote that keeps a spreadsheet from running it."""
    return re.sub(r"^'(?=[-=+@])", "", cell.strip())


def _count_keys(cells: list[str]) -> int:
    return sum(bool(_KEY.fullmatch(cell.lower())) for cell in cells)


def _keys_of(headings: list[str], source: str) -> list[str]:
    keys, problems = [heading.lower() for heading in headings], list[str]()
    for column, key in enumerate(keys):
        try:
            if key and not key.startswith("#") and key in keys[:column]:
                raise InputError(f"{key} is given twice; keep one", code="bad-table", key=key)
            if key and key not in _NAMES and not key.startswith("#"):
                model_with(key)
        except InputError as error:
            problems += error.within(f"{source}, column {column + 1}").problems
    if problems:
        raise InputError(*problems)
    return keys


def _value(key: str, cell: str, layout: Layout, folder: Path, way: PurePosixPath) -> object:
    """A cell as the type that its key takes. A ValueError says what else it is."""
    if not key:
        raise ValueError("has no heading. Give it a key, or put quotes around a cell with a comma")
    model, name = model_with(key), key.rpartition(".")[2]
    annotation = model.model_fields[name].annotation
    types = (annotation, *get_args(annotation))
    if name in FILE_KEYS:
        return _moved(cell, folder, way)
    if cell.startswith("["):
        try:
            return tomllib.loads(f"value = {cell}")["value"]
        except (ValueError, RecursionError):
            raise ValueError("is not a list. Write it as in a scenario file") from None
    if bool in types:
        if cell.lower() not in _TRUTHS:
            raise ValueError("is neither true nor false. Write one of them")
        return _TRUTHS[cell.lower()]
    if str not in types and (float in types or int in types):
        number = layout.number(split(cell, "\t")[0])
        if math.isnan(number):
            raise ValueError("is not a number. For the scenario's value, leave the cell blank")
        return int(number) if int in types and number.is_integer() else number
    moved = _moved(cell, folder, way)
    return moved if "." in cell and file_of(folder / moved).is_file() else cell


def _moved(cell: str, folder: Path, way: PurePosixPath) -> str:
    """A path from the table's folder, as one from the scenario's."""
    if cell.startswith(("~/", "sample:")) or Path(cell).is_absolute():
        return cell
    joined = way / cell.replace("\\", "/")
    short = Path(os.path.normpath(joined))
    same = os.path.realpath(folder / short) == os.path.realpath(folder / joined)
    return (short if same else joined).as_posix()


def keys_from_cases(
    document: Mapping[str, object], source: str | Path | None
) -> dict[str, list[object]]:
    """The keys that a scenario may leave to its table of cases, with their values."""
    sweep = document.get("sweep")
    name = sweep.cases if isinstance(sweep, Sweep) else _inner(document, "sweep.cases")
    if not isinstance(name, str | Path):
        return {}
    folder = Path(source).parent if source else Path()
    if "selection" in document and not file_of(folder / name).is_file():
        rows = [Row("", "", {"motion.file": ""})]  # `select` has yet to write it
    else:
        rows = read_cases(os.fspath(name), folder)
    return dict(_open_keys(document, rows))


def _open_keys(
    document: Mapping[str, object], rows: list[Row]
) -> Iterator[tuple[str, list[object]]]:
    named = (*SOURCE_KEYS, "record")
    for key in dict.fromkeys(key for row in rows for key in row.keys):
        table, (owner, _, name) = kind_of(key), key.rpartition(".")
        if name == PICKED_BY.get(table):
            own = _inner(document, key) or MODELS[table][0].model_fields[name].default
            yield key, [row.keys.get(key, own) for row in rows]
        elif table != "motion":
            yield key, []
        elif name in SOURCE_KEYS and not any(_inner(document, f"{owner}.{one}") for one in named):
            # Rows may name their records in different ways, and one stand-in serves them all.
            yield f"{owner}.file", []


def _inner(value: object, dotted: str) -> object:
    for part in dotted.split("."):
        if isinstance(value, list) and value:
            numbered = part.isdecimal() and 0 < int(part) <= len(value)
            value = value[int(part) - 1] if numbered else _inner(value[0], part)
        else:
            value = value.get(part) if isinstance(value, Mapping) else getattr(value, part, None)
    return value
