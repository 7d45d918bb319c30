"""What `record` prints and writes."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from slidesim.cli.console import print_table
from slidesim.cli.options import USUAL_DAMPING
from slidesim.core.errors import InputError
from slidesim.motion import Record, intensity_measures, rotd_g, spectral_acceleration_g
from slidesim.motion.measures import MEASURE_LABELS
from slidesim.results.spreadsheet import write_csv

PRINTED_PERIODS = (0.1, 0.2, 0.3, 0.5, 1.0, 2.0, 3.0)
_CHANNELS_A_FIGURE = 6


class Channel(NamedTuple):
    facts: dict[str, object]  # by their keys in the JSON
    period_s: list[float]
    sa_g: list[float]


class RotD(NamedTuple):
    file: str
    period_s: list[float]
    rotd50_g: list[float]
    rotd100_g: list[float]


def channel_entry(record: Record, periods: Sequence[float], damping: float) -> Channel:
    facts: dict[str, object] = {
        "file": Path(record.source).as_posix(),
        "channel": record.channel,
        "format": record.format,
        "azimuth_deg": record.azimuth_deg,
        "vertical": record.vertical,
        "start_time": record.start_time and record.start_time.isoformat(),
        "npts": record.npts,
        "dt_s": record.dt_s,
        **intensity_measures(record),
        "damping_ratio": damping,
    }
    return Channel(facts, [*periods], spectral_acceleration_g(record, periods, damping).tolist())


def rotated_spectra(
    records: list[Record], file: Path, periods: Sequence[float], damping: float
) -> list[RotD]:
    """Nothing, unless the file has just two horizontals, known to be at right angles."""
    pair = [record for record in records if record.azimuth_deg is not None]
    if len(pair) == 2:
        with suppress(InputError):
            median, greatest = rotd_g(pair[0], pair[1], periods, [50, 100], damping).tolist()
            return [RotD(file.as_posix(), list(periods), median, greatest)]
    return []


def show_rotated(spectra: RotD, periods: Sequence[float]) -> None:
    rows = zip(spectra.period_s, spectra.rotd50_g, spectra.rotd100_g, strict=True)
    print(f"{spectra.file}: both horizontals, over all directions")
    print_table(
        ["Period (s)", "RotD50 (g)", "RotD100 (g)"],
        ([f"{value:.4g}" for value in row] for row in rows if row[0] in periods),
    )
    print()


def _direction(azimuth_deg: object, vertical: object) -> str:
    return "up" if vertical else "" if azimuth_deg is None else f"{azimuth_deg:g} deg"


def show_channels(entries: list[list[Channel]], chosen: Sequence[float], damping: float) -> None:
    """A few files in full, with a column a channel; many with a row a channel."""
    brief = len(entries) > 3 or max(map(len, entries)) > _CHANNELS_A_FIGURE
    shown = chosen or (() if brief and damping == USUAL_DAMPING else PRINTED_PERIODS)
    measures = [*MEASURE_LABELS.values(), *(f"Sa({t:g} s, {100 * damping:g} %) (g)" for t in shown)]

    def figures(one: Channel) -> list[str]:
        spectrum = dict(zip(one.period_s, one.sa_g, strict=True))
        values = [
            *(one.facts[key] for key in MEASURE_LABELS),
            *(spectrum[period] for period in shown),
        ]
        return ["-" if value != value else f"{value:.4g}" for value in values]

    if brief:
        keys, every = ("file", "channel", "format"), chain.from_iterable(entries)
        lines = ([*(str(one.facts[key]) for key in keys), *figures(one)] for one in every)
        print_table(["File", "Channel", "Format", *measures], lines)
        return
    for channels in entries:
        facts = [one.facts for one in channels]
        ways = (_direction(one["azimuth_deg"], one["vertical"]) or "unknown" for one in facts)
        rows = [
            ["Direction", *ways],
            ["Samples", *(f"{one['npts']:,}" for one in facts)],
            ["Step (s)", *(f"{one['dt_s']:g}" for one in facts)],
            *map(list, zip(measures, *map(figures, channels), strict=True)),
        ]
        print(f"{facts[0]['file']}: {facts[0]['format']}")
        names = (str(one["channel"] or number) for number, one in enumerate(facts, 1))
        print_table(["Channel", *names], rows)
        print()


def tabulate(channels: list[Channel], path: Path) -> None:
    header = [*channels[0].facts, *(f"sa_{period:g}s_g" for period in channels[0].period_s)]
    write_csv(path, header, ([*one.facts.values(), *one.sa_g] for one in channels))


def convert(record: Record, path: Path) -> None:
    words = filter(None, ("acceleration", _direction(record.azimuth_deg, record.vertical), "(g)"))
    rows = zip(record.time_s.round(9).tolist(), record.acceleration_g.tolist(), strict=True)
    write_csv(path, ["time (s)", " ".join(words)], rows)


def draw(
    records: list[Record], file: Path, damping: float, target: Callable[[str, str], Path]
) -> None:
    from slidesim.present.figures.record import record_figure
    from slidesim.present.figures.style import save_figure

    for start in range(0, len(records), _CHANNELS_A_FIGURE):
        channels = records[start : start + _CHANNELS_A_FIGURE]
        figure = record_figure(file.name, channels, damping, first=start + 1)
        save_figure(figure, target(file.stem, ".png"))
