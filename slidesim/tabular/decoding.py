"""From a file to its text, whatever the encoding and the line ends."""

import codecs
import os
import re
import stat

from slidesim.core.confinement import allowed
from slidesim.core.errors import InputError, within

MAX_BYTES = 1_000_000_000

_PROBE_BYTES = 65_536
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_KINDS = (
    (b"PK\x03\x04", "a zip archive or a workbook. Unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Office document. Save it as CSV or plain text"),
    (b"\x1f\x8b", "a gzip archive. Unpack it first"),
    (b"BZh91AY", "a bzip2 archive. Unpack it first"),
    (b"%PDF", "a PDF document. Give the data as plain text"),
    (b"\x89HDF", "an HDF5 or NetCDF file, not text"),
)
_CONTROL = bytes([*range(0x09), *range(0x0E, 0x1A), *range(0x1C, 0x20)])
# Words that settle the code page, where a heading is too short for statistics.
_TELLTALES = {
    "gb18030": "时间|時間|速度|单位|單位|采样|位移|地震",
    "cp932": "時間|時刻|速度|単位|周波数|変位|地震",
    "big5": "時間|速度|單位|取樣|位移|地震",
    "cp949": "시간|속도|단위|지진",
    "cp1251": "время|ускорен|склон",
    # Turkish differs from the Western code page in only three letters.
    "cp1254": "(?-i:İ[vVs]|İM|[aeıo]ğ[ıel]|[aeıiü]ş[teıi]|[Hh]ız|adım|sayı|kayd?ı|ralık)",
}
_CODE_PAGES = ("gb2312", "cp932", "cp1251", "big5", "cp949", "gb18030", "cp1252")
_PADDING = "\x00\x1a"


def read_bytes(
    path: str | os.PathLike[str], *, first: int = -1, max_bytes: int = MAX_BYTES
) -> bytes:
    """A file's bytes, or only the `first` so many."""
    file = allowed(path)
    try:
        status = file.stat()
        if stat.S_ISDIR(status.st_mode):
            problem = "is a folder. Name a file in it"
        elif not stat.S_ISREG(status.st_mode):
            problem = "is a pipe or a device. Save the data to a file"
        elif status.st_size > max_bytes:
            problem = (
                f"is too large: {status.st_size / 1e6:,.0f} MB, and the limit is "
                f"{max_bytes / 1e6:,g} MB. Check that it is the right file, or cut it down"
            )
        else:
            with file.open("rb") as stream:
                return stream.read(first)
    except (FileNotFoundError, NotADirectoryError):
        problem = "no such file. Check the name and the folder"
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        problem = f"cannot be read ({reason}). Check its name and its permissions"
    raise InputError(f"{path}: {problem}", code="file-unreadable", file=str(path))


def read_text(path: str | os.PathLike[str], *, max_bytes: int = MAX_BYTES) -> str:
    """A file's text, with `\\n` for every line end and no byte-order mark."""
    data = read_bytes(path, first=_PROBE_BYTES, max_bytes=max_bytes)
    with within(path):
        text = decode(data)  # a large binary file is refused before it is loaded
    return text if len(data) < _PROBE_BYTES else decode(read_bytes(path, max_bytes=max_bytes))


def decode(data: bytes) -> str:
    """The text that these bytes hold. An InputError if they are not text."""
    for signature, kind in _BINARY_KINDS:
        if data.startswith(signature):
            raise InputError(f"is {kind}", code="file-unreadable")
    text = _characters(data).rstrip(_PADDING)
    probe = text[:_PROBE_BYTES].rstrip(_PADDING + " \r\n")
    encoded = probe.encode(errors="replace")
    if len(encoded) - len(encoded.translate(None, _CONTROL)) > len(probe) / 100:
        raise InputError(
            "is a binary file of an unknown kind. Save the data as plain text",
            code="file-unreadable",
        )
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Joined files carry these marks in the middle too.
    return text.replace("\ufeff", "").replace("\x1a", "")


def _characters(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    probe = data[:4096]
    even, odd = probe[::2].count(0), probe[1::2].count(0)
    if max(even, odd) > len(probe) / 5 and min(even, odd) < max(even, odd) / 5:
        return data.decode("utf-16-le" if odd > even else "utf-16-be", errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        if error.reason == "unexpected end of data" and len(data) >= _PROBE_BYTES - 3:
            return data.decode("utf-8", errors="replace")
        start = data.rfind(b"\n", 0, error.start) + 1
    # UTF-8 with a stray byte pasted in is still UTF-8.
    probe = data[max(start - _PROBE_BYTES, 0) : start + _PROBE_BYTES]
    foreign = re.findall(r"[^\x00-\x7f]", probe.decode("utf-8", errors="replace"))
    if foreign.count("\ufffd") < len(foreign) / 3:
        return data.decode("utf-8", errors="replace")
    return data.decode(_code_page(data[start : start + _PROBE_BYTES]), errors="replace")


def _code_page(data: bytes) -> str:
    """The likeliest legacy code page. Digits are ASCII in all: only words can suffer."""
    sample = b"\n".join(line for line in data.split(b"\n") if not line.isascii())
    for encoding, words in _TELLTALES.items():
        if re.search(words, sample.decode(encoding, errors="replace"), re.I):
            return encoding
    # Western words have a lone accented letter; other scripts fill whole words with high bytes.
    if not re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){2}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    # A few words fit several code pages about equally well, and the commonest is then taken.
    matches = from_bytes(sample, cp_isolation=list(_CODE_PAGES), preemptive_behaviour=False)
    ranked = [
        (match.chaos > 0.05, _CODE_PAGES.index(name), name)
        for match in matches
        for name in match.could_be_from_charset
        if name in _CODE_PAGES
    ]
    return min(ranked)[2] if ranked else "cp1252"


def text_or_nothing(data: bytes) -> str:
    """For a look at how a file starts."""
    try:
        return decode(data)
    except InputError:
        return ""
