"""Small rasters and scenarios, written where the test stands."""

import json
from pathlib import Path

import numpy as np
import rasterio
import tomli_w
from affine import Affine

import slidesim
from slidesim import displacement_map
from slidesim.gis import slopes
from tests.support import RECORDS, from_array

RECORD = str(RECORDS / "northridge-1994-pac-175.csv")
UTM = "EPSG:32611"
PLACE = Affine(30, 0, 500_000, 0, -30, 4_000_000)
SHAPE = (8, 10)
SLAB = {"thickness_m": 5, "unit_weight_kn_m3": 20}
COULOMB = {"law": "coulomb", "friction_deg": 30}
ROUGH = {"jrc": 4, "jcs_mpa": 30, "basic_friction_deg": 28, "residual_friction_deg": 24}


def raster(name, values, transform=PLACE, crs=UTM, **profile):
    bands = np.array(values, ndmin=3)
    size = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    with rasterio.open(
        name, "w", "GTiff", **size, dtype=bands.dtype, crs=crs, transform=transform, **profile
    ) as file:
        file.write(bands)
    return name


def hillside(slope_deg=25, aspect_deg=135, shape=SHAPE, step=30):
    """The heights of a plane, north row first."""
    south, east = np.indices(shape) * step
    downhill = east * np.sin(np.radians(aspect_deg)) - south * np.cos(np.radians(aspect_deg))
    return 2000 - downhill * np.tan(np.radians(slope_deg))


def random(low, high, seed=0):
    return np.random.default_rng(seed).uniform(low, high, SHAPE).astype(np.float32)


def scenario_file(layers=(), **tables):
    """A slab on a 25° hillside. A key or a table given as None is left out."""
    if not Path("dem.tif").exists():
        raster("dem.tif", hillside())
    layers = {"dem": "dem.tif", "plane": "surface", "pga_g": 0.5, **dict(layers)}
    document = {"slope": SLAB, "joint": COULOMB, "motion": {"file": RECORD}, **tables}
    document["map"] = {key: value for key, value in layers.items() if value is not None}
    text = tomli_w.dumps({name: keys for name, keys in document.items() if keys is not None})
    Path("map.toml").write_text(text, encoding="utf-8")
    return "map.toml"


def mapped(layers=(), **tables):
    return displacement_map(slidesim.load_scenario(scenario_file(layers, **tables)))


def warnings_of(dataset):
    return "\n".join(json.loads(dataset.attrs["warnings"]))


def box(west, south, east, north, **properties):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(name, features, crs=UTM):
    document = {"type": "FeatureCollection", "features": features}
    if crs:
        document["crs"] = {"type": "name", "properties": {"name": crs}}
    Path(name).write_text(json.dumps(document), encoding="utf-8")
    return name


def shakemap(name, columns, west=-117.5, east=-116.5, south=35.5, north=36.5):
    """Version 4's layout on 3 × 3 nodes. Each column is a function of longitude and latitude."""
    units = {"PGA": "%g", "PGV": "cm/s"}
    fields = "".join(
        f'<grid_field index="{index}" name="{key}" units="{units.get(key, "")}"/>\n'
        for index, key in enumerate(["LON", "LAT", *columns], start=1)
    )
    rows = "".join(
        " ".join(map(str, [(lon + 180) % 360 - 180, lat, *(f(lon, lat) for f in columns.values())]))
        + "\n"
        for lat in np.linspace(north, south, 3)
        for lon in np.linspace(west, east, 3)
    )
    Path(name).write_text(
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" event_id="test">\n'
        f'<event magnitude="6.7"/><grid_specification lon_min="{west}" lat_min="{south}" '
        f'lon_max="{(east + 180) % 360 - 180}" lat_max="{north}" nlon="3" nlat="3"/>\n'
        f"{fields}<grid_data>\n{rows}</grid_data></shakemap_grid>",
        encoding="utf-8",
    )
    return name


def slope_and_aspect(heights, grid):
    return tuple(one.whole() for one in slopes.slope_and_aspect(from_array(heights), grid))
