import math

import numpy as np
import pytest
from scipy import signal

from slidesim.core.errors import InputError
from slidesim.motion import Record, intensity_measures, read_record, rotd_g, spectral_acceleration_g
from tests.support import RECORDS

G = 9.80665


def test_a_sine_has_its_closed_forms():
    amplitude, period, length = 0.3, 0.5, 20
    time = np.linspace(0, length, 20_001)
    record = Record(amplitude * np.sin(2 * np.pi * time / period), 0.001)
    assert intensity_measures(record) == pytest.approx(
        {
            "pga_g": amplitude,
            "pgv_cm_s": 100 * amplitude * G * period / math.pi,
            "arias_m_s": math.pi * G * amplitude**2 * length / 4,
            "d5_95_s": 0.9 * length,
            "cav_m_s": 2 / math.pi * amplitude * G * length,
            "mean_period_s": period,
        },
        rel=1e-3,
    )


def test_mean_period_weighs_by_power_within_its_band():
    time = np.arange(4000) * 0.01
    tones = {0.1: 5, 1: 2, 4: 1, 30: 5}
    values = sum(size * np.sin(2 * np.pi * hz * time) for hz, size in tones.items())
    expected = (2**2 / 1 + 1**2 / 4) / (2**2 + 1**2)
    assert intensity_measures(Record(values, 0.01))["mean_period_s"] == pytest.approx(expected)


@pytest.mark.filterwarnings("error")
def test_a_still_record_has_no_duration_or_period():
    measures = intensity_measures(Record(np.zeros(9), 0.01))
    assert [key for key in measures if math.isnan(measures[key])] == ["d5_95_s", "mean_period_s"]


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
def test_a_step_overshoots_by_the_closed_form_even_between_samples(damping):
    overshoot = 1 + math.exp(-math.pi * damping / math.sqrt(1 - damping**2))
    spectrum = spectral_acceleration_g(Record(np.ones(500), 0.02), [0.013, 0.07, 1.0], damping)
    assert spectrum == pytest.approx(overshoot, rel=5e-4)


def test_a_short_pulse_peaks_after_the_record_ends():
    (peak,) = spectral_acceleration_g(Record([0, 1, 0], 0.001), [5.0], damping=0)
    assert peak == pytest.approx(0.001 * 2 * math.pi / 5, rel=5e-4)


@pytest.mark.parametrize("period", [0.03, 0.1, 1.0])
def test_spectrum_agrees_with_scipys_simulation_at_a_fine_step(period):
    values = read_record(RECORDS / "northridge-1994-pac-175.csv").acceleration_g[100:300]
    record = Record(np.pad(values, (1, 50)), 0.02)
    time = np.linspace(0, record.time_s[-1], 50 * (record.npts - 1) + 1)
    omega = 2 * math.pi / period
    oscillator = ([omega**2], [1, 0.1 * omega, omega**2])
    response = signal.lsim(oscillator, np.interp(time, record.time_s, record.acceleration_g), time)
    assert spectral_acceleration_g(record, period) == pytest.approx(abs(response[1]).max(), 1e-3)


def test_a_rigid_oscillator_feels_the_pga():
    record = read_record(RECORDS / "kobe-1995-tak-090.csv")
    assert spectral_acceleration_g(record, [0, 1e-4]) == pytest.approx(record.pga_g, rel=1e-3)


@pytest.mark.parametrize(("period", "damping"), [(-1, 0.05), (math.nan, 0.05), (1, 5), (1, -0.1)])
def test_bad_oscillators_are_refused(period, damping):
    with pytest.raises(InputError):
        spectral_acceleration_g(Record([0, 1], 0.01), period, damping)


def two_horizontals(seed, step=0.02):
    shape = np.hanning(300) * np.array([[0.2], [0.1]])
    return [Record(v, step) for v in np.random.default_rng(seed).normal(size=(2, 300)) * shape]


@pytest.mark.parametrize("seed", range(4))
def test_a_spectrum_does_not_depend_on_where_the_samples_fall(seed):
    record, periods = two_horizontals(seed)[0], np.geomspace(0.01, 10, 40)
    time = np.linspace(0, record.time_s[-1], 200 * (record.npts - 1) + 1)
    fine = Record(np.interp(time, record.time_s, record.acceleration_g), record.dt_s / 200)
    assert spectral_acceleration_g(record, periods) == pytest.approx(
        spectral_acceleration_g(fine, periods), rel=2e-3
    )


@pytest.mark.parametrize("seed", range(3))
def test_rotd_ranks_the_spectra_of_the_record_turned_to_every_direction(seed):
    (first, second), periods = two_horizontals(seed), [0, 0.013, 0.05, 0.3, 2, 9]
    turned = [
        Record(math.cos(a) * first.acceleration_g + math.sin(a) * second.acceleration_g, 0.02)
        for a in np.radians(range(180))
    ]
    spectra = [spectral_acceleration_g(record, periods) for record in turned]
    assert rotd_g(first, second, periods, [0, 50, 100]) == pytest.approx(
        np.percentile(spectra, [0, 50, 100], axis=0), rel=1e-6
    )


def test_rotd50_of_shaking_along_a_line_is_the_peak_over_root_two():
    record = two_horizontals(0)[0]
    still = Record(np.zeros(100), 0.02)
    assert rotd_g(record, still, 0.4) == pytest.approx(
        spectral_acceleration_g(record, 0.4) / math.sqrt(2)
    )


@pytest.mark.parametrize("other", [{"azimuth_deg": 40}, {"vertical": True}])
def test_rotd_needs_horizontals_at_right_angles(other):
    with pytest.raises(InputError, match="right angles"):
        rotd_g(Record([0, 1], 0.01, azimuth_deg=0), Record([0, 1], 0.01, **other), 1)
