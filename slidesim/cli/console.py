"""What commands print: results on stdout; progress, warnings and errors on stderr."""

import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath

from slidesim.cli.flags import with_flags
from slidesim.cli.terminal import harmless, unguarded
from slidesim.export.notices import notices


def say(message: str) -> None:
    print(harmless(message), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    sys.stdout.flush()
    for warning in warnings:
        say(f"warning: {with_flags(warning)}")


def print_json(document: Mapping[str, object]) -> None:
    """One strict JSON document: infinity and NaN become null. Notices join its warnings."""
    given = document.get("warnings")
    warnings = [
        with_flags(one) for one in (*(given if isinstance(given, Iterable) else ()), *notices())
    ]
    codes, data = [one.code for one in warnings], [one.data for one in warnings]
    document = {**document, "warnings": warnings, "warning_codes": codes, "warning_data": data}
    print(json.dumps(_strict(document), indent=2, allow_nan=False))


def _strict(value: object) -> object:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {_strict(key): _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, PurePath):
        value = value.as_posix()
    # A file's name can hold bytes that are no text, and strict readers refuse their surrogates.
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value


def print_table(header: Sequence[str] | None, rows: Iterable[Sequence[str]]) -> None:
    """Aligned columns. Cells are text, never markup, and are folded rather than cut."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    lines = list(rows)
    names = header or [""] * max(map(len, lines), default=0)
    table = Table(
        *(Column(harmless(name), overflow="fold") for name in names),
        box=box.SIMPLE_HEAD if header else None,
        show_header=bool(header),
        show_edge=False,
        pad_edge=False,
    )
    for line in lines:
        table.add_row(*map(harmless, line))
    width = None if sys.stdout.isatty() else 200
    out = unguarded(sys.stdout)
    Console(file=out, markup=False, emoji=False, highlight=False, width=width).print(table)


def print_files(files: Iterable[PurePath]) -> None:
    for file in files:
        print(f"Wrote {file}")


def print_blocks(*blocks: str | tuple[Sequence[str] | None, Iterable[Sequence[str]]]) -> None:
    """Paragraphs and tables, each with a blank line after it."""
    for block in blocks:
        if isinstance(block, str):
            print(block)
        else:
            print_table(*block)
        print()
