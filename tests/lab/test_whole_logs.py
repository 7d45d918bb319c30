import numpy as np
import openpyxl
import pytest

from slidesim.lab.fitting import fit

SLIP = np.linspace(0, 8, 81)
SHARE = np.where(SLIP <= 2, SLIP / 2, 0.7 + 0.3 * np.exp(2 - SLIP))
HEADINGS = {
    "test": "Specimen",
    "slip": "Displacement (mm)",
    "time": "Time (s)",
    "normal": "Normal stress (kPa)",
    "shear": "Shear stress (kPa)",
}


def strength(normal):
    return 120 + normal * np.tan(np.radians(33))


def log(stresses=(300, 900, 1500, 2400), noise=0.002):
    normal = np.repeat(stresses, len(SLIP)).astype(float)
    normal *= np.random.default_rng(0).normal(1, noise, len(normal))
    return {
        "test": np.repeat([f"J-{n}" for n in range(len(stresses))], len(SLIP)),
        "slip": np.tile(SLIP, len(stresses)),
        "time": np.arange(len(normal)) * 5.0,
        "normal": normal,
        "shear": strength(normal) * np.tile(SHARE, len(stresses)),
    }


@pytest.fixture
def fitted(tmp_path):
    def fitting(columns, *names, law="coulomb", **known):
        names = names or list(columns)
        rows = zip(*([HEADINGS.get(n, n), *map(str, columns[n])] for n in names), strict=True)
        (tmp_path / "log.csv").write_text("\n".join(map(",".join, rows)), encoding="utf-8")
        return fit(law, tmp_path / "log.csv", **known)

    return fitting


def assert_peaks(found, count=4):
    assert len(found.points.x) == count
    assert found.joint["friction_deg"] == pytest.approx(33, abs=0.02)
    assert found.joint["cohesion_kpa"] == pytest.approx(120, abs=1)
    assert "whole shear log" in found.warnings[0]


@pytest.mark.parametrize("others", ["", "test", "slip", "time", "test slip time"])
@pytest.mark.parametrize("noise", [0, 0.002, 0.02])
def test_the_peaks_are_found_whatever_else_the_log_has(fitted, others, noise):
    found = fitted(log(noise=noise), *others.split(), "normal", "shear")
    assert len(found.points.x) == 4
    assert found.joint["friction_deg"] == pytest.approx(33, abs=1 if noise > 0.01 else 0.02)


@pytest.mark.parametrize("other", ["test", "slip"])
def test_two_specimens_at_one_stress_are_two_peaks(fitted, other):
    assert_peaks(fitted(log((500, 500, 1000, 2000)), other, "normal", "shear"))


def test_shearing_backwards_with_a_name_on_only_the_first_row(fitted):
    columns = log((500, 500, 1000, 2000))
    columns["test"][columns["slip"] > 0] = ""
    columns["shear"] *= -1
    assert_peaks(fitted(columns, "test", "normal", "shear"))


def test_rows_of_several_machines_in_turn(fitted):
    columns = log()
    order = np.argsort(columns["slip"], kind="stable")
    assert_peaks(fitted({name: values[order] for name, values in columns.items()}))


def test_loading_and_a_stray_normal_stress_make_no_test(fitted):
    columns = log()
    columns["normal"][:5], columns["shear"][:5] = [0, 100, 100, 100, 100], 0.1
    columns["normal"][130] *= 1.5
    assert_peaks(fitted(columns))


def test_stages_on_one_specimen(fitted):
    columns = log()
    columns["slip"] = columns["time"] / 50
    columns["shear"] = np.maximum(columns["shear"], 0.6 * strength(columns["normal"]))
    assert_peaks(fitted(columns, "slip", "normal", "shear"))


def test_a_test_that_stops_early_and_a_spike_are_named(fitted):
    columns = {name: values[:-65] for name, values in log().items()}
    columns["shear"][50] *= 3
    said = " ".join(fitted(columns).warnings)
    assert "line 52: this peak is a single reading" in said
    assert "line 260: the test ends at its highest" in said


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("normal", [np.repeat([300, 900, 1500], 25), np.linspace(100, 5000, 75)])
def test_many_peaks_are_not_taken_for_a_log(fitted, normal, seed):
    random = np.random.default_rng(seed)
    columns = {"normal": normal, "slip": normal / 1000 + random.uniform(0, seed / 4, 75)}
    found = fitted(columns | {"shear": strength(normal) * random.normal(1, 0.1, 75)})
    assert len(found.points.x) == 75
    assert "log" not in " ".join(found.warnings)


def test_a_log_in_a_workbook(tmp_path):
    book, columns = openpyxl.Workbook(), log()
    for row in zip(*([HEADINGS[n], *v.tolist()] for n, v in columns.items()), strict=True):
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    found = fit("coulomb", tmp_path / "log.xlsx")
    assert_peaks(found)
    assert "rows 22, 103, 184, 265" in found.warnings[0]


def test_a_cyclic_log_against_time(fitted):
    cycle = np.repeat(np.arange(1, 9), 40)
    peak = 700 + 900 * np.exp(-cycle / 2)
    columns = {"cycle": cycle, "shear": peak * np.sin(np.arange(320) * np.pi / 20)}
    found = fitted(columns, law="dong", normal_stress_mpa=1.6, basic_friction_deg=30)
    assert found.points.y == pytest.approx(peak[::40] / 1000)
    assert "whole shear log" in found.warnings[0]


def test_an_option_that_the_law_does_not_use_is_named(fitted):
    assert "jcs_mpa has no effect" in " ".join(fitted(log(), jcs_mpa=80).warnings)
