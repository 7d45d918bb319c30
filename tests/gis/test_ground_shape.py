import numpy as np
import pytest
from affine import Affine
from pyproj import CRS, Geod, Transformer

from slidesim import InputError, class_areas
from slidesim.gis import grid as grids
from slidesim.gis import ground_shape
from slidesim.gis.grid import LON_LAT, Grid
from slidesim.gis.ground_shape import GroundShape
from tests.analyses.map.samples import SHAPE, mapped, raster, slope_and_aspect, warnings_of

INNER = np.s_[1:-1, 1:-1]
ROTATED = "+proj=ob_tran +o_proj=longlat +o_lat_p=39 +o_lon_p=0 +lon_0=18 +R=6371229"
SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
PLACES = [
    ("ESRI:54008", 140, 38, 500),
    ("ESRI:54009", -100, -50, 500),
    ("EPSG:5070", -122, 47, 500),
    ("EPSG:3413", 100, 80, 500),
    ("EPSG:3857", 10, 65, 500),
    ("EPSG:32611", -114.1, 60, 500),
    ("EPSG:32760", 180, -17, 500),
    ("EPSG:2229", -119.5, 34.5, 1500),
    ("EPSG:2065", 15, 50, 500),  # its axes point south and west
    ("EPSG:27572", 6, 45, 500),  # its angles are in grads
    ("EPSG:4326", 170, -60, 0.005),
    (ROTATED, -5, 60, 0.005),
]


@pytest.fixture
def _every_scale_counts(monkeypatch):
    monkeypatch.setattr(ground_shape, "_TRUE_SCALE", 0)


def around(crs, lon, lat, step, shape=(41, 61)):
    """A grid, and each cell's longitude and latitude."""
    to_grid = Transformer.from_crs(4326, crs, always_xy=True)
    x, y = to_grid.transform(lon, lat)
    place = Affine(step, 0, x - step * shape[1] / 2, 0, -step, y + step * shape[0] / 2)
    grid = Grid(shape, place, CRS(crs))
    return grid, *to_grid.transform(*np.meshgrid(grid.x, grid.y), direction="INVERSE")


def earth(grid):
    """The surface on which the longitudes and latitudes of `around` lie."""
    return grid.crs.get_geod() if grid.is_geographic else Geod(ellps="WGS84")


def cone(grid, lon, lat, summit):
    """The heights of a cone of 25°, and the azimuth of the geodesic away from its summit."""
    tops = (np.full(grid.shape, float(angle)) for angle in summit)
    _, back, distance = earth(grid).inv(*tops, lon, lat)
    return -distance * np.tan(np.radians(25)), back + 180


@pytest.mark.usefixtures("_every_scale_counts")
@pytest.mark.parametrize(("crs", "lon", "lat", "step"), PLACES)
def test_a_cone_has_its_slope_and_aspect_in_every_projection(crs, lon, lat, step):
    grid, *cells = around(crs, lon, lat, step)
    heights, away = cone(grid, *cells, (lon - 3, lat + 2))
    slope, aspect = slope_and_aspect(heights, grid)
    assert slope[INNER] == pytest.approx(25, abs=0.002)
    assert np.abs((aspect - away + 180) % 360 - 180)[INNER].max() < 0.01


@pytest.mark.parametrize(("crs", "lat"), [("EPSG:3031", -90), ("EPSG:3413", 90), ("EPSG:6931", 90)])
def test_north_turns_right_round_a_pole(crs, lat):
    grid, *cells = around(crs, 0, lat, 100, (40, 60))
    heights, away = cone(grid, *cells, (30, lat * 0.95))
    slope, aspect = slope_and_aspect(heights, grid)
    assert slope[INNER] == pytest.approx(25, abs=0.002)
    assert np.abs((aspect - away + 180) % 360 - 180)[INNER].max() < 0.05


@pytest.mark.usefixtures("_every_scale_counts")
@pytest.mark.parametrize(("crs", "lon", "lat", "step"), PLACES)
def test_a_cell_has_the_area_of_its_geodesic_outline(crs, lon, lat, step):
    grid, *_ = around(crs, lon, lat, step)
    areas, back = GroundShape(grid).areas().whole(), Transformer.from_crs(crs, 4326, always_xy=True)
    for row, column in [(0, 0), (13, 47), (40, 60)]:
        corners = [grid.x[column], grid.y[row]] + step / 2 * np.array(SQUARE)
        area, _ = earth(grid).polygon_area_perimeter(*back.transform(*corners.T))
        assert areas[row, column] == pytest.approx(abs(area), rel=1e-4)


def test_utm_keeps_its_own_lengths_but_not_its_north():
    grid, *cells = around("EPSG:32611", -114.1, 60, 500)
    heights, away = cone(grid, *cells, (-117, 62))
    slope, aspect = slope_and_aspect(heights, grid)
    assert GroundShape(grid).areas().whole() == pytest.approx(500**2, rel=1e-7)
    assert slope[INNER] == pytest.approx(25, abs=0.025)  # what 0.11 % of scale can do
    assert np.abs((aspect - away + 180) % 360 - 180)[INNER].max() < 0.01


def test_a_degree_at_45_north_and_the_area_of_the_earth():
    cell = GroundShape(Grid((1, 1), Affine(1, 0, 0, 0, -1, 45.5), LON_LAT)).of_rows(slice(0, 1))
    assert np.sqrt([cell.cc, cell.rr]).ravel() == pytest.approx((78846.8, 111131.8), abs=0.06)
    areas = GroundShape(Grid((1800, 1), Affine(360, 0, -180, 0, -0.1, 90), LON_LAT)).areas().whole()
    assert areas.sum(dtype=float) / 1e6 == pytest.approx(510_065_622, rel=1e-6)


def test_cells_beyond_the_rim_of_the_world_have_no_area_and_spoil_no_other():
    rim = 2 * 2**0.5 * 6378137  # of Mollweide's projection, which keeps areas
    grid = Grid((3, 40), Affine(1000, 0, rim - 25_000, 0, -1000, 1500), CRS("ESRI:54009"))
    areas = GroundShape(grid).areas().whole()
    assert areas[:, :25] == pytest.approx(1e6, rel=0.007)
    assert not areas[:, 25:].any()


def test_the_size_of_a_strip_changes_nothing(monkeypatch):
    grid, *_ = around(*PLACES[0])
    heights = np.random.default_rng(0).uniform(0, 300, grid.shape)
    whole = slope_and_aspect(heights, grid)
    monkeypatch.setattr(grids, "_STRIP_CELLS", 1)
    np.testing.assert_array_equal(slope_and_aspect(heights, grid), whole)


def test_only_ready_made_slopes_and_aspects_are_doubted_on_a_distorted_grid():
    grid, *_ = around("ESRI:54008", 140, 38, 30, SHAPE)
    for name in ("dem.tif", "given.tif"):
        raster(name, 20.0 + np.indices(SHAPE)[0], grid.transform, "ESRI:54008")
    assert "grid" not in warnings_of(mapped())
    given = {"slope": "given.tif", "slope_units": "degrees", "aspect_deg": "given.tif"}
    said = warnings_of(mapped(given))
    assert "changes distances" in said and "from true north" in said


def test_a_grid_off_the_earth_is_refused():
    raster("dem.tif", 20.0 + np.indices(SHAPE)[0], Affine(30, 0, 9e7, 0, -30, 0), "ESRI:54009")
    with pytest.raises(InputError, match=r"dem\.tif.*off the Earth"):
        mapped()


def test_classes_have_their_true_areas_where_the_scale_changes_along_a_row():
    # On a sphere, the transverse Mercator's scale is cosh(x / R).
    radius, step = 6.371e6, 100_000
    place = Affine(step, 0, 1e6, 0, -step, 5e5)
    steep = np.indices(SHAPE)[1] < 4
    raster("slope.tif", np.where(steep, 25.0, np.nan), place, f"+proj=tmerc +R={radius}")
    result = mapped({"dem": None, "slope": "slope.tif", "slope_units": "degrees"})
    areas = (step / np.cosh(result.x.values / radius)) ** 2 * np.ones(SHAPE)
    np.testing.assert_allclose(result.cell_area, areas, rtol=1e-5)
    assert float(class_areas(result).sum()) == pytest.approx(areas[steep].sum() / 1e6, rel=1e-5)
