"""The histories of one case through all its records, by their names in a result."""

from collections.abc import Sequence

import numpy as np

from slidesim.core.units import GRAVITY, FloatArray, Values
from slidesim.geometry.body import Blocks
from slidesim.geometry.statics import statics
from slidesim.solvers.case import Case
from slidesim.solvers.history import filled, rows_written, surface_histories
from slidesim.solvers.state import RUNAWAY, Sample, Solution

_OF_A_JOINT = (
    "normal_stress",
    "shear_stress",
    "shear_strength",
    "rate_factor",
    "friction_angle",
    "cycle",
)
_OF_A_ROUGH_JOINT = ("stage", "jrc_mobilized", "dilation")


def history_lengths(case: Case, solutions: Sequence[Solution]) -> list[int]:
    """The samples of each record. The last goes on for as long as any mass slides."""
    lengths = [len(one.record.ground.samples) for one in case.excitations]
    lengths[-1] = max(lengths[-1], *(rows_written(one.histories[-1]) for one in solutions))
    return lengths


def _joined(solution: Solution, lengths: Sequence[int]) -> FloatArray:
    """One case's rows through all records, NaN from where a collapse is left."""
    parts = [
        filled(np.pad(rows[:n], [(0, max(n - len(rows), 0)), (0, 0)], constant_values=np.nan))
        for rows, n in zip(solution.histories, lengths, strict=True)
    ]
    written = [rows_written(history) for history in solution.histories]
    if np.all(solution.state.status >= RUNAWAY) and any(written):
        last = np.flatnonzero(written)[-1]
        parts[last][written[last] :] = np.nan
    return np.concatenate(parts)


def slips_of(solution: Solution, lengths: Sequence[int]) -> FloatArray:
    """The slip down the dip."""
    return _joined(solution, lengths)[:, Sample._fields.index("position")]


def _inertia(case: Case, polarity: str, lengths: Sequence[int]) -> FloatArray:
    """kh, ks and kv through all records, as three rows."""
    parts = []
    for (ground, aim), length in zip(case.motions(polarity), lengths, strict=True):
        first, second, vertical = ground.samples.T
        kh, ks = aim.first * first + aim.second * second, aim.first * second - aim.second * first
        parts.append(np.pad([kh, ks, aim.vertical * vertical], [(0, 0), (0, length - len(kh))]))
    return np.concatenate(parts, axis=1)


def histories_of(
    case: Case, polarity: str, solution: Solution, lengths: Sequence[int]
) -> dict[str, Values]:
    """A mass on several joints has a last axis of surfaces on what belongs to a joint."""
    body, inertia = case.model.body, _inertia(case, polarity, lengths)
    found: dict[str, Values] = {"ground_acceleration": inertia[0] * GRAVITY}
    if solution.mass_accelerations:
        pairs = zip(solution.mass_accelerations, lengths, strict=True)
        inertia[0] = np.concatenate([np.pad(mean, (0, n))[:n] for mean, n in pairs])
        found["mass_acceleration"] = inertia[0] * GRAVITY
    surfaces = surface_histories(body, _joined(solution, lengths), inertia)
    first = surfaces[0]
    level = first["yield_coefficient"] * GRAVITY
    if np.isnan(level).all():  # it is statically unstable
        level[:] = statics(body).level * GRAVITY
    found |= {
        "yield_acceleration": level,
        "final_yield_acceleration": level[~np.isnan(level)][-1],
        "displacement": first["position"],
        "velocity": first["velocity"],
    }
    if any(one.record.vertical is not None for one in case.excitations):
        found["vertical_acceleration"] = inertia[2] * GRAVITY
    if not case.baselines:  # it has no joint
        return found

    found["lift_off_time"] = np.squeeze(solution.state.lift_off_time)
    rough = any("dilation" in one for one in surfaces)
    names = (*_OF_A_JOINT, *_OF_A_ROUGH_JOINT * rough)
    if isinstance(body, Blocks):
        if body.free:
            found |= {"strike_slip": first["strike"], "strike_velocity": first["strike_velocity"]}
            found["strike_acceleration"] = inertia[1] * GRAVITY
        return found | {name: first[name] for name in names}

    areas = np.array([np.ravel(surface.area)[0] for surface in body.surfaces])
    takes_part = np.where(areas > 0, 1.0, np.nan)

    def stacked(name: str) -> FloatArray:
        return np.stack([one.get(name, level * np.nan) for one in surfaces], axis=-1) * takes_part

    if any(len(one.record.horizontals) == 2 for one in case.excitations) and body.determinate:
        found["strike_acceleration"] = inertia[1] * GRAVITY
    if not body.determinate:
        found["tension_time"] = np.squeeze(solution.state.tension_time)
    found |= {"surface_slip": stacked("position")} | {name: stacked(name) for name in names}
    return found | {f"{way}_force": stacked(f"{way}_stress") * areas for way in ("normal", "shear")}
