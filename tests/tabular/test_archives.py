import gzip
import io
import random
import struct
import zipfile

import pytest

from slidesim.core.errors import InputError
from slidesim.tabular.archives import gunzip, unzip


def packed(members, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def patched(data, offset, value):
    """The archive with a field of its first directory entry overwritten."""
    start = data.index(b"PK\x01\x02") + offset
    return data[:start] + value + data[start + len(value) :]


def test_folders_and_desktop_clutter_are_passed_over():
    clutter = ["site/", "__MACOSX/site/._a.txt", "site/.DS_Store", "Thumbs.db", "~$book.xlsx"]
    data = packed({"site\\a.txt": b"1", **dict.fromkeys(clutter, b""), "./b.txt": b"2"})
    assert unzip(data) == {"site/a.txt": b"1", "./b.txt": b"2"}


def test_the_limits_count_all_members_together():
    data = packed({"a": bytes(600), "b": bytes(600)})
    assert len(unzip(data, max_bytes=1200, max_members=2)) == 2
    with pytest.raises(InputError, match="too large when unpacked"):
        unzip(data, max_bytes=1199)
    with pytest.raises(InputError, match="holds 2 files"):
        unzip(data, max_members=1)


def test_gzip_has_the_same_limit():
    assert gunzip(gzip.compress(bytes(100)), max_bytes=100) == bytes(100)
    with pytest.raises(InputError, match="too large when unpacked"):
        gunzip(gzip.compress(bytes(101)), max_bytes=100)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (patched(packed({"a": bytes(5000)}), 24, struct.pack("<I", 10)), "damaged"),
        (patched(packed({"a": b"1"}), 8, b"\x01"), "password"),
        (packed({"a": b"1"})[:-30], "damaged"),
        (packed({"a": b"1"}, zipfile.ZIP_BZIP2), "Unpack it first"),
        (packed({"folder/": b""}), "no files"),
    ],
    ids=["false size", "encrypted", "cut off", "bzip2", "empty"],
)
def test_a_bad_archive_says_what_is_wrong(data, words):
    with pytest.raises(InputError, match=words):
        unzip(data, max_bytes=1000)


def test_a_changed_byte_never_changes_the_contents():
    content = b"0.01 0.25\n" * 40
    rng = random.Random(1)
    ways = {packed({"a.txt": content}): lambda d: [*unzip(d).values()]}
    ways[gzip.compress(content, mtime=0)] = lambda d: [gunzip(d)]
    for data, unpack in ways.items():
        for _ in range(400):
            changed = bytearray(data)
            changed[rng.randrange(len(data))] = rng.randrange(256)
            try:
                found = unpack(bytes(changed))
            except InputError:
                continue
            assert found == [content]
