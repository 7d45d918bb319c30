"""Loads against hand calculations."""

import numpy as np
import pytest

from tests.cases import SLOPE, G, noise, run

COULOMB = {"law": "coulomb", "friction_deg": 37, "cohesion_kpa": 25}
CUT = {
    "geometry": "plane",
    "dip_deg": 35,
    "face_height_m": 12,
    "face_angle_deg": 60,
    "unit_weight_kn_m3": 26,
}


def test_infinite_slope_with_water():
    # σn = (1000 − 0.5 × 9.80665 × 40) cos 20° = 755.388 kPa, and τd = 1000 sin 20° = 342.020 kPa.
    result = run({**SLOPE, "water_ratio": 0.5}, COULOMB, noise(0))
    assert result["normal_stress"][0, 0] == pytest.approx(755.388e3, rel=1e-6)
    expected = (25 + 755.388 * 0.753554) / 342.020
    assert result["static_factor_of_safety"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("depth", "anchor"), [(0, 0), (4.35, 0), (4.35, 400), (9, 100)])
def test_plane_failure_by_hoek_and_brays_forces(depth, anchor):
    dip, face, friction, plunge = np.radians([35, 60, 37, 20])
    cot_dip, share = 1 / np.tan(dip), depth / 12
    if share <= 1 - np.tan(dip) / np.tan(face):  # the crack is behind the crest
        weight, crack = 26 * 72 * ((1 - share**2) * cot_dip - 1 / np.tan(face)), depth
    else:
        weight = 26 * 72 * (1 - share) ** 2 * cot_dip * (cot_dip * np.tan(face) - 1)
        crack = (12 - depth) * (cot_dip * np.tan(face) - 1)
    area, water = (12 - depth) / np.sin(dip), 0.7 * crack
    uplift, thrust = G * water * area / 2, G * water**2 / 2
    normal = weight * np.cos(dip) - uplift - thrust * np.sin(dip) + anchor * np.sin(dip + plunge)
    drive = weight * np.sin(dip) + thrust * np.cos(dip) - anchor * np.cos(dip + plunge)
    resistance = 25 * area + normal * np.tan(friction)
    ky = (resistance - drive) / (weight * (np.cos(dip) + np.sin(dip) * np.tan(friction)))

    keys = {"crack_depth_m": depth, "crack_water_ratio": 0.7, "anchor_force_kn_per_m": anchor}
    result = run({**CUT, **keys, "anchor_angle_deg": 20}, COULOMB, noise(0))
    assert result["static_factor_of_safety"] == pytest.approx(resistance / drive, rel=1e-12)
    assert result["initial_yield_acceleration"] == pytest.approx(ky * G, rel=1e-9)


def test_plane_failure_worked_in_numbers():
    # W = 1241.4 kN/m, A = 13.337 m, U = 196.2 kN/m and V = 44.13 kN/m, so the factor of safety is
    # (333.4 + (1016.9 − 196.2 − 25.3) × 0.7536) / (712.0 + 36.1) = 1.247.
    keys = {"crack_depth_m": 4.35, "crack_water_ratio": 3 / 4.35}
    result = run({**CUT, **keys}, COULOMB, noise(0))
    assert result["static_factor_of_safety"] == pytest.approx(1.247, abs=1e-3)
