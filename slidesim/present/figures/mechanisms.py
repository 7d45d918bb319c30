"""The figures of a wedge or a section, of free sliding and of run-on, for one polarity."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from slidesim.core.units import CM, KILO
from slidesim.present.figures.style import BLUE, GREY, INK, ORANGE, RED, SKY, plain
from slidesim.present.run_summary import slip_of, slip_text

# The sketch has the same.
SURFACE_COLOURS = (RED, "#7B3294", ORANGE, SKY, INK)


def length_unit(metres: float) -> tuple[float, str]:
    return (CM, "cm") if metres < 1 else (1.0, "m")


def legend_above(axes: Axes, columns: int = 4) -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=columns, borderaxespad=0)


def each_surface(case: xr.Dataset) -> Iterator[tuple[xr.Dataset, str, str]]:
    """The histories, colour and label of each surface that takes part. One plane has no label."""
    if "surface" not in case.dims:
        yield case, BLUE, ""
        return
    for name, colour in zip(case["surface"].values, cycle(SURFACE_COLOURS), strict=False):
        if (one := case.sel(surface=name))["surface_area"] > 0:
            yield one, colour, plain(name)


def onset_scale(case: xr.Dataset, name: str) -> float:
    """The slip in m or speed in m/s up to which a runaway is drawn beside the shaking."""
    before = case[name].sel(elapsed_time=slice(float(case["runaway_time"])))
    return max(2 * float(abs(before).max()), 1.0)


def up_to_onset(case: xr.Dataset) -> tuple[xr.Dataset, str]:
    """A joint has worn out long before the last of a collapse. The words end a title."""
    if slip_of(case)["status"] != "runaway":
        return case, ""
    shown = abs(case["displacement"]) <= onset_scale(case, "displacement")
    return case.isel(elapsed_time=shown), ", early in the runaway"


def forces(case: xr.Dataset) -> Figure:
    unit, name = (KILO**2, "MN") if case["normal_force"].max() > 1e7 else (KILO, "kN")
    name += "/m" * ("section_area" in case)
    figure = Figure(figsize=(7.6, 5.6))
    normal, shear, used = figure.subplots(3, sharex=True, height_ratios=[3, 3, 2])
    time = case["elapsed_time"].values
    for one, colour, label in each_surface(case):
        normal.plot(time, one["normal_force"] / unit, color=colour, lw=0.7, label=label)
        shear.plot(time, one["shear_force"] / unit, color=colour, lw=0.7)
    held = (case["shear_strength"] * case["surface_area"]).sum("surface")
    used.plot(time, case["shear_force"].sum("surface") / held.where(held > 0), color=INK, lw=0.7)
    figure.suptitle("Forces on each surface")
    normal.set(ylabel=f"Normal force ({name})", ylim=(0, None))
    shear.set(ylabel=f"Shear force ({name})", ylim=(0, None))
    used.set(ylabel="Strength used", ylim=(0, 1.05))
    used.set(xlabel="Time (s)", xlim=(time[0], time[-1]))
    legend_above(normal)
    figure.align_ylabels()
    return figure


def path(case: xr.Dataset) -> Figure:
    """Seen from above with the dip to the right, so the block's right side is down the page."""
    case, early = up_to_onset(case)
    down, across = case["displacement"].values, case["strike_slip"].values
    unit, name = length_unit(float(np.nanmax(np.hypot(down, across))))
    down, across = down / unit, across / unit
    figure = Figure(figsize=(7.6, 3.8))
    axes = figure.subplots()
    axes.plot(down, across, color=BLUE, lw=1.5)
    axes.plot(0, 0, "o", color=INK, mfc="white", label="start")
    axes.plot(down[-1], across[-1], ">" if early else "o", c=RED, label=slip_text(slip_of(case)))
    figure.suptitle(f"The block's path on its plane, seen from above{early}")
    axes.set(xlabel=f"Down the dip ({name})", ylabel=f"Along the strike, to the right ({name})")
    axes.set_aspect("equal", adjustable="datalim")
    axes.invert_yaxis()
    legend_above(axes)
    return figure


def run_on(case: xr.Dataset) -> Figure:
    time, end = case["elapsed_time"].values, float(case["runout_time"])
    figure = Figure(figsize=(7.6, 4.4))
    distance, speed = figure.subplots(2, sharex=True)
    distance.plot(time, case["displacement"], color=BLUE, lw=1.8)
    speed.plot(time, case["velocity"], color=BLUE, lw=1.2)
    label = f"run-out length reached at {end:.1f} s and {float(case['runout_speed']):.3g} m/s"
    for axes in (distance, speed):
        axes.axvline(end, color=RED, lw=1, label=label)
        if (quiet := case["record_end"].values[-1]) < end:
            axes.axvline(quiet, color=GREY, ls=":", lw=1, label="the record ends")
    figure.suptitle("The run-on of the collapse")
    distance.set(ylabel="Slip down the dip (m)")
    speed.set(ylabel="Velocity (m/s)", xlabel="Time (s)", xlim=(time[0], 1.03 * end))
    legend_above(distance)
    figure.align_ylabels()
    return figure
