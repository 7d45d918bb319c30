"""The tornado chart: how far each choice and each input moves the answer."""

import math
import textwrap

import xarray as xr
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from slidesim.present.figures.style import BLUE, INK, ORANGE, RED, plain, styled
from slidesim.present.run_summary import slip_text
from slidesim.present.variant_summary import NEGLIGIBLE, topics_of, value_text, variants_of
from slidesim.results.number_text import length_text

_KINDS = {"model": (ORANGE, "modelling choice"), "input": (BLUE, "input")}
_MOST_BARS = 20


@styled()
def figures(study: xr.Dataset) -> dict[str, Figure]:
    variants, topics = variants_of(study), topics_of(study, *_KINDS)[:_MOST_BARS]
    decades = [math.log10(one.rank) for one in variants if one.size < math.inf] or [0.0]
    first, last = math.floor(min(decades)), math.floor(max(decades)) + 1
    ticks = {float(n): length_text(10.0**n) for n in range(first, last + 1)}
    if any(one.size < NEGLIGIBLE for one in variants):
        ticks[first] = f"≤ {ticks[first]}"
    edge = last + 0.25 * (last - first)  # where a collapse is drawn
    if any(one.size == math.inf for one in variants):
        ticks[edge] = "collapse"

    def place(rank: float) -> float:
        return min(math.log10(rank), edge)

    figure = Figure(figsize=(7.6, 1.6 + 0.32 * len(topics)))
    axes, base = figure.subplots(), variants[0]
    for row, topic in enumerate(topics):
        left, right = place(topic.least.rank), place(topic.greatest.rank)
        axes.barh(row, right - left, 0.6, left, color=_KINDS[topic.variants[0].kind][0])
        if topic.greatest.size == math.inf:
            axes.plot(edge, row, ">", color=RED, ms=8)
        for end, x, way in ((topic.least, left, -1), (topic.greatest, right, 1)):
            if end != base and topic.ratio > 1:
                axes.annotate(
                    plain(textwrap.fill(value_text(end), 20)),
                    (x, row),
                    xytext=(7 * way, 0),
                    textcoords="offset points",
                    ha="left" if way > 0 else "right",
                    va="center",
                    fontsize=8,
                )
    line = axes.axvline(
        place(base.rank), color=INK, lw=1, label=f"as given: {slip_text(base.slip)}"
    )
    margin = 0.3 * (max(ticks) - first)
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.set_yticks(range(len(topics)), [plain(one.variants[0].topic) for one in topics])
    axes.set(xlim=(first - margin, max(ticks) + margin), ylim=(len(topics) - 0.4, -0.6))
    axes.set_xlabel("Permanent displacement, in the worse polarity")
    axes.grid(False, axis="y")
    drawn = {one.variants[0].kind for one in topics}
    keys = [Patch(color=c, label=label) for kind, (c, label) in _KINDS.items() if kind in drawn]
    axes.legend(handles=[*keys, line], loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    figure.suptitle(plain(textwrap.fill(study.attrs["title"], 80)), fontweight="bold")
    return {"tornado": figure}
