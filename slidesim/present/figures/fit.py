"""Laboratory data with the curves fitted to them, over what the law leaves unexplained."""

from itertools import cycle

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from slidesim.lab.fitting import Fit
from slidesim.present.figures.style import BLUE, GREEN, GREY, INK, ORANGE, plain, styled

_LINES = ((BLUE, "-"), (ORANGE, "--"), (GREEN, "-."), (INK, ":"))


@styled()
def fit_figure(fit: xr.Dataset) -> Figure:
    """`measured` is on `x`, `fitted` on (`model`, `grid`) and `r_squared` on `model`.

    Where the law has several curves, `curve` on `x` tells which one each point belongs to.
    """
    figure = Figure(figsize=(7.5, 5.6))
    main, misfit = figure.subplots(2, sharex=True, height_ratios=(3.5, 1))
    x, measured = fit.x.values, fit.measured.values
    size = 5.0 if len(x) < 100 else 2.5
    main.plot(x, measured, "o", color=GREY, mfc="none", mew=0.8, ms=size, label="Measured")
    for index, (colour, dashes) in zip(range(fit.sizes["model"]), cycle(_LINES), strict=False):
        model = fit.isel(model=index)
        label = f"{model.model.item()}: R² = {float(model.r_squared):.4g}"
        label = model.model.item() if "curve" in fit else label
        main.plot(
            fit.grid, model.fitted, dashes, color=colour, label=label, zorder=max(9 - index, 3)
        )
    top = max(main.dataLim.y1, 1e-9)
    main.set(ylabel=fit.attrs["y_label"], ylim=(0, 1.08 * min(top, 3 * measured.max() or top)))
    main.set_title(plain(fit.attrs["title"]))
    main.legend()
    misfit.axhline(0, color=INK, lw=0.7)
    own = fit.curve.values if "curve" in fit else np.zeros(len(x), dtype=int)
    for index, (colour, _) in zip(range(own.max() + 1), cycle(_LINES), strict=False):
        left = (measured - np.interp(x, fit.grid, fit.fitted[index]))[own == index]
        misfit.plot(x[own == index], left, "o", color=colour, ms=size / 1.5)
    name = "fitted" if "curve" in fit else fit.model.values[0]
    misfit.set(xlabel=fit.attrs["x_label"], ylabel=f"Measured − {name}")
    return figure


def figures(found: Fit, title: str = "") -> dict[str, Figure]:
    points, curves = found.points, found.curves
    dataset = xr.Dataset(
        {
            "measured": ("x", points.y),
            "fitted": (("model", "grid"), [curve.values for curve in curves]),
            "r_squared": ("model", [curve.r_squared for curve in curves]),
        },
        {"x": points.x, "grid": points.grid, "model": [curve.name for curve in curves]},
        {"title": title, "x_label": points.x_label, "y_label": points.y_label},
    )
    if points.curve is not None:
        dataset["curve"] = ("x", points.curve)
    return {"fit": fit_figure(dataset)}
