"""From ObsPy: a trace's unit and direction, from whatever states them."""

import math
import os
import re
from collections.abc import Iterable
from datetime import UTC
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.motion.io import stations
from slidesim.motion.io import units as unit_names
from slidesim.motion.io.orientation import logged_from_counts, orient, whole_steps
from slidesim.motion.io.series import Series
from slidesim.motion.io.stations import PassedOver
from slidesim.motion.io.time_steps import tidy_step
from slidesim.tabular import read_text

if TYPE_CHECKING:
    from obspy import Inventory, Trace
    from obspy.core.inventory import InstrumentSensitivity, Response

InventorySource: TypeAlias = "Inventory | str | os.PathLike[str] | None"

_SAC_QUANTITIES = {6: "displacement", 7: "velocity"}
_CHANGES_UNIT = re.compile(r"\b(integrate|differentiate|simulate|normalize|remove_\w+)\(")
_FEWEST_COUNTS = 2500  # a peak below this is 2.5 g in cm/s², but no felt shaking in counts
_ABSURD_G = 1000.0


class _Corrected(PassedOver):
    reason = "already corrected, in a unit that the file does not state"


def load_inventory(inventory: InventorySource) -> "Inventory | None":
    """An ObsPy inventory from a StationXML file. Anything but a path is passed through."""
    if not isinstance(inventory, str | os.PathLike):
        return inventory
    text = read_text(inventory, max_bytes=stations.MAX_XML_BYTES)
    return stations.parse_inventory(text, str(inventory))


def stream_series(
    stream: Iterable["Trace"], units: str | None, inventory: "Inventory | None"
) -> list[Series]:
    pieces: dict[object, list[Trace]] = {}
    for number, trace in enumerate(stream):
        # Traces with no station code, as `to_stream` makes them, are never parts of one channel.
        pieces.setdefault(_full_name(trace) if trace.stats.station else number, []).append(trace)
    found, passed_over = [], []
    for traces in pieces.values():
        try:
            found.append((traces[0], _series(traces, units, inventory)))
        except PassedOver as error:
            passed_over.append((_full_name(traces[0]), error))
    if not found:
        raise InputError(
            *(passed_over[0][1].problems if passed_over else ["holds no samples"]), code="no-data"
        )
    if len({series.channel for _, series in found}) < len(found):
        by_code = len({trace.id for trace, _ in found}) == len(found)
        for trace, series in found:
            series.channel = (trace.id if by_code else _full_name(trace)).strip(".")
    for reason in dict.fromkeys(error.reason for _, error in passed_over):
        codes = ", ".join(code for code, error in passed_over if error.reason == reason)
        found[0][1].warn("data-left-out", f"left out as {reason}: {codes}")
    return [series for _, series in found]


def _full_name(trace: "Trace") -> str:
    """ASDF can hold several versions of a channel, each under its own tag."""
    return f"{trace.id} {trace.stats.get('asdf', {}).get('tag', '')}".rstrip()


def _series(traces: list["Trace"], units: str | None, inventory: "Inventory | None") -> Series:
    trace, stats = traces[0], traces[0].stats
    if trace.data.dtype.kind not in "iuf" or not 0 < stats.sampling_rate < math.inf:
        raise PassedOver(
            f"{trace.id} is a log, or has no sampling rate",
            code="not-acceleration",
            channel=trace.id,
        )
    if quantity := _SAC_QUANTITIES.get(stats.get("sac", {}).get("idep")):
        raise PassedOver(*unit_names.not_acceleration(quantity).problems)
    if inventory is None:
        inventory = stats.get("asdf", {}).get("inventory")
    epoch, responses = None, [stats.response] if stats.get("response") is not None else []
    ours = "slidesim" in stats and not stats.station
    if inventory is not None and not ours:
        epoch, responses = stations.describe(inventory, trace)
    stated = stations.stated_sensitivity(responses[0]) if responses else None
    counts = _joined(traces)
    series = Series(
        counts,
        dt_s=tidy_step(stats.delta, 3e-7 * stats.delta),  # SAC keeps it in single precision
        channel=stats.channel,
    )
    if inventory is not None and ours:
        text = "the inventory has no effect, since this trace was made from a Record"
        series.warn("idle-key", text)
    if stats.starttime.ns and 1900 < stats.starttime.year < 2200:
        series.start_time = stats.starttime.datetime.replace(tzinfo=UTC)

    if changes := [step for step in stats.get("processing", ()) if _CHANGES_UNIT.search(step)]:
        unit = _unit_after(changes, stated)
        series.unit = unit if units is None or unit_names.other_quantity(unit) else ""
        _note_calib(trace, series, units, stated)
        counts = counts * (stated.value if stated else 1)
    elif unit := stats.get("units") or stats.get("standard", {}).get("units"):
        series.unit = str(unit)
        _note_calib(trace, series, units, stated)
    elif "knet" in stats:
        values = counts - counts.mean()
        # `apply_calib` scales the data and leaves no trace; the header's peak tells which it is.
        scaled = np.abs(values).max() * math.sqrt(stats.calib) < stats.knet.accmax / 100
        series.values, series.unit = values * (1 if scaled else stats.calib), "m/s2"
    elif responses and (stated or units is None):
        _apply_sensitivity(trace, series, responses, units)
    else:
        _check_not_counts(trace, series, units)
    series.direction = orient(trace, epoch, counts, series)
    return series


def _joined(traces: list["Trace"]) -> FloatArray:
    """One channel's samples, from pieces that follow each other or repeat each other exactly."""
    first, *later = sorted(traces, key=lambda trace: trace.stats.starttime)
    step, end = first.stats.delta, first.stats.endtime
    remedy = "Use a complete recording, or cut out one unbroken stretch"
    if any(np.ma.is_masked(trace.data) for trace in traces):
        raise InputError(f"{first.id} has gaps. {remedy}", code="gap", channel=first.id)
    values = np.empty(sum(trace.data.size for trace in traces))
    filled = 0
    for trace in (first, *later):
        if not math.isclose(trace.stats.delta, step, rel_tol=1e-6):
            raise InputError(
                f"{first.id} changes its rate at {end}. {remedy}",
                code="bad-time-step",
                channel=first.id,
            )
        jump = trace.stats.starttime - end - step if filled else 0.0
        start = max(filled + round(jump / step), 0)
        shared = values[start : min(filled, start + trace.data.size)]
        if start > filled or not np.array_equal(shared, trace.data[: shared.size]):
            kind = "a gap" if jump > 0 else "an overlap, with other values,"
            raise InputError(
                f"{first.id} has {kind} of {abs(jump):.4g} s at {end}. {remedy}",
                code="gap",
                channel=first.id,
            )
        with np.errstate(invalid="ignore"):
            values[start : start + trace.data.size] = trace.data
        filled, end = max(filled, start + trace.data.size), max(end, trace.stats.endtime)
    values = values[:filled]
    if not values.size or not np.isfinite(values).all():
        found = "NaN or infinite samples" if values.size else "no samples"
        raise InputError(f"{first.id} has {found}. {remedy}", code="bad-samples", channel=first.id)
    return values


def _apply_sensitivity(
    trace: "Trace", series: Series, responses: list["Response"], units: str | None
) -> None:
    sensitivity = stations.sensitivity(responses, trace.id)
    values, peak = series.values, float(np.abs(series.values).max())
    if not unit_names.size_in_g(sensitivity.output_units or ""):
        counts_a_g = abs(sensitivity.value) / unit_names.given_size_in_g(sensitivity.input_units)
        # A corrected trace that was saved has lost the log that says so.
        if 0 < peak < _FEWEST_COUNTS < counts_a_g / 100 and not _from_counts(trace, values):
            found = f"holds fractions no larger than {peak:.4g}, which are hardly counts"
            if units is None:
                raise _Corrected(
                    f"{trace.id} {found}. If it is already corrected, give its unit as "
                    f"`units`; if not, give the raw counts",
                    code="unit-missing",
                    channel=trace.id,
                    argument="units",
                )
            series.warn("calibration", f"it {found}, so the sensitivity was not applied again")
            _note_calib(trace, series, units, sensitivity)
            return
        values = values - values.mean()
    series.values, series.unit = values / sensitivity.value, sensitivity.input_units
    _note_calib(trace, series, units, sensitivity)


def _from_counts(trace: "Trace", values: FloatArray) -> bool:
    return trace.data.dtype.kind in "iu" or logged_from_counts(trace) or whole_steps(values)


def _unit_after(changes: list[str], sensitivity: "InstrumentSensitivity | None") -> str:
    """The unit of a trace that ObsPy has corrected, where its log leaves no doubt."""
    unit = str(getattr(sensitivity, "input_units", ""))
    if len(changes) == 1 and "remove_sensitivity(" in changes[0]:
        return unit
    if len(changes) == 1 and (output := re.search(r"output='(\w+)'", changes[0])):
        if output[1].upper() == "ACC":  # ObsPy mis-scales sensitivities that are not per metre
            return "m/s2" if unit.upper().startswith("M/") else ""
        return {"VEL": "m/s", "DISP": "m"}.get(output[1].upper(), "")
    return ""


def _check_not_counts(trace: "Trace", series: Series, units: str | None) -> None:
    """With no inventory, refuse data that can only be counts, unless `calib` scales them."""
    size = unit_names.given_size_in_g(units) if units is not None else 1.0
    peak_g, calib = np.abs(series.values).max() * size, trace.stats.calib
    whole = np.array_equal(series.values, series.values.round())
    # Whole numbers can be acceleration only in a unit as fine as µg.
    if size > 2e-6 and (trace.data.dtype.kind in "iu" or (whole and peak_g > 20)):
        if units is None or calib == 1 or not 0 < peak_g * abs(calib) < 20:
            raise InputError(
                f"{trace.id} holds raw counts, and only the station's metadata can turn them into "
                f"acceleration. Give its StationXML as `inventory`",
                code="raw-counts",
                channel=trace.id,
                argument="inventory",
            )
        series.values = series.values * calib
        text = f"its counts were multiplied by its calib (SAC's SCALE), {calib:g}"
        series.warn("calibration", text, calib=calib)
    else:
        _note_calib(trace, series, units, None)
    if re.fullmatch(r"[BEHS]H[ENZ12]", trace.stats.channel):
        series.warn(
            "maybe-velocity",
            f"{trace.stats.channel} is the code of a seismometer, which records velocity. "
            "Check that these values were converted to acceleration",
        )


def _note_calib(
    trace: "Trace", series: Series, units: str | None, sensitivity: "InstrumentSensitivity | None"
) -> None:
    """Say that `calib` was left out, unless it can only be a left-over sensitivity."""
    calib = float(trace.stats.calib)
    known = (1.0, sensitivity.value, 1 / sensitivity.value) if sensitivity else (1.0,)
    if not calib or any(math.isclose(calib, each, rel_tol=1e-3) for each in known):
        return
    peak_g = np.abs(series.values).max() * (unit_names.size_in_g(series.unit or units or "") or 0)
    if peak_g * abs(calib) < _ABSURD_G:
        series.warn(
            "calibration",
            f"its calib (SAC's SCALE) of {calib:g} was not applied, since that is often left "
            "over from an earlier step. If it is still due, the PGA is "
            f"{peak_g * abs(calib):.3g} g and not {peak_g:.3g} g: multiply the samples by it, "
            "and set it to 1",
            calib=calib,
        )
