"""Whatever a scenario names, nothing outside the folder is opened, listed or written."""

import glob
import os
import socket
import sys
import zipfile

import pytest

import slidesim
from slidesim import InputError
from slidesim.core.confinement import matching
from slidesim.scenario.from_keys import MODELS
from slidesim.scenario.loading import overridden, scenario_from
from slidesim.scenario.table_errors import keys_of
from tests.support import RECORDS

RECORD = (RECORDS / "northridge-1994-pac-175.csv").read_bytes()
GRID = "ncols 3\nnrows 3\nxllcorner 5e5\nyllcorner 4e6\ncellsize 10\n" + "0 5 10\n" * 3
SLOPE = {
    "slope": {"dip_deg": 20, "thickness_m": 5, "unit_weight_kn_m3": 25},
    "joint": {"law": "coulomb", "friction_deg": 30},
    "motion": {"file": "record.csv"},
}
LINES = {"ground": [[0, 0], [9, 9], [30, 9]], "base": [[0, 0], [20, 9]], "unit_weight_kn_m3": 25}
SECTION = SLOPE | {"slope": {"geometry": "section", **LINES}}
MAP = SLOPE | {
    "slope": {"thickness_m": 5, "unit_weight_kn_m3": 25},
    "map": {"dem": "dem.asc", "crs": "EPSG:32616", "plane": "surface"},
}
SELECTION = {"selection": {"library": "record.csv", "target": "spectrum.csv", "count": 1}}
SWEEP = SLOPE | {"sweep": {"vary": {"motion.scale_to_pga_g": [0.1, 0.2]}}}
SHEAR = {"joint": SLOPE["joint"], "test": {"normal_stress_mpa": [1], "path_mm": [1]}}
BEDDING = {"map.plane": "bedding", "map.bedding_dip_deg": 9, "map.bedding_dip_direction_deg": 9}
QUAKE = {"magnitude": 6, "longitude": -87, "latitude": 36, "depth_km": 9, "vs30_m_s": 760}
PAIR = {"motion": {"north": "record.csv", "east": "record.csv"}, "slope.dip_direction_deg": 9}

# Each key that names a file, with its analysis and a scenario that makes use of it.
USES = {
    **{f"motion.{key}": ("run", SLOPE, {}) for key in ("file", "vertical", "inventory")},
    **{f"motion.{key}": ("run", SLOPE, PAIR) for key in ("north", "east")},
    **{f"slope.{key}": ("run", SECTION, {}) for key in ("ground", "base", "water_table")},
    **{f"sweep.{key}": ("sweep", SWEEP, {}) for key in ("cases", "hazard_curve")},
    "sweep.vary.motion.file": ("sweep", SWEEP, {}),
    "test.measurements": ("shear", SHEAR, {}),
    **{
        f"selection.{key}": ("select", SELECTION, {})
        for key in ("library", "target", "catalogue", "inventory")
    },
    **{
        f"map.{key}": ("displacement_map", MAP, more)
        for key, more in {
            **{key: {} for key in ("dem", "slope", "area", "zones", "pga_g", "shakemap", "suite")},
            "bedding": {"map.plane": "bedding"},
            "bedding_dip_deg": BEDDING,
            "bedding_dip_direction_deg": BEDDING,
            "earthquake.vs30_m_s": {"map.earthquake": QUAKE},
            "earthquake.ridge_factor": {"map.earthquake": QUAKE},
            "earthquake.fault": {"map.earthquake": {"magnitude": 6, "vs30_m_s": 760}},
        }.items()
    },
    "slope.thickness_m": ("displacement_map", MAP, {}),
    "joint.friction_deg": ("displacement_map", MAP, {}),
}

_watched, _touched = [], []


def _watch(event, arguments):
    if _watched and event in ("open", "os.scandir", "os.listdir", "os.mkdir"):
        path = arguments[0]
        if isinstance(path, str | os.PathLike) and os.path.realpath(path).startswith(_watched[0]):
            _touched.append((event, path))


@pytest.fixture(scope="module", autouse=True)
def _hook():
    sys.addaudithook(_watch)


@pytest.fixture
def outside(folder):
    """A folder beside the project, with good files. The test fails if it is opened or listed."""
    outside = folder.root.parent / "outside"
    outside.mkdir()
    for place in (outside, folder.root):
        (place / "record.csv").write_bytes(RECORD)
        (place / "dem.asc").write_text(GRID)
        (place / "spectrum.csv").write_text("period (s),Sa (g)\n0.01,0.4\n0.3,0.9\n3,0.1\n")
    with zipfile.ZipFile(outside / "all.zip", "w") as archive:
        archive.writestr("record.csv", RECORD)
    (folder.root / "links").mkdir()
    (folder.root / "links/file.csv").symlink_to(outside / "record.csv")
    (folder.root / "links/all.zip").symlink_to(outside / "all.zip")
    (folder.root / "links/folder").symlink_to(outside)
    _watched.append(str(outside))
    yield outside
    touched = _touched.copy()
    _watched.clear()
    _touched.clear()
    assert not touched


def analyse(folder, analysis, keys, changes):
    scenario = scenario_from(overridden(keys, changes), folder.root / "slope.toml")
    return getattr(slidesim, analysis)(scenario)


def refused():
    return pytest.raises(InputError, match="leads outside the workbench's folder")


@pytest.mark.parametrize("key", USES)
def test_no_key_leads_outside(folder, outside, key):
    analysis, keys, more = USES[key]
    names = ("../outside/record.csv", r"..\outside\record.csv", "~/record.csv", "../absent.csv")
    links = ("links/file.csv", "links/folder/record.csv", "links/all.zip/record.csv")
    for name in (*names, *links, str(outside / "record.csv")):
        with refused():
            analyse(folder, analysis, keys, more | {key: name})


def test_the_same_scenarios_run_on_files_inside(folder, outside):
    (folder.root / "near.csv").symlink_to("record.csv")
    for name in ("near.csv", "../project/record.csv", str(folder.root / "record.csv")):
        assert analyse(folder, "run", SLOPE, {"motion.file": name})["permanent_displacement"].max()
    assert analyse(folder, "select", SELECTION, {}).attrs["slidesim_kind"] == "selection"
    assert analyse(folder, "displacement_map", MAP, {})["status"].shape == (3, 3)


@pytest.mark.parametrize("key", ["sweep.vary.motion.file", "map.suite", "selection.library"])
def test_no_pattern_searches_outside(folder, outside, key):
    analysis, keys, _ = USES[key]
    patterns = ("../*/r*.csv", "**/r*.csv", "links/f*.csv", "*/*/r*.csv", "**/../*/*/r*.csv")
    for pattern in (*patterns, "l*/../../out*/*", f"{outside}/**"):
        with refused():
            analyse(folder, analysis, keys, {key: pattern})


def test_a_pattern_finds_what_it_finds_on_the_command_line(folder):
    for name in ("a/one.csv", "a/b/two.csv", "three.csv"):
        (folder.root / name).parent.mkdir(parents=True, exist_ok=True)
        (folder.root / name).touch()
    for pattern in ("**", "../**/*.csv", "../*/b/*", "../../project/*.csv", f"{folder.root}/*"):
        expected = glob.glob(pattern, root_dir=folder.root / "a", recursive=True)  # noqa: PTH207
        assert matching(pattern, folder.root / "a") == expected != []


def test_a_library_follows_no_link_outside(folder, outside):
    for name, target in {"more": "", "one.csv": "record.csv", "stations.xml": "dem.asc"}.items():
        (library := folder.root / f"with-{name}").mkdir()
        (library / "own.csv").write_bytes(RECORD)
        (library / name).symlink_to(outside / target)
        place = f"{library.name}/own*" if name.endswith(".xml") else library.name
        with refused():
            analyse(folder, "select", SELECTION, {"selection.library": place})


def test_a_table_of_cases_names_no_file_outside(folder, outside):
    for name in ("../outside/record.csv", outside / "record.csv", "links/file.csv"):
        (folder.root / "cases.csv").write_text(f"motion.file,joint.friction_deg\n{name},30\n")
        with refused():
            analyse(folder, "sweep", SWEEP, {"sweep.cases": "cases.csv"})


@pytest.mark.parametrize("side", ["dem.prj", "dem.asc.aux.xml"])
def test_a_rasters_side_file_is_no_way_out(folder, outside, side):
    (folder.root / side).symlink_to(outside / "dem.asc")
    with refused():
        analyse(folder, "displacement_map", MAP, {})


def test_a_shapefiles_part_is_no_way_out(folder, outside):
    (folder.root / "zones.shp").write_bytes(b"\0\0\x27\x0a" + bytes(96))
    (folder.root / "zones.dbf").symlink_to(outside / "record.csv")
    with refused():
        analyse(folder, "displacement_map", MAP, {"map.zones": "zones.shp"})


def test_gdal_is_given_no_virtual_file_and_no_address(folder, outside):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/dem.tif"
        names = [address, f"/vsicurl/{address}", f"/vsizip/{outside}/all.zip/record.csv"]
        for number, source in enumerate((f"/vsicurl/{address}", outside / "dem.asc")):
            names += [f"{number}.vrt", f"{number}.tif", f"{number}.geojson"]
            for name in names[-3:]:
                (folder.root / name).write_text(
                    '<VRTDataset rasterXSize="3" rasterYSize="3"><VRTRasterBand band="1">'
                    f"<SimpleSource><SourceFilename>{source}</SourceFilename></SimpleSource>"
                    "</VRTRasterBand></VRTDataset>"
                )
        for key in ("map.dem", "map.zones", "map.area", "map.pga_g"):
            for name in names:
                with pytest.raises(InputError):
                    analyse(folder, "displacement_map", MAP, {key: name})
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_scenario_cannot_name_a_cluster():
    keys = {key for models in MODELS.values() for model in models for key in keys_of(model)}
    assert keys.isdisjoint({"scheduler", "workers"})


def test_nothing_is_written_outside(folder, outside):
    result = analyse(folder, "run", SLOPE, {})
    for place in ("../outside", "links/folder", "links/folder/new"):
        for write in (slidesim.save, slidesim.report):
            with refused():
                write(result, folder.root / place, plots=False)
        with refused():
            folder.upload("new.csv", b"1", into=place)
        with refused():
            folder.document(f"{place}/new.toml")
    (folder.root / "result.nc").symlink_to(outside / "record.csv")
    with refused():
        slidesim.open_result(folder.root / "result.nc")
    slidesim.save(result, folder.root, plots=False)
    assert not (folder.root / "result.nc").is_symlink()
    assert (outside / "record.csv").stat().st_size == len(RECORD)
