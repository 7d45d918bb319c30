"""A shear test's outcome as numbers, in words, and as a table of text."""

from typing import Any

import xarray as xr

from slidesim.core.units import MM, MPA

_LISTED_CYCLES = 10  # and the last
_ROWS = (
    ("Initial normal stress (MPa)", "normal_stress_mpa", "g"),
    ("Peak shear stress (MPa)", "peak_shear_mpa", ".4g"),
    ("Slip at the peak (mm)", "peak_slip_mm", ".3f"),
    ("Greatest dilation (mm)", "max_dilation_mm", ".3f"),
    ("Greatest normal stress (MPa)", "max_normal_stress_mpa", ".4g"),
)


def shear_tests(dataset: xr.Dataset) -> list[dict[str, Any]]:
    """One entry for each normal stress, with the units in the keys."""
    tests = (dataset.isel(test=index) for index in range(dataset.sizes["test"]))
    return [
        {
            "normal_stress_mpa": round(float(test.initial_normal_stress) / MPA, 12),
            "cycle_peak_shear_mpa": test.cycle_peak_shear.values / MPA,
            "cycle_strength_ratio": test.strength_ratio.values,
            "peak_shear_mpa": float(test.peak_shear) / MPA,
            "peak_slip_mm": float(test.peak_slip) / MM,
            "max_dilation_mm": float(test.dilation.max()) / MM,
            "max_normal_stress_mpa": float(test.normal_stress.max()) / MPA,
        }
        for test in tests
    ]


def shear_finding(dataset: xr.Dataset) -> str:
    """One sentence on the tests at the lowest and the highest normal stress."""
    tests = sorted(shear_tests(dataset), key=lambda test: test["normal_stress_mpa"])
    ends = [tests[0], tests[-1]] if len(tests) > 1 else tests

    def both(values: Any, form: str) -> str:
        return " and ".join(format(value, form) for value in values)

    peaks = both((test["peak_shear_mpa"] for test in ends), ".3g")
    stresses = both((test["normal_stress_mpa"] for test in ends), "g")
    start = "initial normal stresses" if len(ends) > 1 else "an initial normal stress"
    finding = f"The joint peaks at {peaks} MPa under {start} of {stresses} MPa"
    cycles = dataset.sizes["cycle_number"]
    if cycles > 1 and all(test["cycle_peak_shear_mpa"][0] > 0 for test in ends):
        left = both((100 * test["cycle_strength_ratio"][-1] for test in ends), ".0f")
        finding += f"; in cycle {cycles} it has {left} % of its strength in cycle 1"
    return f"{finding}."


def shear_rows(dataset: xr.Dataset) -> tuple[list[str], list[list[str]]]:
    """A header and rows of text, with a column for each test."""
    tests, cycles = shear_tests(dataset), dataset.sizes["cycle_number"]
    rows = [[label, *(format(test[key], form) for test in tests)] for label, key, form in _ROWS]
    for cycle in sorted({*range(min(cycles, _LISTED_CYCLES)), cycles - 1}) if cycles > 1 else ():
        peaks = (f"{test['cycle_peak_shear_mpa'][cycle]:.4g}" for test in tests)
        rows.append([f"Peak in cycle {cycle + 1} (MPa)", *peaks])
    return rows[0], rows[1:]
