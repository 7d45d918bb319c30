"""Rasters that state a scale or a unit, or that hold what they do not declare."""

import math
from pathlib import Path

import numpy as np
import pytest
import rasterio
from affine import Affine

import slidesim
from slidesim import InputError
from slidesim.analyses.map.inputs import read_site
from slidesim.gis.units import parse_unit
from tests.analyses.map.samples import (
    COULOMB,
    PLACE,
    SHAPE,
    SLAB,
    hillside,
    random,
    raster,
    scenario_file,
)

G = 9.80665
BEDS = {"plane": "bedding", "bedding_dip_deg": 15, "bedding_dip_direction_deg": 135}


def site_of(layers=(), **tables):
    return read_site(slidesim.load_scenario(scenario_file(layers, **tables)))


def layer(key, name="a.tif", **options):
    """The values that a key gets from a raster, and the warnings."""
    place, _, short = key.partition(".")
    tables = {"map": {}, "slope": dict(SLAB), "joint": dict(COULOMB)}
    if "bedding" in key:
        tables["map"] |= BEDS
    if short == "aspect_deg":
        tables["map"] |= {"slope": raster("s.tif", random(20, 30)), "slope_units": "degrees"}
    if short == "slope":
        tables["map"]["dem"] = None
    tables[place][short] = name
    site = site_of(tables.pop("map") | ({"layer": {short: options}} if options else {}), **tables)
    found = {name.rpartition(".")[2]: own.values for name, own in site.zones[0].layers.items()}
    found |= {f"bedding_{name}": values for name, values in found.items()}
    found |= {"dem": site.terrain.elevation, "aspect_deg": site.terrain.aspect}
    found |= {"slope": site.terrain.slope, "pga_g": site.motion.measures["pga_g"].values}
    return found[short].whole(), "\n".join(site.reader.warnings)


def stating(where, values, unit="", scale=1, offset=0):
    name = raster("a.tif", values)
    if where == "sidecar":
        Path("a.tif.aux.xml").write_text(
            f'<PAMDataset><PAMRasterBand band="1"><UnitType>{unit}</UnitType><Scale>{scale}</Scale>'
            f"<Offset>{offset}</Offset></PAMRasterBand></PAMDataset>",
            encoding="utf-8",
        )
        return name
    with rasterio.open(name, "r+") as file:
        if where == "band":
            file.units, file.scales, file.offsets = [unit], [scale], [offset]
        else:
            file.update_tags(1, units=unit, scale_factor=scale, add_offset=offset)
    return name


@pytest.mark.parametrize(
    ("spellings", "like", "size"),
    [
        ("metre|Meters|metros|m a.s.l.|m above sea level|[m]|m.ü.M.|m.a.s.l.", "m", 1),
        ("ft|Feet|international foot", "m", 0.3048),
        ("US survey foot|ftUS|Foot_US|us-ft", "m", 1200 / 3937),
        ("cm|centimetres|0.01 m|0.01m", "m", 0.01),
        (
            "m/s2|m/s²|m s-2|ms-2|ms^-2|m/s^2|m s**-2|m/s/s|metres per second squared|m.s⁻²",
            "g",
            1 / G,
        ),
        ("gal|Gal|cm/s2|cm/sec^2|cms-2", "g", 0.01 / G),
        ("%g|% g|pctg|percent g|percent of g|g (%)", "g", 0.01),
        ("Pa|pascals|N/m2|N m-2", "kPa", 1e-3),
        ("MPa|N/mm²|MN/m2", "kPa", 1e3),
        ("kg/cm2|kgf/cm²", "kPa", 98.0665),
        ("psf|lb/ft2|pounds per square foot", "kPa", 0.04788026),
        ("g/cm3|t/m³|Mg/m3|g/cc", "kN/m3", G),
        ("pcf|lb/ft^3", "kN/m3", 0.15708746),
        ("rad|Radians", "degrees", 180 / math.pi),
        ("°|deg|decimal degrees|degrees clockwise from north", "degrees", 1),
    ],
)
def test_spellings_of_units(spellings, like, size):
    wanted = parse_unit(like)
    for text in spellings.split("|"):
        unit = parse_unit(text)
        assert unit and unit.kind == wanted.kind, text
        assert unit.size / wanted.size == pytest.approx(size, rel=1e-7), text


@pytest.mark.parametrize("text", ["kPa*10", "kPa x 10", "m/10", "10", "log(g)", "ln", "", "m0"])
def test_a_unit_that_can_be_read_in_two_ways_is_not_known(text):
    assert parse_unit(text) is None


@pytest.mark.parametrize("where", ["band", "sidecar", "tags"])
@pytest.mark.parametrize(
    ("key", "true", "unit", "size"),
    [
        ("map.dem", hillside(), "ft", 0.3048),
        ("map.slope", random(10, 28), "rad", 180 / math.pi),
        ("map.aspect_deg", random(100, 300), "gon", 0.9),
        ("map.bedding_dip_deg", random(5, 25), "radians", 180 / math.pi),
        ("map.pga_g", random(0.1, 0.6), "cm/s²", 0.01 / G),
        ("joint.cohesion_kpa", random(5, 30), "MPa", 1000),
        ("slope.thickness_m", random(1, 4), "cm", 0.01),
        ("slope.unit_weight_kn_m3", random(17, 24), "kg/m3", G / 1000),
    ],
)
def test_a_packed_layer_in_another_unit(where, key, true, unit, size):
    own = true.astype(float) / size
    offset, scale = own.min(), np.ptp(own) / 60_000
    stating(where, np.round((own - offset) / scale).astype("u2"), unit, scale, offset)
    values, warnings = layer(key)
    np.testing.assert_allclose(values, true, rtol=1e-4)
    assert not warnings


def test_the_scenario_overrules_the_file():
    stating("band", random(5, 30), "Pa")
    values, warnings = layer("joint.cohesion_kpa", units="kPa")
    assert (values == random(5, 30)).all() and not warnings


def test_a_scale_that_was_given_to_convert_the_unit_does_not_convert_it_twice():
    stating("band", random(5, 30) * 1000, "Pa")
    values, _ = layer("joint.cohesion_kpa", scale=0.001)
    np.testing.assert_allclose(values, random(5, 30), rtol=1e-6)


def test_units_that_do_not_fit_or_are_not_known():
    stating("band", random(5, 30), "m/s")
    with pytest.raises(InputError, match=r"a\.tif.*'m/s'.*cannot be converted to kPa"):
        layer("joint.cohesion_kpa")
    stating("band", random(5, 30), "blows")
    assert "'blows' in its band, which is not known" in layer("joint.cohesion_kpa")[1]
    with pytest.raises(InputError, match="'blows' according to units in"):
        layer("joint.cohesion_kpa", units="blows")


@pytest.mark.parametrize(
    ("key", "true", "unit", "size"),
    [
        ("map.aspect_deg", random(10, 350), "radians", 180 / math.pi),
        ("map.bedding_dip_direction_deg", random(100, 170), "radians", 180 / math.pi),
        ("joint.friction_deg", random(26, 40), "radians", 180 / math.pi),
        ("joint.cohesion_kpa", random(5, 30), "Pa", 1e-3),
        ("joint.cohesion_kpa", random(5, 30), "MPa", 1e3),
        ("slope.unit_weight_kn_m3", random(17, 24), "t/m3", G),
    ],
)
def test_a_unit_that_is_not_stated_is_doubted_and_the_remedy_works(key, true, unit, size):
    raster("a.tif", true / size)
    assert f'give units = "{unit}"' in layer(key)[1]
    values, warnings = layer(key, units=unit)
    np.testing.assert_allclose(values, true, rtol=1e-5)
    assert not warnings


@pytest.mark.parametrize("fill", [0, -1, -88, -99, -500, -999, 255, 8888])
def test_a_fill_in_a_dem(fill):
    heights = hillside()
    heights[2:4, 5:8] = fill
    values, warnings = layer("map.dem", raster("a.tif", heights))
    assert f"give nodata = {fill} in [map.layer.dem]" in warnings
    if fill not in (-88, -500):  # no program is known to use these, so they are only doubted
        assert (np.isnan(values) == (heights == fill)).all()
    assert not layer("map.dem", nodata=fill)[1]


def test_a_coast_and_a_quarry_are_not_fills():
    coast = np.maximum(hillside() - 1930, 0)
    quarry = hillside()
    quarry[2:5, 3:6] = quarry.min() - 10
    assert (coast == 0).any()
    for heights in (coast, quarry):
        values, warnings = layer("map.dem", raster("a.tif", heights))
        assert not np.isnan(values).any() and not warnings


@pytest.mark.parametrize("fill", [255, 999, 9999, 32767, 65535, 1e10, 1e20, -9999, -3.4e38])
def test_a_fill_is_not_blended_into_a_layer_on_another_grid(fill):
    stored = np.random.default_rng(1).uniform(10, 12, (12, 14)).astype("f4")
    stored[4:7, 4:7] = fill
    raster("a.tif", stored, Affine(30, 0, PLACE.c - 39, 0, -30, PLACE.f + 42))
    values, warnings = layer("joint.cohesion_kpa")
    assert np.isnan(values).sum() == 9 and 10 <= np.nanmin(values) <= np.nanmax(values) <= 12
    assert "taken as no data" in warnings


@pytest.mark.parametrize(
    ("key", "usual", "odd"),
    [("joint.cohesion_kpa", 20, 0), ("map.bedding_dip_direction_deg", 100, 255)],
)
def test_a_value_that_can_be_meant_is_kept(key, usual, odd):
    stored = np.full(SHAPE, usual, dtype="u1")
    stored[:3] = odd
    assert (layer(key, raster("a.tif", stored))[0] == stored).all()


@pytest.mark.parametrize(
    ("layers", "idle"),
    [
        ({"direction_tolerance_deg": 20}, "map.direction_tolerance_deg"),
        ({"bedding_dip_deg": 20}, "bedding_dip_deg"),
        ({"layer": {"pga_g": {"scale": 2}}}, "map.layer.pga_g.scale"),
        ({"regression": "jibson_2007_pga", "pgv_cm_s": 30}, "map.pgv_cm_s"),
        ({"zones": "z.tif", "layer": {"zones": {"units": "m"}}}, "map.layer.zones.units"),
        (
            {"dem": None, "slope": "s.tif", "slope_units": "degrees", "elevation_units": "ft"},
            "map.elevation_units",
        ),
    ],
)
def test_a_key_with_no_effect_is_named(layers, idle):
    raster("z.tif", np.ones(SHAPE, dtype="u1"))
    raster("s.tif", random(20, 30))
    assert any(f"{idle} has no effect" in text for text in site_of(layers).reader.warnings)
