"""Wedges, sections, softening, free sliding and run-on in sweeps and thresholds."""

import numpy as np
import pytest

import slidesim
from slidesim import InputError
from slidesim.scenario.loading import overridden, scenario_from
from tests.cases import JOINTS, noise, write_record

SOFT = {
    "law": "softening",
    "friction_deg": 36,
    "residual_friction_deg": 33,
    "softening_slip_m": 0.2,
}
NAMED = {"bedding": JOINTS["barton-bandis"], "cross": SOFT}
WEDGE = {"geometry": "wedge", "dip_deg": 40, "dip_direction_deg": 130, "second_dip_deg": 65}
WEDGE |= {"second_dip_direction_deg": 240, "face_angle_deg": 70, "face_direction_deg": 180}
WEDGE |= {"face_height_m": 30, "unit_weight_kn_m3": 26}
SECTION = {"geometry": "section", "ground": [[0, 0], [30, 30], [120, 30]], "unit_weight_kn_m3": 25}
SECTION |= {"base": [[0, 0], [30, 4], [90, 30]], "interface_friction_deg": 25}
SLAB = {"dip_deg": 30, "dip_direction_deg": 70, "thickness_m": 9, "unit_weight_kn_m3": 25}
SINGLE, PAIR = {"record": noise(3, 1.0)}, {"north": "n.csv", "east": "e.csv", "scale_to_pga_g": 0.9}


@pytest.fixture(autouse=True)
def _two_components(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_record("n.csv", noise(1))
    write_record("e.csv", noise(2))


def on_two_joints(slope):
    return {"slope": {**slope, "joints": list(NAMED)}, "joints": NAMED}


def run_with(base, keys):
    return slidesim.run(scenario_from(overridden(base.document(), keys), None))


@pytest.mark.parametrize(
    ("tables", "motion", "vary"),
    [
        (on_two_joints(WEDGE), PAIR, {"joints.bedding.jrc": [4, 9], "slope.dip_deg": [36, 42]}),
        (on_two_joints(WEDGE), [SINGLE, SINGLE], {"joints.cross.law": ["coulomb", "softening"]}),
        (
            on_two_joints(SECTION),
            SINGLE,
            {"joints.cross.softening_slip_m": [0.01, 1], "slope.interface_lean_deg": [0, 9]},
        ),
        ({"slope": SLAB, "joint": SOFT}, PAIR, {"analysis.sliding": ["free", "two-way"]}),
        (
            {"slope": SLAB, "joint": {**SOFT, "residual_friction_deg": 20}},
            SINGLE,
            {"analysis.runout_m": [20, 50], "analysis.seismic_coefficient": [0.1, 0.2]},
        ),
    ],
)
def test_every_case_equals_a_run(tables, motion, vary):
    sweep, analysis = {"vary": vary, "baselines": True}, {"seismic_coefficient": 0.1}
    base = slidesim.Scenario(**tables, motion=motion, sweep=sweep, analysis=analysis)
    study = slidesim.sweep(base)
    assert "Varying" not in study.attrs["warnings"]
    assert study["permanent_displacement"].all()
    assert {"pseudostatic_factor_of_safety", "initial_yield_acceleration"} < set(study)
    for index in np.ndindex(study["status"].shape[1:]):
        case = study.isel(dict(zip(study["status"].dims[1:], index, strict=True)))
        run = run_with(
            base, {key: values[i] for (key, values), i in zip(vary.items(), index, strict=True)}
        )
        run = run.isel(record=0)
        for name in set(case) & set(run):
            found = case[name].sel(baseline=run["baseline"]) if "baseline" in name else case[name]
            np.testing.assert_allclose(found, run[name], rtol=1e-9, err_msg=name)


def test_statics_lie_only_on_the_dimensions_that_change_them():
    jrc = {"distribution": "uniform", "min": 4, "max": 9}
    sweep = {"vary": {"motion.scale": [1, 2], "joints.bedding.jrc": jrc}, "samples": 4}
    study = slidesim.sweep(slidesim.Scenario(**on_two_joints(WEDGE), motion=SINGLE, sweep=sweep))
    assert study["static_factor_of_safety"].dims == ("sample",)
    assert (np.diff(study["static_factor_of_safety"].sortby(study["joints_bedding_jrc"])) > 0).all()


LOCKING = {
    **SECTION,
    "ground": [[0, 0], [10, 30], [120, 30]],
    "base": [[0, 0], [30, -12], [50, 30]],
}
PLAIN = {"law": "coulomb", "friction_deg": 25, "cohesion_kpa": 20}


def test_a_chain_that_locks_is_refused_before_the_work_and_ends_a_search(monkeypatch):
    monkeypatch.setattr("slidesim.analyses.sweep.cases.solve", pytest.fail)
    key = "slope.interface_friction_deg"
    tables = {"slope": {**LOCKING, "interface_friction_deg": 0}, "joint": PLAIN, "motion": SINGLE}
    with pytest.raises(InputError) as caught:
        slidesim.sweep(slidesim.Scenario(**tables, sweep={"vary": {key: [0, 80]}}))
    assert caught.value.code == "chain-locks"
    (found,), warnings = slidesim.threshold(
        slidesim.Scenario(**tables), key=key, factor_of_safety=0.1
    )
    assert np.isnan(found.value)
    assert "locks" in warnings[0]


@pytest.mark.parametrize(
    ("slope", "key"),
    [
        (WEDGE, "slope.anchor_force_kn"),
        ({**WEDGE, "face_height_m": 900}, "slope.anchor_force_kn"),
        (SECTION, "slope.anchor_force_kn_per_m"),
        (WEDGE, "joints.cross.cohesion_kpa"),
    ],
)
def test_a_run_at_the_threshold_slides_that_far(slope, key):
    base = slidesim.Scenario(**on_two_joints(slope), motion=SINGLE)
    value = slidesim.threshold(base, 0.01, key=key, over="worst").suite.value
    slips = run_with(base, {key: value})["permanent_displacement"]
    assert slips.max() == pytest.approx(0.01, rel=1e-4)


@pytest.mark.parametrize(
    "target", [{"factor_of_safety": 1.65981}, {"pseudostatic_factor_of_safety": 1.24287}]
)
def test_the_friction_that_gives_a_sections_known_factor_of_safety(target):
    joint, analysis = {**PLAIN, "friction_deg": 40}, {"seismic_coefficient": 0.1}
    unshaken = slidesim.Scenario(slope=SECTION, joint=joint, analysis=analysis)
    (found,), _ = slidesim.threshold(unshaken, key="joint.friction_deg", **target)
    assert found.value == pytest.approx(25, rel=1e-4)
