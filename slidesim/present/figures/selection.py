"""A suite's spectra against its target."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from slidesim.core.units import GRAVITY
from slidesim.present.figures.style import BLUE, GREY, INK, ORANGE, RED, SKY, plain, styled
from slidesim.present.selection_summary import COMPONENTS, checks_of, matched_range

_MARGIN = 4.0  # the periods drawn reach this many times beyond those matched


@styled()
def figures(suite: xr.Dataset) -> dict[str, Figure]:
    low, high = matched_range(suite)
    shown = suite.sel(period=slice(low / _MARGIN, high * _MARGIN))
    has_spread = "target_sigma_ln" in suite and "suite_sigma_ln" in suite
    heights = (3, 1.1, 1.1) if has_spread else (3, 1.1)
    figure = Figure(figsize=(8, 1 + 1.25 * sum(heights)))
    panels = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    for axes in panels:
        label = "Periods matched" if axes is panels[0] else None
        axes.axvspan(low, high, color=SKY, alpha=0.13, lw=0 if high > low else 3, label=label)
    _spectra(panels[0], shown)
    _ratios(panels[1], shown)
    if has_spread:
        panels[2].plot(shown["period"], shown["target_sigma_ln"], color=INK, lw=2)
        panels[2].plot(shown["period"], shown["suite_sigma_ln"], color=BLUE, lw=1.8)
        greatest = max(float(shown[f"{one}_sigma_ln"].max()) for one in ("suite", "target"))
        panels[2].set(ylabel="Sigma of ln Sa", ylim=(0, 1.15 * greatest))
    panels[-1].set(xscale="log", xlabel="Period (s)")
    for axis in (panels[-1].xaxis, panels[0].yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_formatter(NullFormatter())
    for axes in panels:
        axes.margins(x=0)
    figure.suptitle(plain(suite.attrs["title"]))
    return {"spectra": figure}


def _spectra(axes: Axes, suite: xr.Dataset) -> None:
    period, target = suite["period"].values, suite["target_acceleration"].values / GRAVITY
    rows = np.unique(suite["member"].values, return_index=True)[1]
    each = suite["spectral_acceleration"].values[rows] / GRAVITY
    lines = axes.plot(period, each.T, color=GREY, lw=0.6, alpha=0.6)
    lines[0].set_label("Scaled records")
    axes.plot(period, target, color=INK, lw=2, label="Target")
    if "target_sigma_ln" in suite:
        spread = np.exp(suite["target_sigma_ln"].values)
        axes.plot(period, target * spread, color=INK, lw=1, ls="--", label="Target ± 1 sigma")
        axes.plot(period, target / spread, color=INK, lw=1, ls="--")
    mean = suite["suite_acceleration"].values / GRAVITY
    label = f"Geometric mean, misfit {float(suite['suite_misfit']):.3f}"
    axes.plot(period, mean, color=BLUE, lw=1.8, label=label)
    name = COMPONENTS[suite.attrs["component"]] or "Sa"
    axes.set(yscale="log", ylabel=f"{name} at 5 % damping (g)")
    axes.set_ylim(
        bottom=max(each.min(), target.min() / 5) / 1.1 if each.max() > target.min() else None
    )
    axes.set_title(plain(suite.attrs["target"]), loc="left")
    axes.legend(loc="lower left")


def _ratios(axes: Axes, suite: xr.Dataset) -> None:
    period, target = suite["period"].values, suite["target_acceleration"].values
    mean, least = suite["spectral_acceleration"].values.mean(axis=0), checks_of(suite)[0].least
    axes.axhline(1, color=INK, lw=1)
    axes.plot(period, suite["suite_acceleration"].values / target, color=BLUE, label="Geometric")
    axes.plot(period, mean / target, color=ORANGE, label="Arithmetic")
    label = f"{100 * least:g} %, the rule for the arithmetic mean"
    axes.plot(matched_range(suite), [least, least], color=RED, ls="--", label=label)
    axes.set(ylabel="Mean / target")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 0.97), ncols=3, borderpad=0)
