"""The points of a profile or a scan in mm, from a table or a mesh."""

import os
from typing import NamedTuple

import numpy as np

from slidesim.core.errors import InputError, within
from slidesim.core.messages import Message
from slidesim.core.units import MM, FloatArray, IntArray
from slidesim.lab.columns import Columns
from slidesim.lab.quantities import LENGTH
from slidesim.lab.roughness.meshes import mesh_kind, read_mesh
from slidesim.tabular import NumberTable, parse_table, read_bytes
from slidesim.tabular.parts import only_one, only_table, read_parts

FEWEST_POINTS = 3

_MOST_CLOUD_COLUMNS = 12  # a number, the position, intensity, colour and a normal
_FARTHEST = 1e30
_NO_UNIT = Message(
    "unit-assumed",
    "The file gives no unit, so mm is assumed. Angles, Z2 and JRC hold for any unit that all "
    "columns share; give length_unit for the lengths.",
    argument="length_unit",
)


class Scan(NamedTuple):
    points: FloatArray  # a row a point, about their mean, with the height last
    triangles: IntArray | None  # of a mesh
    warnings: list[Message]


def read_scan(path: str | os.PathLike[str], length_unit: str | None) -> Scan:
    """A scan along one straight line is a profile, with two columns."""
    LENGTH.check(length_unit)
    parts = read_parts(path)
    meshes = [part for part in parts if mesh_kind(part.source, part.head)]
    part = only_one(meshes, path) if meshes else only_table(parts, path)
    if kind := mesh_kind(part.source, part.head):
        data = read_bytes(path) if part.data is None else part.data
        with within(part.source):
            points, triangles = read_mesh(data, kind)
        points = points * ((LENGTH.size(length_unit or "mm") or MM) / MM)
        warnings = [] if length_unit else [_NO_UNIT]
    else:
        table = parse_table(part.text(), part.source, first_row=part.first_row)
        columns = Columns(table, length_unit=length_unit)
        points, triangles, warnings = _table_points(columns), None, columns.warnings
    if len(points) < FEWEST_POINTS:
        raise InputError(
            f"{path}: too few points: {len(points)} usable, but {FEWEST_POINTS} are needed",
            code="too-few-points",
            file=str(path),
        )
    if np.abs(points).max() > _FARTHEST:
        raise InputError(
            f"{path}: has a point at {np.abs(points).max():.3g} mm. Remove it",
            code="bad-cell",
            file=str(path),
        )
    points -= points.mean(axis=0)
    if points.shape[1] == 3 and triangles is None:
        spreads, axes = np.linalg.eigh(np.cov(points[:, :2].T))
        if spreads[0] <= 1e-10 * spreads[1]:
            along = axes[:, 1] * np.sign(axes[np.abs(axes[:, 1]).argmax(), 1])
            points = np.column_stack([points[:, :2] @ along, points[:, 2]])
    return Scan(points, triangles, warnings)


def _table_points(columns: Columns) -> FloatArray:
    table = columns.table
    indices = [index for name in "xyz" if (index := columns.find(name)) is not None]
    numeric = [index for index in range(len(table.headings)) if index not in table.text]
    if len(indices) < 2:
        indices = numeric if len(numeric) in (2, 3) else _cloud_columns(table, numeric)
        if not indices:
            raise columns.lacks("x_mm and z_mm (a profile)", "x_mm, y_mm and z_mm (a scan)")
        if len(indices) < len(numeric):
            columns.warn(
                "columns-assumed",
                f"Columns {indices[0] + 1} to {indices[-1] + 1} are taken as x, y and z, and "
                "the later ones as colour, intensity or normals.",
            )
        elif any(heading.text for heading in table.headings):
            names = ", ".join(repr(table.headings[index].text) for index in indices)
            text = f"The columns {names} are taken in order, the last as height."
            columns.warn("columns-assumed", text)
    elif len(indices) == 2 < len(numeric) and not columns.has("z"):
        raise columns.lacks("the height, such as z_mm")
    if columns.length_unit is None and not any(columns.unit_of(index) for index in indices):
        columns.length_unit = "mm"
        columns.warnings.append(_NO_UNIT)
    points = np.column_stack([columns.numbers(index, LENGTH) / MM for index in indices])
    complete = np.isfinite(points).all(axis=1)
    if not complete.all():
        columns.warn(
            "data-left-out",
            f"{table.place(int(complete.argmin()))}: a value is missing. {(~complete).sum():,} "
            "such point(s) are left out.",
        )
    return points.compress(complete, axis=0)


def _cloud_columns(table: NumberTable, numeric: list[int]) -> list[int]:
    """Where a point cloud with no headings has x, y and z. Empty if the table is no such cloud."""
    if not 3 < len(numeric) <= _MOST_CLOUD_COLUMNS or any(h.text for h in table.headings):
        return []
    if np.all(np.diff(table.values[:, numeric[0]]) == 1):  # the points are numbered
        numeric = numeric[1:]
    rest = np.nan_to_num(table.values[:, numeric[3:]])
    likely = (rest == np.round(rest)).all(axis=0) | (np.abs(rest) <= 1.001).all(axis=0)
    return numeric[:3] if likely.all() else []
