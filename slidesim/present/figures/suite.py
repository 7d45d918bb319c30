"""The slip of each record of a suite, or of each row of a table of cases."""

import textwrap

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from slidesim.core.units import CM
from slidesim.present import suite_summary as suite
from slidesim.present.figures.style import BLUE, GREY, INK, RED, plain
from slidesim.results.groups import is_suite

_MOST_BARS = 60


def slips_figure(study: xr.Dataset) -> Figure:
    sizes, names = suite.point_slips(study), suite.point_names(study)
    shown = np.sort(np.argsort(-sizes, kind="stable")[:_MOST_BARS])
    figure = Figure(figsize=(7.6, 1.9 + 0.24 * shown.size))
    axis, rows = figure.subplots(), np.arange(shown.size)
    limits, estimates = suite.own_limits(study), list(suite.regression_slips(study).values())
    drawn = np.concatenate([sizes, limits, *estimates])
    end = 1.18 * (drawn[np.isfinite(drawn)].max(initial=0.0) or CM) / CM
    collapses = np.isinf(sizes[shown])
    axis.barh(rows, np.minimum(sizes[shown] / CM, end), 0.55, color=np.where(collapses, RED, BLUE))
    for row in rows[collapses]:
        axis.text(0.99 * end, row, "collapse", ha="right", va="center", color="white")
    for number, one in enumerate(estimates):
        label = "" if number else "regressions, at constant ky"
        axis.plot(one[shown] / CM, rows, "o", mfc="white", mec=GREY, ms=3.5, label=label)
    for limit in limits:
        axis.axvline(limit / CM, color=INK, ls="--", label=f"limit, {limit / CM:g} cm")
    if is_suite(study) and np.isfinite(mean := sizes.mean()):
        axis.axvline(mean / CM, color=GREY, ls=":", label=f"mean, {suite.size_text(mean)}")
    axis.set_yticks(rows, [plain(shortened(names[number])) for number in shown])
    label = "Permanent displacement in the worse polarity (cm)"
    label += f", the greatest {shown.size} of {sizes.size:,}" * (shown.size < sizes.size)
    axis.set(xlabel=label, xlim=(0, end), ylim=(shown.size - 0.4, -0.6))
    axis.grid(False, axis="y")
    figure.suptitle(plain(textwrap.fill(study.attrs["title"], 80)))
    if axis.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", ncols=3)
    return figure


def shortened(name: str) -> str:
    return name if len(name) <= 44 else f"{name[:20]}…{name[-23:]}"
