import csv
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import rasterio
import shapely
from pyogrio import raw
from rasterio.features import rasterize
from scipy import ndimage

import slidesim
from slidesim.export.map_areas import write_areas
from slidesim.export.qgis_style import style_of
from slidesim.results import map_areas
from tests.analyses.map.samples import PLACE, UTM, hillside, mapped, raster

SHAPE = (30, 24)


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def map_of(shape=SHAPE, **keys):
    raster("dem.tif", hillside(shape=shape, step=3))
    return mapped({"regression": "jibson_2007_pga", **keys})


@pytest.mark.parametrize(("seed", "band_rows"), [(0, 1), (1, 4), (2, 7), (3, 30)])
def test_areas_are_the_connected_cells_whatever_the_bands(seed, band_rows, monkeypatch):
    monkeypatch.setattr(map_areas, "_BAND_CELLS", band_rows * SHAPE[1])
    zones = 1 + (np.indices(SHAPE)[1] > 9).astype(np.uint8)
    tables = {"1": {"name": "=shale"}, "2": {}}
    result = map_of(zones=raster("z.tif", zones), zone=tables, outline_cm=45)
    slips = np.random.default_rng(seed).uniform(0, 1, SHAPE).astype("f4")
    slips[slips > 0.97], slips[result.zone.values < 0] = np.inf, np.nan
    result.permanent_displacement.values[:] = slips
    write_areas(result, Path("a.gpkg"), Path("a.csv"))

    meta, _, outlines, columns = raw.read("a.gpkg")
    labels, count = ndimage.label(slips >= 0.45)
    assert (meta["crs"], len(outlines)) == (UTM, count)
    for polygon, *values in zip(shapely.from_wkb(outlines), *columns, strict=True):
        row = dict(zip(meta["fields"], values, strict=True))
        worst = rasterio.transform.rowcol(PLACE, row["x"], row["y"])
        cells = labels == labels[worst]
        assert polygon.is_valid and polygon.geom_type == "Polygon"
        assert (rasterize([polygon], SHAPE, transform=PLACE) == cells).all()
        assert row["area_m2"] == pytest.approx(polygon.area) == 900 * row["cells"]
        assert row["collapse_area_m2"] == pytest.approx(900 * np.isinf(slips[cells]).sum())
        assert slips[worst] == slips[cells].max()
        finite = slips[cells & np.isfinite(slips)]
        expected = (finite.mean(), finite.max()) if finite.size else (np.nan, np.nan)
        assert (row["mean_slip_m"], row["greatest_slip_m"]) == pytest.approx(expected, nan_ok=True)
        assert (zones[cells] == {"=shale": 1, "2": 2}[row["zone"]]).mean() >= 0.5
    with Path("a.csv").open(encoding="utf-8-sig") as file:
        table = list(csv.DictReader(file))
    ranks = [(float(row["collapse_area_m2"]), float(row["area_m2"])) for row in table]
    assert len(ranks) == count and ranks == sorted(ranks, reverse=True)
    assert {row["zone"] for row in table} == {"'=shale", "2"}


def test_a_map_with_no_such_area_gives_empty_files():
    write_areas(map_of(), Path("a.gpkg"), Path("a.csv"))
    assert len(raw.read("a.gpkg")[2]) == 0
    assert Path("a.csv").read_text(encoding="utf-8-sig").count("\n") == 1


def test_geotiffs_are_cloud_optimised_and_overviews_invent_no_class():
    result = map_of((4, 600))
    result.hazard_class.values[:] = np.arange(600) % 2 * 4
    for name in ("hazard_class", "exceedance_probability"):
        slidesim.write_geotiff(result[name], f"{name}.tif")
        with rasterio.open(f"{name}.tif") as file:
            assert file.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
            assert file.overviews(1) == [2, 4]
    with rasterio.open("hazard_class.tif", overview_level=0) as file:
        assert set(file.read().flat) <= {0, 4}
        colours = file.colormap(1)
    entries = ElementTree.fromstring(style_of(result.hazard_class)).findall(".//paletteEntry")
    assert [one.get("label") for one in entries[3:6]] == ["5 to 15 cm", "≥ 15 cm", "runaway"]
    for entry in entries:
        assert tuple(bytes.fromhex(entry.get("color")[1:])) == colours[int(entry.get("value"))][:3]
    items = ElementTree.fromstring(style_of(result.yield_acceleration)).findall(".//item")
    assert (items[2].get("label"), items[2].get("value")) == ("0.05 to 0.1 g", "0.980665")
