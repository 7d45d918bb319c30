"""Every law is the same law in a run, a sweep, a threshold, a map and the shear box."""

import numpy as np
import pytest

import slidesim
from tests.analyses.map.samples import RECORD, SLAB, hillside, mapped, raster
from tests.cases import noise
from tests.joints import papers
from tests.joints.examples import JOINTS

PGA = "motion.scale_to_pga_g"
DEEP = {"dip_deg": 20, "thickness_m": 160, "unit_weight_kn_m3": 25}
STRESS_MPA = 4 * np.cos(np.radians(20))


def slid_one_way(joint):
    """A block's slip in m and static strength in Pa, at a constant normal stress."""
    scenario = slidesim.Scenario(
        slope=DEEP,
        joint=joint,
        motion={"record": noise(2, pga=3), "polarity": "normal"},
        analysis={"shaking": "parallel", "sliding": "downslope"},
    )
    history = slidesim.run(scenario).isel(polarity=0)
    return history.displacement.values, (history.shear_strength / history.rate_factor).values


@pytest.mark.parametrize("name", ["coulomb", "barton-bandis", "cheng predicted", "cheng given"])
def test_a_sliding_block_follows_the_shear_box_from_its_peak_on(name):
    slip, strength = slid_one_way(JOINTS[name])
    path, box = papers.static_test(JOINTS[name], STRESS_MPA, path_mm=[40], step_mm=0.002)
    peak = path.position[box.shear_stress.argmax()]
    early = slip < 0.03
    assert len(np.unique(slip[early])) > 3
    expected = np.interp(peak + slip[early], path.position, box.shear_stress)
    assert strength[early] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("name", ["dong", "belem dilatant", "belem non-dilatant"])
def test_a_sliding_block_passes_the_shear_boxs_strength_of_each_cycle(name):
    slip, strength = slid_one_way(JOINTS[name])
    peaks = papers.cycle_peaks(JOINTS[name], STRESS_MPA, 4) * 1e6
    assert slip[-1] > 0.12 and strength[0] == pytest.approx(peaks[0], rel=1e-12)
    for cycle, peak in enumerate(peaks[1:], 1):
        after = np.searchsorted(slip, 0.04 * cycle)
        assert (strength[after - 1] - peak) * (strength[after] - peak) < 0


@pytest.mark.parametrize("name", [name for name in JOINTS if name[:5] in ("cheng", "belem")])
def test_sweeps_thresholds_and_maps_give_what_a_run_gives(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    joint, slope = JOINTS[name].model_dump(exclude_none=True), {**SLAB, "dip_deg": 25}

    def at(pga, **tables):
        motion = {"file": RECORD, "scale_to_pga_g": pga}
        return slidesim.Scenario(slope=slope, joint=joint, motion=motion, **tables)

    slips = slidesim.run(at(1.5)).permanent_displacement.values
    assert np.isfinite(slips).all() and slips.max() > 1e-3
    study = slidesim.sweep(at(1, sweep={"vary": {PGA: [1.0, 1.5]}}))
    assert study.permanent_displacement.values[:, 1] == pytest.approx(slips, rel=1e-12)
    found = slidesim.threshold(at(1), abs(slips).max()).results[abs(slips).argmax()]
    assert found.value == pytest.approx(1.5, rel=1e-3)
    raster("dem.tif", hillside(25))
    cell = mapped({"pga_g": 1.5}, joint=joint).permanent_displacement[3, 3]
    assert abs(float(cell)) == pytest.approx(abs(slips).max(), rel=1e-5)
