import numpy as np
import pytest

from slidesim import InputError, read_hazard_curve


@pytest.mark.parametrize(
    "text",
    [
        "pga_g,annual_rate\n0.1,0.01\n0.5,0.0004\n",
        "Site A\n\nReturn period (years);PGA (m/s²)\n2500;4,903325\n100;0,980665\n",
        "PGA [g]\tAnnual frequency of exceedance\n0.1\t1e-2\n0.5\t4e-4\n3\t0\n",
    ],
)
def test_as_people_save_it(tmp_path, text):
    (tmp_path / "h.csv").write_text(text, encoding="utf-16")
    curve = read_hazard_curve(tmp_path / "h.csv")
    np.testing.assert_allclose([curve["pga_g"], curve], [[0.1, 0.5], [0.01, 0.0004]])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("pga,rate\n0.1,0.01\n0.5,0.001\n", "a unit"),
        ("0.1,0.01\n0.5,0.001\n", "no column is PGA"),
        ("pga_g,probability in 50 years\n0.1,0.5\n0.5,0.02\n", "annual rate or a return period"),
        ("pga_g,rate\n0.1,0.001\n0.5,0.01\n", "line 3: the rate of exceedance must fall"),
        ("pga_g,rate\n0.1,0.01\n0.5,-1\n", "line 3"),
    ],
)
def test_bad_input(tmp_path, text, words):
    (tmp_path / "h.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        read_hazard_curve(tmp_path / "h.csv")
