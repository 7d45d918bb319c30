"""`slidesim record`: what accelerogram files hold."""

from __future__ import annotations

import glob
import re
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from cyclopts import Parameter

from slidesim.cli import options
from slidesim.cli.console import print_files, print_json, print_table, say, warn
from slidesim.cli.flags import with_flags
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.export.files import staged
from slidesim.results.spreadsheet import write_csv

if TYPE_CHECKING:
    from slidesim.motion import Record

_PERIODS = (0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75)
_LONG_PERIODS = (1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.5, 10.0)
_PRINTED_PERIODS = (0.1, 0.2, 0.3, 0.5, 1.0, 2.0, 3.0)
_CHANNELS_A_FIGURE = 6
_USUAL_DAMPING = 0.05
_MEASURES = {
    "pga_g": "PGA (g)",
    "pgv_cm_s": "PGV (cm/s)",
    "arias_m_s": "Arias (m/s)",
    "d5_95_s": "D5-95 (s)",
    "cav_m_s": "CAV (m/s)",
    "mean_period_s": "Mean period (s)",
}


class _Channel(NamedTuple):
    facts: dict[str, object]  # by their keys in the JSON
    period_s: list[float]
    sa_g: list[float]


class _RotD(NamedTuple):
    file: str
    period_s: list[float]
    rotd50_g: list[float]
    rotd100_g: list[float]


def command(
    files: Annotated[
        list[Path], Parameter(help="One or more records. The format is found from the content.")
    ],
    /,
    *,
    units: options.Units = None,
    dt: options.Step = None,
    inventory: options.Inventory = None,
    channel: options.Channel = None,
    periods: Annotated[
        str | None, Parameter(help="Periods of the spectrum in seconds, such as `0.2,1,3`.")
    ] = None,
    damping: Annotated[float, Parameter(help="Damping ratio of the spectrum.")] = _USUAL_DAMPING,
    plot: Annotated[
        bool, Parameter(help="Draw each record and its spectrum in a PNG file.")
    ] = False,
    table: Annotated[
        bool, Parameter(help="Write `records.csv`, with one row for each channel.")
    ] = False,
    csv: Annotated[
        bool,
        Parameter(help="Write each channel as a CSV file, with time in s and acceleration in g."),
    ] = False,
    out: options.Out = None,
    json: options.Json = False,
) -> int:
    """Show the channels, intensity measures and response spectrum of records.

    If one file cannot be read, the others are still shown, and the exit status is 2.

    Example: `slidesim record records/kobe-1995-tak-090.csv --plot`
    """
    from slidesim.motion import pick_channel, read_records, sanity_warnings
    from slidesim.motion.io.traces import load_inventory
    from slidesim.motion.io.units import given_size_in_g

    chosen = _parse_periods(periods)
    if not 0 <= damping < 1:
        raise InputError(
            f"--damping is {damping:g}, but must be a ratio below 1: 0.05 for 5 %", code="bad-value"
        )
    if units is not None:
        given_size_in_g(units)  # a misspelt unit is then reported once, not for every file
    stations = load_inventory(inventory)
    folder = options.output_folder(out, files[0] if len(files) == 1 else Path("records"))
    entries: list[list[_Channel]] = []
    rotated: list[_RotD] = []
    warnings: list[str] = []
    problems: list[Message] = []
    writes = plot or table or csv
    if out is not None and not writes:
        text = "--out has no effect, since nothing is written. Add --plot, --table or --csv"
        warnings.append(Message("idle-key", text))

    outdated = ["records.csv", *(glob.escape(f"{file.stem}.png") for file in files)]
    with staged(folder, inputs=files, outdated=outdated) if writes else nullcontext() as stage:
        target = _namer(stage.path if stage else Path, folder, files)
        for file in files:
            try:
                records = read_records(file, units=units, dt_s=dt, inventory=stations)
                picked = records if channel is None else [pick_channel(records, channel)]
            except InputError as error:
                problems += error.problems
                continue
            spectrum_periods = chosen or (*_PERIODS, *_LONG_PERIODS)
            entries.append([_entry(record, spectrum_periods, damping) for record in picked])
            rotated += _rotated(picked, file, spectrum_periods, damping)
            warnings += [warning for record in picked for warning in sanity_warnings(record)]
            if plot:
                _draw(picked, file, damping, target)
            for record in picked if csv else ():
                _convert(record, target(f"{file.stem} {record.channel}", ".csv"))
        if not entries:
            raise InputError(*problems)
        rows = [entry for channels in entries for entry in channels]
        if table:
            _tabulate(rows, target("records", ".csv"))

    written, errors = stage.files if stage else [], [with_flags(one) for one in problems]
    if json:
        listed = [{**one.facts, "period_s": one.period_s, "sa_g": one.sa_g} for one in rows]
        spectra = {"records": listed, "rotd": [one._asdict() for one in rotated]}
        print_json({**spectra, "warnings": warnings, "errors": errors, "files": written})
    else:
        _show(entries, chosen, damping)
        for one in rotated if len(entries) <= 3 else ():
            _show_rotated(one, chosen or _PRINTED_PERIODS)
        print_files(written)
    warn(warnings)
    for problem in errors:
        say(f"error: {problem}")
    return 2 if errors else 0


def _parse_periods(text: str | None) -> list[float]:
    if text is None:
        return []
    try:
        periods = [float(word) for word in re.split(r"[\s,;]+", text.strip())]
    except ValueError:
        periods = []
    if not periods or not all(0 <= period <= 1000 for period in periods):
        raise InputError(
            f"--periods is {text!r}, but must be seconds up to 1000, such as 0.2,1,3",
            code="bad-value",
        )
    return periods


def _namer(
    place: Callable[[str], Path], folder: Path, inputs: Sequence[Path]
) -> Callable[[str, str], Path]:
    """Gives each output a safe name that no other output has, and no input."""
    taken = {file.name.casefold() for file in inputs if file.parent.resolve() == folder.resolve()}

    def target(name: str, suffix: str) -> Path:
        stem = re.sub(r"[^\w.]+", "-", name).strip("-.")[:60] or "record"
        unique, copy = stem + suffix, 1
        while unique.casefold() in taken:
            copy += 1
            unique = f"{stem}-{copy}{suffix}"
        taken.add(unique.casefold())
        return place(unique)

    return target


def _entry(record: Record, periods: Sequence[float], damping: float) -> _Channel:
    from slidesim.motion import intensity_measures, spectral_acceleration_g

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
    return _Channel(facts, [*periods], spectral_acceleration_g(record, periods, damping).tolist())


def _rotated(
    records: list[Record], file: Path, periods: Sequence[float], damping: float
) -> list[_RotD]:
    """Nothing, unless the file has just two horizontals, known to be at right angles."""
    from slidesim.motion import rotd_g

    pair = [record for record in records if record.azimuth_deg is not None]
    if len(pair) == 2:
        with suppress(InputError):
            median, greatest = rotd_g(pair[0], pair[1], periods, [50, 100], damping).tolist()
            return [_RotD(file.as_posix(), list(periods), median, greatest)]
    return []


def _show_rotated(spectra: _RotD, periods: Sequence[float]) -> None:
    rows = zip(spectra.period_s, spectra.rotd50_g, spectra.rotd100_g, strict=True)
    print(f"{spectra.file}: both horizontals, over all directions")
    print_table(
        ["Period (s)", "RotD50 (g)", "RotD100 (g)"],
        ([f"{value:.4g}" for value in row] for row in rows if row[0] in periods),
    )
    print()


def _direction(azimuth_deg: object, vertical: object) -> str:
    return "up" if vertical else "" if azimuth_deg is None else f"{azimuth_deg:g} deg"


def _show(entries: list[list[_Channel]], chosen: Sequence[float], damping: float) -> None:
    """A few files in full, with a column a channel; many with a row a channel."""
    brief = len(entries) > 3 or max(map(len, entries)) > _CHANNELS_A_FIGURE
    shown = chosen or (() if brief and damping == _USUAL_DAMPING else _PRINTED_PERIODS)
    measures = [*_MEASURES.values(), *(f"Sa({t:g} s, {100 * damping:g} %) (g)" for t in shown)]

    def figures(one: _Channel) -> list[str]:
        spectrum = dict(zip(one.period_s, one.sa_g, strict=True))
        values = [*(one.facts[key] for key in _MEASURES), *(spectrum[period] for period in shown)]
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


def _tabulate(channels: list[_Channel], path: Path) -> None:
    header = [*channels[0].facts, *(f"sa_{period:g}s_g" for period in channels[0].period_s)]
    write_csv(path, header, ([*one.facts.values(), *one.sa_g] for one in channels))


def _convert(record: Record, path: Path) -> None:
    words = filter(None, ("acceleration", _direction(record.azimuth_deg, record.vertical), "(g)"))
    rows = zip(record.time_s.round(9).tolist(), record.acceleration_g.tolist(), strict=True)
    write_csv(path, ["time (s)", " ".join(words)], rows)


def _draw(
    records: list[Record], file: Path, damping: float, target: Callable[[str, str], Path]
) -> None:
    from slidesim.present.figures.record import channels_of, record_figure
    from slidesim.present.figures.style import save_figure

    channels = channels_of(records, damping)
    for start in range(0, len(channels), _CHANNELS_A_FIGURE):
        figure = record_figure(file.name, channels[start : start + _CHANNELS_A_FIGURE])
        save_figure(figure, target(file.stem, ".png"))
