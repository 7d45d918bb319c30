"""miniSEED, SAC and ASDF. ObsPy gets bytes and a format: no path to expand or fetch."""

import io
import re
import struct
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from slidesim.core.errors import InputError
from slidesim.motion.io.formats import asdf
from slidesim.motion.io.formats.text_block import damaged
from slidesim.motion.io.size_limit import check_size

if TYPE_CHECKING:
    from obspy import Stream

_OBSPY_FORMATS = {"miniSEED": "MSEED", "SAC": "SAC"}
# A sequence number, a quality code, the channel's codes and a year; or a full SEED volume.
_SEED_RECORD = re.compile(
    rb"[\d \0]{6}[DRQM][ \0].{12}(?:[\x07\x08].|.[\x07\x08])|\d{6}V 0\d\d", re.S
)
_SAC_HEADER_BYTES = 632
_SAC_LCALDA = 432  # offset in bytes
_SEED_PIECE_BYTES = 1 << 22  # a whole number of records, whatever their length


def detect(head: bytes, size: int) -> str | None:
    if head.startswith(asdf.SIGNATURE):
        return "ASDF"
    if _SEED_RECORD.match(head):
        return "miniSEED"
    if head.startswith(b"MS\x03"):
        return "miniSEED 3"
    if size >= _SAC_HEADER_BYTES and _sac_count(head) is not None:
        return "SAC"
    return None


def read(file: Path, kind: str) -> "Stream":
    """The file's traces, as an ObsPy stream."""
    if kind == "ASDF":
        return asdf.read(file)
    if kind not in _OBSPY_FORMATS:
        raise InputError(
            "ObsPy cannot open this version. Convert it to miniSEED 2", code="file-unreadable"
        )
    with file.open("rb") as stream:
        if kind == "SAC":
            check_size(_sac_count(stream.read(_SAC_HEADER_BYTES)) or 0)
        elif file.stat().st_size > _SEED_PIECE_BYTES:
            samples = 0
            while piece := stream.read(_SEED_PIECE_BYTES):
                samples += sum(trace.stats.npts for trace in _parse(piece, kind, headonly=True))
                check_size(samples)
    data = file.read_bytes()
    if kind == "SAC":
        # With LCALDA set ObsPy works out distances, and never returns from a garbled longitude.
        data = data[:_SAC_LCALDA] + bytes(4) + data[_SAC_LCALDA + 4 :]
    traces = _parse(data, kind)
    if kind == "SAC":
        sac = traces[0].stats.sac
        if sac.get("iftype", 1) != 1 or not sac.get("leven", 1):
            raise InputError(
                "is not an evenly sampled time series. Export the accelerogram", code="not-a-record"
            )
        traces[0].stats.delta = float(sac.delta)  # ObsPy rounds it to microseconds
    elif not traces or len(data) % min(trace.stats.mseed.record_length for trace in traces):
        raise damaged("its last record is incomplete")
    return traces


def _sac_count(head: bytes) -> int | None:
    """The number of samples, if this is a SAC header in either byte order."""
    for order in "<>":
        version, _, _, count = struct.unpack_from(f"{order}4i", head, 304)
        if version in (6, 7) and count >= 0:
            return int(count)
    return None


def _parse(data: bytes, kind: str, *, headonly: bool = False) -> "Stream":
    from obspy import read as read_stream

    garbled = []
    with warnings.catch_warnings(record=True, action="always") as caught:
        # ObsPy's callback fails on a complaint that quotes garbled codes, and prints a traceback.
        hook, sys.unraisablehook = sys.unraisablehook, lambda _: garbled.append("corrupt record")
        try:
            traces = read_stream(
                io.BytesIO(data), _OBSPY_FORMATS[kind], headonly=headonly, check_compression=False
            )
        except Exception as error:  # ObsPy raises whatever its parser meets
            raise damaged(f"cannot be decoded ({_brief(error)})") from None
        finally:
            sys.unraisablehook = hook
    # ObsPy only warns when it drops or mis-decodes records.
    for complaint in (*garbled, *(str(warning.message) for warning in caught)):
        if re.search(r"(?i)integrity|skip|not be read|corrupt|end of file", complaint):
            raise damaged(f"cannot be decoded whole ({_brief(complaint)})")
    return traces


def _brief(message: object) -> str:
    return " ".join(re.sub(r"<_io.*?>", "", str(message)).split())[:160].rstrip(".")
