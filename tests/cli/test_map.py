from pathlib import Path

import numpy as np
import pytest
import rasterio
import rioxarray  # noqa: F401  (it adds `.rio` to datasets)
import xarray as xr
from affine import Affine
from pyproj import CRS

import slidesim
from tests.analyses.map.samples import (
    PLACE,
    RECORD,
    UTM,
    box,
    geojson,
    random,
    raster,
    scenario_file,
)
from tests.support import RECORDS, SCENARIOS, assert_follows_cf

LAYERS = (
    "permanent_displacement",
    "status",
    "hazard_class",
    "static_factor_of_safety",
    "yield_acceleration",
)
SUITE = [RECORD, str(RECORDS / "kobe-1995-tak-090.csv")]


def test_the_example(cli):
    report = cli("map", SCENARIOS / "map-jacksboro.toml", "--json").json
    assert report["cases"] == sum(report["status_counts"].values()) == 342 * 401
    assert min(report["status_counts"][name] for name in ("displaced", "runaway")) > 0
    assert all(Path(file).stat().st_size for file in report["files"])
    assert {path.name for path in Path("outputs/map-jacksboro").iterdir()} == {
        "map.nc",
        "map.png",
        "areas.gpkg",
        "worst-areas.csv",
        *(f"{name}.{end}" for name in LAYERS for end in ("tif", "qml")),
    }


def test_the_json_holds_what_is_printed(cli):
    zones = raster("z.tif", (random(0, 2) > 1).astype(np.uint8))
    command = ("map", scenario_file({"zones": zones, "pga_g": 0.5}), "--no-plots")
    printed, found = cli(*command).out, cli(*command, "--json").json
    for key in ("title", "crs", "shaking", "finding"):
        assert found[key] in printed
    assert (found["rows"], found["columns"]) == (8, 10)
    assert found["pga_range_g"] == pytest.approx([0.5, 0.5])
    assert sum(found["area_share"].values()) == pytest.approx(1)
    assert len(found["zone_area_km2"]) == 2
    for name, area in found["area_km2"].items():
        assert sum(zone[name] for zone in found["zone_area_km2"].values()) == pytest.approx(area)


def test_the_classic_example_with_a_regression(cli):
    overrides = ("--set", "map.suite=", "--set", "map.regression=jibson_2007_pga")
    done = cli("map", SCENARIOS / "map-classic.toml", *overrides)
    assert done.status == 0, done.err
    assert "jibson_2007_pga" in done.out and "exceedance.png" in done.out


@pytest.mark.parametrize(
    ("place", "crs"),
    [
        (PLACE, UTM),
        (Affine(1 / 3600, 0, -84.41375, 0, -1 / 3600, 36.7329), "EPSG:4326"),
        (Affine(100, 0, 6.5e6, 0, -100, 1.9e6), "EPSG:2229"),
        (PLACE, None),
    ],
)
def test_the_files_lie_on_the_dem(cli, place, crs):
    raster("dem.tif", random(0, 80) * (3 if crs == "EPSG:2229" else 1), place, crs)
    zones = raster("z.tif", (random(0, 2) > 1).astype(np.uint8), place, crs)
    file = scenario_file({"suite": SUITE, "zones": zones})
    files = cli("map", file, "--out", "out", "--no-plots", "--json").json["files"]
    stored = slidesim.open_result("out/map.nc")
    for name in [
        *(name for name in files if name.endswith(".tif")),
        "netcdf:out/map.nc:permanent_displacement",
        "netcdf:out/map.nc:status",
    ]:
        with rasterio.open(name) as layer:
            assert (layer.shape, layer.crs and CRS(layer.crs).to_string()) == ((8, 10), crs)
            assert layer.transform[:6] == pytest.approx(place[:6], rel=1e-10)
            variable = stored[Path(name).stem if name in files else name.rpartition(":")[2]].values
            if name in files:
                assert layer.transform == place and layer.compression
                variable = np.where(np.isinf(variable), np.nan, variable)
            found = layer.read(masked=True).astype(float).filled(np.nan)
            np.testing.assert_array_equal(found.squeeze(), variable)
    assert np.isinf(stored.permanent_displacement).any()
    assert_follows_cf(Path("out/map.nc"))


def test_workers_and_a_rerun_from_the_result_give_the_same_map(cli):
    cli("map", scenario_file({"pga_g": raster("g.tif", random(0, 1))}), "--out", "a", "--no-plots")
    assert cli("map", "a/map.nc", "--out", "b", "--no-plots", "--workers", 1).status == 0
    xr.testing.assert_equal(slidesim.open_result("a/map.nc"), slidesim.open_result("b/map.nc"))


def test_doubts_about_the_input_come_once_and_before_the_work(cli, monkeypatch):
    raster("dem.tif", random(0, 80), crs=None)
    assert cli("map", scenario_file(), "--no-plots").err.count("dem.tif has no CRS") == 1

    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("slidesim.analyses.map.mapping.solve_tile", interrupt)
    stopped = cli("map", scenario_file())
    assert "dem.tif has no CRS" in stopped.err and "--resume" in stopped.err


def test_bad_input_writes_nothing(cli):
    done = cli("map", scenario_file(), "--set", "map.pga_g=45")
    assert (done.status, done.out) == (2, "")
    assert "map.toml: map.pga_g is 45" in done.err
    assert not Path("outputs").exists()


def test_rioxarray_places_the_map(cli):
    raster("dem.tif", random(0, 80), PLACE, UTM)
    assert cli("map", scenario_file({}), "--out", "out", "--no-plots").status == 0
    with xr.open_dataset("out/map.nc", decode_coords="all") as opened:
        assert opened["status"].rio.crs.to_string() == UTM
        assert opened["status"].rio.transform()[:6] == pytest.approx(PLACE[:6], rel=1e-10)


def test_the_area_is_a_file_or_a_box(cli):
    corners = [500_090, 3_999_820, 500_210, 3_999_910]
    command = ("map", scenario_file(), "--no-plots", "--json", "--area")
    for area in (geojson("a.json", [box(*corners)]), ",".join(map(str, corners))):
        assert cli(*command, area).json["cases"] == 12
    assert cli(*command, "-118,36,-116,37", "--out", "o").json["cases"] == 48
    done = cli(*command, "county.shp")
    assert done.status == 2 and "neither a file nor a box" in done.err
