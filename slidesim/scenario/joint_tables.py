"""Checking that `[joint]` or `[joints.NAME]` gives every surface of a slope one joint."""

from collections.abc import Iterator, Mapping

import numpy as np

from slidesim.core.errors import suggest
from slidesim.core.messages import Message, coded
from slidesim.core.tables import Deferred
from slidesim.geometry.base import JointedSlope, Slope
from slidesim.geometry.linked_slope import LinkedSlope
from slidesim.joints import Joint


def joint_conflicts(
    slope: Slope, joint: Joint | None, joints: Mapping[str, Joint] | None
) -> Iterator[str]:
    """A table that could not be built is `Deferred`, and has been reported already."""
    if isinstance(slope.joint_names(), Deferred) or isinstance(joints, Deferred):
        return
    if problems := list(_mismatches(slope, joint, joints or {})):
        yield from (Message("joints-mismatch", problem) for problem in problems)
        return
    tables = {"joint": joint} | {f"joints.{name}": one for name, one in (joints or {}).items()}
    checked = {
        place: one
        for place, one in tables.items()
        if isinstance(one, Joint) and type(one).conflicts_under is not Joint.conflicts_under
    }
    if not checked or any(slope.conflicts()):
        return
    if isinstance(slope, LinkedSlope) and any(isinstance(value, Deferred) for _, value in slope):
        return
    names = slope.joint_names()
    for number, stress in enumerate(slope.resting_stresses()):
        place = f"joints.{names[number].strip().lower()}" if names else "joint"
        for conflict in (
            checked[place].conflicts_under(np.maximum(stress, 0)) if place in checked else ()
        ):
            yield coded(conflict).reworded(f"[{place}] {conflict}")


def _mismatches(slope: Slope, joint: Joint | None, joints: Mapping[str, Joint]) -> Iterator[str]:
    geometry, names = f'geometry = "{slope.geometry}"', slope.joint_names()
    if not isinstance(slope, JointedSlope):
        if joint is not None or joints:
            table = "[joint]" if joint is not None else "[joints]"
            yield f"{geometry} has a yield acceleration and no joint; remove {table}"
    elif names is None and joints:
        remedy = f"{geometry} has one surface; give its joint as [joint]"
        if "joints" in type(slope).model_fields:
            listed = ", ".join(f'"{name}"' for name in joints)
            remedy = f"name the joint of each surface, as in slope.joints = [{listed}]"
        yield f"[joints.{next(iter(joints))}] is not used: {remedy}"
    elif names is None:
        if joint is None:
            yield f"{geometry} slides on a joint; add a [joint] table"
    else:
        wanted, surfaces = [name.strip().lower() for name in names], slope.surface_names()
        if surfaces and len(wanted) != len(surfaces):
            yield (
                f"slope.joints has {len(wanted)} names, but this {slope.geometry} has "
                f"{len(surfaces)} surfaces; give one for each of {', '.join(surfaces)}. A name may "
                "stand more than once"
            )
        spare = [name for name in joints if name not in wanted]
        missing = [name for name in dict.fromkeys(wanted) if name not in joints]
        for name in missing:
            remedy = suggest(name, spare) if spare else "add it"
            yield f'slope.joints names "{name}", but there is no table [joints.{name}]; {remedy}'
        for name in () if missing else spare:
            yield f"[joints.{name}] is not used; name it in slope.joints, or remove it"
        if joint is not None:
            yield "[joint] is not used, since slope.joints names other tables; remove it"
