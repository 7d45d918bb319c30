"""A program that turns a workbook on its input into JSON on its output.

Calamine lays out a whole sheet in memory, and ends its process if a damaged file or one far
cell makes that too large. So it runs apart, and imports nothing of the package.
"""

import io
import json
import sys
from contextlib import suppress
from datetime import date, time

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_MOST_MEMORY = 3_000_000_000  # bytes
_MOST_CELLS = 20_000_000


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # Among numbers typed as text with a decimal comma, 1.234 could mean thousands.
        return f"{text}0" if text[-4:-3] == "." else text
    if isinstance(cell, date | time):
        return cell.isoformat()
    return " ".join(str(cell).split())


def _sheets(data: bytes, room: int) -> list[tuple[str, bool, int, list[str]]]:
    """Each sheet's name, whether it shows, the number of its first row, and its rows."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    found = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.start is None:
            continue
        if sheet.height * sheet.width > _MOST_CELLS:
            raise MemoryError
        rows = []
        for cells in sheet.to_python():
            rows.append("\t".join(map(_text, cells)))
            if (room := room - len(rows[-1]) - 1) < 0:
                raise MemoryError
        shows = about.visible == SheetVisibleEnum.Visible
        found.append((about.name, shows, sheet.start[0] + 1, rows))
    return found


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # a lower limit is in force, or macOS refuses
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    try:
        answer = json.dumps(_sheets(sys.stdin.buffer.read(), int(sys.argv[1])))
    except PasswordError:
        answer = '"password"'
    except MemoryError:
        answer = '"size"'
    sys.stdout.write(answer)
