"""A shear test's loops, dilation and peak strengths, over any measurements."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from slidesim.core.units import MM, MPA
from slidesim.present.figures.style import BLUE, GREEN, INK, ORANGE, PURPLE, RED, SKY, plain, styled

_COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)
_SLIP = "Shear displacement (mm)"


@styled()
def figures(dataset: xr.Dataset) -> dict[str, Figure]:
    """The figures of a `shear.nc`, by the names of their files."""
    figure = Figure(figsize=(11, 6))
    panels = figure.subplot_mosaic([["loops", "dilation"], ["loops", "peaks"]], width_ratios=(3, 2))
    loops, dilation, peaks = panels["loops"], panels["dilation"], panels["peaks"]
    stresses = dataset.initial_normal_stress.values / MPA
    by_cycle = dataset.sizes["cycle_number"] > 1 or len(stresses) == 1
    stiff = bool((dataset.normal_stress.max("step") > dataset.initial_normal_stress).any())
    if "measured_shear_stress" in dataset:
        _measurements(dataset, loops, dilation, peaks, by_cycle)

    for index, colour in enumerate(_colours(len(stresses))):
        test = dataset.isel(test=index)
        label = f"σn = {stresses[index]:g} MPa" + (" at the start" if stiff else "")
        slip, first = test.displacement.values / MM, int((test.cycle == 1).sum())
        for axes, values in ((loops, test.shear_stress / MPA), (dilation, test.dilation / MM)):
            name = label if axes is loops else None
            axes.plot(slip[:first], values[:first], color=colour, lw=1.5, label=name, zorder=3)
            axes.plot(slip[first - 1 :], values[first - 1 :], color=colour, lw=0.7, alpha=0.7)
        place = dataset.cycle_number if by_cycle else [stresses[index]]
        peaks.plot(place, test.cycle_peak_shear / MPA, "o-", color=colour, ms=4)

    title = "Shear stress" + ", the first cycle in bold" * (dataset.sizes["cycle_number"] > 1)
    loops.set(title=title, xlabel=_SLIP, ylabel="Shear stress (MPa)")
    dilation.set(title="Dilation", xlabel=_SLIP, ylabel="Opening (mm)")
    peaks.set(ylabel="Peak shear stress (MPa)", ylim=(0, 1.05 * peaks.get_ylim()[1]))
    if by_cycle:
        peaks.set(title="Peak strength by cycle", xlabel="Cycle")
        peaks.set_xlim(0.5, max(peaks.dataLim.x1, 1) + 0.5)
        peaks.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    else:
        peaks.set(title="Peak strength", xlabel="Initial normal stress (MPa)")
        peaks.set_xlim(0, 1.08 * peaks.dataLim.x1)
    if not dilation.dataLim.height:
        dilation.text(
            0.5, 0.7, "This law gives no dilation", ha="center", transform=dilation.transAxes
        )
    if len(stresses) <= 15:
        figure.legend(loc="outside lower center", ncols=5)
    figure.suptitle(plain(dataset.attrs["title"]))
    return {"shear": figure}


def _colours(count: int) -> list[Any]:
    if count <= len(_COLOURS):
        return list(_COLOURS[:count])
    return list(colormaps["viridis"](np.linspace(0, 0.9, count)))


def _measurements(
    dataset: xr.Dataset, loops: Axes, dilation: Axes, peaks: Axes, by_cycle: bool
) -> None:
    slip, shear = (
        dataset.measured_displacement.values / MM,
        dataset.measured_shear_stress.values / MPA,
    )
    cycle, normal = dataset.measured_cycle.values, dataset.measured_normal_stress.values / MPA
    dots: dict[str, Any] = {"color": INK, "ls": "", "marker": "o", "mfc": "none", "mew": 0.7}
    size = 4.0 if len(slip) < 300 else 1.5
    loops.plot(slip, shear, **dots, ms=size, alpha=0.6, label="Measured")
    dilation.plot(slip, dataset.measured_dilation / MM, **dots, ms=size, alpha=0.6)

    # A table of peaks is drawn as it is. A record gives one peak for each of its cycles.
    listed = np.isnan(slip)
    cycle = np.where(np.isnan(cycle) & (listed | (dataset.sizes["cycle_number"] == 1)), 1, cycle)
    places, heights = list((cycle if by_cycle else normal)[listed]), list(np.abs(shear[listed]))
    files, cycle = dataset.measured_file.values, np.floor(cycle)
    usable = ~listed & np.isfinite(shear) & np.isfinite(cycle)
    for file, number in np.unique(np.column_stack([files, cycle])[usable], axis=0):
        rows = usable & (files == file) & (cycle == number)
        places.append(number if by_cycle else normal[rows][0])
        heights.append(np.abs(shear[rows]).max())
    peaks.plot(places, heights, **dots, ms=7)
