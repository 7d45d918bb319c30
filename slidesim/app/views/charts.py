"""What the charts share. Curves are thinned to the screen, and no user's text enters a chart."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from slidesim.core.units import FloatArray, IntArray
from slidesim.present.figures.style import INK

Options = dict[str, Any]

_BINS = 400
NUMBER = "value => value == null || isNaN(value) ? '' : String(Number((+value).toPrecision(3)))"


def thinned(
    x: FloatArray,
    y: FloatArray,
    window: tuple[float, float] | None = None,
    beside: Sequence[FloatArray] = (),
) -> FloatArray:
    """Rows of x and y that keep the ends and every peak, with more of them inside a window.

    They also have the x that the curves `beside` keep, so that a tooltip reads all at one x.
    """
    spans = [(0, len(x))]
    if window:
        start, end = np.searchsorted(x, window)
        spans.append((max(start - 1, 0), end + 1))
    kept = np.unique(
        np.concatenate([a + _extremes(c[a:b]) for c in (y, *beside) for a, b in spans])
    )
    return np.column_stack([x[kept], y[kept]])


def _extremes(y: FloatArray) -> IntArray:
    if len(y) <= 2 * _BINS:
        return np.arange(len(y))
    width = -(-len(y) // _BINS)
    bins = np.pad(y, (0, -len(y) % width), mode="edge").reshape(-1, width)
    gaps, starts = np.isnan(bins), np.arange(len(bins)) * width
    lows, highs = np.where(gaps, np.inf, bins).argmin(1), np.where(gaps, -np.inf, bins).argmax(1)
    return np.concatenate([[0, len(y)], starts + lows, starts + highs]).clip(max=len(y) - 1)


def line(name: str, points: FloatArray, colour: str, row: int = 0, **style: object) -> Options:
    return {
        "type": "line",
        "name": name,
        "data": points.astype(np.float32),  # an array, which NiceGUI does not watch item by item
        "color": colour,
        "lineStyle": {"width": 1, "type": "solid", **style},
        "showSymbol": False,
        "silent": True,
        "emphasis": {"disabled": True},
        "xAxisIndex": row,
        "yAxisIndex": row,
    }


def axis(name: str, row: int = 0, *, upright: bool = False, **more: object) -> Options:
    return {
        "type": "value",
        "gridIndex": row,
        "name": name,
        "nameLocation": "middle",
        "nameGap": 42 if upright else 22,
        "nameTextStyle": {"color": INK},
        "splitNumber": 3 if upright else 6,
        "splitLine": {"lineStyle": {"color": "#ECECEC"}},
        "axisLine": {"onZero": False, "show": False},
        "axisTick": {"show": False},
        "axisLabel": {":formatter": NUMBER, "hideOverlap": True}
        | {"showMaxLabel": False if more.get("max") else None},
        **more,
    }


def chart(**parts: object) -> Options:
    tooltip = {"trigger": "axis", "confine": True, "padding": 6, ":valueFormatter": NUMBER}
    legend = {"top": 0, "type": "scroll", "itemHeight": 0, "itemWidth": 18, "itemGap": 12}
    return {"animation": False, "tooltip": tooltip, "legend": legend, **parts}
