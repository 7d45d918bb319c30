"""A cross-section of the slope, to scale."""

import math
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from slidesim.present.figures.style import BLUE, GREEN, GREY, INK, RED, styled
from slidesim.results.stored import stored_scenario

_MASS, _BED = "#F0DDB4", "#E3E3E3"
_DRAWN = ("dip_deg", "thickness", "water", "face", "crack", "anchor", "height", "ky_g")


class Sketch(NamedTuple):
    figure: Figure
    caption: str


@styled()
def slope_sketch(dataset: xr.Dataset) -> Sketch | None:
    """None if the result has no one slope: a shear test, or a map whose slope is a raster."""
    kind = dataset.attrs["slidesim_kind"]
    if kind == "shear":
        return None
    keys, typical = _slope_keys(dataset)
    draw, needed = _DRAWINGS[keys.get("geometry", "infinite")]
    rasters = [key for key, value in keys.items() if isinstance(value, str)]
    if not keys.keys() >= set(needed) or any(key.startswith(_DRAWN) for key in rasters):
        return None
    figure = Figure(figsize=(7.6, 3.3), layout="compressed")
    axes = figure.subplots()
    caption = draw(axes, keys)
    axes.set(aspect="equal", xlabel="Distance (m)", ylabel="Height (m)")
    axes.grid(False)
    axes.margins(0)
    axes.legend(loc="center left", bbox_to_anchor=(1.02, 0.5))
    if typical:
        caption += f" It is drawn at the median of {' and '.join(typical)}."
    return Sketch(figure, caption + " Zones may differ." * ("zone" in dataset))


def _slope_keys(dataset: xr.Dataset) -> tuple[dict[str, Any], list[str]]:
    """The slope's keys, with the median for those that vary, and the names of those."""
    keys, typical = dict(stored_scenario(dataset)[0]["slope"]), []
    varying = {
        values.attrs["scenario_key"].removeprefix("slope."): values.values
        for values in dataset.variables.values()
        if values.attrs.get("scenario_key", "").startswith("slope.")
    }
    if dataset.attrs["slidesim_kind"] == "map":
        dips = dataset["bedding_dip" if "bedding_dip" in dataset else "terrain_slope"].values
        varying["dip_deg"] = dips[np.isfinite(dataset["static_factor_of_safety"].values)]
    for key, values in varying.items():
        if values.dtype.kind != "f":
            keys[key] = str(values.flat[0]).lower()
        elif values.size:
            keys[key] = float(np.median(values))
            typical += [key] * bool(np.ptp(values))
    return keys, typical


def _section(axes: Axes, mass: Any, bed: Any, plane: Any, label: str, dip_deg: float) -> None:
    axes.fill(*np.transpose(mass), facecolor=_MASS, edgecolor=INK, lw=0.8, label=label)
    axes.fill(*np.transpose(bed), facecolor=_BED, edgecolor=GREY, lw=0.8, zorder=0.5)
    axes.plot(*np.transpose(plane), color=RED, lw=2, label=f"sliding plane, dip {dip_deg:.3g}°")


def _infinite(axes: Axes, keys: dict[str, Any]) -> str:
    dip, thickness = math.radians(keys["dip_deg"]), keys["thickness_m"]
    along = 6 * thickness * np.array([math.cos(dip), math.sin(dip)])
    across = thickness * np.array([-math.sin(dip), math.cos(dip)])
    foot = np.array([-across[0], thickness / 2])
    plane = np.array([foot, foot + along])
    bed = [*plane, (plane[1, 0], 0), (foot[0], 0)]
    label = f"sliding mass, {thickness:.3g} m thick"
    _section(axes, [*plane, *(plane + across)[::-1]], bed, plane, label, keys["dip_deg"])
    if water := keys.get("water_ratio"):
        label = f"water table, {water * thickness:.3g} m above the plane"
        axes.plot(*(plane + water * across).T, color=BLUE, ls="--", label=label)
    return "A length of the infinite slope, to scale."


def _plane(axes: Axes, keys: dict[str, Any]) -> str:
    height, dip = keys["face_height_m"], math.radians(keys["dip_deg"])
    steepness = math.tan(math.radians(keys["face_angle_deg"]))
    depth = keys.get("crack_depth_m", 0.0)
    foot = np.array([(height - depth) / math.tan(dip), height - depth])
    crest, top = (height / steepness, height), (foot[0], min(foot[0] * steepness, height))
    behind = foot[0] > crest[0]  # else the crack opens in the face
    left, right, base = -0.4 * height, max(foot[0], crest[0]) + 0.4 * height, -0.15 * height
    ground = [(left, 0), (0, 0), crest, (right, height), (right, base), (left, base)]
    label = f"sliding mass, under a face\n{height:.3g} m high at {keys['face_angle_deg']:.3g}°"
    mass = [(0, 0), foot, top, *[crest] * bool(behind)]
    _section(axes, mass, ground, [(0, 0), foot], label, keys["dip_deg"])
    if depth > 0:
        crack = top[1] - foot[1]
        axes.vlines(foot[0], foot[1], top[1], INK, lw=2, label=f"crack, {crack:.3g} m high")
        if water := keys.get("crack_water_ratio", 0.0) * crack:
            label = f"water, {water:.3g} m deep"
            axes.vlines(foot[0], foot[1], foot[1] + water, BLUE, lw=4, label=label)
    if force := keys.get("anchor_force_kn_per_m", 0.0):
        plunge = math.radians(keys.get("anchor_angle_deg", 0.0))
        head = np.array([1 / steepness, 1]) * top[1] / 2
        gap = head[1] * math.cos(dip) - head[0] * math.sin(dip)
        length = min(gap / max(math.sin(dip + plunge), 0.1) + 0.15 * height, height)
        tip = head + length * np.array([math.cos(plunge), -math.sin(plunge)])
        label = f"anchors, {force:,.0f} kN/m"
        axes.plot(*np.transpose([head, tip]), "-s", color=GREEN, markevery=[0], ms=4, label=label)
    axes.set_ylim(base, 1.05 * height)
    return "The plane failure, to scale." + " The anchors' place and length are not." * bool(force)


def _block(axes: Axes, keys: dict[str, Any]) -> str:
    ky, height = keys.get("ky_g"), keys.get("height_m")
    label = "sliding mass" + (f", {height:.3g} m high" if height else "")
    strength = f"ky = {ky:.3g} g" if ky else "ky from a table against slip"
    axes.fill([2, 6, 6, 2], [1, 1, 2.5, 2.5], facecolor=_MASS, edgecolor=INK, lw=0.8, label=label)
    axes.fill([0, 8, 8, 0], [0, 0, 1, 1], facecolor=_BED, edgecolor=GREY, lw=0.8)
    axes.plot([2, 6], [1, 1], color=RED, lw=2, label=f"base, with {strength}")
    axes.annotate("", (2.8, 0.35), (5.2, 0.35), arrowprops={"arrowstyle": "<->"})
    axes.text(4, 0.45, "shaking", ha="center", va="bottom")
    axes.set_axis_off()
    axes.set_ylim(-0.1, 2.6)
    axes.figure.set_figheight(1.8)  # type: ignore[union-attr]
    return "A Newmark block has a yield acceleration and no geometry, so this has no scale."


_DRAWINGS = {
    "infinite": (_infinite, ("dip_deg", "thickness_m")),
    "plane": (_plane, ("dip_deg", "face_height_m", "face_angle_deg")),
    "newmark": (_block, ()),
}
