"""The share of cells that hold a landslide, against their displacement."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from slidesim.core.units import CM
from slidesim.empirical import probability_of_failure
from slidesim.present.figures.style import BLUE, GREY, INK, styled
from slidesim.results.failure_curve import weibull
from slidesim.results.statistics import wilson_interval

_LEAST_CM = 0.01


@styled()
def failure_curve_figure(fit: xr.Dataset) -> Figure:
    """The result of `inventory_fit`, with its cells pooled in three classes a decade."""
    slips = fit["displacement"].values / CM
    moves = (slips > 0) & np.isfinite(slips)
    slips, cells, slid = slips[moves], fit["cells"].values[moves], fit["landslides"].values[moves]
    _, pool = np.unique(np.floor(3 * np.log10(np.maximum(slips, _LEAST_CM))), return_inverse=True)
    total = np.bincount(pool, cells)
    mean, share = np.bincount(pool, slips * cells) / total, np.bincount(pool, slid) / total
    low, high = wilson_interval(share, total)

    figure = Figure(figsize=(6.5, 4.2))
    axes = figure.subplots()
    bars = np.abs([share - low, high - share])
    label = "mapped, with 95 % bars for independent cells"
    axes.errorbar(mean, share, bars, fmt="o", color=INK, markersize=3.5, linewidth=0.7, label=label)
    along = np.geomspace(mean[0] / 1.5, mean[-1] * 1.5, 200)
    axes.plot(along, weibull(along, *(float(fit[n]) for n in "mab")), color=BLUE, label="fitted")
    published = "Northridge (Jibson, Harp & Michael 2000)"
    axes.plot(along, probability_of_failure(along), "--", color=GREY, label=published)
    axes.set(xscale="log", ylim=(0, min(1, max(0.36, 1.25 * share.max())) * 1.02))
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.set_xlabel("Permanent displacement (cm)")
    axes.set_ylabel("Share of cells with a landslide")
    axes.set_title("Probability of failure against displacement")
    axes.legend(loc="upper left")
    return figure
