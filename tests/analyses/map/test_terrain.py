from pathlib import Path

import numpy as np
import pytest
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from pyproj import CRS, Transformer

from slidesim import InputError
from slidesim.analyses.map.terrain import bedding_can_slide
from slidesim.gis.grid import Grid
from tests.analyses.map.samples import (
    PLACE,
    SHAPE,
    hillside,
    mapped,
    raster,
    slope_and_aspect,
    warnings_of,
)

INNER = np.s_[1:-1, 1:-1]


@given(st.floats(0.1, 70), st.floats(0, 360), st.booleans())
def test_a_plane_has_its_own_slope_and_aspect_whichever_way_the_rows_run(slope, aspect, south_up):
    heights, place = hillside(slope, aspect), PLACE
    if south_up:
        heights, place = heights[::-1], Affine(30, 0, 500_000, 0, 30, 4e6)
    found, facing = slope_and_aspect(heights, Grid(SHAPE, place, None))
    assert found[INNER] == pytest.approx(slope, abs=1e-4)
    assert np.abs((facing[INNER] - aspect + 180) % 360 - 180).max() < 1e-4


def test_no_slope_on_the_border_or_beside_a_gap_and_no_aspect_on_the_flat():
    heights = np.zeros(SHAPE)
    heights[3, 4] = np.nan
    slope, aspect = slope_and_aspect(heights, Grid(SHAPE, PLACE, None))
    assert np.isnan(slope[2:5, 3:6]).all()
    assert np.count_nonzero(slope == 0) == 6 * 8 - 9
    assert np.isnan(aspect).all()


def test_feet():
    foot = 1200 / 3937
    # On a standard parallel, where the projection's scale is true.
    x, y = Transformer.from_crs(4269, 2229, always_xy=True).transform(-118, 34 + 2 / 60)
    place = Affine(30 / foot, 0, x, 0, -30 / foot, y)
    raster("feet.tif", hillside() / foot, place, "EPSG:2229")
    raster("mixed.tif", hillside(), place, "EPSG:2229")
    raster("compound.tif", hillside(), place, "EPSG:2229+5703")
    assumed = mapped({"dem": "feet.tif"})
    assert "elevation_units" in warnings_of(assumed)
    stated = mapped({"dem": "mixed.tif", "elevation_units": "m"})
    for result in (assumed, stated, mapped({"dem": "compound.tif"})):
        assert result.terrain_slope.values[INNER] == pytest.approx(25, abs=1e-4)
        assert result.cell_area.values == pytest.approx(900)


def test_web_mercator_is_measured_on_the_ground():
    x, y = Transformer.from_crs(4326, 3857, always_xy=True).transform(10, 60)
    raster("dem.tif", hillside(), Affine(60, 0, x, 0, -60, y), "EPSG:3857")  # cos 60° = 0.5
    result = mapped()
    assert result.terrain_slope.values[INNER] == pytest.approx(25, abs=0.06)
    assert result.cell_area.values == pytest.approx(900, rel=0.005)


def test_aspect_is_turned_to_true_north_on_a_polar_grid():
    # At 90° E on the Antarctic grid, x points to true north.
    place = Affine(30, 0, 2e6, 0, -30, 120)
    _, aspect = slope_and_aspect(hillside(20, 90), Grid(SHAPE, place, CRS.from_epsg(3031)))
    assert np.abs((aspect[INNER] + 180) % 360 - 180).max() < 0.01


@pytest.mark.parametrize(
    ("slope", "aspect", "dip", "direction", "expected"),
    [
        (25, 135, 20, 135, True),
        (25, 165, 20, 135, True),
        (25, 166, 20, 135, False),
        (25, 350, 20, 10, True),
        (15, 135, 20, 135, True),
        (14.9, 135, 20, 135, False),
        (17, 165, 20, 135, False),  # tan 17° cos 30° = tan 14.8°
        (0, np.nan, 0, 135, False),
        (89, 135, 90, 135, False),
    ],
)
def test_kinematics(slope, aspect, dip, direction, expected):
    assert bedding_can_slide(slope, aspect, dip, direction, 30, 5) == expected


@pytest.mark.parametrize(
    ("unit", "value"), [("degrees", 45), ("percent", 100), ("gradient", 1), ("radians", np.pi / 4)]
)
def test_slope_raster(unit, value):
    raster("s.tif", np.full(SHAPE, float(value)))
    result = mapped({"dem": None, "slope": "s.tif", "slope_units": unit})
    assert result.terrain_slope.values == pytest.approx(45)


@pytest.mark.parametrize(
    ("unit", "value", "message"),
    [
        ("degrees", 0.6, "gradient"),
        ("degrees", 120, "percent"),
        ("percent", 0.6, "gradient"),
        ("gradient", 30, "degrees"),
        ("radians", 30, "degrees"),
        (None, 30, "slope needs slope_units"),
    ],
)
def test_slope_in_the_wrong_unit(unit, value, message):
    raster("s.tif", np.full(SHAPE, float(value)))
    with pytest.raises(InputError, match=message):
        mapped({"slope": "s.tif", "slope_units": unit})


def test_undeclared_nodata_is_named_and_can_be_declared():
    heights = hillside()
    heights[3, 4] = -9999
    raster("dem.tif", heights)
    with pytest.raises(InputError, match=r"-9999 at row 3, column 4.*\[map.layer.dem\]"):
        mapped()
    assert (mapped({"layer": {"dem": {"nodata": -9999}}}).status >= 0).sum() == 6 * 8 - 9


def test_missing_crs():
    raster("degrees.tif", hillside(), Affine(3e-4, 0, -117, 0, -3e-4, 36), None)
    with pytest.raises(InputError, match=r"degrees.*map\.crs"):
        mapped({"dem": "degrees.tif"})
    assert mapped({"dem": "degrees.tif", "crs": 4326}).x.units == "degrees_east"
    raster("metres.tif", hillside(), crs=None)
    assert "taken as metres" in warnings_of(mapped({"dem": "metres.tif"}))
    with pytest.raises(InputError, match="cannot be degrees"):
        mapped({"dem": "metres.tif", "crs": "EPSG:4326"})


def test_a_crs_and_a_position_beside_the_file():
    with pytest.warns(UserWarning):
        raster("dem.tif", hillside(), None, None)
    with pytest.raises(InputError, match="no position"):
        mapped()
    Path("dem.tfw").write_text("30\n0\n0\n-30\n500015\n3999985\n", encoding="utf-8")
    Path("dem.prj").write_text(CRS.from_epsg(32611).to_wkt("WKT1_ESRI"), encoding="utf-8")
    result = mapped()
    assert (result.x[0], result.y[0]) == (500_015, 3_999_985)
    assert CRS.from_wkt(result.crs.crs_wkt).to_epsg() == 32611
    assert "dem.prj" in result.input_sha256
