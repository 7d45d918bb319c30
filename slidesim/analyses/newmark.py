"""The classic analyses, with no scenario."""

import math
import warnings
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from slidesim.core.cautions import messages_of
from slidesim.core.errors import InputError
from slidesim.core.tables import Keys
from slidesim.core.units import FloatArray
from slidesim.motion import Record
from slidesim.scenario.outline import PGA_KEY, KyTable, outline_of
from slidesim.solvers.batch import solve
from slidesim.solvers.flexible.single import solve_single
from slidesim.solvers.outcomes import outcome_cautions, permanent_displacement


def newmark(
    record: Record,
    ky_g: ArrayLike | None = None,
    *,
    pga_g: ArrayLike | None = None,
    polarity: Literal["normal", "inverse"] = "normal",
    method: Literal["rigid", "decoupled", "coupled"] = "rigid",
    scheme: Literal["exact", "slammer"] = "exact",
    ky_table: Sequence[Sequence[float]] | None = None,
    thrust_angle_deg: ArrayLike | None = None,
    height_m: ArrayLike | None = None,
    vs_m_s: ArrayLike | None = None,
    vs_base_m_s: ArrayLike | None = None,
    damping_ratio: ArrayLike | None = None,
    soil_model: Literal["linear", "equivalent-linear"] | None = None,
    reference_strain_percent: ArrayLike | None = None,
) -> FloatArray:
    """Newmark's displacement in m. `pga_g` scales the record; the rest are a scenario's keys.

    Any number may be an array. They broadcast, and the result takes their shape.

    Parameters
    ----------
    record
        The shaking, from `read_record` or `Record`.
    ky_g, ky_table
        The yield acceleration in g; or else rows of slip in m and ky in g.
    pga_g
        Scale the record to this peak, in g.
    polarity
        The sign of the record.
    method, scheme
        How the mass responds, and how it is solved. `"slammer"` gives USGS SLAMMER's numbers.
    thrust_angle_deg
        With this angle in degrees, the block also slides upslope.
    height_m, vs_m_s, vs_base_m_s, damping_ratio
        A flexible mass: its height in m, the shear-wave velocity in it and below it in m/s, and
        its damping as a share of the critical.
    soil_model, reference_strain_percent
        Whether its velocity and damping follow the strain, and its reference strain in per cent.

    Returns
    -------
    numpy.ndarray
        The permanent displacement in m.

    Examples
    --------
    >>> record = slidesim.read_record("records/kobe-1995-tak-090.csv")
    >>> slidesim.newmark(record, ky_g=[0.1, 0.2]).round(1)
    array([1.9, 0.7])
    """
    if not isinstance(record, Record):
        raise InputError("record must be a Record: use read_record(path), or Record(values, dt_s)")
    if polarity not in ("normal", "inverse"):
        raise InputError(f'polarity is {polarity!r}, but must be "normal" or "inverse"')
    shape, numbers = _flattened(
        {
            "ky_g": ky_g,
            PGA_KEY: pga_g,
            "thrust_angle_deg": thrust_angle_deg,
            "height_m": height_m,
            "vs_m_s": vs_m_s,
            "vs_base_m_s": vs_base_m_s,
            "damping_ratio": damping_ratio,
            "reference_strain_percent": reference_strain_percent,
        }
    )
    target = numbers.pop(PGA_KEY, None)
    outline = outline_of(tuple(numbers), str(method), str(scheme), soil_model, _rows(ky_table))
    if 0 in shape:
        return np.empty(shape)
    case = outline.case(record, numbers, target)
    count = math.prod(shape)
    solution = (solve_single if count == 1 and case.flexibility else solve)(case, polarity)
    slips = permanent_displacement(solution)
    for message in messages_of([*case.cautions, *outcome_cautions(case, solution)], slips.size):
        warnings.warn(message, stacklevel=2)
    # A key that the method does not use adds no cases.
    return slips.reshape(shape) if slips.size == count else np.full(shape, slips[0])


def _flattened(given: Keys) -> tuple[tuple[int, ...], Keys]:
    """The common shape, and each value that is given as a float or as one value a case."""
    numbers: Keys = {}
    arrays = {}
    for key, value in given.items():
        if value is None:
            continue
        if isinstance(value, (float, int)):
            numbers[key] = float(value)
            continue
        try:
            numbers[key] = arrays[key] = np.asarray(value, dtype=np.float64)
        except (TypeError, ValueError):
            raise InputError(f"{_dotted(key)} must be a number or an array of numbers") from None
    try:
        shape = np.broadcast(*arrays.values()).shape if arrays else ()
    except ValueError:
        shapes = ", ".join(f"{_dotted(key)} {one.shape}" for key, one in arrays.items() if one.ndim)
        raise InputError(f"the arrays' shapes do not go together: {shapes}") from None
    for key, array in arrays.items():
        numbers[key] = array.item() if array.size == 1 else np.broadcast_to(array, shape).ravel()
    return shape, numbers


def _dotted(key: str) -> str:
    return f"motion.{key}" if key == PGA_KEY else f"slope.{key}"


def _rows(table: Sequence[Sequence[float]] | None) -> KyTable | None:
    try:
        return None if table is None else tuple(tuple(map(float, row)) for row in table)
    except (TypeError, ValueError):
        raise InputError("ky_table must be rows of [slip_m, ky_g]") from None
