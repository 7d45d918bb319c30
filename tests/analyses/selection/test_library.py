import json
import os
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

import slidesim
from benchmarks.made_up_records import made_up
from slidesim.motion.selection import index
from slidesim.motion.selection.library import open_library
from slidesim.results.stored import stored_warnings

SEARCH = """
 PEER Ground Motion Database, Time Series Search Report -- NGA-West2

 -- Summary of PEER Ground Motion Database Search Criteria --
Magnitude Min:, 0.0

 -- Summary of Metadata of Selected Records --
Result ID, Record Sequence Number, Earthquake Name, Year, Station Name, Magnitude, Rjb (km), \
Rrup (km), Vs30 (m/sec), Lowest Useable Frequency (Hz), Horizontal-1 Acc. Filename, \
Horizontal-2 Acc. Filename, Vertical Acc. Filename
1, 7, "Alder, North", 1980, "Dam #2", 6.5, 4.0, 9.5, 410.5, 0.1, RSN7_A-L1.AT2, RSN7_A-T1.AT2 , \
RSN7_A-V1.AT2
2, 8, "Birch", 1991, "Pier", 7.1, 30, 31, -999, 1.25, RSN8_B021.AT2, RSN8_B111.AT2 ,  -----

 -- Scaled Spectra used in Search & Scaling --
Period (sec),Target pSa (g)
0.01,0.5
"""


def write_at2(path, seed, quantity="ACCELERATION"):
    values = made_up(np.random.default_rng(seed), 500, 0.02).reshape(-1, 5)
    header = (
        f"PEER NGA STRONG MOTION DATABASE RECORD\nQuake, 1/1/1980, Station, {path.stem[-3:]}\n"
        f"{quantity} TIME SERIES IN UNITS OF G\nNPTS=   500, DT=   .0200 SEC"
    )
    np.savetxt(path, values, "%15.7E", "", header=header, comments="")


@pytest.fixture
def peer(tmp_path):
    folder = tmp_path / "peer"
    folder.mkdir()
    for seed, name in enumerate(["7_A-L1", "7_A-T1", "7_A-V1", "8_B021", "8_B111"]):
        write_at2(folder / f"RSN{name}.AT2", seed)
    write_at2(folder / "RSN8_B021.VT2", 9, "VELOCITY")
    (folder / "_SearchResults.csv").write_text(SEARCH)
    return folder


@pytest.mark.parametrize("form", ["folder", "pattern", "zip"])
def test_a_peer_download_reads_with_its_search_results(form, peer, select):
    place = peer / "*.AT2" if form == "pattern" else peer
    if form == "zip":
        with zipfile.ZipFile(place := peer.with_suffix(".zip"), "w") as archive:
            for file in peer.iterdir():
                archive.write(file, file.name)
    suite = select(library=place, count=4)
    assert suite.event.values.tolist() == ["Alder, North 1980"] * 2 + ["Birch 1991"] * 2
    assert suite.distance.values.tolist() == [9500, 9500, 31000, 31000]
    assert np.isnan(suite.vs30.values).tolist() == [False, False, True, True]
    codes = [warning.code for warning in stored_warnings(suite)]
    assert (codes.count("beyond-usable-period"), codes.count("file-unreadable")) == (2, 0)
    with pytest.raises(slidesim.InputError, match="has 4 usable"):
        select(library=place, count=5)


def test_pairs_are_found_by_catalogue_or_by_name(peer):
    assert len(open_library([peer], "rotd50").candidates) == 2
    (peer / "_SearchResults.csv").unlink()
    (pair,) = open_library([peer / "RSN8*"], "rotd50").candidates
    assert [Path(source.file).stem for source in pair.sources] == ["RSN8_B021", "RSN8_B111"]
    write_at2(peer / "x010.AT2", 20)
    write_at2(peer / "x011.AT2", 21)
    assert not open_library([peer / "x*"], "rotd50").candidates


def test_the_index_reads_only_what_changed(peer):
    first, told = open_library([peer]), []
    again = open_library([peer], progress=lambda *counts: told.append(counts))
    assert (first.files_read, again.files_read, told) == (4, 0, [])
    assert [one.spectrum for one in again.candidates] == [one.spectrum for one in first.candidates]

    file, before = peer / "RSN8_B021.AT2", (peer / "RSN8_B021.AT2").stat()
    write_at2(file, 30)
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    (peer / "RSN7_A-L1.AT2").unlink()
    changed = open_library([peer], progress=lambda *counts: told.append(counts))
    assert (len(changed.candidates), told) == (3, [(0, 1), (1, 1)])
    assert changed.candidates[1].measures["pga_g"] == slidesim.read_record(file).pga_g

    for stored in index.index_folder().iterdir():
        if peer.as_posix() in stored.read_text():
            stored.write_text(stored.read_text()[:-50])
    assert open_library([peer]).files_read == 3


def test_other_processes_give_the_same_index(peer, tmp_path, monkeypatch):
    alone = open_library([shutil.copytree(peer, tmp_path / "copy")])
    monkeypatch.setattr(index, "_PARALLEL_BYTES", 0)
    shared = open_library([peer])
    assert [c.spectrum for c in shared.candidates] == [c.spectrum for c in alone.candidates]


def test_unreadable_files_and_copies_are_listed_and_passed_over(peer, select):
    (peer / "cut.AT2").write_text((peer / "RSN8_B021.AT2").read_text()[:900])
    (peer / "photo.png").write_bytes(bytes(range(256)))
    (peer / "empty.txt").touch()
    shutil.copy(peer / "RSN8_B111.AT2", peer / "same.AT2")
    suite = select(library=peer, count=4)
    listed = sorted(Path(name).name for name in json.loads(suite.unreadable_files))
    assert listed == ["cut.AT2", "empty.txt", "photo.png"]
    assert all(name in suite.warnings for name in [*listed, "same.AT2"])


def test_eq_sql_is_only_text_and_may_be_of_the_older_layout(library, tmp_path):
    shutil.copytree(library / "Quake, No 0", tmp_path / "Quake, No 0")
    old = ["Quake, No 0", "s0-000", 0.02, 6.1, 1, 1, 1, 1, 20, 22, "", 3, "A", "B", 0, 0, 2]
    (tmp_path / "eq.sql").write_text("\t".join(map(str, old)) + "\r\nDROP TABLE data;\r\n")
    found = open_library([tmp_path])
    (only,) = found.candidates
    assert (only.facts.magnitude, only.facts.distance_km, only.sources[0].dt_s) == (6.1, 22, 0.02)
    assert "eq.sql, line 2" in found.warnings[0]
    assert len(found.unreadable) == 19  # no step is guessed for the others


def test_a_catalogue_and_a_unit_serve_files_that_tell_nothing(peer, select):
    np.savetxt(peer / "bare.txt", 981 * made_up(np.random.default_rng(5), 500, 0.02))
    (peer / "list.csv").write_text("My records\nFile;Event;Mw;Rrup (km)\nBARE.txt;Cedar;5,9;12\n")
    keys = {"library": peer, "catalogue": peer / "list.csv", "units": "gal", "dt_s": 0.02}
    suite = select(**keys, count=1, magnitude=[5, 6])
    assert (suite.event.item(), suite.file_units.item()) == ("Cedar", "gal")
    assert select(**keys, count=5).file_units.values.tolist() == [""] * 4 + ["gal"]
    (peer / "list.csv").write_text("file,magnitude\nbare.txt,big\n")
    with pytest.raises(slidesim.InputError, match=r"list\.csv, line 2: 'big'"):
        select(**keys)
