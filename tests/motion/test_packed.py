"""Records in archives and workbooks."""

import gzip

import numpy as np
import pytest

from slidesim.core.errors import InputError
from slidesim.motion import read_record
from tests.motion import samples
from tests.motion.samples import EAST, NORTH, TIME
from tests.motion.test_formats import assert_holds
from tests.motion.test_plain import table
from tests.tabular.books import xlsx, zipped


def csv(values, heading="acc (g)"):
    return f"time (s),{heading}\n{table(TIME, values)}"


@pytest.mark.parametrize("make", [*samples.TEXTS, samples.sac], ids=lambda make: make.__name__)
def test_every_format_reads_from_an_archive(read, make):
    sample = make()
    for data in (zipped({"a.dat": sample.data, "readme.txt": "Hello"}), gzip.compress(sample.data)):
        assert_holds(read(data, **sample.options), sample)


def test_counts_are_scaled_by_the_stationxml_packed_with_them(read):
    sample = samples.miniseed()
    assert_holds(read(zipped({"a.mseed": sample.data, "a.xml": sample.inventory})), sample)


def test_the_files_of_an_archive_are_the_channels(read):
    members = {"a_NS.csv": csv(NORTH), "a_EW.csv": csv(EAST), "a_v.csv": csv(EAST, "vel (cm/s)")}
    north, east = read(zipped(members))
    assert [(r.channel, r.azimuth_deg) for r in (north, east)] == [("NS", 0), ("EW", 90)]
    np.testing.assert_allclose(east.acceleration_g, EAST, rtol=1e-8)
    assert "'a_v.csv'" in east.notes[0]


def test_a_damaged_channel_is_not_dropped(read):
    damaged = csv(EAST).replace("\n0.5,", "\n0.5x,")
    with pytest.raises(InputError, match=r"b\.dat/east\.csv, line 52"):
        read(zipped({"north.csv": csv(NORTH), "east.csv": damaged}))


def test_a_sheet_is_chosen_as_a_channel_or_in_the_path(tmp_path):
    def rows(values):
        return [["Unit", "g"], ["Time step (s)", 0.01], [], *([value] for value in values)]

    file = tmp_path / "motions.xlsx"
    file.write_bytes(xlsx(Kobe=rows(NORTH), Maule=rows(EAST)))
    for record in (read_record(file, channel="maule"), read_record(file / "Maule")):
        np.testing.assert_allclose(record.acceleration_g, EAST, atol=1e-12)
        assert record.dt_s == 0.01


@pytest.mark.parametrize("order", [1, -1])
def test_remarks_in_cells_above_a_lone_column(read, order):
    remarks = [["dt", 10, "ms"], ["Einheit", "g"]][::order]
    (record,) = read(xlsx(Data=[*remarks, ["Beschleunigung"], *([value] for value in EAST)]))
    np.testing.assert_allclose(record.acceleration_g, EAST, atol=1e-12)
    assert record.dt_s == 0.01
