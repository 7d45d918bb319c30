"""Cheng's curve from a shear–displacement record, with Tang's and Xie's beside it."""

from collections.abc import Callable

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import MM, MPA, FloatArray
from slidesim.joints.cheng import ChengCurve
from slidesim.lab.columns import Columns
from slidesim.lab.fitting.comparisons import tang_shear, xie_shear
from slidesim.lab.fitting.least_squares import Unknown, solve
from slidesim.lab.fitting.result import (
    Curve,
    Fit,
    JointKeys,
    Known,
    Points,
    before_reversal,
    with_normal_stress,
)

_COMPACTION = 0.114  # τ1/τp (Eq 24): below it the walls are still bedding in


def _keys(**unknowns: float) -> dict[str, float]:
    """The `[joint]` keys. The unknowns are shares, so that bounds keep the stages in order."""
    stiffness, yield_at, yield_share, peak_slip, peak, residual, n, log_t, m = unknowns.values()
    return {
        "shear_stiffness_mpa_per_mm": stiffness,
        "yield_slip_mm": yield_at * peak_slip,
        "yield_shear_mpa": yield_share * peak,
        "peak_slip_mm": peak_slip,
        "peak_shear_mpa": peak,
        "residual_shear_mpa": residual * peak,
        "yield_n": n,
        "softening_t": float(np.exp(log_t)),
        "softening_m": m,
    }


def _cheng(slip: FloatArray, **unknowns: float) -> FloatArray:
    stiffness, yield_slip, yield_shear, peak_slip, *rest = _keys(**unknowns).values()
    curve = ChengCurve(stiffness / MM, yield_slip * MM, yield_shear, peak_slip * MM, *rest)
    return np.asarray(curve.shear(slip * MM))


def _first_loading(columns: Columns) -> Points:
    """The record up to its first reversal, without the compaction stage, in mm and MPa."""
    slip, shear = columns.read("shear displacement", "shear stress")
    slip, shear = slip / MM, shear / MPA
    reach = np.abs(slip).max()
    slip = slip * np.sign(slip[np.argmax(np.abs(slip) >= 0.2 * reach)])
    slip = before_reversal(slip, reach, columns)
    shear = shear[: len(slip)]
    shear = shear * np.sign(shear.sum())
    start = int(np.argmax(shear >= _COMPACTION * shear.max()))
    slip, shear = slip[start:], shear[start:]
    if not (shear.max() > 0 and slip.max() > max(slip.min(), 0)):
        raise InputError(
            "too few points: the record needs displacement that grows under stress",
            code="too-few-points",
        )
    grid = np.linspace(slip.min(), slip.max(), 800)
    return Points("Shear displacement (mm)", "Shear stress (MPa)", slip, shear, grid)


def fit_shear_curve(columns: Columns, known: Known) -> Fit:
    """All nine parameters of Eq 13 at once."""
    points = _first_loading(columns)
    slip, shear = points.x, points.y
    end, peak = slip.max(), shear.max()
    # On a plateau the highest point is only noise, so the first one near it is tried as well.
    near_peak, at_peak = (max(slip[np.argmax(shear >= s * peak)], end / 1e3) for s in (0.97, 1))
    found = solve(
        _cheng,
        slip,
        shear,
        stiffness=Unknown((1.2 * peak / near_peak,), 1e-9, 1e6),
        yield_at=Unknown((0.6, 0.87), 0.001, 0.999),
        yield_share=Unknown((0.9,), 0.001, 0.9999),
        peak_slip=Unknown((at_peak, 1.1 * near_peak), end / 1e4, end),
        peak=Unknown((peak,), peak / 2, 2 * peak),
        residual=Unknown((0.95 * shear[-1] / peak,), 0, 0.9999),
        n=Unknown((4,), 1.001, 100),
        log_t=Unknown((0, -3), -25, 10),
        m=Unknown((0.5, 2), 0.05, 20),
    )
    estimates, keys = found.estimates(columns, _keys), _keys(**found.values)

    to_come = np.exp(-keys["softening_t"] * (end - keys["peak_slip_mm"]) ** keys["softening_m"])
    if to_come > 0.2:
        columns.warn(
            "fit-extrapolated",
            f"The record ends with {to_come:.0%} of the fitted softening still to come, so the "
            "data cannot fix residual_shear_mpa: it is extrapolated.",
        )

    stress = None
    if columns.has("normal stress") or known.normal_stress_mpa:
        _, stresses = with_normal_stress(columns, known, "shear stress")
        stress = float(np.median(stresses[: len(slip)]) / MPA)
        if np.ptp(stresses) > 0.2 * stress * MPA:
            text = "The normal stress varies, but Cheng's curve is for a constant one."
            columns.warn("normal-stress-varies", text)
    else:
        columns.warn(
            "normal-stress-unknown",
            "The test's normal stress is not known, so the table holds only at that stress. "
            "Give normal_stress_mpa.",
            argument="normal_stress_mpa",
        )
    joint: JointKeys = {"law": "cheng", "test_normal_stress_mpa": stress, **keys}
    curves = [found.curve("Cheng", points.grid), *_comparisons(points, keys)]
    return Fit(estimates, joint, points, curves)


def _comparisons(points: Points, cheng: dict[str, float]) -> list[Curve]:
    """Both curves take their peak from Cheng's, and start where its linear stage does (Eq 5)."""
    stiffness, peak = cheng["shear_stiffness_mpa_per_mm"], cheng["peak_shear_mpa"]
    linear = cheng["yield_shear_mpa"] / stiffness
    origin = cheng["yield_slip_mm"] - linear
    peak_slip = cheng["peak_slip_mm"] - origin
    shared = {"peak_slip": peak_slip, "peak": peak}
    residual = Unknown((cheng["residual_shear_mpa"],), 0, 0.9999 * peak)

    def tang(at_yield: float, n1: float, **free: float) -> dict[str, float]:
        fixed = {"stiffness": stiffness, "yield_slip": linear}
        return {**shared, **fixed, "m1": at_yield - n1 * linear, "n1": n1, **free}

    def compared(
        name: str,
        shear: Callable[..., FloatArray],
        keys: Callable[..., dict[str, float]],
        **unknowns: Unknown,
    ) -> Curve:
        def model(slip: FloatArray, **free: float) -> FloatArray:
            return shear(slip - origin, **keys(**free))

        found = solve(model, points.x, points.y, **unknowns)
        return found.curve(name, points.grid, origin=origin, **keys(**found.values))

    secant = 1.001 * peak / peak_slip
    return [
        compared(
            "Tang",
            tang_shear,
            tang,
            at_yield=Unknown((1 / stiffness,), 1e-6, 1e6),
            n1=Unknown((1,), 0, 1e4),
            a=Unknown((1,), 0.05, 10),
            b=Unknown((1, 5), 0.01, 200),
            residual=residual,
        ),
        compared(
            "Xie",
            xie_shear,
            lambda **free: shared | free,
            stiffness=Unknown((stiffness,), secant, 100 * secant),
            yield_slip=Unknown((0.3 * peak_slip, linear), 0, 0.999 * peak_slip),
            residual=residual,
        ),
    ]
