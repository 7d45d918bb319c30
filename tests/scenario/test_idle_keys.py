"""A key either changes the answer, or is named in a warning."""

import json

import numpy as np
import pytest

import slidesim
from tests.cases import JOINT, SLOPE, noise, scenario
from tests.joints.examples import JOINTS

PLANE = {
    "geometry": "plane",
    "dip_deg": 20,
    "unit_weight_kn_m3": 25,
    "face_height_m": 60,
    "face_angle_deg": 60,
}
NEWMARK = {"geometry": "newmark", "ky_g": 0.1}
MOTION = {"record": noise(1, pga=1.0), "polarity": "normal"}


def warnings_of(result):
    return json.loads(result.attrs["warnings"])


@pytest.mark.parametrize(
    ("tables", "key"),
    [
        ({"slope": SLOPE | {"dip_direction_deg": 140}}, "dip_direction_deg"),
        ({"slope": PLANE | {"anchor_angle_deg": 15}}, "anchor_angle_deg"),
        ({"slope": NEWMARK, "analysis": {"shaking": "parallel"}}, "shaking"),
        (
            {"slope": NEWMARK | {"thrust_angle_deg": 9}, "analysis": {"sliding": "downslope"}},
            "thrust_angle_deg",
        ),
        ({"analysis": {"magnitude": 7.0}}, "magnitude"),
        ({"motion": MOTION | {"filter_order": 2}}, "filter_order"),
        ({"joint": JOINT | {"rate_floor": 1, "rate_decay_s_per_mm": 3}}, "rate_decay_s_per_mm"),
        ({"joint": JOINT | {"cycle_count": "episode", "cycle_travel_mm": 90}}, "cycle_travel_mm"),
        ({"sweep": {"vary": {"joint.jrc": [4, 6]}}}, "[sweep] table"),
    ],
)
def test_an_idle_key_is_named(tables, key):
    result = slidesim.run(scenario(**{"motion": MOTION} | tables))
    assert [text for text in warnings_of(result) if "no effect" in text and key in text]


@pytest.mark.parametrize("slope", [SLOPE, PLANE, NEWMARK])
def test_a_plain_scenario_has_no_idle_key(slope):
    assert "no effect" not in slidesim.run(scenario(slope, motion=MOTION)).attrs["warnings"]


@pytest.mark.parametrize("joint", JOINTS.values(), ids=JOINTS)
def test_every_optional_number_of_a_law_matters_or_is_named(joint):
    def run(**changes):
        keys = joint.model_dump(exclude_unset=True) | {"law": joint.law} | changes
        result = slidesim.run(scenario(SLOPE | {"dip_deg": 24}, keys, MOTION))
        return result["displacement"].values, " ".join(warnings_of(result))

    slip, _ = run()
    silent = []
    # These two act only where they are the tighter of two bounds.
    bounds = ["max_friction_deg"] + ["wear_a"] * (joint.law == "dong-barton-bandis")
    for key, field in type(joint).model_fields.items():
        if joint.is_numeric(key) and not field.is_required() and key not in bounds:
            try:
                changed, said = run(**{key: 0.99 * (getattr(joint, key) or 0.9)})
            except ValueError:
                continue  # it is refused beside the other keys
            same = np.array_equal(changed, slip, equal_nan=True)
            if same != (f"{key} has no effect" in said):
                silent.append(key)
    assert silent == []


@pytest.mark.parametrize("method", ["rigid", "decoupled", "coupled"])
def test_a_sweep_warns_of_a_slip_that_the_slammer_scheme_cuts_short(method):
    steady = slidesim.Record(np.full(200, 0.3), 0.01)
    mass = {} if method == "rigid" else {"height_m": 5, "vs_m_s": 900}
    study = scenario(
        NEWMARK | mass,
        motion=steady,
        analysis={"scheme": "slammer", "method": method},
        sweep={"vary": {"slope.ky_g": [0.1, 2.0]}},
    )
    (warning,) = [text for text in warnings_of(slidesim.sweep(study)) if "slides at" in text]
    speed = float(warning.split("slides at ")[1].split()[0])
    assert speed == pytest.approx((0.3 - 0.1) * 9.80665 * 2, rel=0.02)
    assert "(1 of 2 cases)" in warning
