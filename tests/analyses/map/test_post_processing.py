import io
from pathlib import Path

import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from scipy.stats import mannwhitneyu

import slidesim
from slidesim import (
    InputError,
    classify_map,
    inventory_score,
    map_difference,
    map_failure_probability,
)
from slidesim.export.geotiff import write_geotiff
from slidesim.export.netcdf import write_netcdf
from slidesim.present import map_summary
from slidesim.present.figures.map import difference_figure, figures, roc_figure
from slidesim.present.figures.style import save_figure
from slidesim.results.map_layers import sheet_of
from tests.analyses.map.samples import ROUGH, SHAPE, box, geojson, hillside, mapped, random, raster

SLIPS = [0, 0.005, 0.01, -0.05, 0.15, np.inf, np.inf, 0]
STATUSES = [0, 1, 1, 1, 1, 2, 3, 4]


@pytest.fixture(params=["in memory", "stored"])
def known(request):
    """A map whose six inner rows each hold `SLIPS`, with a zone in the first of them."""
    zones = np.where(np.indices(SHAPE)[0] == 1, 1, 2).astype(np.uint8)
    tables = {"1": {"name": r"$\bad$ <shale>"}, "2": {}}
    result = mapped({"zones": raster("z.tif", zones), "zone": tables}, title=r"$\bad$")
    result.permanent_displacement.values[1:-1, 1:-1] = SLIPS
    result.status.values[1:-1, 1:-1] = STATUSES
    result = classify_map(result)
    if request.param == "in memory":
        return result
    write_netcdf(result, Path("map.nc"), Path())
    return slidesim.open_result("map.nc")


def points(result, cells, header="x,y,landslide"):
    rows = [f"{result.x.values[x]},{result.y.values[y]},{mark}" for y, x, mark in cells]
    Path("points.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return "points.csv"


def test_classes(known):
    assert sheet_of(known.hazard_class).whole()[1].tolist() == [-1, 1, 1, 2, 3, 4, 5, 6, 0, -1]
    other = classify_map(known, [10]).hazard_class
    assert other.values[1].tolist() == [-1, 1, 1, 1, 1, 2, 3, 4, 0, -1]
    assert other.flag_meanings == "cannot_slide below_10_cm from_10_cm runaway statically_unstable"
    for limits in ([], [5, 1], [0, 1], [np.nan]):
        with pytest.raises(InputError, match="rising"):
            classify_map(known, limits)


def test_areas(known):
    cells = np.outer([1, 5], [1, 2, 1, 1, 1, 1, 1])
    assert map_summary.class_areas(known).values == pytest.approx(cells * 900e-6)
    assert map_summary.class_rows(known)[1][1] == ["< 1 cm", "0.0108", "25.0 %"]
    assert map_summary.map_tables(known)[2][1][0][::8] == [r"$\bad$ <shale>", "0.0072"]
    assert "0.0054 km² (12.5 %) runs away" in map_summary.map_finding(known)


def test_probability_of_failure(known):
    found = map_failure_probability(known)
    assert found.values[1, [1, 3, 4, 5]] == pytest.approx([0, 0.0157, 0.150382, 0.322952], abs=1e-6)
    assert "Northridge" in found.comment


def test_difference(known):
    other = known.copy(deep=True)
    other.permanent_displacement.values[1, 1:-1] = [0, 0.02, 0, 0.05, np.inf, np.inf, 1, np.nan]
    found = map_difference(known, other)
    expected = [0, -0.015, 0.01, 0, -np.inf, np.nan, np.inf, np.nan]
    assert found.displacement_difference.values[1, 1:-1] == pytest.approx(expected, nan_ok=True)
    assert found.change.values[1, 1:-1].tolist() == [0, 1, 2, 0, 4, 3, 5, -1]
    assert "0.0009 km² collapses only here" in map_summary.difference_finding(found)
    raster("dem.tif", hillside(shape=(9, 10)))
    with pytest.raises(InputError, match="different grids"):
        map_difference(known, mapped())


def test_figures_say_which_map_is_a_baseline():
    worn, held = (mapped({"baseline": name}, joint=ROUGH) for name in (None, "peak"))
    made = [figures(one)["map"] for one in (worn, held)]
    made += [difference_figure(map_difference(*pair)) for pair in ((held, worn), (worn, held))]
    titles = [figure.axes[0].get_title().replace("\n", " ") for figure in made]
    assert ["peak strength" in title for title in titles] == [False, True, False, True]


def test_figures_show_runaway_apart_and_keep_titles_as_text(known):
    score = inventory_score(known, points(known, [(1, 6, 1)]))
    made = figures(known)["map"]
    for figure in (made, difference_figure(map_difference(known, known)), roc_figure(score)):
        save_figure(figure, io.BytesIO(), "png")
    colours = made.axes[0].images[0].get_array()[3, 2:9]
    assert len(np.unique(colours.round(2), axis=0)) == 7


@pytest.mark.parametrize(
    "cut", [lambda a: a[2:, 3:], lambda a: a.sortby("y")[1:], lambda a: a[:1, ::-1].T]
)
def test_a_part_of_a_map_keeps_its_place(known, cut):
    part = cut(known.elevation)
    write_geotiff(part, "part.tif")
    with rasterio.open("part.tif") as file:
        values = file.read(1)
        x, y = rasterio.transform.xy(file.transform, *np.indices(values.shape).reshape(2, -1))
    assert values.size == part.size
    assert [known.elevation.sel(x=a, y=b) for a, b in zip(x, y, strict=True)] == [*values.flat]


def test_a_layer_of_the_users_own_can_be_written(known):
    for mask in (known.status == 2, (known.status == 2).drop_attrs(deep=False)):
        write_geotiff(mask, "mask.tif")
        with rasterio.open("mask.tif") as file:
            assert file.read(1)[1].tolist() == [0, 0, 0, 0, 0, 0, 1, 0, 0, 0]


def test_another_kind_of_result_is_refused(known):
    sweep = known[["status"]].assign_attrs(slidesim_kind="sweep")
    for function in (classify_map, map_failure_probability, slidesim.class_areas):
        with pytest.raises(InputError, match="give a map"):
            function(sweep)


def test_a_layer_that_cannot_be_placed_is_refused(known):
    heights = known.elevation
    for layer in (heights[::2], heights.coarsen(x=2).mean(), heights[0], heights[:0]):
        with pytest.raises(InputError, match="map"):
            write_geotiff(layer, "part.tif")


@pytest.mark.parametrize("seed", range(4))
def test_the_area_under_the_curve_is_mann_and_whitneys_statistic(seed):
    raster("dem.tif", random(0, 70, seed))
    result = mapped({"pga_g": 0.2})  # with ties at zero and at infinity
    rows, columns, marks = np.random.default_rng(seed).integers([1, 1, 0], [7, 9, 2], (60, 3)).T
    score = inventory_score(result, points(result, zip(rows, columns, marks, strict=True)))
    sizes = np.abs(result.permanent_displacement.values[rows, columns])
    slid, stable = sizes[marks == 1], sizes[marks == 0]
    expected = mannwhitneyu(slid, stable).statistic / (slid.size * stable.size)
    assert float(score.area_under_curve) == pytest.approx(expected)


def test_landslides_alone_are_set_against_all_other_cells(known):
    # The six cells of 15 cm outrank 30 of the other 42.
    polygon = geojson("a.json", [box(500_150, 3_999_000, 500_180, 4_000_000)])
    table = points(known, [(y, 5, "a") for y in range(8)], "X,Y,name")
    x, y = np.meshgrid(known.x[5], known.y)
    lon, lat = np.reshape(
        Transformer.from_crs(32611, 4326, always_xy=True).transform(x, y), (2, -1)
    )
    rows = "".join(f"{b};{a}\n".replace(".", ",") for a, b in zip(lon, lat, strict=True))
    Path("degrees.csv").write_text(f"Latitude;Longitude\n{rows}", encoding="utf-16")
    tiny = [box(a, b, a + 1e-5, b + 1e-5) for a, b in zip(lon + 2e-5, lat + 2e-5, strict=True)]
    for inventory in (polygon, table, "degrees.csv", geojson("b.json", tiny, None)):
        score = inventory_score(known, inventory)
        assert (score.landslides, score.stable, score.left_out) == (6, 42, 2)
        assert float(score.area_under_curve) == pytest.approx(30 / 42)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n1000,2000\n", "no landslide lies on a cell"),
        ("a,b\n1,2\n", "no columns of coordinates"),
        ("x,y,landslide\n500100,3999900,1\n500100,3999900,2\n", "line 3.*1 or 0"),
        ("x,y,label\n500100,3999900,1\n500100,3999900,0\n", "label holds only 0 and 1"),
        ('{"type": "LineString", "coordinates": [[0, 0], [1, 1]]}', "LineString"),
        ('{"type": "Feature"', "not valid GeoJSON"),
    ],
)
def test_bad_inventories(text, message):
    Path("bad.txt").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"bad\.txt.*{message}"):
        inventory_score(mapped(), "bad.txt")
