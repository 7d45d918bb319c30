"""Maps that stay on disk, parts of a map, and other cell sizes."""

import shutil
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from affine import Affine
from pyproj import Transformer

import slidesim
from slidesim import InputError
from slidesim.analyses.map import layers
from slidesim.analyses.map.inputs import read_site
from slidesim.analyses.map.mapping import require_room, run_map
from slidesim.execution.executors import Execution
from slidesim.export.netcdf import write_netcdf
from slidesim.gis import grid, resampling
from slidesim.results import stored
from tests.analyses.map.samples import (
    box,
    geojson,
    hillside,
    mapped,
    random,
    raster,
    scenario_file,
    shakemap,
    warnings_of,
)

QUICK = {"regression": "jibson_2007_pga"}


@pytest.fixture
def as_if_large(monkeypatch):
    def shrink(cells):
        monkeypatch.setattr(layers, "_MOST_IN_MEMORY", 0)
        monkeypatch.setattr(stored, "_MOST_LOADED", 0)
        monkeypatch.setattr(grid, "_STRIP_CELLS", cells)
        monkeypatch.setattr(resampling, "_MOST_READ", max(cells, 16))

    return shrink


def on_disk(file, execution=None, tile_cells=10):
    site = read_site(slidesim.load_scenario(file), Path("out"))
    return run_map(site, execution or Execution(), tile_cells)


def test_a_map_on_disk_equals_one_in_memory_and_resumes_to_the_same(as_if_large):
    heights = random(500, 560)
    heights[5:, :3] = 0  # a fill that nothing declares
    raster("dem.tif", heights)
    fine = np.random.default_rng(2).uniform(25, 40, (30, 40))
    raster("phi.tif", fine, Affine(9, 0, 499_990, 0, -9, 4_000_010))
    shakemap("grid.xml", {"PGA": lambda lon, lat: 40 + 30 * (lon + 117)})
    west = box(500_000, 3_999_000, 500_150, 4_000_000, unit="a", dip=12)
    east = box(500_150, 3_999_000, 500_300, 3_999_940, unit="b", dip=20)
    keys = {"zones": geojson("z.json", [west, east]), "zone_field": "unit", "plane": "bedding"}
    keys |= {"bedding_dip_deg": "dip", "bedding_dip_direction_deg": 90, "pga_g": None}
    keys |= {"shakemap": "grid.xml", "direction_tolerance_deg": 90, **QUICK}
    expected = mapped(keys, joint={"law": "coulomb", "friction_deg": "phi.tif"})
    assert "has cells of 0" in warnings_of(expected) and (expected.status == 1).any()

    def interrupt(done, total):
        if done >= total / 2:
            raise KeyboardInterrupt

    as_if_large(20)
    with pytest.raises(KeyboardInterrupt):
        on_disk("map.toml", Execution(checkpoint=Path("c"), progress=interrupt))
    found = on_disk("map.toml", Execution(checkpoint=Path("c"), resume=True))
    part = {"limit": 1, "y": slice(6, 0, -2), "x": [7, 2]}
    xr.testing.assert_identical(found.isel(part), expected.isel(part))
    write_netcdf(found, Path("map.nc"), Path())
    opened = stored.open_stored(Path("map.nc"))
    xr.testing.assert_allclose(slidesim.class_areas(opened), slidesim.class_areas(expected))
    xr.testing.assert_equal(opened.exceedance_probability, expected.exceedance_probability)
    xr.testing.assert_identical(found.load(), expected)


def test_memory_does_not_grow_with_the_rows(as_if_large, monkeypatch):
    # On two threads, the peak depends on whether two tiles happen to be at theirs together.
    monkeypatch.setattr("slidesim.core.overlap.thread_count", lambda: 1)
    as_if_large(10_000)
    peaks = []
    for rows in (99, 100, 800):  # the first imports what is needed
        raster("dem.tif", hillside(shape=(rows, 500), step=0.3).astype("f4"))
        tracemalloc.start()
        result = on_disk(scenario_file(QUICK), tile_cells=10_000)
        write_netcdf(result, file := Path(f"{rows}.nc"), Path())
        other = slidesim.classify_map(stored.open_stored(file), [3])
        slidesim.class_areas(slidesim.map_difference(other, result))
        slidesim.write_geotiff(slidesim.map_failure_probability(other), "p.tif")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] - peaks[1] < 2 * 700 * 500  # half of one layer's growth


def test_a_disk_that_is_too_small_is_named_before_the_work(monkeypatch, as_if_large):
    scenario, usage = slidesim.load_scenario(scenario_file()), shutil.disk_usage(".")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=300))
    with pytest.raises(InputError, match=r"80 cells needs about .* free space in out") as refused:
        require_room(read_site(scenario, Path("out")), Path("out"))
    assert refused.value.code == "too-little-disk"
    as_if_large(20)
    with pytest.raises(InputError, match="a layer of 8 × 10 cells needs"):
        read_site(scenario, Path("out"))


@pytest.mark.parametrize("form", ["box", "degrees", "polygon"])
def test_an_area_keeps_the_values_of_the_whole_map(form):
    raster("dem.tif", random(0, 60))
    keys = {"pga_g": raster("g.tif", random(0.2, 0.9), crs=None)}
    area = [500_090, 3_999_820, 500_210, 3_999_910]  # rows 3 to 5 and columns 3 to 6
    inside = np.zeros((8, 10), dtype=bool)
    inside[3:6, 3:7] = True
    if form == "degrees":
        area = list(Transformer.from_crs(32611, 4326, always_xy=True).transform_bounds(*area))
    if form == "polygon":
        area = geojson("a.json", [box(*area[:2], 500_150, area[3]), box(*area[:3], 3_999_850)])
        inside[3:5, 5:7] = False
    whole, part = mapped(keys), mapped({**keys, "area": area})
    assert part.status.shape == (5, 6)
    expected = whole.permanent_displacement.where(inside)[2:7, 2:8]
    np.testing.assert_array_equal(part.permanent_displacement, expected)
    np.testing.assert_array_equal(part.x, expected.x)


@pytest.mark.parametrize(("metres", "shape"), [(60, (10, 12)), (70, (8, 10)), (10, (60, 72))])
def test_a_plane_keeps_its_slope_at_another_resolution(metres, shape, as_if_large):
    as_if_large(100)
    raster("dem.tif", hillside(25, 135, (20, 24)))
    result = mapped({"resolution_m": metres, **QUICK})
    slopes = result.terrain_slope.values
    assert slopes.shape == shape and np.isfinite(slopes[3:-3, 3:-3]).all()
    # A coarse cell that cuts through fine ones takes each as level.
    assert np.nanmax(abs(slopes - 25)) < (0.5 if metres == 70 else 1e-4)
    assert result.cell_area.values == pytest.approx(metres**2)
    assert ("finer than the cells" in warnings_of(result)) == (metres < 30)


def test_coarser_cells_take_the_mean_height_and_are_square_in_degrees_too():
    heights = random(0, 60)
    raster("dem.tif", heights)
    found = mapped({"resolution_m": 60, **QUICK}).elevation.values
    assert found == pytest.approx(heights.reshape(4, 2, 5, 2).mean(axis=(1, 3)))
    raster("dem.tif", heights, Affine(1e-3, 0, 7, 0, -1e-3, 45.004), "EPSG:4326")
    result = mapped({"resolution_m": 150, **QUICK})
    assert float(result.x[1] - result.x[0]) == pytest.approx(150 / 78846.8, rel=1e-5)
    assert float(result.y[0] - result.y[1]) == pytest.approx(150 / 111131.8, rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"area": [1e5, 2e5, 3e5, 4e5]}, r"^map\.toml: map\.area: holds no cell"),
        ({"area": [3, 2, 1, 4]}, "west, south, east, north"),
        ({"area": "dem.tif"}, "must hold polygons"),
        ({"area": [500_000, 3_999_970, 500_300, 4e6]}, "no cell a slope within map.area"),
        ({"resolution_m": 200}, r"^map\.toml: map\.resolution_m: .*at least 3"),
        ({"resolution_m": 1e-4}, "needs about .* of memory"),
    ],
)
def test_bad_areas_and_resolutions(keys, message):
    with pytest.raises(InputError, match=message):
        mapped(keys)
