import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slidesim.core.errors import InputError
from slidesim.tabular import parse_table, read_table

VALUES = [[0, -1.5], [0.25, 1234.5], [0.5, 0.003]]


@pytest.mark.parametrize(
    "text",
    [
        "Slip (mm),Shear stress (kPa)\n0,-1.5\n0.25,1234.5\n0.5,3e-3\n",
        "Test 4, 2003\n\nslip_mm, shear_stress_kPa\n0, -1.5\n\n0.25, 1234.5\n0.5, 3D-3",
        "Title;\n;\nSlip;Shear stress\nmm;kPa\n0;-1,5\n0,25;1.234,5\n;\n0,5;0,003\n",
        "Slip [mm]\tShear stress [kPa]\n0\t−1,5\n0,25\t1 234,5\n0,5\t3,0E-03\n",
        "# Slip (mm)   Shear stress (kPa)\n# ---\n 0 -1.5\n# pause\n .25 1234.5\n .5 .003\nEnd\n",
        '"Slip, mm","Shear stress, kPa"\n"0","-1.5"\n"0.25","1,234.5"\n"0.5","0.003"\n',
        '"Slip / mm","Shear stress / kPa"\n"0","-1,5"\n"0,25","1234,5"\n"0,5","0,003"\n',
        '"Slip\n(mm)","Shear stress\n(kPa)"\n0,-1.5\n0.25,1234.5\n0.5,0.003\n',
        "SLIP (mm),SHEAR STRESS (kPa)\n0,-1.5,\n0.25,1234.5,\n0.5,0.003,\n",
        ",Slip (mm),Shear stress (kPa)\n,0,-1.5\n,0.25,1234.5\n,0.5,0.003\n",
        "Slip in mm | Shear stress in kPa\n0 | -1.5\n0.25 | 1234.5\n0.5 | 0.003\n",
    ],
)
def test_one_table_saved_in_many_ways(text):
    table = parse_table(text, "x")
    assert table.values.tolist() == VALUES
    assert [heading.unit for heading in table.headings] == ["mm", "kPa"]
    assert (table.find("slip"), table.find("tau", "shear_stress"), table.find("z")) == (0, 1, None)


@given(
    st.lists(st.tuples(*[st.floats(-1e9, 1e9)] * 3), min_size=1, max_size=30),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("  ", "."), (" ", ",")]),
)
def test_any_numbers_come_back_exactly(rows, marks):
    separator, decimal = marks
    text = "\n".join(separator.join(f"{x:.17e}".replace(".", decimal) for x in row) for row in rows)
    np.testing.assert_array_equal(parse_table(text, "x").values, rows)


def test_commas_between_whole_numbers():
    assert parse_table("1,5\n2,7\n3,4\n", "x").values.tolist() == [[1, 5], [2, 7], [3, 4]]
    assert parse_table("a,b\n9,5\n2,7\n", "x").values.tolist() == [[9, 5], [2, 7]]
    assert parse_table("9,5\n2,7\n1,4\n", "x").values.ravel().tolist() == [9.5, 2.7, 1.4]
    assert parse_table("0,05\n1,25\n", "x").values.ravel().tolist() == [0.05, 1.25]


def test_text_columns_and_missing_cells():
    table = parse_table('id,x,y\n"Big, old slide",1.5,2\nA 7,,3\n\nB,4.5,#N/A\n', "x.csv")
    assert table.text == {0: ["Big, old slide", "A 7", "B"]}
    np.testing.assert_array_equal(table.values[:, 1:], [[1.5, 2], [np.nan, 3], [4.5, np.nan]])
    with pytest.raises(InputError, match=r"x\.csv, line 5: column y has no finite number"):
        table.column(2)


def test_line_numbers_hold_through_a_long_file(tmp_path):
    lines = ["x y z", *(f"{n} {n}.5 -{n}" if n % 1000 else "" for n in range(2, 60_000))]
    path = tmp_path / "scan.xyz"
    path.write_text("\n".join(lines), encoding="utf-16")
    table = read_table(path)
    np.testing.assert_array_equal(table.column(0), table.lines)
    assert len(table.values) == 60_000 - 2 - 59
    lines[50_000] = "1 2 three"
    with pytest.raises(InputError, match="line 50001: 'three' is not a number"):
        parse_table("\n".join(lines), "x")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "is empty"),
        ("x,y\n", "no rows of numbers"),
        ("x,y\nabout 0.5,1\n1.5,2\n2.5,3\n", "line 2: 'about 0.5'"),
        ("site,x,y\nA,about 0.5,1\nB,1.5,2\nC,2.5,3\n", "line 2: 'about 0.5'"),
        ('x,y,note\n1.5,2,"wet,\nloose"\n2.5,3,dry\n3.5,4x,dry\n4.5,5,dry\n', "line 5: '4x'"),
        ("1.5,2\n2.5,3\n3.5,4x\n", "line 3: '4x'"),
        ("1.5,2\n2.5,3,4\n3.5,4\n4.5,5\n", "line 2: has 3 values"),
        ("1.5 2 3\n2.5 3\n3.5 4 5\n", "line 2: has 2 values"),
        ("0,01,0,5\n0,02,0,25\n", "both between columns and as the decimal"),
        ("0,5;1,25\n0,75;1.234\n", "line 2: '1.234' may hold thousands or decimals"),
    ],
)
def test_what_could_be_misread_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_table(text, "x")


@pytest.mark.parametrize("rows", [3, 40, 2000])
def test_a_header_far_longer_than_the_table(rows):
    remarks = "A remark on the station, its site and its instrument\n" * 900
    table = parse_table(remarks + "t;a\n" + "0,5;1,25\n" * rows, "long.csv")
    assert table.values.tolist() == [[0.5, 1.25]] * rows


@pytest.mark.parametrize(
    ("first", "second", "note"),
    [('"a ""slump"",\n4,5 m deep"', "dry", 'a "slump", 4,5 m deep'), ('"', '"', "")],
    ids=["a line break in a cell", "ditto marks"],
)
def test_quotes_lose_no_row(first, second, note):
    rows = ["x,y,note", "0.5,1,wet", f"1.5,2,{first}", f"2.5,3,{second}", "3.5,4,dry"]
    table = parse_table("\n".join(rows), "x")
    assert table.values[:, :2].tolist() == [[0.5, 1], [1.5, 2], [2.5, 3], [3.5, 4]]
    assert table.text[2][1] == note
