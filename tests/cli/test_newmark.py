import pytest

import slidesim
from tests.cases import KOBE, PACOIMA, G
from tests.support import SCENARIOS, assert_follows_cf

MASS = ["--height", 30, "--vs", 350, "--vs-base", 760]


def test_the_options_are_the_keys_of_a_scenario(cli, tmp_path):
    soil = ["--soil-model", "equivalent-linear", "--reference-strain", 0.1]
    options = ["--ky", 0.15, "--pga", 0.4, "--method", "coupled", *MASS, *soil]
    found = cli("newmark", KOBE, *options, "--json").json
    example = SCENARIOS / "flexible-embankment.toml"
    stored = cli("run", example, "--out", "out", "--estimates", "--json").json
    assert found["results"] == stored["results"]
    assert found["warnings"] == found["files"] == []
    result = slidesim.open_result(tmp_path / "out" / "result.nc").sel(polarity="normal")
    assert found["results"][0]["kmax_g"] == pytest.approx(result["kmax"].item() / G)
    assert found["results"][0]["final_vs_m_s"] == pytest.approx(result["final_vs"].item())
    assert (tmp_path / "out" / "history.png").is_file()
    assert_follows_cf(tmp_path / "out" / "result.nc")


def test_the_summary_reports_the_mass(cli):
    out = cli("newmark", PACOIMA, "--ky", 0.1, "--method", "decoupled", *MASS).out
    for words in ("Decoupled analysis of", "kmax", "350 m/s", "25.0 %"):
        assert words in out


@pytest.mark.parametrize("scheme", ["exact", "slammer"])
def test_a_ky_table_and_a_thrust_angle(cli, scheme):
    table = [[0, 0.2], [0.1, 0.1]]
    options = ["--ky-table", table, "--thrust-angle", 3, "--scheme", scheme, "--json"]
    normal = cli("newmark", KOBE, *options).json["results"][0]
    record = slidesim.read_record(KOBE)
    expected = slidesim.newmark(record, ky_table=table, thrust_angle_deg=3, scheme=scheme)
    assert normal["permanent_displacement_m"] == expected
    assert normal["final_yield_acceleration_g"] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "ky_g (--ky) or ky_table (--ky-table)"),
        (["--ky", 0.1, "--method", "coupled"], "slope.vs_m_s (--vs)"),
        (["--ky", 0.1, "--method", "coupled", *MASS, "--damping", -0.3], "raise damping_ratio"),
        (["--ky-table", "[[0.1, 0.2], [0, 0.1]]"], "not sorted"),
        (["--ky-table", "0, 0.2"], "--ky-table"),
        (["--ky-table", ""], "--ky-table"),
    ],
)
def test_bad_input_names_the_option(cli, options, words):
    status, out, err = cli("newmark", KOBE, *options)
    assert (status, out) == (2, "")
    assert words in " ".join(err.split())


@pytest.mark.parametrize("command", ["newmark", "estimate"])
@pytest.mark.parametrize("name", ["slope.toml", "slope.txt"])
def test_a_scenario_in_place_of_the_record(cli, tmp_path, command, name):
    (tmp_path / name).write_bytes((SCENARIOS / "runaway.toml").read_bytes())
    status, _, err = cli(command, name, "--ky", 0.1)
    assert (status, f"slidesim run {name}" in err) == (2, True)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--magnitude", 7], "--magnitude has no effect"),
        (["--magnitude", 7, '--set=analysis.estimates=["jibson_2000"]'], "--magnitude has no"),
        (["--set", "slope.ky_g=0.2"], "--ky has no effect"),
        (["--scale", 0.5, "--set", "motion.scale=0.6"], "--scale has no effect"),
        (["--estimates", "--set", "analysis.estimates=false"], "--estimates has no effect"),
        (["--height", 30], "does not use height_m"),
        (["--no-plots"], "--no-plots has no effect"),
    ],
)
def test_an_option_with_no_effect(cli, options, words):
    assert words in " ".join(cli("newmark", KOBE, "--ky", 0.1, *options, "--json").json["warnings"])


def test_options_with_an_effect_get_no_warning(cli):
    options = ["--estimates", "--magnitude", 7, "--set=motion.polarity=normal", "--set=title=A"]
    assert cli("newmark", KOBE, "--ky", 0.1, *options, "--json").json["warnings"] == []


def test_what_is_printed_is_in_the_json(cli):
    options = ["newmark", KOBE, "--ky", 0.1, "--pga", 0.4, "--method", "coupled", *MASS]
    out, found = cli(*options).out, cli(*options, "--json").json
    (record,) = found["records"]
    assert record["pga_g"] == pytest.approx(0.4)
    assert record["scale_factor"] == pytest.approx(0.4 / slidesim.read_record(KOBE).pga_g)
    assert (found["joint_law"], found["method"], found["scheme"]) == (None, "coupled", "exact")
    assert {found["title"], found["finding"]} <= set(out.splitlines())
    assert record["record"] in out
