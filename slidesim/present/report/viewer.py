"""The data of the report's map, in which one can pan and zoom. Its size has a bound."""

import base64
import hashlib
import math
import zlib
from collections.abc import Iterator
from importlib.resources import files
from typing import NamedTuple

import numpy as np
import xarray as xr

from slidesim.core.units import CM, GRAVITY
from slidesim.gis.georeference import geotransform
from slidesim.gis.sheets import Block, Sheet, cellwise
from slidesim.present.map_pixels import at_worst, ground_size, hillshade, worst_cells
from slidesim.results.map_colours import colours_of, scale_of
from slidesim.results.map_layers import has_codes, labels_of, sheet_of

_MOST_VALUES = 6_000_000  # of two bytes each, over all layers
_MOST_PIXELS = 1_000_000
_MOST_ALONG = 8000  # a browser limits the side of a canvas
_ZONE_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#F0E442")
# Each layer's title, and the unit that it is shown in, with its size in the stored unit.
_LAYERS = {
    "hazard_class": ("Class", "", 1),
    "permanent_displacement": ("Displacement", "cm", CM),
    "exceedance_probability": ("Probability of {:g} cm or more", "", 1),
    "collapse_probability": ("Probability of collapse", "", 1),
    "static_factor_of_safety": ("Static factor of safety", "", 1),
    "yield_acceleration": ("Yield acceleration", "g", GRAVITY),
    "pga": ("PGA", "g", GRAVITY),
    "terrain_slope": ("Slope", "°", 1),
    "bedding_dip": ("Bedding dip", "°", 1),
    "zone": ("Zone", "", 1),
}


class Viewer(NamedTuple):
    data: dict[str, object]
    step: int  # cells along the side of a pixel
    script: str

    @property
    def digest(self) -> str:
        """The page lets a script run only if it has this digest."""
        return base64.b64encode(hashlib.sha256(self.script.encode()).digest()).decode()


def viewer_of(dataset: xr.Dataset) -> Viewer:
    layers = list(_layers(dataset))
    rows, columns = dataset.sizes["y"], dataset.sizes["x"]
    most = min(_MOST_PIXELS, _MOST_VALUES / (len(layers) + 2))
    step = math.ceil(max(rows, columns) / _MOST_ALONG)
    while math.ceil(rows / step) * math.ceil(columns / step) > most:
        step += 1
    classes, slips = sheet_of(dataset["hazard_class"]), sheet_of(dataset["permanent_displacement"])
    worst = worst_cells(cellwise(_rank, classes, slips), step)
    x, dx, _, y, _, dy = geotransform(dataset)
    data = {
        "rows": len(worst),
        "columns": worst.shape[1],
        "step": step,
        "corner": [x, y],
        "cell": [dx, dy],
        "metres": ground_size(dataset),
        "degrees": dataset["x"].attrs["units"] == "degrees_east",
        "shade": _packed((hillshade(dataset, step) * 100).round().clip(0)),
        "down": _packed(worst // columns % step),
        "across": _packed(worst % columns % step),
        "layers": [about | {"values": _encoded(about, at_worst(s, worst))} for about, s in layers],
    }
    return Viewer(data, step, files(__package__).joinpath("viewer.js").read_text(encoding="utf-8"))


def _rank(classes: Block, slips: Block) -> Block:
    return np.asarray(classes * 2 + np.arctan(np.abs(np.nan_to_num(slips)), dtype=float))


def _layers(dataset: xr.Dataset) -> Iterator[tuple[dict[str, object], Sheet]]:
    for name, (title, unit, size) in _LAYERS.items():
        if name not in dataset:
            continue
        layer = dataset[name]
        if has_codes(layer):
            labels = labels_of(layer)
            colours = [None, *colours_of(layer)[1:]] if name != "zone" else _ZONE_COLOURS
            key = [[n, colours[n % len(colours)], label] for n, label in enumerate(labels)]
            yield {"title": title, "coded": True, "key": key}, sheet_of(layer)
            continue
        steps = scale_of(name, (unit, size))
        ends = [[None if math.isinf(s.below) else round(s.below / size, 9), *s[1:]] for s in steps]
        about = {"unit": unit, "key": ends, "collapses": name == "permanent_displacement"}
        for band in layer if "limit" in layer.dims else [layer]:
            limit = float(band["limit"]) / CM if "limit" in layer.dims else 0
            yield about | {"title": title.format(limit)}, sheet_of(band) / size


def _encoded(about: dict[str, object], values: Block) -> str:
    """Codes plus 1, or numbers to three digits: 0 is no data, 1 zero, and 2 infinity.

    Other numbers count from 3, with 900 to each power of ten from 1e-16. A negative adds 32768.
    """
    if "coded" in about:
        return _packed(values + 1)
    size = np.abs(np.nan_to_num(values, nan=1).astype(float)).clip(1e-16, 1e19)
    power = np.floor(np.log10(size))
    codes = 3 + (power + 16) * 900 + np.round(size / 10 ** (power - 2)) - 100
    codes = np.select([np.isnan(values), values == 0, np.isinf(values)], [0, 1, 2], codes)
    return _packed(codes + 32768 * (values < 0))


def _packed(values: Block) -> str:
    """All low bytes and then all high ones, which compresses better."""
    planes = values.astype("<u2").ravel().view(np.uint8).reshape(-1, 2).T
    return base64.b64encode(zlib.compress(planes.tobytes())).decode()
