"""Real terrain, ShakeMaps and inventories, against figures that other programs gave."""

import json
from pathlib import Path

import numpy as np
import pytest
import rasterio
from pyproj import Proj

from slidesim import InputError, inventory_score, open_result, write_geotiff
from slidesim.core.units import GRAVITY
from slidesim.export.netcdf import write_netcdf
from slidesim.gis.shakemap import read_shakemap
from slidesim.results.map_classes import class_areas
from tests.analyses.map.samples import COULOMB, SLAB, mapped, warnings_of


@pytest.fixture
def real(reference):
    return lambda name: str(reference / "maps" / name)


def terrain(dem):
    return mapped({"dem": dem, "pga_g": 0.0})


def test_slope_and_aspect_match_gdal(real):
    result = terrain(real("big_tujunga_dem_utm11.tif"))
    slope = result.terrain_slope.astype(float)
    assert (float(slope.mean()), float(slope.max())) == pytest.approx((21.520, 64.347), abs=5e-4)
    assert float(slope[100, 200]) == pytest.approx(5.4793, abs=5e-5)
    # GDAL measures from grid north.
    utm = Proj("EPSG:32611")
    place = utm(float(result.x[200]), float(result.y[100]), inverse=True)
    true = 145.620 + utm.get_factors(*place).meridian_convergence
    assert float(result.terrain_aspect[100, 200]) == pytest.approx(true, abs=5e-4)


def test_the_sample_dem():
    slope = terrain("sample:jacksboro").terrain_slope
    assert np.nanpercentile(slope, [50, 95, 100]) == pytest.approx([12.7, 24.2, 34.4], abs=0.05)


def test_the_sample_dem_lies_where_its_geotiff_does(real):
    sample, file = terrain("sample:jacksboro"), terrain(real("jacksboro_dem_geographic.tif"))
    for name in ("x", "y", "elevation"):
        np.testing.assert_allclose(sample[name], file[name], rtol=1e-12)


def test_luxembourg_has_its_area(real):
    result = terrain(real("luxembourg_dem_wgs84.tif"))
    assert result.elevation.isnull().sum() == 3942
    land = float((result.elevation.notnull() * result.cell_area).sum()) / 1e6
    assert land == pytest.approx(2586, rel=0.01)
    assert float(class_areas(result).sum()) < land


def test_an_ascii_dem_with_no_crs(real):
    result = terrain(real("orkhon_dem.asc"))
    with rasterio.open(real("orkhon_dem.asc")) as file:
        np.testing.assert_array_equal(result.elevation, file.read(1))
        assert (result.x[0], result.y[0]) == pytest.approx(file.xy(0, 0), abs=1e-6)
    assert "no CRS" in warnings_of(result)


def test_geology_from_polygons(real):
    layers = {"dem": real("altavista_dem_utm18.tif"), "zones": real("altavista_geology.geojson")}
    result = mapped(
        {**layers, "zone_field": "UNIDAD", "pga_g": 0.0},
        slope={"thickness_m": 2, "unit_weight_kn_m3": "Gamma_kN_m"},
        joint={"law": "coulomb", "friction_deg": "Phi", "cohesion_kpa": "Cohesion"},
    )
    assert (result.status >= 0).sum() / result.terrain_slope.count() > 0.998
    alluvium = (result.zone == json.loads(result.zone.labels).index("Qat")) & (
        result.terrain_slope > 0
    )
    dip = np.radians(result.terrain_slope.values[alluvium].astype(float))
    expected = 14.35 / (18.5 * 2 * np.sin(dip)) + np.tan(np.radians(31.39)) / np.tan(dip)
    np.testing.assert_allclose(result.static_factor_of_safety.values[alluvium], expected, rtol=1e-6)


def test_slope_alone_scores_0750_on_the_ecuador_inventory(real):
    result = terrain(real("ecuador_dem_utm17s.tif"))
    score = inventory_score(result, real("ecuador_landslides.csv"), by="terrain_slope")
    assert float(score.area_under_curve) == pytest.approx(0.750, abs=5e-4)
    assert (score.landslides, score.landslides + score.stable + score.left_out) == (175, 1535)


def test_shakemaps(reference):
    cropped = read_shakemap(reference / "maps/loma_prieta_grid.xml").field("PGA")
    assert (cropped.min(), cropped.max(), cropped[0, 1]) == pytest.approx(
        (0.0843, 1.141, 0.1911), 1e-3
    )
    full = read_shakemap(reference / "maps/loma_prieta_grid_full.xml")
    assert (full.grid.shape, full.field("PGA").max()) == ((193, 241), pytest.approx(0.8502))
    with pytest.raises(InputError, match="741 × 575 = 426,075 rows of data, but holds 10"):
        read_shakemap(reference / "maps/greece_1981_grid_v4_truncated.xml")


def test_loma_prieta(real):
    layers = {
        "dem": None,
        "slope": real("loma_prieta_gradient.tif"),
        "slope_units": "gradient",
        "crs": "EPSG:4326",
        "pga_g": None,
        "shakemap": real("loma_prieta_grid.xml"),
        "shakemap_uncertainty": real("loma_prieta_uncertainty.xml"),
        "shakemap_sigma": 1,
        "zones": real("loma_prieta_lithology.tif"),
        "zone": {"-3.22": {"water_ratio": 0.5}},
        "layer": {"cohesion_kpa": {"scale": 0.1}},
    }
    strength = {
        "friction_deg": real("loma_prieta_friction_deg.tif"),
        "cohesion_kpa": real("loma_prieta_cohesion_x10.tif"),
    }
    result = mapped(layers, slope=SLAB, joint=COULOMB | strength)
    assert len(json.loads(result.zone.labels)) == 11
    assert "No cell is in zone" not in warnings_of(result)
    corner = result.sel(x=-122.5005, y=37.2005, method="nearest")
    assert float(corner.pga) / GRAVITY == pytest.approx(0.1809 * np.exp(0.4367), rel=0.02)
    assert np.isnan(result.permanent_displacement.sel(x=-122.4, y=36.6, method="nearest"))  # sea
    assert np.isnan(result.permanent_displacement.sel(x=-121.25, y=37, method="nearest"))
    assert float(result.terrain_slope.max()) == pytest.approx(
        np.degrees(np.arctan(0.651)), abs=0.03
    )
    for change, message in (({"crs": None}, "no CRS"), ({"slope_units": "degrees"}, "gradient")):
        with pytest.raises(InputError, match=message):
            mapped(layers | change)
    with pytest.raises(InputError, match="does not overlap"):
        mapped(
            {
                "dem": real("big_tujunga_dem_utm11.tif"),
                "pga_g": None,
                "shakemap": layers["shakemap"],
            }
        )


@pytest.mark.parametrize("name", ["luxembourg_dem_wgs84.tif", "orkhon_dem.asc"])
def test_the_files_lie_on_a_real_dem(real, name):
    result = terrain(real(name))
    write_netcdf(result, Path("map.nc"), Path())
    write_geotiff(open_result("map.nc").elevation, "map.tif")
    with rasterio.open(real(name)) as dem:
        for path in ("map.tif", "netcdf:map.nc:elevation"):
            with rasterio.open(path) as written:
                assert written.crs == dem.crs
                assert written.transform[:6] == pytest.approx(dem.transform[:6], rel=1e-12)
                heights = (file.read(1, masked=True).filled(0) for file in (written, dem))
                np.testing.assert_array_equal(*heights)
