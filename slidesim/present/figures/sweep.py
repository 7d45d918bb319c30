"""The figures of a sweep."""

import textwrap
from contextlib import suppress
from pathlib import PurePosixPath

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from slidesim.core.errors import InputError
from slidesim.core.units import CM, FloatArray
from slidesim.present.figures.style import BLUE, GREEN, GREY, INK, RED, SKY, plain, styled
from slidesim.present.figures.suite import slips_figure
from slidesim.present.sweep_summary import hazard_of, is_list
from slidesim.results.fragility import fragility_curves
from slidesim.results.groups import (
    groups_of,
    is_suite,
    label_of,
    limits_of,
    slips,
    varied,
)
from slidesim.results.pooling import Codes, cases_by, hits_by, quantiles_by
from slidesim.results.rates import HazardIntegral
from slidesim.results.statistics import exceedance, has_interval, influence, percentiles
from slidesim.results.stored import stored_scenario

_SIZE = (7.6, 4.4)
_SMALLEST_CM = 0.01  # less than this is drawn as this, on a logarithmic scale
_MOST_CELLS = 80  # along each side of a heat map
_FEWEST_FOR_SPREAD = 7  # among fewer cases, the 16th and 84th percentiles are the extremes
_RESAMPLES = 100
_LIMIT_COLOURS = (SKY, BLUE, GREEN, GREY, INK)


@styled()
def figures(study: xr.Dataset) -> dict[str, Figure]:
    """Against the intensity if that varies, and otherwise against the first varied key."""
    hazard = hazard_of(study)
    rates = {} if hazard is None else {"annual-rate": _annual_rate(study, hazard)}
    if is_suite(study) or is_list(study):
        return {"slips": slips_figure(study), **rates}
    keys = [key for key, name in varied(study).items() if study[name].size > 1]
    shaken = len(groups_of(study).labels) > 1
    by = None if shaken or not keys else keys[0]
    drawn = {"percentiles": _percentiles(study, by), "fragility": _fragility(study, by)}
    if len(keys) > 1:
        # Numbers make better axes than lists of names.
        default = sorted(keys, key=lambda key: study[varied(study)[key]].dtype.kind != "f")[:2]
        drawn["heat-map"] = heat_map(
            study, *stored_scenario(study)[0]["sweep"].get("heat_map", default)
        )
        drawn["influence"] = _influence(study)
    return drawn | rates


def _tick_text(label: str | float) -> str:
    return plain(PurePosixPath(label).name) if isinstance(label, str) else f"{label:.3g}"


def _positions(axis: Axes, labels: xr.DataArray) -> FloatArray:
    axis.set_xlabel(plain(label_of(str(labels.name))))
    if labels.dtype.kind == "f":
        return labels.values
    texts = [_tick_text(x) for x in labels.values.tolist()]
    axis.set_xticks(range(len(labels)), texts, rotation=20, ha="right")
    return np.arange(len(labels), dtype=float)


def _percentiles(study: xr.Dataset, by: str | None) -> Figure:
    figure = Figure(figsize=_SIZE)
    axis = figure.subplots()
    found = percentiles(study, by=by) / CM
    x = _positions(axis, found[found.dims[1]])
    spread = cases_by(slips(study), [groups_of(study, by).codes]).min() >= _FEWEST_FOR_SPREAD
    finite = found.values[np.isfinite(found.values)]
    top = 10 ** np.ceil(np.log10(finite.max(initial=1.0)))
    # Collapses stand in a band of their own, above every finite slip.
    axis.axhspan(top * 1.3, top * 7, color=RED, alpha=0.12, lw=0)
    for percent, style, level in ((84, "--", 4.5), (50, "-", 3.0), (16, ":", 2.0)):
        if percent != 50 and not spread:
            continue
        values = found.sel(percent=percent).values
        shown = np.where(np.isinf(values), top * level, np.maximum(values, _SMALLEST_CM))
        label = "median" if percent == 50 else f"{percent}th percentile"
        axis.plot(x, shown, style, color=BLUE, marker="o" if len(x) < 40 else "", ms=3, label=label)
    ticks = np.logspace(
        np.log10(_SMALLEST_CM), np.log10(top), round(np.log10(top / _SMALLEST_CM)) + 1
    )
    axis.set(yscale="log", ylim=(_SMALLEST_CM / 1.5, top * 7), ylabel="Permanent displacement (cm)")
    names = [f"≤ {_SMALLEST_CM:g}", *(f"{tick:g}" for tick in ticks[1:]), "collapse"]
    axis.set_yticks([*ticks, top * 3], names)
    axis.minorticks_off()
    axis.set_title(plain(textwrap.fill(study.attrs["title"], 80)))
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _fragility(study: xr.Dataset, by: str | None) -> Figure:
    figure = Figure(figsize=_SIZE)
    axis = figure.subplots()
    curves, title = None, "Share of cases over each limit"
    with suppress(InputError):
        curves = fragility_curves(study, resamples=_RESAMPLES) if by is None else None
    for number, (label, limit) in enumerate(limits_of(study).items()):
        colour = RED if np.isinf(limit) else _LIMIT_COLOURS[number % len(_LIMIT_COLOURS)]
        found = exceedance(study, limit, by=by)
        (name,) = found.dims
        x, banded, text = _positions(axis, found[name]), False, label
        if curves is not None and not (curve := curves.sel(limit=limit))["no_fit"].item():
            median, ceiling = float(curve["median"]), float(curve["ceiling"])
            axis.plot(curve[name], curve["probability"], color=colour)
            text += f": median {median:.3g}" + " (extrapolated)" * (
                not x.min() <= median <= x.max()
            )
            text += f", levels off at {ceiling:.2f}" * (ceiling < 0.995)
            title = (
                f"Fragility curves, fitted together: dispersion {float(curve['dispersion']):.2f}"
            )
            if banded := bool(curve["lower"].notnull().all()):
                band = curve["lower"], curve["upper"]
                axis.fill_between(curve[name], *band, color=colour, alpha=0.13, lw=0)
        found = found.isel({name: (every := slice(None, None, 1 + len(x) // 50))})
        share = found["probability"].values
        axis.plot(x[every], share, "o", color=colour, ms=3.5, label=text)
        if not banded and has_interval(study, int(found["records"].min())) and share.any():
            axis.vlines(x[every], found["lower"], found["upper"], color=colour, lw=0.7)
    axis.set(ylabel="Probability", ylim=(-0.02, 1.02))
    axis.set_title(title + ", with 95 % intervals" * bool(axis.collections))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


@styled()
def heat_map(study: xr.Dataset, x: str, y: str) -> Figure:
    """Draw the median displacement in cm over two varied keys, and mark the collapses.

    Parameters
    ----------
    study
        A sweep, or a selection from one. All its other keys are pooled.
    x, y
        The varied keys along and up the figure.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> few = ["sweep.samples=4"]
    >>> study = slidesim.sweep(slidesim.load_scenario("scenarios/sweep-fragility.toml", few))
    >>> figure = slidesim.heat_map(study, "motion.scale_to_pga_g", "joint.jrc")
    """
    figure = Figure(figsize=(7.6, 5.0))
    axis = figure.subplots()
    cells = []
    for key, side in ((y, axis.yaxis), (x, axis.xaxis)):
        _, labels, own = groups_of(study, key)
        merged = -(-len(labels) // _MOST_CELLS)
        labels = labels[::merged]
        cells.append(Codes(own.numbers // merged, len(labels)))
        ticks = range(0, len(labels), 1 if labels.dtype.kind != "f" else 1 + len(labels) // 13)
        side.set_ticks(ticks, [_tick_text(labels[tick].item()) for tick in ticks])
        side.set_label_text(plain(label_of(key)))
    if labels.dtype.kind != "f":
        axis.tick_params("x", labelrotation=90)
    median = quantiles_by(slips(study), cells, 0.5)[0] / CM
    collapses = hits_by(slips(study), cells, [np.inf])[0] > 0

    finite = np.where(np.isinf(median), np.nan, np.maximum(median, _SMALLEST_CM))
    norm = LogNorm(_SMALLEST_CM, np.nanmax(finite, initial=1.0))
    image = axis.imshow(finite, origin="lower", aspect="auto", norm=norm, cmap="viridis_r")
    figure.colorbar(image, label="Median displacement (cm)", extend="min", format="%g")
    for number, (row, column) in enumerate(np.argwhere(np.isinf(median))):
        cell = Rectangle((column - 0.5, row - 0.5), 1, 1, fc=RED, ec="white", hatch="//", lw=0)
        axis.add_patch(cell).set_label("" if number else "half or more collapse")
    rows, columns = np.nonzero(collapses & ~np.isinf(median))
    axis.plot(columns, rows, "o", ms=4, mfc=RED, mec="white", mew=0.6, label="some cases collapse")
    axis.grid(False)
    axis.set_title(plain(textwrap.fill(study.attrs["title"], 70)))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _influence(study: xr.Dataset) -> Figure:
    shares = influence(study)[::-1]
    figure = Figure(figsize=(7.6, 1.2 + 0.35 * shares.size))
    axis = figure.subplots()
    axis.bar_label(
        axis.barh(shares["key"].values, shares.values, color=BLUE), fmt="%.2f", padding=3
    )
    axis.set(xlabel="Share of the variance of the displacement's rank", xlim=(0, 1))
    axis.set_title("Influence of each key alone")
    axis.grid(False, axis="y")
    return figure


def _annual_rate(study: xr.Dataset, hazard: xr.DataArray) -> Figure:
    figure = Figure(figsize=_SIZE)
    axis = figure.subplots()
    limits = np.geomspace(0.1, 300, 25)
    integral = HazardIntegral(study, hazard)
    *finite, collapses = integral.of_each([*limits * CM, np.inf])
    rates, at_most = np.transpose([one[:2] for one in finite])
    axis.fill_between(
        limits,
        rates,
        at_most,
        color=SKY,
        alpha=0.3,
        lw=0,
        label="shaking outside the sweep could add",
    )
    axis.plot(limits, rates, color=BLUE, label="annual rate")
    if collapse := collapses.rate:
        axis.axhline(collapse, color=RED, ls="--", label="collapse")
    axis.set(xscale="log", yscale="log" if rates.any() else "linear")
    axis.set(xlabel="Permanent displacement (cm)", ylabel="Rate of exceedance (per year)")
    axis.xaxis.set_major_formatter("{x:g}")
    axis.set_title("Displacement hazard")
    axis.legend()
    return figure
