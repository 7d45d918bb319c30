import tomllib

import numpy as np
import pytest

from tests.joints import papers


def test_summary_figure_and_a_table_that_asks_for_what_is_missing(cli, tmp_path):
    done = cli("fit", "dong", papers.write_wear(tmp_path, (30, 3.2)), "--jcs-mpa", 30)
    assert done.status == 0 and "Standard error" in done.out and "R²" in done.out
    table = (tmp_path / "outputs/wear/joint.toml").read_text("utf-8")
    assert table in done.out and "# undulation_deg" in table
    expected = {"law": "dong", "jcs_mpa": 30, "wear_a": 0.7019, "wear_b": 2.1356}
    assert tomllib.loads(table)["joint"] == pytest.approx(expected, abs=1e-4)
    assert (tmp_path / "outputs/wear/fit.png").stat().st_size > 10_000


def cheng_rows():
    slip = np.linspace(0, 8, 161)
    return zip(
        slip, papers.cheng_as_measured("S6").curve(12e6).shear(slip / 1e3) / 1e6, strict=True
    )


@pytest.mark.parametrize(
    ("law", "header", "rows", "known", "stress", "peak"),
    [
        ("cheng", "u_mm,tau_mpa", list(cheng_rows()), "--normal-stress-mpa 12", 12, 8.82),
        (
            "barton-bandis",
            "sigma_n (MPa),tau (MPa)",
            [(3, 2.6148), (10, 7.5023), (30, 19.5182)],
            "--jcs-mpa 71.922",
            10,
            7.5023,
        ),
        (
            "dong",
            "cycle,peak_shear_mpa",
            # Sample J46's static strengths, times the velocity factor at the rate of the test.
            [(1, 0.9 * 2.0770), (2, 0.9 * 1.6068), (5, 0.9 * 1.0562), (10, 0.9 * 0.8450)],
            "--normal-stress-mpa 1.6 --jcs-mpa 30 --undulation-deg 16 --basic-friction-deg 30.5 "
            "--rate-mm-s 0.5",
            1.6,
            0.9 * 2.0770,
        ),
    ],
)
def test_the_pasted_table_reproduces_the_data(
    cli, tmp_path, law, header, rows, known, stress, peak
):
    lines = [header, *(f"{x},{y}" for x, y in rows)]
    (tmp_path / "lab.csv").write_text("\n".join(lines), "utf-8")
    found = cli("fit", law, "lab.csv", *known.split(), "--json", "--no-plots").json
    assert found["r_squared"] > 0.99
    assert all(estimate["standard_error"] > 0 for estimate in found["parameters"].values())
    scenario = f"{found['joint_toml']}[test]\nnormal_stress_mpa = {stress}\npath_mm = [8]\n"
    (tmp_path / "pasted.toml").write_text(scenario, "utf-8")
    (test,) = cli("shear", "pasted.toml", "--json", "--no-plots").json["tests"]
    assert test["peak_shear_mpa"] == pytest.approx(peak, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("dnog wear.csv", "did you mean dong"),
        ("belem wear.csv", "slidesim roughness"),
        ("dong nowhere.csv", "nowhere.csv"),
        ("dong wear.csv --jcs-mpa=-3", "jcs_mpa"),
        ("dong wear.csv --stress-unit stone", "--stress-unit is 'stone'"),
        ("cheng wear.csv", "displacement_mm"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(cli, tmp_path, arguments, words):
    papers.write_wear(tmp_path, (10, 0.8))
    done = cli("fit", *arguments.split())
    assert done.status == 2 and words in done.err
    assert not (tmp_path / "outputs").exists()
