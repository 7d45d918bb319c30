import math

import pytest

import slidesim
from tests.cases import KOBE
from tests.support import SCENARIOS


def by_model(document):
    return {entry["model"]: entry for entry in document["estimates"]}


def test_one_model_from_numbers(cli):
    options = ["--model", "ambraseys_menu_1988", "--ky", 0.1, "--pga", 0.5, "--percentile", 84.1345]
    document = cli("estimate", *options, "--json").json
    (found,) = document["estimates"]
    assert found["displacement_cm"] == pytest.approx(26.1033, rel=1e-5)
    assert found["sigma_ln"] == pytest.approx(0.3 * math.log(10))
    assert found["percentiles_cm"] == {"84.1345": pytest.approx(26.1033 * 10**0.3, rel=1e-4)}
    assert found["probability_zero"] is None
    assert document["warnings"] == []


def test_all_that_apply(cli):
    status, out, err = cli("estimate", "--ky", 0.1, "--arias", 2.5)
    assert (status, err) == (0, "")
    rows = [line.split()[:2] for line in out.splitlines() if line.startswith(("jibson", "bray"))]
    assert rows == [["jibson_2000", "11.3"], ["jibson_2007_ia", "16.1"]]
    assert "Other models need --pga, --pgv, --magnitude" in out


@pytest.mark.parametrize(("period", "form"), [(0, "rigid"), (0.049, "rigid"), (0.05, "flexible")])
def test_the_period_picks_bray_and_travasarous_form(cli, period, form):
    document = cli("estimate", KOBE, "--ky", 0.1, "--magnitude", 7, "--period", period, "--json")
    names = list(by_model(document.json))
    assert len(names) == 18
    assert f"bray_travasarou_2007_{form}" in names
    assert document.json["warnings"] == []


def test_a_record_gives_the_measures_after_it_is_scaled(cli):
    options = ["--ky", 0.1, "--pga", 0.3, "--magnitude", 7, "--period", 0.4, "--json"]
    found = by_model(cli("estimate", KOBE, *options).json)
    record = slidesim.read_record(KOBE)
    scale, measures = 0.3 / record.pga_g, slidesim.intensity_measures(record)
    assert found["saygili_rathje_2008_pga_pgv_ia"]["inputs"] == pytest.approx(
        {
            "ky_g": 0.1,
            "pga_g": 0.3,
            "pgv_cm_s": scale * measures["pgv_cm_s"],
            "arias_m_s": scale**2 * measures["arias_m_s"],
        }
    )
    for model, period in (("bray_travasarou_2007_flexible", 0.6), ("bray_macedo_2019", 0.52)):
        expected = scale * slidesim.spectral_acceleration_g(record, period)
        assert found[model]["inputs"]["sa_g"] == pytest.approx(expected)


def test_a_run_shows_the_same_estimates(cli):
    example = SCENARIOS / "flexible-embankment.toml"
    shared = ["--magnitude", 6.9, "--json"]
    beside = by_model(cli("run", example, "--estimates", "--no-plots", *shared).json)
    options = ["--ky", 0.15, "--pga", 0.4, "--period", 4 * 30 / 350, *shared]
    alone = by_model(cli("estimate", KOBE, *options).json)
    special = {"bray_macedo_2019_d100", "bray_macedo_2019_d50", "bray_macedo_travasarou_2018"}
    assert list(beside) == [model for model in alone if model not in special]
    for model, entry in beside.items():
        for key in ("displacement_cm", "sigma_ln", "percentiles_cm"):
            assert alone[model][key] == pytest.approx(entry[key])


def test_a_slope_that_fails_unshaken_has_no_estimate(cli):
    example = SCENARIOS / "bedding-landslide.toml"
    options = ["--set", "slope.dip_deg=60", "--estimates", "--no-plots", "--json"]
    estimates = cli("run", example, *options).json["estimates"]
    assert {entry["displacement_cm"] for entry in estimates} == {None}


def test_input_out_of_range_is_warned_of_on_both_streams(cli):
    options = ["--model", "jibson_2007_pga_m", "--ky", 0.1, "--pga", 0.4, "--magnitude", 9]
    done = cli("estimate", *options, "--json")
    assert "5.3 to 7.6" in done.json["warnings"][0]
    assert "5.3 to 7.6" in done.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--model", "jibson_2007_pga_m", "--pga", 0.4], "give it with --magnitude"),
        (["--model", "bray_macedo_2019", KOBE, "--magnitude", 7], "give it with --period"),
        (["--model", "jibson_200", "--arias", 1], "did you mean jibson_2000"),
        ([], "give --pga, --arias or a record"),
        (["--pga", -0.4], "--pga is -0.4"),
        (["--pga", "nan"], "--pga is nan"),
        (["--pga", 0.4, "--percentile", 100], "below 100"),
        (["--pga", 400, "--units", "cm/s2"], "describe a record"),
        ([KOBE, "--pgv", 30], "--pgv is measured from the record"),
        (["--pga", 0.4, "--allowed-cm", 0], "--allowed-cm is 0"),
        (["--pga", 0.4, "--epsilon", 1], "--epsilon serves only"),
        (["missing.csv"], "missing.csv"),
    ],
)
def test_bad_input_is_named(cli, options, words):
    status, out, err = cli("estimate", "--ky", 0.1, *options)
    assert (status, out) == (2, "")
    assert words in " ".join(err.split())


@pytest.mark.parametrize(
    ("options", "idle"),
    [
        (["--arias", 2, "--pgv", 40], ["--pgv"]),
        (["--pga", 0.4, "--allowed-cm", 5], ["--allowed-cm"]),
        (["--pga", 0.4, "--sa", 0.6], ["--sa"]),
        (["--pga", 0.4, "--period", 0.3], ["--period"]),
        (["--pga", 0.4, "--magnitude", 7, "--model", "jibson_2007_pga"], ["--magnitude"]),
        (["--pga", 0.4, "--magnitude", 7, "--period", 0.3], []),
        ([KOBE, "--pga", 0.4, "--model", "jibson_2000"], []),
    ],
)
def test_an_option_with_no_effect(cli, options, idle):
    warnings = cli("estimate", *options, "--ky", 0.1, "--json").json["warnings"]
    assert [text.split()[0] for text in warnings if "has no effect" in text] == idle


def test_what_is_printed_is_in_the_json(cli):
    options = ["estimate", "--ky", 0.1, "--arias", 2.5]
    found = cli(*options, "--json").json
    assert found["inputs"] == {"ky_g": 0.1, "arias_m_s": 2.5}
    assert found["notes"] == cli(*options).out.splitlines()[-2:]


def test_the_seismic_coefficient_with_and_without_a_ky(cli):
    options = ["estimate", "--pga", 0.4, "--magnitude", 7, "--allowed-cm", 5]
    alone, both = (cli(*options, *more, "--json").json for more in ([], ["--ky", 0.1]))
    assert len(alone["estimates"]) == 1 < len(both["estimates"])
    for document in (alone, both):
        found = [
            e["seismic_coefficient"] for e in document["estimates"] if "seismic_coefficient" in e
        ]
        assert (found, document["warnings"]) == ([pytest.approx(0.175407, rel=1e-5)], [])
    assert "0.175" in cli(*options).out


def test_shaking_too_weak_to_give_the_allowed_displacement(cli):
    options = ["--period", 0.3, "--sa", 0.05, "--magnitude", 6, "--allowed-cm", 100, "--json"]
    document = cli("estimate", "--model", "bray_travasarou_2007_flexible", *options).json
    assert document["estimates"][0]["seismic_coefficient"] is None
    assert document["warning_codes"] == ["no-seismic-coefficient"]
