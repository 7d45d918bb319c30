import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from slidesim.core.errors import InputError
from slidesim.lab.roughness import gridding, roughness
from tests.lab.surfaces import STEEPEST, TOOTH, over_a_wave, sawtooth, sinusoid


@pytest.fixture
def measure(tmp_path):
    def measured(*columns, header=None, digits=10, **options):
        header = header or ("x_mm,z_mm" if len(columns) == 2 else "x_mm,y_mm,z_mm")
        rows = np.column_stack([np.ravel(column) for column in columns])
        np.savetxt(tmp_path / "scan.csv", rows, f"%.{digits}f", ",", header=header, comments="")
        return roughness(tmp_path / "scan.csv", **options)

    return measured


def grid(step=0.5):
    return np.meshgrid(np.arange(0, 100.01, step), np.arange(0, 20.01, 0.5))


def test_sawtooth_profile(measure):
    x = np.arange(0, 100.1, 0.5)
    found = measure(x, sawtooth(x) + 0.05 * x + 7)
    assert found.values["z2"] == pytest.approx(TOOTH)
    assert found.values["jrc"] == pytest.approx(32.69 + 32.98 * np.log10(TOOTH))
    assert found.values["profile_angle_deg"] == pytest.approx(15)
    assert found.values["sampling_interval_mm"] == pytest.approx(0.5)
    assert not found.warnings


def test_z2_of_a_sinusoid_falls_with_the_interval_as_theory_says(measure):
    x = np.arange(0, 100.01, 0.1)
    for interval in (0.1, 2.0):
        found = measure(x, sinusoid(x), interval_mm=interval).values
        assert found["z2"] == pytest.approx(2**0.5 * np.sin(STEEPEST * interval / 2) / interval)
        assert found["sampling_interval_mm"] == pytest.approx(interval)


def test_sawtooth_surface_in_any_order_and_with_holes(measure):
    x, y = grid()
    z = np.where(np.hypot(x - 50, y - 10) < 4, np.nan, sawtooth(x) + 0.03 * x - 0.05 * y)
    order = np.random.default_rng(0).permutation(x.size)
    found = measure(*(values.ravel()[order] for values in (x, y, z)))
    cosine = np.cos(np.radians(15))
    expected = {
        "z2": TOOTH,
        "profile_angle_x_deg": 15,
        "profile_angle_y_deg": 0,
        "surface_angle_deg": 15,
        "anisotropy": 0,
        "area_ratio": 1 / cosine,
        "roughness_degree": 1 - cosine,
        "amplitude_mm": 5 * TOOTH,
    }
    assert found.kind == "grid"
    assert {key: found.values[key] for key in expected} == pytest.approx(expected, abs=1e-7)
    for row in found.by_direction:
        z2 = TOOTH * abs(np.cos(np.radians(row["direction_deg"])))
        assert row["z2"] == pytest.approx(z2, abs=1e-7)
        assert row["jrc"] == pytest.approx(max(32.69 + 32.98 * np.log10(z2), 0), abs=1e-5)


def assert_is_the_sinusoid(values, rel):
    assert values["surface_angle_deg"] == pytest.approx(np.degrees(over_a_wave(np.arctan)), rel=rel)
    extra_area = over_a_wave(lambda slope: np.hypot(1, slope)) - 1
    assert values["area_ratio"] - 1 == pytest.approx(extra_area, rel=2 * rel)
    assert values["z2"] == pytest.approx(STEEPEST / 2**0.5, rel=rel)


def test_sinusoidal_surface_with_rounded_coordinates(measure):
    x, y = grid(1 / 6)
    found = measure(x.round(3), y, sinusoid(x))
    assert found.kind == "grid"
    assert_is_the_sinusoid(found.values, 1e-3)
    mean_slope = 2 / np.pi * STEEPEST
    assert found.values["profile_angle_x_deg"] == pytest.approx(np.degrees(np.arctan(mean_slope)))


def test_anisotropy_and_the_sense_of_direction(measure):
    x, y = grid()
    found = measure(x, y, sawtooth(x) + sawtooth(y) / 2, direction_deg=90).values
    assert found["anisotropy"] == pytest.approx(np.degrees(np.arctan(TOOTH / 2)) / 15)
    assert found["z2"] == pytest.approx(TOOTH / 2)
    roughest = max(measure(x, y, sinusoid(x + y)).by_direction, key=lambda row: row["jrc"])
    assert roughest["direction_deg"] == 45


@pytest.mark.parametrize("tilt", [0, 40, 90])
def test_scattered_points_on_a_tilted_face(measure, monkeypatch, tilt):
    monkeypatch.setattr(gridding, "_TILE_POINTS", 3000)
    x, y = np.random.default_rng(1).uniform(0, [100, 40], (15_000, 2)).T
    points = Rotation.from_euler("x", tilt, degrees=True).apply(np.c_[x, y, sinusoid(x)])
    found = measure(*(points / 1e3 + 500).T, header="X (m),Y (m),Z (m)")
    assert found.kind == "scattered"
    assert found.values["tilt_deg"] == pytest.approx(tilt, abs=0.2)
    assert found.values["sampling_interval_mm"] == pytest.approx((4000 / 15_000) ** 0.5, rel=0.1)
    assert_is_the_sinusoid(found.values, 0.015)
    assert np.isfinite(found.heights_mm[3:-3, 3:-3]).all()


def test_a_steep_profile_is_turned_level(measure):
    x = np.arange(0, 200.1, 0.5)
    cos, sin = np.cos(np.radians(30)), np.sin(np.radians(30))
    found = measure(x * cos - sawtooth(x) * sin, x * sin + sawtooth(x) * cos)
    assert found.values["z2"] == pytest.approx(TOOTH, rel=1e-4)
    assert "turned level" in found.warnings[0]


def test_units_may_differ_by_column_and_are_never_assumed_in_silence(measure):
    x = np.arange(0, 100.1, 0.5)
    mixed = measure(1e3 * sawtooth(x), x / 10, header="Height (µm),Distance [cm]")
    assert mixed.values["z2"] == pytest.approx(TOOTH) and not mixed.warnings
    assert "mm is assumed" in measure(x, sawtooth(x), header="x,y").warnings[0]
    given = measure(x / 1e3, sawtooth(x) / 1e3, header=" ", length_unit="m")
    assert given.values["sampling_interval_mm"] == pytest.approx(0.5) and not given.warnings


def test_a_single_line_of_a_scan_is_a_profile(measure):
    x = np.arange(0, 100.1, 0.5)
    assert measure(0.6 * x, 0.8 * x, sawtooth(x)).values["z2"] == pytest.approx(TOOTH)


def test_jrc_outside_bartons_scale_is_flagged(measure):
    x, y = grid()
    flat = measure(x, y, 0.01 * x)
    assert flat.values["jrc"] == 0 and "given as 0" in flat.warnings[0]
    assert "beyond Barton's scale" in measure(x, y, 3 * sawtooth(x)).warnings[0]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("x_mm,z_mm\n0,0\n1,1", {}, "too few points"),
        ("x_mm,z_mm\n1,0\n1,1\n1,2", {}, "too few points"),
        ("x_mm,y_mm,z_mm\n0,0,0\n1,0,1\n0,1,1", {}, "too few points|too long"),
        ("z_mm\n0\n1\n0\n1", {}, "no column for x_mm and z_mm"),
        ("x_mm,y_mm\n" + "".join(f"{i % 3},{i // 3}\n" for i in range(9)), {}, "is no profile"),
        ("x (mm),z (cubit)\n0,0\n1,1\n2,0", {}, "unknown unit 'cubit'"),
        ("x (mm),z\n0,0\n1,1\n2,0", {}, "'z' has no unit"),
        ("x_mm,z_mm\n0,0\n1,1\n2,0", {"interval_mm": 5}, "too long"),
        ("x_mm,z_mm\n0,0\n1,1\n2,0", {"interval_mm": 1e-12}, "raise interval_mm"),
    ],
)
def test_bad_scans_are_named(tmp_path, text, options, words):
    (tmp_path / "scan.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"scan\.csv: .*({words})"):
        roughness(tmp_path / "scan.csv", **options)
