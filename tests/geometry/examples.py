"""A slope of every geometry, and joints for those with several surfaces."""

import slidesim
from slidesim.scenario.loading import scenario_from
from tests.cases import SLOPE

WEDGE = {
    "geometry": "wedge",
    "dip_deg": 40,
    "dip_direction_deg": 120,
    "second_dip_deg": 55,
    "second_dip_direction_deg": 240,
    "face_angle_deg": 70,
    "face_direction_deg": 175,
    "face_height_m": 30,
    "unit_weight_kn_m3": 26,
}
# Its second plane opens as it slides down the dip of the first.
ONE_PLANE_WEDGE = WEDGE | {
    "dip_deg": 25,
    "dip_direction_deg": 170,
    "second_dip_deg": 80,
    "second_dip_direction_deg": 215,
    "face_direction_deg": 190,
}
SECTION = {
    "geometry": "section",
    "ground": [[0, 0], [30, 30], [120, 30]],
    "base": [[0, 0], [30, 4], [90, 30]],
    "unit_weight_kn_m3": 25,
    "interface_friction_deg": 25,
}
THREE_BLOCKS = SECTION | {"base": [[0, 0], [25, 2], [55, 12], [75, 30]]}
PLANE = {
    "geometry": "plane",
    "dip_deg": 30,
    "face_height_m": 30,
    "face_angle_deg": 65,
    "unit_weight_kn_m3": 26,
}
SLOPES = {
    "infinite": {"geometry": "infinite", **SLOPE, "water_ratio": 0.2},
    "plane": PLANE | {"top_angle_deg": 10, "crack_depth_m": 5, "crack_water_ratio": 0.3},
    "newmark": {"geometry": "newmark", "ky_g": 0.15},
    "wedge": WEDGE | {"top_angle_deg": 5, "water_pressure_kpa": 10, "anchor_force_kn": 900},
    "section": THREE_BLOCKS
    | {"water_table": [[0, 0], [60, 16]], "interface_lean_deg": -5, "anchor_force_kn_per_m": 300},
}


def coulomb(friction, cohesion=0, **more):
    return {"law": "coulomb", "friction_deg": friction, "cohesion_kpa": cohesion, **more}


def softening(friction, residual, slip, cohesion=0, **more):
    keys = {"law": "softening", "residual_friction_deg": residual, "softening_slip_m": slip}
    return coulomb(friction, cohesion) | keys | more


def on_joints(slope, joints, motion=None, **tables):
    """A scenario on one joint, or on a list of one for each surface."""
    if isinstance(motion, slidesim.Record):
        motion = {"record": motion, "polarity": "normal"}
    if isinstance(joints, list):
        tables["joints"] = dict(zip("abcdef", joints, strict=False))
        slope = slope | {"joints": list(tables["joints"])}
    elif slope.get("geometry") != "newmark":
        tables["joint"] = joints
    return scenario_from({"slope": slope, "motion": motion, **tables}, None)


def solved(*arguments, **tables):
    return slidesim.run(on_joints(*arguments, **tables))
