"""The figures of one run: its histories, shear stress against slip, and its mechanism's own."""

import textwrap

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from slidesim.core.units import GRAVITY, MPA
from slidesim.present.figures.mechanisms import (
    each_surface,
    forces,
    legend_above,
    length_unit,
    onset_scale,
    path,
    run_on,
    up_to_onset,
)
from slidesim.present.figures.sketch import slope_sketch
from slidesim.present.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    plain,
    styled,
)
from slidesim.present.run_summary import (
    run_finding,
    shown_baselines,
    slip_of,
    slip_text,
    worse_polarity,
)

_BASELINE_COLOURS = {"peak": GREEN, "residual": GREY}


@styled()
def figures(result: xr.Dataset) -> dict[str, Figure]:
    """All show the worse polarity. Statics alone have only the sketch."""
    drawn, shaken = {}, result.sizes["polarity"] > 0
    if ("surface" in result.dims or not shaken) and (sketch := slope_sketch(result)):
        drawn["sketch"] = sketch.figure
    if not shaken:
        return drawn
    case = worse_polarity(result)
    drawn["history"], status = _history(result, case), slip_of(case)["status"]
    if "normal_force" in case and status != "statically_unstable":
        drawn["forces"] = forces(case)
    if "shear_stress" in case and status in ("displaced", "runaway"):
        drawn["stress-slip"] = _stress_against_slip(case)
        if "strike_slip" in case:
            drawn["path"] = path(case)
    if np.isfinite(case.get("runout_time", np.nan)):
        drawn["run-on"] = run_on(case)
    return drawn


def _history(result: xr.Dataset, case: xr.Dataset) -> Figure:
    status = slip_of(case)["status"]
    rows = 1 if status == "statically_unstable" else 4 if "friction_angle" in case else 3
    figure = Figure(figsize=(7.6, 1.4 + 1.65 * rows))
    heights = [1.4, 0.8, 1.3, 0.8][:rows]
    axes = figure.subplots(rows, sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    time = case["elapsed_time"].values
    figure.suptitle(plain(textwrap.fill(result.attrs["title"], 80)), fontweight="bold")
    polarity = (
        f" Shown: {case['polarity'].values} polarity." if result.sizes["polarity"] > 1 else ""
    )
    axes[0].set_title(textwrap.fill(run_finding(result) + polarity, 100), fontsize=9, pad=24)

    flexible = "mass_acceleration" in case
    ground = case["ground_acceleration"] / GRAVITY
    axes[0].plot(time, ground, color=GREY if flexible else INK, lw=0.5, label="ground")
    if flexible:
        mean = case["mass_acceleration"] / GRAVITY
        axes[0].plot(time, mean, color=BLUE, lw=0.8, label="mass, if stuck")
    axes[0].plot(time, case["yield_acceleration"] / GRAVITY, color=RED, label="yield level")
    moved = np.abs(np.diff(case["displacement"].values)) > 0
    edges = time[np.flatnonzero(np.diff(moved, prepend=False, append=False))].reshape(-1, 2)
    spans = [(start, end - start) for start, end in edges]
    for axis in axes[:2]:
        tall = axis.get_xaxis_transform()
        axis.broken_barh(
            spans, (0, 1), transform=tall, color=ORANGE, alpha=0.3, lw=0, label="sliding"
        )
    axes[0].set_ylabel("Acceleration (g)")
    axes[0].legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=4, borderaxespad=0)
    if rows > 1:
        axes[1].plot(time, case["velocity"], color=BLUE, lw=0.9)
        if "strike_velocity" in case:
            axes[1].plot(time, case["strike_velocity"], color=PURPLE, lw=0.9)
        axes[1].set_ylabel("Slip velocity (m/s)")
        if status == "runaway":
            lowest = min(np.nanmin(line.get_ydata()) for line in axes[1].lines)
            axes[1].set_ylim(lowest, onset_scale(case, "velocity"))
        _displacement(axes[2], case)
    if rows == 4:
        # A stuck block that is only leaning upslope would show that way's angle as spikes.
        for one, colour, label in each_surface(case):
            shown = ((one["velocity"] != 0) | (one["shear_stress"] >= 0)).values
            # So would a rough joint that is about to lift off.
            shown &= (one["normal_stress"] >= 0.2 * one["normal_stress"].median()).values
            axes[3].plot(time[shown], one["friction_angle"][shown], c=colour, lw=0.9, label=label)
        if "surface" in case.dims:
            legend_above(axes[3])
        axes[3].set_ylabel("Friction angle (°)")
    for axis in axes:
        for start in case["record_start"].values[1:]:
            axis.axvline(start, color=GREY, ls=":", lw=1)
    # A run-on can last many times as long as the shaking, and has a figure of its own.
    end = (
        case["record_end"].values[-1] if "runout_time" in case and status == "runaway" else time[-1]
    )
    axes[-1].set(xlabel="Time (s)", xlim=(time[0], end))
    figure.align_ylabels()
    return figure


def _displacement(axis: Axes, case: xr.Dataset) -> None:
    outcome, time = slip_of(case), case["elapsed_time"].values
    slip = case["displacement"].values
    runs_away = outcome["status"] == "runaway"
    reach = onset_scale(case, "displacement") if runs_away else np.abs(slip).max()
    if runs_away and "baseline" in case.dims:  # it must be seen to pass the classic answer
        reach = max(reach, 2 * float(case["baseline_displacement"].sel(baseline="peak").max()))
    unit, name = length_unit(reach)
    axis.plot(time, slip / unit, color=BLUE, lw=1.8, label=f"this analysis: {slip_text(outcome)}")
    if "strike_slip" in case:
        axis.plot(time, case["strike_slip"] / unit, color=PURPLE, label="its part along the strike")
    if runs_away:
        end = np.flatnonzero(slip <= reach)[-1]
        axis.plot(time[end], slip[end] / unit, "^", color=RED, clip_on=False, label="runs away")
    for baseline in shown_baselines(case):
        held = case.sel(baseline=baseline)
        label = f"constant {baseline} strength: {slip_text(slip_of(held, 'baseline_'))}"
        slips = held["baseline_displacement"] / unit
        axis.plot(time, slips, "--", color=_BASELINE_COLOURS[baseline], label=label)
    # The residual baseline may dwarf the answer, and then leaves by the top.
    top = reach if runs_away else 3 * reach
    if reach > 0 and axis.get_ylim()[1] > top / unit:
        lowest = min(np.nanmin(slip), max(np.nanmin(case.get("strike_slip", 0.0)), -top))
        axis.set_ylim(min(lowest * 1.2, -0.03 * top) / unit, top / unit)
    axis.set_ylabel(f"Displacement ({name})")
    legend_above(axis, 2)


def _stress_against_slip(case: xr.Dataset) -> Figure:
    """The ratio takes out the swing of the normal stress, and leaves the wear."""
    case, early = up_to_onset(case)
    unit, name = length_unit(float(abs(case["displacement"]).max()))
    figure = Figure(figsize=(7.6, 5.2))
    upper, lower = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    for one, colour, label in each_surface(case):
        slip, stress = one.get("surface_slip", one["displacement"]) / unit, one["shear_stress"]
        sliding = stress.where(one["velocity"] != 0)
        normal = one["normal_stress"].where(one["normal_stress"] > 0)
        stuck = "" if upper.lines else "stuck"
        upper.plot(slip, stress / MPA, color=GREY, lw=0.5, label=stuck)
        upper.plot(slip, sliding / MPA, color=colour, lw=1.5, label=label or "sliding")
        lower.plot(slip, sliding / normal, color=colour, lw=1.5)
    where = "each surface" if "surface" in case.dims else "the joint"
    figure.suptitle(f"Shear stress{' down the dip' * ('strike_slip' in case)} on {where}{early}")
    upper.set(ylabel="Shear stress (MPa)")
    legend_above(upper)
    lower.set(xlabel=f"Slip ({name})", ylabel="Shear over normal stress")
    figure.align_ylabels()
    return figure
