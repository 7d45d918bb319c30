"""The slip, or the factor of safety, against the key that a threshold search went over."""

import math
import textwrap

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from slidesim.core.units import CM
from slidesim.present import threshold_summary as summary
from slidesim.present.figures.style import GREY, INK, RED, plain, styled
from slidesim.present.figures.suite import shortened
from slidesim.results.groups import label_of

_MOST_NAMED = 8
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#7B3294", "#8C6D31", GREY)


@styled()
def figures(result: xr.Dataset) -> dict[str, Figure]:
    figure = Figure(figsize=(7.6, 4.8))
    axis, x = figure.subplots(), result["trial"].values
    shaken, target = summary.is_shaken(result), float(result.attrs["threshold_target"])
    unit = CM if shaken else 1.0
    curves, target = result["curve"].values / unit, target / unit
    finite = curves[np.isfinite(curves)]
    top = 1.1 * finite.max(initial=1.0) if math.isinf(target) else target * (4 if shaken else 2)
    if finite.size and (finite.min() > top or 1.1 * finite.max() < top):
        top = 1.1 * max(finite.max(), target)
    collapse = 1.06 * top  # a band of its own, above every finite slip

    def draw(values: xr.DataArray, label: str, colour: str, width: float) -> None:
        y = values.values / unit
        axis.plot(x, np.where(y > top, np.nan, y), color=colour, lw=width, label=label)
        if shaken:
            axis.plot(x, np.where(np.isinf(y), collapse, np.nan), color=colour, lw=width)

    names = list(summary.record_names(result).values())
    for number, (name, curve) in enumerate(zip(names, result["curve"], strict=True)):
        if len(names) > _MOST_NAMED:
            draw(curve, "" if number else f"each of {len(names)}", GREY, 0.7)
        else:
            draw(curve, plain(shortened(name).lstrip("_")), _COLOURS[number], 1.0)
    if "suite_curve" in result and len(names) > 1:
        draw(result["suite_curve"], summary.suite_name(result), INK, 2.2)
    if math.isfinite(target):
        axis.axhline(target, color=RED, ls="--", label=f"target, {target:g}" + " cm" * shaken)
    if math.isfinite(value := float(result.get("suite_value", math.nan))):
        axis.axvline(value, color=INK, ls=":", label=summary.value_text(result, value))
    collapses = shaken and np.isinf(curves).any()
    axis.set_ylim(0, 1.12 * top if collapses else top)
    if collapses:
        axis.axhspan(top, 1.12 * top, color=RED, alpha=0.12, lw=0)
        ticks = [tick for tick in axis.get_yticks() if tick <= top]
        axis.set_yticks([*ticks, collapse], [*(f"{tick:g}" for tick in ticks), "collapse"])
    if x[0] > 0 and x[-1] > 200 * x[0] and x[x.size // 2] < x[-1] / 10:
        axis.set_xscale("log")
    name = "Slip in the worse polarity (cm)" if shaken else summary.goal_name(result).capitalize()
    axis.set(xlabel=plain(label_of(result.attrs["threshold_key"])), ylabel=name)
    axis.set_title(plain(textwrap.fill(result.attrs["title"], 80)))
    figure.legend(
        loc="outside lower center", ncols=2 + (max(map(len, names)) < 30), fontsize="small"
    )
    return {"threshold": figure}
