import csv
import math

import numpy as np
import pytest

from slidesim.core.errors import InputError
from slidesim.empirical import (
    INPUTS,
    MODELS,
    estimate,
    models_for,
    probability_of_failure,
    seismic_coefficient,
)
from slidesim.empirical.regressions import mass_shaking

SHAKING = {
    "pga_g": 0.5,
    "pgv_cm_s": 50,
    "arias_m_s": 2.5,
    "magnitude": 7,
    "period_s": 0.4,
    "sa_g": 0.8,
    "mean_period_s": 0.5,
}
# At ky = 0.1 g: the median in cm and the sigma of ln D. The medians are those of USGS SLAMMER,
# USGS groundfailure, OpenQuake or pyNewmarkDisp; Bray & Macedo's is from the formula alone.
KNOWN = {
    "ambraseys_menu_1988": (26.1033, 0.30 * math.log(10)),
    "jibson_2000": (11.2789, 0.375 * math.log(10)),
    "jibson_2007_pga": (9.84583, 0.510 * math.log(10)),
    "jibson_2007_pga_m": (11.6089, 0.454 * math.log(10)),
    "jibson_2007_ia": (16.0862, 0.656 * math.log(10)),
    "jibson_2007_ia_pga": (26.8161, 0.616 * math.log(10)),
    "saygili_rathje_2008_pga": (37.1228, 1.13),
    "saygili_rathje_2008_pga_pgv": (33.3431, 0.5098),
    "saygili_rathje_2008_pga_pgv_ia": (28.8733, 0.358),
    "rathje_saygili_2009_pga_m": (45.5476, 0.86824),
    "bray_travasarou_2007_rigid": (24.7726, 0.66),
    "bray_travasarou_2007_flexible": (47.0444, 0.66),
    "bray_macedo_2019": (32.3345, 0.74),
}


def test_every_reference_row_holds(reference):
    with (reference / "empirical.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["model"] for row in rows} == set(KNOWN)
    for row in rows:
        found = estimate(row["model"], **{key: float(row[key]) for key in INPUTS if row.get(key)})
        assert found.displacement_cm == pytest.approx(float(row["displacement_cm"]), rel=1e-5)


def inputs_of(name):
    return {key: SHAKING[key] for key in MODELS[name].inputs if key != "ky_g"}


@pytest.mark.parametrize("name", KNOWN)
def test_known_values(name):
    found = estimate(name, ky_g=0.1, **inputs_of(name))
    assert (found.displacement_cm, found.sigma_ln) == pytest.approx(KNOWN[name], rel=1e-5)
    assert found.warnings == []


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.filterwarnings("error")
def test_a_grid_of_cells_with_every_special_case(name):
    found = estimate(name, ky_g=[[0.1, 0.0, -0.2], [np.nan, np.inf, 0.1]], **inputs_of(name))
    median = float(estimate(name, ky_g=0.1, **SHAKING).displacement_cm)
    assert median > 1
    expected = [[median, np.inf, np.inf], [np.nan, 0, median]]
    np.testing.assert_allclose(found.displacement_cm, expected, rtol=1e-5)
    assert found.percentile_cm(84)[0, 1] == np.inf
    assert found.percentile_cm(84)[1, 1] == 0
    assert found.warnings == []
    quiet = SHAKING | dict.fromkeys(("pga_g", "pgv_cm_s", "arias_m_s", "sa_g"), 0)
    assert estimate(name, ky_g=0.1, **quiet).displacement_cm == 0


@pytest.mark.parametrize("name", MODELS)
def test_a_stronger_slope_never_slides_further(name):
    slips = estimate(name, ky_g=np.linspace(0.03, 0.7, 200), **SHAKING).displacement_cm
    assert (np.diff(slips) <= 0).all()
    stops = "pga_g" in MODELS[name].inputs and not name.startswith("bray")
    assert (slips[-1] == 0) == stops


def test_bray_and_travasarous_probability_of_no_displacement():
    flexible = estimate(
        "bray_travasarou_2007_flexible", ky_g=0.2, period_s=0.8, sa_g=0.5, magnitude=7
    )
    assert flexible.probability_zero == pytest.approx(0.05417, abs=1e-5)
    rigid = estimate("bray_travasarou_2007_rigid", ky_g=[0.2, 0.3], pga_g=0.3, magnitude=7)
    assert rigid.probability_zero == pytest.approx([0.79263, 0.98305], abs=1e-5)
    assert np.isnan(estimate("jibson_2000", ky_g=0.1, arias_m_s=1).probability_zero)


def test_percentiles_are_those_of_a_sample_with_its_zeros():
    found = estimate("bray_travasarou_2007_rigid", ky_g=0.14, pga_g=0.3, magnitude=7)
    random = np.random.default_rng(1)
    sample = random.lognormal(np.log(found.displacement_cm), 0.66, 400_000)
    sample[random.random(sample.size) < found.probability_zero] = 0
    for percent in (16, 50, 84):
        expected = np.percentile(sample, percent)
        assert found.percentile_cm(percent) == pytest.approx(expected, rel=0.01)
    assert found.percentile_cm(16) == 0
    plain = estimate("ambraseys_menu_1988", ky_g=0.1, pga_g=0.5)
    assert plain.percentile_cm(84.1345) == pytest.approx(26.1033 * 10**0.30, rel=1e-4)
    with pytest.raises(InputError, match="below 100"):
        plain.percentile_cm(100)


def test_jibsons_probability_of_failure():
    expected = [0, 0.015700, 0.150382, 0.322952]
    assert probability_of_failure([0, 1, 5, 15]) == pytest.approx(expected, abs=1e-6)
    assert np.isnan(probability_of_failure(np.inf))


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("jibson_2007_pga_m", {"magnitude": 8}, "magnitude of 5.3 to 7.6, but it is 8"),
        ("saygili_rathje_2008_pga", {"ky_g": [0.01, 0.1, 0.4]}, "(2 of 3 cases)"),
        ("bray_travasarou_2007_flexible", {"period_s": 0.01}, "0.05 and above"),
        ("bray_travasarou_2007_rigid", {"period_s": 0.4}, "period_s of 0 to 0.05"),
        ("bray_travasarou_2007_rigid", {"ky_g": 0.002, "period_s": 0}, "turned over"),
        ("jibson_2007_ia", {"ky_g": 0.6}, "would not move"),
        ("jibson_2007_pga", {"pga_g": 490}, "its unit"),
    ],
)
def test_input_out_of_range_is_warned_of(name, change, words):
    (warning,) = estimate(name, **{"ky_g": 0.1} | SHAKING | change).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("name", "inputs", "words"),
    [
        ("jibson_2007_pga_m", {"pga_g": 0.3}, "needs magnitude"),
        ("jibson_200", {}, "did you mean jibson_2000"),
        ("jibson_2000", {"arias_m_s": -1}, "arias_m_s is -1"),
        ("jibson_2000", {"arias": 1}, "did you mean arias_m_s"),
        ("jibson_2000", {"arias_m_s": "high"}, "must be a number"),
        ("jibson_2000", {"arias_m_s": [1, 2, 3]}, "shapes"),
    ],
)
def test_bad_input_is_named(name, inputs, words):
    with pytest.raises(InputError, match=words):
        estimate(name, ky_g=[0.1, 0.2], **inputs)


def test_the_models_that_apply():
    names = [model.name for model in models_for(["ky_g", "arias_m_s"])]
    assert names == ["jibson_2000", "jibson_2007_ia"]


def test_every_further_reference_row_holds(reference):
    with (reference / "empirical-more.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["model"] in MODELS]
    assert {row["model"] for row in rows} >= set(MODELS) - set(KNOWN)
    for row in rows:
        name, quantity, expected = row["model"], row["quantity"], float(row["value"])
        given = {key: float(row[key]) for key in INPUTS if row.get(key)}
        if quantity == "seismic_coefficient_g":
            aim = {key: float(row[key]) for key in ("allowed_cm", "epsilon")}
            value = seismic_coefficient(name, **aim, **given)
        elif quantity in ("kmax_g", "kvelmax_cm_s"):
            shares = mass_shaking(given["pga_g"], given["period_s"], given["mean_period_s"])
            value = (
                given["pga_g"] * shares[0]
                if quantity == "kmax_g"
                else given["pgv_cm_s"] * shares[1]
            )
        else:
            found = estimate(name, **{"magnitude": 8} | given)  # P(zero) does not depend on it
            percent = quantity.startswith("percentile") and int(quantity.split("_")[1])
            value = found.percentile_cm(percent) if percent else getattr(found, quantity)
        tolerance = {"rel": 1e-5}
        if "within 1 cm" in row["source"]:
            tolerance = {"abs": 1}
        elif "the formula gives" in row["source"]:
            expected, tolerance = float(row["source"].split()[-1]), {"rel": 0.005}
        assert value == pytest.approx(expected, nan_ok=True, **tolerance), row


# From SLAMMER, OpenSRA, SeismicHazard and pyGEEMs: the median in cm, and P(zero) or else sigma.
@pytest.mark.parametrize(
    ("name", "inputs", "median", "other"),
    [
        ("rathje_antonakos_2011_pga_m", (0.05, 0.35, 7, 0.2, 0.45), 87.6682, 0.746384),
        ("rathje_antonakos_2011_pga_pgv", (0.05, 0.35, 30, 0.2, 0.45), 43.5345, 0.446202),
        ("bray_macedo_2019", (0.25, 170, 7, 0.05, 0.5), 2.70724, 0.632632),
        ("bray_macedo_2019_ordinary", (0.25, 7, 0.05, 0.5), 1.62657, 0.650017),
        ("bray_macedo_2019_d100", (0.2, 60, 6.5, 0, 0.4), 7.09945, 0.0426181),
        ("bray_macedo_2019_d50", (0.3, 170, 7, 0.05, 0.5), 7.88257, 0.14509),
        ("bray_macedo_travasarou_2018", (0.25, 8.5, 0.05, 0.5), 1.69304, 0.658789),
    ],
)
def test_known_values_for_a_flexible_mass(name, inputs, median, other):
    found = estimate(name, **dict(zip(MODELS[name].inputs, inputs, strict=True)))
    second = found.probability_zero if name.startswith("bray") else found.sigma_ln
    assert (found.displacement_cm, second) == pytest.approx((median, other), rel=1e-5)


def test_a_mass_that_shakes_less_than_its_ky_stays():
    inputs = SHAKING | {"ky_g": 0.3, "period_s": 2.0, "mean_period_s": 0.2}
    found = estimate("rathje_antonakos_2011_pga_pgv", **inputs)
    assert (found.displacement_cm, found.percentile_cm(84)) == (0, 0)
    slow = estimate("rathje_antonakos_2011_pga_m", **inputs | {"ky_g": 0.005})
    assert [warning.code for warning in slow.warnings] == ["regression-out-of-range"]


@pytest.mark.parametrize("name", [name for name in MODELS if name.startswith("bray")])
def test_a_slope_at_the_seismic_coefficient_slides_as_far_as_is_allowed(name):
    random = np.random.default_rng(3)
    inputs = SHAKING | {"period_s": random.uniform(0, 1.5, 50), "sa_g": random.uniform(0.6, 2, 50)}
    allowed = random.uniform(1, 15, 50)
    ky = seismic_coefficient(name, allowed_cm=allowed, epsilon=1, **inputs)
    found = estimate(name, ky_g=ky, **inputs)
    np.testing.assert_allclose(found.displacement_cm * np.exp(found.sigma_ln), allowed, rtol=1e-10)
    assert (estimate(name, ky_g=1.01 * ky, **inputs).displacement_cm < found.displacement_cm).all()


@pytest.mark.parametrize(
    ("name", "change", "code"),
    [
        ("jibson_2000", {}, "not-invertible"),
        ("bray_macedo_2019", {"allowed_cm": 0}, "bad-value"),
        ("bray_macedo_2019", {"allowed_cm": -1}, "bad-value"),
        ("bray_macedo_2019", {"ky_g": 0.1}, "conflict"),
        ("bray_macedo_2019", {"sa_g": None}, "value-missing"),
    ],
)
def test_a_seismic_coefficient_that_cannot_be_asked_for(name, change, code):
    with pytest.raises(InputError) as caught:
        seismic_coefficient(name, **SHAKING | {"allowed_cm": 5} | change)
    assert caught.value.code == code


def test_a_map_has_a_key_for_every_input():
    from slidesim.scenario.map_table import MapLayers

    assert set(INPUTS) - set(MapLayers.model_fields) == {"ky_g"}
