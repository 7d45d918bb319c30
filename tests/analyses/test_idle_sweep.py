"""A sweep names the keys that it does not use, and gives the warnings of a run."""

import json

import pytest

import slidesim
from tests.cases import JOINT, JOINTS, SLOPE, noise, scenario

NEWMARK = {"geometry": "newmark", "ky_g": 0.1}
DRY = {"law": "coulomb", "friction_deg": 31}
DIPS = {"slope.dip_deg": [18, 22]}


def uniform(low, high):
    return {"distribution": "uniform", "min": low, "max": high}


def warnings_of(result):
    return json.loads(result.attrs["warnings"])


def idle(vary, slope=SLOPE, joint=DRY, **keys):
    study = slidesim.sweep(scenario(slope, joint, noise(1), sweep={"vary": vary, **keys}))
    return [text for text in warnings_of(study) if "no effect" in text]


@pytest.mark.parametrize(
    ("keys", "name"),
    [({"seed": 4}, "sweep.seed"), ({"sampler": "latin-hypercube"}, "sweep.sampler")],
)
def test_an_option_of_sampling_on_a_grid(keys, name):
    (warning,) = idle(DIPS, **keys)
    assert name in warning
    assert not idle({"slope.dip_deg": uniform(18, 22)}, samples=4, **keys)


def test_baselines_with_no_joint():
    (warning,) = idle({"slope.ky_g": [0.1, 0.2]}, NEWMARK, baselines=True)
    assert "sweep.baselines" in warning
    assert not idle(DIPS, baselines=True)


def test_a_heat_map_of_one_value():
    vary = DIPS | {"joint.friction_deg": [30]}
    (warning,) = idle(vary, heat_map=list(vary))
    assert "sweep.heat_map" in warning


@pytest.mark.parametrize(("values", "keys"), [([5, 50], {}), (uniform(5, 50), {"samples": 8})])
def test_the_thickness_cancels_out_without_cohesion(values, keys):
    vary = DIPS | {"slope.thickness_m": values}
    (warning,) = idle(vary, **keys)
    assert "Varying slope.thickness_m" in warning
    assert not idle(vary, joint=JOINTS["coulomb"], **keys)


@pytest.mark.parametrize(
    "tables",
    [
        {"slope": SLOPE | {"thickness_m": 0.001}},
        {"joint": JOINT | {"jcs_mpa": 0.5}},
        {"slope": SLOPE | {"dip_direction_deg": 135}},
    ],
)
def test_a_sweep_warns_of_what_a_run_warns_of(tables):
    tables = {"motion": noise(2, pga=1.5)} | tables
    expected = warnings_of(slidesim.run(scenario(**tables)))
    study = slidesim.sweep(scenario(**tables, sweep={"vary": {"slope.dip_deg": [20]}}))
    assert expected
    assert [text.removesuffix(" (1 of 1 cases)") for text in warnings_of(study)] == expected
