"""The drawing that a result's geometry gives of itself."""

import json
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from slidesim.geometry import GEOMETRIES
from slidesim.geometry.sketch import Shape, Sketch
from slidesim.present.figures.mechanisms import SURFACE_COLOURS
from slidesim.present.figures.style import BLUE, GREEN, GREY, INK, plain, styled
from slidesim.results.groups import columns_of
from slidesim.results.stored import stored_scenario


class Drawing(NamedTuple):
    figure: Figure
    caption: str


_MOST_CELLS = 2_000_000  # of a map, from which its typical dip is taken
_FILLS: dict[str, dict[str, Any]] = {
    "mass": {"facecolor": "#F0DDB4", "edgecolor": INK, "lw": 0.8},
    "mass_top": {"facecolor": "#FAF0D8", "edgecolor": INK, "lw": 0.8},
    "bed_top": {"facecolor": "#F5F5F5", "edgecolor": GREY, "lw": 0.8, "zorder": 0.5},
    "stays": {"facecolor": "#F7F2E6", "edgecolor": GREY, "lw": 0.8, "hatch": "//"},
    "bed": {"facecolor": "#E3E3E3", "edgecolor": GREY, "lw": 0.8, "zorder": 0.5},
}
_LINES: dict[str, dict[str, Any]] = {
    "outline": {"color": INK, "lw": 0.8},
    "guide": {"color": GREY, "lw": 0.8, "ls": "--"},
    "crack": {"color": INK, "lw": 2},
    "water_table": {"color": BLUE, "ls": "--"},
    "water": {"color": BLUE, "lw": 4, "solid_capstyle": "butt"},
    "anchor": {"color": GREEN, "marker": "s", "markevery": [0], "ms": 4},
    "point": {"color": INK, "marker": "o", "ls": "", "ms": 5},
}
_HALO = [withStroke(linewidth=2.5, foreground="white")]
_ARROWS = {"arrow": "->", "shaking": "<->"}


def slope_sketch(dataset: xr.Dataset) -> Drawing | None:
    """None for a shear test, or a map whose slope is a raster."""
    if dataset.attrs["slidesim_kind"] in ("shear", "selection"):
        return None
    columns = (dataset[n] for key, n in columns_of(dataset).items() if key.startswith("slope."))
    if any(np.unique(column).size > 1 for column in columns):
        return None  # each row of its table is another slope
    keys, typical = _slope_keys(dataset)
    name = keys.get("geometry", "infinite")
    model = next(one for one in GEOMETRIES if one.model_fields["geometry"].default == name)
    # The weight is not drawn, and may be a raster.
    keys = {key: keys[key] for key in model.model_fields if key in keys} | {"unit_weight_kn_m3": 1}
    for key, field in model.model_fields.items():
        is_raster = model.is_numeric(key) and isinstance(keys.get(key), str)
        if is_raster or (field.is_required() and key not in keys):
            return None
    slope = model.model_construct(None, **keys)  # type: ignore[arg-type]
    facts = {str(name): float(one) for name, one in dataset.items() if _is_number(one)}
    sketch = slope.sketch(facts)
    caption = sketch.caption
    if typical:
        caption += f" It is drawn at the median of {' and '.join(typical)}."
    return Drawing(sketch_figure(sketch), caption + " Zones may differ." * ("zone" in dataset))


def _is_number(values: xr.DataArray) -> bool:
    return values.ndim == 0 and values.dtype.kind == "f"


@styled()
def sketch_figure(sketch: Sketch) -> Figure:
    flat = len(sketch.panels) == 1 and not sketch.panels[0].in_metres
    figure = Figure(figsize=(7.6, 1.8 if flat else 3.3), layout="compressed")
    for number, panel in enumerate(sketch.panels, start=1):
        axes = figure.add_subplot(1, len(sketch.panels), number)
        for shape in panel.shapes:
            _draw(axes, shape)
        axes.set(aspect="equal", xlabel="Distance (m)", ylabel="Height (m)", title=panel.title)
        axes.grid(False)
        axes.margins(0 if panel.in_metres else 0.03, 0.03)
        axes.axis("on" if panel.in_metres else "off")
    entries = (zip(*one.get_legend_handles_labels(), strict=True) for one in figure.axes)
    named = {label: handle for pairs in entries for handle, label in pairs}
    axes.legend(named.values(), named, loc="center left", bbox_to_anchor=(1.02, 0.5))
    return figure


def _slope_keys(dataset: xr.Dataset) -> tuple[dict[str, object], list[str]]:
    """The slope's keys, with the median for those that vary, and the names of those."""
    keys, typical = dict(stored_scenario(dataset)[0]["slope"]), []
    varying = {
        values.attrs["scenario_key"].removeprefix("slope."): values.values
        for values in dataset.variables.values()
        if values.attrs.get("scenario_key", "").startswith("slope.")
    }
    if dataset.attrs["slidesim_kind"] == "map":
        rows = dataset.isel(y=slice(None, None, dataset["status"].size // _MOST_CELLS + 1))
        dips = rows["bedding_dip" if "bedding_dip" in rows else "terrain_slope"].values
        varying["dip_deg"] = dips[np.isfinite(rows["static_factor_of_safety"].values)]
    for key, values in varying.items():
        if values.dtype.kind != "f":
            first = values.ravel().tolist()[0]
            keys[key] = first.lower() if isinstance(first, str) else first
            if isinstance(first, str) and first.startswith(("[", "true", "false")):
                keys[key] = json.loads(first)
        elif values.size:
            middle = float(np.median(values))
            keys[key] = round(middle) if key == "anchor_block" else middle
            typical += [key] * bool(np.ptp(values))
    return keys, typical


def _draw(axes: Axes, shape: Shape) -> None:
    role, points, label = shape.role, shape.points, plain(shape.label)
    x, y = np.real(points), np.imag(points)
    if role in _FILLS:
        axes.fill(x, y, label=label, **_FILLS[role])
    elif role in _ARROWS:
        axes.annotate("", (x[1], y[1]), (x[0], y[0]), arrowprops={"arrowstyle": _ARROWS[role]})
    elif role == "surface":
        axes.plot(x, y, label=label, lw=2, c=SURFACE_COLOURS[shape.number % len(SURFACE_COLOURS)])
    elif role == "text":
        axes.text(x[0], y[0], label, ha="center", va="center", path_effects=_HALO)
    else:
        axes.plot(x, y, label=label, **_LINES[role])
