"""The contract that every reader keeps, and each format's own refusals."""

import random
import re
import tracemalloc

import numpy as np
import pytest

from slidesim.core.errors import InputError
from slidesim.motion import read_records
from slidesim.motion.io.formats.registry import READERS
from slidesim.tabular.archives import unzip
from tests.motion import samples
from tests.tabular import books


def each(makers):
    return pytest.mark.parametrize("make", makers, ids=lambda make: make.__name__)


def assert_holds(records, sample):
    assert [record.channel for record in records] == [name for name, _, _ in sample.channels]
    for record, (_, way, values) in zip(records, sample.channels, strict=True):
        assert record.format == sample.format
        assert record.dt_s == samples.STEP
        assert (samples.UP if record.vertical else record.azimuth_deg) == way
        np.testing.assert_allclose(record.acceleration_g, values, rtol=0, atol=5.1e-5)


def test_every_reader_has_a_sample():
    assert {make().format for make in samples.NETWORK_TEXTS} == {r.NAME for r in READERS}


@each(samples.ALL)
def test_gives_acceleration_step_and_direction(read, make):
    sample = make()
    records = read(sample.data, sample.inventory, **sample.options)
    assert_holds(records, sample)
    assert all(re.search(r"a \[1\] b\.dat($|/|, sheet)", record.source) for record in records)
    assert make is samples.wrapped or not any(record.notes for record in records)


RESAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8"),
    "cr": lambda text: text.replace("\n", "\r").encode("utf-8"),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16-no-bom": lambda text: text.encode("utf-16-be"),
    "title": lambda text: f"Enregistré à Nîmes\n\n{text}".encode("cp1252", "replace"),
    "blank-rows": lambda text: text.replace("\n", "\n\n").encode("utf-8"),
    "padded": lambda text: text.replace("\n", "   \n").encode("utf-8") + b"\0" * 99,
    "no-break-spaces": lambda text: text.replace(" ", "\xa0").encode("utf-8"),
    "no-last-newline": lambda text: text.rstrip("\n\x1a").encode("utf-8"),
    "fortran-d": lambda text: text.replace("E-0", "D-0").replace("E+0", "D+0").encode("utf-8"),
}


@each(samples.TEXTS)
def test_reads_the_same_however_it_is_saved(read, make):
    sample = make()
    for resave in RESAVED.values():
        assert_holds(read(resave(sample.data.decode("utf-8")), **sample.options), sample)


UNCOUNTED = (samples.jma, samples.renac)
PADDED = (samples.unam, samples.shake, samples.sgc)
COUNTED = [make for make in samples.NETWORK_TEXTS if make not in UNCOUNTED + PADDED]


@each([*COUNTED, samples.deepsoil, samples.table, samples.plaxis, samples.flac])
def test_a_lost_or_repeated_line_of_data_is_refused(read, make):
    sample = make()
    lines = sample.data.split(b"\n")
    at = len(lines) - (40 if make is samples.csmip_v2 else 8)  # past its velocity
    for damaged in (lines[:at] + lines[at + 1 :], lines[: at + 1] + lines[at:]):
        with pytest.raises(InputError, match=r"promises|gap|stands still") as refusal:
            read(b"\n".join(damaged), **sample.options)
        assert make not in samples.NETWORK_TEXTS or f"({sample.format})" in str(refusal.value)


@each(PADDED)
def test_rows_well_short_of_the_count_or_well_past_it_are_refused(read, make):
    lines = make().data.split(b"\n")
    for damaged in (lines[:-12] + lines[-9:], lines[:-9] + lines[-12:]):
        with pytest.raises(InputError, match="promises"):
            read(b"\n".join(damaged))


def test_a_stray_row_past_the_count_is_left_out_aloud(read):
    sample = samples.sgc()
    records = read(sample.data + b"1 2 3 4 5 6\n")
    assert_holds(records, sample)
    assert "promises 203 samples, but 204 follow" in records[-1].notes[0]


def test_renadics_empty_channel_is_left_out_aloud(read):
    sample = samples.renadic()
    records = read(sample.data + samples.text(samples.renadic_block("INTC", 0 * samples.EAST)))
    assert_holds(records, sample)
    assert "INTC" in records[0].notes[0]


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("shift_jis"),
        lambda text: text.replace("\n", ",,\r\n") + ",,,,\r\n",
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: text.replace(",", "\t"),
    ],
)
def test_jma_as_the_agency_and_spreadsheets_save_it(read, resave):
    sample = samples.jma()
    assert_holds(read(resave(sample.data.decode())), sample)


@each([*samples.NETWORK_TEXTS, samples.table, samples.miniseed, samples.asdf])
def test_options_that_contradict_the_file_are_refused(read, make):
    sample = make()
    with pytest.raises(InputError, match=r"contradicts ft/s2 from `units`"):
        read(sample.data, sample.inventory, units="ft/s2")
    with pytest.raises(InputError, match=r"contradicts 0\.02 s from dt_s"):
        read(sample.data, sample.inventory, dt_s=0.02)
    assert_holds(read(sample.data, sample.inventory, dt_s=0.01), sample)


def damage(lines, dice):
    at, other = dice.randrange(len(lines)), dice.randrange(min(len(lines), 50))
    match dice.randrange(7):
        case 0:
            del lines[at + 1 :]
        case 1:
            lines[other : other + 1] = [] if len(lines) > 1 else [b""]
        case 2:
            lines[at], lines[other] = lines[other], lines[at]
        case 3:
            lines[other] = lines[other][: dice.randrange(80)]
        case 4:
            words = lines[other].split(b" ")
            odd = [b"0", b"-1", b"1e999", b"9" * 400, b"nan", b"1e-320", b"1e300", b".", b"(", b'"']
            words[dice.randrange(-min(len(words), 6), 0)] = dice.choice(odd)
            lines[other] = b" ".join(words)
        case _:
            at = dice.choice((at, other))
            line = bytearray(lines[at])
            for _ in range(dice.randint(1, 4) if line else 0):
                line[dice.randrange(len(line))] = dice.choice(b'0919.-+eE,;*x "#\t\0\xff(')
            lines[at] = bytes(line)


@each(samples.TEXTS)
@pytest.mark.filterwarnings("error")
def test_fuzz_gives_a_record_or_our_own_error(read, make):
    sample, dice, refused = make(), random.Random(make.__name__), 0
    for _ in range(60):
        lines = sample.data.split(b"\n")
        for _ in range(dice.randint(1, 3)):
            damage(lines, dice)
        try:
            records = read(b"\n".join(lines), **sample.options)
        except InputError as error:
            refused += 1
            assert "a [1] b.dat" in str(error)
        else:
            assert records and all(np.isfinite(record.pga_g) for record in records)
    assert refused


@each(samples.PACKED)
@pytest.mark.filterwarnings("error")
def test_fuzz_of_a_packed_file_and_of_what_is_in_it(read, make):
    sample, dice, refused = make(), random.Random(make.__name__), 0
    for turn in range(16):
        members = unzip(sample.data)
        largest = max(members, key=lambda name: len(members[name]))
        mark = b"\n" if turn % 2 or make is samples.zipped else b"><"
        lines = (sample.data if turn % 2 else members[largest]).split(mark)
        damage(lines, dice)
        data = mark.join(lines)
        try:
            records = read(data if turn % 2 else books.zipped({**members, largest: data}))
        except InputError as error:
            refused += 1
            assert "a [1] b.dat" in str(error)
        else:
            assert records and all(np.isfinite(record.pga_g) for record in records)
    assert refused


@pytest.mark.parametrize(
    ("make", "old", "new", "cause"),
    [
        (samples.peer, "ACCELERATION TIME", "VELOCITY TIME", "holds velocity"),
        (samples.peer, "ACCELERATION TIME", "DISPLACEMENT TIME", "holds displacement"),
        (samples.peer, "UNITS OF G.", "UNITS OF CM/S.", "holds velocity"),
        (samples.peer, " IN UNITS OF G.", ".", "states no unit"),
        (samples.peer, ".0100 SEC", ".0000 SEC", "gives 0 as DT"),
        (samples.peer, "=  203", "=  99999999999", "limit is 20,000,000"),
        (samples.peer, "1.2000000E+00", "          NaN", "line 2[0-9]: '-?NaN'|line 2[0-9]: '-'"),
        (samples.knet, "100Hz", "0Hz", "gives 0 as the sampling rate"),
        (samples.knet, "(gal)/8223790", "", "lacks a Scale Factor"),
        (samples.dyna, "TYPE: ACCELERATION", "TYPE: VELOCITY", "holds velocity"),
        (samples.dyna, "TYPE: ACCELERATION", "TYPE: ACCELERATION RESPONSE SPECTRUM", "spectrum"),
        (samples.dyna, "UNITS: cm/s^2", "UNITS: counts", "raw counts"),
        (samples.dyna, "_S: 0.010000", "_S:", "lacks SAMPLING_INTERVAL_S"),
        (samples.itaca, "Accelaration time", "Velocity time", "holds velocity"),
        (samples.smc, "2 CORRECTED ACCELEROGRAM", "3 VELOCITY", "holds velocity"),
        (samples.china, "ACCCELERATION", "DISPLACEMENT", "holds displacement"),
        (samples.cosmos, "Corrected acceleration", "Displacement data     ", "holds displacement"),
        (samples.cosmos_counts, "     1.250000", "  -999.000000", "raw counts"),
        (samples.csmip_v1, "Uncorrected Accelerogram", "Response and Fourier", "spectra"),
        (samples.csmip_film, "  1.000", "  0.900", "line 40: time runs backward"),
        (samples.taiwan, "100\n", "200\n", "promises 406 rows"),
        (samples.iran, "DURATION =   2.030", "DURATION =   4.060", "do not last"),
        (samples.usc_corrected, "POINTS OF ACCEL DATA", "VALUES", "Volume II"),
        (samples.unam, "Gal (cm/s/s)", "cm/s", "holds velocity"),
        (samples.unam, ": /0.01\n", ":\n", "INTERVALO DE MUESTREO for each of its 7"),
        (samples.shake, "Acceleration (g)", "Velocity (cm/s)", "holds velocity"),
        (samples.jma, "UD\n", "UD\n1,2\n", "line 8: expected 3 values"),
        (samples.jma, "gal(cm/s/s)", "cm/s", "holds velocity"),
        (samples.sgc, "UNIDADES: cm/s^2", "UNIDADES:", "states no unit"),
        (samples.renac, "1.000000e+02", "0.000000e+00", "gives 0 as Frecuencia"),
    ],
)
def test_refusals_are_in_the_formats_own_words(read, make, old, new, cause):
    sample = make()
    assert old.encode() in sample.data
    with pytest.raises(InputError, match=cause) as refusal:
        read(sample.data.replace(old.encode(), new.encode()))
    assert f"({sample.format})" in str(refusal.value)


def test_a_file_cut_inside_its_last_number_is_refused(read):
    with pytest.raises(InputError, match="last number is cut off"):
        read(samples.peer().data[:-5])


def test_a_header_peak_that_disagrees_is_noted(read):
    (record,) = read(samples.dyna().data.replace(b"-490.3325", b"49.03325"))
    assert "header's peak is 0.05 g, but the data's is 0.5 g" in record.notes[0]


def test_start_times_are_utc(read):
    for make in (samples.knet, samples.dyna, samples.cosmos_counts, *UNCOUNTED, samples.asdf):
        assert read(make().data)[0].start_time.isoformat() == "2003-01-02T03:00:15+00:00"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"Dear colleague,\nno numbers here.\n", "no known format"),
        (b"[slope]\ndip_deg = 20\nthickness_m = 40\njrc = 8\n", "no known format"),
        (b"<html><body>404</body></html>", "web page"),
        (samples.station_xml().encode(), "station metadata"),
        (b"PK\x03\x04" + bytes(40), "damaged or incomplete archive"),
        (bytes(range(256)) * 9, "binary file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_refused_by_kind(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data, units="g", dt_s=0.01)


def test_a_path_is_never_a_glob(tmp_path):
    (tmp_path / "a.sac").write_bytes(samples.sac().data)
    with pytest.raises(InputError, match=r"no such file|cannot be read"):
        read_records(tmp_path / "*.sac", units="g")


@pytest.mark.parametrize(("line", "count"), [(b"0\n", 21_000_000), (b"1 2 1 0\n", 5_300_000)])
def test_too_many_samples_are_refused_without_loading_them(tmp_path, line, count):
    path = tmp_path / "long.txt"
    path.write_bytes(line * count)
    tracemalloc.start()
    with pytest.raises(InputError, match="limit is 20,000,000"):
        read_records(path, units="g", dt_s=0.01)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    path.unlink()
    assert peak < 15e6
