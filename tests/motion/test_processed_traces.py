"""Traces that ObsPy has rotated, scaled or repeated: nothing is done to them twice."""

import io

import numpy as np
import obspy
import pytest
from obspy.core.inventory import ResponseStage

from slidesim.core.errors import InputError
from slidesim.motion import Record, from_stream, to_stream
from tests.motion.samples import EAST, NORTH, VERTICAL, G, station_xml, trace, written

COUNTS_A_G = 4e5 * G / 100


def along(azimuth):
    return NORTH * np.cos(np.radians(azimuth)) + EAST * np.sin(np.radians(azimuth))


def station(codes, turn, dip=-90):
    """A sensor turned from north, as raw counts, its StationXML and its inventory."""
    axes = [(codes[0], 0, dip), (codes[1], turn, 0), (codes[2], (turn + 90) % 360, 0)]
    motions = (-np.sign(dip) * VERTICAL, along(turn), along(turn + 90))
    stream = obspy.Stream(
        trace(np.rint(motion * COUNTS_A_G).astype(np.int32), f"HN{code}")
        for code, motion in zip(codes, motions, strict=True)
    )
    xml = station_xml(*((f"HN{code}", *way, 4e5, "M/S**2") for code, *way in axes))
    inventory = obspy.read_inventory(io.BytesIO(xml.encode()), format="STATIONXML")
    for channel in inventory[0][0]:
        channel.response.response_stages = [ResponseStage(1, 4e5, 1, "M/S**2", "COUNTS")]
    return stream, xml, inventory


def assert_true_to_the_ground(records):
    for record in records:
        expected = VERTICAL if record.vertical else along(record.azimuth_deg)
        np.testing.assert_allclose(record.acceleration_g, expected, atol=1e-4)


@pytest.mark.parametrize("corrected", [False, True])
@pytest.mark.parametrize(
    ("codes", "turn", "dip"), [("ZNE", 40, -90), ("ZNE", 180, 90), ("Z12", 250, 90)]
)
def test_a_rotated_stream_is_not_rotated_again(read, codes, turn, dip, corrected):
    stream, xml, inventory = station(codes, turn, dip)
    if corrected:
        stream.remove_sensitivity(inventory)
    stream.rotate("->ZNE", inventory=inventory, components=codes)
    units = "m/s2" if corrected else None
    for records in (
        from_stream(stream, inventory=inventory),
        read(written(stream, "MSEED"), xml, units=units),
    ):
        assert_true_to_the_ground(records)
        assert {record.azimuth_deg for record in records} == {None, 0, 90}
        assert codes == "Z12" or "already rotated" in records[1].notes[-1]


@pytest.mark.parametrize(
    "process",
    [
        lambda stream, _: stream,
        lambda stream, _: stream.slice(stream[0].stats.starttime).detrend("demean"),
        lambda stream, inventory: stream.taper(0.001).remove_sensitivity(inventory),
    ],
)
def test_a_stream_that_was_never_rotated_keeps_its_azimuths_in_silence(process):
    stream, _, inventory = station("ZNE", 40)
    records = from_stream(process(stream, inventory), inventory=inventory)
    assert [(r.azimuth_deg, r.notes) for r in records] == [(None, ()), (40, ()), (130, ())]


def test_an_inventory_is_not_applied_to_our_own_traces_and_that_is_said():
    stream, _, inventory = station("ZNE", 40)
    records = from_stream(to_stream(from_stream(stream, inventory=inventory)), inventory=inventory)
    assert_true_to_the_ground(records)
    assert all("inventory has no effect" in record.notes[0] for record in records)


@pytest.mark.parametrize("turn", [0, 40])
def test_radial_and_transverse_follow_the_back_azimuth(turn):
    stream, _, inventory = station("ZNE", turn)
    ours = to_stream(from_stream(stream, inventory=inventory))
    stream.rotate("->ZNE", inventory=inventory, components="ZNE")
    for each in (stream, ours):
        records = from_stream(each.rotate("NE->RT", back_azimuth=70), inventory=inventory)
        assert_true_to_the_ground(records)


@pytest.mark.parametrize(("rotated", "azimuth"), [(True, 0), (False, 40)])
def test_a_sac_header_against_the_inventory(read, rotated, azimuth):
    values = along(azimuth) * COUNTS_A_G
    north = trace(values if rotated else values.round(), "HNN", sac={"cmpaz": 0, "cmpinc": 90})
    (record,) = read(written([north], "SAC"), station("ZNE", 40)[1])
    assert record.azimuth_deg == azimuth
    assert "header points to azimuth 0°, but its sensor to azimuth 40°" in record.notes[0]


def test_a_sac_header_from_before_a_rotation(read):
    stale = trace(NORTH, "HNN", sac={"cmpaz": 40.0, "kcmpnm": "HN1"})
    assert Record.from_trace(stale, units="g").azimuth_deg == 0
    assert "rotated since" in read(written([stale], "SAC"), units="g")[0].notes[0]
    radial = trace(NORTH, "HNR", sac={"cmpaz": 0.0})
    assert read(written([radial], "SAC"), units="g")[0].azimuth_deg is None


def test_a_saved_corrected_trace_is_not_divided_again(read):
    data = written([trace(NORTH * G / 100, "HNN")], "MSEED")
    with pytest.raises(InputError, match=r"already corrected.*`units`"):
        read(data, station("ZNE", 0)[1])


def test_velocity_from_remove_response_is_refused_whatever_the_units():
    stream, _, inventory = station("ZNE", 0)
    stream[0].stats.processing = ["ObsPy 1.5.2: remove_response(output='VEL'::water_level=60)"]
    with pytest.raises(InputError, match="holds velocity"):
        Record.from_trace(stream[0], units="m/s2", inventory=inventory)


def test_a_calib_that_may_be_due_is_warned_of(read):
    due = trace(EAST / 4, "HNE", calib=4.0)
    ours = Record(EAST / 4, 0.01).to_trace()
    ours.stats.calib = 4.0
    counts = trace(np.rint(EAST / 4 * COUNTS_A_G), "HNE", calib=4.0)
    for record in (
        Record.from_trace(due, units="g"),
        Record.from_trace(ours),
        *read(written([due], "SAC"), units="g"),
        *read(written([counts], "SAC"), station("ZNE", 0)[1]),
    ):
        assert "the PGA is 0.5 g and not 0.125 g" in record.notes[0]


@pytest.mark.parametrize("calib", [4e5, 1 / 4e5])
def test_a_calib_that_repeats_the_sensitivity_is_no_doubt(calib):
    stream, _, inventory = station("ZNE", 0)
    stream[2].stats.calib = calib
    record = Record.from_trace(stream[2], inventory=inventory)
    assert (record.pga_g, record.notes) == (pytest.approx(0.5, rel=1e-4), ())


def test_counts_are_scaled_by_their_calib(read):
    counts = trace(np.rint(EAST * 1e6).astype(np.int32), "HNE", calib=1e-6)
    for record in (
        Record.from_trace(counts, units="g"),
        *read(written([counts], "SAC"), units="g"),
    ):
        np.testing.assert_allclose(record.acceleration_g, EAST, atol=1e-6)


@pytest.mark.parametrize("order", ["00123", "01123", "01233", "01231", "01230123", "3021"])
def test_miniseed_records_may_repeat_or_be_out_of_order(read, order):
    data = written([trace(np.float32(EAST), "HNE")], "MSEED", reclen=256)
    assert len(data) == 5 * 256
    pieces = [data[256 * int(at) :][:256] for at in order + "4"]
    (record,) = read(b"".join(pieces), units="g")
    np.testing.assert_array_equal(record.acceleration_g, np.float32(EAST))


def test_an_overlap_with_other_values_is_refused():
    with pytest.raises(InputError, match="overlap"):
        from_stream([trace(EAST, "HNE"), trace(EAST, "HNE", "2003-01-02T03:00:16")], units="g")
