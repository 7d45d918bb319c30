"""Probability maps, against sweeps of single cells and against closed forms."""

import numpy as np
import pytest
import xarray as xr
from scipy.stats import norm

import slidesim
from slidesim import InputError
from slidesim.analyses.map.inputs import read_site
from slidesim.analyses.map.mapping import run_map
from slidesim.execution.executors import Execution
from tests.analyses.map.samples import (
    COULOMB,
    RECORD,
    ROUGH,
    SHAPE,
    SLAB,
    mapped,
    random,
    raster,
    scenario_file,
    shakemap,
    warnings_of,
)
from tests.support import SCENARIOS

FRICTION = {"distribution": "normal", "mean": 30, "sd": 4, "min": 15, "max": 45}
SPREAD = {"distribution": "lognormal", "median": 0.4, "sigma_ln": 0.5, "max": 2}
BEDS = {"plane": "bedding", "bedding_dip_deg": 22, "bedding_dip_direction_deg": 135}


def uniform(low, high):
    return {"distribution": "uniform", "min": low, "max": high}


def sampled(vary, samples=32, joint=COULOMB, **layers):
    return mapped({"vary": vary, "samples": samples, "seed": 3, **layers}, joint=joint)


def assert_is_its_sweep(cell, dip, joint, vary, pga=None, **keys):
    motion = {"file": RECORD} | ({"scale_to_pga_g": pga} if pga else {})
    sweep = {"vary": vary, "samples": 32, "seed": 3, **keys}
    scenario = slidesim.Scenario(
        slope=SLAB | {"dip_deg": dip}, joint=joint, motion=motion, sweep=sweep
    )
    slips = abs(slidesim.sweep(scenario)["permanent_displacement"]).max("polarity").values
    assert float(cell.permanent_displacement) == pytest.approx(np.sort(slips)[16], rel=1e-5)
    assert float(cell.collapse_probability) == np.isinf(slips).mean()
    shares = [(slips >= limit).mean() for limit in (0.01, 0.05, 0.15)]
    assert cell.exceedance_probability.values.tolist() == shares
    assert any(0 < share < 1 for share in shares)


def test_a_cell_is_a_sweep_of_that_cell_whatever_the_tiles():
    slopes, pga = random(18, 24), random(0.2, 0.4, seed=1)
    vary = {"joint.jrc": uniform(1, 7), "slope.water_ratio": uniform(0, 0.6)}
    keys = {"correlation": [["joint.jrc", "slope.water_ratio", -0.5]], "sampler": "latin-hypercube"}
    layers = {"dem": None, "slope": raster("s.tif", slopes), "slope_units": "degrees"}
    layers |= {"pga_g": raster("p.tif", pga), "vary": vary, "samples": 32, "seed": 3, **keys}
    joint = {key: value for key, value in ROUGH.items() if key != "jrc"}
    site = read_site(slidesim.load_scenario(scenario_file(layers, joint=joint)))
    result, in_rows = (run_map(site, Execution(), cells) for cells in (None, 10))
    xr.testing.assert_identical(result, in_rows)
    assert result.collapse_probability.max() > 0
    for y, x in ((0, 0), (5, 7)):
        cell = result.isel(y=y, x=x)
        assert_is_its_sweep(cell, float(slopes[y, x]), joint, vary, float(pga[y, x]), **keys)


def test_a_zone_takes_its_own_distribution_or_number_before_the_maps():
    zones = raster("z.tif", np.tile(np.repeat([1, 2, 3], [4, 3, 3]), (SHAPE[0], 1)).astype("u1"))
    weak = uniform(24, 34)
    vary = {"joint.friction_deg": FRICTION, "zone.shale.friction_deg": weak, "map.pga_g": SPREAD}
    tables = {"2": {"name": "Shale"}, "3": {"friction_deg": 29}}
    result = sampled(vary, joint={"law": "coulomb"}, zones=zones, zone=tables, **BEDS)
    shaking = {"motion.scale_to_pga_g": SPREAD}
    for x, own in (
        (2, {"joint.friction_deg": FRICTION}),
        (5, {"joint.friction_deg": weak}),
        (8, {}),
    ):
        assert_is_its_sweep(
            result.isel(y=3, x=x), 22, COULOMB | {"friction_deg": 29}, own | shaking
        )
    assert "Zone 3 keeps its own number" in warnings_of(result)


def test_an_offset_or_a_factor_moves_each_cells_own_value():
    joint = COULOMB | {"friction_deg": raster("f.tif", np.full(SHAPE, 30.0))}
    vary = {"joint.friction_deg.offset": uniform(-6, 4), "map.pga_g.factor": uniform(0.5, 2)}
    cell = sampled(vary, joint=joint, **BEDS).isel(y=3, x=3)
    same = {"joint.friction_deg": uniform(24, 34), "motion.scale_to_pga_g": uniform(0.25, 1)}
    assert_is_its_sweep(cell, 22, COULOMB, same)


def test_a_sample_whose_bedding_does_not_come_out_of_the_hillside_does_not_slide():
    """On 25°, beds daylight up to 30°. They fail unshaken above the friction angle of 18°."""
    joint, layers = COULOMB | {"friction_deg": 18}, BEDS | {"pga_g": 0.0}
    dips = sampled({"map.bedding_dip_deg": uniform(10, 42)}, 256, joint, **layers)
    assert float(dips.collapse_probability[3, 3]) == pytest.approx(12 / 32, abs=0.01)
    turned = {"map.bedding_dip_direction_deg.offset": uniform(-120, 120)}
    result = sampled(turned, 256, joint, **layers)
    assert float(result.collapse_probability[3, 3]) == pytest.approx(60 / 240, abs=0.01)
    assert float(result.permanent_displacement[3, 3]) == 0
    away = sampled({"bedding_dip_direction_deg": uniform(-30, 30)}, 8, joint, **layers)
    assert (int(away.status[3, 3]), float(away.collapse_probability[3, 3])) == (4, 0)


def test_the_scatter_of_a_shakemap_is_a_lognormal_pga():
    grid = shakemap("grid.xml", {"PGA": lambda *_: 40, "STDPGA": lambda *_: 0.5})
    sigma = {"distribution": "normal", "mean": 0, "sd": 1, "max": float(np.log(5) / 0.5)}
    result = sampled({"map.shakemap_sigma": sigma}, pga_g=None, shakemap=grid, **BEDS)
    assert_is_its_sweep(result.isel(y=3, x=3), 22, COULOMB, {"motion.scale_to_pga_g": SPREAD})


def test_a_regressions_scatter_adds_to_that_of_the_samples():
    """Jibson's ln D is linear in ln Ia, so a lognormal Ia leaves D lognormal."""
    arias = {"distribution": "lognormal", "median": 3, "sigma_ln": 0.4}
    layers = {"regression": "jibson_2007_ia", "pga_g": None, **BEDS}
    cell = sampled({"map.arias_m_s": arias}, 1024, **layers).isel(y=3, x=3)
    found = slidesim.estimate("jibson_2007_ia", ky_g=np.tan(np.radians(8)), arias_m_s=3)
    sigma = np.hypot(found.sigma_ln, 2.401 * 0.4)
    assert float(cell.permanent_displacement) * 100 == pytest.approx(
        found.displacement_cm, rel=0.01
    )
    expected = norm.sf(np.log(np.array([1, 5, 15]) / found.displacement_cm) / sigma)
    np.testing.assert_allclose(cell.exceedance_probability, expected, atol=0.003)


@pytest.mark.parametrize(
    ("vary", "layers", "words"),
    [
        ({"joint.friction_deg": FRICTION}, {"samples": None}, "needs a number of samples"),
        ({"joint.friction_deg": [20, 30]}, {}, "must be a distribution"),
        ({"joint.friction_deg": {"distribution": "normal", "mean": 3}}, {}, "takes mean, sd"),
        ({"joint.friction": FRICTION}, {}, "did you mean joint.friction_deg"),
        ({"joint.jrc": uniform(1, 5)}, {}, "no law, geometry or shaking"),
        ({"zone.shale.friction_deg": FRICTION}, {}, "no cell is in zone shale"),
        ({"joint.cohesion_kpa": uniform(-5, 5)}, {}, "give min = 0"),
        ({"joint.cohesion_kpa.offset": uniform(-5, 5)}, {}, "cohesion_kpa reaches -"),
        (
            {"map.pga_g": SPREAD},
            {"pga_g": "dem.tif", "layer": {"pga_g": {"scale": 1e-4}}},
            "factor",
        ),
        ({"map.pga_g.factor": uniform(-1, 2)}, {}, "cannot be negative"),
        ({"map.shakemap_sigma": uniform(-1, 1)}, {}, "no law, geometry or shaking"),
        ({"map.bedding_dip_deg": uniform(5, 9)}, {}, "nothing slides on bedding"),
    ],
)
def test_a_bad_distribution_is_named_before_the_work(vary, layers, words):
    with pytest.raises(InputError, match=words):
        read_site(slidesim.load_scenario(scenario_file({"vary": vary, "samples": 8, **layers})))


def test_a_part_of_the_example_is_stored_reported_and_run_again(cli):
    example = SCENARIOS / "map-region.toml"
    small = ["--set", "map.area=[-84.24, 36.49, -84.2, 36.52]", "--set", "map.samples=8"]
    wetter = 'map.vary."slope.water_ratio"={distribution = "uniform", min = 0.3, max = 0.5}'
    done = cli("map", example, *small, "--set", wetter, "--out", "a", "--no-plots", "--json")
    assert done.status == 0, done.err
    stored = slidesim.open_result("a/map.nc")
    expected = float((stored.collapse_probability * stored.cell_area).sum()) / 1e6
    assert done.json["expected_area_km2_by_limit"]["collapse"] == pytest.approx(expected)
    assert (expected > 0, stored.sizes["reading"]) == (True, 42)
    assert cli("report", "a/map.nc", "--no-plots").status == 0
    again = slidesim.displacement_map(slidesim.load_scenario("a/report-scenario.toml"))
    np.testing.assert_array_equal(again.exceedance_probability, stored.exceedance_probability)
