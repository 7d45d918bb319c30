"""Dong et al. (2022)."""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import slidesim
from docs.generate.laws.cells import fixed, small
from slidesim.joints.dong import regressed_wear, unworn_share, wear_coefficient
from tests.joints import papers

CYCLES = np.arange(1, 11)


@cache
def fitted(column):
    with tempfile.TemporaryDirectory() as folder:
        return slidesim.fit("dong", papers.write_wear(Path(folder), column))


def regressed(column, cycle):
    wear_a, wear_b = regressed_wear(*column)
    return wear_coefficient(unworn_share(cycle, wear_b), wear_a)


def strengths():
    yield ["Sample", "α0 (°)", "σc", "σn", "n = 1", "2", "5", "10", "τr, paper", "Against Eq 20"]
    for sample, (undulation, wall, stress, _, residual) in papers.DONG_SAMPLES.items():
        ours = papers.cycle_peaks(*papers.dong(sample), 10)
        miss = np.abs(ours / papers.dong_as_printed(sample, CYCLES) - 1).max()
        values = [*fixed(4, *ours[[0, 1, 4, 9]]), *fixed(3, residual), small(miss, 1e-10)]
        yield [sample, undulation, wall, stress, *values]


def wear():
    yield ["σc", "σn", "A, fit", "A, Eq 21", "B, fit", "B, Eq 22", "R², fit", "rms miss, Eqs 21–22"]
    for column, measured in papers.DONG_WEAR.items():
        found, (wear_a, wear_b) = fitted(column), regressed_wear(*column)
        miss = np.sqrt(np.mean((regressed(column, CYCLES) - measured[1:]) ** 2))
        values = (found.joint["wear_a"], wear_a, found.joint["wear_b"], wear_b, found.r_squared)
        yield [*column, *fixed(4, *values), *fixed(3, miss)]


def regressions():
    terms = [(stress * wall, wall, stress, 1) for wall, stress in papers.DONG_WEAR]
    yield ["", "σn σc", "σc", "σn", "1"]
    for key, name, printed in (
        ("wear_a", "A, Eq 21", (0.0039, -0.0263, -0.0233, 1.2222)),
        ("wear_b", "B, Eq 22", (-0.0074, 0.0839, -0.3031, 1.3562)),
    ):
        values = [fitted(column).joint[key] for column in papers.DONG_WEAR]
        yield [name, *fixed(4, *printed)]
        yield [f"{name[0]}, from our fits", *fixed(4, *np.linalg.lstsq(terms, values)[0])]


def figure():
    figure = Figure(figsize=(10, 3.6))
    panels = dict(zip((10, 20, 30), figure.subplots(1, 3, sharey=True), strict=True))
    for index, (column, measured) in enumerate(papers.DONG_WEAR.items()):
        axes, colour, found = panels[column[0]], f"C{index % 4}", fitted(column)
        label = f"σn = {column[1]} MPa" if index < 4 else None
        axes.plot(measured, "o", color=colour, ms=4, label=label)
        axes.plot(found.points.grid, found.curves[0].values, color=colour)
        axes.plot(found.points.grid, regressed(column, found.points.grid), ":", color=colour)
        axes.set(title=f"σc = {column[0]} MPa", xlabel="Cycle")
    panels[10].set(ylabel="Wear coefficient, Rs", ylim=(0, 1.03))
    panels[10].legend()
    figure.suptitle("Table 3 (points), our fits (solid) and Eqs 21–22 (dotted)")
    return figure


TABLES = {"dong-strengths": strengths, "dong-wear": wear, "dong-regressions": regressions}
FIGURES = {"verify-dong": figure}
