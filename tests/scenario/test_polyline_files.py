"""A section's lines from tables and drawings."""

import hashlib
import json
import sys

import ezdxf
import jsonschema
import numpy as np
import openpyxl
import pytest

import slidesim
from slidesim.results.stored import stored_warnings
from slidesim.scenario.schema import scenario_schema
from tests.cases import noise
from tests.geometry.examples import SECTION, WEDGE, coulomb, on_joints, solved

GROUND, BASE = SECTION["ground"], SECTION["base"]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(**keys):
    """The slope, and the codes of the warnings."""
    scenario = on_joints(SECTION | keys, coulomb(30))
    return scenario.slope, [warning.code for warning in scenario.polyline_files.warnings]


def draw(units=6, **layers):
    drawing = ezdxf.new(units=units)
    for layer, lines in layers.items():
        for points in lines:
            drawing.modelspace().add_lwpolyline(points, dxfattribs={"layer": layer})
    drawing.saveas("cut.dxf")
    return drawing


@pytest.mark.parametrize(
    ("text", "scale", "codes"),
    [
        ("x (m),y (m)\n0,0\n30,4\n90,30\n", 1, []),
        ("Profile A\n\nX [m];Elevation [m]\n90,0;30,0\n30,0;4,0\n0,0;0,0\n", 1, []),
        ("y_ft,x_ft\n0,0\n4,30\n4,30\n30,90\n", 0.3048, []),
        ("no,x (cm),z (m)\n1,0,0\n2,3000,4\n3,9000,30\n", 1, []),
        ("x (m),ground (m),base (m)\n0,0,0\n20,20,\n30,30,4\n90,30,30\n", 1, []),
        ("line,x (m),y (m)\nGround,0,0\nGround,9,9\nBase,0,0\nBase,30,4\nBase,90,30\n", 1, []),
        ("0 0\n30 4\n90 30\n", 1, ["unit-assumed"]),
    ],
)
def test_a_table(text, scale, codes, tmp_path):
    (tmp_path / "base.csv").write_text(text, encoding="utf-8")
    slope, found = read(base="base.csv", ground=np.multiply(GROUND, scale).tolist())
    np.testing.assert_allclose(slope.base, np.multiply(BASE, scale))
    assert found == codes


def test_the_sheets_of_a_workbook():
    book = openpyxl.Workbook()
    for name, points in (("Ground", GROUND), ("Base", BASE)):
        sheet = book.create_sheet(name)
        for row in (["x (m)", "y (m)"], *points):
            sheet.append(row)
    book.save("site.xlsx")
    slope, _ = read(ground="site.xlsx/Ground", base="site.xlsx/base")
    assert (slope.ground, slope.base) == (GROUND, BASE)


@pytest.mark.parametrize(
    ("code", "scale", "keys", "codes"),
    [
        (6, 1, {}, []),
        (4, 1000, {}, []),
        (2, 1 / 0.3048, {}, []),
        (0, 1, {}, ["unit-assumed"] * 2),
        (0, 100, {"file_units": "cm"}, []),
        (4, 1, {"file_units": "m"}, ["units-overridden"] * 2),
    ],
)
def test_a_drawing_in_its_units(code, scale, keys, codes):
    ground, base = (np.multiply(line, scale).tolist() for line in (GROUND, BASE))
    draw(code, Ground=[ground[::-1]], slip=[base[1:], base[1::-1]], frame=[[(0, 0), (1, 1)]])
    slope, found = read(ground="cut.dxf", base="cut.dxf/Slip", **keys)
    np.testing.assert_allclose([slope.ground, slope.base], [GROUND, BASE], atol=1e-12)
    assert found == codes


def test_loose_lines_with_a_vertical_face_are_joined():
    ground, drawing = [[0, 0], [0, 10], [0, 30], [120, 30]], draw()
    for start, end in ((3, 2), (1, 2), (1, 0)):
        drawing.modelspace().add_line(ground[start], ground[end])
    drawing.save()
    assert read(ground="cut.dxf")[0].ground == ground


def test_a_slope_that_faces_right_is_mirrored():
    draw(ground=[np.multiply(GROUND, (-1, 1))], base=[np.multiply(BASE, (-1, 1))])
    slope, codes = read(ground="cut.dxf", base="cut.dxf")
    assert (slope.ground, slope.base, codes) == (GROUND, BASE, ["section-mirrored"])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("none.csv", "there is no file none.csv"),
        ("cut.dxf", "Those with lines are GAP, ARC, LOOP; name one"),
        ("cut.dxf/gap", "layer GAP: its lines do not meet at x = 30"),
        ("cut.dxf/arc", "straight segments"),
        ("cut.dxf/loop", "closed outline"),
        ("short.dxf", "damaged"),
        ("words.dxf", "damaged"),
        ("hole.csv", "line 3: a point needs both"),
        ("xyz.csv", "not clear which columns"),
        ("unit.csv", "'kPa' is no known unit of length"),
    ],
)
def test_a_file_that_cannot_be_used(name, words, tmp_path):
    gap, arc = [BASE[:2], [(31, 4), (90, 30)]], [(0, 0, 0, 0, 0.3), (90, 30)]
    draw(gap=gap, arc=[arc], loop=[[*BASE, BASE[0]]])
    for file, text in {
        "short.dxf": (tmp_path / "cut.dxf").read_text(encoding="utf-8")[:3000],
        "words.dxf": "no drawing",
        "hole.csv": "x,y\n0,0\n30,\n90,30\n",
        "xyz.csv": "x,y,z\n0,0,0\n90,5,30\n",
        "unit.csv": "x (m),y (kPa)\n0,0\n90,30\n",
    }.items():
        (tmp_path / file).write_text(text, encoding="utf-8")
    with pytest.raises(slidesim.InputError, match=f"^slope.base: .*{words}"):
        read(base=name)


def test_the_extra_is_named_when_it_is_missing(monkeypatch):
    draw(base=[BASE])
    monkeypatch.setitem(sys.modules, "ezdxf.filemanagement", None)
    with pytest.raises(slidesim.InputError, match=r"slidesim\[dxf\]"):
        read(base="cut.dxf")


def test_a_result_keeps_the_points_and_the_digest(tmp_path):
    draw(0, base=[BASE])
    digest = hashlib.sha256((tmp_path / "cut.dxf").read_bytes()).hexdigest()
    result = solved(SECTION | {"base": "cut.dxf"}, coulomb(25, 20))
    result.to_netcdf("result.nc")
    (tmp_path / "cut.dxf").unlink()
    assert json.loads(result.attrs["input_sha256"]) == {"cut.dxf": digest}
    assert [warning.code for warning in stored_warnings(result)] == ["unit-assumed"]
    again = slidesim.run(slidesim.load_scenario("result.nc"))
    assert again["static_factor_of_safety"] == pytest.approx(1.65981, abs=1e-5)


def test_a_sweep_over_files():
    bases = [BASE, [[0, 0], [30, 8], [80, 30]]]
    draw(0, a=[np.multiply(bases[0], 100)], b=[np.multiply(bases[1], 100)])

    def swept(values, **keys):
        sweep = {"vary": {"slope.base": values}}
        return slidesim.sweep(on_joints(SECTION | keys, coulomb(25), noise(0), sweep=sweep))

    found = swept(["cut.dxf/a", "cut.dxf/b"], file_units="cm")
    np.testing.assert_allclose(
        found["permanent_displacement"], swept(bases)["permanent_displacement"]
    )
    assert {"cut.dxf/a", "cut.dxf/b"} < json.loads(found.attrs["input_sha256"]).keys()


@pytest.mark.parametrize("more", [{}, {"sweep": {"vary": {"joints.a.friction_deg": [20, 30]}}}])
def test_the_schema_knows_files_and_named_joints(more):
    validator = jsonschema.Draft202012Validator(scenario_schema())
    for slope in (SECTION | {"base": "cut.dxf/base"}, SECTION, WEDGE | {"dip_deg": 90}):
        document = {"slope": slope | {"joints": ["a", "a"]}, **more}
        validator.validate(document | {"joints": {"a": coulomb(30)}})
        assert not validator.is_valid(document | {"joints": {"a": coulomb(30, frction_deg=1)}})
