import csv
import itertools
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import slidesim
from slidesim.motion.selection.matching import Match
from slidesim.results.stored import stored_warnings
from tests.support import assert_follows_cf

G = 9.80665
PERIODS = np.geomspace(0.1, 2, 57)
TARGET = 0.3 * np.minimum(1 + PERIODS / 0.15 * 1.5, 2.5 * np.minimum(1, 0.5 / PERIODS))


def read(file):
    return slidesim.read_record(file, units="g", dt_s=0.02)


def test_the_command_writes_a_suite_that_matches_as_it_says(cli, library):
    Path("a.toml").write_text(
        f"title = '<b>$x$'\n[selection]\nlibrary = '{library}'\n"
        "target = { code = 'eurocode_8', ag_g = 0.25, ground = 'B' }\n"
    )
    told = cli("select", "a.toml", "--out", "deep/out", "--no-plots", "--json").json
    with Path("deep/out/suite.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0]) == ["motion.file", "motion.scale", "motion.units", "motion.dt_s"]
    files = [Path("deep/out", row["motion.file"]).resolve() for row in rows]
    scales = np.array([float(row["motion.scale"]) for row in rows])
    assert [Path(one["file"]) for one in told["records"]] == files
    assert len(set(files)) == 11 and scales.min() >= 0.25 and scales.max() <= 4
    assert max(Counter(file.parent for file in files).values()) <= 3

    spectra = np.array([slidesim.spectral_acceleration_g(read(file), PERIODS) for file in files])
    errors = np.log(spectra * scales[:, None] / TARGET)
    misfits = [one["misfit"] for one in told["records"]]
    assert misfits == pytest.approx(np.sqrt((errors**2).mean(axis=1)), abs=0.01)
    assert told["suite_misfit"] == pytest.approx(np.sqrt((errors.mean(axis=0) ** 2).mean()), 0.1)
    assert told["suite_misfit"] < 0.05

    assert cli("report", "deep/out/selection.nc", "--no-plots").status == 0
    page = Path("deep/out/report.html").read_text(encoding="utf-8")
    assert files[0].name in page and "Eurocode 8" in page and "<b>$x$" not in page
    assert_follows_cf(Path("deep/out/selection.nc"))
    again = cli("select", "deep/out/report-scenario.toml", "--no-plots", "--json").json
    assert again["records"] == told["records"]


def test_a_record_that_is_the_target_is_found_with_its_factor(library, select, tmp_path):
    file, periods = library / "Quake, No 2" / "S8-090", np.geomspace(0.1, 2, 100)
    table = np.c_[periods, 1.7 * slidesim.spectral_acceleration_g(read(file), periods)]
    np.savetxt(tmp_path / "t.csv", table, delimiter=",", header="period_s,sa_g", comments="")
    suite = select(target=tmp_path / "t.csv", count=1)
    assert (Path(suite.file.item()).name, suite.scale_factor.item()) == (file.name, 1.7)
    assert suite.suite_misfit < 1e-6
    assert suite.arias_intensity.item() == pytest.approx(
        1.7**2 * slidesim.intensity_measures(read(file))["arias_m_s"]
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_the_best_of_all_suites_in_a_small_library(seed):
    residuals, events = np.random.default_rng(seed).normal(0, 0.3, (12, 30)), np.arange(12) // 3

    def misfit(rows):
        return np.sqrt((residuals[list(rows)].mean(axis=0) ** 2).mean())

    allowed = [s for s in itertools.combinations(range(12), 3) if len(set(events[list(s)])) == 3]
    chosen, factors = Match(residuals, None, (0.0, 0.0)).pick(3, events, 1)
    assert tuple(sorted(chosen)) == min(allowed, key=misfit)
    assert not factors.any()


def test_filters_and_limits_hold(select):
    keys = {"magnitude": [5.6, 5.9], "distance_km": [5, 50], "vs30_m_s": [0, 345]}
    suite = select(**keys, pga_g=[0.1, 0.5], scale=[0.8, 1.5], count=8, max_per_event=2)
    stations = np.array([int(Path(file).name[1:-4]) for file in suite.file.values])
    assert stations.min() >= 5 and stations.max() <= 45
    assert Counter(stations % 6) == dict.fromkeys([1, 2, 3, 4], 2)
    assert all(0.1 <= read(file).pga_g <= 0.5 for file in suite.file.values)
    assert 0.8 <= suite.scale_factor.min() <= suite.scale_factor.max() <= 1.5


def test_too_few_records_say_which_filter_removed_how_many(select):
    words = r"leave 2: magnitude = .* removed 80; distance_km = .* removed 32; max_per.* removed 6"
    with pytest.raises(slidesim.InputError, match=words) as raised:
        select(magnitude=[5.5, 5.6], distance_km=[0, 10], max_per_event=1, scale=[0.01, 99])
    assert raised.value.code == "too-few-records"
    with pytest.raises(slidesim.InputError, match=r"scale = \[200, 300\] removed 120"):
        select(scale=[200, 300])


def test_the_usual_limit_for_one_earthquake_gives_way_with_a_warning(select):
    suite = select(magnitude=[5.5, 5.6], count=9)
    assert sorted(Counter(suite.event.values).values()) == [4, 5]
    assert "few-events" in [warning.code for warning in stored_warnings(suite)]


def test_the_rule_is_checked_and_can_be_met(select):
    def conditions(suite):
        inside = suite.where(suite.matched == 1, drop=True)
        ratio = inside.spectral_acceleration.mean("record") / inside.target_acceleration
        return float(ratio.min()) / 0.9, float(suite.pga.mean()) / G / 0.3

    few = {"distance_km": [0, 1], "count": 3, "scale": [0.1, 10]}
    plain, raised = select(**few), select(**few, meet_rule=True)
    assert min(conditions(plain)) < 1 and not plain.rule_met and "not met" in plain.warnings
    assert 1 <= min(conditions(raised)) < 1.003 and raised.rule_met
    assert not select(count=2, meet_rule=True).rule_met


def test_asce_wants_eleven_pairs_in_rotd100(select):
    keys = {"target": {"code": "asce_7_16", "sds_g": 1, "sd1_g": 0.5, "tl_s": 8}, "meet_rule": True}
    assert not select(**keys).rule_met
    suite = select(**keys, component="rotd100", distance_km=[0, 20])
    assert suite.rule_met and suite.sizes["record"] == 22
    files, scales = suite.file.values.reshape(11, 2), suite.scale_factor.values.reshape(11, 2)
    assert all(a[:-3] == b[:-3] for a, b in files) and (scales[:, 0] == scales[:, 1]).all()
    greatest = slidesim.rotd_g(*map(read, files[0]), suite.period.values, 100)
    assert suite.spectral_acceleration.values[0] == pytest.approx(greatest * scales[0, 0] * G)
