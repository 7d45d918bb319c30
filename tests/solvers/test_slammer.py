"""`scheme = "slammer"` against SLAMMER's own numbers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import slidesim
from benchmarks.slammer_parity import agrees, compare
from slidesim.results.stored import stored_warnings
from tests.cases import G, noise, run
from tests.support import RECORDS

# Results of USGS SLAMMER 1.1, with Vs = 600 m/s in and below the mass. A row holds the record,
# PGA, ky, height, damping and reference strain; kmax, final Vs and final damping; and the normal
# and inverse slips in cm, first decoupled and then coupled.
FLEXIBLE = [
    (
        ("chi-chi", 0.4, 0.1, 100.0, 0.0, None),
        (0.42379, 600.0, 0.2),
        (108.99844, 33.81239, 106.60205, 29.21232),
    ),
    (
        ("coyote", 0.4, 0.1, 50.0, 0.05, 0.1),
        (0.33422, 527.0475, 0.24317),
        (4.34744, 2.57728, 3.6215, 2.45846),
    ),
    (
        ("imperial", 0.5, 0.05, 100.0, -0.05, None),
        (0.45825, 600.0, 0.15),
        (138.01591, 139.19074, 62.52343, 60.4601),
    ),
    (
        ("kobe", 0.4, 0.1, 50.0, 0.05, 0.01),
        (0.17356, 72.86016, 0.31166),
        (1.13388, 13.4175, 3.17363, 16.80304),
    ),
    (
        ("loma", 0.5, 0.05, 80.0, -0.05, None),
        (0.91158, 600.0, 0.15),
        (278.12551, 307.11366, 202.11491, 215.39349),
    ),
    (
        ("northridge", 0.4, 0.1, 100.0, 0.05, 0.1),
        (0.25747, 492.2153, 0.25982),
        (2.79137, 4.17736, 3.37894, 3.32946),
    ),
]
# The record, PGA, ky, and the normal and inverse slips in cm.
RIGID = [
    ("chi-chi", 0.5, 0.05, (477.76298, 211.2953)),
    ("coyote", 0.2, 0.15, (0.00073, 0.05719)),
    ("imperial", 0.2, 0.15, (0.15897, 0.00048)),
    ("kobe", 0.4, 0.2, (12.85979, 6.66176)),
    ("loma", 0.4, 0.2, (5.60377, 11.83263)),
    ("northridge", 0.2, 0.15, (0.05658, 0.20045)),
]


def as_slammer(name, pga, method, **slope):
    (file,) = RECORDS.glob(f"{name}*.csv")
    return run(
        {"geometry": "newmark", **slope},
        motion={"file": file, "scale_to_pga_g": pga},
        analysis={"method": method, "scheme": "slammer"},
    )


def test_every_value_in_slammers_table(reference):
    found = compare(reference / "slammer" / "results.csv", "slammer")
    for method, count in (("rigid", 180), ("decoupled", 2520), ("coupled", 2520)):
        assert agrees(*found[method, "slip_cm"]).sum() == count
        np.testing.assert_allclose(*found[method, "slip_cm"], atol=5e-5, rtol=0)
    for method in ("decoupled", "coupled"):
        # The table has five decimals.
        np.testing.assert_allclose(*found[method, "kmax_g"], atol=1e-5, rtol=0)
        np.testing.assert_allclose(*found[method, "damping_final"], atol=1e-5, rtol=0)
        np.testing.assert_allclose(*found[method, "vs_final_m_s"], rtol=1e-6)


def test_what_agreement_means():
    theirs = np.array([0.4, 0.4, 10, 10, 100, 100])
    ours = theirs + np.array([0.04, 0.06, -0.19, -0.21, 0.9, 1.1])
    assert agrees(ours, theirs).tolist() == [True, False] * 3


@pytest.mark.parametrize(("name", "pga", "ky", "slips"), RIGID)
def test_some_rigid_values(name, pga, ky, slips):
    found = as_slammer(name, pga, "rigid", ky_g=ky)["permanent_displacement"].values
    assert found * 100 == pytest.approx(slips, abs=2e-5)


@pytest.mark.parametrize(("case", "response", "slips"), FLEXIBLE)
def test_some_flexible_values(case, response, slips):
    name, pga, ky, height, damping, strain = case
    slope = {"ky_g": ky, "height_m": height, "damping_ratio": damping}
    if strain:
        slope |= {"soil_model": "equivalent-linear", "reference_strain_percent": strain}
    for method, expected in (("decoupled", slips[:2]), ("coupled", slips[2:])):
        result = as_slammer(name, pga, method, vs_m_s=600, vs_base_m_s=600, **slope)
        assert result["permanent_displacement"].values * 100 == pytest.approx(expected, abs=2e-5)
        normal = result.sel(polarity="normal")
        found = normal["kmax"].item() / G, normal["final_vs"].item(), normal["final_damping"].item()
        assert found == pytest.approx(response, rel=1e-4)


def trapezoid_slip(record, table, thrust_angle_deg):
    """SLAMMER's rigid block in plain Python. It never goes back a row in its table."""
    slips, levels = np.transpose(table)
    upslope = np.inf if thrust_angle_deg is None else 2 * np.sin(np.radians(thrust_angle_deg))
    position = velocity = relative = 0.0
    row = 0
    for k in record.acceleration_g:
        row = max(row, np.searchsorted(slips, position) - 1)
        ky = levels[row]
        if row < len(slips) - 1:
            ky += (position - slips[row]) * np.diff(levels)[row] / np.diff(slips)[row]
        way = np.sign(velocity) or int(k > ky) - int(k < -ky - upslope)
        pushed = G * (k - ky if way > 0 else k + ky + upslope if way < 0 else 0)
        after = velocity + record.dt_s * (relative + pushed) / 2
        after, relative = (after, pushed) if after * way > 0 else (0.0, 0.0)
        position, velocity = position + record.dt_s * (velocity + after) / 2, after
    return position


@given(
    seed=st.integers(0, 1000),
    thrust=st.sampled_from([None, 0.0, 1.0, 5.0]),
    table=st.sampled_from(
        [[[0, 0.1]], [[0, 0.2], [0.005, 0.1]], [[0, 0.15], [0.01, 0.12], [0.03, 0.05]]]
    ),
)
def test_the_ky_table_and_the_thrust_angle(seed, thrust, table):
    found = slidesim.newmark(noise(seed), ky_table=table, thrust_angle_deg=thrust, scheme="slammer")
    assert found == pytest.approx(trapezoid_slip(noise(seed), table, thrust), abs=1e-8)


def test_a_block_that_only_slides_upslope_is_displaced():
    pulse = slidesim.Record(np.pad(np.full(20, -0.5), (1, 100)), 0.01)
    slope = {"geometry": "newmark", "ky_g": 0.2, "thrust_angle_deg": 0}
    result = run(slope, motion=pulse, analysis={"scheme": "slammer"})
    assert result["status"] == 1
    expected = -G * 0.2**2 / 2 * (0.5 - 0.2) * 0.5 / 0.2
    assert result["permanent_displacement"].item() == pytest.approx(expected, rel=0.05)


@pytest.mark.filterwarnings("ignore:ky_table is interpolated")
@pytest.mark.parametrize("method", ["rigid", "decoupled", "coupled"])
def test_both_schemes_meet_as_the_step_shrinks(method):
    coarse = noise(3)
    time = np.linspace(0, coarse.time_s[-1], 399 * 64 + 1)
    fine = slidesim.Record(np.interp(time, coarse.time_s, coarse.acceleration_g), 0.01 / 64)
    keys = {"method": method, "ky_table": [[0, 0.2], [0.02, 0.1]]}
    if method != "rigid":
        keys |= {"height_m": 15, "vs_m_s": 400, "damping_ratio": 0.15}
    exact = slidesim.newmark(coarse, **keys)
    assert slidesim.newmark(fine, scheme="slammer", **keys) == pytest.approx(exact, rel=2e-3)


def test_a_slip_that_the_record_cuts_short_is_warned_of():
    slope, push = {"geometry": "newmark", "ky_g": 0.1}, slidesim.Record(np.full(101, 0.3), 0.01)
    result = run(slope, motion=push, analysis={"scheme": "slammer"})
    assert result["permanent_displacement"].item() == pytest.approx(0.2 * G / 2, rel=0.02)
    assert any("still slides at 1.97 m/s" in warning for warning in stored_warnings(result))
