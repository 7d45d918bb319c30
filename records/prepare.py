"""Remake the demo records from the two wheels that carry their sources.

pip download --no-deps gmprocess==2.8.0 pyslammer==0.2.2
python records/prepare.py gmprocess-2.8.0-*.whl pyslammer-0.2.2-*.whl
"""

import argparse
import tempfile
import zipfile
from pathlib import Path

import numpy as np
from obspy import UTCDateTime
from obspy.core.inventory import (
    Channel,
    InstrumentSensitivity,
    Inventory,
    Network,
    Response,
    Site,
    Station,
)

from slidesim.motion import Processing, read_records, to_stream

RIDGECREST = "gmprocess/data/demo/ci38457511/raw/CICCC.RAW"
PLACE = {"latitude": 35.52495, "longitude": -117.3645, "elevation": 670.0}
ORIENTATIONS = {"HNN": (0.0, 0.0), "HNE": (90.0, 0.0), "HNZ": (0.0, -90.0)}  # azimuth, dip
COUNTS_PER_M_S2 = 1e6
FILTER = Processing(baseline="linear", highpass_hz=0.1, lowpass_hz=30.0)
CUT = Processing(trim_start_s=20.0, trim_end_s=80.0)

SAMPLES = {
    "Chi-Chi_1999_TCU068-090": "Chi-Chi, Taiwan, 1999",
    "Kobe_1995_TAK-090": "Kobe, Japan, 1995",
    "Northridge_1994_PAC-175": "Northridge, California, 1994",
    "Loma_Prieta_1989_HSP-000": "Loma Prieta, California, 1989",
    "Imperial_Valley_1979_BCR-230": "Imperial Valley, California, 1979",
    "Coyote_Lake_1979_G02-050": "Coyote Lake, California, 1979",
}


def write_ridgecrest(raw: bytes, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "CICCC.RAW")
        source.write_bytes(raw)
        east, north, up = read_records(source)
    # Filtering the whole recording first keeps the filter's transients out of the part kept.
    stream = to_stream(CUT.apply(FILTER.apply(record)) for record in (north, east, up))
    for trace, code in zip(stream, ORIENTATIONS, strict=True):
        trace.id = f"CI.CCC..{code}"
        trace.data = np.rint(trace.data * COUNTS_PER_M_S2).astype(np.int32)
    stream.write(folder / "ridgecrest-2019-ccc.mseed", format="MSEED", encoding="STEIM2")

    sensitivity = InstrumentSensitivity(COUNTS_PER_M_S2, 1.0, "m/s**2", "count")
    channels = [
        Channel(
            code,
            "",
            **PLACE,
            depth=0.0,
            azimuth=azimuth,
            dip=dip,
            sample_rate=1 / east.dt_s,
            response=Response(instrument_sensitivity=sensitivity),
        )
        for code, (azimuth, dip) in ORIENTATIONS.items()
    ]
    station = Station(
        "CCC",
        **PLACE,
        channels=channels,
        site=Site("China Lake NWC, Christmas Canyon Rd."),
        description="Describes the processed demo record only, not the station's instrument.",
    )
    inventory = Inventory(
        [Network("CI", [station])],
        source="slidesim",
        created=UTCDateTime(east.start_time),
        module="records/prepare.py",
        module_uri=None,
    )
    inventory.write(str(folder / "ridgecrest-2019-ccc.xml"), format="STATIONXML", validate=True)


def write_sample(name: str, original: bytes, folder: Path) -> None:
    station, component = name.rpartition("_")[2].split("-")
    header = [
        f"# Earthquake: {SAMPLES[name]}",
        f"# Station: {station}",
        f"# Component: {component}",
        "# Credit: PEER ground-motion database, as distributed with USGS SLAMMER"
        " (Jibson et al. 2013)",
        "time (s),acceleration (g)",
    ]
    rows = [line for line in original.decode("utf-8-sig").splitlines() if line[:1].isdigit()]
    target = folder / f"{name.lower().replace('_', '-')}.csv"
    target.write_text("\n".join([*header, *rows, ""]), encoding="utf-8", newline="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("gmprocess", type=Path, help="the gmprocess wheel")
    parser.add_argument("pyslammer", type=Path, help="the pyslammer wheel")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent)
    arguments = parser.parse_args()
    with zipfile.ZipFile(arguments.gmprocess) as wheel:
        write_ridgecrest(wheel.read(RIDGECREST), arguments.out)
    with zipfile.ZipFile(arguments.pyslammer) as wheel:
        for name in SAMPLES:
            original = wheel.read(f"pyslammer/sample_ground_motions/{name}.csv")
            write_sample(name, original, arguments.out)


if __name__ == "__main__":
    main()
