"""Laboratory data with the curves fitted to them, over what the law leaves unexplained."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from slidesim.present.figures.style import BLUE, GREEN, GREY, INK, ORANGE, plain, styled

_LINES = ((BLUE, "-"), (ORANGE, "--"), (GREEN, "-."))


@styled()
def fit_figure(fit: xr.Dataset) -> Figure:
    """`measured` is on `x`, `fitted` on (`model`, `grid`) and `r_squared` on `model`."""
    figure = Figure(figsize=(7.5, 5.6))
    main, misfit = figure.subplots(2, sharex=True, height_ratios=(3.5, 1))
    x, measured = fit.x.values, fit.measured.values
    size = 5.0 if len(x) < 100 else 2.5
    main.plot(x, measured, "o", color=GREY, mfc="none", mew=0.8, ms=size, label="Measured")
    for index, (colour, dashes) in enumerate(_LINES[: fit.sizes["model"]]):
        model = fit.isel(model=index)
        label = f"{model.model.item()}: R² = {float(model.r_squared):.4g}"
        main.plot(fit.grid, model.fitted, dashes, color=colour, label=label, zorder=9 - index)
    top = max(main.dataLim.y1, 1e-9)
    main.set(ylabel=fit.attrs["y_label"], ylim=(0, 1.08 * min(top, 3 * measured.max() or top)))
    main.set_title(plain(fit.attrs["title"]))
    main.legend()
    misfit.axhline(0, color=INK, lw=0.7)
    misfit.plot(x, measured - np.interp(x, fit.grid, fit.fitted[0]), "o", color=BLUE, ms=size / 1.5)
    misfit.set(xlabel=fit.attrs["x_label"], ylabel=f"Measured − {fit.model.values[0]}")
    return figure
