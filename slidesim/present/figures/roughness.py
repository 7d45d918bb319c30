"""A levelled profile, or a scan's relief beside its JRC by direction."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from slidesim.lab.roughness import Roughness
from slidesim.present.figures.style import BLUE, plain, styled

_MOST_PIXELS = 1000  # along a side


@styled()
def roughness_figure(scan: xr.Dataset) -> Figure:
    """`height` is on (`y`, `x`), all in mm, and `jrc` on `direction`, in degrees below 180."""
    heights = scan.height
    if scan.sizes["y"] == 1:
        figure = Figure(figsize=(9, 3.2))
        axes = figure.subplots()
        axes.plot(scan.x, heights[0], lw=0.9)
        axes.set(xlabel="Distance (mm)", ylabel="Height about the mean line (mm)")
    else:
        figure = Figure(figsize=(10, 4.8))
        grid = figure.add_gridspec(1, 2, width_ratios=(3, 2))
        axes = figure.add_subplot(grid[0])
        every, limit = 1 + max(heights.shape) // _MOST_PIXELS, float(abs(heights).max()) or 1.0
        extent = (0.0, float(scan.x[-1]), 0.0, float(scan.y[-1]))
        image = axes.imshow(
            heights[::every, ::every],
            "BrBG_r",
            vmin=-limit,
            vmax=limit,
            origin="lower",
            extent=extent,
        )
        axes.set(xlabel="x (mm)", ylabel="y (mm)")
        axes.grid(False)
        figure.colorbar(image, label="Height about the mean plane (mm)", shrink=0.8)
        rose: Any = figure.add_subplot(grid[1], projection="polar")
        angles = np.radians([*scan.direction.values, *(scan.direction.values + 180), 360])
        jrc = np.resize(scan.jrc.values, len(angles))
        rose.plot(angles, jrc, "o-", color=BLUE, ms=3)
        rose.fill(angles, jrc, color=BLUE, alpha=0.12)
        rose.set(title="JRC by direction of shear, from x", ylim=(0, 1.1 * jrc.max() or 1))
        rose.yaxis.set_major_locator(MaxNLocator(4))
        rose.set_rlabel_position(scan.direction.values[scan.jrc.values.argmin()] + 22.5)
    figure.suptitle(plain(scan.attrs["title"]))
    return figure


def figures(found: Roughness, name: str = "Roughness") -> dict[str, Figure]:
    summary = "Z2 = {z2:.3f} and JRC = {jrc:.1f}, at an interval of {sampling_interval_mm:.3g} mm"
    dataset = xr.Dataset(
        {
            "height": (("y", "x"), found.heights_mm),
            "jrc": ("direction", [row["jrc"] for row in found.by_direction]),
        },
        {
            "x": found.x_mm,
            "y": found.y_mm,
            "direction": [row["direction_deg"] for row in found.by_direction],
        },
        {"title": f"{name}: {summary.format(**found.values)}"},
    )
    return {"roughness": roughness_figure(dataset)}
