"""A levelled profile, or a scan's relief beside its JRC by direction."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from slidesim.lab.roughness import Roughness
from slidesim.present.figures.style import BLUE, plain, styled

_MOST_PIXELS = 1000  # along a side


@styled()
def roughness_figure(scan: Roughness, name: str = "Roughness") -> Figure:
    heights = scan.heights_mm
    if scan.kind == "profile":
        figure = Figure(figsize=(9, 3.2))
        axes = figure.subplots()
        axes.plot(scan.x_mm, heights[0], lw=0.9)
        axes.set(xlabel="Distance (mm)", ylabel="Height about the mean line (mm)")
    else:
        figure = Figure(figsize=(10, 4.8))
        grid = figure.add_gridspec(1, 2, width_ratios=(3, 2))
        axes = figure.add_subplot(grid[0])
        every, limit = 1 + max(heights.shape) // _MOST_PIXELS, float(abs(heights).max()) or 1.0
        extent = (0.0, float(scan.x_mm[-1]), 0.0, float(scan.y_mm[-1]))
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
        directions, by_direction = (
            np.array([row[key] for row in scan.by_direction]) for key in ("direction_deg", "jrc")
        )
        angles = np.radians([*directions, *(directions + 180), 360])
        jrc = np.resize(by_direction, len(angles))
        rose.plot(angles, jrc, "o-", color=BLUE, ms=3)
        rose.fill(angles, jrc, color=BLUE, alpha=0.12)
        rose.set(title="JRC by direction of shear, from x", ylim=(0, 1.1 * jrc.max() or 1))
        rose.yaxis.set_major_locator(MaxNLocator(4))
        rose.set_rlabel_position(directions[by_direction.argmin()] + 22.5)
    summary = "Z2 = {z2:.3f} and JRC = {jrc:.1f}, at an interval of {sampling_interval_mm:.3g} mm"
    figure.suptitle(plain(f"{name}: {summary.format(**scan.values)}"))
    return figure
