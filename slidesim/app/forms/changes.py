"""The edits that change several keys at once: another geometry, law, joint or record.

Each takes a scenario's nested keys and returns new ones. What it drops goes on the `shelf`, and
comes back if the user chooses it again.
"""

import copy
from collections.abc import Sequence

from slidesim.core.tables import Keys
from slidesim.geometry.flexible_mass import FlexibleMass
from slidesim.scenario.from_keys import model_for, models_by_name
from slidesim.scenario.loading import overridden
from slidesim.scenario.motion_table import FILE_KEYS
from slidesim.scenario.table_errors import keys_of

Shelf = dict[str, Keys]

MADE_UP = "New keys start with made-up values. Replace them with your own."

# They give a slope that stands.
_SLOPES: Shelf = {
    "infinite": {"dip_deg": 22, "thickness_m": 40},
    "plane": {"dip_deg": 25, "face_height_m": 30, "face_angle_deg": 65},
    "newmark": {"ky_g": 0.1},
    "wedge": {
        **{"dip_deg": 35, "dip_direction_deg": 130},
        **{"second_dip_deg": 55, "second_dip_direction_deg": 240},
        **{"face_angle_deg": 70, "face_direction_deg": 180, "face_height_m": 30},
    },
    "section": {
        "ground": [[0, 0], [40, 30], [80, 42], [130, 42]],
        "base": [[0, 0], [30, 4], [95, 36]],
        "interface_friction_deg": 30,
    },
}
_JOINT: Keys = {
    **{"jrc": 6, "jcs_mpa": 30, "friction_deg": 35, "basic_friction_deg": 31},
    **{"residual_friction_deg": 27, "softening_slip_m": 0.2, "undulation_deg": 10},
    **{"surface_angle_deg": 10, "anisotropy": 0.5, "roughness_degree": 0.02, "amplitude_mm": 2},
}
# What a law needs, although it could take other keys in their place.
_ALSO_NEEDED: Shelf = {
    "dong": {"residual_total_friction_deg": 27},
    "cheng": {key: _JOINT[key] for key in ("jrc", "jcs_mpa", "basic_friction_deg")},
}
_OF_ANY_SLOPE = ("unit_weight_kn_m3", "dip_direction_deg", *FlexibleMass.model_fields)


def new_scenario() -> Keys:
    return with_geometry({}, "infinite", {})


def choice_in(table: object, kind: str) -> str:
    """The geometry or the law of a table, which may be the default or an unknown name."""
    picker = "geometry" if kind == "slope" else "law"
    given = table.get(picker) if isinstance(table, dict) else None
    return next(iter(models_by_name(kind))) if given is None else str(given).strip().lower()


def with_geometry(keys: Keys, name: str, shelf: Shelf) -> Keys:
    keys, known = copy.deepcopy(keys), keys_of(models_by_name("slope")[name])
    former, joints = _table(keys, "slope"), _table(keys, "joints")
    if former:
        shelf[f"slope.{choice_in(former, 'slope')}"] = former
    kept = {key: former[key] for key in _OF_ANY_SLOPE if key in former}
    start = {**_SLOPES.get(name, {}), "unit_weight_kn_m3": 25}
    slope = shelf.get(f"slope.{name}") or start | kept | _SLOPES.get(name, {})
    keys["slope"] = {"geometry": name} | {key: slope[key] for key in slope if key in known}
    shelf |= {f"joints.{label}": table for label, table in joints.items()}
    if single := _table(keys, "joint") or next(iter(joints.values()), {}):
        shelf["joint"] = single
    keys.pop("joints", None)
    if isinstance(names := keys["slope"].get("joints"), list):
        return with_joints(keys, names, shelf)
    if name == "newmark":
        keys.pop("joint", None)
    else:
        keys["joint"] = shelf.get("joint") or _joint(choice_in(None, "joint"), {})
    return keys


def with_law(place: str, keys: Keys, name: str, shelf: Shelf) -> Keys:
    former = _table(keys, place)
    shelf[f"{place}.{choice_in(former, 'joint')}"] = former
    return overridden(keys, {place: shelf.get(f"{place}.{name}") or _joint(name, former)})


def with_joints(keys: Keys, names: Sequence[str] | None, shelf: Shelf) -> Keys:
    """The named joint of each surface, or with None one `[joint]` for all. A new one is a copy."""
    keys = copy.deepcopy(keys)
    joints, slope = _table(keys, "joints"), keys["slope"]
    shelf |= {f"joints.{label}": table for label, table in joints.items()}
    first = _table(keys, "joint") or next(iter(joints.values()), {})
    first = first or _joint(choice_in(None, "joint"), {})
    if names is None:
        shelf["surfaces"] = {"joints": slope.pop("joints", None)}
        keys.pop("joints", None)
        return keys | {"joint": first}
    keys.pop("joint", None)
    slope["joints"], labels = list(names), (str(name).strip().lower() for name in names)
    return keys | {"joints": {one: shelf.get(f"joints.{one}", first) for one in labels}}


def with_record(keys: Keys, place: str, files: Keys, inventory: str | None = None) -> Keys:
    """The unit, step and channel of the former files say nothing of these, and are dropped."""
    own = (*FILE_KEYS, "channel", "units", "dt_s")
    kept = {key: value for key, value in _table(keys, place).items() if key not in own}
    motion = {**files, **({"inventory": inventory} if inventory else {}), **kept}
    motions = motions_in(keys)
    index = int(place.partition(".")[2] or 1) - 1
    motions[index : index + 1] = [motion]
    return keys | {"motion": motions if "." in place else motion}


def motions_in(keys: Keys) -> list[Keys]:
    given = keys.get("motion", [])
    return [one for one in (given if isinstance(given, list) else [given]) if isinstance(one, dict)]


def with_motions(keys: Keys, motions: list[Keys]) -> Keys:
    if not motions:
        return {name: table for name, table in keys.items() if name != "motion"}
    return keys | {"motion": motions if len(motions) > 1 else motions[0]}


def _joint(law: str, former: Keys) -> Keys:
    model = model_for("joint", {"law": law})
    fields = model.model_fields if model else {}
    needed = {k: _JOINT[k] for k, field in fields.items() if field.is_required() and k in _JOINT}
    kept = {key: value for key, value in former.items() if key in fields and key != "law"}
    return {"law": law, **needed, **_ALSO_NEEDED.get(law, {}), **kept}


def _table(keys: Keys, place: str) -> Keys:
    found: object = keys
    for part in place.split("."):
        if isinstance(found, list):
            found = {str(number): item for number, item in enumerate(found, start=1)}
        found = found.get(part) if isinstance(found, dict) else None
    return found if isinstance(found, dict) else {}
