"""Z2, JRC and Belem's parameters from a profile or a scan. Lengths are in mm throughout."""

import math
import os
from collections.abc import Iterator

import numpy as np

from slidesim.core.errors import InputError, within
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray
from slidesim.lab.roughness.gridding import regular_grid, resampled, triangulated_grid
from slidesim.lab.roughness.levelling import levelled
from slidesim.lab.roughness.measures import Roughness, of_profile, of_surface
from slidesim.lab.roughness.reading import FEWEST_POINTS, Scan, read_scan

__all__ = ["Roughness", "roughness"]

_USUAL_INTERVALS = (0.1, 1.0)  # mm, about which the Z2 correlations were made


def roughness(
    path: str | os.PathLike[str],
    *,
    length_unit: str | None = None,
    interval_mm: float | None = None,
    direction_deg: float = 0.0,
    rotate: bool = False,
) -> Roughness:
    """Measure a profile (x, z), a scan (x, y, z) or a PLY, STL or OBJ mesh about its mean plane.

    Parameters
    ----------
    path
        A table of points, or a mesh.
    length_unit
        The unit of a file that states none, such as "m". Without it mm is assumed, with a warning.
    interval_mm
        Resample at this interval. Z2 and JRC depend on it.
    direction_deg
        The direction of shear on a scan, from x towards y.
    rotate
        Turn the mean plane level, however small its tilt.

    Returns
    -------
    Roughness
        `values` by names that carry their units, such as "jrc", "z2" and "amplitude_mm"; also
        `by_direction`, the levelled `heights_mm`, and `warnings`.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("teeth.csv").write_text("x_mm,z_mm\\n0,0\\n1,0.2\\n2,0\\n3,0.2\\n4,0\\n")
    >>> round(slidesim.roughness("teeth.csv").values["z2"], 3)
    0.2
    """
    if interval_mm is not None and not 0 < interval_mm < math.inf:
        raise InputError(
            f"interval_mm is {interval_mm:g}, but must be above 0",
            code="bad-value",
            argument="interval_mm",
        )
    if not math.isfinite(direction_deg):
        raise InputError(
            f"direction_deg is {direction_deg:g}, but must be an angle",
            code="bad-value",
            argument="direction_deg",
        )
    scan = read_scan(path, length_unit)
    points, _, warnings = scan
    with within(path):
        if points.shape[1] == 2:
            found = _profile(points, interval_mm, rotate, warnings)
            if direction_deg:
                text = "direction_deg has no effect: a profile has only one direction."
                warnings.append(Message("idle-key", text, argument="direction_deg"))
        else:
            found = _surface(scan, interval_mm, direction_deg, rotate)
    return found._replace(warnings=[*warnings, *_range_warnings(found)])


def _profile(
    points: FloatArray, interval: float | None, rotate: bool, warnings: list[Message]
) -> Roughness:
    count = len(points)
    if len(np.unique(points[:, 0])) < FEWEST_POINTS:
        raise InputError(
            f"too few points: a profile needs {FEWEST_POINTS} different positions",
            code="too-few-points",
        )
    points, tilt, _ = levelled(points, rotate, warnings, upright=True)
    x, which, repeats = np.unique(points[:, 0], return_inverse=True, return_counts=True)
    z = np.bincount(which, points[:, 1]) / repeats
    if len(x) < count / 2 and np.var(points[:, 1] - z[which]) > 0.1 * np.var(points[:, 1]):
        raise InputError(
            "has two columns of numbers, but is no profile: its positions repeat with different "
            "heights. A scan needs three, such as x_mm, y_mm and z_mm",
            code="bad-columns",
        )
    if len(x) < count:
        text = f"{count - len(x):,} point(s) repeat a position; their heights are averaged."
        warnings.append(Message("points-averaged", text))
    steps = np.diff(x)
    if interval is not None:
        even = resampled(x[-1] - x[0], interval, float(np.median(steps)), warnings) + x[0]
        x, z = even, np.interp(even, x, z)
    elif steps.max() > 2 * steps.min():
        warnings.append(
            Message(
                "uneven-steps",
                f"The steps run from {steps.min():.3g} to {steps.max():.3g} mm, and Z2 depends on "
                "them. Give interval_mm to resample evenly.",
                argument="interval_mm",
            )
        )
    return of_profile(x, z, count, tilt)


def _is_gridded(points: FloatArray) -> bool:
    """A wall can seem to lie on a grid too, but with many points at each node."""
    grid = regular_grid(points)
    return grid is not None and 2 * int(np.isfinite(grid.heights).sum()) >= len(points)


def _surface(scan: Scan, interval: float | None, direction: float, rotate: bool) -> Roughness:
    points, triangles, warnings = scan
    gridded = _is_gridded(points)
    # Mesh programs often have y up. A quarter turn keeps the grid, where resampling would smooth.
    if not gridded and np.ptp(points, axis=0).argmin() == 1:
        turned_up = points[:, [0, 2, 1]] * [1, -1, 1]
        if gridded := _is_gridded(turned_up):
            points = turned_up
            text = "The points lie on a grid in x and z, so y is taken as the height."
            warnings.append(Message("columns-assumed", text))
    points, tilt, turned = levelled(points, rotate, warnings, upright=gridded)
    grid = None if turned else regular_grid(points)
    if grid is None:
        grid = triangulated_grid(points, interval, warnings, triangles)
    elif interval is not None:
        grid = grid.at_interval(interval, warnings)
    return of_surface(grid, direction, len(points), tilt)


def _range_warnings(found: Roughness) -> Iterator[Message]:
    jrc, interval = found.values["jrc"], found.values["sampling_interval_mm"]
    if jrc == 0:
        yield Message(
            "jrc-out-of-range",
            "Z2 is below 0.102, where the formula for JRC turns negative, so JRC is given as 0.",
        )
    if jrc > 20:
        yield Message(
            "jrc-out-of-range",
            f"JRC is {jrc:.3g}, beyond Barton's scale of 0–20. The joint laws take at most 20.",
            jrc=jrc,
        )
    low, high = _USUAL_INTERVALS
    if not 0.99 * low <= interval <= 1.01 * high:
        yield Message(
            "unusual-interval",
            f"The sampling interval is {interval:.3g} mm. Z2 rises as it shrinks, and JRC is "
            f"usually taken from Z2 at {low:g}–{high:g} mm; see interval_mm and length_unit.",
            interval_mm=interval,
            argument=["interval_mm", "length_unit"],
        )
