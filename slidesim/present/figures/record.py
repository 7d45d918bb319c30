"""A recording's channels, beside their response spectra."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from slidesim.core.units import CM
from slidesim.motion import Record, ground_velocity, spectral_acceleration_g
from slidesim.motion.measures import significant_span_s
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

_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, RED, GREY)


@styled()
def record_figure(title: str, channels: Sequence[xr.Dataset]) -> Figure:
    """Each channel's acceleration on a common scale, then all their velocities and spectra.

    A channel holds `acceleration` (g) and `velocity` (cm/s) on `elapsed_time`, and
    `spectral_acceleration` (g) on `period`; its attributes are `label`, `damping_ratio` and
    `strong_shaking_s`.
    """
    rows = len(channels) + 1
    figure = Figure(figsize=(10, 1.2 + 1.45 * rows))
    grid = figure.add_gridspec(rows, 2, width_ratios=(2, 1))
    velocity = figure.add_subplot(grid[-1, 0])
    spectrum = figure.add_subplot(grid[:4, 1])
    limit = 1.15 * max(float(abs(channel.acceleration).max()) for channel in channels) or 1.0

    for row, channel in enumerate(channels):
        colour, label = _COLOURS[row % len(_COLOURS)], plain(channel.attrs["label"])
        time, values = channel.elapsed_time.values, channel.acceleration.values
        peak = int(np.abs(values).argmax())
        axes = figure.add_subplot(grid[row, 0], sharex=velocity)
        start, end = channel.attrs["strong_shaking_s"]
        if end > start:
            axes.axvspan(
                start, end, color=GREY, alpha=0.12, lw=0, label="5–95 % of Arias intensity"
            )
        axes.plot(time, values, color=colour, lw=0.6)
        axes.plot(
            time[peak], values[peak], "o", color=INK, ms=3, label=f"PGA {abs(values[peak]):.3g} g"
        )
        axes.set(ylabel="Acceleration (g)", ylim=(-limit, limit))
        axes.set_title(label, loc="left")
        axes.tick_params(labelbottom=False)
        axes.legend(
            loc="lower right", bbox_to_anchor=(1, 0.97), ncols=2, borderpad=0, handletextpad=0.4
        )
        velocity.plot(time, channel.velocity, color=colour, lw=0.8)
        spectrum.semilogx(channel.period, channel.spectral_acceleration, color=colour, label=label)

    length = max(float(channel.elapsed_time[-1]) for channel in channels)
    velocity.set(xlabel="Time (s)", ylabel="Velocity (cm/s)", xlim=(0, length))
    spectrum.set(xlabel="Period (s)", ylabel="Pseudo-spectral acceleration (g)", ylim=(0, None))
    spectrum.set_title(f"Spectrum at {100 * channels[0].attrs['damping_ratio']:g} % damping")
    spectrum.margins(x=0)
    spectrum.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    if len(channels) > 1:
        spectrum.legend(loc="upper right")
    figure.suptitle(plain(title))
    return figure


def channels_of(records: Sequence[Record], damping: float = 0.05) -> list[xr.Dataset]:
    periods = np.geomspace(0.01, 10, 151)
    return [
        xr.Dataset(
            {
                "acceleration": ("elapsed_time", record.acceleration_g),
                "velocity": ("elapsed_time", ground_velocity(record) / CM),
                "spectral_acceleration": (
                    "period",
                    spectral_acceleration_g(record, periods, damping),
                ),
            },
            {"elapsed_time": record.time_s, "period": periods},
            {
                "label": f"Channel {record.channel or number}",
                "damping_ratio": damping,
                "strong_shaking_s": significant_span_s(record),
            },
        )
        for number, record in enumerate(records, 1)
    ]
