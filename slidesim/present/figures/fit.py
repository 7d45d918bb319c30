"""Laboratory data with the curves fitted to them, over what the law leaves unexplained."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from slidesim.lab.fitting import Fit
from slidesim.present.figures.style import BLUE, GREEN, GREY, INK, ORANGE, plain, styled

_LINES = ((BLUE, "-"), (ORANGE, "--"), (GREEN, "-."), (INK, ":"))


@styled()
def fit_figure(fit: Fit, title: str = "") -> Figure:
    """The curves are rivals, unless `points.curve` tells which one each point belongs to."""
    figure = Figure(figsize=(7.5, 5.6))
    main, misfit = figure.subplots(2, sharex=True, height_ratios=(3.5, 1))
    x_label, y_label, x, measured, grid, own = fit.points
    size, rivals = 5.0 if len(x) < 100 else 2.5, own is None
    main.plot(x, measured, "o", color=GREY, mfc="none", mew=0.8, ms=size, label="Measured")
    for index, (curve, (colour, dashes)) in enumerate(zip(fit.curves, cycle(_LINES), strict=False)):
        label = curve.name + f": R² = {curve.r_squared:.4g}" * rivals
        main.plot(grid, curve.values, dashes, color=colour, label=label, zorder=max(9 - index, 3))
    top = max(main.dataLim.y1, 1e-9)
    main.set(ylabel=y_label, ylim=(0, 1.08 * min(top, 3 * measured.max() or top)))
    main.set_title(plain(title))
    main.legend()

    misfit.axhline(0, color=INK, lw=0.7)
    own = np.zeros(len(x), dtype=int) if own is None else own
    for index, (colour, _) in zip(range(own.max() + 1), cycle(_LINES), strict=False):
        left = (measured - np.interp(x, grid, fit.curves[index].values))[own == index]
        misfit.plot(x[own == index], left, "o", color=colour, ms=size / 1.5)
    misfit.set(xlabel=x_label, ylabel=f"Measured − {fit.curves[0].name if rivals else 'fitted'}")
    return figure
