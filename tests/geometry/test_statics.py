"""Statics against worked examples and hand calculations."""

import numpy as np
import pytest
from scipy.optimize import brentq

import slidesim
from slidesim.joints.state import FORWARD_ADVANCE, Wear
from tests.cases import G
from tests.geometry.examples import PLANE, SECTION, WEDGE, coulomb, solved
from tests.solvers import brute_mechanisms as brute

HOEK_AND_BRAY = {
    "geometry": "wedge",
    "dip_deg": 45,
    "dip_direction_deg": 105,
    "second_dip_deg": 70,
    "second_dip_direction_deg": 235,
    "face_angle_deg": 65,
    "face_direction_deg": 185,
    "face_height_m": 31.75,
    "top_angle_deg": 12,
    "top_direction_deg": 195,
    "unit_weight_kn_m3": 25.134,
}


def statics(slope, joints):
    """F, ky, and F at kh = 0.1."""
    result = solved(slope, joints, analysis={"seismic_coefficient": 0.1})
    level = result["initial_yield_acceleration"].item() / G
    return (
        result["static_factor_of_safety"].item(),
        level,
        result["pseudostatic_factor_of_safety"].item(),
    )


@pytest.mark.parametrize(
    ("water", "expected"), [(0, (1.9733, 0.40582)), (64.84, (1.3460, 0.14425))]
)
def test_the_wedge_of_hoek_and_bray(water, expected):
    slope = HOEK_AND_BRAY | {"water_pressure_kpa": water, "second_water_pressure_kpa": water}
    joints = [coulomb(30, 23.94), coulomb(20, 47.88)]
    assert statics(slope, joints)[:2] == pytest.approx(expected, rel=1e-3)
    result = solved(slope, joints)
    assert result["volume"] == pytest.approx(6509, rel=1e-3)
    assert result["line_trend"] == pytest.approx(157.7, abs=0.05)


def test_an_anchor_against_the_line_of_a_wedge_takes_from_its_drive():
    shape = brute.Wedge(WEDGE)
    plunge, drive = np.degrees(np.arcsin(-shape.down[2])), -shape.weight * shape.down[2]
    anchored = WEDGE | {"anchor_force_kn": drive / 4, "anchor_angle_deg": -plunge}
    assert statics(anchored, coulomb(30))[0] == pytest.approx(statics(WEDGE, coulomb(30))[0] / 0.75)


@pytest.mark.parametrize(
    ("friction", "cohesion", "expected"),
    [
        (0, 0, (1.63341, 0.18298, 1.22081)),
        (25, 0, (1.65981, 0.19235, 1.24287)),
        (35, 100, (1.75478, 0.22792, 1.32206)),
    ],
)
def test_a_section_of_two_blocks(friction, cohesion, expected):
    slope = SECTION | {"interface_friction_deg": friction, "interface_cohesion_kpa": cohesion}
    assert statics(slope, coulomb(25, 20)) == pytest.approx(expected, abs=1e-5)


def test_a_plane_under_a_rising_top():
    found = statics(PLANE | {"top_angle_deg": 15}, coulomb(30, 40))
    assert found == pytest.approx((1.32412, 0.14035, 1.07943), abs=1e-5)


@pytest.mark.parametrize("frictions", [(38, 22), (42, 25)])
def test_the_search_finds_the_toe_with_the_least_yield_acceleration(frictions):
    lines = [(0, np.tan(np.radians(angle))) for angle in frictions]

    def level(x):
        chain = brute.Chain(SECTION | {"base": [[0, 0], [x, 4 + (x - 30) * 26 / 60], [90, 30]]})
        return brentq(lambda kh: chain.balance((kh, 0), lines)[0], 0, 0.6)

    result = solved(SECTION | {"search_toe": True}, [coulomb(angle) for angle in frictions])
    x, found = result["toe_bend_x"].item(), result["initial_yield_acceleration"].item() / G
    assert result["toe_bend_y"].item() == pytest.approx(4 + (x - 30) * 26 / 60)
    assert found == pytest.approx(level(x), rel=1e-5)
    assert found <= min(map(level, [*range(20, 88, 6), x - 0.3, x + 0.3]))
    assert "toe-at-limit" not in result.attrs["warning_codes"]


def test_a_toe_that_takes_the_whole_base_is_warned_of():
    slope = SECTION | {"base": [[0, 0], [40, 0], [85, 30]], "search_toe": True}
    result = solved(slope, [coulomb(38), coulomb(22)])
    straight = np.tan(np.radians(38) - np.arctan2(30, 85))
    assert result["initial_yield_acceleration"].item() / G == pytest.approx(straight, rel=1e-4)
    assert "toe-at-limit" in result.attrs["warning_codes"]


@pytest.mark.parametrize(
    ("shape", "lefts"), [("exponential", (1, 0.05**0.5, 0.05, 0.0025)), ("linear", (1, 0.5, 0, 0))]
)
def test_softening_loses_its_drop_over_the_softening_slip(shape, lefts):
    keys = {"friction_deg": 45, "cohesion_kpa": 50, "residual_cohesion_kpa": 10}
    joint = slidesim.Softening(
        **keys, residual_friction_deg=0, softening_slip_m=0.2, softening_shape=shape
    )
    found = [
        joint.kernel(1e5).strength(1e5, Wear(1, 0, 0, d), FORWARD_ADVANCE)
        for d in (0, 0.1, 0.2, 0.4)
    ]
    assert found == pytest.approx([10e3 + 140e3 * left for left in lefts])
