from datetime import UTC, datetime

import numpy as np
import pytest

from slidesim.core.errors import InputError
from slidesim.core.tables import Deferred
from slidesim.motion import Processing, Record

TIME = np.arange(6001) * 0.01
MIDDLE = slice(2500, 3500)


def sine(hz, time=TIME):
    return np.sin(2 * np.pi * hz * time)


def test_nothing_is_done_unasked():
    record = Record(sine(1) + 3, 0.01)
    assert Processing().apply(record) is record
    assert Processing().steps() == []


def test_trim_keeps_both_ends_and_moves_the_start():
    record = Record(TIME, 0.01, start_time=datetime(2003, 1, 2, tzinfo=UTC))
    trimmed = Processing(trim_start_s=2.03, trim_end_s=4.1).apply(record)
    np.testing.assert_array_equal(trimmed.acceleration_g, TIME[203:411])
    assert (trimmed.start_time - record.start_time).total_seconds() == 2.03
    assert "cut off the peak" in trimmed.notes[0]


@pytest.mark.parametrize(
    ("degree", "name"), list(enumerate(["mean", "linear", "quadratic", "cubic"]))
)
def test_a_baseline_removes_its_own_degree_and_no_more(degree, name):
    correct = Processing(baseline=name).apply
    assert correct(Record((TIME / 60) ** degree, 0.01)).pga_g < 1e-12
    assert correct(Record((TIME / 60) ** (degree + 1), 0.01)).pga_g > 0.01


@pytest.mark.parametrize("hz", [0.25, 0.5, 2, 10, 20])
def test_the_filter_has_butterworths_gain_and_no_phase(hz):
    def warped(frequency):
        return np.tan(np.pi * frequency * 0.01)

    gain = 1 / (1 + (warped(0.5) / warped(hz)) ** 8) / (1 + (warped(hz) / warped(10)) ** 8)
    filtered = Processing(highpass_hz=0.5, lowpass_hz=10).apply(Record(sine(hz) + 2, 0.01))
    np.testing.assert_allclose(filtered.acceleration_g[MIDDLE], gain * sine(hz)[MIDDLE], atol=1e-6)


@pytest.mark.parametrize(("step", "extra"), [(0.004, 0), (0.02, sine(40)), (0.03, sine(40))])
def test_resampling_keeps_the_signal_and_does_not_alias(step, extra):
    record = Processing(resample_dt_s=step).apply(Record(sine(2) + extra, 0.01))
    assert (record.dt_s, record.time_s[-1]) == (step, pytest.approx(60))
    inner = slice(100, -100)
    np.testing.assert_allclose(
        record.acceleration_g[inner], sine(2, record.time_s)[inner], atol=1e-4
    )


def test_steps_are_told_in_order():
    steps = Processing(resample_dt_s=0.02, lowpass_hz=20, baseline="mean", trim_end_s=9).steps()
    assert [step.split()[0] for step in steps] == ["trimmed", "mean", "low-pass", "resampled"]


def test_contradictions_are_refused_but_deferred_values_are_not():
    with pytest.raises(ValueError, match="highpass_hz must be below lowpass_hz"):
        Processing(highpass_hz=5, lowpass_hz=1)
    assert list(Processing(trim_start_s=Deferred(), trim_end_s=1).conflicts()) == []


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"lowpass_hz": 50}, "Nyquist frequency, 50 Hz"),
        ({"trim_start_s": 61}, "nothing of its 60 s"),
    ],
)
def test_what_the_record_cannot_bear_is_refused(keys, cause):
    with pytest.raises(InputError, match=f"x.csv: .*{cause}"):
        Processing(**keys).apply(Record(sine(1), 0.01, source="x.csv"))
