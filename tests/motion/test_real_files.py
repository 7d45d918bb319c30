"""Real recordings: the reference files, SLAMMER's samples and the demo records."""

import csv

import numpy as np
import pytest

from slidesim.core.errors import InputError
from slidesim.motion import read_record, read_records, sanity_warnings
from tests.support import RECORDS, SLAMMER_RECORDS


def options(folder, name):
    if name.endswith(".mseed"):
        return {"inventory": folder / ("seed_nm.xml" if "nm" in name else "seed.xml")}
    if name in ("one_column.txt", "wrapped_rows.dat"):
        return {"units": "g", "dt_s": 0.02}
    return {"units": "m/s2"} if name.endswith(".sac") else {}


def test_every_expected_row_holds(reference):
    folder = reference / "formats"
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 50
    for row in rows:
        name = row["file"]
        if not row["pga_g"]:
            with pytest.raises(InputError, match="holds velocity"):
                read_records(folder / name)
            continue
        record = read_record(folder / name, channel=int(row["channel"]), **options(folder, name))
        assert record.pga_g == pytest.approx(float(row["pga_g"]), rel=0.002), row
        upward = row["component"].upper().split(" ")[-1] in ("UP", "U", "U-D", "V2")
        assert record.vertical == upward, row
        if row["dt_s"]:
            assert record.npts == int(row["npts"]), row
            assert record.dt_s == pytest.approx(float(row["dt_s"]), rel=1e-6), row
        else:
            assert "resampled" in record.notes[0], row


def test_slammers_samples_read_as_written_with_no_warning():
    paths = sorted(SLAMMER_RECORDS.glob("*.csv"))
    assert len(paths) == 18
    for path in paths:
        times, values = np.loadtxt(path, delimiter=",", encoding="utf-8-sig").T
        record = read_record(path)
        np.testing.assert_array_equal(record.acceleration_g, values)
        assert record.dt_s == pytest.approx(times[1] - times[0])
        assert sanity_warnings(record, as_horizontal=True) == []


def test_demo_csv_files_hold_slammers_values():
    originals = {p.name.lower().replace("_", "-"): p for p in SLAMMER_RECORDS.glob("*.csv")}
    paths = sorted(RECORDS.glob("*.csv"))
    assert len(paths) == 6
    for path in paths:
        record = read_record(path)
        original = np.loadtxt(originals[path.name], delimiter=",", encoding="utf-8-sig")
        np.testing.assert_array_equal(record.acceleration_g, original[:, 1])
        assert record.azimuth_deg == int(path.stem[-3:])
        assert sanity_warnings(record) == []


def test_ridgecrest_keeps_the_agencys_peaks_and_has_no_warning():
    path = RECORDS / "ridgecrest-2019-ccc.mseed"
    records = read_records(path, inventory=path.with_suffix(".xml"))
    assert [(r.channel, r.azimuth_deg, r.vertical) for r in records] == [
        ("HNN", 0, False),
        ("HNE", 90, False),
        ("HNZ", None, True),
    ]
    # The source's header states these peaks before filtering.
    assert [r.pga_g for r in records] == pytest.approx([0.471, 0.567, 0.361], rel=0.06)
    assert [warning for record in records for warning in sanity_warnings(record)] == []
    with pytest.raises(InputError, match=r"raw counts.*perhaps .*ridgecrest-2019-ccc\.xml"):
        read_records(path)
