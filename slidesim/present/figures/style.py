"""The look that all figures share. None of it touches matplotlib's global state."""

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO, TYPE_CHECKING

import matplotlib
from cycler import cycler
from matplotlib import font_manager
from matplotlib.figure import Figure

if TYPE_CHECKING:
    from matplotlib.typing import RcKeyType

# Okabe and Ito's colours, which stay distinct under colour blindness.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY, INK = "#CC79A7", "#56B4E9", "#7F7F7F", "#222222"

_CJK_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "SimHei")
_DRAWING = threading.RLock()  # matplotlib has one set of settings for all threads


@cache
def _settings() -> dict["RcKeyType", object]:
    installed = set(font_manager.get_font_names())
    return {
        "font.family": ["DejaVu Sans", *(n for n in _CJK_FONTS if n in installed), "sans-serif"],
        "font.size": 9,
        "axes.titlesize": 10,
        "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY, INK]),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "#E6E6E6",
        "grid.linewidth": 0.6,
        "lines.linewidth": 1.3,
        "legend.frameon": False,
        "legend.fontsize": 8,
        "figure.constrained_layout.use": True,
        "svg.fonttype": "none",  # the reader's own fonts then cover any script
    }


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the house style. Use it as a decorator: `@styled()`."""
    with _DRAWING, matplotlib.rc_context(_settings()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        yield


def plain(text: object) -> str:
    """A user's text for a label: never mathematics, and with nothing that SVG cannot hold."""
    return re.sub(r"[\x00-\x09\x0b-\x1f]", " ", str(text)).replace("$", r"\$")


@styled()
def save_figure(figure: Figure, target: Path | IO[bytes], image_format: str | None = None) -> None:
    figure.savefig(target, format=image_format, dpi=170)
