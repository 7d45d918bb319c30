"""One analysis, with its histories and its baselines."""

import json
from typing import Any

import numpy as np
import xarray as xr

from slidesim.analyses.provenance import provenance
from slidesim.core.cautions import Tally
from slidesim.core.units import CM, GRAVITY, FloatArray
from slidesim.geometry.statics import statics
from slidesim.motion import Record
from slidesim.results.fields import variable
from slidesim.scenario.from_keys import PICKED_BY
from slidesim.scenario.resolving import resolve, scale_of
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking, load_shakings, polarities
from slidesim.solvers.batch import solve
from slidesim.solvers.case import Case
from slidesim.solvers.ground import Aim, Ground, start_times
from slidesim.solvers.history import filled, joint_history, roughness_history, rows_written
from slidesim.solvers.outcomes import outcome_cautions, outcomes_of
from slidesim.solvers.state import RUNAWAY, STATICALLY_UNSTABLE, Sample, Solution

_HISTORY = ("polarity", "elapsed_time")


def run(scenario: Scenario) -> xr.Dataset:
    """Analyse a scenario. The dataset is that of `result.nc`; nothing is written."""
    scenario.require("slope", "motion")
    scenario.require_values()
    shakings = load_shakings(scenario)
    case = resolve(scenario, shakings)
    labels, baselines = polarities(scenario, shakings), case.baselines
    solutions = {
        (label, baseline): solve(case, label, baseline=baseline, keep_history=True)
        for label in labels
        for baseline in (None, *baselines)
    }
    # The histories go on after the last record for as long as any block slides.
    grounds = [shaking.components.ground for shaking in shakings]
    lengths = [len(ground.samples) for ground in grounds]
    lengths[-1] = max(lengths[-1], *(rows_written(s.histories[-1]) for s in solutions.values()))
    starts = start_times(case.motions(labels[0]))
    times = [t + g.dt * np.arange(n) for t, g, n in zip(starts, grounds, lengths, strict=True)]

    runs = [_polarity(scenario, case, p, solutions[p, None], lengths) for p in labels]
    variables = {
        name: variable(name, _HISTORY[: 1 + np.ndim(first)], [one[name] for one in runs])
        for name, first in runs[0].items()
    }
    coords = {"polarity": labels, "elapsed_time": np.concatenate(times)}
    safety, level = statics(case.model.body)
    variables["initial_yield_acceleration"] = variable(
        "initial_yield_acceleration", (), level[0] * GRAVITY
    )
    if scenario.joint is not None:
        coords["baseline"] = baselines
        variables["static_factor_of_safety"] = variable("static_factor_of_safety", (), safety[0])
        grid = [[solutions[label, baseline] for label in labels] for baseline in baselines]
        variables |= _baselines(case, grid, lengths)
    coords["record"] = [
        f"{n}: {s.name}" if len(shakings) > 1 else s.name for n, s in enumerate(shakings, 1)
    ]
    variables |= _records(scenario, shakings, starts)

    tally = Tally()
    tally.add(case.cautions)
    for label in labels:
        solution = solutions[label, None]
        tally.add(outcome_cautions(case, solution))
    warnings = [warning for shaking in shakings for warning in shaking.warnings]
    for table, picker in PICKED_BY.items():
        if scenario.picks_several(table) and (model := getattr(scenario, table)):
            warnings.append(
                f"The scenario has more than one {picker}, and this run takes only "
                f'"{getattr(model, picker)}". Choose another with --set {table}.{picker}=NAME.'
            )
    if scenario.analysis.estimates:
        from slidesim.analyses.estimates import estimates_beside

        records = [_along_dip(*motion) for motion in case.motions(labels[0])]
        estimates, doubts = estimates_beside(scenario, records, level[0])
        variables, warnings = variables | estimates, warnings + doubts
    attrs = provenance("run", scenario, warnings + tally.messages())
    attrs["processing"] = json.dumps([motion.steps() for motion in scenario.motions])
    return xr.Dataset(variables, {n: variable(n, n, v) for n, v in coords.items()}, attrs)


def _along_dip(ground: Ground, aim: Aim) -> Record:
    return Record(ground.samples[:, :2] @ aim[:2], ground.dt)


def _joined(solution: Solution, lengths: list[int]) -> FloatArray:
    """One case's `Sample` rows through all records, NaN from where a runaway is left."""
    parts = [filled(history[:n]) for history, n in zip(solution.histories, lengths, strict=True)]
    if np.all(solution.state.status == RUNAWAY):
        last = max(n for n, history in enumerate(solution.histories) if rows_written(history))
        parts[last][rows_written(solution.histories[last]) :] = np.nan
    return np.concatenate(parts)


def _inertia(motions: list[tuple[Ground, Aim]], lengths: list[int]) -> FloatArray:
    """kh and kv through all records, as two rows."""
    parts = []
    for (ground, aim), length in zip(motions, lengths, strict=True):
        first, second, vertical = (ground.samples * aim).T
        parts.append(np.pad([first + second, vertical], [(0, 0), (0, length - len(first))]))
    return np.concatenate(parts, axis=1)


def _polarity(
    scenario: Scenario, case: Case, label: str, solution: Solution, lengths: list[int]
) -> dict[str, Any]:
    """The histories and outcomes of one polarity, by their names in the result."""
    blocks, history = case.model.body, _joined(solution, lengths)
    kh, kv = _inertia(case.motions(label), lengths)
    carried = kh
    if solution.mass_accelerations:
        pairs = zip(solution.mass_accelerations, lengths, strict=True)
        carried = np.concatenate([np.pad(mean, (0, n))[:n] for mean, n in pairs])
    samples, joint = Sample(*history.T), joint_history(blocks, history, carried, kv)
    level = joint.yield_coefficient * GRAVITY
    if np.all(solution.state.status == STATICALLY_UNSTABLE):
        level[:] = statics(blocks)[1] * GRAVITY
    found: dict[str, Any] = {
        "ground_acceleration": kh * GRAVITY,
        "yield_acceleration": level,
        "displacement": samples.position,
        "velocity": samples.velocity,
    }
    if solution.mass_accelerations:
        found["mass_acceleration"] = carried * GRAVITY
    if any(one.record.vertical is not None for one in case.excitations):
        found["vertical_acceleration"] = kv * GRAVITY
    if scenario.joint is not None:
        names = ("normal_stress", "shear_stress", "shear_strength", "rate_factor")
        found |= {name: getattr(joint, name) for name in names}
        found |= {"friction_angle": np.degrees(joint.friction_angle), "cycle": samples.cycle}
        found["lift_off_time"] = np.squeeze(solution.state.lift_off_time)
        if scenario.joint.staged:
            found["stage"] = joint.stage
            found["jrc_mobilized"], found["dilation"] = roughness_history(blocks, history, joint)
    found["final_yield_acceleration"] = level[~np.isnan(level)][-1]
    outcomes = outcomes_of(case, solution)
    return found | {name: values[0] for name, values in outcomes.items()}


def _baselines(case: Case, grid: list[list[Solution]], lengths: list[int]) -> dict[str, Any]:
    dims = ("baseline", *_HISTORY)
    slips = [[Sample(*_joined(one, lengths).T).position for one in row] for row in grid]
    variables = {"baseline_displacement": variable("baseline_displacement", dims, slips)}
    for name in ("permanent_displacement", "status"):
        values = [[outcomes_of(case, one)[name][0] for one in row] for row in grid]
        variables[f"baseline_{name}"] = variable(f"baseline_{name}", dims[:2], values)
    return variables


def scaled_intensities(shaking: Shaking, scale: Any, dip_direction_deg: Any) -> dict[str, Any]:
    """A record's scale factor and intensity measures in SI, by their names in results."""
    return {
        "scale_factor": scale,
        "pga": scale * shaking.intensity("pga_g", dip_direction_deg) * GRAVITY,
        "pgv": scale * shaking.intensity("pgv_cm_s", dip_direction_deg) * CM,
        "arias_intensity": scale**2 * shaking.intensity("arias_m_s", dip_direction_deg),
    }


def _records(scenario: Scenario, shakings: list[Shaking], starts: list[float]) -> dict[str, Any]:
    direction, rows = scenario.given_slope.heading(), []
    for motion, shaking, start in zip(scenario.motions, shakings, starts, strict=True):
        span = {"record_start": start, "record_end": start + shaking.horizontals[0].time_s[-1]}
        scale = scale_of(scenario, motion, shaking)
        rows.append(span | scaled_intensities(shaking, scale, direction))
    return {name: variable(name, "record", [row[name] for row in rows]) for name in rows[0]}
