import json
import tomllib

import numpy as np
import pytest

from slidesim.present.figures.shear import figures
from slidesim.present.shear_summary import shear_finding, shear_rows
from slidesim.results.stored import open_result
from tests.support import SCENARIOS, assert_follows_cf

DONG = SCENARIOS / "shear-dong.toml"


@pytest.mark.parametrize("scenario", sorted(SCENARIOS.glob("shear-*.toml")), ids=lambda p: p.stem)
def test_the_examples_run_with_no_warning(cli, scenario):
    document = cli("shear", scenario, "--json", "--no-plots").json
    assert document["warnings"] == []
    assert document["files"] == [f"outputs/{scenario.stem}/shear.nc"]
    stresses = tomllib.loads(scenario.read_text("utf-8"))["test"]["normal_stress_mpa"]
    assert [test["normal_stress_mpa"] for test in document["tests"]] == np.ravel(stresses).tolist()
    for test in document["tests"]:
        assert test["peak_shear_mpa"] == max(test["cycle_peak_shear_mpa"]) > 0


def test_peaks_by_cycle_carry_the_velocity_factor(cli):
    (test,) = cli("shear", DONG, "--json", "--no-plots").json["tests"]
    expected = np.array([2.0770, 1.6068, 1.0562, 0.8450])
    assert np.take(test["cycle_peak_shear_mpa"], [0, 1, 4, 9]) == pytest.approx(
        0.9 * expected, 1e-4
    )
    assert test["cycle_strength_ratio"][9] == pytest.approx(0.8450 / 2.0770, 1e-4)


def test_the_stored_result_holds_its_measurements_and_draws_alone(cli, tmp_path):
    record, peaks = tmp_path / "record.csv", tmp_path / "peaks.csv"
    record.write_text("Slip (mm);Shear stress (kPa)\n0,5;800\n1,0;1300\n2,5;1150\n", "utf-16")
    peaks.write_text("cycle,peak_shear_mpa\n1,1.3\n2,0.9\n", "utf-8")
    given = ("--measurements", record, "--measurements", peaks)
    done = cli("shear", SCENARIOS / "shear-cyclic.toml", *given, "--out", "out", "--json").json
    assert done["files"] == ["out/shear.nc", "out/shear.png"]
    assert done["tests"][0]["peak_slip_mm"] == pytest.approx(120 / 500 * (9 / 0.12) ** 0.33)
    record.unlink(), peaks.unlink()

    assert_follows_cf(tmp_path / "out/shear.nc")
    stored = open_result(tmp_path / "out/shear.nc")
    for name in ("displacement", "normal_stress", "shear_stress", "dilation", "cycle", "stage"):
        assert stored[name].dims == ("test", "step")
    assert set(np.unique(stored.stage)) == {0, 1, 2, 3, 4}
    assert len(json.loads(stored.attrs["input_sha256"])) == 2
    loops, _, by_cycle = figures(stored)["shear"].axes
    assert loops.lines[0].get_xydata()[:3].tolist() == [[0.5, 0.8], [1.0, 1.3], [2.5, 1.15]]
    assert by_cycle.lines[0].get_xydata().tolist() == [[1, 1.3], [2, 0.9]]


def test_peaks_by_normal_stress_are_drawn_on_the_envelope(cli, tmp_path):
    (tmp_path / "peaks.csv").write_text("sn_mpa,tau_mpa\n3,2.7\n12,9\n", "utf-8")
    given = ("--measurements", "peaks.csv", "--out", "out", "--no-plots")
    assert cli("shear", SCENARIOS / "shear-cheng.toml", *given).status == 0
    envelope = figures(open_result(tmp_path / "out/shear.nc"))["shear"].axes[2]
    assert envelope.lines[0].get_xydata().tolist() == [[3, 2.7], [12, 9]]


def test_a_written_record_can_be_fitted_again(cli):
    assert cli("shear", DONG, "--csv", "--no-plots", "--set", "test.step_mm=1").status == 0
    known = ("--undulation-deg", 16, "--basic-friction-deg", 30.5, "--rate-mm-s", 0.5)
    found = cli("fit", "dong", "outputs/shear-dong/shear.csv", *known, "--json", "--no-plots").json
    assert found["joint"]["wear_b"] == pytest.approx((0.0839 - 0.0074 * 1.6) * 30 + 0.87124, 1e-4)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("test.normal_stress_mpa=0", "must be above 0"),
        ("test.normal_stress_mpa=[]", "empty"),
        ("test.path_mm=[0]", "never leaves 0"),
        ("test.path_mm=[5]", "cycles = 1"),
        ("test.cycles=0", "cycles"),
        ("test.normal_stress_mpa=0.1", "residual_shear_mpa"),
        ("test.measurements=nowhere.csv", "nowhere.csv"),
        ("test=", "[test]"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(cli, tmp_path, setting, words):
    done = cli("shear", DONG, "--set", setting)
    assert done.status == 2 and words in done.err
    assert not (tmp_path / "outputs").exists()


def test_the_summary_comes_from_the_stored_result_alone(cli, tmp_path):
    done = cli("shear", DONG, "--no-plots", "--out", "out")
    stored = open_result(tmp_path / "out/shear.nc")
    # 0.9 × 2.0770 MPa, and 0.8450 / 2.0770.
    finding = shear_finding(stored)
    assert "1.87 MPa" in finding and "in cycle 10 it has 41 %" in finding and finding in done.out
    header, body = shear_rows(stored)
    rows = [header, *body]
    assert rows[0][1:] == ["1.6"] and rows[-1] == ["Peak in cycle 10 (MPa)", "0.7605"]


def test_the_printed_words_are_in_the_json_too(cli):
    printed = cli("shear", DONG, "--no-plots").out.splitlines()
    document = cli("shear", DONG, "--no-plots", "--json").json
    assert printed[:2] == [document["title"], document["finding"]]
