"""The colours of a map's classes, the same in its figure and in its GeoTIFFs."""

import numpy as np
import xarray as xr

_NOTHING, _RUNAWAY, _UNSTABLE = "#FFFFFF", "#0072B2", "#111111"
# ColorBrewer's yellow-orange-red: it darkens steadily, and the blue of a runaway stands apart
# from it under every kind of colour blindness.
_RAMP = np.array([(255, 255, 178), (254, 204, 92), (253, 141, 60), (227, 26, 28), (150, 0, 38)])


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
