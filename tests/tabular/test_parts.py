"""Tables in workbooks and archives."""

import gzip

import numpy as np
import pytest

from slidesim.core.errors import InputError
from slidesim.tabular import archives, file_of, read_table
from tests.tabular.books import ods, xlsx, zipped

HEAD = ["Slip (mm)", "Shear (kPa)"]
ROWS = [[0, 1.234], [0.1 + 0.7, 1500], [2.5, -3e-7]]
CSV = "Slip (mm),Shear (kPa)\n" + "".join(f"{a},{b}\n" for a, b in ROWS)
BOOKS = {
    "xlsx": lambda: xlsx(Data=[HEAD, *ROWS]),
    "ods": lambda: ods([HEAD, *ROWS]),
    "a title, a margin and a note": lambda: xlsx(
        Notes=[["Tested in March"]],
        Data=[[], [None, "Test 4"], [None, *HEAD, None, "Area", 25], *([None, *r] for r in ROWS)],
    ),
    "numbers as text": lambda: xlsx(Data=[HEAD, ["0", 1.234], ["0,8", "1500"], ["2,5", -3e-7]]),
    "a hidden sheet": lambda: xlsx(["Old"], Data=[HEAD, *ROWS], Old=[[1, 2], [3, 4]]),
    "zip": lambda: zipped({"README.txt": "1 2\n3 4\n", "a/b.csv": CSV, "c.png": b"\x89\0\1\2"}),
    "gzip": lambda: gzip.compress(CSV.encode("utf-16")),
    "a workbook in a zip": lambda: zipped({"a.xlsx": xlsx(Data=[HEAD, *ROWS])}),
}


@pytest.fixture
def save(tmp_path):
    def write(data):
        (tmp_path / "tests.dat").write_bytes(data)
        return tmp_path / "tests.dat"

    return write


@pytest.mark.parametrize("kind", BOOKS)
def test_the_table_is_the_same_however_it_is_packed(save, kind):
    table = read_table(save(BOOKS[kind]()))
    np.testing.assert_allclose(table.values, ROWS, rtol=1e-14)
    assert [heading.unit for heading in table.headings] == ["mm", "kPa"]


def test_one_of_several_tables_is_named_after_the_file(save):
    file = save(xlsx(First=[[1, 2], [3, 4]], Second=[HEAD, *ROWS]))
    with pytest.raises(InputError, match=r"'First', 'Second'.* tests\.dat/First"):
        read_table(file)
    with pytest.raises(InputError, match=r"holds no 'Third'\. It holds 'First', 'Second'"):
        read_table(file / "Third")
    assert read_table(file / "second").values.shape == (3, 2)
    assert file_of(file / "second") == file


@pytest.mark.parametrize("hole", [None, "#DIV/0!", "=A1"])
def test_a_cell_with_no_value_is_named_by_its_sheet_and_row(save, hole):
    table = read_table(save(xlsx(Data=[[], ["Slip"], [1.5], [2.5], [hole], [3.5], [4.5]])))
    with pytest.raises(InputError, match="sheet 'Data', row 5: column Slip"):
        table.column(0)


def test_one_limit_serves_all_that_is_packed_inside(save, monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 15_000)
    inner = zipped({"a.csv": "1,2\n" * 2500})
    assert len(read_table(save(zipped({"a.zip": inner}))).values) == 2500
    for data in (zipped({"a.zip": inner, "b.zip": inner}), xlsx(Data=ROWS * 500)):
        with pytest.raises(InputError, match="too large when unpacked"):
            read_table(save(data))


@pytest.mark.parametrize(
    ("make", "problem"),
    [
        (lambda: xlsx(Data=[]), "nothing in it"),
        (lambda: xlsx(Data=ROWS)[:-200], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be read as a workbook"),
        (lambda: zipped({"a": zipped({"b": zipped({"c": zipped({"d": CSV})})})}), "too deep"),
    ],
)
def test_a_bad_workbook_or_archive_is_refused(save, make, problem):
    with pytest.raises(InputError, match=rf"tests\.dat.*{problem}"):
        read_table(save(make()))


@pytest.mark.parametrize("first", [["about 0", 1], [0, "~1.5"], [None, 0]])
def test_a_spoilt_first_row_does_not_pass_for_headings(save, first):
    with pytest.raises(InputError, match="row 2"):
        read_table(save(xlsx(Data=[HEAD, first, *ROWS]))).column(0)
