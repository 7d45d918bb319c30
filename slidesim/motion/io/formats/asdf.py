"""ASDF (Krischer et al. 2016): waveforms and their StationXML in one HDF5 file.

HDF5 can point to data in other files. Only what this file itself holds is ever read.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from slidesim.core.errors import InputError
from slidesim.motion.io.formats.text_block import damaged
from slidesim.motion.io.size_limit import check_size
from slidesim.motion.io.stations import MAX_XML_BYTES, parse_inventory
from slidesim.tabular import decode

if TYPE_CHECKING:
    import h5py
    from obspy import Trace

SIGNATURE = b"\x89HDF\r\n\x1a\n"


def read(file: Path) -> list["Trace"]:
    """A trace for each waveform, with its tag and its station's inventory in `stats.asdf`."""
    try:
        import h5py
    except ImportError:
        raise InputError(
            "is an HDF5 file. To read ASDF, install the extra `asdf`: pip install 'slidesim[asdf]'",
            code="extra-missing",
        ) from None
    try:
        with file.open("rb") as stream, h5py.File(stream, "r") as root:
            if root.get("Waveforms", getlink=True) is None:
                raise InputError(
                    "is an HDF5 or NetCDF file with no ASDF waveforms. Name an accelerogram",
                    code="not-a-record",
                )
            stations = [dict(_members(group)) for _, group in _members(_own(root, "Waveforms"))]
            descriptions = [station.pop("StationXML", None) for station in stations]
            check_size(sum(_extent(data) for station in stations for data in station.values()))
            if sum(_extent(xml) for xml in descriptions if xml is not None) > MAX_XML_BYTES:
                raise InputError(
                    "its StationXML is too large. Save one station to a file", code="too-large"
                )
            return [
                trace
                for waveforms, xml in zip(stations, descriptions, strict=True)
                for trace in _traces(waveforms, xml)
            ]
    except InputError:
        raise
    except Exception as error:  # h5py raises whatever its parser meets
        raise damaged(f"cannot be decoded ({str(error)[:160]})") from None


def _members(group: "h5py.Group") -> Iterator[tuple[str, "h5py.HLObject"]]:
    return ((name, _own(group, name)) for name in group)


def _own(group: "h5py.Group", name: str) -> "h5py.HLObject":
    import h5py

    # A soft link is refused too, since its path can run through an external one.
    if isinstance(group.get(name, getlink=True), h5py.HardLink):
        member = group[name]
        if not isinstance(member, h5py.Dataset) or not (member.is_virtual or member.external):
            return member
    raise InputError(
        f"{name!r} is a link to data kept elsewhere, and links are never followed. Save the "
        "waveforms into one file",
        code="file-unreadable",
    )


def _extent(data: "h5py.Dataset") -> int:
    """How many values are unpacked to read it: a chunk can be longer than the whole."""
    if data.ndim != 1 or data.dtype.kind not in "iufS" or data.dtype.itemsize > 8:
        raise damaged(f"{data.name!r} is not one row of numbers")
    return int(max(data.size, *(data.chunks or (0,))))


def _traces(waveforms: dict[str, "h5py.Dataset"], xml: "h5py.Dataset | None") -> Iterator["Trace"]:
    from obspy import Trace, UTCDateTime

    inventory = None
    if xml is not None and waveforms:
        inventory = parse_inventory(decode(xml[()].tobytes()), repr(xml.name))
        if not inventory.get_contents()["channels"]:
            inventory = None  # it only places the station
    for name, data in waveforms.items():
        codes, *times_and_tag = name.split("__", 3)
        header = dict(
            zip(("network", "station", "location", "channel"), codes.split("."), strict=True),
            sampling_rate=float(data.attrs["sampling_rate"]),
            starttime=UTCDateTime(ns=int(data.attrs["starttime"])),
        )
        trace = Trace(data[()], header)
        trace.stats.asdf = {"tag": times_and_tag[-1], "inventory": inventory}
        yield trace
