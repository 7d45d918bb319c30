"""Bedding from field readings: their notations, their interpolation, and bad ones."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pyogrio.raw
import pytest
import shapely
from pyproj import Transformer

from slidesim import InputError, plot
from slidesim.gis.attitudes import attitude_of
from slidesim.gis.planes import PlaneField
from tests.analyses.map.samples import SHAPE, UTM, box, geojson, mapped, raster, warnings_of

WEST, NORTH = 500_000, 4_000_000


def normal(dip, direction):
    dip, direction = np.radians(dip), np.radians(direction)
    parts = np.sin(dip) * np.sin(direction), np.sin(dip) * np.cos(direction), np.cos(dip)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def between(first, second):
    return np.degrees(np.arccos(np.abs(np.vecdot(normal(*first), normal(*second))).clip(0, 1)))


def from_readings(text, name="readings.csv", encoding="utf-8", **layers):
    Path(name).write_text(text, encoding=encoding)
    return mapped({"plane": "bedding", "bedding": name, **layers})


@pytest.mark.parametrize(
    "fields",
    [
        *({"bedding": text} for text in ("120/35", "35/120", "120 / 35°", "120-35", "35→120")),
        *({"Attitude": text} for text in ("N30E 35SE", "n30°e, 35°se", "S30W/35SE", "N30E35E")),
        *({"S0": text} for text in ("030/35SE", "210/35 SE", "120/35SE", "N030 35", "35 to S60E")),
        {"bedding": "300/145 overturned"},
        {"Strike/Dip": "030/35"},
        {"Dip/DipDir": "35/120"},
        {"dip direction / dip": "120/35"},
        {"Dip (°)": "35,0", "Dip_Dir": "120"},
        {"DIP": "35", "STRIKE": "30"},
        {"dip": "35SE", "strike": "N30E"},
        {"dip": "35", "strike": "210", "dip direction": "south-east"},
        {"dip": "35", "strike": "210", "dip_direction": "120"},
        {"dip": "145", "dip_direction": "300", "overturned": "yes"},
        {"dip": "35", "azimuth": "120", "type": "overturned bedding", "reading": "7"},
    ],
    ids=str,
)
def test_one_plane_in_every_notation(fields):
    assert attitude_of(fields, None)[:2] == pytest.approx((35, 120))


@pytest.mark.parametrize(
    ("text", "convention", "plane"),
    [
        ("120/35", "right-hand-rule", (35, 210)),
        ("120/35", "left-hand-rule", (35, 30)),
        ("N40W 20SW", "left-hand-rule", (20, 230)),
        ("N40W 20NE", None, (20, 50)),
        ("E-W 60N", None, (60, 0)),
        ("N10E vertical", None, (90, 100)),
        ("020/15", None, (15, 20)),
        ("horizontal", None, (0, 0)),
    ],
)
def test_conventions(text, convention, plane):
    assert attitude_of({"bedding": text}, convention)[:2] == pytest.approx(plane)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"bedding": "120/135"}, "overturned"),
        ({"dip": "110", "strike": "5", "overturned": "no"}, "above 90"),
        ({"dip": "110", "strike": "5", "note": "not overturned"}, "above 90"),
        ({"bedding": "N45E 30NE"}, "cannot dip to the NE"),
        ({"dip": "30", "strike": "10", "dip_direction": "20"}, "not square"),
        ({"dip": "30", "dip_direction": "400"}, "0 to 360"),
        ({"dip": "30"}, "no dip direction"),
        ({"strike": "30"}, "no dip"),
        ({"dip": "-30", "strike": "0"}, "cannot be read"),
    ],
)
def test_a_reading_that_is_no_plane(fields, words):
    with pytest.raises(InputError, match=words):
        attitude_of(fields, None)


FOLDS = {
    "across north": lambda x, y: (30 + 10 * y, 300 + 120 * x),
    "through the vertical": lambda x, y: (40 + 100 * x, 80 + 20 * y),
    "over a crest": lambda x, y: (np.degrees(np.arctan(0.8 * np.sin(4 * x + y - 2))), 70),
}


@pytest.mark.parametrize("fold", FOLDS.values(), ids=FOLDS)
def test_readings_give_a_fold_back_within_three_degrees(fold):
    rng = np.random.default_rng(0)
    stations = np.indices((12, 12)).reshape(2, -1).T / 11 + rng.uniform(-0.02, 0.02, (144, 2))
    cells = rng.random((3000, 2))
    field = PlaneField(3000 * stations, *np.broadcast_arrays(*fold(*stations.T)))
    found = field.at(3000 * cells)
    assert between(found[:2], fold(*cells.T)).max() < 3
    assert between(field.at(3000 * stations)[:2], fold(*stations.T)).max() < 1e-4
    assert np.array_equal(np.array(found)[:, 7:9], field.at(3000 * cells[7:9]))


def test_steep_beds_that_dip_apart_meet_in_the_vertical_and_their_scatter_shows():
    field = PlaneField(np.array([[0.0, 0], [200, 0]]), np.array([85.0, 85]), np.array([90.0, 270]))
    dip, _, distance, scatter = field.at(np.array([[100.0, 0]]))
    assert (dip[0], distance[0], scatter[0]) == pytest.approx((90, 100, 5))


def test_a_map_from_readings_is_the_map_from_their_plane():
    plain = mapped({"plane": "bedding", "bedding_dip_deg": 20, "bedding_dip_direction_deg": 135})
    x, y = WEST + 75, NORTH - 45
    lon, lat = Transformer.from_crs(UTM, 4326, always_xy=True).transform(x, y)
    point = {"type": "Point", "coordinates": [lon, lat]}
    feature = {"type": "Feature", "geometry": point, "properties": {"Strike": 45, "Dip": 20.0}}
    european = "North East sheet, with x and y\n\n"
    european += f"Lat;Lon;Dip (°);Dip direction\n{lat};{lon};20,0;135\n;;;\n"
    for result in (
        from_readings(f"x,y,bedding\n{x},{y},N45E 20SE\n"),
        from_readings(european.replace(".", ","), encoding="cp1252"),
        from_readings(json.dumps(feature), "readings.geojson"),
    ):
        assert plain["permanent_displacement"].max() > 0
        np.testing.assert_allclose(result.permanent_displacement, plain.permanent_displacement)
        assert float(result.bedding_distance[5, 5]) == pytest.approx(150, rel=1e-3)
    assert "right-hand rule" in warnings_of(result)
    axes = plot(result)["map"].axes[0]
    assert "20" in [text.get_text() for text in axes.texts]


@pytest.mark.parametrize("kind", ["raster", "polygons"])
def test_each_zone_keeps_to_its_own_readings(kind):
    if kind == "raster":
        zones = raster(
            "z.tif", np.tile(np.repeat([1, 2, 3], [4, 3, 3]), (SHAPE[0], 1)).astype("u1")
        )
    else:
        edges = enumerate([(0, 120), (120, 210), (210, 300)], 1)
        boxes = [box(WEST + a, NORTH - 300, WEST + b, NORTH, unit=n) for n, (a, b) in edges]
        zones = geojson("z.geojson", boxes)
    text = (
        f"x,y,dip,dip_direction\n{WEST + 110},{NORTH - 99},20,135\n{WEST + 130},{NORTH - 99},60,10"
    )
    result = from_readings(text, zones=zones)
    expected = [20] * 3 + [60] * 3 + [np.nan] * 2
    np.testing.assert_allclose(result.bedding_dip[3, 1:-1], expected, rtol=1e-6)
    assert np.isnan(result.permanent_displacement[3, 8])
    assert "no readings in zone 3" in warnings_of(result)

    own = {"3": {"bedding_dip_deg": 5, "bedding_dip_direction_deg": 135}}
    result = from_readings(text, zones=zones, zone=own)
    assert (float(result.bedding_dip[3, 8]), "no readings" in warnings_of(result)) == (5, False)


def test_a_layer_of_a_geopackage_and_a_sheet_of_a_workbook():
    points = shapely.to_wkb(shapely.points([[WEST + 50, NORTH - 50]]))
    book = openpyxl.Workbook()
    for name, reading in (("joints", "200/80"), ("beds", "N45E 20SE")):
        columns = [np.array([reading], dtype=object)]
        options = {"layer": name, "crs": UTM, "geometry_type": "Point"}
        pyogrio.raw.write("field.gpkg", points, columns, ["attitude"], **options)
        sheet = book.create_sheet(name)
        for row in (["Easting", "Northing", "Attitude"], [WEST + 50, NORTH - 50, reading]):
            sheet.append(row)
    book.save("field.xlsx")
    for file in ("field.gpkg", "field.xlsx"):
        result = mapped({"plane": "bedding", "bedding": f"{file}/beds"})
        assert float(result.bedding_dip_direction[3, 3]) == pytest.approx(135)
    with pytest.raises(InputError, match=r"field.gpkg/NAME to one of"):
        mapped({"plane": "bedding", "bedding": "field.gpkg"})


def test_readings_in_the_wrong_place_are_named():
    head, good = "x,y,dip,dip_direction\n", f"{WEST + 50},{NORTH - 50},20,135\n"
    result = from_readings(f"{head}{good}{WEST + 9000},{NORTH},80,0\n")
    assert "outside the map, at line 3" in warnings_of(result)
    assert float(result.bedding_dip.max()) == pytest.approx(20)

    x, y = Transformer.from_crs(UTM, 3857, always_xy=True).transform(WEST + 50, NORTH - 50)
    with pytest.raises(InputError, match=r"outside the map.*CRS"):
        from_readings(f"{head}{x},{y},20,135\n")
    stated = from_readings(f"{head}{x},{y},20,135\n", layer={"bedding": {"crs": 3857}})
    assert float(stated.reading_x[0]) == pytest.approx(WEST + 50)

    with pytest.raises(InputError, match=r"readings.csv, line 3: the dip is 120.*overturned"):
        from_readings(head + good + good.replace(",20,", ",120,"))
    with pytest.raises(InputError, match="has no readings"):
        from_readings(f"x,y,slope\n{WEST + 50},{NORTH - 50},20\n")
    with pytest.raises(InputError, match="each give the bedding"):
        from_readings(head + good, bedding_dip_deg=20)
