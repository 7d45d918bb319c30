"""`slidesim record`: what accelerogram files hold."""

import glob
import re
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli import options
from slidesim.cli.console import print_files, print_json, say, warn
from slidesim.cli.flags import with_flags
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.export.files import staged

_PERIODS = (0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75)
_LONG_PERIODS = (1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.5, 10.0)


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
    damping: Annotated[
        float, Parameter(help="Damping ratio of the spectrum.")
    ] = options.USUAL_DAMPING,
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
    from slidesim.cli import record_output as output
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
    entries: list[list[output.Channel]] = []
    rotated: list[output.RotD] = []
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
            entries.append(
                [output.channel_entry(record, spectrum_periods, damping) for record in picked]
            )
            rotated += output.rotated_spectra(picked, file, spectrum_periods, damping)
            warnings += [warning for record in picked for warning in sanity_warnings(record)]
            if plot:
                output.draw(picked, file, damping, target)
            for record in picked if csv else ():
                output.convert(record, target(f"{file.stem} {record.channel}", ".csv"))
        if not entries:
            raise InputError(*problems)
        rows = [entry for channels in entries for entry in channels]
        if table:
            output.tabulate(rows, target("records", ".csv"))

    written, errors = stage.files if stage else [], [with_flags(one) for one in problems]
    if json:
        listed = [{**one.facts, "period_s": one.period_s, "sa_g": one.sa_g} for one in rows]
        spectra = {"records": listed, "rotd": [one._asdict() for one in rotated]}
        print_json({**spectra, "warnings": warnings, "errors": errors, "files": written})
    else:
        output.show_channels(entries, chosen, damping)
        for one in rotated if len(entries) <= 3 else ():
            output.show_rotated(one, chosen or output.PRINTED_PERIODS)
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
