import pytest

from slidesim.core.errors import InputError
from slidesim.tabular import read_text


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        *(
            ("Böschung 边坡", f"utf-{form}")
            for form in ("8", "8-sig", "16", "16-le", "16-be", "32")
        ),
        ("Böschung, 20° – cm/s²", "cp1252"),
        ("顺层滑坡", "gbk"),
        ("斜面の崩壊", "cp932"),
        ("Оползень на склоне", "cp1251"),
        ("Örnekleme aralığı, İvme", "cp1254"),
        ("取樣頻率與單位", "big5"),
        ("Aceleração máxima", "cp1252"),
    ],
)
def test_encodings_and_line_ends(tmp_path, words, encoding, newline):
    text = f'title = "{words}"\ndip_deg = 20\n'
    path = tmp_path / "a.toml"
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert read_text(path) == text


def test_a_character_astride_the_first_block_survives(tmp_path):
    text = "x" + "é" * 70_000
    path = tmp_path / "a.txt"
    path.write_text(text, encoding="utf-8")
    assert read_text(path) == text


def test_a_stray_byte_does_not_spoil_utf8(tmp_path):
    path = tmp_path / "a.txt"
    path.write_bytes("Böschung 边坡\n".encode() + b"# \xe9\n")
    assert read_text(path) == "Böschung 边坡\n# \ufffd\n"


def test_what_cannot_be_read_is_named(tmp_path):
    (tmp_path / "binary").write_bytes(bytes(range(256)))
    (tmp_path / "book").write_bytes(b"PK\x03\x04")
    (tmp_path / "long").write_bytes(b"x" * 1001)
    causes = {"none": "no such", "": "folder", "binary": "binary", "book": "CSV", "long": "large"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause) as refusal:
            read_text(tmp_path / name, max_bytes=1000)
        assert str(refusal.value).startswith(str(tmp_path / name))
