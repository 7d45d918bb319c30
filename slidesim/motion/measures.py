"""Intensity measures of a record."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from slidesim.core.errors import InputError
from slidesim.core.units import CM, GRAVITY, FloatArray
from slidesim.motion.io.size_limit import MAX_SAMPLES
from slidesim.motion.record import Record

_MEAN_PERIOD_BAND = (0.25, 20.0)  # Hz
_COARSEST_FREQUENCY_STEP = 0.05  # Hz
_LOOKS_A_CYCLE = 100  # an oscillator's peak is then missed by 0.05 % at most
_MOST_LOOKS_A_STEP = 200


def running_integral(values: FloatArray, step: float) -> FloatArray:
    """The trapezoidal integral from the first sample to each one."""
    return np.concatenate(([0.0], np.cumsum(values[1:] + values[:-1]) * (step / 2)))


def ground_velocity(record: Record) -> FloatArray:
    """Velocity in m/s at each sample, from rest."""
    return running_integral(record.acceleration_g, record.dt_s) * GRAVITY


def pgv_cm_s(record: Record) -> float:
    return float(np.abs(ground_velocity(record)).max()) / CM


def arias_history(record: Record) -> FloatArray:
    """Arias intensity in m/s up to each sample: π/(2g) ∫ a² dt (Arias 1970)."""
    return running_integral(record.acceleration_g**2, record.dt_s) * (math.pi * GRAVITY / 2)


def arias_m_s(record: Record) -> float:
    return float(arias_history(record)[-1])


def significant_span_s(record: Record) -> tuple[float, float]:
    """When 5 % and 95 % of the Arias intensity have arrived (Trifunac and Brady 1975)."""
    history = arias_history(record)
    if not history[-1]:
        return math.nan, math.nan
    start, end = np.interp((0.05, 0.95), history / history[-1], record.time_s)
    return float(start), float(end)


def mean_period_s(record: Record) -> float:
    """Σ(C²/f) / ΣC² over the Fourier amplitudes C from 0.25 to 20 Hz (Rathje et al. 1998)."""
    padded = min(math.ceil(1 / (_COARSEST_FREQUENCY_STEP * record.dt_s)), MAX_SAMPLES)
    count = max(record.npts, padded)
    frequency = np.fft.rfftfreq(count, record.dt_s)
    low, high = _MEAN_PERIOD_BAND
    band = (frequency >= low * (1 - 1e-9)) & (frequency <= high * (1 + 1e-9))
    power = np.abs(np.fft.rfft(record.acceleration_g, count)[band]) ** 2
    return float((power / frequency[band]).sum() / power.sum()) if power.any() else math.nan


def intensity_measures(record: Record) -> dict[str, float]:
    """The usual measures, with each unit in its key. A still record has no duration or period."""
    start, end = significant_span_s(record)
    return {
        "pga_g": record.pga_g,
        "pgv_cm_s": pgv_cm_s(record),
        "arias_m_s": arias_m_s(record),
        "d5_95_s": end - start,
        "cav_m_s": float(np.trapezoid(np.abs(record.acceleration_g), dx=record.dt_s)) * GRAVITY,
        "mean_period_s": mean_period_s(record),
    }


def spectral_acceleration_g(
    record: Record, periods_s: ArrayLike, damping: float = 0.05
) -> FloatArray:
    """Pseudo-spectral acceleration ω² max|u|, shaped like `periods_s`. A period of 0 gives the PGA.

    The oscillator is solved exactly for acceleration that is linear between samples. Its peak is
    also sought between samples, and in the free vibration after the record ends.
    """
    periods = np.asarray(periods_s, dtype=np.float64)
    if not (np.isfinite(periods) & (periods >= 0)).all():
        raise InputError("periods must be finite numbers of seconds, 0 or above")
    if not 0 <= damping < 1:
        raise InputError(f"damping is {damping:g}, but must be a ratio below 1: 0.05 for 5 %")
    peaks = [
        _oscillator_peak(record, period, damping) if period > 1e-6 * record.dt_s else record.pga_g
        for period in periods.flat
    ]
    return np.reshape(peaks, periods.shape)


def _oscillator_peak(record: Record, period: float, damping: float) -> float:
    """With q' = pole·q + a, the relative displacement is −Im(q) / Im(pole)."""
    from scipy.signal import lfilter

    ground, step = record.acceleration_g, record.dt_s
    omega = 2 * math.pi / period
    pole = omega * complex(-damping, math.sqrt(1 - damping**2))

    def weights(time: float) -> tuple[Any, Any, Any]:
        """What q, the step's first sample and its last add to q, `time` into the step."""
        growth = np.expm1(pole * time)
        ramp = (growth / pole - time) / (pole * step)
        return growth + 1, growth / pole - ramp, ramp

    carry, first, last = weights(step)
    state, _ = lfilter([last, first], [1, -carry], ground, zi=[-last * ground[0]])
    peak = float(np.abs(state.imag).max())

    looks = min(math.ceil(_LOOKS_A_CYCLE * step / period), _MOST_LOOKS_A_STEP)
    if looks > 1:
        # Within a step |q| grows by no more than ∫|a| dt, so few steps can hold a higher peak.
        reach = np.abs(state[:-1]) + step * (np.abs(ground[:-1]) + np.abs(ground[1:])) / 2
        near = np.flatnonzero(reach > peak)
        start, before, after = state[near], ground[near], ground[near + 1]
        for look in range(1, looks):
            carry, first, last = weights(step * look / looks)
            within = carry * start + first * before + last * after
            peak = float(np.abs(within.imag).max(initial=peak))

    free = state[-1] * np.exp(pole * np.linspace(0, math.pi / pole.imag, _LOOKS_A_CYCLE))
    return float(np.abs(free.imag).max(initial=peak)) * omega**2 / pole.imag
