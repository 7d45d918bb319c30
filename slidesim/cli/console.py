"""What commands print: results on stdout; progress, warnings and errors on stderr."""

import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import Any


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    sys.stdout.flush()
    for warning in warnings:
        say(f"warning: {warning}")


def print_json(document: Mapping[str, Any]) -> None:
    """One strict JSON document: infinity and NaN become null."""
    print(json.dumps(_strict(document), indent=2, allow_nan=False))


def _strict(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value.as_posix() if isinstance(value, PurePath) else value


def print_table(header: Sequence[str] | None, rows: Iterable[Sequence[str]]) -> None:
    """Aligned columns. Cells are text, never markup, and are folded rather than cut."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    lines = list(rows)
    names = header or [""] * max(map(len, lines), default=0)
    table = Table(
        *(Column(name, overflow="fold") for name in names),
        box=box.SIMPLE_HEAD if header else None,
        show_header=bool(header),
        show_edge=False,
        pad_edge=False,
    )
    for line in lines:
        table.add_row(*line)
    width = None if sys.stdout.isatty() else 200
    Console(markup=False, emoji=False, highlight=False, width=width).print(table)


def print_files(files: Iterable[PurePath]) -> None:
    for file in files:
        print(f"Wrote {file}")
