"""Every unit of acceleration against its definition."""

import pytest

from slidesim.motion.io.units import size_in_g

G = 9.80665
IN_M_S2 = {
    **{"m/s2": 1, "cm/s2": 0.01, "mm/s2": 1e-3, "um/s2": 1e-6, "nm/s2": 1e-9, "gal": 0.01},
    **{"mgal": 1e-5, "in/s2": 0.0254, "ft/s2": 12 * 0.0254},
    **{"g": G, "g/10": G / 10, "%g": G / 100, "mg": G / 1e3, "ug": G / 1e6},
}


@pytest.mark.parametrize("unit", IN_M_S2)
def test_the_size_of_a_unit(unit):
    assert size_in_g(unit) * G / IN_M_S2[unit] == pytest.approx(1, rel=1e-12)
