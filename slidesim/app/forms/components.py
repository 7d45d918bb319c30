"""What each of several dropped files is for."""

import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from slidesim.core.errors import InputError
from slidesim.motion import Record, read_records


def roles_of(names: Sequence[str], stations: str | None, base: Path) -> dict[str, str]:
    """The keys of `[motion]`. Files are combined only if they say that they are one recording."""
    single: dict[str, Record] = {}
    for name in names if 1 < len(names) <= 3 else ():
        with suppress(InputError, ValueError):
            (single[name],) = read_records(base / name, inventory=stations and base / stations)
    up = [name for name, one in single.items() if one.vertical]
    level = [name for name in names if name not in up]
    azimuths = {n: one.azimuth_deg for n, one in single.items() if one.azimuth_deg is not None}
    if len(level) == len(azimuths) == 2 and _start_together(list(single.values())):
        east, north = sorted(level, key=lambda name: abs(math.cos(math.radians(azimuths[name]))))
        if abs((azimuths[east] - azimuths[north]) % 180 - 90) < 1:
            return {"north": north, "east": east} | dict(zip(["vertical"], up, strict=False))
    return {"file": (level or names)[0]}


def _start_together(records: list[Record]) -> bool:
    starts = [one.start_time for one in records if one.start_time]
    return len(starts) == len(records) and (max(starts) - min(starts)).total_seconds() < 60
