import numpy as np
import pytest

from slidesim.core.errors import InputError
from slidesim.joints.softening import Softening
from slidesim.lab.fitting import fit
from slidesim.lab.shear_box import shear_box
from slidesim.lab.shear_table import ShearTest

KEYS = {
    "friction_deg": 38,
    "cohesion_kpa": 120,
    "residual_friction_deg": 27,
    "residual_cohesion_kpa": 30,
    "softening_slip_m": 0.00613,
}
SHAPES = ("exponential", "linear")
STRESSES = (400, 900, 1500)


def strength_kpa(normal_kpa, slip_mm, shape="exponential"):
    peak = 120 + normal_kpa * np.tan(np.radians(38))
    residual = 30 + normal_kpa * np.tan(np.radians(27))
    left = 0.05 ** (slip_mm / 6.13) if shape == "exponential" else np.maximum(1 - slip_mm / 6.13, 0)
    return residual + (peak - residual) * left


@pytest.fixture
def table(tmp_path):
    def write(header, rows):
        np.savetxt(tmp_path / "data.csv", rows, "%.10g", ",", header=header, comments="")
        return tmp_path / "data.csv"

    return write


@pytest.fixture
def log(table):
    """Tests that rise to their peak at 1 mm."""

    def write(stresses=STRESSES, shape="exponential", noise=0.0, end=15):
        slip, random, rows = np.arange(10 * end + 1) / 10, np.random.default_rng(2), []
        for normal in stresses:
            shear = strength_kpa(normal, np.maximum(slip - 1, 0), shape) * np.minimum(slip, 1)
            rows += zip(
                0 * slip + normal, slip, shear + random.normal(0, noise, slip.size), strict=True
            )
        return table("Normal stress (kPa),Slip (mm),Shear stress (kPa)", rows)

    return write


@pytest.mark.parametrize("shape", SHAPES)
def test_the_shear_box_follows_the_travel_through_a_reversal(shape):
    test = ShearTest(normal_stress_mpa=0.9, path_mm=[4, -3])
    path, (response,), warnings = shear_box(Softening(**KEYS, softening_shape=shape), test)
    travel = np.cumsum(np.abs(np.diff(path.position)))
    expected = np.sign(np.diff(path.position)) * strength_kpa(900, 1e3 * travel, shape)
    np.testing.assert_allclose(response.shear_stress[1:], 1e3 * expected, rtol=1e-9)
    assert np.abs(travel - 0.00613).min() < 1e-12
    assert (warnings, response.dilation.any()) == ([], False)


@pytest.mark.parametrize(
    "names",
    ["peak_shear_kpa,residual_shear_kpa", "Peak (kPa),Residual (kPa)", "tau_p_kpa,tau_r_kpa"],
)
def test_both_envelopes_from_a_table(table, names):
    rows = [(n, strength_kpa(n, 0), strength_kpa(n, np.inf)) for n in STRESSES]
    found = fit("softening", table(f"normal_stress_kpa,{names}", rows))
    assert found.joint.pop("softening_slip_m") is None
    assert found.joint.pop("law") == "softening"
    assert found.joint == pytest.approx(dict(list(KEYS.items())[:4]), rel=1e-5)
    assert found.warnings == []


@pytest.mark.parametrize("shape", SHAPES)
def test_the_whole_law_from_curves(log, shape):
    found = fit("softening", log(shape=shape))
    assert Softening(**found.joint).softening_shape == shape
    assert {key: found.joint[key] for key in KEYS} == pytest.approx(KEYS, rel=1e-4)
    assert found.warnings == []
    noisy = fit("softening", log(shape=shape, noise=3))
    assert {key: noisy.joint[key] for key in KEYS} == pytest.approx(KEYS, rel=0.05)


def test_one_curve_gives_secant_angles(log):
    found = fit("softening", log([900]))
    secant = np.degrees(np.arctan(strength_kpa(900, 0) / 900))
    assert found.joint["friction_deg"] == pytest.approx(secant, rel=1e-5)
    assert found.joint["softening_slip_m"] == pytest.approx(0.00613, rel=1e-4)
    assert [warning.code for warning in found.warnings] == ["cohesion-assumed"]


def test_curves_that_end_early(log):
    assert [one.code for one in fit("softening", log(end=4)).warnings] == ["fit-extrapolated"]
    with pytest.raises(InputError) as caught:
        fit("softening", log(end=1))
    assert caught.value.code == "no-softening"


def test_a_residual_above_its_peak_is_named(table):
    rows = [(1, 0.9, 0.6), (2, 1.2, 1.7), (3, 2.5, 1.7)]
    with pytest.raises(InputError, match=r"line 3.*residual shear stress is 1\.7"):
        fit("softening", table("sn_mpa,peak_mpa,residual_mpa", rows))
