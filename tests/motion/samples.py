"""A small file of each format, written from the format's description, with what it should give."""

import io
from typing import NamedTuple

import numpy as np

from tests.tabular import books

G = 980.665  # cm/s²
STEP = 0.01
COUNT = 203  # fills no format's last line
TIME = np.arange(COUNT) * STEP
UP = "up"


def shaking(hz, peak_g):
    wave = np.sin(2 * np.pi * hz * TIME) * np.sin(np.pi * TIME / TIME[-1]) ** 2
    wave -= wave.mean()
    return wave * peak_g / np.abs(wave).max()


# Large enough that fixed-width numbers touch.
NORTH, EAST, VERTICAL = shaking(2, 1.2), shaking(3, 0.5), shaking(5, 0.3)


class Sample(NamedTuple):
    format: str
    data: bytes
    channels: list  # (name, azimuth or UP or None, values in g)
    options: dict = {}  # noqa: RUF012
    inventory: str = ""


def rows(values, a_line, form):
    cells = [format(value, form) for value in values]
    return ["".join(cells[at : at + a_line]) for at in range(0, len(cells), a_line)]


def text(*parts):
    lines = [line for part in parts for line in ([part] if isinstance(part, str) else part)]
    return "\n".join([*lines, ""]).encode("utf-8")


def slots(count, unknown, known):
    return [known.get(slot, unknown) for slot in range(1, count + 1)]


def peer(counts=f"NPTS=  {COUNT}, DT=   .0100 SEC,"):
    header = [
        "PEER NGA STRONG MOTION DATABASE RECORD",
        "Made-up, 1/2/2003, Test Hill #9, 067 (STATION 117)",
        "ACCELERATION TIME SERIES IN UNITS OF G. FILTER POINTS: HP=0.2 Hz LP=15.0 Hz",
        counts,
    ]
    return Sample("PEER AT2", text(header, rows(NORTH, 5, "15.7E")), [("067", 67, NORTH)])


def peer_old():
    return peer(f"{COUNT}    0.0100    NPTS, DT")


def knet(code="E-W", name="E-W", way=90):
    counts = np.rint(EAST * G * 8223790 / 7845).astype(int) + 30_000
    header = {
        "Origin Time": "2003/01/02 12:00:00",
        "Lat.": "41.0",
        "Long.": "142.5",
        "Depth. (km)": "30",
        "Mag.": "6.2",
        "Station Code": "TST001",
        "Station Lat.": "41.0",
        "Station Long.": "141.0",
        "Station Height(m)": "17",
        "Record Time": "2003/01/02 12:00:30",
        "Sampling Freq(Hz)": "100Hz",
        "Duration Time(s)": "2.03",
        "Dir.": code,
        "Scale Factor": "7845(gal)/8223790",
        "Max. Acc. (gal)": f"{0.5 * G:.3f}",
        "Last Correction": "2003/01/02 12:00:30",
        "Memo.": "",
    }
    lines = [f"{key:<18}{value}" for key, value in header.items()]
    return Sample("K-NET", text(lines, rows(counts, 8, "9d")), [(name, way, EAST)])


def kiknet():
    return knet("6", "UD surface", UP)


def dyna():
    header = [
        "EVENT_NAME: MADE-UP",
        "MAGNITUDE_W:",
        "DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS: 20030102_030015.000",
        "SAMPLING_INTERVAL_S: 0.010000",
        f"NDATA: {COUNT}",
        "STREAM: HNE",
        "UNITS: cm/s^2",
        f"PGA_CM/S^2: {-0.5 * G:.4f}",
        "HEADER_FORMAT: DYNA 1.2",
        "DATA_TYPE: ACCELERATION",
        "USER1: 12",
    ]
    return Sample("ESM/DYNA", text(header, rows(EAST * G, 1, ".6f")), [("HNE", 90, EAST)])


def afad():
    header = [
        "STRONG GROUND MOTION RECORDS OF TURKIYE",
        "PLACE                   : AYDIN",
        f"NUMBER OF DATA          : {COUNT}",
        "SAMPLING INTERVAL (sec) : 0.01",
        f"RAW PGA VALUES (gal)    : (N-S) {1.2 * G:.3f} (E-W) {0.5 * G:.3f} (U-D) {0.3 * G:.3f}",
        "       N-S          E-W          U-D",
    ]
    data = rows(np.c_[NORTH, EAST, VERTICAL].ravel() * G, 3, "13.6f")
    channels = [("N-S", 0, NORTH), ("E-W", 90, EAST), ("U-D", UP, VERTICAL)]
    return Sample("AFAD (old)", text(header, data), channels)


def itaca():
    header = [
        "Event Date & Time             : 2003-01-02 03:00:00",
        "Orientation                   : WE",
        "Time Increment (s)            : 0.01",
        f"Number of Data                : {COUNT}",
        f"PGA (m/s/s)                   : {0.5 * G / 100:.7E}",
        "Accelaration time series in m/s/s",
    ]
    return Sample("ITACA (old)", text(header, rows(EAST * G / 100, 5, "14.7E")), [("WE", 90, EAST)])


CSMIP_CHANNELS = [("360 Deg", 0, NORTH), ("Up", UP, VERTICAL[:-2]), ("H1", None, EAST)]


def csmip(block):
    lines = []
    for number, (name, _, values) in enumerate(CSMIP_CHANNELS, 1):
        first, last, data = block(values)
        lines += [*first, "Station No. 1   Test Hill", f"Chan  {number}: {name}", *last]
        lines += [*rows([0] * 100, 16, "5d"), *rows([0] * 50, 8, "10.3f"), *data]
        lines += [f"/&  ----------  End of data for channel  {number}  ----------"]
    return Sample("CSMIP", text(lines) + b"\x1a" * 20, CSMIP_CHANNELS)


def csmip_v2():
    def block(values):
        data = []
        for name, unit, factor in (("accel", "cm/sec2", G), ("veloc", "cm/sec", 50)):
            data += [
                f"{values.size:6d} points of {name} data equally spaced at  .010 sec, in {unit}. "
                "(8f10.4)",
                *rows(values * factor, 8, "10.4f"),
            ]
        return ["Corrected accelerogram   1-L1", "Uncorrected Accelerogram Data"], [], data

    return csmip(block)


def csmip_v1():
    def block(values):
        line = f"{values.size} Accelerogram points at 100 pts/sec in units of g.  Format: (8f9.6)"
        return ["Uncorrected Accelerogram Data"], [], [line, *rows(values, 8, "9.6f")]

    return csmip(block)


def csmip_film():
    def block(values):
        last = [
            f"NO. OF POINTS =  {values.size}  RECORD LENGTH = 2.020 SEC",
            f"UNITS OF UNCOR ACCEL ARE SEC AND G/10.     MAX  =  {abs(values).max():.3f} G, AT 1",
        ]
        pairs = np.c_[TIME[: values.size], values * 10].ravel()
        return ["UNCORRECTED ACCELEROGRAM DATA"], last, rows(pairs, 10, "7.3f")

    return csmip(block)


def cosmos_block(title, label, azimuth, unit, form, data, quantity=1, code="HN1"):
    integers = slots(100, -999, {2: quantity, 54: azimuth})
    reals = slots(100, -999, {22: 0.3, 34: 0.0025, 42: 1.25, 47: 2, 62: 10})
    return [
        f"{title:<26}(Format v01.20 with 3 text lines)",
        "Rcrd start time: 1/02/2003, 03:00:15.0 UTC (Q=5)",
        f"Sta Chan  1: {label} (Rcrdr Chan  1)",
        " 100 Integer-header values follow on  10 lines, Format= (10I8)",
        *rows(integers, 10, "8d"),
        " 100 Real-header values follow on  17 lines, Format= (6F13.6)",
        *rows(reals, 6, "13.6f"),
        '   1 Comment line(s) follow, each starting with a "|":',
        f"|<SCNL>1.{code}.CE.--   <AUTH>CE",
        f"   {COUNT} acceleration pts, approx   2 secs, units={unit},Format=({form})",
        *data,
        "End-of-data for Chan  1 acceleration",
    ]


def cosmos():
    gal = ("cm/sec2(04)", "8F10.4")
    blocks = [
        cosmos_block("Corrected acceleration", "340 deg", 340, *gal, rows(NORTH * G, 8, "10.4f")),
        cosmos_block("Velocity data", "340 deg", 340, *gal, rows(NORTH, 8, "10.4f"), quantity=2),
        cosmos_block(
            "Corrected acceleration", "Other", 0, *gal, rows(VERTICAL * G, 8, "10.4f"), code="HNZ"
        ),
        cosmos_block("Corrected acceleration", "Down", 401, *gal, rows(EAST * G, 8, "10.4f")),
    ]
    channels = [("340 deg", 340, NORTH), ("HNZ", UP, VERTICAL), ("Down", UP, -EAST)]
    return Sample("COSMOS", text(*blocks), channels)


def cosmos_counts():
    data = rows(np.rint(EAST * 1.25 * 2 / 0.3e-6).astype(int) - 160_000, 1, "8d")
    block = cosmos_block("Raw acceleration counts", "90 Deg", 90, " counts(50)", "1I8", data)
    return Sample("COSMOS", text(block), [("90 Deg", 90, EAST)])


def smc(rate=100.0, data=EAST * G):
    return Sample(
        "USGS SMC",
        text(
            ["2 CORRECTED ACCELEROGRAM", "*", "TST0A", "     2003   1   2    0300 Made-up", "*"],
            ["station = Test Hill  component=    133", *"*****"],
            rows(slots(48, -32768, {13: 90, 14: 133, 16: 2, 17: data.size}), 8, "10d"),
            rows(slots(50, 1.7e38, {2: rate}), 5, "15.7E"),
            ["|", "| 1 comment"],
            rows(data, 8, "10.4f"),
        ),
        [("133", 133, EAST)],
    )


def smc_pairs():
    return smc(1.7e38, np.c_[TIME, EAST * G].ravel())


def geonet(corrected=True):
    channels = [("N28W", 332, EAST), ("S62W", 242, -EAST), ("Up", UP, VERTICAL)]
    lines = []
    for name, _, values in channels:
        more = COUNT * corrected
        lines += [
            f"{'Corrected' if corrected else 'Uncorrected'} accelerogram 2003_TST GNS Science",
            "5 km south-west of Test Hill",
            f"Number of points  {COUNT}    Duration 2.02 sec",
            "Instrument corrected data at 0.010 sec intervals"
            if corrected
            else "Raw readings in units of 1.00 mm/s/s  at intervals of 0.01 s",
            f"Component {name}  Longitudinal Accelerometer Axis",
            f"Acceleration:  peak  {abs(values).max() * G * 10:.1f} mm/s/s at  1.00 sec",
            *rows(slots(40, 0, {34: COUNT, 35: more, 36: more}), 10, "8d"),
            *rows([0] * 60, 10, "8.2f"),
            *rows(values * G * 10, 10, "8.1f"),
            *rows(values[:more], 10, "8.2f") * 2,
        ]
    return Sample("GeoNet", text(lines), channels)


def geonet_raw():
    return geonet(corrected=False)


def china():
    header = [
        "051000030102030001",
        "MADE-UP EARTHQUAKE, CHN",
        "COMP. V",
        "UNCORRECTED ACCCELERATION          UNIT: CM/SEC/SEC",
        f"NO. OF POINTS:  {COUNT}  EQUALLY SPACED INTERVALS OF:  0.01  SEC",
        f"PEAK VALUE:    {0.3 * G:.3f}   AT   1.00 SEC    DURATION:  2 SEC",
        "CSMNC",
        "",
    ]
    return Sample("CSMNC", text(header, rows(VERTICAL * G, 8, "14.6E")), [("V", UP, VERTICAL)])


def taiwan():
    header = [
        "#Earthquake Information",
        "",
        "#StationCode: TST001",
        "#RecordLength(sec):   2.03",
        "#SampleRate(Hz): 100",
        "#AmplitudeUnit:  gal. DCoffset(corr)",
        "#DataSequence: Time U(+); N(+); E(+)",
        "#Data: 4F10.3",
    ]
    data = rows(np.c_[TIME, VERTICAL * G, NORTH * G, EAST * G].ravel(), 4, "10.3f")
    channels = [("U", UP, VERTICAL), ("N", 0, NORTH), ("E", 90, EAST)]
    return Sample("Taiwan CWB", text(header, data), channels)


def iran():
    channels = [("L1", 352, NORTH), ("V2", UP, VERTICAL), ("T3", 82, EAST)]
    lines = []
    for name, _, values in channels:
        lines += [
            "* VOL1DS FILE:  1/01",
            "",
            f"COMP {name}",
            "Test Hill  Station   38.474 N 47.059 E   Altitude 1360m   Azimuth L 352   T 82",
            f"NO. OF POINTS =  {COUNT}      DURATION =   2.030",
            "UNITS ARE SECONDS AND G/10",
            "",
            *rows([0] * 88, 14, "5d"),
            *rows(slots(38, 0, {7: 100}), 6, "13.6E"),
            *rows(values * 10, 10, "13.6E"),
            "/&",
        ]
    return Sample("BHRC", text(lines), channels)


def renadic():
    channels = [("EW", 90, EAST), ("V", UP, VERTICAL), ("L", None, NORTH)]
    return Sample("RENADIC", text(*(renadic_block(n, v) for n, _, v in channels)), channels)


def renadic_block(name, values):
    return [
        "UNCORRECTED ACCELEROGRAM DATA",
        "0301021",
        "TEST HILL S/N 1",
        f"CHAN  1: {name:<9}(STA CHN:  1)",
        "UNIVERSIDAD DE CHILE - RENADIC",
        f"NO. OF POINTS = {COUNT:6d}  RECORD LENGTH =  2.030 SEC",
        f"UNITS OF UNCOR ACCEL ARE SEC AND G/10.     MAX  =  {abs(values).max():.3f} G, AT 1 SEC",
        *film_numbers(values),
        "/&  ----------  END OF DATA FOR CHANNEL 1  ----------",
    ]


def film_numbers(values, azimuth=0, margin=""):
    """The times pass 100 s, from where they touch the values."""
    pairs = rows(np.c_[TIME + 99, values * 10].ravel(), 10, "7.3f")
    integers = rows(slots(100, 0, {27: azimuth}), 16, "5d")
    return [*integers, *rows([0] * 50, 8, "10.3f"), *(margin + line for line in pairs)]


def usc_header(name):
    lines = [
        "MADE-UP EARTHQUAKE",
        "",
        f"COMP {name}",
        f"NO. OF POINTS = {COUNT:6d}      DURATION =   2.020 SEC",
        "UNITS ARE SEC AND G/10",
        "RMS ACCLN. OF COMPLETE RECORD =     .400 G/10",
    ]
    title = "FILE    12 OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I:"
    return [title, *(f"{line:<72}{len(line)}" for line in lines)]


def usc(name="S05W", code=185, way=185):
    data = text(usc_header(name), film_numbers(NORTH, code, " "))
    return Sample("USC", data, [(name, way, NORTH)])


def usc_coded():
    return usc("LONG", 500, UP)


def usc_corrected():
    data = text(
        "CORRECTED ACCELEROGRAM",
        usc_header("N46W"),
        rows([0] * 100, 16, "5d"),
        f"  {COUNT} POINTS OF ACCEL DATA EQUALLY SPACED AT  .010 SEC.  (UNITS: CM/SEC/SEC)",
        rows(EAST * G, 8, "10.3f"),
    )
    return Sample("USC", data, [("N46W", 314, EAST)])


def unam():
    """Seven channels, so that the keys for C7-C12 are used."""
    channels = [("N00E;+L", 0, NORTH), ("N90O", 270, EAST), ("+V", UP, VERTICAL)]
    channels += [("S20E", 160, EAST), ("T", None, NORTH), ("V", UP, EAST), ("-V", UP, VERTICAL)]
    table = np.array([-v if name == "-V" else v for name, _, v in channels]).T * G
    header = ["*" * 60, "ARCHIVO ESTANDAR DE ACELERACION:", "VERSION DEL FORMATO : 2.0"]
    for key, values in {
        "ORIENTACION {} (rumbo;orientacion)": [name for name, _, _ in channels],
        "ESC. COMPLETA DE SENSORES, {}, (g)": [2] * 7,
        "INTERVALO DE MUESTREO, {} (s)": [STEP] * 7,
        "NUM. TOTAL DE MUESTRAS, {}": [COUNT] * 7,
        "ACEL. MAX.(Gal), {}": abs(table).max(axis=0).round(2),
        "ACEL. MAX., {}, EN LA MUESTRA": [100] * 7,
    }.items():
        for span, some in (("C1-C6", values[:6]), ("C7-C12", values[6:])):
            header.append(f"{key.format(span):<39}: " + "".join(f"/{value}" for value in some))
    header += ["UNIDADES DE LOS DATOS : Gal (cm/s/s)", "COMENTARIOS:", "2003"]
    ruler = "---------+" * 8
    headings = ["DATOS DE ACELERACION:", ruler, "   CANAL-1   CANAL-2", "   N00E   N90O", ruler]
    data = rows(np.r_[table, table[-1:], table[-1:]].ravel(), 7, "10.4f")
    return Sample("UNAM", text(header, headings, data), channels)


def shake():
    header = [
        '"Made-up","Test Hill, lower","H2_135","init. vel:"," .1 c/s","disp: -0.1 cm"',
        f'"Total No. of Points :",{COUNT},"@ DT =",.01',
        '"Peak Acceleration (g) =",.5,"@ Time (sec) :",1.08',
    ]
    data = rows(np.pad(EAST, (0, 13)), 8, "10.6f")
    return Sample("SHAKE", text(header, data), [("H2_135", 135, EAST)])


def jma():
    header = [
        "SITE CODE= 000試験の丘      ,33.0,131.1, 10,5.8",
        " LAT.=    0.0000",
        " LON.=    0.0000",
        " SAMPLING RATE= 100Hz  ",
        " UNIT  = gal(cm/s/s)",
        "INITIAL TIME = 2003 01 02 12 00 15",
        " NS, EW, UD",
    ]
    data = [",".join(f"{x:.3f}" for x in row) for row in np.c_[NORTH, EAST, VERTICAL] * G]
    channels = [("NS", 0, NORTH), ("EW", 90, EAST), ("UD", UP, VERTICAL)]
    return Sample("JMA", text(header, data), channels)


def sgc():
    channels = [("EW", 90, EAST), ("VER", UP, VERTICAL), ("NS", 0, NORTH)]
    channels += [(f"{name}(R)", way, values / 2) for name, way, values in channels]
    header = [
        "SERVICIO GEOLOGICO COLOMBIANO",
        "INTERVALO DE MUESTREO (SEGUNDOS): 0.01",
        f"NUMERO DE DATOS: {COUNT}",
        "UNIDADES: cm/s^2",
        "ESCALA MAXIMA (G): 2",
        "TIPO DE DATOS: NO CORREGIDO, (R)=ACELERACION EN ROCA",
        "".join(f"{name:^20}" for name, _, _ in channels),
    ]
    data = rows(np.array([values for _, _, values in channels]).T.ravel() * G, 6, "20.8f")
    return Sample("SGC", text(header, data), channels)


def renac():
    header = [
        "Archivo de aceleración (RENAC) Ecuador",
        "Fecha del evento UTM (aammdd):    2003    1    2",
        "Hora del registro UTM (hhmmss): 3    0 15.00",
        "Componente:                          N",
        "Frecuencia de muestreo (Hz):      1.000000e+02",
        "Unidades: cm/s^2",
        "_" * 45,
    ]
    data = [" ".join(line.split()) for line in rows(NORTH * G, 6, "12.4f")]
    return Sample("RENAC", text(header, data), [("N", 0, NORTH)])


def deepsoil():
    data = rows(np.c_[TIME + STEP, EAST].ravel(), 2, "14.7g")
    return Sample("DEEPSOIL", text(f" {COUNT}  0.01", data), [("", None, EAST)], {"units": "g"})


def table():
    data = [",".join(f"{x:.7g}" for x in row) for row in np.c_[TIME, NORTH * G, VERTICAL, EAST]]
    header = ["# Made-up", "time (s),N-S (cm/s²),vertical [g],velocity (cm/s)"]
    return Sample("text", text(header, data), [("N-S", 0, NORTH), ("vertical", UP, VERTICAL)])


def one_column():
    options = {"units": "m/s2", "dt_s": STEP}
    return Sample("text", text(rows(EAST * G / 100, 1, ".6f")), [("", None, EAST)], options)


def wrapped():
    data = text(rows(EAST, 8, "10.6f"), "*** End Data ***")
    return Sample("text", data, [("", None, EAST)], {"units": "g", "dt_s": STEP})


def spanish():
    header = ["Estación: Cerro Ñielol", "Unidades: cm/seg²", "Intervalo de muestreo: 0,01 seg"]
    data = [line.replace(".", ",") for line in rows(EAST * G, 1, ".4f")]
    return Sample("text", text(header, data), [("", None, EAST)])


def plaxis():
    data = [f"{n}\t{n + 9}\t{TIME[n]:.3E}\t{EAST[n] * G / 100:.6E}" for n in range(COUNT)]
    header = "Point\tStep\tDynamic time [s]\ta_x [m/s²]"
    return Sample("text", text(header, data), [("", None, EAST)])


def flac():
    data = [f"{time:.5e} {value:.5e}" for time, value in zip(TIME, EAST, strict=True)]
    return Sample("text", text("Base", f"{COUNT} 0.0", data), [("", None, EAST)], {"units": "g"})


def sheet():
    return [["Made-up"], ["time (s)", "N-S (cm/s²)"], *np.c_[TIME, NORTH * G].tolist()]


def xlsx():
    return Sample("text", books.xlsx(Motion=sheet()), [("N-S", 0, NORTH)])


def ods():
    return Sample("text", books.ods(sheet()), [("N-S", 0, NORTH)])


def zipped():
    return peer()._replace(data=books.zipped({"a/b.AT2": peer().data, "notes.txt": "Made-up"}))


def trace(values, channel, start="2003-01-02T03:00:15", **header):
    from obspy import Trace, UTCDateTime

    codes = {"network": "XX", "station": "TST", "channel": channel}
    return Trace(values, {**codes, "delta": STEP, "starttime": UTCDateTime(start), **header})


def written(traces, kind, **options):
    from obspy import Stream

    buffer = io.BytesIO()
    Stream(traces).write(buffer, format=kind, **options)
    return buffer.getvalue()


def station_xml(*channels):
    """Each channel is a code, an azimuth, a dip, a sensitivity and the unit that it is per."""
    place = "<Latitude>0</Latitude><Longitude>0</Longitude><Elevation>0</Elevation>"
    described = "".join(
        f'<Channel code="{code}" locationCode="" startDate="2000-01-01T00:00:00" '
        f'endDate="2010-01-01T00:00:00">{place}<Depth>0</Depth><Azimuth>{azimuth}</Azimuth>'
        f"<Dip>{dip}</Dip><Response><InstrumentSensitivity><Value>{value}</Value>"
        f"<Frequency>1</Frequency><InputUnits><Name>{unit}</Name></InputUnits><OutputUnits>"
        "<Name>COUNTS</Name></OutputUnits></InstrumentSensitivity></Response></Channel>"
        for code, azimuth, dip, value, unit in channels
    )
    return (
        '<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.2">'
        '<Source>test</Source><Created>2003-01-01T00:00:00</Created><Network code="XX">'
        f'<Station code="TST">{place}<Site><Name>Test Hill</Name></Site>{described}</Station>'
        "</Network></FDSNStationXML>"
    )


def raw_station():
    def counts(values):
        return np.rint(values * G / 100 * 200_000).astype(np.int32) + 5000

    traces = [
        trace(counts(v), code) for v, code in ((VERTICAL, "HN1"), (NORTH, "HN2"), (EAST, "HN3"))
    ]
    inventory = station_xml(
        ("HN1", 0, 90, 200_000, "M/S**2"),
        ("HN2", 25, 0, 0.0002, "nm/s**2"),
        ("HN3", 115, 0, -200_000, "m/s**2"),
    )
    channels = [("HN1", UP, -VERTICAL), ("HN2", 25, NORTH), ("HN3", 115, -EAST)]
    return traces, channels, inventory


def miniseed():
    traces, channels, inventory = raw_station()
    return Sample("miniSEED", written(traces, "MSEED", reclen=512), channels, inventory=inventory)


def asdf_bytes(tagged, xml="", change=lambda station: None):
    import h5py

    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as root:
        root.attrs["file_format"] = np.bytes_("ASDF")
        station = root.create_group("Waveforms/XX.TST")
        for tag, traces in tagged.items():
            for each in traces:
                start, end = (str(each.stats[key])[:19] for key in ("starttime", "endtime"))
                name = f"{each.id}__{start}__{end}__{tag}"
                data = station.create_dataset(name, data=each.data, compression="gzip")
                data.attrs.update(starttime=each.stats.starttime.ns, sampling_rate=1 / STEP)
        if xml:
            station["StationXML"] = np.frombuffer(xml.encode(), np.int8)
        change(station)
    return buffer.getvalue()


def asdf():
    traces, channels, inventory = raw_station()
    return Sample("ASDF", asdf_bytes({"raw_recording": traces}, inventory), channels)


def sac(byteorder="<"):
    header = {"cmpaz": 25.0, "cmpinc": 90.0, "scale": 428155.0, "idep": 8}
    data = written([trace(np.float32(EAST * G), "HN2", sac=header)], "SAC", byteorder=byteorder)
    return Sample("SAC", data, [("HN2", 25, EAST)], {"units": "gal"})


def sac_big_endian():
    return sac(">")


NETWORK_TEXTS = [
    *(peer, peer_old, knet, kiknet, dyna, afad, itaca, csmip_v2, csmip_v1, csmip_film, cosmos),
    *(cosmos_counts, smc, smc_pairs, geonet, geonet_raw, china, taiwan, iran),
    *(renadic, usc, usc_coded, usc_corrected, unam, shake, jma, sgc, renac),
]
TEXTS = [*NETWORK_TEXTS, deepsoil, table, one_column, wrapped, spanish, plaxis, flac]
PACKED = [xlsx, ods, zipped]
ALL = [*TEXTS, *PACKED, miniseed, asdf, sac, sac_big_endian]
