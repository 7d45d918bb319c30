"""Intensity measures of a record."""

import math

import numpy as np
from numpy.typing import ArrayLike

from slidesim.core.errors import InputError
from slidesim.core.units import CM, GRAVITY, FloatArray
from slidesim.motion.channels import align
from slidesim.motion.io.size_limit import MAX_SAMPLES
from slidesim.motion.record import Record

_MEAN_PERIOD_BAND = (0.25, 20.0)  # Hz
_COARSEST_FREQUENCY_STEP = 0.05  # Hz
_RIGID = 1e-6  # of the time step: an oscillator with a shorter period follows the ground
_SQUARE_WITHIN_DEG = 5
MEASURE_LABELS = {
    "pga_g": "PGA (g)",
    "pgv_cm_s": "PGV (cm/s)",
    "arias_m_s": "Arias (m/s)",
    "d5_95_s": "D5-95 (s)",
    "cav_m_s": "CAV (m/s)",
    "mean_period_s": "Mean period (s)",
}


def running_integral(values: FloatArray, step: float) -> FloatArray:
    """The trapezoidal integral from the first sample to each one."""
    return np.concatenate(([0.0], np.cumsum(values[1:] + values[:-1]) * (step / 2)))


def ground_velocity(record: Record) -> FloatArray:
    """Velocity in m/s at each sample, from rest."""
    return running_integral(record.acceleration_g, record.dt_s) * GRAVITY


def pgv_cm_s(record: Record) -> float:
    """Peak ground velocity in cm/s, with no correction of the baseline."""
    return float(np.abs(ground_velocity(record)).max()) / CM


def arias_history(record: Record) -> FloatArray:
    """Arias intensity in m/s up to each sample: π/(2g) ∫ a² dt (Arias 1970)."""
    return running_integral(record.acceleration_g**2, record.dt_s) * (math.pi * GRAVITY / 2)


def arias_m_s(record: Record) -> float:
    """Arias intensity of the whole record in m/s."""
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
    """The usual measures of a record's strength, length and frequency.

    Parameters
    ----------
    record : Record
        One channel, as `read_record` gives it.

    Returns
    -------
    dict
        `pga_g`, `pgv_cm_s`, `arias_m_s`, `d5_95_s` (significant duration), `cav_m_s` (cumulative
        absolute velocity) and `mean_period_s`. A still record has NaN for its duration and period.

    Examples
    --------
    >>> slidesim.intensity_measures(slidesim.Record([0.0, 0.3, -0.2, 0.0], 0.01))["pga_g"]
    0.3
    """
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
    """The response spectrum: pseudo-spectral acceleration, ω² max|u|.

    The oscillator is solved exactly for acceleration that is linear between samples. Its peak is
    also sought between samples, and in the free vibration after the record ends.

    Parameters
    ----------
    record : Record
        One channel.
    periods_s : float or array
        Periods in seconds. A period of 0 gives the PGA.
    damping : float
        Ratio of critical damping: 0.05 for 5 %.

    Returns
    -------
    numpy.ndarray
        Acceleration in g, shaped like `periods_s`.

    Examples
    --------
    A sudden, steady acceleration doubles in an undamped oscillator.

    >>> steady = slidesim.Record([0.1] * 200, 0.01)
    >>> slidesim.spectral_acceleration_g(steady, [0, 0.5], damping=0).round(3).tolist()
    [0.1, 0.2]
    """
    from slidesim.motion.oscillators import peaks

    periods = _checked_periods(periods_s, damping)
    flexible = periods > _RIGID * record.dt_s
    spectrum = np.full(periods.shape, record.pga_g)
    spectrum[flexible] = peaks(record.acceleration_g, record.dt_s, periods[flexible], damping)
    return spectrum


def rotd_g(
    first: Record,
    second: Record,
    periods_s: ArrayLike,
    percentile: ArrayLike = 50,
    damping: float = 0.05,
) -> FloatArray:
    """The spectrum of two horizontals over all directions: RotD50 or RotD100 (Boore 2010).

    Parameters
    ----------
    first, second : Record
        The two horizontals of one recording, at right angles. They may differ in step and length.
    periods_s : float or array
        Periods in seconds. A period of 0 gives the PGA.
    percentile : float or array
        Of the peaks in 180 directions: 50 for RotD50, 100 for RotD100, or `[50, 100]` for both.
    damping : float
        Ratio of critical damping: 0.05 for 5 %.

    Returns
    -------
    numpy.ndarray
        Acceleration in g, shaped like `periods_s`. Several percentiles add a first axis.

    Examples
    --------
    >>> north, east = slidesim.Record([0, 0.3, 0], 0.01), slidesim.Record([0, 0.4, 0], 0.01)
    >>> slidesim.rotd_g(north, east, 0, percentile=100).round(3).tolist()
    0.5
    """
    from slidesim.motion.oscillators import DIRECTIONS, directions, rotated_peaks

    periods, ranks = _checked_periods(periods_s, damping), np.asarray(percentile, dtype=np.float64)
    if not ((ranks >= 0) & (ranks <= 100)).all():
        raise InputError("percentile must be from 0 to 100", code="bad-value", key="percentile")
    if not at_right_angles(first.azimuth_deg, second.azimuth_deg) or (
        first.vertical or second.vertical
    ):
        raise InputError(
            f"{first.label} and {second.label} are not two horizontals at right angles, which "
            "RotD needs. Give the two horizontals of one recording",
            code="not-a-pair",
        )
    first, second = align([first, second])
    x, y, flexible = first.acceleration_g, second.acceleration_g, periods > _RIGID * first.dt_s
    found = np.empty((*periods.shape, DIRECTIONS))
    found[flexible] = rotated_peaks(x, y, first.dt_s, periods[flexible], damping)
    if not flexible.all():
        found[~flexible] = [np.abs(c * x + s * y).max() for c, s in zip(*directions(), strict=True)]
    return np.asarray(np.percentile(found, ranks, axis=-1))


def at_right_angles(first_deg: float | None, second_deg: float | None) -> bool:
    """Whether two horizontals can be a pair. An unknown azimuth does not speak against it."""
    if first_deg is None or second_deg is None:
        return True
    return abs((first_deg - second_deg) % 180 - 90) <= _SQUARE_WITHIN_DEG


def _checked_periods(periods_s: ArrayLike, damping: float) -> FloatArray:
    periods = np.asarray(periods_s, dtype=np.float64)
    if not (np.isfinite(periods) & (periods >= 0)).all():
        raise InputError(
            "periods must be finite numbers of seconds, 0 or above",
            code="bad-value",
            key="periods_s",
        )
    if not 0 <= damping < 1:
        raise InputError(
            f"damping is {damping:g}, but must be a ratio below 1: 0.05 for 5 %",
            code="bad-value",
            key="damping",
        )
    return periods
