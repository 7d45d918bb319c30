"""ESRI binary grids, and the forms in which a ShakeMap comes."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import rasterio
from affine import Affine

from slidesim import InputError
from slidesim.gis.shakemap import read_shakemap
from tests.analyses.map.samples import PLACE, UTM, hillside, raster, shakemap
from tests.analyses.map.test_layers import ASCII, read
from tests.analyses.map.test_raster_units import layer, site_of

NODES = Affine(0.5, 0, -117.75, 0, -0.5, 36.75)
HEADER = (
    "BYTEORDER LSBFIRST\nLAYOUT BIL\nNROWS 3\nNCOLS 3\nNBANDS 1\nNBITS 32\nPIXELTYPE FLOAT\n"
    "ULXMAP -117.5\nULYMAP 36.5\nXDIM 0.5\nYDIM 0.5\nNODATA 999.0\n"
)


def flt(name, value):
    Path("grids").mkdir(exist_ok=True)
    np.full((3, 3), value, dtype="<f4").tofile(path := Path("grids", name))
    path.with_suffix(".hdr").write_text(HEADER, encoding="utf-8")
    return path.as_posix()


@pytest.mark.parametrize(("name", "kind"), [("a.flt", "f4"), ("a.bil", "i2"), ("a.bil", "u1")])
def test_a_binary_grid_that_gdal_wrote(name, kind):
    stored = np.random.default_rng(0).integers(0, 9, (2, 4, 5)).astype(kind)
    profile = {"dtype": stored.dtype, "crs": UTM, "transform": PLACE, "nodata": 3}
    with rasterio.open(name, "w", "EHdr", 5, 4, 2, **profile) as file:
        file.write(stored)
    values, grid = read(name, band=2)
    np.testing.assert_array_equal(values, np.where(stored[1] == 3, np.nan, stored[1]))
    assert grid.transform == PLACE and grid.crs.to_epsg() == 32611


def test_a_damaged_binary_grid_is_named():
    path = Path(flt("a.flt", 1))
    path.write_bytes(path.read_bytes()[:-4])
    with pytest.raises(InputError, match=r"a\.flt: holds 32 bytes, but its header declares 36"):
        read(path)
    path.with_suffix(".hdr").unlink()
    with pytest.raises(InputError, match=r"needs its header, a\.hdr"):
        read(path)


@pytest.mark.parametrize("word", ["null", "NA", "nan", "*"])
def test_a_word_for_no_data(word):
    Path("a.asc").write_text(ASCII.replace("-9999", word), encoding="utf-8")
    np.testing.assert_array_equal(read("a.asc")[0], [[1.5, 2, 3], [4, np.nan, 6.25]])


def test_only_a_rotation_of_rounding_size_is_let_pass():
    def turned(term):
        return raster("a.tif", hillside(), Affine(30, term, PLACE.c, term, -30, PLACE.f))

    assert read(turned(1e-9))[1].transform == PLACE
    with pytest.raises(InputError, match="rotated"):
        read(turned(0.05))


@pytest.mark.parametrize("name", ["raster.zip", "grids/pga_mean.flt"])
def test_the_grids_of_shakemap_4_hold_logarithms(name):
    for measure, median in {"pga": 0.3, "pgv": 40, "psa0p3": 0.7}.items():
        flt(f"{measure}_mean.flt", np.log(median))
        flt(f"{measure}_std.flt", 0.5)
    shutil.make_archive("raster", "zip", "grids")
    layers = {"pga_g": None, "shakemap": name, "shakemap_sigma": 2}
    site = site_of(layers | {"regression": "saygili_rathje_2008_pga_pgv"}, motion=None)
    np.testing.assert_allclose(site.motion.measures["pga_g"].values.whole(), 0.3 * np.e, rtol=1e-5)
    np.testing.assert_allclose(
        site.motion.measures["pgv_cm_s"].values.whole(), 40 * np.e, rtol=1e-5
    )
    assert read_shakemap(Path(name)).periods == {0.3: "PSA0P3"}


def test_the_grids_of_shakemap_3_hold_per_cent():
    flt("pga.fit", 30)
    shutil.make_archive("raster", "zip", "grids")
    np.testing.assert_allclose(read_shakemap(Path("raster.zip")).field("PGA"), 0.3)


def test_one_grid_of_logarithms_as_the_pga():
    np.testing.assert_allclose(layer("map.pga_g", flt("pga_mean.flt", np.log(0.3)))[0], 0.3, 1e-6)
    with pytest.raises(InputError, match="standard deviation"):
        layer("map.pga_g", flt("pga_std.flt", 0.5))
    raster("a.tif", np.full((3, 3), np.log(0.3)), NODES, "EPSG:4326")
    with pytest.raises(InputError, match=r'units = "ln\(g\)"'):
        layer("map.pga_g")
    np.testing.assert_allclose(layer("map.pga_g", units="ln(g)")[0], 0.3, rtol=1e-6)


def test_a_shakemap_column_in_another_unit():
    path = Path(shakemap("grid.xml", {"PGA": lambda lon, lat: 490.3325}))
    path.write_text(path.read_text(encoding="utf-8").replace("%g", "gal"), encoding="utf-8")
    np.testing.assert_allclose(read_shakemap(path).field("PGA"), 0.5)


def test_the_periods_of_a_shakemap():
    periods = {0.01: "PSA001", 0.075: "PSA0075", 0.15: "PSA015", 0.3: "PSA03", 0.75: "PSA075"}
    periods |= {1.0: "PSA10", 1.5: "PSA15", 7.5: "PSA75", 10.0: "PSA100"}
    name = shakemap("grid.xml", dict.fromkeys(["PGA", *periods.values()], lambda lon, lat: 30))
    assert read_shakemap(Path(name)).periods == periods


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("damaged", ["grids/a.hdr", "grids/a.flt.aux.xml", "raster.zip"])
def test_a_damaged_file_is_read_or_refused_in_words(damaged):
    flt("pga_mean.flt", -1)
    shutil.make_archive("raster", "zip", "grids")
    name = flt("a.flt", 2)
    Path(f"{name}.aux.xml").write_text(
        '<PAMDataset><PAMRasterBand band="1"><UnitType>m/s2</UnitType><Scale>0.5</Scale>'
        "<NoDataValue>-1</NoDataValue></PAMRasterBand></PAMDataset>",
        encoding="utf-8",
    )
    parts, rng = re.split(rb"([\d.]+)", Path(damaged).read_bytes()), np.random.default_rng(0)
    words = [b"", b"0", b"-1", b"2.5", b"1e999", b"1e30", b"nan", b"x", b"\0", b"\xff\n"]
    refused = 0
    for _ in range(150):
        changed = list(parts)
        changed[rng.integers(len(parts))] = words[rng.integers(len(words))]
        Path(damaged).write_bytes(b"".join(changed))
        try:
            read_shakemap(Path(damaged)).field("PGA") if "zip" in damaged else read(name)
        except InputError as error:
            assert re.search(r"a\.flt|raster\.zip", str(error))
            refused += 1
    assert refused
