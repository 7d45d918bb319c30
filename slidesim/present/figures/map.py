"""Figures of a displacement map, of the difference between two, and of a map's score."""

import math
import textwrap

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize, SymLogNorm, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar  # type: ignore[import-untyped]

from slidesim.core.units import CM
from slidesim.gis.georeference import geotransform
from slidesim.gis.sheets import Block, Sheet, cellwise
from slidesim.present.figures.readings import draw_readings
from slidesim.present.figures.style import BLUE, GREY, INK, plain, styled
from slidesim.present.map_pixels import at_worst, ground_size, hillshade, worst_cells
from slidesim.present.map_summary import area_text, strength_text
from slidesim.results.fields import NO_CODE
from slidesim.results.map_classes import class_areas
from slidesim.results.map_colours import colours_of
from slidesim.results.map_layers import labels_of, sheet_of

_MOST_PIXELS = 900  # cells drawn along a side, which the saved figure can just resolve
_NO_DATA = "#FFFFFF"
_GROUND = "#CFCFCF"


@styled()
def figures(dataset: xr.Dataset) -> dict[str, Figure]:
    made = {"map": _class_figure(dataset)}
    if "exceedance_probability" in dataset:
        made["exceedance"] = _exceedance_figure(dataset)
    return made


def _described(dataset: xr.Dataset) -> list[str]:
    """The title, and then what shook and held the slopes."""
    return [
        *filter(None, (dataset.attrs["title"], dataset.attrs["shaking"], strength_text(dataset)))
    ]


def _class_figure(dataset: xr.Dataset) -> Figure:
    method = "; ".join(_described(dataset)[1:])
    figure, axes = _frame(dataset, f"Permanent displacement: {method}")
    colours = [_GROUND, *colours_of(dataset["hazard_class"])[1:]]
    classes = _pixels(sheet_of(dataset["hazard_class"]))
    _draw(axes, dataset, to_rgba_array([*colours, _NO_DATA])[classes], classes == NO_CODE)
    by_class = class_areas(dataset).sum("zone").values
    entries = zip(labels_of(dataset["hazard_class"]), by_class, colours, strict=True)
    handles: list[Artist] = [*_patches([*entries][::-1]), _patch("no data", _NO_DATA)]
    handles += draw_readings(axes, dataset)
    axes.legend(handles=handles, loc="center left", bbox_to_anchor=(1.01, 0.5))
    return figure


def _exceedance_figure(dataset: xr.Dataset) -> Figure:
    layer = dataset["exceedance_probability"].isel(limit=dataset.sizes["limit"] // 2)
    label = f"Probability of {float(layer['limit']) / CM:g} cm or more"
    figure, axes = _frame(dataset, f"{label}, collapse included")
    values = _pixels(sheet_of(layer))
    scale = ListedColormap(colormaps["plasma_r"](np.linspace(0, 0.9, 256)))
    picture = scale(values)
    picture[values < 0.005] = to_rgba_array(_GROUND)
    _draw(axes, dataset, picture, np.isnan(values))
    key = ScalarMappable(Normalize(0, 1), scale)
    figure.colorbar(key, ax=axes, label=f"{label} (grey: under 0.005)", shrink=0.7)
    return figure


@styled()
def difference_figure(difference: xr.Dataset) -> Figure:
    """Where a map slides more, or less, than another."""
    keys = (key for key in difference.attrs if key.startswith("other_"))
    other = difference.assign_attrs({k.removeprefix("other_"): difference.attrs[k] for k in keys})
    apart = "; ".join(text for text in _described(other) if text not in _described(difference))
    figure, axes = _frame(
        difference, f"Displacement less that of the other map: {apart}".strip(": ")
    )
    slips = sheet_of(difference["displacement_difference"])
    finite = cellwise(lambda slip: np.where(np.isfinite(slip), slip / CM, 0), slips)
    values = _pixels(finite, rank=abs(finite))
    reach = 10.0 ** math.ceil(math.log10(max(np.abs(values).max(), 10)))
    norm = SymLogNorm(1, vmin=-reach, vmax=reach)
    scale = ListedColormap(colormaps["PuOr_r"](np.linspace(0.08, 0.92, 255)))
    picture = scale(norm(values))
    picture[values == 0] = to_rgba_array(_GROUND)
    change = _pixels(sheet_of(difference["change"]))
    labels, by_change = labels_of(difference["change"]), class_areas(difference).sum("zone").values
    collapses = {5: BLUE, 4: "#7FDBB6", 3: INK}
    for code, colour in collapses.items():
        picture[change == code] = to_rgba_array(colour)
    _draw(axes, difference, picture, change == NO_CODE)
    key = ScalarMappable(norm, scale)
    figure.colorbar(key, ax=axes, label="Difference (cm)", shrink=0.7, format="%g")
    entries = [(labels[code], by_change[code], colour) for code, colour in collapses.items()]
    figure.legend(handles=_patches(entries), loc="outside lower center", ncols=3)
    return figure


@styled()
def roc_figure(score: xr.Dataset, *others: xr.Dataset) -> Figure:
    """The ROC curve of `inventory_score`, and thinner ones to set it against."""
    figure = Figure(figsize=(5, 5))
    axes = figure.subplots()
    for one in (score, *others):
        name = one.attrs["by"].replace("_", " ").replace("pga", "PGA")
        axes.plot(
            one["false_positive_rate"],
            one["true_positive_rate"],
            label=f"{name}: area {float(one['area_under_curve']):.3f}",
            linewidth=2 if one is score else 1,
            clip_on=False,
        )
    axes.plot([0, 1], [0, 1], color=GREY, linestyle="--", linewidth=0.9, label="chance: area 0.5")
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    axes.set_xlabel("Share of stable ground above the threshold")
    axes.set_ylabel("Share of landslides above the threshold")
    axes.set_title(_wrapped(f"Score against {score.attrs['inventory']}", 55))
    axes.legend(loc="lower right")
    return figure


def _wrapped(text: str, width: int) -> str:
    return plain(textwrap.fill(text, width, max_lines=3, break_on_hyphens=False))


def _stride(shape: tuple[int, ...]) -> int:
    return math.ceil(max(shape) / _MOST_PIXELS)


def _pixels(values: Sheet, rank: Sheet | None = None) -> Block:
    """A large map shows the worst cell of each square of cells."""
    return at_worst(values, worst_cells(values if rank is None else rank, _stride(values.shape)))


def _geometry(dataset: xr.Dataset) -> tuple[float, float, float, float]:
    """The step in x and y from cell to cell, and the metres in a unit of each at mid-map."""
    (_, dx, _, _, _, dy), (wide, high) = geotransform(dataset), ground_size(dataset)
    return dx, dy, wide / abs(dx), high / abs(dy)


def _frame(dataset: xr.Dataset, subtitle: str) -> tuple[Figure, Axes]:
    """Axes in the map's own coordinates, true to shape, with a scale bar."""
    dx, dy, east, north = _geometry(dataset)
    width, height = abs(dx) * east * dataset.sizes["x"], abs(dy) * north * dataset.sizes["y"]
    figure = Figure(
        figsize=(9, float(np.clip(6 * height / width, 2.2, 7.5)) + 1.1), layout="compressed"
    )
    axes = figure.subplots()
    figure.suptitle(_wrapped(dataset.attrs["title"], 90), fontweight="bold")
    subtitle = _wrapped(subtitle, 100)
    if (step := _stride((dataset.sizes["y"], dataset.sizes["x"]))) > 1:
        subtitle += f"\nEach pixel shows the worst of {step} × {step} cells"
    axes.set_title(subtitle, fontsize=9)
    axes.grid(visible=False)
    axes.spines[:].set_visible(True)
    axes.set_aspect(north / east)

    units = dataset["x"].attrs["units"]
    if units == "degrees_east":
        axes.xaxis.set_major_formatter(
            FuncFormatter(lambda x, _: _degrees((x + 180) % 360 - 180, "EW"))
        )
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: _degrees(y, "NS")))
    else:
        unit = "ft" if units.startswith("0.3048") else units
        system = dataset["crs"].attrs.get("projected_crs_name", "no CRS")
        axes.set_xlabel(plain(f"Easting ({unit}), {system}"))
        axes.set_ylabel(f"Northing ({unit})")
        axes.ticklabel_format(style="plain", useOffset=False)
    across = int(np.clip(7 * width / height, 1, 5))
    axes.xaxis.set_major_locator(MaxNLocator(across, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))

    power = 10.0 ** math.floor(math.log10(width / 4))
    length = max(step * power for step in (1, 2, 5) if step * power <= width / 3.99)
    text = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
    thickness = max(width, height) / north / 200
    bar = AnchoredSizeBar(
        axes.transData, length / east, text, "lower left", 0.4, 0.6, 3, size_vertical=thickness
    )
    bar.patch.set(alpha=0.85, edgecolor="none")
    axes.add_artist(bar)
    return figure, axes


def _degrees(angle: float, sides: str) -> str:
    return f"{round(abs(angle), 6):.9g}° {sides[int(angle < 0)]}"


def _draw(axes: Axes, dataset: xr.Dataset, picture: Block, missing: Block) -> None:
    """Colours under the hillshade, with north up whichever way the rows run."""
    dx, dy, east, north = _geometry(dataset)
    step = _stride((dataset.sizes["y"], dataset.sizes["x"]))
    if "elevation" in dataset and min(picture.shape[:2]) > 1:
        light = hillshade(dataset, step)
        # Strong on bare ground and faint on colours, which must still match their legend.
        bare = (picture == to_rgba_array(_GROUND)).all(axis=2)
        shade = np.where(bare, 0.75 * (light - math.sqrt(0.5)), 0.3 * (light - 0.9))
        picture[..., :3] *= 1 + shade[..., None]
    picture[missing] = to_rgba_array(_NO_DATA)
    x, y = float(dataset["x"][0]) - dx / 2, float(dataset["y"][0]) - dy / 2
    extent = (x, x + dx * step * picture.shape[1], y + dy * step * picture.shape[0], y)
    axes.imshow(picture.clip(0, 1), extent=extent, aspect=north / east, interpolation="nearest")
    axes.set_xlim(*sorted((x, x + dx * dataset.sizes["x"])))
    axes.set_ylim(*sorted((y, y + dy * dataset.sizes["y"])))


def _patches(entries: list[tuple[str, float, str]]) -> list[Patch]:
    return [_patch(f"{label}: {area_text(area)} km²", colour) for label, area, colour in entries]


def _patch(label: str, colour: str) -> Patch:
    return Patch(facecolor=colour, label=label, edgecolor=GREY, linewidth=0.5)
