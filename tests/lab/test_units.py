"""Every unit of a laboratory table against its definition."""

import math

import pytest

from slidesim.lab.columns import Columns
from slidesim.tabular import parse_table

INCH, POUND = 0.0254, 0.45359237 * 9.80665
PSI = POUND / INCH**2
SIZES = {
    "shear stress": {
        **{"Pa": 1, "kPa": 1e3, "kN/m2": 1e3, "MPa": 1e6, "N/mm²": 1e6, "GPa": 1e9, "bar": 1e5},
        **{
            "kgf/cm2": 9.80665e4,
            "psi": PSI,
            "ksi": 1e3 * PSI,
            "psf": PSI / 144,
            "ksf": PSI / 0.144,
        },
    },
    "dilation": {
        "m": 1,
        "cm": 0.01,
        "mm": 1e-3,
        "µm": 1e-6,
        "nm": 1e-9,
        "in": INCH,
        "ft": 12 * INCH,
    },
    "dilatancy angle": {"deg": math.tau / 360, "°": math.tau / 360, "rad": 1},
    "wear coefficient": {"%": 0.01, "-": 1},
}


@pytest.mark.parametrize("quantity", SIZES)
def test_a_column_comes_in_si(quantity):
    for unit, size in SIZES[quantity].items():
        table = parse_table(f"cycle,{quantity} ({unit})\n1,2\n2,3\n", "test.csv")
        assert Columns(table).whole(quantity) / size == pytest.approx([2, 3], rel=1e-8), unit
