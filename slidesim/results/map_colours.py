"""The colours of a map's classes, the same in its figure, its report and its GeoTIFFs."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import xarray as xr

from slidesim.core.units import GRAVITY

_NOTHING, _RUNAWAY, _UNSTABLE = "#FFFFFF", "#0072B2", "#111111"
# ColorBrewer's yellow-orange-red: it darkens steadily, and the blue of a runaway stands apart
# from it under every kind of colour blindness.
_RAMP = np.array([(255, 255, 178), (254, 204, 92), (253, 141, 60), (227, 26, 28), (150, 0, 38)])
_CHANCES = (0.005, 0.05, 0.2, 0.5, 0.8)
# Where the colour of a layer of numbers changes, in its stored unit.
_BREAKS = {
    "permanent_displacement": (0.001, 0.01, 0.05, 0.15, 1),
    "static_factor_of_safety": (1, 1.1, 1.3, 1.5, 2),
    "yield_acceleration": tuple(GRAVITY * g for g in (0.02, 0.05, 0.1, 0.2, 0.4)),
    "exceedance_probability": _CHANCES,
    "collapse_probability": _CHANCES,
    "pga": tuple(GRAVITY * g for g in (0.05, 0.1, 0.2, 0.4, 0.8)),
    "terrain_slope": (5, 15, 25, 35, 45),
    "bedding_dip": (5, 15, 25, 35, 45),
}
_SHOWN_IN = {"permanent_displacement": ("m", 1.0), "yield_acceleration": ("g", GRAVITY)}


class Step(NamedTuple):
    below: float
    colour: str | None  # none where the ground is left bare
    label: str


def _ramp(count: int) -> list[str]:
    steps = np.linspace(0, 3 if count <= 3 else 4, count) if count != 4 else [0, 1, 2.3, 3.7]
    channels = [np.interp(steps, range(len(_RAMP)), channel).round() for channel in _RAMP.T]
    return [f"#{bytes(map(int, rgb)).hex()}" for rgb in zip(*channels, strict=True)]


def colours_of(layer: xr.DataArray) -> list[str]:
    """A colour for each code of `status` or `hazard_class`, and none for any other layer."""
    if layer.name == "status":
        return [*_ramp(2), _RUNAWAY, _UNSTABLE, _NOTHING]
    if layer.name == "hazard_class":
        return [_NOTHING, *_ramp(len(layer.attrs["flag_values"]) - 3), _RUNAWAY, _UNSTABLE]
    return []


def scale_of(name: str, shown_in: tuple[str, float] | None = None) -> list[Step]:
    """The steps of a layer of numbers. `shown_in` is the labels' unit, and its size."""
    breaks, (unit, size) = _BREAKS[name], shown_in or _SHOWN_IN.get(name, ("", 1.0))
    ends = [f"{end / size:g}" for end in breaks]
    spans = [f"< {ends[0]}", *(f"{low} to {high}" for low, high in pairwise(ends)), f"≥ {ends[-1]}"]
    labels = [f"{span} {unit}".strip().replace(" °", "°") for span in spans]
    colours = [None, *_ramp(len(breaks))]
    if name in ("static_factor_of_safety", "yield_acceleration"):
        colours.reverse()
    return [Step(*step) for step in zip((*breaks, math.inf), colours, labels, strict=True)]
