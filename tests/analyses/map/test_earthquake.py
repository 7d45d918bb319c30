"""A scenario earthquake, against pygmm itself and distances in closed form."""

import numpy as np
import pygmm
import pytest
from affine import Affine
from pyproj import Geod, Transformer

import slidesim
from slidesim import InputError
from slidesim.core.units import GRAVITY
from slidesim.gis.ruptures import fault_rupture
from tests.analyses.map.samples import SHAPE, UTM, geojson, mapped, random, raster, warnings_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:pygmm")

WIDE = Affine(9000, 0, 500_000, 0, -9000, 4_000_000)
POINT = {"magnitude": 7.0, "longitude": -116.9, "latitude": 36.05}
BOORE = "BooreStewartSeyhanAtkinson2014"


def shaken(earthquake, **layers):
    terrain = {"dem": None, "slope": raster("s.tif", np.full(SHAPE, 20.0), WIDE)}
    return mapped(
        terrain | {"slope_units": "degrees", "pga_g": None, "earthquake": earthquake} | layers
    )


def epicentral_km(result):
    x, y = np.meshgrid(result.x, result.y)
    lon, lat = Transformer.from_crs(UTM, 4326, always_xy=True).transform(x, y)
    ends = (np.full(SHAPE, POINT[key]) for key in ("longitude", "latitude"))
    return Geod(ellps="WGS84").inv(lon, lat, *ends)[2] / 1000


def own(model, **inputs):
    return getattr(pygmm, model)(pygmm.Scenario(mag=7.0, **inputs))


def test_every_cell_is_within_one_per_cent_of_pygmm_with_its_sigma_and_its_ridge():
    vs30, ridge = random(200, 1100), random(1, 1.4, seed=1)
    rasters = {
        "vs30_m_s": raster("v.tif", vs30, WIDE),
        "ridge_factor": raster("r.tif", ridge, WIDE),
    }
    result = shaken(POINT | rasters | {"mechanism": "reverse"}, shakemap_sigma=1)
    for cell, distance in np.ndenumerate(epicentral_km(result)):
        model = own(BOORE, dist_jb=distance, v_s30=float(vs30[cell]), mechanism="RS")
        expected = model.pga * np.exp(model.ln_std_pga) * ridge[cell]
        assert result.pga.values[cell] / GRAVITY == pytest.approx(expected, rel=0.01)
        assert result.pga_sigma_ln.values[cell] == pytest.approx(model.ln_std_pga, rel=0.01)


@pytest.mark.parametrize(
    "name",
    ["AkkarSandikkayaBommer2014", "ChiouYoungs2014", "AbrahamsonSilvaKamai2014",
     "CampbellBozorgnia2014", "AbrahamsonGregorAddo2016"],
)  # fmt: skip
def test_the_other_models(name):
    keys = {"model": name, "depth_km": 8, "vs30_m_s": 500, "mechanism": "strike_slip"}
    result = shaken(POINT | keys | {"event_type": "interface"})
    for distance, pga in zip(
        epicentral_km(result).flat[::9], result.pga.values.flat[::9], strict=True
    ):
        inputs = {"dist_jb": distance, "dist_rup": np.hypot(distance, 8), "dist_x": -distance}
        inputs |= {"depth_tor": 8, "depth_hyp": 8, "dip": 90, "event_type": "interface"}
        expected = own(name, v_s30=500, mechanism="SS", **inputs).pga
        assert pga / GRAVITY == pytest.approx(expected, rel=0.01)


def test_a_regression_gets_its_magnitude_pgv_and_sa():
    result = shaken(POINT | {"ridge_factor": 2}, regression="bray_macedo_2019", period_s=0.33)
    model = own(BOORE, dist_jb=epicentral_km(result)[2, 2], v_s30=760)
    inputs = {"pga_g": 2 * model.pga, "pgv_cm_s": 2 * model.pgv, "magnitude": 7, "period_s": 0.33}
    inputs |= {"sa_g": 2 * model.interp_spec_accels([1.3 * 0.33])[0]}
    ky = float(result.yield_acceleration[2, 2]) / GRAVITY
    expected = slidesim.estimate("bray_macedo_2019", ky_g=ky, **inputs).percentile_cm(50) / 100
    assert float(result.permanent_displacement[2, 2]) == pytest.approx(expected, rel=0.01) != 0


@pytest.mark.parametrize("dip", [25, 60, 90])
def test_the_distances_to_a_plane_fault(dip):
    length, width, top, d = 30, 12, 3, np.radians(dip)
    y, x = np.random.default_rng(0).uniform(-40, 60, (2, 500))  # y is east, and x along strike
    line = np.array([[0.0, 0], [0, 11], [0, length]])
    rupture = fault_rupture([line], dip, 90, top, top + width * np.sin(d))
    dx, w = (
        np.max([0 * x, -x, x - length], axis=0),
        np.clip(y * np.cos(d) - top * np.sin(d), 0, width),
    )
    rjb = np.hypot(dx, np.max([0 * y, -y, y - width * np.cos(d)], axis=0))
    rrup = np.sqrt(dx**2 + (y - w * np.cos(d)) ** 2 + (top + w * np.sin(d)) ** 2)
    for level, expected in ((True, rjb), (False, rrup)):
        found = rupture.distance(np.column_stack([y, x]), level=level)
        np.testing.assert_allclose(found, expected, atol=1e-9)


def trace():
    line = {"type": "LineString", "coordinates": [[530_000, 3_900_000], [530_000, 4_050_000]]}
    fault = geojson("f.geojson", [{"type": "Feature", "properties": {}, "geometry": line}])
    return {"magnitude": 7.0, "fault": fault, "dip_deg": 45, "bottom_depth_km": 15}


def test_a_fault_dips_to_its_right_or_to_the_side_that_is_given():
    right, left = shaken(trace()), shaken(trace() | {"dip_direction_deg": 260})
    east = (right.x.values - 530_000) / 1000
    for result, across in ((right, east), (left, -east)):
        rjb = np.max([0 * east, -across, across - 15], axis=0)
        np.testing.assert_allclose(result.source_distance[4] / 1000, rjb, atol=0.05)
    assert ["to the right" in warnings_of(result) for result in (right, left)] == [True, False]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"magnitude": 8.9}, "magnitude is 8.9, outside the range"),
        ({"magnitude": 7.6, "mechanism": "normal"}, "for this mechanism"),
        ({"longitude": 116.9}, "distance of .* beyond the range"),
        ({"model": "Boore2014"}, "map.earthquake: model is"),
        ({"model": "AkkarSandikkayaBommer2014"}, "needs mechanism"),
        ({"vs30_m_s": 0.76}, "30 to 5000"),
        ({"latitud": 3}, "map.earthquake.latitud is an unknown key; did you mean latitude"),
        ({"fault": "f.geojson"}, "belongs to a point"),
    ],
)
def test_a_bad_earthquake_is_named(keys, words):
    with pytest.raises(InputError, match=words):
        shaken(POINT | keys)


def test_what_a_model_does_not_cover_or_use_is_named():
    far = shaken(POINT | {"longitude": -119.8, "depth_km": 9, "vs30_m_s": 1800})
    for words in ("beyond the range", "depth_km has no effect", "vs30_m_s is 1800"):
        assert words in warnings_of(far)
    with pytest.raises(InputError, match="hanging wall"):
        shaken(trace() | {"model": "ChiouYoungs2014"})
    with pytest.raises(InputError, match="pga_g and earthquake"):
        shaken(POINT, pga_g=0.3)
