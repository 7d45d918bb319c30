"""A section's ground, base and water table, read from tables or DXF drawings."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.tables import Deferred
from slidesim.core.units import FloatArray
from slidesim.geometry.section import POLYLINES
from slidesim.scenario.drawings import read_drawing
from slidesim.tabular import NumberTable, file_of, read_table

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "in": 0.0254}
_WORDS = {"m": r"met(er|re)s?|m ?\.?a\.?s\.?l\.?", "ft": "f(ee|oo)t", "in": "inch(es)?"}
_ALONG = ("x", "distance", "chainage", "station", "offset")
_UP = ("y", "z", "elevation", "height", "level")


@dataclass
class PolylineFiles:
    """The files that a scenario's polylines came from. The scenario itself keeps the points."""

    digests: dict[str, str] = field(default_factory=dict)  # SHA-256, by the name in the scenario
    warnings: list[Message] = field(default_factory=list)

    def with_points(
        self, keys: Mapping[str, object], vary: Mapping[str, object], folder: Path
    ) -> tuple[dict[str, object], list[str]]:
        """A section's keys with points in m in place of file names, and the problems."""
        keys, problems = dict(keys), list[str]()
        units = keys.get("file_units")
        units = units.strip().lower() if isinstance(units, str) else None

        def read(key: str, name: str) -> FloatArray | None:
            try:
                return self._read(key, name, folder, units if units in _METRES else None)
            except InputError as error:
                problems.extend(error.within(f"slope.{key}").problems)
                return None

        named = {key: name for key in POLYLINES for name in _names([keys.get(key)])}
        lines = {key: line for key, name in named.items() if (line := read(key, name)) is not None}
        if all(key in lines and lines[key][0, 1] > lines[key][-1, 1] for key in POLYLINES[:2]) and (
            "water_table" in named or "water_table" not in keys
        ):
            lines = {key: line[::-1] * (-1, 1) + 0.0 for key, line in lines.items()}
            text = "The section's toe is on the right in its files, so it is mirrored: x is −x."
            self.warnings.append(Message("section-mirrored", text))
        keys |= {key: lines[key].tolist() if key in lines else Deferred() for key in named}

        listed = ((key, vary.get(f"slope.{key}")) for key in POLYLINES)
        swept = [(key, n) for key, how in listed if isinstance(how, list) for n in _names(how)]
        for key, name in swept:
            read(key, name)
        if units in _METRES and not swept:
            del keys["file_units"]
            if not named:
                text = "file_units has no effect: points in the scenario itself are in m."
                self.warnings.append(Message("idle-key", text, key="file_units"))
        return keys, problems

    def _read(self, key: str, name: str, folder: Path, units: str | None) -> FloatArray:
        """Rows of x and y in m, from left to right."""
        path = folder / os.path.expanduser(name.replace("\\", "/"))  # noqa: PTH111
        if "\0" in name or not (file := file_of(path)).is_file():
            raise InputError(
                f"there is no file {path}. Give [[x, y], ...], or a table or DXF file by its path "
                "from the scenario's folder",
                code="file-missing",
            )
        if file.suffix.lower() == ".dxf":
            points, stated = read_drawing(file, "/".join(path.relative_to(file).parts), key)
        else:
            points, stated = _columns(read_table(path), key)
        if len(points) < 2:
            raise InputError(f"{path}: has fewer than two points of {key}; add more")
        scale = stated or (1.0, 1.0)
        if units is not None:
            scale = _METRES[units], _METRES[units]
            if stated not in (None, scale):
                text = f'{name} states another unit, but is read in file_units = "{units}".'
                self.warnings.append(Message("units-overridden", text, file=name))
        elif stated is None:
            text = f"{name} states no unit, so it is read in m. Set slope.file_units to confirm it."
            self.warnings.append(Message("unit-assumed", text, file=name))
        self.digests[name] = hashlib.sha256(file.read_bytes()).hexdigest()
        points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
        return np.asarray((points[::-1] if points[0, 0] > points[-1, 0] else points) * scale)


def _names(values: Iterable[object]) -> list[str]:
    return [os.fspath(value) for value in values if isinstance(value, str | os.PathLike)]


def _columns(table: NumberTable, key: str) -> tuple[FloatArray, tuple[float, float] | None]:
    """The points, and the metres in a unit of x and of y.

    A table of several polylines has a column for each, or a column of their names.
    """
    numeric = [n for n in range(len(table.headings)) if n not in table.text]
    along, own = table.find(*_ALONG), table.find(key)
    heights = [own] if own is not None else [n for n in map(table.find, _UP) if n is not None]
    if along is not None and len(heights) == 1:
        numeric = [along, *heights]
    elif len(numeric) == 2 and (along == numeric[1] or numeric[0] in heights):
        numeric.reverse()
    if len(numeric) != 2 or any(table.find(one) in numeric for one in POLYLINES if one != key):
        raise InputError(
            f"{table.source}: it is not clear which columns hold {key}. Give two columns, or head "
            f"them `x (m)` and `{key} (m)`"
        )
    points = table.values[:, numeric]
    used = ~np.isnan(points[:, 1]) if own is not None else np.ones(len(points), dtype=bool)
    for cells in table.text.values():
        labels = np.array([re.sub(r"[\W_]+", "_", cell.strip().lower()) for cell in cells])
        if np.isin(labels, POLYLINES).all():
            used &= labels == key
    if (bad := np.flatnonzero(used & ~np.isfinite(points).all(axis=1))).size:
        raise InputError(f"{table.place(bad[0])}: a point needs both x and y; fill in the number")
    units = [_metres(table, unit) for n in numeric if (unit := table.headings[n].unit)]
    return points[used], (units[0], units[-1]) if units else None


def _metres(table: NumberTable, unit: str) -> float:
    for name, metres in _METRES.items():
        if re.fullmatch(f"{name}|{_WORDS.get(name, name)}", unit.strip(), re.IGNORECASE):
            return metres
    raise InputError(
        f"{table.source}: {unit!r} is no known unit of length; use one of {', '.join(_METRES)}",
        code="unit-unknown",
    )
