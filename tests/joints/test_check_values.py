"""Values worked out from the papers' equations, apart from this package."""

import numpy as np
import pytest

from slidesim.joints.barton_bandis import BartonBandis
from slidesim.joints.base import FRESH, WORN_OUT, velocity_factor
from slidesim.joints.cheng import Cheng
from slidesim.joints.dong import regressed_wear
from slidesim.joints.dong_barton_bandis import DongBartonBandis
from slidesim.joints.state import Wear
from slidesim.lab.fitting import fit
from tests.joints import papers
from tests.joints.examples import JOINTS, ROUGH


def strength(joint, stress, wear=FRESH, stage=1, static=None):
    return joint.kernel((static or stress) * 1e6).strength(stress * 1e6, wear, stage) / 1e6


def in_cycle(cycle):
    return FRESH._replace(cycle=cycle)


def warnings(joint, stress):
    return " ".join(caution.text for caution in joint.cautions(stress * 1e6) if caution.where)


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ("J46", (2.0770, 1.6068, 1.0562, 0.8450)),
        ("J16", (2.2738, 1.5767, 1.2442, 1.2281)),
        ("J22", (1.6185, 1.0603, 0.6030, 0.4711)),
        ("J03", (1.9330, 1.0074, 0.5255, 0.4421)),
    ],
)
def test_dong_table_2(sample, expected):
    joint, stress = papers.dong(sample)
    on_block = [strength(joint, stress, in_cycle(n)) for n in (1, 2, 5, 10)]
    assert on_block == pytest.approx(expected, abs=5e-5)
    assert papers.cycle_peaks(joint, stress, 10)[[0, 1, 4, 9]] == pytest.approx(expected, abs=5e-5)


def test_dongs_regressions_miss_table_3_by_the_known_amount():
    misses = []
    for (wall, stress), measured in papers.DONG_WEAR.items():
        a = (0.0039 * stress - 0.0263) * wall - 0.0233 * stress + 1.2222
        held, b = regressed_wear(wall, stress)
        assert held == pytest.approx(min(a, 1))
        # Cycle 0 is 1 by definition, and so no measurement.
        misses.append(a * (np.exp(-np.arange(1, 11) / b) - 1) + 1 - measured[1:])
    assert np.sqrt(np.mean(np.square(misses))) == pytest.approx(0.044, abs=5e-4)
    assert np.abs(misses).max() == pytest.approx(0.097, abs=5e-4)


@pytest.mark.parametrize(
    ("column", "expected"), [((10, 0.8), (0.945, 1.9635)), ((30, 3.2), (0.7019, 2.1356))]
)
def test_fits_to_dongs_table_3(tmp_path, column, expected):
    joint = fit("dong", papers.write_wear(tmp_path, column)).joint
    assert (joint["wear_a"], joint["wear_b"]) == pytest.approx(expected, abs=1e-4)


def test_refitting_table_3_gives_eq_21_but_not_all_of_eq_22(tmp_path):
    joints = [fit("dong", papers.write_wear(tmp_path, column)).joint for column in papers.DONG_WEAR]
    terms = [(stress * wall, wall, stress, 1) for wall, stress in papers.DONG_WEAR]
    a, b = np.linalg.lstsq(terms, [(j["wear_a"], j["wear_b"]) for j in joints])[0].T
    assert a[:3] == pytest.approx([0.0039, -0.0263, -0.0233], abs=1e-4)
    # The paper prints 1.2222. SciPy's curve_fit gives this, and 1.2223 from A to three decimals.
    assert a[3] == pytest.approx(1.221983, abs=1e-5)
    assert b == pytest.approx([-0.0074, 0.0839, -0.429, 1.6927], abs=5e-4)


@pytest.mark.parametrize(
    ("outside", "nearest"), [((80, 0.4), (30, 0.8)), ((30, 8), (30, 3.2)), ((5, 4), (10, 3.2))]
)
def test_dongs_regressions_are_held_to_their_range(outside, nearest):
    a, b = regressed_wear(*outside)
    assert (a, b) == regressed_wear(*nearest) and 0 < a <= 1 and b > 0
    assert "outside" in warnings(JOINTS["dong"].with_values({"jcs_mpa": outside[0]}), outside[1])


def test_dongs_a_is_held_to_one_at_the_corner_of_its_range():
    assert regressed_wear(10, 3.2)[0] == 1  # Eq 21 gives 1.0094


def test_dongs_first_cycle_is_cycle_one():
    for sample, (undulation, _, _, basic, _) in papers.DONG_SAMPLES.items():
        joint, stress = papers.dong(sample)
        assert (2 * undulation + basic > 90) == (undulation >= 33)
        assert np.degrees(joint.initial_angle(stress * 1e6)) < 90


@pytest.mark.parametrize("sample", papers.DONG_SAMPLES)
def test_dongs_law_is_eq_20_as_printed_whatever_a_is(sample):
    joint, stress = papers.dong(sample)
    expected = papers.dong_as_printed(sample, np.arange(1, 11))
    for wear_a in (None, 0.1):
        found = papers.cycle_peaks(joint.model_copy(update={"wear_a": wear_a}), stress, 10)
        assert found == pytest.approx(expected, rel=1e-10)


def test_dong_warns_of_steep_teeth():
    assert "Above 70°" in warnings(*papers.dong("J10"))
    assert not warnings(*papers.dong("J14"))


def test_the_velocity_factor_reads_a_in_seconds_per_millimetre():
    joint = JOINTS["dong"]
    factors = velocity_factor(np.array([0, -0.04e-3, 1]), joint.rate_floor, joint.rate_decay)
    assert factors == pytest.approx([1, 0.9 + 0.1 / np.e, 0.9])


@pytest.mark.parametrize(
    ("sample", "scaled", "peaks"),
    [
        ((10, 100, 0.3), (8.0274, 71.922, 1.7751), {3: 2.6148, 10: 7.5023, 30: 19.5182}),
        ((15, 150, 0.1), (15, 150, 1.0451), {2: 3.2164}),
        ((15, 150, 1), (7.5178, 53.222, 3.8917), {2: 1.7211}),
    ],
)
def test_fei_and_choo_table_2(sample, scaled, peaks):
    joint = papers.barton(*sample)
    assert np.multiply(joint.at_block_scale(), [1, 1e-6, 1e3]) == pytest.approx(scaled, rel=5e-5)
    for stress, peak in peaks.items():
        path, response = papers.static_test(joint, stress, path_mm=[10])
        assert strength(joint, stress) == pytest.approx(peak, abs=5e-5)
        assert response.shear_stress.max() / 1e6 == pytest.approx(peak, abs=5e-5)
        assert path.position[response.shear_stress.argmax()] * 1e3 == pytest.approx(scaled[2], 5e-5)


def test_roughness_is_gone_and_stays_gone_past_a_hundred_peak_slips():
    joint = papers.barton(15, 150, 0.1)
    _, response = papers.static_test(joint, 2, path_mm=[300], step_mm=0.2)
    plain = 2 * np.tan(np.radians(30))
    assert (strength(joint, 2, WORN_OUT), response.shear_stress[-1] / 1e6) == pytest.approx(
        [plain] * 2
    )


def test_roughness_runs_out_at_100_3_peak_slips():
    law = papers.barton(15, 150, 0.1).kernel(2e6)
    before, after = (FRESH._replace(forward=(n - 1) * law.peak_slip) for n in (100.25, 100.35))
    assert law.mobilized_jrc(before, 1) > 0 == law.mobilized_jrc(after, 1)


def test_the_combined_law_without_wear_is_barton_bandis():
    plain = BartonBandis(**ROUGH)
    combined = DongBartonBandis(**ROUGH, basic_friction_deg=30, wear_a=0, rate_floor=1)
    for stage in range(1, 5):
        wear = Wear(2.5, 0.02, 0.003, 0.06)
        assert strength(combined, 3, wear, stage) == pytest.approx(strength(plain, 3, wear, stage))
    loops = [papers.static_test(joint, 3, cycles=2)[1].shear_stress for joint in (plain, combined)]
    assert loops[0] == pytest.approx(loops[1])


def test_chengs_mean_errors():
    predicted, measured = papers.cheng_predictions()
    errors = 100 * np.abs(predicted / measured - 1).mean(axis=0)
    assert errors == pytest.approx([6.36, 6.97, 6.37], abs=5e-3)


def test_chengs_predicted_shape():
    joint, _ = papers.cheng("S6")
    curve = joint.curve(12e6)
    assert (curve.n, curve.t, curve.m) == pytest.approx((11.921, 0.41877, 1.50317), rel=1e-4)
    assert curve.residual_shear == pytest.approx(6.0854e6)
    assert curve.shear(0.855 * curve.peak_slip) == pytest.approx(0.912 * curve.peak_shear)


def test_chengs_given_curve_and_its_strength_on_the_block():
    joint = papers.cheng_as_measured("S6")
    shear = joint.curve(12e6).shear(np.array([0.1, 1.03, 2.2, 2.4, 3.4]) * 1e-3) / 1e6
    yielding = 10.733 * 0.17 * 0.58 * 0.37**9.733 / (0.17**10.733 + 9.733 * 0.37**10.733) + 8.24
    softened = 2.16 * np.exp(-0.5865) + 6.66
    assert shear == pytest.approx([0, 3.73, yielding, 8.82, softened])
    slid = FRESH._replace(travel=1e-3)
    assert strength(joint, 6, slid, static=12) == pytest.approx(softened / 2)
    assert strength(JOINTS["cheng given"], 6, slid) == pytest.approx(softened / 2)


@pytest.mark.parametrize(("stress", "held"), [(0.5, 3), (1.53, 3), (2.1, 3), (40, 24)])
def test_chengs_regressions_are_held_to_their_range(stress, held):
    joint, _ = papers.cheng("S2")
    barton = held * np.tan(np.radians(32.12 + 10.88 * np.log10(83.48 / held)))
    ratio = strength(joint, stress, WORN_OUT) / strength(joint, stress)
    assert ratio == pytest.approx((0.4042 * held + 1.235) / barton)
    assert joint.curve(stress * 1e6).n > 1 and "outside the 3–24" in warnings(joint, stress)


def test_cheng_never_hardens():
    smooth = Cheng(jrc=1, jcs_mpa=50, basic_friction_deg=28)
    assert strength(smooth, 3, WORN_OUT) == strength(smooth, 3)
    assert "does not soften" in warnings(smooth, 3)


@pytest.mark.parametrize(
    ("surface", "cycle", "peaks"),
    [
        ("hammered", 1, {0.3: 0.233, 1.2: 0.948, 4: 3.323}),
        ("hammered", 5, {0.3: 0.235, 1.2: 0.982, 4: 3.727}),
        ("schist", 1, {0.4: 0.610, 0.8: 1.173, 1.2: 1.698, 1.8: 2.421, 2.4: 3.081}),
        ("undulated", 1, {2: 2.317, 6: 5.456}),
        ("undulated", 10, {2: 2.497, 6: 6.261}),
    ],
)
def test_belem_at_constant_stress(surface, cycle, peaks):
    joint = papers.belem(surface)
    for stress, peak in peaks.items():
        assert strength(joint, stress, in_cycle(cycle)) == pytest.approx(peak, abs=5e-4)
        assert papers.cycle_peaks(joint, stress, cycle)[-1] == pytest.approx(peak, abs=5e-4)


def test_belem_at_constant_stiffness_is_eq_26():
    dilation = np.radians(10.3) * np.exp(-(0.21**2) / 0.023 * 10 / 77)
    peak = papers.cycle_peaks(papers.belem("undulated"), 2, normal_stiffness_mpa_per_mm=1)
    assert peak == pytest.approx((2 + 10 * np.tan(dilation)) * 2.317 / 2, rel=3e-4)


def test_belems_dilation_at_constant_stress_follows_his_table_4():
    measured = np.array(papers.BELEM_SCHIST)
    angles = [papers.belem("schist").dilation_angle(stress * 1e6) for stress in measured[:, 0]]
    assert np.degrees(angles) == pytest.approx(measured[:, 2], abs=0.7)


def test_belems_table_6_needs_another_roughness_than_table_2s():
    schist = papers.belem("schist")
    implied = schist.with_values({"roughness_degree": 0.43**2 / 3.14})
    for stress, stiffness, angle, _, _ in papers.BELEM_STIFF["schist"]:
        ours, theirs = (j.dilation_angle(stress * 1e6, stiffness * 1e9) for j in (schist, implied))
        assert np.degrees(theirs) == pytest.approx(angle, abs=0.015)
        assert np.degrees(ours) < angle - 0.4
