"""What `[motion]` can do to a record before it is used. Nothing is done unless it is asked for."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from typing import Literal

import numpy as np
from pydantic import Field

from slidesim.core.errors import InputError, within
from slidesim.core.messages import Message
from slidesim.core.tables import Table
from slidesim.core.units import FloatArray
from slidesim.motion.io.size_limit import check_size
from slidesim.motion.record import Record

_DEGREES = {"mean": 0, "linear": 1, "quadratic": 2, "cubic": 3}
_ALIAS_CORNER = 0.8  # of the new Nyquist frequency
_ALIAS_ORDER = 12


class Processing(Table):
    """Trim, baseline, filter and resampling, in that order.

    Each argument is the key of that name in `[motion]`, with times in s and frequencies in Hz.
    `apply(record)` returns a new record.

    Examples
    --------
    >>> record = slidesim.Processing(baseline="mean").apply(slidesim.Record([1, 3], 0.01))
    >>> record.acceleration_g.round(9).tolist()
    [-1.0, 1.0]
    """

    trim_start_s: float | None = Field(
        default=None, ge=0, description="Drop what comes before this time from the first sample."
    )
    trim_end_s: float | None = Field(
        default=None, gt=0, description="Drop what comes after this time from the first sample."
    )
    baseline: Literal["none", "mean", "linear", "quadratic", "cubic"] = Field(
        default="none",
        description="Baseline correction: the least-squares trend to subtract from the "
        "acceleration.",
    )
    highpass_hz: float | None = Field(
        default=None, ge=0.001, le=100, description="Corner of a zero-phase high-pass filter."
    )
    lowpass_hz: float | None = Field(
        default=None, ge=0.01, le=10_000, description="Corner of a zero-phase low-pass filter."
    )
    filter_order: int = Field(
        default=4, ge=1, le=10, description="Poles of each Butterworth filter, which is run twice."
    )
    resample_dt_s: float | None = Field(
        default=None, ge=1e-5, le=1, description="A new time step, reached without aliasing."
    )

    def conflicts(self) -> Iterator[str]:
        yield from super().conflicts()
        for low, high in (("trim_start_s", "trim_end_s"), ("highpass_hz", "lowpass_hz")):
            below, above = getattr(self, low), getattr(self, high)
            if below is not None and above is not None and np.any(below >= above):
                yield f"{low} must be below {high}, or nothing of the record is left"

    def steps(self) -> list[str]:
        """What `apply` does, in words."""
        steps = []
        if self.trim_start_s is not None or self.trim_end_s is not None:
            end = "the end" if self.trim_end_s is None else f"{self.trim_end_s:g} s"
            steps.append(f"trimmed from {self.trim_start_s or 0:g} s to {end}")
        if self.baseline != "none":
            trend = "mean" if self.baseline == "mean" else f"{self.baseline} baseline"
            steps.append(f"{trend} removed")
        for kind, corner in (("high", self.highpass_hz), ("low", self.lowpass_hz)):
            if corner is not None:
                steps.append(
                    f"{kind}-pass filtered at {corner:g} Hz "
                    f"(zero-phase Butterworth, {self.filter_order} poles each way)"
                )
        if self.resample_dt_s is not None:
            steps.append(f"resampled at {self.resample_dt_s:g} s")
        return steps

    def apply(self, record: Record) -> Record:
        if not self.steps():
            return record
        with within(record.label):
            record = self._trim(record)
            values = record.acceleration_g
            if self.baseline != "none":
                values = values - trend(values, _DEGREES[self.baseline])
            values = self._filter(values, record.dt_s)
            step = self.resample_dt_s or record.dt_s
            return replace(record, acceleration_g=_resample(values, record.dt_s, step), dt_s=step)

    def _trim(self, record: Record) -> Record:
        length = (record.npts - 1) * record.dt_s
        first = math.ceil(min(self.trim_start_s or 0, length) / record.dt_s - 1e-6)
        last = math.floor(min(self.trim_end_s or length, length) / record.dt_s + 1e-6)
        if last <= first:
            raise InputError(
                f"trim_start_s and trim_end_s leave nothing of its {length:g} s. Widen the span",
                code="bad-value",
            )
        values = record.acceleration_g[first : last + 1]
        notes = record.notes
        if (self.trim_end_s or 0) > length + record.dt_s:
            text = f"trim_end_s has no effect, since the record ends at {length:g} s"
            notes += (Message("idle-key", text, key="trim_end_s"),)
        if (peak := np.abs(values).max()) < record.pga_g:
            text = f"trimming cut off the peak: {peak:.3g} g is left of {record.pga_g:.3g} g"
            notes += (Message("peak-trimmed", text),)
        start = record.start_time and record.start_time + timedelta(seconds=first * record.dt_s)
        return replace(record, acceleration_g=values, start_time=start, notes=notes)

    def _filter(self, values: FloatArray, step: float) -> FloatArray:
        for key in ("highpass_hz", "lowpass_hz"):
            if (getattr(self, key) or 0) >= 0.5 / step:
                raise InputError(
                    f"{key} is {getattr(self, key):g}, but must be below the record's Nyquist "
                    f"frequency, {0.5 / step:g} Hz",
                    code="bad-value",
                    key=key,
                )
        if self.highpass_hz is not None:
            values = _butterworth(values, step, "highpass", self.highpass_hz, self.filter_order)
        if self.lowpass_hz is not None:
            values = _butterworth(values, step, "lowpass", self.lowpass_hz, self.filter_order)
        return values


def trend(values: FloatArray, degree: int) -> FloatArray:
    """The least-squares polynomial through evenly spaced values."""
    position = np.linspace(-1, 1, values.size)
    series = np.polynomial.Legendre.fit(position, values, min(degree, values.size - 1))
    return np.asarray(series(position))


def _butterworth(values: FloatArray, step: float, kind: str, hz: float, order: int) -> FloatArray:
    """Filter forward and back, between pads of zeros that hold the transients (Boore 2005)."""
    from scipy.signal import butter, sosfiltfilt

    pad = math.ceil(1.5 * order / hz / step)
    check_size(pad)
    # An offset would meet the pads as a step, and ring.
    mean = values.mean()
    sections = butter(order, hz, kind, fs=1 / step, output="sos")
    filtered = sosfiltfilt(sections, np.pad(values - mean, pad), padtype=None)[pad:-pad]
    return np.asarray(filtered + (mean if kind == "lowpass" else 0))


def _resample(values: FloatArray, step: float, new_step: float) -> FloatArray:
    if math.isclose(step, new_step):
        return values
    from scipy.interpolate import CubicSpline

    count = math.floor((values.size - 1) * step / new_step + 1e-6) + 1
    check_size(count)
    if new_step > step:
        values = _butterworth(values, step, "lowpass", _ALIAS_CORNER / 2 / new_step, _ALIAS_ORDER)
    spline = CubicSpline(np.arange(values.size) * step, values)
    return np.asarray(spline(np.arange(count) * new_step))
