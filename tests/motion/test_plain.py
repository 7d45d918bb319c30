"""Plain text: units, times, and what the columns are."""

import numpy as np
import pytest

from slidesim.core.errors import InputError
from tests.motion.samples import COUNT, EAST, NORTH, TIME, VERTICAL, G, deepsoil

BOTH = {"units": "g", "dt_s": 0.01}


def table(*columns, separator=",", form=".9g"):
    rows = zip(*columns, strict=True)
    return "".join(separator.join(format(value, form) for value in row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("header", "in_g"),
    [
        ("t,a (g)", 1),
        ("# Time (s),Acceleration (g's)", 1),
        ("TIME,ACC [G]", 1),
        ("time_s,acceleration_g", 1),
        ("t,a/g", 1),
        ("time,acc (%g)", 0.01),
        ("time,acc_mg", 0.001),
        ("time,acc g/10", 0.1),
        ("time,gal", 1 / G),
        ("time_s,acc_cm_s2", 1 / G),
        ("Time [sec],Acc [cm/sec/sec]", 1 / G),
        ("时间（s）,加速度（gal）", 1 / G),
        ("time,acc\nsec,cm/sec/sec", 1 / G),
        ("# units: cm/s2\ntime,acc", 1 / G),
        ("# Units: sec and cm/s**2", 1 / G),
        ("# PGA (g): 0.3\n# Acceleration in cm/s^2\nt,a", 1 / G),
        ("time_s,accel_mps2", 100 / G),
        ("Zeit in s,Beschleunigung in m/s²", 100 / G),
        ("time,acc (m·s⁻²)", 100 / G),
        ("time,acc (m s-2)", 100 / G),
        ("time,acc\n(s),(in/s2)", 2.54 / G),
        ("time,acc (ft/sec^2)", 30.48 / G),
        ("time,acc (µm/s²)", 1e-4 / G),
    ],
)
def test_units_in_their_usual_spellings(read, header, in_g):
    (record,) = read(f"{header}\n{table(TIME, EAST)}")
    np.testing.assert_allclose(record.acceleration_g, EAST * in_g, rtol=1e-8)
    assert (record.dt_s, record.notes) == (0.01, ())


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("time,acc", "states no unit"),
        ("# PGA = 0.3 g\ntime,acc", "states no unit"),
        ("# Converted from units of g\ntime,acc", "states no unit"),
        ("time,acc (0.01 g)", "unknown unit"),
        ("time,acc x 100 (g)", "unknown unit"),
        ("time,acc (cm/s)", "holds velocity"),
        ("time,vel", "holds velocity"),
        ("# Velocity time series\n# from station 5", "holds velocity"),
        ("time,Displacement (cm)", "holds displacement"),
        ("time,acc (counts)", "raw counts"),
        ("T (s),Sa (g)", "holds a spectrum"),
        ("x (m),acc (g)", "not a time"),
        ("# dt = 0.02 s\ntime,acc (g)", "header gives a step of 0.02"),
        ("# NPTS = 300\ntime,acc (g)", "promises 300 samples, but 203"),
    ],
)
def test_headers_that_leave_a_doubt_are_refused(read, header, cause):
    with pytest.raises(InputError, match=cause):
        read(f"{header}\n{table(TIME, EAST)}")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table(TIME, EAST, separator=";").replace(".", ","), {"units": "g"}),
        (table(EAST).replace(".", ","), BOTH),
        (table(range(COUNT), TIME, EAST), {"units": "g"}),
        (table(range(1, COUNT + 1), EAST), BOTH),
        (table(EAST, TIME), {"units": "g"}),
        ("time (ms),acc (g)\n" + table(TIME * 1000, EAST), {}),
        ("t,a,v,d\n" + table(TIME, EAST, NORTH, NORTH), {"units": "g"}),
        ("Time (s)  Acc (g)  Vel (cm/s)\n" + table(TIME, EAST, NORTH, separator=" "), {}),
        ("Title\nTime[s] Accel[g]\n" + table(TIME, EAST, separator="\t"), {}),
        (f"{COUNT}\n" + table(EAST), BOTH),
        (f"{COUNT} 0.01\n" + table(EAST), {"units": "g"}),
        (f"0.01 {COUNT}\n" + table(EAST), {"units": "g"}),
        (f"0.01\n{COUNT}\n" + table(EAST), {"units": "g"}),
        ("# dt = 10 ms, units: g\n" + table(EAST), {}),
        ("Sampling rate: 100 Hz\nAcceleration (g)\n" + table(EAST), {}),
        ("NPTS=203, DT=0.01\n" + table(TIME, EAST, separator=" "), {"units": "g"}),
        (table(*EAST.reshape(-1, 7).T, separator="", form="15.8E"), BOTH),
        (table(*np.c_[TIME, EAST].reshape(-1, 14).T, separator=" "), {"units": "g"}),
        (" ".join(map(str, EAST)), BOTH),
        (
            "time,acc (g)\n"
            + "".join(f"2003-01-02T03:00:{t:05.2f}Z,{a}\n" for t, a in np.c_[TIME, EAST]),
            {},
        ),
    ],
    ids=lambda value: repr(value[:24]) if isinstance(value, str) else "",
)
def test_layouts_that_hold_one_channel(read, text, options):
    (record,) = read(text, **options)
    np.testing.assert_allclose(record.acceleration_g, EAST, atol=1e-8)
    assert (record.dt_s, record.azimuth_deg) == (0.01, None)


def test_unnamed_columns_are_channels_when_they_run_down(read):
    columns = [NORTH, EAST, VERTICAL, -NORTH, EAST / 2]
    records = read(table(*columns, separator=" "), **BOTH)
    np.testing.assert_allclose([record.acceleration_g for record in records], columns, atol=1e-8)


def test_other_columns_are_left_out_with_a_note(read):
    (record,) = read("time,acc (g),temperature (C)\n" + table(TIME, EAST, NORTH + 20))
    assert record.notes == ("the column 'temperature (C)' was not used",)


def test_deepsoils_unit_is_assumed_aloud(read):
    (record,) = read(deepsoil().data)
    assert record.pga_g == pytest.approx(0.5)
    assert "read in g" in record.notes[0]


def test_a_missing_unit_and_step_are_asked_for_together(read):
    with pytest.raises(InputError) as refusal:
        read(table(EAST))
    unit, step = refusal.value.problems
    assert (unit.code, unit.data["argument"]) == ("unit-missing", "units")
    assert (step.code, step.data["argument"]) == ("time-step-missing", "dt_s")


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (np.r_[TIME[:99], TIME[99:] + 0.01], "line 100: a gap from 0.98 to 1 s"),
        (np.r_[TIME[:99], TIME[:104]], "line 100: time runs backward"),
        (np.r_[TIME[:99], TIME[98:-1]], "line 100: time stands still"),
        (TIME[::-1], "line 2: time runs backward"),
        (TIME * 1000, "step of 10 s is not an accelerogram's"),
    ],
)
def test_broken_time_is_refused(read, times, cause):
    with pytest.raises(InputError, match=cause):
        read(table(times, EAST), units="g")


@pytest.mark.parametrize("cell", ["NaN", "inf", "", "#N/A", "0.1x"])
@pytest.mark.parametrize("row", [0, 77, COUNT - 1])
def test_a_bad_cell_is_refused_by_its_line(read, cell, row):
    lines = table(TIME, EAST).splitlines()
    lines[row] = f"{TIME[row]:g},{cell}"
    with pytest.raises(InputError, match=f"line {row + 2}:"):
        read("time,acc (g)\n" + "\n".join(lines))


def test_rounded_times_give_the_true_step(read):
    (record,) = read(table(np.arange(COUNT) / 256, EAST, form=".3f"), units="g")
    assert (record.dt_s, record.npts, record.notes) == (1 / 256, COUNT, ())


@pytest.mark.parametrize("seed", range(5))
def test_uneven_steps_are_resampled_with_both_peaks(read, seed):
    times = np.cumsum(np.random.default_rng(seed).uniform(0.003, 0.02, 400))
    values = 0.3 * np.sin(2 * np.pi * times)
    values[[100, 300]] = 0.9, -0.8
    (record,) = read(table(times, values), units="g")
    assert (record.acceleration_g.max(), record.acceleration_g.min()) == (0.9, -0.8)
    assert "uneven" in record.notes[0]
    smooth = 0.3 * np.sin(2 * np.pi * (record.time_s + times[0]))
    np.testing.assert_allclose(record.acceleration_g[:100], smooth[:100], atol=1e-3)


def test_a_number_cut_at_the_end_is_pointed_out(read):
    (record,) = read(table(TIME, EAST, form=".5E")[:-5], units="g")
    assert "may be cut off" in record.notes[0]
