"""Strength envelopes from peak strengths at several normal stresses."""

import math

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import KILO, MPA, FloatArray, Values
from slidesim.joints.barton_bandis import barton_angle
from slidesim.lab.columns import Columns
from slidesim.lab.fitting.least_squares import Unknown, solve
from slidesim.lab.fitting.peaks import peak_strengths
from slidesim.lab.fitting.result import Fit, JointKeys, Known, Points

_BARTON_LIMIT = np.radians(70)


def _peaks(columns: Columns, known: Known) -> Points:
    shear, normal = (values / MPA for values in peak_strengths(columns, known))
    grid = np.linspace(0, 1.1 * normal.max(), 200)
    return Points("Normal stress (MPa)", "Peak shear stress (MPa)", normal, shear, grid)


def fit_jrc(columns: Columns, known: Known) -> Fit:
    """JRC in Barton's criterion, and φr too unless it is given."""
    points, wall = _peaks(columns, known), known.jcs_mpa
    if wall is None:
        raise InputError(
            "peak strengths cannot tell JCS from the friction angle; give jcs_mpa",
            code="value-missing",
            argument="jcs_mpa",
        )
    angle = known.residual_friction_deg or known.basic_friction_deg

    def strength(
        normal: FloatArray, jrc: float, residual_friction_deg: float = angle or 0
    ) -> Values:
        total = barton_angle(np.radians(residual_friction_deg), jrc, wall, normal)
        friction: FloatArray = np.tan(np.minimum(total, _BARTON_LIMIT))
        return normal * friction

    unknowns = {"jrc": Unknown((1, 10), 0.01, 20)}
    if angle is None:
        unknowns["residual_friction_deg"] = Unknown((30,), 1, 60)
    found = solve(strength, points.x, points.y, **unknowns)
    estimates = found.estimates(columns)
    if np.any(np.arctan2(points.y, points.x) > _BARTON_LIMIT):
        text = "Some peaks lie above Barton's limit of 70°, which the law cannot follow."
        columns.warn("above-friction-limit", text)
    if np.any(points.x > wall):
        text = "Some normal stresses are above JCS, where roughness adds no strength."
        columns.warn("above-wall-strength", text)
    joint: JointKeys = {"law": "barton-bandis", "jcs_mpa": wall, "residual_friction_deg": angle}
    joint |= {**found.values, **known.keys("sample_length_m")}
    return Fit(estimates, joint, points, [found.curve("Barton", points.grid)])


def fit_coulomb(columns: Columns, known: Known) -> Fit:
    """Friction and cohesion."""
    points = _peaks(columns, known)

    def strength(normal: FloatArray, friction_deg: float, cohesion_kpa: float) -> Values:
        return cohesion_kpa * KILO / MPA + normal * math.tan(math.radians(friction_deg))

    friction, cohesion = Unknown((30,), 0, 70), Unknown((100,), 0, 1e6)
    found = solve(strength, points.x, points.y, friction_deg=friction, cohesion_kpa=cohesion)
    estimates, curves = found.estimates(columns), [found.curve("Coulomb", points.grid)]
    joint: JointKeys = {"law": "coulomb", **found.values}
    return Fit(estimates, joint, points, curves)
