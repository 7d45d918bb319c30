"""Slopes that cannot be analysed are refused, each with its key and a remedy."""

import pytest

import slidesim
from slidesim.scenario.loading import overridden, scenario_from
from tests.cases import noise
from tests.geometry.examples import (
    SECTION,
    SLOPES,
    THREE_BLOCKS,
    WEDGE,
    coulomb,
    on_joints,
    softening,
    solved,
)
from tests.joints.examples import JOINTS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
SHARP = SECTION | {"base": [[0, 0], [30, -12], [45, 30]], "interface_friction_deg": 45}


def the_problem(work, *arguments, **tables):
    with pytest.raises(slidesim.InputError) as caught:
        work(*arguments, **tables)
    (problem,) = caught.value.problems
    return problem


@pytest.mark.parametrize(
    ("slope", "words"),
    [
        (
            WEDGE | {"second_dip_deg": 40, "second_dip_direction_deg": 120},
            "parallel.*second_dip_deg",
        ),
        (WEDGE | {"face_angle_deg": 20}, "does not come out of the face.*face_angle_deg"),
        (WEDGE | {"face_direction_deg": 0}, "does not come out of the face.*face_direction_deg"),
        (WEDGE | {"top_angle_deg": 35}, "never reaches the top.*top_angle_deg"),
        (WEDGE | {"dip_direction_deg": 175}, "dip_direction_deg runs parallel to the crest"),
        (WEDGE | {"dip_deg": 0}, "never reaches the top.*dip_deg"),
        (SECTION | {"base": [[0, 0], [20, 25], [90, 30]]}, "point 2 of base is not below.*y = 20"),
        (SECTION | {"base": [[0, 0], [30, 4], [90, 35]]}, "point 3 of base is not below"),
        (
            SECTION | {"ground": [[0, 0], [30, 30], [60, 5], [90, 30]]},
            "segment 2 of base passes above",
        ),
        (SECTION | {"base": [[0, 0], [30, 4], [20, 10]]}, "base runs backward.*point 3"),
        (SECTION | {"base": [[0, -5], [30, 4], [90, 30]]}, "base must start on the ground"),
        (SECTION | {"base": [[0, 0], [30, 4], [190, 30]]}, "beyond ground; extend"),
        (SECTION | {"ground": [[120, 30], [30, 30], [0, 0]]}, "ground runs backward"),
        (SECTION | {"water_table": [[50, 9], [0, 0]]}, "water_table runs backward"),
        (
            SECTION | {"ground": [[0, 30], [60, 30], [90, 0]], "base": [[0, 30], [60, 4], [90, 0]]},
            "mirror",
        ),
        (
            THREE_BLOCKS | {"interface_lean_deg": [50, -40]},
            "bends 1 and 2 cross.*interface_lean_deg",
        ),
        (SECTION | {"interface_lean_deg": 80}, "leans into the base.*interface_lean_deg"),
        (SECTION | {"interface_lean_deg": [5, 5]}, "interface_lean_deg has 2 angles"),
        (SECTION | {"interface_friction_deg": None}, "interface_friction_deg is missing"),
        (SECTION | {"anchor_block": 3}, "anchor_block is 3"),
        (SECTION | {"base": [[0, 0], [90, 30]], "search_toe": True}, "search_toe needs a bend"),
        (SHARP, "locks at bend 1.*interface_friction_deg"),
    ],
)
def test_a_shape_that_cannot_slide(slope, words):
    with pytest.raises(slidesim.InputError, match=words) as caught:
        solved(slope, coulomb(40))
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize(
    ("slope", "joints", "words"),
    [
        (WEDGE, [coulomb(30)] * 3, "slope.joints has 3 names, but this wedge has 2"),
        (THREE_BLOCKS, [coulomb(30)] * 2, "slope.joints has 2 names, but this section has 3"),
        (WEDGE, [coulomb(30), softening(30, 35, 0.1)], "[joints.b] residual_friction_deg is above"),
        (WEDGE, softening(30, 25, 0.1, residual_cohesion_kpa=5), "residual_cohesion_kpa is above"),
        (WEDGE, [coulomb(30), 7], "joints.b must be a table"),
    ],
)
def test_joints_that_do_not_fit(slope, joints, words):
    assert words in the_problem(on_joints, slope, joints)


@pytest.mark.parametrize("slope", [WEDGE, SECTION], ids=["wedge", "section"])
@pytest.mark.parametrize(
    "analysis",
    [{"sliding": "free"}, {"sliding": "two-way"}, {"shaking": "parallel"}, {"method": "decoupled"}],
)
def test_an_analysis_that_makes_no_sense(slope, analysis):
    problem = the_problem(on_joints, slope, coulomb(30), analysis=analysis)
    assert f"analysis.{next(iter(analysis))}" in problem


@pytest.mark.parametrize("geometry", ["wedge", "section"])
@pytest.mark.parametrize("law", ["coulomb", "dong", "cheng predicted"])
def test_one_bad_key_is_one_problem(geometry, law):
    count = 2 if geometry == "wedge" else 3
    document = {"slope": SLOPES[geometry] | {"joints": ["a"] * count}, "joints": {"a": JOINTS[law]}}
    for key, field in type(scenario_from(document, None).slope).model_fields.items():
        wrongs = ["many", [[1]], {"x": 1}, [], *[None] * field.is_required()]
        for wrong in wrongs:
            changed = overridden(document, {f"slope.{key}": wrong})
            assert key in the_problem(scenario_from, changed, None), wrong
        if field.is_required():
            slope = {f"{k}x" if k == key else k: value for k, value in document["slope"].items()}
            assert f"did you mean {key}?" in the_problem(
                scenario_from, document | {"slope": slope}, None
            )


@pytest.mark.parametrize(
    ("slope", "vary", "words"),
    [
        (WEDGE, {"slope.face_angle_deg": [70, 20]}, "does not come out of the face"),
        (WEDGE, {"slope.top_angle_deg": [0, 35]}, "never reaches the top"),
        (WEDGE, {"joints.b.residual_friction_deg": [20, 45]}, "above the peak"),
        (WEDGE, {"slope.joints": [["a", "b"], ["a", "b", "b"]]}, "3 names"),
        (SECTION, {"slope.interface_lean_deg": [0, 80]}, "leans into the base"),
        (SECTION, {"slope.base": [SECTION["base"], [[0, 0], [20, 25], [90, 30]]]}, "not below"),
        (SHARP, {"slope.interface_friction_deg": [0, 45]}, "locks at bend 1"),
    ],
)
def test_a_sweep_is_refused_before_the_work(slope, vary, words, monkeypatch):
    monkeypatch.setattr("slidesim.solvers.batch.slide", pytest.fail)
    joints = [coulomb(30), softening(30, 25, 0.1)]
    with pytest.raises(slidesim.InputError, match=words):
        slidesim.sweep(on_joints(slope, joints, noise(0), sweep={"vary": vary}))
