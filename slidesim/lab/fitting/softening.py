"""The softening law, from peak and residual strengths or from whole shear curves."""

import math
from functools import partial

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import KILO, MM, MPA, FloatArray
from slidesim.lab.columns import Columns
from slidesim.lab.fitting.least_squares import Solution, Unknown, solve
from slidesim.lab.fitting.peaks import curves_of
from slidesim.lab.fitting.result import (
    Curve,
    Fit,
    JointKeys,
    Known,
    Points,
    before_reversal,
    with_normal_stress,
)

_SAME_STRESS = 0.1  # normal stresses within this share cannot tell cohesion from friction
_LEAST_DROP = 0.02  # of the peak
_ENDS = {"Peak": 0.0, "Residual": math.inf}  # the slip past the peak on each envelope


def _keys(friction_drop: float, residual_friction: float, **rest: float) -> dict[str, float]:
    """The `[joint]` keys. The unknowns are drops, so that bounds keep a residual below its peak."""
    keys = {
        "friction_deg": residual_friction + friction_drop,
        "residual_friction_deg": residual_friction,
    }
    if "cohesion_drop" in rest:
        keys["cohesion_kpa"] = rest["residual_cohesion"] + rest["cohesion_drop"]
        keys["residual_cohesion_kpa"] = rest["residual_cohesion"]
    if "slip" in rest:
        keys["softening_slip_m"] = rest["slip"] * MM
    return keys


def _strength(shape: str, x: FloatArray, **unknowns: float) -> FloatArray:
    """In MPa. `x` has a row of slips past the peak in mm, and one of normal stresses in MPa."""
    keys, done = _keys(**unknowns), x[0] / unknowns.get("slip", 1.0)
    peak, residual = (
        keys.get(f"{end}cohesion_kpa", 0.0) * KILO / MPA
        + x[1] * math.tan(math.radians(min(keys[f"{end}friction_deg"], 89.0)))
        for end in ("", "residual_")
    )
    left = np.maximum(1 - done, 0) if shape == "linear" else 0.05**done
    return np.asarray(residual + (peak - residual) * left)


def fit_softening(columns: Columns, known: Known) -> Fit:
    """Both envelopes; and from curves also the softening slip, and the shape that suits best."""
    if columns.has("residual shear stress"):
        return _fit_envelopes(columns, known)
    if columns.has("shear displacement"):
        return _fit_curves(columns, known)
    raise columns.lacks(
        "the residual strength (residual_shear_mpa)", "the displacement (displacement_mm)"
    )


def _solve(
    shape: str, x: FloatArray, shear: FloatArray, stresses: FloatArray, **more: Unknown
) -> Solution:
    """`stresses` holds the normal stress of each test."""
    unknowns = {"friction_drop": Unknown((8,), 0, 80), "residual_friction": Unknown((25,), 0, 80)}
    if np.ptp(stresses) > _SAME_STRESS * stresses.max():
        cohesion = Unknown((0.1 * shear.min() * MPA / KILO + 1,), 0, 1e6)
        unknowns |= {"cohesion_drop": cohesion, "residual_cohesion": cohesion}
    return solve(partial(_strength, shape), x, shear, **unknowns, **more)


def _result(
    columns: Columns, found: Solution, points: Points, curves: list[Curve], more: JointKeys
) -> Fit:
    estimates = found.estimates(columns, _keys)

    if "cohesion_kpa" not in estimates:
        text = (
            "One normal stress cannot tell cohesion from friction. Both cohesions are taken as 0, "
            "so the table holds only near that stress. Add tests at other stresses."
        )
        columns.warn("cohesion-assumed", text)
    return Fit(estimates, {"law": "softening", **_keys(**found.values), **more}, points, curves)


def _fit_envelopes(columns: Columns, known: Known) -> Fit:
    peak, residual = columns.whole("shear stress"), columns.whole("residual shear stress")
    columns.require("shear stress", peak > 0, "must be above 0")
    columns.require(
        "residual shear stress", (residual >= 0) & ~(residual > peak), "must be from 0 to the peak"
    )
    ends = [
        with_normal_stress(columns, known, name)
        for name in ("shear stress", "residual shear stress")
    ]
    shear, normal = np.concatenate(ends, axis=1) / MPA
    end = np.repeat([0, 1], [len(values) for values, _ in ends])
    x = np.array([np.array(list(_ENDS.values()))[end], normal])
    found = _solve("exponential", x, shear, normal)
    grid = np.linspace(0, 1.1 * normal.max(), 200)
    curves = [
        found.curve(name, np.array([np.full_like(grid, slip), grid]))
        for name, slip in _ENDS.items()
    ]
    points = Points("Normal stress (MPa)", "Shear strength (MPa)", normal, shear, grid, end)
    return _result(columns, found, points, curves, {"softening_slip_m": None})


def _past_the_peak(test: FloatArray, columns: Columns) -> FloatArray:
    """A test from its peak to its first reversal, in mm past the peak and in MPa."""
    slip = np.abs(test[0] - test[0, 0]) / MM
    slip = before_reversal(slip, slip.max(), columns)
    shear, normal = test[1:, : len(slip)] / MPA
    top = int(shear.argmax())
    return np.array([np.maximum(slip - slip[top], 0), normal, shear])[:, top:]


def _fit_curves(columns: Columns, known: Known) -> Fit:
    tests = [_past_the_peak(test, columns) for test in curves_of(columns, known) if test.size]
    if not any(
        test[0, -1] > 0 and test[2].min() < (1 - _LEAST_DROP) * test[2, 0] for test in tests
    ):
        raise InputError(
            "no test loses strength after its peak. Give curves that go on past the peak, or a "
            "column residual_shear_mpa; or fit coulomb",
            code="no-softening",
        )
    data, stresses = np.concatenate(tests, axis=1), np.array([np.median(test[1]) for test in tests])
    x, shear, end = data[:2], data[2], float(data[0].max())
    slip = Unknown((0.05 * end, 0.5 * end), end / 1e4, 100 * end)
    tries = {
        shape: _solve(shape, x, shear, stresses, slip=slip) for shape in ("exponential", "linear")
    }
    shape = max(tries, key=lambda name: tries[name].r_squared)
    found, grid = tries[shape], np.linspace(0, end, 400)
    if found.values["slip"] > end:
        text = (
            f"The tests end {end:.3g} mm past the peak, before the softening slip, so the residual "
            "strength is extrapolated."
        )
        columns.warn("fit-extrapolated", text)
    curves = [
        found.curve(f"Softening at {stress:.3g} MPa", np.array([grid, np.full_like(grid, stress)]))
        for stress in stresses
    ]
    which = np.repeat(np.arange(len(tests)), [test.shape[1] for test in tests])
    points = Points("Slip past the peak (mm)", "Shear stress (MPa)", x[0], shear, grid, which)
    return _result(columns, found, points, curves, {"softening_shape": shape})
