"""`fit` and `roughness` on data whose answers are known."""

import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import slidesim
from docs.generate.laws.cells import fixed
from tests.joints import papers
from tests.lab import surfaces


@contextmanager
def table_of(**columns):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "data.csv")
        rows = np.column_stack([np.ravel(values) for values in columns.values()])
        np.savetxt(file, rows, delimiter=",", header=",".join(columns), comments="")
        yield file


def _known_tests():
    """The law, its data, what the fit is told, and what it should find."""
    cycle, stress, slip = np.arange(1, 11), 2.0 ** np.arange(-1, 5), np.linspace(0, 8, 401)
    unworn = np.exp(-cycle / 2.5)
    yield (
        "dong",
        {"cycle": cycle, "wear_coefficient": 0.8 * (unworn - 1) + 1},
        {},
        {"wear_a": 0.8, "wear_b": 2.5},
    )
    yield (
        "dong",
        {"cycle": cycle, "peak_shear_mpa": 1.6 * np.tan(np.radians(26 + 36.5 * unworn))},
        {"normal_stress_mpa": 1.6, "undulation_deg": 16, "basic_friction_deg": 30.5},
        {"wear_b": 2.5, "residual_total_friction_deg": 26},
    )
    peaks = stress * np.tan(np.radians(31 + 9 * np.log10(80 / stress)))
    yield (
        "barton-bandis",
        {"normal_stress_mpa": stress, "peak_shear_mpa": peaks},
        {"jcs_mpa": 80, "residual_friction_deg": 31},
        {"jrc": 9},
    )
    joint = papers.cheng_as_measured("S6")
    keys = ("shear_stiffness_mpa_per_mm", "peak_shear_mpa", "residual_shear_mpa")
    yield (
        "cheng",
        {"displacement_mm": slip, "shear_stress_mpa": joint.curve(12e6).shear(slip / 1e3) / 1e6},
        {"normal_stress_mpa": 12},
        {key: getattr(joint, key) for key in (*keys, "softening_t", "softening_m")},
    )


def fits():
    rng = np.random.default_rng(1)
    yield ["Law", "From", "Parameter", "True", "Found", "Standard error"]
    for law, columns, known, truth in _known_tests():
        *_, (measured, exact) = columns.items()
        noisy = exact + rng.normal(0, 0.005 * exact.max(), len(exact))
        with table_of(**columns | {measured: noisy}) as file:
            found = slidesim.fit(law, file, **known).parameters
        for key, value in truth.items():
            yield [f"`{law}`", f"`{measured}`", f"`{key}`", *fixed(3, value, *found[key])]


def roughness():
    x, y = np.meshgrid(np.arange(0, 100.01, 0.1), np.arange(0, 1.01, 0.1))
    measured = []
    for shape in (surfaces.sawtooth, surfaces.sinusoid):
        with table_of(x_mm=x, y_mm=y, z_mm=shape(x)) as file:
            measured.append(slidesim.roughness(file).values)
    tooth, steepest, mean = surfaces.TOOTH, surfaces.STEEPEST, surfaces.over_a_wave
    areas = np.array([np.hypot(1, tooth), mean(lambda slope: np.hypot(1, slope))])
    exact = {
        ("Z2", "z2"): (tooth, steepest / 2**0.5),
        ("θp (°)", "profile_angle_x_deg"): (15, np.degrees(np.arctan(2 / np.pi * steepest))),
        ("θs (°)", "surface_angle_deg"): (15, np.degrees(mean(np.arctan))),
        ("ka", "anisotropy"): (0, 0),
        ("Rs", "area_ratio"): areas,
        ("DRr", "roughness_degree"): 1 - 1 / areas,
    }
    yield ["", "Sawtooth, exact", "Ours", "Sinusoid, exact", "Ours"]
    for (name, key), values in exact.items():
        yield [name, *fixed(4, values[0], measured[0][key], values[1], measured[1][key])]


TABLES = {"fits": fits, "roughness": roughness}
FIGURES = {}
