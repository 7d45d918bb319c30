import numpy as np
import pytest

X = np.arange(0, 40.1, 0.5)
Z = 0.25 * np.abs((X + 5) % 10 - 5)


def test_a_profile_as_a_spreadsheet_saves_it(cli, tmp_path):
    rows = "".join(f"{x};{z}\r\n".replace(".", ",") for x, z in zip(X, Z, strict=True))
    text = f"Joint 7;\r\n;\r\nDistance (mm);Height (mm)\r\n{rows};\r\n"
    (tmp_path / "profile.csv").write_bytes(text.encode("utf-16"))
    found = cli("roughness", "profile.csv", "--json").json
    assert (found["kind"], found["warnings"]) == ("profile", [])
    assert (found["z2"], found["sampling_interval_mm"]) == pytest.approx((0.25, 0.5))
    assert found["files"] == ["outputs/profile/roughness.png"]


def test_a_scan_with_no_headings(cli, tmp_path):
    points = [(x, y, z) for x, z in zip(X, Z, strict=True) for y in X[:20]]
    np.savetxt(tmp_path / "scan.xyz", points)
    done = cli("roughness", "scan.xyz")
    assert done.status == 0 and "14.036" in done.out and "mm is assumed" in done.err
    assert (tmp_path / "outputs/scan/roughness.png").stat().st_size > 10_000
    found = cli("roughness", "scan.xyz", "--units", "cm", "--json", "--no-plots").json
    assert found["amplitude_mm"] == pytest.approx(12.5)
    assert found["by_direction"][4]["z2"] == pytest.approx(0.125)


@pytest.mark.parametrize("option", ["--interval-mm=0", "--length-unit=ell", "--direction-deg=nan"])
def test_bad_options_are_named(cli, tmp_path, option):
    np.savetxt(tmp_path / "profile.txt", np.c_[X, Z])
    done = cli("roughness", "profile.txt", option)
    assert done.status == 2 and option.partition("=")[0] in done.err
