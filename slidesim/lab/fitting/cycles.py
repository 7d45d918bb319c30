"""Dong's wear, from the wear coefficient or the peak strength of each cycle."""

from collections.abc import Iterator

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import MM, MPA, FloatArray, Values
from slidesim.joints.base import velocity_factor
from slidesim.joints.dong import Dong, regressed_wear, unworn_share, wear_coefficient, worn_angle
from slidesim.lab.columns import Columns
from slidesim.lab.fitting.comparisons import JAFARI_CONSTANTS, jafari_friction
from slidesim.lab.fitting.least_squares import Unknown, r_squared, solve
from slidesim.lab.fitting.result import Curve, Fit, JointKeys, Known, Points, with_normal_stress

_WEAR_B = Unknown((0.5, 2, 10), 0.01, 1e4)
_STEEPEST = np.radians(89)


def fit_cycles(columns: Columns, known: Known) -> Fit:
    """A and B from wear, B and θr from peak strengths, or all three from a table with both."""
    wear = None
    if columns.has("wear coefficient") or columns.has("dilatancy angle"):
        wear = _fit_wear(columns, known)
    if columns.has("shear stress"):
        return _fit_strength(columns, known, wear)
    if wear is None:
        raise columns.lacks(
            "the wear (wear_coefficient or dilation_angle_deg)", "the strength (peak_shear_mpa)"
        )
    return wear


def _table(known: Known, **fitted: float) -> JointKeys:
    keys = known.keys("undulation_deg", "jcs_mpa", "basic_friction_deg")
    return {"law": "dong", **keys, "residual_total_friction_deg": None, **fitted}


def _check_range(columns: Columns, cycle: FloatArray, wear_b: float) -> None:
    if cycle.max() < 2 * wear_b:
        columns.warn(
            "fit-extrapolated",
            f"The test ends at cycle {cycle.max():g}, before the wear levels off (B = "
            f"{wear_b:.3g}), so the data cannot fix where it ends: that is extrapolated.",
        )
    stress = columns.whole("normal stress")
    if np.isfinite(stress).any() and np.nanmax(stress) > 1.1 * np.nanmin(stress):
        columns.warn(
            "normal-stress-varies",
            "The normal stress varies, and wear depends on it. Fit each test on its own.",
        )


def _fit_wear(columns: Columns, known: Known) -> Fit:
    columns.require("cycle", columns.whole("cycle") >= 0, "must be at least 0")
    if columns.has("wear coefficient"):
        left = columns.whole("wear coefficient")
        rule = "must be a share from 0 to 1; for percentages, head the column Rs (%)"
        columns.require("wear coefficient", np.abs(left - 0.5) <= 1, rule)
        cycle, left = columns.read("cycle", "wear coefficient")
    else:
        cycle, angle = columns.read("cycle", "dilatancy angle")
        initial = known.undulation_deg or float(np.degrees(angle[cycle == 0].max(initial=0)))
        if initial == 0:
            raise InputError(
                "dilatancy angles need undulation_deg, or a row for cycle 0",
                code="value-missing",
                argument="undulation_deg",
            )
        known = known.model_copy(update={"undulation_deg": initial})
        left = np.degrees(angle) / initial

    def wear(cycle: FloatArray, wear_a: float, wear_b: float) -> Values:
        return np.asarray(wear_coefficient(unworn_share(cycle, wear_b), wear_a))

    found = solve(wear, cycle, left, wear_a=Unknown((0.7,), 0, 1), wear_b=_WEAR_B)
    points = Points("Cycle", "Wear coefficient, Rs", cycle, left, np.linspace(0, cycle.max(), 200))
    estimates = found.estimates(columns)
    _check_range(columns, cycle, found.values["wear_b"])
    curves = [found.curve("Dong", points.grid)]
    return Fit(estimates, _table(known, **found.values), points, curves)


def _cycle_peaks(columns: Columns, known: Known) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Cycle, peak and normal stress in MPa, from a list of peaks or from a whole record."""
    columns.require("cycle", columns.whole("cycle") >= 1, "the first cycle's peak is cycle 1")
    cycle, shear, normal = with_normal_stress(columns, known, "cycle", "shear stress")
    shear = np.abs(shear)
    # Several specimens' peaks repeat a cycle too, but never fall near zero within it.
    first = shear[np.floor(cycle) == np.floor(cycle.min())]
    loops = columns.has("shear displacement") or first.min() < 0.5 * first.max()
    if loops and len(cycle) > 5 * len(np.unique(np.floor(cycle))):
        columns.warn(
            "whole-log",
            f"{columns.table.source} is a whole shear log of {len(cycle):,} readings. The peak "
            "of each cycle is fitted, and not every row.",
            file=columns.table.source,
        )
        cycle = np.floor(cycle)
        rows = [np.where(cycle == n, shear, -1).argmax() for n in np.unique(cycle)]
        cycle, shear, normal = cycle[rows], shear[rows], normal[rows]
    return cycle, shear / MPA, normal / MPA


def _fit_strength(columns: Columns, known: Known, wear: Fit | None) -> Fit:
    cycle, shear, normal = _cycle_peaks(columns, known)
    basic, stress = known.basic_friction_deg, float(np.median(normal))
    if basic is None:
        raise InputError(
            "a fit to peak strengths needs basic_friction_deg, and undulation_deg if known",
            code="value-missing",
            argument=["basic_friction_deg", "undulation_deg"],
        )
    shear = shear * stress / normal
    defaults = Dong.model_construct()  # type: ignore[call-arg]
    factor = velocity_factor((known.rate_mm_s or 0) * MM, defaults.rate_floor, defaults.rate_decay)
    fixed = {key: found.value for key, found in wear.parameters.items()} if wear else {}
    if known.undulation_deg is not None:
        fixed["undulation_deg"] = known.undulation_deg

    def strength(
        cycle: FloatArray, residual_total_friction_deg: float, **free: float
    ) -> FloatArray:
        keys = fixed | free
        unsheared, unworn = 2 * keys["undulation_deg"] + basic, unworn_share(cycle, keys["wear_b"])
        angle = np.radians(worn_angle(unworn, unsheared, residual_total_friction_deg))
        friction: FloatArray = np.tan(np.minimum(angle, _STEEPEST))
        return float(factor) * stress * friction

    unknowns = {"wear_b": _WEAR_B, "undulation_deg": Unknown((15,), 0, 60)}
    unknowns = {key: unknown for key, unknown in unknowns.items() if key not in fixed}
    highest = 89.0 if known.undulation_deg is None else min(2 * known.undulation_deg + basic, 89)
    unknowns["residual_total_friction_deg"] = Unknown((25,), 0.01, highest)
    found = solve(strength, cycle, shear, **unknowns)

    estimates = found.estimates(columns)
    joint = {**(wear.joint if wear else _table(known)), **found.values}
    fitted = fixed | found.values
    _check_range(columns, cycle, fitted["wear_b"])
    steepest = np.degrees(np.arctan2(strength(np.ones(1), **found.values)[0], factor * stress))
    if steepest > defaults.max_friction_deg:
        joint["max_friction_deg"] = float(np.ceil(steepest))
        text = f"The first peak is at {steepest:.0f}°, so the table lifts the 70° limit."
        columns.warn("above-friction-limit", text)
    if known.rate_mm_s is None:
        columns.warn(
            "rate-assumed",
            "The strengths are taken as static (γ = 1). Give rate_mm_s to allow for the test's "
            "velocity factor, which this law makes 0.9 at usual rates.",
            argument="rate_mm_s",
        )
    grid = np.linspace(1, cycle.max(), 200)
    points = Points("Cycle", "Peak shear stress (MPa)", cycle, shear, grid)
    wear_a = fitted.get("wear_a") or (
        float(regressed_wear(known.jcs_mpa, stress)[0]) if known.jcs_mpa else 1
    )
    curves = [found.curve("Dong", grid), *_jafari(points, stress, wear_a, fitted["wear_b"])]
    return Fit((wear.parameters if wear else {}) | estimates, joint, points, curves)


def _jafari(points: Points, stress: float, wear_a: float, wear_b: float) -> Iterator[Curve]:
    """Jafari's formula with in = Rs(n) and dn = 1 − Rs(n): calibrated, and as published."""

    def strength(cycle: FloatArray, **constants: float) -> FloatArray:
        left = np.asarray(wear_coefficient(unworn_share(cycle, wear_b), wear_a))
        return stress * jafari_friction(cycle, left, 1 - left, **constants)

    if len(points.x) > len(JAFARI_CONSTANTS):
        # b ≥ 0 keeps the denominator from vanishing between the points.
        b, c = Unknown((0.3, 3), 0, 1e3), Unknown((1,), -1e3, 1e3)
        p, q = Unknown((0.12,), -3, 3), Unknown((0.3, 1), 0.01, 5)
        found = solve(strength, points.x, points.y, b=b, c=c, p=p, q=q)
        yield found.curve("Jafari, calibrated", points.grid, **found.values)
    if points.x.max() ** JAFARI_CONSTANTS["p"] * -JAFARI_CONSTANTS["b"] < 0.9:
        quality = r_squared(points.y, strength(points.x, **JAFARI_CONSTANTS))
        values = strength(points.grid, **JAFARI_CONSTANTS)
        yield Curve("Jafari, as published", values, quality, JAFARI_CONSTANTS)
