"""Compiling every kernel ahead of time, by solving one small case of each kind."""

import itertools
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_type_hints

import numpy as np

import slidesim
from slidesim.core.packing import blank
from slidesim.joints import LAWS
from slidesim.joints.linked import link
from slidesim.lab.roughness.gridding import triangulated_grid

_TIME = np.arange(200) * 0.01
_WAVE = 0.5 * np.sin(2 * np.pi * _TIME)
_ROUGH = {"jrc": 8, "jcs_mpa": 30, "residual_friction_deg": 30}
# Coulomb's law has solvers of its own, and the other two each give a history of their roughness.
_JOINTS = (
    {"law": "coulomb", "friction_deg": 35},
    {"law": "barton-bandis", **_ROUGH},
    {"law": "dong-barton-bandis", "basic_friction_deg": 32, **_ROUGH},
)
_LAYER: dict[str, Any] = {"height_m": 30, "vs_m_s": 500}
_PLANE = {"dip_deg": 20, "dip_direction_deg": 0, "thickness_m": 30, "unit_weight_kn_m3": 25}
_WEDGE = {
    "geometry": "wedge",
    "dip_deg": 35,
    "dip_direction_deg": 300,
    "second_dip_deg": 35,
    "second_dip_direction_deg": 60,
    "face_angle_deg": 70,
    "face_direction_deg": 0,
    "face_height_m": 30,
    "unit_weight_kn_m3": 25,
}
_SECTION = {
    "geometry": "section",
    "ground": [[0, 0], [30, 30], [120, 30]],
    "base": [[0, 0], [25, 2], [75, 30]],
    "unit_weight_kn_m3": 25,
    "interface_friction_deg": 25,
}


def _record() -> slidesim.Record:
    return slidesim.Record(_WAVE, 0.01)


def _run(slope: dict[str, Any], joint: object, motion: object = None, **analysis: str) -> None:
    tables: dict[str, Any] = {
        "slope": slope,
        "joint": joint,
        "motion": motion or {"record": _record()},
        "analysis": analysis,
    }
    slidesim.run(slidesim.Scenario(**tables))


def _laws() -> None:
    for joint in LAWS:
        link(blank(get_type_hints(joint.kernel)["return"]))


def _rigid_blocks() -> None:
    for joint, method in itertools.product(_JOINTS, ("rigid", "decoupled")):
        _run(_PLANE | (_LAYER if method == "decoupled" else {}), joint, method=method)


def _free_blocks() -> None:
    with tempfile.TemporaryDirectory() as folder:
        motion = {name: Path(folder, f"{name}.csv") for name in ("north", "east")}
        for file in motion.values():
            rows, heading = np.column_stack([_TIME, _WAVE]), "time (s),acceleration (g)"
            np.savetxt(file, rows, delimiter=",", header=heading, comments="")
        for joint in _JOINTS:
            _run(_PLANE, joint, motion, sliding="free")


def _linkages() -> None:
    for slope in (_WEDGE, _SECTION):
        _run(slope, _JOINTS[1])


def _newmark_blocks() -> None:
    strengths: list[dict[str, Any]] = [{"ky_g": 0.1}, {"ky_table": [[0, 0.2], [0.1, 0.1]]}]
    for strength, method, scheme in itertools.product(
        strengths, ("rigid", "decoupled", "coupled"), ("exact", "slammer")
    ):
        keys = strength.copy()
        if method != "rigid":
            keys.update(_LAYER, soil_model="equivalent-linear")
        _run({"geometry": "newmark"} | keys, None, method=method, scheme=scheme)
        keys.update(method=method, scheme=scheme)
        slidesim.newmark(_record(), pga_g=0.4, **keys)


def _spectra() -> None:
    slidesim.spectral_acceleration_g(_record(), [0.3])
    slidesim.rotd_g(_record(), _record(), [0.3])


def _laboratory() -> None:
    joint = slidesim.BartonBandis(jrc=8, jcs_mpa=30, residual_friction_deg=30)
    slidesim.shear(slidesim.Scenario(joint=joint, test=slidesim.ShearTest(normal_stress_mpa=1)))
    point = slidesim.MaterialPoint(joint)
    point.update(point.at_rest(1e6), 0.0, 1e-5)
    corners = np.array([[0.0, 0, 0], [9, 0, 1], [0, 9, 1], [9, 9, 0]])
    for mesh in (None, np.array([[0, 1, 2]])):
        triangulated_grid(corners, 1.0, [], mesh)


PARTS: dict[str, Callable[[], None]] = {
    "joint laws": _laws,
    "a block on one plane": _rigid_blocks,
    "free sliding": _free_blocks,
    "wedges and sections": _linkages,
    "Newmark's rigid and flexible blocks": _newmark_blocks,
    "response spectra": _spectra,
    "the shear box and roughness": _laboratory,
}
