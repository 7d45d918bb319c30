"""The sheets of an Excel or OpenDocument workbook, as text with tabs between the cells."""

import json
import subprocess
import sys
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from slidesim.core.errors import InputError
from slidesim.tabular.cells import is_number, split

_MOST_NOTES = 20  # cells in a column; more are data
_PROBLEMS = {
    "password": "is protected by a password. Save a copy without it",
    "size": "has a sheet that is too large. Delete the cells outside the table, or save it as CSV",
    "other": (
        "cannot be read as a workbook: it is damaged, far too large, or another kind of Office "
        "document. Save the sheet as CSV"
    ),
}


class Sheet(NamedTuple):
    name: str
    shows: bool
    text: str
    first_row: int  # the row of the text's first line


def is_old_workbook(data: bytes) -> bool:
    """Whether a file starts as `.xls` does, and as any workbook with a password does."""
    return data.startswith(b"\xd0\xcf\x11\xe0")


def is_workbook(members: Collection[str]) -> bool:
    """Whether a zip archive with these members is an `.xlsx`, `.xlsb` or `.ods` file."""
    return "[Content_Types].xml" in members or {"mimetype", "content.xml"} <= set(members)


def read_sheets(data: bytes, max_bytes: int) -> list[Sheet]:
    """The sheets that hold anything. A formula gives its saved value, and its error nothing."""
    program = Path(__file__).with_name("sheet_cells.py")
    command = [sys.executable, "-P", str(program), str(max_bytes)]
    done = subprocess.run(command, input=data, capture_output=True, check=False)
    answer = "other" if done.returncode else json.loads(done.stdout.splitlines()[-1])
    if isinstance(answer, str):
        raise InputError(_PROBLEMS[answer], code="file-unreadable")
    sheets = []
    for name, shows, first_row, lines in answer:
        notes, rows = _without_side_notes([line.split("\t") for line in lines])
        _mark_holes(rows)
        text = "".join(f"{line}\n" for line in (*notes, *map("\t".join, rows)))
        if text.strip():
            sheets.append(Sheet(name, shows, text, first_row - len(notes)))
    if not sheets:
        raise InputError(
            "is a workbook with nothing in it. Check that it is the right one", code="no-data"
        )
    return sheets


def _without_side_notes(rows: list[list[str]]) -> tuple[list[str], list[list[str]]]:
    """Remarks for the few cells that stand beside the table, past an empty column; and the rest."""
    counts = [sum(map(bool, column)) for column in zip(*rows, strict=True)]
    tall = [
        index for index, count in enumerate(counts) if count > min(max(counts) / 2, _MOST_NOTES)
    ]
    if not tall:
        return [], []
    start = max((index + 1 for index in range(tall[0]) if not counts[index]), default=0)
    stop = next((i for i in range(tall[-1], len(counts)) if not counts[i]), len(counts))
    sides = (list(filter(None, side)) for row in rows for side in (row[:start], row[stop:]))
    return [f"# {': '.join(side)}" for side in sides if side], [row[start:stop] for row in rows]


def _mark_holes(rows: list[list[str]]) -> None:
    """In a lone column an empty cell, which may be a formula's error, is a missing value."""
    numbers = [
        (number, index)
        for number, row in enumerate(rows[-50:], max(len(rows) - 50, 0))
        for index, cell in enumerate(row)
        if is_number(split(cell, "\t")[0])
    ]
    if len({index for _, index in numbers}) != 1:
        return
    last, index = numbers[-1]
    filled = [number for number in range(last) if is_number(rows[number][index])]
    # A number in the header, with an empty row below it, does not start the column.
    first = next((n for n in filled if is_number(rows[n + 1][index])), last)
    for row in rows[first:last]:
        if not any(row):
            row[index] = "#N/A"
