"""miniSEED, SAC and ObsPy objects."""

import io
import pickle
from datetime import UTC, datetime

import numpy as np
import obspy
import pytest
from obspy.core.inventory import ResponseStage

from slidesim.core.errors import InputError
from slidesim.motion import Record, from_stream, to_stream
from tests.motion import samples
from tests.motion.samples import EAST, station_xml, trace, written

COUNTS = np.rint(EAST * 9.80665 * 1e5).astype(np.int32)
ACCELEROMETER = ("HNE", 90, 0, 1e5, "M/S**2")
SEISMOMETER = ("HHE", 90, 0, 1e5, "M/S")


def seed(*traces):
    return written(list(traces), "MSEED", reclen=256)


def inventory(*channels):
    return obspy.read_inventory(io.BytesIO(station_xml(*channels).encode()), format="STATIONXML")


@pytest.mark.parametrize(
    ("data", "xml", "options", "cause"),
    [
        (seed(trace(COUNTS, "HNE")), "", {}, "raw counts.*`inventory`"),
        (seed(trace(COUNTS, "HNE")), "", {"units": "g"}, "raw counts"),
        (seed(trace(EAST, "HNE")), "", {}, "states no unit"),
        (seed(trace(COUNTS, "HHE")), station_xml(SEISMOMETER), {}, "per 'M/S', which is velocity"),
        (seed(trace(COUNTS, "HNN")), station_xml(ACCELEROMETER), {}, "not describe XX.TST..HNN"),
        (seed(trace(COUNTS, "HNE", "2020-01-01")), station_xml(ACCELEROMETER), {}, "2020-01-01"),
        (seed(trace(COUNTS, "HNE")), station_xml(("HNE", 90, 0, 0, "M/S**2")), {}, "no sensitiv"),
        (seed(trace(COUNTS, "HNE")), station_xml(ACCELEROMETER)[:-40], {}, "damaged StationXML"),
        (seed(trace(COUNTS, "HNE")), "<!DOCTYPE a>" + station_xml(), {}, "not plain StationXML"),
        (seed(trace(COUNTS, "HNE"))[:-100], station_xml(ACCELEROMETER), {}, "cut short"),
        (seed(trace(COUNTS, "HNE"))[:-128], station_xml(ACCELEROMETER), {}, "cut short"),
        (
            seed(trace(COUNTS, "HNE"), trace(COUNTS, "HNE", "2003-01-02T03:00:18.03")),
            station_xml(ACCELEROMETER),
            {},
            "a gap of 1 s",
        ),
        (samples.sac().data, "", {}, r"\(SAC\): states no unit"),
        (samples.sac().data[:-40], "", {"units": "g"}, "cut short"),
        (written([trace(EAST, "HNE", sac={"idep": 7})], "SAC"), "", {"units": "g"}, "velocity"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_refusals(read, data, xml, options, cause):
    with pytest.raises(InputError, match=cause):
        read(data, xml, **options)


def test_a_cut_file_of_several_channels_is_refused(read):
    sample = samples.miniseed()
    with pytest.raises(InputError, match="cut short"):
        read(sample.data[:-256], sample.inventory)


def test_a_long_miniseed_file_is_refused_from_its_headers(read):
    hour = written([trace(np.zeros(360_000, np.int32), "HNE")], "MSEED")
    with pytest.raises(InputError, match="limit is 20,000,000"):
        read(hour * 60, units="ug")


def test_a_garbled_longitude_does_not_stop_a_sac_file(read):
    data = bytearray(samples.sac().data)
    data[124:148] = np.float32([10, 1e30, 0, 0, 11, 20]).tobytes()  # STLA to EVLO
    data[432] = 1  # LCALDA
    assert read(bytes(data), units="gal")[0].pga_g == pytest.approx(0.5)


def test_a_pickled_stream_is_never_loaded(read, monkeypatch):
    data = pickle.dumps(obspy.Stream([trace(EAST, "HNE")]), protocol=2)
    for name in ("load", "loads"):
        monkeypatch.setattr(pickle, name, lambda *_, **__: pytest.fail("unpickled"))
    with pytest.raises(InputError, match="binary file"):
        read(data, units="g")


def test_a_seismometer_beside_the_accelerometer_is_left_out_aloud(read):
    data = seed(trace(COUNTS, "HHE"), trace(COUNTS, "HNE"))
    (record,) = read(data, station_xml(SEISMOMETER, ACCELEROMETER))
    assert record.channel == "HNE"
    assert "XX.TST..HHE" in record.notes[0]


def test_channels_with_one_code_are_named_in_full(read):
    data = seed(trace(EAST, "HNE", location="00"), trace(EAST, "HNE", location="10"))
    assert [r.channel for r in read(data, units="g")] == ["XX.TST.00.HNE", "XX.TST.10.HNE"]


@pytest.mark.parametrize(
    ("code", "inclination", "vertical", "sign"),
    [("HN1", 0, True, 1), ("HN1", 180, True, -1), ("HNZ", -90, True, 1), ("HNE", 0, False, 1)],
)
def test_sac_inclination_even_where_it_is_really_a_dip(code, inclination, vertical, sign):
    header = {"cmpaz": 90.0, "cmpinc": inclination}
    record = Record.from_trace(trace(EAST, code, sac=header), units="g")
    assert record.vertical == vertical
    np.testing.assert_array_equal(record.acceleration_g, sign * EAST)


def test_records_survive_a_stream():
    start = datetime(2003, 1, 2, 3, 0, 15, tzinfo=UTC)
    records = [
        Record(EAST, 0.004, channel="N28W", azimuth_deg=332, start_time=start),
        Record(EAST[:50], 0.01, channel="Up", vertical=True),
        Record(-EAST, 0.01),
    ]
    stream = to_stream(records)
    assert abs(stream[0].data).max() == pytest.approx(0.5 * 9.80665)
    for before, after in zip(records, from_stream(stream), strict=True):
        np.testing.assert_allclose(after.acceleration_g, before.acceleration_g)
        for key in ("dt_s", "channel", "azimuth_deg", "vertical", "start_time"):
            assert getattr(after, key) == getattr(before, key)


def test_a_trace_that_does_not_tell_its_unit_is_refused():
    for silent in (trace(EAST, "HNE"), Record(EAST, 0.01).to_trace().integrate()):
        with pytest.raises(InputError, match="states no unit"):
            Record.from_trace(silent)


@pytest.mark.parametrize("applied", [False, True])
def test_knet_calibration_is_applied_exactly_once(applied):
    data = samples.knet().data
    (knet,) = obspy.read(io.BytesIO(data), format="KNET", apply_calib=applied)
    record = Record.from_trace(knet)
    np.testing.assert_allclose(record.acceleration_g, EAST, atol=1e-5)
    assert record.azimuth_deg == 90


@pytest.mark.parametrize("removed", [False, True])
def test_an_attached_sensitivity_is_applied_exactly_once(removed):
    attached = trace(COUNTS, "HNE")
    attached.stats.response = inventory(("HNE", 90, 0, 1e-4, "nm/s**2"))[0][0][0].response
    attached.stats.response.response_stages = [ResponseStage(1, 1e-4, 1, "nm/s**2", "COUNTS")]
    if removed:
        attached.remove_sensitivity()
    np.testing.assert_allclose(Record.from_trace(attached).acceleration_g, EAST, atol=1e-5)


def test_a_merged_trace_with_gaps_is_refused():
    (merged,) = obspy.Stream([trace(EAST, "HNE"), trace(EAST, "HNE", "2003-01-02T03:01")]).merge()
    with pytest.raises(InputError, match="has gaps"):
        Record.from_trace(merged, units="g")
