"""ASDF: tags, the StationXML inside it, and what HDF5 could be made to do."""

import random
import sys

import h5py
import numpy as np
import pytest

from slidesim.core.errors import InputError
from tests.motion import samples
from tests.motion.samples import EAST, G, asdf_bytes, station_xml, trace

RAW = trace(np.rint(EAST * G * 4000).astype(np.int32), "HNE")
IN_GAL = trace(EAST * G, "HNE")
XML = station_xml(("HNE", 90, 0, 4e5, "M/S**2"))
NAME = "XX.TST..HNN__a__b__raw"


def test_an_inventory_that_is_given_replaces_the_files_own(read):
    other = station_xml(("HNE", 100, 0, 8e5, "M/S**2"))
    (record,) = read(asdf_bytes({"raw": [RAW]}, XML), other)
    assert (record.pga_g, record.azimuth_deg) == (pytest.approx(0.25, rel=1e-4), 100)


def test_counts_with_no_stationxml_are_refused(read):
    with pytest.raises(InputError, match="raw counts"):
        read(asdf_bytes({"raw": [RAW]}))


def test_each_tag_is_a_channel(read):
    records = read(asdf_bytes({"a": [RAW], "b": [RAW]}, XML))
    assert [record.channel for record in records] == ["XX.TST..HNE a", "XX.TST..HNE b"]


def test_a_corrected_copy_is_not_corrected_again(read):
    (record,) = read(asdf_bytes({"processed": [IN_GAL], "raw": [RAW]}, XML))
    assert record.pga_g == pytest.approx(0.5, rel=1e-4)
    assert "HNE processed" in record.notes[0]
    for xml in (XML, station_xml(), ""):
        (record,) = read(asdf_bytes({"processed": [IN_GAL]}, xml), units="gal")
        assert record.pga_g == pytest.approx(0.5)


@pytest.mark.parametrize("kind", ["external", "soft", "virtual", "storage", "group"])
def test_nothing_is_read_from_another_file(read, tmp_path, kind):
    other, flat = str(tmp_path / "other.h5"), tmp_path / "other.bin"
    flat.write_bytes(RAW.data.tobytes())
    with h5py.File(other, "w") as root:
        root["data"] = RAW.data

    def link(station):
        if kind == "external":
            station[NAME] = h5py.ExternalLink(other, "data")
        elif kind == "soft":
            station.file["door"] = h5py.ExternalLink(other, "/")
            station[NAME] = h5py.SoftLink("/door/data")
        elif kind == "virtual":
            layout = h5py.VirtualLayout(RAW.data.shape, "i4")
            layout[:] = h5py.VirtualSource(other, "data", RAW.data.shape)
            station.create_virtual_dataset(NAME, layout)
        elif kind == "storage":
            station.create_dataset(NAME, RAW.data.shape, "i4", external=str(flat))
        else:
            station.parent["XX.TWO"] = h5py.ExternalLink(other, "/")

    with pytest.raises(InputError, match="links are never followed"):
        read(asdf_bytes({"raw": [RAW]}, XML, link))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda station: station.create_dataset(NAME, (10**10,), "i4", chunks=(9,)), "limit is"),
        (lambda station: station.create_dataset(NAME, (3, 3), "i4"), "one row of numbers"),
        (lambda station: station.create_dataset(NAME, (3,), "i4"), "sampling_rate"),
        (lambda station: station.file.move("Waveforms", "slip"), "no ASDF waveforms"),
    ],
)
def test_refusals(read, change, cause):
    with pytest.raises(InputError, match=cause):
        read(asdf_bytes({"raw": [RAW]}, XML, change))


def test_the_extra_is_named_when_it_is_missing(read, monkeypatch):
    data = samples.asdf().data
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=r"slidesim\[asdf\]"):
        read(data)


def test_fuzz_gives_a_record_or_our_own_error(read):
    whole, dice, refused = samples.asdf().data, random.Random(1), 0
    used = np.flatnonzero(np.frombuffer(whole, np.uint8))[8:].tolist()
    for turn in range(60):
        data = bytearray(whole if turn % 10 else whole[: dice.choice(used)])
        for at in dice.sample(used, 2 if turn % 10 else 0):
            data[at] = dice.randrange(256)
        try:
            assert all(np.isfinite(record.pga_g) for record in read(bytes(data)))
        except InputError as error:
            refused += 1
            assert "a [1] b.dat" in str(error)
    assert refused
