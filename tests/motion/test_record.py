"""The record itself, its channels, and the warnings about it."""

import subprocess
import sys
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from slidesim.core.errors import InputError
from slidesim.motion import Record, align, pick_channel, read_record, sanity_warnings
from tests.motion.samples import EAST
from tests.support import RECORDS

START = datetime(2003, 1, 2, tzinfo=UTC)
KOBE = RECORDS / "kobe-1995-tak-090.csv"


def test_holds_a_read_only_copy():
    values = np.array([0.0, -2.0, 1.0])
    record = Record(acceleration_g=values, dt_s=0.5)
    values[1] = 9
    assert (record.npts, record.pga_g, record.time_s.tolist()) == (3, 2, [0, 0.5, 1])
    with pytest.raises(ValueError, match="read-only"):
        record.acceleration_g[0] = 1


@pytest.mark.parametrize(
    ("values", "step", "cause"),
    [
        ([0, np.nan], 0.01, "sample 2 is NaN"),
        ([1], 0.01, "at least 2"),
        ([[1, 2], [3, 4]], 0.01, "one row"),
        (["a", "b"], 0.01, "real numbers"),
        ([1j, 2], 0.01, "real numbers"),
        (np.ma.masked_equal([0, 1, 2], 1), 0.01, "gaps"),
        *(([0, 1], step, "dt_s must be") for step in (0, -1, np.nan, np.inf, "0.01", None)),
    ],
)
def test_bad_values_are_refused(values, step, cause):
    with pytest.raises(InputError, match=cause):
        Record(acceleration_g=values, dt_s=step)


def test_reading_text_imports_neither_obspy_nor_scipy():
    script = (
        "import sys; from slidesim import motion;"
        "record = motion.Processing().apply(motion.read_record(sys.argv[1]));"
        "motion.sanity_warnings(record); motion.intensity_measures(record);"
        "sys.exit('obspy' in sys.modules or 'scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, KOBE]).returncode == 0


def test_channels_are_picked_by_name_or_number():
    records = [Record(EAST, 0.01, channel=name, source="x.V2") for name in ("90 Deg", "Up", "N-S")]
    for index, wishes in enumerate((["90 deg", "090", 90, 1], ["UP", "2"], ["ns", 3])):
        assert all(pick_channel(records, wish) is records[index] for wish in wishes)
    assert pick_channel(records[:1], None) is records[0]
    for wish in (None, "HNE", 0, 4):
        with pytest.raises(InputError, match=r"x.V2: .*1 \(90 Deg\), 2 \(Up\), 3 \(N-S\)"):
            pick_channel(records, wish)


def test_align_places_channels_by_start_time_and_loses_nothing():
    early = Record([1, 2, 3], 0.01, start_time=START)
    late = Record([4, 6, 8], 0.02, start_time=START + timedelta(seconds=0.01))
    first, second = align([early, late])
    assert first.acceleration_g.tolist() == [1, 2, 3, 0, 0, 0]
    assert second.acceleration_g.tolist() == pytest.approx([0, 4, 5, 6, 7, 8])
    assert (second.dt_s, second.start_time) == (0.01, START)
    assert "0.03 s after" in first.notes[0]
    assert "resampled" in second.notes[0]


def test_align_is_silent_when_nothing_changes():
    records = align([Record(EAST, 0.01, start_time=START), Record(-EAST, 0.01)])
    assert [(r.npts, r.notes) for r in records] == [(EAST.size, ())] * 2


def test_align_refuses_different_recordings():
    later = START + timedelta(days=30)
    with pytest.raises(InputError, match="one recording"):
        align([Record(EAST, 0.01, start_time=START), Record(EAST, 0.01, start_time=later)])


@pytest.mark.parametrize(
    ("change", "step", "words"),
    [
        (lambda a: a * 9.81, 0.01, "m/s2 read as g"),
        (lambda a: a * 981, 0.01, "cm/s2 read as g"),
        (lambda a: a / 981, 0.01, "barely felt"),
        (lambda a: a + 0.01, 0.01, "offset of 0.01 g"),
        (lambda a: a + np.linspace(-0.02, 0.02, a.size), 0.01, "drifts from -0.02 to 0.02 g"),
        (lambda a: a, 0.05, "nothing above 10 Hz"),
        (lambda a: a * 0, 0.01, "every sample is zero"),
    ],
)
def test_each_fault_gives_one_warning(change, step, words):
    record = Record(change(read_record(KOBE).acceleration_g), step, source="x", channel="E")
    (warning,) = sanity_warnings(record)
    assert warning.startswith("x, channel E: ")
    assert words in warning


def test_a_vertical_is_only_wrong_as_the_horizontal():
    record = Record(read_record(KOBE).acceleration_g, 0.01, vertical=True, notes=("a note",))
    assert sanity_warnings(record) == ["the record: a note"]
    assert "vertical channel" in sanity_warnings(record, as_horizontal=True)[1]
