"""The laboratory: the return mapping against itself uncompiled, and scans of a million points."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import best_time, in_new_process, show
from slidesim.joints.barton_bandis import BartonBandis
from slidesim.lab.material_point import resting_state
from slidesim.lab.return_mapping import MOST_ITERATIONS
from slidesim.lab.shear_box import follow
from slidesim.lab.shear_path import shear_path
from slidesim.lab.shear_table import ShearTest
from slidesim.lab.surface import surface_of


def return_mapping():
    """Two cycles at constant normal stiffness, so that every plastic step iterates."""
    surface = surface_of(BartonBandis(jrc=9, jcs_mpa=151, residual_friction_deg=34.6), 3e6)
    positions = shear_path(ShearTest(normal_stress_mpa=3, cycles=2)).position
    rest, residuals = resting_state(surface, 3e6), np.empty(MOST_ITERATIONS)
    fast, slow = np.empty((2, len(positions), 4))
    compiled = best_time(lambda: follow(surface, rest, 1e9, positions, fast, residuals), 10)
    # The kernel's callees are plain functions, so none of this is compiled.
    plain = best_time(lambda: follow.py_func(surface, rest, 1e9, positions, slow, residuals))
    np.testing.assert_allclose(fast, slow, rtol=1e-8, atol=1e-12)
    show("Return mapping with its tangent, a step", compiled / len(positions) * 1e6, "µs")
    show("Against the same code uncompiled", plain / compiled, "×", at_least=50)


def scans():
    rng = np.random.default_rng(1)
    layouts = {
        "gridded": np.reshape(np.meshgrid(*[np.arange(1000) * 0.25] * 2), (2, -1)),
        "scattered": rng.uniform(0, 250, (2, 1_000_000)),
    }
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "scan.csv")
        for name, (x, y) in layouts.items():
            points = np.column_stack([x, y, np.cos(x / 3) + 0.5 * np.cos(y / 4)])
            np.savetxt(file, points, "%.5f", ",", header="x_mm,y_mm,z_mm", comments="")
            seconds, peak = in_new_process("-m", "slidesim", "roughness", file, "--out", folder)
            show(f"roughness on a million {name} points, with its figure", seconds, "s")
            show("Its peak memory", peak, "MB", at_most=1000)


def main():
    return_mapping()
    scans()
