from pathlib import Path

import numpy as np
import pytest
import rasterio
from affine import Affine
from pyproj import Transformer

from slidesim import InputError
from slidesim.core.units import GRAVITY
from slidesim.gis.grid import LON_LAT, Grid, parse_crs
from slidesim.gis.layer_options import LayerOptions
from slidesim.gis.rasters import in_memory, open_raster
from slidesim.gis.resampling import resample
from tests.analyses.map.samples import PLACE, SHAPE, hillside, mapped, raster, shakemap, warnings_of

ASCII = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -9999\n"
ASCII += "1.5 2 3\n4 -9999 6.25\n"


def read(name, **options):
    with open_raster(Path(name), LayerOptions(**options)) as opened:
        return opened.whole(), opened.grid


def degrees_of(result):
    to_degrees = Transformer.from_crs(32611, 4326, always_xy=True)
    return to_degrees.transform(*np.meshgrid(result.x, result.y))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (ASCII, "utf-8"),
        (ASCII.upper().replace("\n", "\r\n"), "utf-8-sig"),
        (ASCII.replace(" ", "\t").replace(".", ","), "utf-16"),
        ("My DEM\n\n" + ASCII.replace("3\n4", "3 4") + "\n\n", "utf-8"),
        (ASCII.replace("corner 100", "center 105").replace("corner 200", "center 205"), "utf-8"),
    ],
)
def test_an_ascii_grid_reads_as_gdal_reads_the_clean_one(text, encoding):
    Path("clean.asc").write_text(ASCII, encoding="utf-8")
    Path("saved.txt").write_bytes(text.encode(encoding))
    values, grid = read("saved.txt")
    with rasterio.open("clean.asc") as clean:
        np.testing.assert_array_equal(values, clean.read(1, masked=True).filled(np.nan))
        assert grid.transform == clean.transform


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ASCII.replace("6.25", "n/a"), "line 8: 'n/a' is not a number"),
        (ASCII.replace(" 6.25", ""), "holds 5 values.*2 rows of 3"),
        (ASCII.replace("cellsize 10\n", ""), "cellsize"),
        ('<VRTDataset rasterXSize="1" rasterYSize="1"/>', "neither a GeoTIFF nor"),
        ("", "neither a GeoTIFF nor"),
        ("II*\0 and no more", "damaged"),
    ],
)
def test_files_that_are_no_raster(text, message):
    Path("bad.tif").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"bad.tif: .*{message}"):
        read("bad.tif")


def test_a_tiff_cut_short():
    whole = Path(raster("a.tif", np.ones((200, 200)))).read_bytes()
    Path("a.tif").write_bytes(whole[: len(whole) // 2])
    with pytest.raises(InputError, match="cut short"):
        read("a.tif")


def test_only_plain_local_files_are_read():
    with pytest.raises(InputError, match="there is no file"):
        mapped({"dem": f"/vsizip/{Path('dem.zip').resolve().as_posix()}/dem.tif"})
    with pytest.raises(InputError, match="another file"):
        parse_crs("+proj=longlat +ellps=WGS84 +nadgrids=shift.gsb")


def test_bands_scale_and_a_nodata_value_beside_the_file():
    raster("a.tif", np.array([[[1, 2]], [[30, 40]]], dtype=np.int16))
    with rasterio.open("a.tif", "r+") as file:
        file.scales, file.offsets = (1, 0.5), (0, 1)
    with pytest.raises(InputError, match="2 band"):
        read("a.tif")
    assert read("a.tif", band=2, scale=2.0)[0].tolist() == [[32, 42]]
    band = '<PAMRasterBand band="1"><NoDataValue>2</NoDataValue></PAMRasterBand>'
    Path("a.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>", encoding="utf-8")
    np.testing.assert_array_equal(read("a.tif", band=1)[0], [[1, np.nan]])


def test_numbers_directions_and_classes_between_two_cells():
    source = in_memory(np.array([[359.0, 1.0]]), Grid((1, 2), Affine(10, 0, 0, 0, -10, 10), None))
    between = Grid((1, 1), Affine(2, 0, 9, 0, -10, 10), None)
    assert resample(source, between).whole() == 180
    assert resample(source, between, "class").whole() == 1
    assert np.cos(np.radians(resample(source, between, "direction").whole())) == pytest.approx(
        1, abs=1e-7
    )


def test_a_gap_stays_a_gap_and_does_not_leak():
    coarse = Grid((1, 3), Affine(10, 0, 0, 0, -10, 10), None)
    fine = Grid((1, 8), Affine(5, 0, 0, 0, -10, 10), None)
    found = resample(in_memory(np.array([[2, np.nan, 4]]), coarse), fine).whole()
    np.testing.assert_array_equal(found, [[2, 2, np.nan, np.nan, 4, 4, np.nan, np.nan]])


def test_a_layer_in_another_crs_is_read_at_each_cells_centre():
    grid = Grid((10, 10), Affine(0.002, 0, -117.01, 0, -0.002, 36.155), LON_LAT)

    def pga(lon, lat):
        return 0.4 + 20 * (lon + 117) + 10 * (lat - 36.14)

    raster("pga.tif", pga(grid.x, grid.y[:, None]), grid.transform, "EPSG:4326")
    result = mapped({"pga_g": "pga.tif"})
    assert result.pga.values / GRAVITY == pytest.approx(pga(*degrees_of(result)), rel=1e-6)


@pytest.mark.parametrize(
    ("value", "place", "crs", "message"),
    [
        (0.4, Affine(30, 0, 503_000, 0, -30, 4e6), "EPSG:32611", "does not overlap"),
        (0.4, PLACE, "EPSG:32612", "does not overlap"),
        (0.4, Affine(60, 0, 500_000, 0, -60, 4e6), None, r"no CRS.*map\.crs"),
        (np.nan, PLACE, "EPSG:32611", "no data"),
        (40.0, PLACE, "EPSG:32611", "per cent"),
        (-0.4, PLACE, "EPSG:32611", "at least 0"),
    ],
)
def test_a_bad_pga_raster_is_named(value, place, crs, message):
    raster("pga.tif", np.full(SHAPE, value), place, crs)
    with pytest.raises(InputError, match=rf"pga\.tif.*{message}"):
        mapped({"pga_g": "pga.tif"})


def test_shakemap_median_and_sigma():
    def percent(lon, lat):
        return 40 + 30 * (lon + 117) + 10 * (lat - 36)

    shakemap("grid.xml", {"MMI": lambda *_: 7, "PGA": percent})
    shakemap("uncertainty.xml", {"STDPGA": lambda *_: 0.5})
    layers = {"pga_g": None, "shakemap": "grid.xml"}
    median = mapped(layers)
    assert median.pga.values / GRAVITY == pytest.approx(percent(*degrees_of(median)) / 100)
    layers["shakemap_sigma"] = -1
    with pytest.raises(InputError, match=r"no STDPGA.*shakemap_uncertainty"):
        mapped(layers)
    low = mapped({**layers, "shakemap_uncertainty": "uncertainty.xml"})
    assert low.pga.values == pytest.approx(median.pga.values * np.exp(-0.5))
    assert low.shaking.endswith("the PGA of grid.xml at -1 σ")


def test_shakemap_across_the_antimeridian():
    shakemap("grid.xml", {"PGA": lambda lon, lat: 10 * (lon - 176)}, 179, 181, -39, -37)
    raster("dem.tif", hillside(), Affine(3e-4, 0, -179.5, 0, -3e-4, -38), "EPSG:4326")
    result = mapped({"pga_g": None, "shakemap": "grid.xml"})
    assert result.pga.values / GRAVITY == pytest.approx(0.45, abs=1e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-60], "cut short"),
        (lambda text: text.replace('nlat="3"', 'nlat="4"'), "12 rows of data, but holds 9"),
        (lambda text: text.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "entities"),
        (lambda text: text.replace("%g", "cm/s"), "PGA is in 'cm/s'"),
        (lambda text: text.replace("-117.5 36.5", "-116.5 35.5"), "north-west"),
        (lambda text: text.replace(" 40\n", " x\n", 1), "damaged"),
        (lambda text: "<a/>", "not a ShakeMap"),
    ],
)
def test_bad_shakemaps(change, message):
    path = Path(shakemap("grid.xml", {"PGA": lambda *_: 40}))
    path.write_text(change(path.read_text(encoding="utf-8")), encoding="utf-8")
    with pytest.raises(InputError, match=rf"grid\.xml: .*{message}"):
        mapped({"pga_g": None, "shakemap": "grid.xml"})


def test_a_layer_that_covers_part_of_the_terrain_says_so():
    result = mapped({"pga_g": raster("pga.tif", np.full((8, 5), 0.4))})
    assert "pga.tif has no data in 24 cells" in warnings_of(result)
    assert result.permanent_displacement[:, 5:].isnull().all()
