"""A recording's channels, beside their response spectra."""

from collections.abc import Sequence

import numpy as np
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
_PERIODS = np.geomspace(0.01, 10, 151)  # s


@styled()
def record_figure(
    title: str, channels: Sequence[Record], damping: float = 0.05, first: int = 1
) -> Figure:
    """Each channel's acceleration on a common scale, then all their velocities and spectra.

    Channels that have no name are numbered from `first`.
    """
    rows = len(channels) + 1
    figure = Figure(figsize=(10, 1.2 + 1.45 * rows))
    grid = figure.add_gridspec(rows, 2, width_ratios=(2, 1))
    velocity = figure.add_subplot(grid[-1, 0])
    spectrum = figure.add_subplot(grid[:4, 1])
    limit = 1.15 * max(channel.pga_g for channel in channels) or 1.0

    for row, record in enumerate(channels):
        colour, label = (
            _COLOURS[row % len(_COLOURS)],
            plain(f"Channel {record.channel or first + row}"),
        )
        time, values = record.time_s, record.acceleration_g
        peak = int(np.abs(values).argmax())
        axes = figure.add_subplot(grid[row, 0], sharex=velocity)
        start, end = significant_span_s(record)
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
        velocity.plot(time, ground_velocity(record) / CM, color=colour, lw=0.8)
        sa = spectral_acceleration_g(record, _PERIODS, damping)
        spectrum.semilogx(_PERIODS, sa, color=colour, label=label)

    length = max(float(channel.time_s[-1]) for channel in channels)
    velocity.set(xlabel="Time (s)", ylabel="Velocity (cm/s)", xlim=(0, length))
    spectrum.set(xlabel="Period (s)", ylabel="Pseudo-spectral acceleration (g)", ylim=(0, None))
    spectrum.set_title(f"Spectrum at {100 * damping:g} % damping")
    spectrum.margins(x=0)
    spectrum.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    if len(channels) > 1:
        spectrum.legend(loc="upper right")
    figure.suptitle(plain(title))
    return figure
