import json
import socket
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import shapely
from pyogrio.raw import write
from pyproj import Transformer

from slidesim import InputError, inventory_score
from slidesim.gis.features import feature_numbers, read_features
from slidesim.gis.grid import Grid, parse_crs
from tests.analyses.map.samples import (
    COULOMB,
    PLACE,
    SHAPE,
    UTM,
    box,
    geojson,
    mapped,
    random,
    raster,
)
from tests.tabular.books import xlsx

GRID = Grid(SHAPE, PLACE, parse_crs(UTM))
WEST = shapely.box(500_000, 3_999_000, 500_150, 4_000_000)
EAST = shapely.box(500_150, 3_999_000, 500_300, 4_000_000)
HALVES = np.tile(np.repeat([0, 1], 5), (8, 1))


def vector(name, shapes=(WEST, EAST), crs=UTM, options=(), **fields):
    if crs != UTM:
        move = Transformer.from_crs(UTM, crs, always_xy=True).transform
        shapes = shapely.transform(shapes, lambda points: np.column_stack(move(*points.T)))
    fields = fields or {"unit": ["a"] * len(shapes)}
    columns = [
        np.array(v, dtype=object if isinstance(v[0], str) else None) for v in fields.values()
    ]
    kind = {"geometry_type": shapes[0].geom_type, "crs": crs}
    write(name, shapely.to_wkb(shapes), columns, list(fields), **kind, **dict(options))
    return name


def packed(name, pattern, folder="data/"):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(Path().glob(pattern)):
            archive.write(file, folder + file.name)
            archive.writestr(f"__MACOSX/{folder}._{file.name}", b"\0\5")
    return name


def read(name, **options):
    return read_features(Path(name), GRID, **options)


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", "EPSG:2229", "+proj=laea +lat_0=36 +lon_0=-117"])
@pytest.mark.parametrize("name", ["z.shp", "z.gpkg"])
@pytest.mark.parametrize("zipped", [False, True])
def test_zones_in_any_format_and_crs(name, crs, zipped):
    vector(name, crs=crs, Unit=["grès", "砂岩"], Phi=[28, 35])
    layers = {"zones": packed("all.zip", "z.*") if zipped else name, "zone_field": "unit"}
    result = mapped(layers, joint={**COULOMB, "friction_deg": "phi"})
    expected = np.tan(np.radians([28, 35])) / np.tan(np.radians(25))
    assert result.static_factor_of_safety.values[3, [4, 5]] == pytest.approx(expected)
    assert json.loads(result.zone.labels) == ["grès", "砂岩"]


@pytest.mark.parametrize("name", ["a b!c.v2", "x.zip!y", "géo 地質 [1]", "GPKG;x"])
def test_parts_in_any_letter_case_under_any_name(name):
    vector("z.shp", crs="EPSG:2229")
    for end in ("SHP", "Shx", "DBF", "pRJ"):
        Path(f"z.{end.lower()}").rename(f"{name if end == 'SHP' else name.upper()}.{end}")
    assert (feature_numbers(read(f"{name}.SHP"), GRID).whole() == HALVES).all()


def test_every_part_of_a_shapefile_is_among_the_inputs():
    attrs = str(mapped({"zones": vector("z.shp")}).attrs)
    assert "z.dbf" in attrs
    assert "z.prj" in attrs


@pytest.mark.parametrize(
    ("text", "encoding", "cpg"),
    [
        ("Łupek", "cp1250", "1250"),
        ("Łupek", "ISO-8859-2", "88592"),
        ("Сланец", "cp1251", "ANSI 1251\r\n"),
        ("砂岩", "GBK", "936"),
        ("頁岩", "CP932", "SJIS"),
        ("Grès", "UTF-8", "65001"),
        ("Grès", "UTF-8", None),
        ("Grès", "cp1252", None),
        ("Grès", "cp1252", "UTF-8"),
        ("Grès", "cp1252", "hex"),
    ],
)
def test_encodings(text, encoding, cpg):
    vector("z.shp", options={"encoding": encoding}, **{text[:4]: [text, "a"]})
    Path("z.cpg").unlink(missing_ok=True)
    if cpg:
        Path("z.cpg").write_text(cpg)
    assert read("z.shp")[0].properties == {text[:4]: text}


@pytest.mark.parametrize("kind", ["gpkg", "zip"])
def test_a_layer_is_picked(kind):
    def add(layer, shapes):
        if kind == "gpkg":
            return vector("all.gpkg", shapes, options={"layer": layer})
        vector(f"{layer}.shp", shapes)
        return packed("all.zip", "*.[sdp][hbr][pxfj]")

    add("faults", [WEST.exterior.simplify(0).reverse().difference(EAST)])
    add("wells", [WEST.centroid])
    name = add("West", [WEST])
    assert np.isnan(mapped({"zones": name}).permanent_displacement[3, 7])
    add("east", [EAST])
    with pytest.raises(InputError, match=r"map.zone_layer to one of (West, east|east, West)$"):
        mapped({"zones": name})
    assert np.isnan(mapped({"zones": name, "zone_layer": "EAST"}).permanent_displacement[3, 2])
    with pytest.raises(InputError, match="no layer eats; did you mean east"):
        mapped({"zones": name, "zone_layer": "eats"})
    assert inventory_score(mapped(), name, layer="west").landslides == 24


def test_a_geopackages_own_key_is_a_property():
    vector("z.gpkg", options={"layer_options": {"FID": "code"}}, code=[7, 9])
    assert [feature.properties for feature in read("z.gpkg")] == [{"code": 7}, {"code": 9}]


@pytest.mark.parametrize("name", ["z.shp", "z.shx", "z.dbf", "z.gpkg", "z.zip", "z.geojson"])
def test_a_file_cut_anywhere_is_refused(name):
    for made in ("z.shp", "z.gpkg", "z.geojson"):
        vector(made)
    Path(packed("all.zip", "z.[sdp]??")).rename("z.zip")
    data = Path(name).read_bytes()
    for size in np.linspace(0, len(data) * 0.95, 12).astype(int):
        Path(name).write_bytes(data[:size])
        with pytest.raises(InputError, match=r"^z\.") as refusal:
            read("z.shp" if name[2:] in ("shx", "dbf") else name)
        assert "slidesim-" not in str(refusal.value)


def test_missing_parts():
    vector("z.shp")
    Path("z.prj").unlink()
    with pytest.raises(InputError, match=r"names no CRS.*map\.crs"):
        read("z.shp")
    assert mapped({"zones": "z.shp", "crs": UTM}).zone.values[3, 3] == 0
    with pytest.raises(InputError, match=r"Name the \.shp"):
        mapped({"zones": "z.dbf"})
    Path("z.dbf").unlink()
    with pytest.raises(InputError, match=r"\.dbf file is missing"):
        read("z.shp")


def test_geojson_as_people_write_it():
    west, east = box(*WEST.bounds, a=1, b=[1], d="2020/01/02"), box(*EAST.bounds, a="x", c=True)
    west["geometry"]["coordinates"][0].pop()  # an open ring
    east["geometry"]["coordinates"][0] = [[*xy, 5] for xy in east["geometry"]["coordinates"][0]]
    east["geometry"] = {"type": "GeometryCollection", "geometries": [east["geometry"]]}
    empty = [{"geometry": None}, {"geometry": {"type": "Polygon", "coordinates": []}}]
    text = Path(geojson("z.txt", [{**west, "id": 7}, east, *empty])).read_text()
    Path("z.txt").write_text(text, encoding="utf-16")
    features = read("z.txt")
    assert (feature_numbers(features, GRID).whole() == HALVES).all()
    assert features[0].properties == {"id": 7, "a": 1, "b": [1], "d": "2020/01/02"}
    assert features[1].properties == {"a": "x", "c": True}


@pytest.mark.parametrize("position", [[1], [None, 2], ["a", "b"], [float("nan"), 1]])
def test_a_damaged_geometry_is_not_dropped(position):
    bad = box(*EAST.bounds)
    bad["geometry"]["coordinates"][0][2] = position
    with pytest.raises(InputError, match="feature 2"):
        read(geojson("z.json", [box(*WEST.bounds), bad]))


def test_a_polygon_that_crosses_itself_keeps_both_halves():
    corners = [(500_000, 3_999_760), (500_300, 4_000_000), (500_300, 3_999_760), (500_000, 4e6)]
    found = feature_numbers(
        read(vector("z.gpkg", [shapely.Polygon(corners)], "EPSG:4326")), GRID
    ).whole()
    assert found[3, 0] == found[3, 9] == 0


def test_no_file_leads_to_another_or_to_a_network():
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/a"
        link = {"type": "link", "properties": {"href": address, "url": address}}
        feature = box(-118, 35, -116, 37)
        for document in (
            {"CRS": link, **feature},
            {"geometry": feature["geometry"] | {"crs": link}},
        ):
            Path("link.json").write_text(json.dumps(document))
            with pytest.raises(InputError, match="CRS"):
                read("link.json")
            assert len(read("link.json", crs=parse_crs(4326))) == 1

        for source in (f"/vsicurl/{address}", Path(vector("real.shp")).resolve()):
            layer = (
                f'<OGRVRTLayer name="real"><SrcDataSource>{source}</SrcDataSource></OGRVRTLayer>'
            )
            virtual = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
            for name in ("v.shp", "v.gpkg", "v.geojson"):
                for text in (virtual, str(source)):
                    Path(name).write_text(text)
                    with pytest.raises(InputError, match=name):
                        read(name)
            assert len(read(geojson("v.json", [box(*WEST.bounds, note=virtual)]))) == 1
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_geopackage_with_a_linked_table_is_refused():
    with closing(sqlite3.connect(vector("z.gpkg"))) as database:
        database.executescript(
            "PRAGMA writable_schema = ON; INSERT INTO sqlite_master VALUES "
            "('table', 'o', 'o', 0, 'CREATE VIRTUAL TABLE o USING VirtualShape(other, UTF8, 0)')"
        )
    with pytest.raises(InputError, match="table o is a link"):
        read("z.gpkg")


def counts(score):
    return [int(score[name]) for name in ("landslides", "stable")]


def test_an_inventory_scores_alike_in_every_form():
    raster("dem.tif", random(0, 70))
    result = mapped({"pga_g": 0.2})
    slid = np.zeros(SHAPE, dtype=np.uint8)
    slid[1:-1, 1:-1] = random(0, 1, seed=3)[1:-1, 1:-1] > 0.7
    sizes = np.abs(result.permanent_displacement.values)
    a, b = sizes[slid == 1][:, None], sizes[(slid == 0) & ~np.isnan(sizes)]
    expected = np.mean((a > b) + (a == b) / 2)

    rows, columns = np.nonzero(slid)
    x, y = result.x.values[columns], result.y.values[rows]
    np.savetxt("p.csv", np.c_[x, y], delimiter=",", header="x,y", comments="")
    rows = [["X", "Y"], *np.c_[x, y].tolist()]
    Path("one.xlsx").write_bytes(xlsx(Slides=rows))
    Path("two.xlsx").write_bytes(xlsx(Old=rows[:3], New=rows))
    assert inventory_score(result, "two.xlsx", layer="Old").landslides == 2
    tiny = shapely.box(x + 2, y + 2, x + 4, y + 4)
    marked = {"is_landslide": [0] + [1] * len(x)}
    with pytest.warns(RuntimeWarning, match="is_landsli"):
        vector("marked.shp", [WEST.union(EAST), *tiny], **marked)
    finer = np.kron(slid, np.ones((3, 3), np.uint8))
    for inventory in (
        packed("table.zip", "p.csv"),
        "one.xlsx",
        "two.xlsx/New",
        vector("points.gpkg", shapely.points(x, y), "EPSG:4326"),
        vector("dissolved.shp", [shapely.multipolygons(tiny)]),
        "marked.shp",
        raster("mask.tif", slid),
        raster("white.tif", slid * 255, nodata=0),
        raster("numbered.tif", slid * np.arange(80).reshape(SHAPE).astype(np.int16)),
        raster("finer.tif", finer, PLACE @ PLACE.scale(1 / 3)),
    ):
        score = inventory_score(result, inventory)
        assert counts(score) == [a.size, b.size], inventory
        assert float(score.area_under_curve) == pytest.approx(expected), inventory


def test_ground_that_a_raster_leaves_unmapped_is_not_stable():
    values = np.where(HALVES, 255, np.indices(SHAPE)[1] == 2).astype(np.uint8)
    assert counts(inventory_score(mapped(), raster("a.tif", values, nodata=255))) == [6, 18]
    for bad, value in ((values, "255"), (values / 4, "0.25")):
        with pytest.raises(InputError, match=rf"b\.tif: holds the value {value}"):
            inventory_score(mapped(), raster("b.tif", bad))


@pytest.mark.parametrize("name", ["z.shp", "z.shx", "z.dbf", "z.prj", "z.gpkg", "z.geojson"])
def test_damaged_bytes_give_features_or_a_refusal(name):
    source = vector("z.shp" if name[2:] in ("shx", "dbf", "prj") else name)
    data, rng, refusals = np.fromfile(name, np.uint8), np.random.default_rng(1), []
    for _ in range(20):
        damaged, places = data.copy(), rng.choice(np.flatnonzero(data), 6)
        damaged[places] = rng.integers(0, 256, len(places))
        damaged.tofile(name)
        try:
            assert feature_numbers(read(source), GRID).whole().shape == SHAPE
        except InputError as error:
            refusals.append(str(error).partition(":")[0])
    assert set(refusals) == {source}


def test_a_shapefile_may_have_a_blank_shape_but_not_a_damaged_one():
    assert len(read(vector("z.shp", [WEST, None, EAST]))) == 3
    data = bytearray(Path("z.shp").read_bytes())
    data[148] = 200  # the first polygon's count of points
    Path("z.shp").write_bytes(data)
    with pytest.raises(InputError, match="a shape cannot be read"):
        read("z.shp")
