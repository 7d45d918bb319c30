import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
import trimesh
from scipy.spatial import Delaunay
from scipy.spatial.transform import Rotation

from slidesim import InputError, roughness
from tests.lab.surfaces import TOOTH, sawtooth

X, Y = (v.ravel() for v in np.meshgrid(np.arange(0, 20.1, 0.5), np.arange(0, 6.1, 0.5)))
POINTS = np.column_stack([X, Y, sawtooth(X)])
FACES = Delaunay(POINTS[:, :2]).simplices
FORMS = {
    "binary.ply": {"file_type": "ply"},
    "text.PLY": {"file_type": "ply", "encoding": "ascii"},
    "binary.stl": {"file_type": "stl"},
    "text.stl": {"file_type": "stl_ascii"},
    "text.obj": {"file_type": "obj"},
}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, points=POINTS, faces=FACES):
    data = trimesh.Trimesh(points, faces, process=False).export(**FORMS[name])
    Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
    return Path(name)


@pytest.mark.parametrize("name", FORMS)
def test_a_mesh_in_metres(name):
    found = roughness(saved(name, POINTS / 1000), length_unit="m")
    assert (found.values["points"], found.warnings) == (len(X), [])
    assert found.values["z2"] == pytest.approx(TOOTH, rel=1e-4)
    assert found.values["length_mm"] == pytest.approx(20)


@pytest.mark.parametrize("name", ["text.PLY", "text.stl", "text.obj"])
def test_a_mesh_saved_on_windows_with_no_unit(name):
    file = saved(name)
    file.write_bytes(b"\xef\xbb\xbf" + file.read_bytes().replace(b"\n", b"\r\n"))
    found = roughness(file)
    assert found.values["z2"] == pytest.approx(TOOTH, rel=1e-4)
    assert "mm is assumed" in found.warnings[0]


@pytest.mark.parametrize("kind", ["ply", "obj"])
def test_a_coloured_cloud_with_no_triangles(kind):
    trimesh.PointCloud(POINTS, np.full((len(X), 4), 200, dtype=np.uint8)).export(f"cloud.{kind}")
    assert roughness(f"cloud.{kind}").values["z2"] == pytest.approx(TOOTH, rel=1e-4)


def test_meshes_in_an_archive():
    with zipfile.ZipFile("scans.zip", "w") as archive:
        archive.write(saved("binary.stl"))
        archive.write(saved("text.obj", POINTS * [1, 1, 2]))
    assert roughness("scans.zip/text.obj").values["z2"] == pytest.approx(2 * TOOTH, rel=1e-4)
    with pytest.raises(InputError, match="Name the one"):
        roughness("scans.zip")


def test_a_mesh_whose_y_is_up():
    upright = Rotation.from_euler("x", -90, degrees=True).apply(POINTS)
    assert roughness(saved("text.obj", upright)).values["z2"] == pytest.approx(TOOTH, rel=0.01)


def test_the_large_triangles_of_a_thinned_mesh_count():
    # Teeth on one half, and a flat half with points only at its far corners.
    points = np.vstack([POINTS, [[40.3, 0, 0], [40.3, 6, 0], [-20.3, 0, 0], [-20.3, 6, 0]]])
    file = saved("binary.stl", points, Delaunay(points[:, :2]).simplices)
    found = roughness(file, interval_mm=0.1)
    assert found.values["z2"] == pytest.approx(TOOTH * (20 / 60.6) ** 0.5, rel=0.01)


def test_a_closed_body_is_refused():
    trimesh.creation.box((50, 40, 10)).subdivide().export("block.stl")
    with pytest.raises(InputError, match=r"block\.stl.*closed body"):
        roughness("block.stl")


@pytest.mark.parametrize("name", ["binary.ply", "text.PLY", "binary.stl", "text.stl"])
@pytest.mark.parametrize("share", [0, 0.3, 0.9])
def test_a_mesh_that_is_cut_short_is_refused(name, share):
    data = saved(name).read_bytes()
    Path(name).write_bytes(data[: int(share * len(data))])
    with pytest.raises(InputError, match=name):
        roughness(name)


@pytest.mark.parametrize("name", FORMS)
def test_damaged_bytes_give_a_number_or_a_clear_error(name):
    data, random = np.frombuffer(saved(name).read_bytes(), np.uint8), np.random.default_rng(1)
    for reach in [300, len(data)] * 6:
        damaged = data.copy()
        damaged[random.integers(0, reach, 3)] = random.integers(0, 256, 3)
        Path(name).write_bytes(damaged.tobytes())
        try:
            outcome = np.isfinite(roughness(name).values["z2"])
        except InputError as error:
            outcome = name in str(error)
        assert outcome


def test_the_missing_extra_is_named(monkeypatch):
    file = saved("binary.ply")
    monkeypatch.setitem(sys.modules, "trimesh", None)
    with pytest.raises(InputError, match=r"slidesim\[meshes\]"):
        roughness(file)


@pytest.mark.parametrize(
    ("header", "layout"),
    [
        ("", "xyzccc"),
        ("", "xyzn"),
        ("", "#xyz"),
        ("", "xyzcccnnn"),
        (str(len(X)), "xyzcccc"),
        ("//X Y Z R G B Nx Ny Nz", "xyzcccnnn"),
        (f"//X Y Z R G B\n{len(X)}", "xyzccc"),
        ("red green blue x y z", "cccxyz"),
    ],
)
def test_a_point_cloud_as_text(header, layout):
    random = np.random.default_rng(0)
    columns = dict(zip("xyz", POINTS.T, strict=True)) | {"#": np.arange(len(X))}
    columns |= {"c": random.integers(0, 256, len(X)), "n": random.uniform(-1, 1, len(X))}
    rows = np.column_stack([columns[letter] for letter in layout])
    np.savetxt("cloud.txt", rows, "%.7g", header=header, comments="")
    assert roughness("cloud.txt").values["z2"] == pytest.approx(TOOTH, rel=1e-4)


def test_a_matrix_of_heights_is_no_point_cloud():
    np.savetxt("heights.txt", np.random.default_rng(0).uniform(2, 9, (30, 6)))
    with pytest.raises(InputError, match="Add a row of headings"):
        roughness("heights.txt")
