from unittest.mock import Mock

import numpy as np
import pytest

from slidesim.core.errors import InputError
from slidesim.lab.fitting import fit
from slidesim.lab.fitting.comparisons import jafari_friction, tang_shear, xie_shear
from slidesim.lab.fitting.least_squares import Unknown, solve

CYCLES = np.arange(1, 11)
DONG = {"undulation_deg": 16, "basic_friction_deg": 30.5, "normal_stress_mpa": 1.6}
CHENG_KEYS = (
    *("shear_stiffness_mpa_per_mm", "yield_slip_mm", "yield_shear_mpa", "peak_slip_mm"),
    *("peak_shear_mpa", "residual_shear_mpa", "yield_n", "softening_t", "softening_m"),
)
# Cheng's Table 2: a plateau, a slow drop and a rapid drop.
CHENG = {
    "S2": (2.16, 1.27, 2.60, 1.48, 2.73, 2.21, 2.991, 0.0078, 3.636),
    "S7": (4.59, 1.66, 6.40, 2.29, 8.21, 5.06, 15.41, 0.2791, 1.354),
    "S9": (6.15, 2.44, 13.47, 2.79, 14.21, 6.35, 14.155, 1.2486, 0.623),
}


@pytest.fixture
def table(tmp_path):
    def write(header, *columns, encoding="utf-8"):
        rows = (",".join(f"{value:.10g}" for value in row) for row in zip(*columns, strict=True))
        (tmp_path / "data.csv").write_text("\n".join([header, *rows]), encoding=encoding)
        return tmp_path / "data.csv"

    return write


def noisy(values, size, seed=1):
    return values + np.random.default_rng(seed).normal(0, size, len(values))


def assert_recovers(found, **truth):
    for key, value in truth.items():
        estimate = found.parameters[key]
        assert estimate.value == pytest.approx(value, abs=3.5 * estimate.standard_error), key
        assert estimate.value == pytest.approx(value, rel=0.1), key


def wear(cycle, a=0.8, b=2.5):
    return a * (np.exp(-cycle / b) - 1) + 1


def dong_peaks(cycle, b=2.5, residual=26):
    return 1.6 * np.tan(np.radians(residual + (62.5 - residual) * np.exp(-cycle / b)))


def cheng(u, ks, uy, ty, up, tp, tr, n, t, m):
    if u <= uy:
        return max(ks * (u - (uy - ty / ks)), 0)
    if u <= up:
        below = (u - uy) ** n + (n - 1) * (up - uy) ** n
        return n * (u - uy) * (tp - ty) * (up - uy) ** (n - 1) / below + ty
    return (tp - tr) * np.exp(-t * (u - up) ** m) + tr


def test_wear_by_cycle(table):
    found = fit("dong", table("n,Rs", CYCLES, noisy(wear(CYCLES), 0.01)))
    assert_recovers(found, wear_a=0.8, wear_b=2.5)
    assert found.r_squared > 0.99 and not found.warnings


def test_standard_errors_are_the_scatter_of_repeated_tests(table):
    tests = (table("cycle,wear", CYCLES, noisy(wear(CYCLES), 0.01, seed)) for seed in range(60))
    values, errors = np.array([fit("dong", path).parameters["wear_b"] for path in tests]).T
    assert errors.mean() == pytest.approx(values.std(), rel=0.25)


def test_a_second_fit_that_is_as_good_widens_the_error():
    x = np.arange(1.0, 9)
    alone, both = (
        solve(lambda x, root: root**2 * x, x, noisy(4 * x, 0.01), root=Unknown(starts, -9, 9))
        for starts in ((1, 3), (-1, 1))
    )
    assert alone.estimates(Mock())["root"].standard_error < 1e-3
    assert both.estimates(Mock())["root"].standard_error == pytest.approx(4, rel=1e-3)


def test_dilatancy_angles_start_from_cycle_zero(table):
    found = fit("dong", table("Cycle No.,Dilation angle (°)", range(9), 16 * wear(np.arange(9))))
    assert found.joint["undulation_deg"] == pytest.approx(16)
    assert found.joint["wear_a"] == pytest.approx(0.8)


def test_peak_strength_by_cycle(table):
    path = table("cycle,peak_shear_mpa", CYCLES, noisy(0.9 * dong_peaks(CYCLES), 0.01))
    found = fit("dong", path, **DONG, rate_mm_s=0.5)
    assert_recovers(found, wear_b=2.5, residual_total_friction_deg=26)
    assert [curve.name[:6] for curve in found.curves] == ["Dong", "Jafari", "Jafari"]
    assert_recovers(
        fit("dong", path, **DONG | {"undulation_deg": None}, rate_mm_s=0.5), undulation_deg=16
    )


def test_wear_and_strength_together_fix_all_three(table):
    found = fit(
        "dong",
        table("n,Rs (%),τ (kPa)", CYCLES, 100 * wear(CYCLES), 1e3 * dong_peaks(CYCLES)),
        **DONG,
    )
    values = {key: estimate.value for key, estimate in found.parameters.items()}
    assert values == pytest.approx(
        {"wear_a": 0.8, "wear_b": 2.5, "residual_total_friction_deg": 26}
    )


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("normal_stress_mpa,peak_shear_mpa", 1),
        ("sigma_n_kpa,tau_p_kpa", 1e3),
        ("σn (MPa),τp (MPa)", 1),
        ("Normal Stress [N/mm²],Peak shear strength [N/mm²]", 1),
        ("NORMAL STRESS / kPa,SHEAR STRESS / kPa", 1e3),
        ("Normal stress σn (psi),Max shear stress in psi", 145.0377),
        ("normal (kN/m2),shear (kN/m^2)", 1e3),
    ],
)
def test_jrc_under_any_heading_and_unit(table, header, unit):
    stress = np.array([0.5, 1, 2, 4, 8, 16])
    peak = noisy(stress * np.tan(np.radians(31 + 9 * np.log10(80 / stress))), 0.02)
    path = table(header, unit * stress, unit * peak, encoding="utf-16")
    assert_recovers(fit("barton-bandis", path, jcs_mpa=80, residual_friction_deg=31), jrc=9)
    assert_recovers(fit("jrc", path, jcs_mpa=80), jrc=9, residual_friction_deg=31)


def test_summary_rows_and_a_second_row_of_units_are_not_data(tmp_path):
    text = (
        "Test,sn (MPa),tau (kPa)\n,MPa,kPa\nA,1,1100\nB,2,2100\nC,3,3100\nTotal,6,6300\nSD:,1,1000"
    )
    (tmp_path / "lab.csv").write_text(text, encoding="utf-8")
    found = fit("coulomb", tmp_path / "lab.csv")
    assert (found.joint["friction_deg"], found.joint["cohesion_kpa"]) == pytest.approx((45, 100))
    assert "line 6: from here the rows are summaries" in found.warnings[0]


def test_coulomb_is_the_straight_line(table):
    stress, peak = np.array([1, 2, 3, 4.0]), np.array([0.85, 1.38, 2.03, 2.58])
    slope, intercept = np.polyfit(stress, peak, 1)
    joint = fit("coulomb", table("sn,tau", stress, peak), stress_unit="MPa").joint
    assert joint["friction_deg"] == pytest.approx(np.degrees(np.arctan(slope)))
    assert joint["cohesion_kpa"] == pytest.approx(1e3 * intercept, rel=1e-5)


@pytest.mark.parametrize("name", CHENG)
def test_chengs_curve(table, name):
    slip = np.linspace(0, 8, 401)
    shear = noisy(np.array([cheng(u, *CHENG[name]) for u in slip]), 0.002 * CHENG[name][4])
    found = fit("cheng", table("u (mm),τ (MPa)", slip, shear), normal_stress_mpa=12)
    truth = dict(zip(CHENG_KEYS, CHENG[name], strict=True))
    firm = ("shear_stiffness_mpa_per_mm", "peak_shear_mpa", "residual_shear_mpa", "softening_m")
    assert_recovers(found, **{key: truth[key] for key in (*firm, "peak_slip_mm")})
    own, tang, xie = (curve.r_squared for curve in found.curves)
    assert own > 0.999 and own > tang > 0.8 and own > xie > 0.5


def test_a_backward_first_loading_and_its_return_are_sorted_out(table):
    slip = np.linspace(0, 8, 200)
    shear = np.array([cheng(u, *CHENG["S7"]) for u in slip])
    path = table("slip_mm,shear_mpa", -np.append(slip, slip[::-1]), np.append(-shear, [5] * 200))
    found = fit("cheng", path)
    assert found.joint["residual_shear_mpa"] == pytest.approx(5.06, rel=1e-3)
    assert "turns back at 8 mm" in found.warnings[0]


def test_the_comparisons_follow_their_equations():
    assert jafari_friction(2, 0.5, 0.4, -0.33, 1.44, 0.12, 0.3) == pytest.approx(1.579, abs=1e-3)
    shared = {"stiffness": 4, "yield_slip": 1, "peak_slip": 2, "peak": 6, "residual": 3}
    slip = np.array([0.5, 1.5, 4, 9])
    tang = tang_shear(slip, **shared, m1=0.1, n1=0.2, a=1, b=2, residual_slip=8)
    assert tang == pytest.approx([2, 5.25, 3.75, 3])
    xie = xie_shear(np.array([0.5, 2 - 1e-6, 2, 2 + 1e-6, 50]), **shared)
    assert xie == pytest.approx([2, 6, 6, 6, 3], abs=1e-9)


def test_data_that_cannot_fix_a_parameter_say_so(table):
    def warnings(law, *columns, **known):
        return " ".join(fit(law, table(*columns), **known).warnings)

    assert "cannot fix wear_b" in warnings("dong", "n,Rs", CYCLES, np.ones(10))
    assert "cannot fix wear_b" in warnings("dong", "n,Rs", CYCLES, noisy(np.full(10, 0.3), 0.01))
    assert "extrapolated" in warnings("dong", "n,Rs", CYCLES, wear(CYCLES, b=20))
    one_stress = ("sn_mpa,tau_mpa", [2] * 4, [2.0, 2.1, 1.9, 2.05])
    assert "cannot fix jrc" in warnings("barton-bandis", *one_stress, jcs_mpa=80)
    slip = np.linspace(0, 3.5, 100)
    short = ("u_mm,tau_mpa", slip, [cheng(u, *CHENG["S7"]) for u in slip])
    assert "cannot fix residual_shear_mpa" in warnings("cheng", *short)


@pytest.mark.parametrize(
    ("law", "text", "words"),
    [
        ("dong", "n,Rs\n1,0.6\n2,0.4", "too few points: 2 usable"),
        ("dong", "n,colour\n1,0.6\n2,0.4", "no column for the wear .* 'colour'"),
        ("dong", "n,Rs\n1,60\n2,40\n3,30", "line 2: the wear coefficient is 60"),
        ("dong", "n,tau_mpa\n0,2\n1,1.5\n2,1", "line 2: the cycle is 0"),
        ("dong", "n,tau_mpa\n1,2\n2,1.5\n3,1", "normal_stress_mpa"),
        ("coulomb", "normal (furlong),shear (MPa)\n1,1\n2,2", "unknown unit 'furlong'"),
        ("coulomb", "normal_mpa,shear_stress_kn\n1,1\n2,2", "unknown unit 'kn'"),
        ("coulomb", "normal,shear\n1,1\n2,2", "has no unit.*stress_unit"),
        ("coulomb", "sn_mpa,tau_mpa,peak_kpa\n1,1,1\n2,2,2", "could each be"),
        ("coulomb", "sn_mpa,tau_mpa\n1,1\n-2,2", "line 3: the normal stress is -2"),
        ("coulomb", "sn_mpa;tau_mpa\n1;1 MPa\n2;2 MPa", "line 2: '1 MPa' is not a number"),
        ("barton-bandis", "sn_mpa,tau_mpa\n1,1\n2,2", "jcs_mpa"),
        ("cheng", "u_mm,tau_mpa\n0,0\n1,1\n2,2", "too few points"),
        ("cheng", "u_mm,tau_mpa\n0,0\n0,0", "too few points"),
    ],
)
def test_bad_tables_are_named(tmp_path, law, text, words):
    (tmp_path / "lab.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"lab\.csv.*{words}"):
        fit(law, tmp_path / "lab.csv")
