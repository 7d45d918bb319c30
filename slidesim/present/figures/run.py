"""The figures of one run: its histories, and shear stress against slip."""

import textwrap
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from slidesim.core.units import CM, GRAVITY, MPA
from slidesim.present.figures.style import BLUE, GREEN, GREY, INK, ORANGE, RED, plain, styled
from slidesim.present.run_summary import outcome_summary, run_finding, slip_text, worse_polarity

_BASELINE_COLOURS = {"peak": GREEN, "residual": GREY}


@styled()
def figures(result: xr.Dataset) -> dict[str, Figure]:
    """Both show the worse polarity."""
    case = worse_polarity(result)
    drawn = {"history": _history(result, case)}
    if "shear_stress" in case and np.nansum(abs(case["displacement"].values)) > 0:
        drawn["stress-slip"] = _stress_against_slip(case)
    return drawn


def _history(result: xr.Dataset, case: xr.Dataset) -> Figure:
    status = outcome_summary(case)["status"]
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
        shade: dict[str, Any] = {"color": ORANGE, "alpha": 0.3, "lw": 0, "label": "sliding"}
        axis.broken_barh(spans, (0, 1), transform=axis.get_xaxis_transform(), **shade)
    axes[0].set_ylabel("Acceleration (g)")
    axes[0].legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=4, borderaxespad=0)
    if rows > 1:
        axes[1].plot(time, case["velocity"], color=BLUE, lw=0.9)
        axes[1].set_ylabel("Slip velocity (m/s)")
        if status == "runaway":
            axes[1].set_ylim(top=_onset_scale(case, "velocity"), bottom=np.nanmin(case["velocity"]))
        _displacement(axes[2], case)
    if rows == 4:
        # A stuck block that is only leaning upslope would show that way's angle as spikes.
        shown = ((case["velocity"] != 0) | (case["shear_stress"] >= 0)).values
        axes[3].plot(time[shown], case["friction_angle"][shown], color=BLUE, lw=0.9)
        axes[3].set_ylabel("Friction angle (°)")
    for axis in axes:
        for start in case["record_start"].values[1:]:
            axis.axvline(start, color=GREY, ls=":", lw=1)
    axes[-1].set(xlabel="Time (s)", xlim=(time[0], time[-1]))
    figure.align_ylabels()
    return figure


def _onset_scale(case: xr.Dataset, name: str) -> float:
    """The slip in m or speed in m/s up to which a runaway is drawn: the model is one of onset."""
    before = case[name].sel(elapsed_time=slice(float(case["runaway_time"])))
    return max(2 * float(abs(before).max()), 1.0)


def _displacement(axis: Axes, case: xr.Dataset) -> None:
    outcome, time = outcome_summary(case), case["elapsed_time"].values
    slip = case["displacement"].values
    runs_away = outcome["status"] == "runaway"
    reach = _onset_scale(case, "displacement") if runs_away else np.abs(slip).max()
    unit, name = (CM, "cm") if reach < 1 else (1.0, "m")
    axis.plot(time, slip / unit, color=BLUE, lw=1.8, label=f"this analysis: {slip_text(outcome)}")
    if runs_away:
        end = np.flatnonzero(slip <= reach)[-1]
        axis.plot(time[end], slip[end] / unit, "^", color=RED, clip_on=False, label="never stops")
    for baseline, found in (outcome["baselines"] or {}).items():
        if found:
            slips = case["baseline_displacement"].sel(baseline=baseline) / unit
            label = f"constant {baseline} strength: {slip_text(found)}"
            axis.plot(time, slips, "--", color=_BASELINE_COLOURS[baseline], label=label)
    # The residual baseline may dwarf the answer, and then leaves by the top.
    top = reach if runs_away else 3 * reach
    if reach > 0 and axis.get_ylim()[1] > top / unit:
        axis.set_ylim(min(np.nanmin(slip) * 1.2, -0.03 * top) / unit, top / unit)
    axis.set_ylabel(f"Displacement ({name})")
    axis.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)


def _stress_against_slip(case: xr.Dataset) -> Figure:
    """The ratio takes out the swing of the normal stress, and leaves the wear."""
    title = "Shear stress on the joint"
    if outcome_summary(case)["status"] == "runaway":
        # The joint has worn out long before the last of a collapse.
        shown = abs(case["displacement"]) <= _onset_scale(case, "displacement")
        case, title = case.isel(elapsed_time=shown), f"{title}, early in the runaway"
    slip, stress = case["displacement"].values, case["shear_stress"].values
    unit, name = (CM, "cm") if np.nanmax(np.abs(slip)) < 1 else (1.0, "m")
    sliding = np.where(case["velocity"].values != 0, stress, np.nan)
    normal = case["normal_stress"].where(case["normal_stress"] > 0).values

    figure = Figure(figsize=(7.6, 5.2))
    upper, lower = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    upper.plot(slip / unit, stress / MPA, color=GREY, lw=0.5, label="stuck")
    upper.plot(slip / unit, sliding / MPA, color=BLUE, lw=1.5, label="sliding")
    upper.set(ylabel="Shear stress (MPa)", title=title)
    upper.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    lower.plot(slip / unit, sliding / normal, color=BLUE, lw=1.5)
    lower.set(xlabel=f"Slip ({name})", ylabel="Shear over normal stress")
    figure.align_ylabels()
    return figure
