import json

import numpy as np
import pytest
from pyproj import CRS, Transformer, network

from slidesim import InputError
from slidesim.gis import grid
from slidesim.gis.crs import parse_crs
from tests.analyses.map.samples import hillside, mapped, raster

GEOGCS = (
    'GEOGCS["g",DATUM["d",SPHEROID["s",6378137,298.25]{}],PRIMEM["p",0],UNIT["degree",0.0174533]{}]'
)
SHIFTED = "+proj=longlat +ellps=GRS80 +nadgrids=shift.gsb"
ALBERS = "Parameters\n29 30 0.0 /* 1st\n45 30 0.0\n-96 0 0.0\n23 0 0.0\n0.0\n0.0"


def arcinfo(rest="", **keys):
    keys = {"Projection": "UTM", "Zone": 33, "Datum": "WGS84", "Units": "METERS"} | keys
    return "".join(f"{key:14}{value}\r\n" for key, value in keys.items() if value) + rest


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (arcinfo(), 32633),
        (arcinfo().lower(), 32633),
        (arcinfo(Yshift="10000000.0"), 32733),
        (arcinfo(Zone=-33, Yshift="0.0"), 32733),
        (arcinfo(Zone=10, Datum="NAD27", Zunits="METERS"), 26710),
        (arcinfo(Projection="GEOGRAPHIC", Zone=None, Units="DD"), 4326),
        (arcinfo(ALBERS, Projection="ALBERS", Zone=None, Datum="NAD83"), 5070),
        (
            arcinfo(Projection="STATEPLANE", Zone=None, Fipszone=405, Datum="NAD83", Units="FEET"),
            2229,
        ),
    ],
)
def test_arcinfo_keywords_place_a_point_as_the_code_does(text, code):
    west, south, east, north = CRS(code).area_of_use.bounds
    point = (west + 2 * east) / 3, (south + north) / 2
    found, wanted = (
        Transformer.from_crs(CRS(code).geodetic_crs, crs, always_xy=True).transform(*point)
        for crs in (parse_crs(text), code)
    )
    assert found == pytest.approx(wanted, abs=0.01)


@pytest.mark.parametrize(
    "keys",
    [{"Projection": "ODD"}, {"Datum": "ODD"}, {"Xshift": 500}, {"Units": "DS"}, {"Zunits": "ODD"}],
)
def test_an_arcinfo_keyword_that_would_be_passed_over_is_named(keys):
    with pytest.raises(InputError, match=next(iter(keys))):
        parse_crs(arcinfo(**keys))


@pytest.mark.parametrize(("unit", "per_metre"), [("FEET", 3937 / 1200), ("100.0", 100)])
def test_arcinfo_gives_the_unit_of_heights(unit, per_metre):
    raster("dem.tif", hillside() * per_metre, crs=None)
    result = mapped({"crs": arcinfo(Zunits=unit)})
    np.testing.assert_allclose(result.elevation, hillside(), rtol=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        SHIFTED,
        SHIFTED.replace("=shift", " = shift"),
        SHIFTED.replace("=shift", "=@null,shift"),
        "+proj=longlat +ellps=GRS80 +geoidgrids=geoid.gtx",
        "+init=./mine:1",
        "+proj=pipeline +step +proj=defmodel +model=model.json",
        "+proj=tinshift +file=triangles.json",
        '{"\\u0069nit": "./mine:1"}',
        json.dumps({"proj": "longlat", "ellps": "GRS80", "nadgrids": "shift.gsb"}),
        CRS(SHIFTED).to_wkt(),
        CRS(SHIFTED).to_json(),
        GEOGCS.format(',EXTENSION["PROJ4_GRIDS","shift.gsb"]', ""),
        GEOGCS.format("", f',EXTENSION["PROJ4","{SHIFTED}"]'),
    ],
    ids=range(13),
)
def test_a_crs_cannot_name_a_file(text):
    with pytest.raises(InputError, match="another file"):
        parse_crs(text)


@pytest.mark.parametrize(
    "text",
    [
        "urn:ogc:def:crs:EPSG::32611",
        "http://www.opengis.net/def/crs/EPSG/0/32611",
        "+init=epsg:32611",
        CRS(32611).to_json(),
        f'COMPD_CS["c",{CRS(32611).to_wkt("WKT1_GDAL")},VERT_CS["v",VERT_DATUM["v",2005,'
        'EXTENSION["PROJ4_GRIDS","geoid.gtx"]],UNIT["metre",1],AXIS["Up",UP]]]',
    ],
    ids=range(5),
)
def test_the_usual_spellings_need_no_file(text):
    crs = parse_crs(text)
    assert grid.same_crs(crs, CRS(32611))
    assert "gtx" not in crs.to_wkt()


def test_the_old_web_mercator_string_with_its_null_grid():
    crs = parse_crs("+proj=merc +a=6378137 +b=6378137 +nadgrids=@null +wktext +no_defs")
    assert grid.transformer(grid.LON_LAT, crs)(180, 0)[0] == pytest.approx(np.pi * 6378137)


def test_a_stored_crs_is_checked_too():
    result = mapped()
    result["crs"].attrs["crs_wkt"] = CRS(SHIFTED).to_wkt()
    with pytest.raises(InputError, match="another file"):
        grid.grid_of(result)


def test_the_network_is_off_while_we_convert_and_is_then_as_it_was(monkeypatch):
    seen = []

    class Spy:
        @classmethod
        def from_crs(cls, *_, **__):
            seen.append(network.is_network_enabled())
            return cls()

        def transform(self, x, y):
            seen.append(network.is_network_enabled())

    monkeypatch.setattr(grid, "Transformer", Spy)
    network.set_network_enabled(True)
    try:
        grid.transformer(CRS(4267), CRS(4269))(-100, 40)
        assert (seen, network.is_network_enabled()) == ([False, False], True)
    finally:
        network.set_network_enabled(None)
