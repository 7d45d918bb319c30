"""Cheng et al. (2022)."""

import numpy as np
from matplotlib.figure import Figure

from docs.generate.laws.cells import fixed
from tests.joints import papers


def predictions():
    predicted, measured = papers.cheng_predictions()
    names = (f"{name}, {whose}" for name in ("ks", "τp", "up") for whose in ("measured", "ours"))
    yield ["Specimen", "σn", "JRC", *names]
    for (name, specimen), *pair in zip(
        papers.CHENG_SPECIMENS.items(), measured, predicted, strict=True
    ):
        yield [name, *specimen[:2], *fixed(2, *np.column_stack(pair).ravel())]


def errors():
    predicted, measured = papers.cheng_predictions()
    yield ["Mean error (%)", "ks", "τp", "up"]
    yield ["Paper", 6.3, 6.9, 6.4]
    yield ["Ours", *fixed(2, *100 * np.abs(predicted / measured - 1).mean(axis=0))]


def figure():
    figure = Figure(figsize=(10, 3.3))
    for axes, name in zip(figure.subplots(1, 3), papers.CHENG_CURVES, strict=True):
        predicted, stress = papers.cheng(name)
        for joint, dashes, label in (
            (papers.cheng_as_measured(name), "-", "Table 2's parameters"),
            (predicted, "--", "Predicted, Eqs 17–30"),
        ):
            path, response = papers.static_test(joint, stress, path_mm=[8])
            axes.plot(path.position * 1e3, response.shear_stress / 1e6, dashes, label=label)
        axes.set(title=f"{name}, σn = {stress} MPa", xlabel="Shear displacement (mm)")
    figure.axes[0].set_ylabel("Shear stress (MPa)")
    figure.axes[0].legend()
    return figure


TABLES = {"cheng-predictions": predictions, "cheng-errors": errors}
FIGURES = {"verify-cheng": figure}
