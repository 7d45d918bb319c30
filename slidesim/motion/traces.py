"""To and from ObsPy: a trace's unit and direction, from whatever states them."""

import io
import math
import os
import re
import warnings
from collections.abc import Iterable
from datetime import UTC
from itertools import pairwise
from typing import Any

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import GRAVITY
from slidesim.motion import directions
from slidesim.motion import units as unit_names
from slidesim.motion.directions import Direction
from slidesim.motion.record import Record
from slidesim.motion.series import Series
from slidesim.motion.steps import tidy_step
from slidesim.text import read_text

INVENTORY_OPTION = "--inventory (`inventory` in [motion])"

_PLUMB = 5.0  # degrees by which a sensor may be off level or off vertical
_SAC_QUANTITIES = {6: "displacement", 7: "velocity"}
_CHANGES_UNIT = re.compile(r"\b(integrate|differentiate|simulate|normalize|remove_\w+)\(")


class _OtherSensor(InputError):
    """A channel that is no accelerometer's, which is passed over if others are."""


def to_stream(records: Iterable[Record]) -> Any:
    """An ObsPy stream in m/s², which `from_stream` turns back into these records."""
    from obspy import Stream, Trace, UTCDateTime

    return Stream(
        Trace(
            record.acceleration_g * GRAVITY,
            {
                "delta": record.dt_s,
                "channel": record.channel,
                "starttime": UTCDateTime(record.start_time or 0),
                "units": "m/s2",
                "slidesim": {
                    "channel": record.channel,
                    "azimuth_deg": record.azimuth_deg,
                    "vertical": record.vertical,
                },
            },
        )
        for record in records
    )


def from_stream(
    stream: Iterable[Any], *, units: str | None = None, inventory: Any = None
) -> list[Record]:
    """A record for each accelerometer channel of an ObsPy stream. See `Record.from_trace`."""
    found = stream_series(stream, units, load_inventory(inventory))
    try:
        return [series.record("", "ObsPy", units, None) for series in found]
    except InputError as error:
        raise error.within("the trace") from None


def load_inventory(inventory: Any) -> Any:
    """An ObsPy inventory from a StationXML file. Anything but a path is passed through."""
    if not isinstance(inventory, str | os.PathLike):
        return inventory
    from obspy import read_inventory

    text = read_text(inventory, max_bytes=200_000_000)
    remedy = "Give the station's StationXML, at channel or response level"
    if "FDSNStationXML" not in text[:10_000] or "<!DOCTYPE" in text:  # entities could read files
        raise InputError(f"{inventory}: is not plain StationXML. {remedy}")
    document = re.sub(r"^\s*<\?xml[^>]*>", "", text).encode("utf-8")
    try:
        with warnings.catch_warnings(action="ignore"):
            return read_inventory(io.BytesIO(document), format="STATIONXML")
    except Exception as error:  # ObsPy raises whatever its parser meets
        raise InputError(f"{inventory}: is damaged StationXML ({error}). {remedy}") from None


def stream_series(stream: Iterable[Any], units: str | None, inventory: Any) -> list[Series]:
    pieces: dict[object, list[Any]] = {}
    for number, trace in enumerate(stream):
        # Traces with no station code, as `to_stream` makes them, are never parts of one channel.
        pieces.setdefault(trace.id if trace.stats.station else number, []).append(trace)
    found, passed_over = [], []
    for traces in pieces.values():
        try:
            found.append((traces[0].id, _series(traces, units, inventory)))
        except _OtherSensor as error:
            passed_over.append((traces[0].id, error))
    if not found:
        raise InputError(*(passed_over[0][1].problems if passed_over else ["holds no samples"]))
    if len({series.channel for _, series in found}) < len(found):
        for code, series in found:
            series.channel = code.strip(".")
    if passed_over:
        codes = ", ".join(code for code, _ in passed_over)
        found[0][1].notes.append(f"left out as not from an accelerometer: {codes}")
    return [series for _, series in found]


def _series(traces: list[Any], units: str | None, inventory: Any) -> Series:
    stats, code = traces[0].stats, traces[0].id
    if traces[0].data.dtype.kind not in "iuf" or not 0 < stats.sampling_rate < math.inf:
        raise _OtherSensor(f"{code} is a log, or has no sampling rate")
    if quantity := _SAC_QUANTITIES.get(stats.get("sac", {}).get("idep")):
        raise _OtherSensor(*unit_names.not_acceleration(quantity).problems)
    epoch = None if inventory is None else _epoch(inventory, traces[0])
    response = stats.get("response") if epoch is None else epoch.response
    changes = [step for step in stats.get("processing", ()) if _CHANGES_UNIT.search(step)]
    series = Series(
        np.empty(0),
        dt_s=tidy_step(stats.delta, 3e-7 * stats.delta),  # SAC keeps it in single precision
        channel=stats.channel,
    )
    if stats.starttime.ns and 1900 < stats.starttime.year < 2200:
        series.start_time = stats.starttime.datetime.replace(tzinfo=UTC)
    series.direction = _direction(stats, epoch, series.notes)

    if changes:
        series.values = _joined(traces)
        series.unit = _unit_after(changes, response) if units is None else ""
    elif unit := stats.get("units") or stats.get("standard", {}).get("units"):
        series.values, series.unit = _joined(traces), str(unit)
    elif "knet" in stats:
        values = _joined(traces)
        values -= values.mean()
        # `apply_calib` scales the data and leaves no trace; the header's peak tells which it is.
        scaled = np.abs(values).max() * math.sqrt(stats.calib) < stats.knet.accmax / 100
        series.values, series.unit = values * (1 if scaled else stats.calib), "m/s2"
    elif epoch is not None or response is not None:
        sensitivity = _sensitivity(response, code)
        values = _joined(traces)
        if not unit_names.size_in_g(sensitivity.output_units or ""):
            values -= values.mean()
        series.values, series.unit = values / sensitivity.value, sensitivity.input_units
    else:
        series.values = _joined(traces)
        _check_not_counts(traces[0], series, units)
    return series


def _joined(traces: list[Any]) -> Any:
    """One channel's samples, from pieces that must follow each other exactly."""
    traces = sorted(traces, key=lambda trace: trace.stats.starttime)
    remedy = "Use a complete recording, or cut out one unbroken stretch"
    for before, after in pairwise(traces):
        jump = after.stats.starttime - before.stats.endtime - before.stats.delta
        if abs(jump) > before.stats.delta / 2:
            kind = "a gap" if jump > 0 else "an overlap"
            raise InputError(
                f"{before.id} has {kind} of {abs(jump):.4g} s at {before.stats.endtime}. {remedy}"
            )
        if not math.isclose(before.stats.delta, after.stats.delta, rel_tol=1e-6):
            raise InputError(f"{before.id} changes its rate at {before.stats.endtime}. {remedy}")
    if any(np.ma.is_masked(trace.data) for trace in traces):
        raise InputError(f"{traces[0].id} has gaps. {remedy}")
    with np.errstate(invalid="ignore"):
        values = np.concatenate([np.asarray(trace.data, dtype=np.float64) for trace in traces])
    if not values.size or not np.isfinite(values).all():
        found = "NaN or infinite samples" if values.size else "no samples"
        raise InputError(f"{traces[0].id} has {found}. {remedy}")
    return values


def _epoch(inventory: Any, trace: Any) -> Any:
    """The inventory's entry for this channel on the date of the recording."""
    known = [
        (
            f"{network.code}.{station.code}.{channel.location_code.strip('- ')}.{channel.code}",
            channel,
        )
        for network in inventory
        for station in network
        for channel in station
    ]
    epochs = [channel for code, channel in known if code == trace.id.replace(".--.", "..")]
    if active := [epoch for epoch in epochs if epoch.is_active(time=trace.stats.starttime)]:
        # Where one epoch ends as the next begins, the later one holds.
        return max(active, key=lambda epoch: epoch.start_date.ns if epoch.start_date else -math.inf)
    codes = ", ".join(list(dict.fromkeys(code for code, _ in known))[:12]) or "no channels"
    found = f"on {trace.stats.starttime.date}" if epochs else f"(it has {codes})"
    refusal = InputError if trace.stats.channel[1:2] in ("N", "L", "G") else _OtherSensor
    raise refusal(
        f"the inventory does not describe {trace.id} {found}. Give the StationXML of that "
        f"station and date as {INVENTORY_OPTION}"
    )


def _sensitivity(response: Any, code: str) -> Any:
    sensitivity = getattr(response, "instrument_sensitivity", None)
    if sensitivity is None or not sensitivity.value or not math.isfinite(sensitivity.value):
        raise InputError(
            f"the inventory gives no sensitivity for {code}. Fetch it at response level"
        )
    unit = sensitivity.input_units or ""
    if not unit_names.size_in_g(unit):
        quantity = unit_names.other_quantity(unit) or "no known acceleration"
        raise _OtherSensor(
            f"{code} is not described as an accelerometer: its sensitivity is per {unit!r}, which "
            f"is {quantity}. Use the station's accelerometer channels (such as HNE), with a "
            "sensitivity per m/s2"
        )
    return sensitivity


def _unit_after(changes: list[str], response: Any) -> str:
    """The unit of a trace that ObsPy has corrected, where its log leaves no doubt."""
    unit = str(getattr(getattr(response, "instrument_sensitivity", None), "input_units", ""))
    if len(changes) == 1 and "remove_sensitivity(" in changes[0]:
        return unit
    if len(changes) == 1 and (output := re.search(r"output='(\w+)'", changes[0])):
        if output[1].upper() == "ACC":  # ObsPy mis-scales sensitivities that are not per metre
            return "m/s2" if unit.upper().startswith("M/") else ""
        return {"VEL": "m/s", "DISP": "m"}.get(output[1].upper(), "")
    return ""


def _check_not_counts(trace: Any, series: Series, units: str | None) -> None:
    """With no inventory, refuse data that can only be a digitiser's counts."""
    size = unit_names.given_size_in_g(units) if units is not None else 1.0
    whole = np.array_equal(series.values, series.values.round())
    # Whole numbers can be acceleration only in a unit as fine as µg.
    counts = size > 2e-6 and (
        trace.data.dtype.kind in "iu" or (whole and np.abs(series.values).max() * size > 20)
    )
    if counts:
        raise InputError(
            f"{trace.id} holds raw counts, and only the station's metadata can turn them into "
            f"acceleration. Give its StationXML as {INVENTORY_OPTION}"
        )
    if re.fullmatch(r"[BEHS]H[ENZ12]", trace.stats.channel):
        series.notes.append(
            f"{trace.stats.channel} is the code of a seismometer, which records velocity. Check "
            "that these values were converted to acceleration"
        )


def _direction(stats: Any, epoch: Any, notes: list[str]) -> Direction:
    own = stats.get("slidesim")
    if own and own["channel"] == stats.channel:  # `Stream.rotate` renames the channel
        return Direction(own["azimuth_deg"], own["vertical"])
    named = directions.direction(stats.channel[:2] if "knet" in stats else stats.channel)
    sac = stats.get("sac", {})
    azimuth, dip = sac.get("cmpaz"), sac.get("cmpinc")
    if dip is not None:
        dip = dip - 90 if dip >= 0 else dip  # inclination is never negative, but a dip can be
    if epoch is not None:
        azimuth, dip = epoch.azimuth, epoch.dip
    if azimuth is not None and not abs(azimuth) <= 360:
        azimuth = None
    level = named if azimuth is None else Direction(float(azimuth))
    if dip is None:
        return named if named.vertical else level
    plumb = abs(abs(dip) - 90) <= _PLUMB
    if not plumb and not abs(dip) <= _PLUMB:
        notes.append(f"the sensor dips at {float(dip):g}°, so it is neither level nor vertical")
        return directions.UNKNOWN
    if named != directions.UNKNOWN and plumb != named.vertical:
        notes.append("its stated dip contradicts its channel code, and the code was trusted")
        return named if named.vertical else level
    return (directions.DOWN if dip > 0 else directions.UP) if plumb else level
