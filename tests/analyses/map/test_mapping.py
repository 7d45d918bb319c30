import re
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from scipy.stats import norm

import slidesim
from slidesim import InputError, displacement_map
from slidesim.analyses.map.inputs import read_site
from slidesim.analyses.map.mapping import run_map
from slidesim.core.units import GRAVITY
from slidesim.execution.executors import Execution
from tests.analyses.map.samples import (
    COULOMB,
    RECORD,
    ROUGH,
    SHAPE,
    SLAB,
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
from tests.support import RECORDS, SCENARIOS

BEDDING = {"plane": "bedding", "bedding_dip_deg": 20, "bedding_dip_direction_deg": 135}
ORIENTED = {
    "file": str(RECORDS / "ridgecrest-2019-ccc.mseed"),
    "inventory": str(RECORDS / "ridgecrest-2019-ccc.xml"),
}
SUITE = [
    RECORD,
    str(RECORDS / "kobe-1995-tak-090.csv"),
    str(RECORDS / "coyote-lake-1979-g02-050.csv"),
]
HALVES = np.repeat([[1] * 5 + [2] * 5], 8, axis=0).astype(np.uint8)


def assert_equals_run(cell, slope, joint, motion, **tables):
    result = slidesim.run(slidesim.Scenario(slope=slope, joint=joint, motion=motion, **tables))
    worse = result.isel(polarity=int(np.argmax(abs(result.permanent_displacement.values))))
    assert int(cell.status) == int(worse.status)
    pairs = {name: name for name in ("permanent_displacement", "static_factor_of_safety")}
    for ours, theirs in (pairs | {"yield_acceleration": "initial_yield_acceleration"}).items():
        if theirs in worse:
            assert float(cell[ours]) == pytest.approx(float(worse[theirs]), rel=1e-6)


def test_cells_on_bedding_equal_runs():
    dip, pga, jrc = random(10, 36, 1), random(0.1, 0.9, 2), random(1, 6, 3)
    raster("dem.tif", hillside(40))
    layers = {**BEDDING, "bedding_dip_deg": raster("dip.tif", dip), "pga_g": raster("g.tif", pga)}
    result = mapped(layers, joint={**ROUGH, "jrc": raster("jrc.tif", jrc)})
    for status in range(4):
        for at in map(tuple, np.argwhere(result.status.values == status)[[0, -1]]):
            assert_equals_run(
                result.isel(y=at[0], x=at[1]),
                {**SLAB, "dip_deg": dip[at]},
                {**ROUGH, "jrc": jrc[at]},
                {"file": RECORD, "scale_to_pga_g": pga[at]},
            )


@pytest.mark.parametrize("pga", [None, 0.7])
def test_oriented_components_turn_to_each_cells_aspect(pga):
    raster("dem.tif", random(0, 50))
    result = mapped({"pga_g": pga}, motion=ORIENTED)
    displaced = np.argwhere(result.status.values == 1)[[0, 5, -1]]
    for cell in (result.isel(y=y, x=x) for y, x in [(1, 1), (6, 8), *displaced]):
        plane = {
            "dip_deg": float(cell.terrain_slope),
            "dip_direction_deg": float(cell.terrain_aspect),
        }
        assert_equals_run(cell, SLAB | plane, COULOMB, {**ORIENTED, "scale_to_pga_g": pga})


def test_one_factor_scales_a_sequence():
    peaks = [np.abs(slidesim.read_record(name).acceleration_g).max() for name in SUITE[:2]]
    result = mapped(BEDDING, motion=[{"file": name} for name in SUITE[:2]])
    motions = [{"file": name, "scale": 0.5 / max(peaks)} for name in SUITE[:2]]
    assert_equals_run(result.isel(y=2, x=2), {**SLAB, "dip_deg": 20}, COULOMB, motions)


def test_a_raster_of_yield_acceleration():
    ky, slope = random(0.05, 0.3), {"geometry": "newmark", "ky_g": "ky.tif"}
    raster("ky.tif", ky)
    result = mapped({"plane": None, "pga_g": None}, slope=slope, joint=None)
    assert_equals_run(result.isel(y=2, x=3), {**slope, "ky_g": ky[2, 3]}, None, {"file": RECORD})


def test_a_plane_failure_under_a_raster_of_face_heights():
    face = {"geometry": "plane", "face_angle_deg": 60, "unit_weight_kn_m3": 25}
    heights, joint = random(10, 40), {**COULOMB, "cohesion_kpa": 5}
    result = mapped(BEDDING, slope={**face, "face_height_m": raster("h.tif", heights)}, joint=joint)
    slope = {**face, "face_height_m": heights[2, 3], "dip_deg": 20}
    assert_equals_run(result.isel(y=2, x=3), slope, joint, {"file": RECORD, "scale_to_pga_g": 0.5})


def test_a_flexible_mass_equals_its_run_and_gives_its_warning():
    mass = {**SLAB, "height_m": 30, "soil_model": "equivalent-linear"}
    speeds, analysis = np.where(HALVES == 1, 60.0, 600.0), {"method": "decoupled"}
    motion = {"file": SUITE[1]}
    slope = {**mass, "vs_m_s": raster("vs.tif", speeds)}
    result = mapped(BEDDING, slope=slope, motion=motion, analysis=analysis)
    assert re.search(r"The mass strains by .*\(24 of 48 cells\)", warnings_of(result))
    for x in (2, 7):
        slope = {**mass, "vs_m_s": speeds[2, x], "dip_deg": 20}
        scaled = {**motion, "scale_to_pga_g": 0.5}
        assert_equals_run(result.isel(y=2, x=x), slope, COULOMB, scaled, analysis=analysis)


def test_baseline():
    case = slidesim.Scenario(
        slope={**SLAB, "dip_deg": 20}, joint=ROUGH, motion={"file": RECORD, "scale_to_pga_g": 0.5}
    )
    expected = slidesim.run(case).baseline_permanent_displacement.max("polarity")
    for name in ("peak", "residual"):
        found = mapped({**BEDDING, "baseline": name}, joint=ROUGH).permanent_displacement[2, 2]
        assert float(found) == pytest.approx(float(expected.sel(baseline=name)))


@pytest.mark.parametrize("tile_cells", [1, 7, 33])
def test_the_tile_size_changes_nothing(tile_cells):
    raster("dem.tif", random(0, 60))
    zones = {"zones": raster("z.tif", HALVES), "zone": {"1": COULOMB, "2": {}}}
    file = scenario_file({**zones, "pga_g": raster("g.tif", random(0, 1))}, joint=ROUGH)
    scenario = slidesim.load_scenario(file)
    tiled = run_map(read_site(scenario), Execution(), tile_cells)
    xr.testing.assert_identical(tiled, displacement_map(scenario))


def test_python_takes_the_cluster_options_of_a_sweep():
    scenario = slidesim.load_scenario(scenario_file())
    with pytest.raises(InputError, match="give only one"):
        displacement_map(scenario, workers=1, scheduler="unused")


def test_resume_does_only_the_rest_and_notices_a_changed_layer():
    scenario = slidesim.load_scenario(scenario_file({"pga_g": raster("g.tif", random(0, 1))}))

    def interrupt(done, total):
        if done >= 30:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_map(
            read_site(scenario), Execution(checkpoint=Path("c"), progress=interrupt), tile_cells=10
        )
    seen = []
    again = Execution(checkpoint=Path("c"), resume=True, progress=lambda n, _: seen.append(n))
    resumed = run_map(read_site(scenario), again, tile_cells=10)
    assert seen == [30, 40, 50, 60, 70, 80]
    xr.testing.assert_identical(resumed, displacement_map(scenario))
    raster("g.tif", random(0, 1, seed=5))
    with pytest.raises(InputError, match=r"g\.tif changed"):
        run_map(read_site(scenario), again, tile_cells=10)


def test_no_data_no_shaking_and_no_way_to_slide_are_told_apart():
    pga, thickness, direction = np.full(SHAPE, 0.5), np.full(SHAPE, 5.0), np.full(SHAPE, 135.0)
    pga[1, 1], pga[1, 2], thickness[1, 3:5], direction[1, 4:6] = 0, -1, np.nan, 315
    layers = {
        **BEDDING,
        "pga_g": raster("g.tif", pga, nodata=-1),
        "bedding_dip_direction_deg": raster("d.tif", direction),
    }
    row = mapped(layers, slope={**SLAB, "thickness_m": raster("t.tif", thickness)}).isel(y=1)
    assert row.status.values[:7].tolist() == [-1, 0, -1, -1, -1, 4, 1]
    np.testing.assert_array_equal(row.permanent_displacement[1:6], [0, np.nan, np.nan, np.nan, 0])


def test_a_warning_is_given_once_and_counts_each_cell_once():
    thin = np.where(HALVES == 1, 0.001, 50.0)
    result = mapped({"suite": SUITE}, slope={**SLAB, "thickness_m": raster("t.tif", thin)})
    assert warnings_of(result).count("exceeds the block's thickness") == 1
    assert "(24 of 48 cells)" in warnings_of(result)


def test_a_suite_gives_the_median_and_the_share_that_reaches_each_limit():
    raster("dem.tif", random(0, 80))
    singles = np.abs([mapped(motion={"file": name}).permanent_displacement for name in SUITE])
    swept = mapped(motion=None, sweep={"vary": {"motion.file": SUITE}})
    for result in (mapped({"suite": SUITE}, motion=None), swept):
        np.testing.assert_array_equal(result.permanent_displacement, np.sort(singles, axis=0)[1])
        shares = result.exceedance_probability.sel(limit=0.05).values[1:-1, 1:-1]
        assert shares == pytest.approx((singles >= 0.05).mean(axis=0)[1:-1, 1:-1])
        assert {1, 3} <= set(result.status.values.flat)


def test_the_median_of_two_records_is_the_greater_as_in_a_sweep():
    raster("dem.tif", random(0, 80))
    singles = np.abs([mapped(motion={"file": name}).permanent_displacement for name in SUITE[:2]])
    result = mapped({"suite": SUITE[:2]}, motion=None)
    np.testing.assert_array_equal(result.permanent_displacement, singles.max(axis=0))


@pytest.mark.parametrize(
    "keys",
    [
        {"friction_deg": 35},
        {"joint": {"friction_deg": 35}},
        {"Joint.Friction_deg": 35, "name": "x"},
    ],
)
def test_zones_override_keys(keys):
    result = mapped({"zones": raster("z.tif", HALVES), "zone": {"2": keys}})
    expected = np.tan(np.radians([30, 35])) / np.tan(np.radians(25))
    assert result.static_factor_of_safety.values[3, [4, 5]] == pytest.approx(expected)
    assert "Zone 1 of z.tif has no [map.zone] table" in warnings_of(result)


def test_zones_may_give_all_keys_their_own_bedding_and_optional_keys():
    zone = {"1": {**COULOMB, "bedding_dip_deg": 10}, "2": {**ROUGH, "bedding_dip_deg": 40}}
    zone["2"]["wear_a"] = 0.3
    layers = {**BEDDING, "bedding_dip_deg": None, "zones": raster("z.tif", HALVES), "zone": zone}
    row = mapped(layers, joint={}).isel(y=3)
    assert row.yield_acceleration[4] / GRAVITY == pytest.approx(np.tan(np.radians(20)))
    assert (row.status[5], row.bedding_dip[5]) == (4, 40)


def test_polygons_give_zones_and_values():
    west = box(500_000, 3_999_000, 500_150, 4_000_000, id=1, Unit="Shale", Phi=28)
    east = box(500_150, 3_999_000, 500_210, 4_000_000, id=2, Unit="砂岩", Phi="35")
    zones = {"zones": geojson("z.json", [west, east])}
    tables = {"shale": {"friction_deg": 28}, "砂岩": {"friction_deg": 35}}
    expected = np.tan(np.radians([28, 35, np.nan])) / np.tan(np.radians(25))
    by_property = mapped(zones, joint={**COULOMB, "friction_deg": "Phi"})
    for result in (mapped({**zones, "zone": tables}, joint={"law": "coulomb"}), by_property):
        found = result.static_factor_of_safety.values[3, [4, 6, 7]]
        assert found == pytest.approx(expected, nan_ok=True)


def test_accents_may_be_stored_either_way_and_a_property_takes_a_layers_options():
    west = box(500_000, 3_999_000, 500_150, 4_000_000, **{"Unite\u0301": "Gre\u0300s", "phi": 280})
    east = box(500_150, 3_999_000, 500_300, 4_000_000, **{"Unite\u0301": "Lac", "phi": -9999})
    layers = {
        "zones": geojson("z.json", [west, east]),
        "zone_field": "Unité",
        "zone": {"grès": {"friction_deg": "Phi"}, "lac": {"friction_deg": "Phi"}},
        "layer": {"friction_deg": {"scale": 0.1, "nodata": -9999}},
    }
    expected = np.tan(np.radians([28, np.nan])) / np.tan(np.radians(25))
    found = mapped(layers).static_factor_of_safety.values[3, [4, 5]]
    assert found == pytest.approx(expected, nan_ok=True)


def test_polygons_that_lack_a_value_or_miss_the_terrain_are_named():
    west = box(500_000, 3_999_000, 500_150, 4_000_000, Unit="shale", Phi=28)
    east = box(500_150, 3_999_000, 500_210, 4_000_000, Unit="lake", Phi=None)
    zones = {"zones": geojson("z.json", [west, east]), "zone_field": "Unit"}
    result = mapped(zones, joint={**COULOMB, "friction_deg": "Phi"})
    assert "zone lake of z.json have no Phi, so 16 cells" in warnings_of(result)
    assert result.permanent_displacement[:, 5:].isnull().all()
    with pytest.raises(InputError, match=r"^map.toml: joint.friction_deg: Phii .* Unit, Phi"):
        mapped(zones, joint={**COULOMB, "friction_deg": "Phii"})
    with pytest.raises(InputError, match=r"far\.json: does not overlap"):
        mapped({"zones": geojson("far.json", [box(400e3, 3e6, 401e3, 3.1e6)])})
    Path("z.shp").write_bytes(b"\0\0'\n")
    with pytest.raises(InputError, match=r"z\.shp.*as GeoJSON"):
        mapped({"zones": "z.shp"})


def test_regression():
    result = mapped({"regression": "jibson_2007_pga"}, motion=None).isel(y=2, x=2)
    ratio = np.tan(np.radians(5)) / 0.5
    log_cm = 0.215 + np.log10((1 - ratio) ** 2.341 * ratio**-1.438)
    assert float(result.permanent_displacement) == pytest.approx(10**log_cm / 100, rel=1e-5)
    expected = norm.sf(np.log10([1, 5, 15]), log_cm, 0.510)
    assert result.exceedance_probability.values == pytest.approx(expected, rel=1e-5)
    for friction, status, share in ((20, 3, 1), (60, 0, 0)):
        joint = {**COULOMB, "friction_deg": friction}
        cell = mapped({"regression": "jibson_2007_pga"}, joint=joint).isel(y=2, x=2)
        assert (cell.status, *cell.exceedance_probability) == (status, share, share, share)


def test_a_regression_takes_its_inputs_from_the_shakemap():
    values = {"PGA": 50, "PGV": 120, "PSA03": 90, "PSA10": 40}
    shakemap("grid.xml", {key: lambda *_, v=value: v for key, value in values.items()})
    # 1.3 times this period lies midway between 0.3 and 1 s in the logarithm, so Sa is 0.6 g.
    model = {"regression": "bray_macedo_2019", "period_s": 0.3**0.5 / 1.3, "pga_g": None}
    found = mapped({**model, "shakemap": "grid.xml"}).permanent_displacement[2, 2]
    given = mapped({**model, "pgv_cm_s": 120, "sa_g": 0.6, "magnitude": 6.7})
    assert float(found) == pytest.approx(float(given.permanent_displacement[2, 2]), rel=1e-5)


@pytest.mark.parametrize(
    ("layers", "tables", "message"),
    [
        ({"pga_g": 45}, {}, "per cent.*0.45"),
        ({"pga_g": "grid.xml"}, {}, "give grid.xml as map.shakemap"),
        ({"magnitude": 7}, {}, "magnitude needs regression"),
        ({"zones": "z.tif", "plane": "bedding"}, {}, '^map.toml: plane = "bedding" needs'),
        ({"dem": None}, {}, "no terrain"),
        ({"plane": "bedding"}, {}, "needs map.bedding_dip_deg"),
        ({**BEDDING, "bedding_dip_deg": 135}, {}, "135, but must be from 0 to 90"),
        ({}, {"slope": {**SLAB, "dip_deg": 20}}, "slope.dip_deg does not go with a map"),
        ({}, {"motion": {"file": RECORD, "scale": 2}}, "motion.scale has no place"),
        ({}, {"motion": None}, r"needs a \[motion\]"),
        ({}, {"analysis": {"runout_m": 50}}, "runout_m does not go with a map"),
        ({}, {"slope": {**SLAB, "water_ratio": "z.tif"}}, "z.tif gives 2 at row 1, column 5"),
        ({}, {"slope": {**SLAB, "water_ratio": "0.5"}}, "no quotes"),
        ({}, {"sweep": {"vary": {"joint.friction_deg": [1, 2]}}}, "cannot vary"),
        ({"suite": "none/*.csv"}, {}, "there is no file"),
        ({"limits_cm": [5, 1]}, {}, "rising"),
        ({"layer": {"dme": {"scale": 2}}}, {}, "map.layer.dme"),
        ({"regression": "jibson_2007_ia"}, {}, "needs map.arias_m_s"),
        ({"regression": "jibson_2007_pgaa"}, {}, "did you mean jibson_2007_pga"),
        ({"zones": "z.tif", "zone": {"1": {"frictoin_deg": 3}}}, {}, "did you mean friction_deg"),
        ({"zones": "z.tif", "zone": {"1": {"friction_deg": 99}}}, {}, r"map.zone.1\].*below 90"),
        (
            {"zones": "z.tif", "zone": {"1": {"friction_deg": 30}}},
            {"joint": {"law": "coulomb"}},
            "zone 2 of z.tif has no parameters.*friction_deg is missing",
        ),
    ],
)
def test_bad_scenarios(layers, tables, message):
    raster("z.tif", HALVES)
    with pytest.raises(InputError, match=message):
        mapped(layers, **tables)


def test_a_softening_joint_equals_its_run():
    joint = {"law": "softening", "friction_deg": 32, "cohesion_kpa": 4}
    joint |= {"residual_friction_deg": 26, "residual_cohesion_kpa": 0}
    distance = random(0.02, 0.2)
    result = mapped(BEDDING, joint={**joint, "softening_slip_m": raster("d.tif", distance)})
    cell, motion = result.isel(y=2, x=3), {"file": RECORD, "scale_to_pga_g": 0.5}
    assert cell.permanent_displacement > 0
    joint["softening_slip_m"] = distance[2, 3]
    assert_equals_run(cell, {**SLAB, "dip_deg": 20}, joint, motion)


def test_free_sliding_equals_its_run_and_feels_the_strike():
    free = {"sliding": "free"}
    cell = mapped(BEDDING, motion=ORIENTED, analysis=free).isel(y=2, x=3)
    slope = {**SLAB, "dip_deg": 20, "dip_direction_deg": 135}
    assert_equals_run(cell, slope, COULOMB, {**ORIENTED, "scale_to_pga_g": 0.5}, analysis=free)
    along_dip = mapped(BEDDING, motion=ORIENTED).permanent_displacement[2, 3]
    assert cell.permanent_displacement > 1.05 * along_dip


@pytest.mark.parametrize("name", ["wedge", "section"])
def test_a_mechanism_of_several_surfaces_is_refused(name):
    scenario = slidesim.load_scenario(SCENARIOS / f"{name}.toml", {"map.dem": "sample:jacksboro"})
    with pytest.raises(InputError, match=f'"{name}" does not go with a map: .* only one plane'):
        displacement_map(scenario)
