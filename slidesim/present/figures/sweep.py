"""The figures of a sweep."""

import textwrap
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from slidesim.core.errors import InputError
from slidesim.core.units import CM
from slidesim.present.figures.style import BLUE, GREEN, GREY, INK, RED, SKY, plain, styled
from slidesim.present.sweep_summary import hazard_of
from slidesim.results.groups import groups_of, label_of, limits_of, quantiles_by, slips, varied
from slidesim.results.rates import HazardIntegral
from slidesim.results.statistics import exceedance, fragility, influence, percentiles
from slidesim.results.stored import stored_scenario

_SIZE = (7.6, 4.4)
_SMALLEST_CM = 0.01  # less than this is drawn as this, on a logarithmic scale
_MOST_CELLS = 80  # along each side of a heat map
_LIMIT_COLOURS = (SKY, BLUE, GREEN, GREY, INK)


@styled()
def figures(study: xr.Dataset) -> dict[str, Figure]:
    """Against the intensity if that varies, and otherwise against the first varied key."""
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
    if (hazard := hazard_of(study)) is not None:
        drawn["annual-rate"] = _annual_rate(study, hazard)
    return drawn


def _tick_text(label: Any) -> str:
    return plain(PurePosixPath(label).name) if isinstance(label, str) else f"{label:.3g}"


def _positions(axis: Axes, name: str, labels: Any) -> Any:
    axis.set_xlabel(plain(label_of(name)))
    if labels.dtype.kind == "f":
        return labels
    axis.set_xticks(range(len(labels)), [_tick_text(x) for x in labels], rotation=20, ha="right")
    return np.arange(len(labels))


def _percentiles(study: xr.Dataset, by: str | None) -> Figure:
    figure = Figure(figsize=_SIZE)
    axis = figure.subplots()
    found = percentiles(study, by=by) / CM
    name = str(found.dims[1])
    x = _positions(axis, name, found[name].values)
    finite = found.values[np.isfinite(found.values)]
    top = 10 ** np.ceil(np.log10(finite.max(initial=1.0)))
    # Collapses stand in a band of their own, above every finite slip.
    axis.axhspan(top * 1.3, top * 7, color=RED, alpha=0.12, lw=0)
    for percent, style, level in ((84, "--", 4.5), (50, "-", 3.0), (16, ":", 2.0)):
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
    for number, (label, limit) in enumerate(limits_of(study).items()):
        colour = RED if np.isinf(limit) else _LIMIT_COLOURS[number % len(_LIMIT_COLOURS)]
        found = exceedance(study, limit, by=by)
        (name,) = found.dims
        x, share = _positions(axis, str(name), found[name].values), found["probability"].values
        with suppress(InputError):
            if by is None:
                curve, fine = fragility(study, limit), np.linspace(x.min(), x.max(), 200)
                axis.plot(fine, curve.probability(fine), color=colour)
                label += f": median {curve.median:.3g}, dispersion {curve.dispersion:.2f}"
                label += " (extrapolated)" * bool(not x.min() <= curve.median <= x.max())
        every = slice(None, None, 1 + len(x) // 50)
        bars = np.array([share - found["lower"].values, found["upper"].values - share])
        axis.errorbar(
            x[every],
            share[every],
            bars[:, every],
            fmt="o",
            color=colour,
            ms=3.5,
            lw=0.7,
            label=label,
        )
    axis.set(ylabel="Probability", ylim=(-0.02, 1.02))
    axis.set_title("Exceedance, with 95 % intervals" + " and lognormal fits" * (by is None))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


@styled()
def heat_map(study: xr.Dataset, x: str, y: str) -> Figure:
    """The median displacement over two varied keys, such as `"joint.jrc"`, and the collapses."""
    figure = Figure(figsize=(7.6, 5.0))
    axis = figure.subplots()
    codes, shape = np.zeros(1, dtype=np.int64), list[int]()
    for key, side in ((y, axis.yaxis), (x, axis.xaxis)):
        _, labels, own = groups_of(study, key)
        merged = -(-len(labels) // _MOST_CELLS)
        labels = labels[::merged]
        codes, shape = codes * len(labels) + own // merged, [*shape, len(labels)]
        ticks = range(0, len(labels), 1 if labels.dtype.kind != "f" else 1 + len(labels) // 13)
        side.set_ticks(ticks, [_tick_text(labels[tick]) for tick in ticks])
        side.set_label_text(plain(label_of(key)))
    if labels.dtype.kind != "f":
        axis.tick_params("x", labelrotation=90)
    count, found = shape[0] * shape[1], slips(study)
    median = quantiles_by(found, codes, count, 0.5).reshape(shape) / CM
    collapses = np.bincount(codes, np.isinf(found), count).reshape(shape) > 0

    finite = np.where(np.isinf(median), np.nan, np.maximum(median, _SMALLEST_CM))
    norm = LogNorm(_SMALLEST_CM, np.nanmax(finite, initial=1.0))
    image = axis.imshow(finite, origin="lower", aspect="auto", norm=norm, cmap="viridis_r")
    figure.colorbar(image, label="Median displacement (cm)", extend="min", format="%g")
    look: dict[str, Any] = {"facecolor": RED, "edgecolor": "white", "hatch": "//", "lw": 0}
    for row, column in np.argwhere(np.isinf(median)):
        axis.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, **look))
    dot: dict[str, Any] = {"ls": "", "marker": "o", "ms": 4, "mfc": RED, "mec": "white", "mew": 0.6}
    axis.plot(*np.nonzero(collapses & ~np.isinf(median))[::-1], **dot)
    axis.grid(False)
    axis.set_title(plain(textwrap.fill(study.attrs["title"], 70)))
    marks = [
        Patch(label="half or more collapse", **look),
        Line2D([], [], label="some cases collapse", **dot),
    ]
    figure.legend(handles=marks, loc="outside lower center", ncols=2)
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
    rates, at_most = np.transpose([integral.of(limit * CM)[:2] for limit in limits])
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
    if collapse := integral.of(np.inf).rate:
        axis.axhline(collapse, color=RED, ls="--", label="collapse")
    axis.set(xscale="log", yscale="log" if rates.any() else "linear")
    axis.set(xlabel="Permanent displacement (cm)", ylabel="Rate of exceedance (per year)")
    axis.xaxis.set_major_formatter("{x:g}")
    axis.set_title("Displacement hazard")
    axis.legend()
    return figure
