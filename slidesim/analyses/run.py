"""One analysis, with its histories and its baselines."""

import json

import numpy as np
import xarray as xr

from slidesim.analyses.histories import histories_of, history_lengths, slips_of
from slidesim.analyses.provenance import provenance
from slidesim.analyses.statics import statics_of
from slidesim.analyses.variants import (
    BASE,
    model_variants,
    solve_variant,
    variant_variables,
    worse_slip,
)
from slidesim.core.cautions import messages_of
from slidesim.core.messages import Message
from slidesim.core.units import CM, GRAVITY, Values
from slidesim.geometry.body import Linkages
from slidesim.motion import Record
from slidesim.results.fields import variable
from slidesim.scenario.from_keys import PICKED_BY
from slidesim.scenario.resolving import resolve, scale_of
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking, load_shakings, polarities
from slidesim.solvers.batch import solve
from slidesim.solvers.case import Case
from slidesim.solvers.ground import start_times
from slidesim.solvers.outcomes import outcome_cautions, outcomes_of

_HISTORY = ("polarity", "elapsed_time", "surface")

Variables = dict[str, xr.Variable]


def run(scenario: Scenario) -> xr.Dataset:
    """Analyse one slope, with its histories, its baselines and the range of the model.

    Parameters
    ----------
    scenario
        A slope and its shaking. With no `[motion]` the result has the statics alone.

    Returns
    -------
    xarray.Dataset
        That of `result.nc`, in SI units; nothing is written. Outcomes are along `polarity`, and a
        collapse has an infinite `permanent_displacement`. `least_displacement` and
        `greatest_displacement` span the open modelling choices. Read `attrs["warnings"]`.

    Examples
    --------
    >>> result = slidesim.run(slidesim.load_scenario("scenarios/bedding-landslide.toml"))
    >>> result["permanent_displacement"].values.round(3)
    array([0.078])
    """
    scenario.require("slope")
    scenario.require_values()
    return run_under(scenario, load_shakings(scenario))


def run_under(scenario: Scenario, shakings: list[Shaking], with_range: bool = True) -> xr.Dataset:
    """The same under records that are already read, for a caller that runs again and again."""
    case = resolve(scenario, shakings)
    statics = {name: np.ravel(value)[0] for name, value in statics_of(case).items()}
    variables = {name: variable(name, (), value) for name, value in statics.items()}
    if isinstance(case.model.body, Linkages):
        areas = [np.ravel(surface.area)[0] for surface in case.model.body.surfaces]
        variables["surface"] = variable("surface", "surface", list(case.model.surfaces))
        variables["surface_area"] = variable("surface_area", "surface", areas)
    warnings = [warning for shaking in shakings for warning in shaking.warnings]
    warnings += _unpicked(scenario)
    cautions = list(case.cautions)

    labels = polarities(scenario, shakings) if shakings else []
    solutions = {
        baseline: [solve(case, label, baseline=baseline, keep_history=True) for label in labels]
        for baseline in (None, *case.baselines)
    }
    variables["polarity"] = variable("polarity", "polarity", np.array(labels, dtype=str))
    variables["elapsed_time"] = variable("elapsed_time", "elapsed_time", np.empty(0))
    variables |= _records(scenario, case, shakings)
    if shakings:
        lengths = history_lengths(case, [one for row in solutions.values() for one in row])
        steps = zip(variables["record_start"].values, case.excitations, lengths, strict=True)
        times = np.concatenate([start + one.record.dt * np.arange(n) for start, one, n in steps])
        variables["elapsed_time"] = variable("elapsed_time", "elapsed_time", times)
        runs = []
        for label, solution in zip(labels, solutions[None], strict=True):
            outcomes = {n: np.ravel(v)[0] for n, v in outcomes_of(case, solution).items()}
            runs.append(histories_of(case, label, solution, lengths) | outcomes)
            cautions += outcome_cautions(case, solution)
        for name, first in runs[0].items():
            variables[name] = variable(
                name, _HISTORY[: 1 + np.ndim(first)], [r[name] for r in runs]
            )
    if shakings and case.baselines:
        grid, dims = [solutions[name] for name in case.baselines], ("baseline", *_HISTORY[:2])
        slips = [[slips_of(one, lengths) for one in row] for row in grid]
        variables["baseline"] = variable("baseline", "baseline", list(case.baselines))
        variables["baseline_displacement"] = variable("baseline_displacement", dims, slips)
        for name in ("permanent_displacement", "status"):
            values = [[np.ravel(outcomes_of(case, one)[name])[0] for one in row] for row in grid]
            variables[f"baseline_{name}"] = variable(f"baseline_{name}", dims[:2], values)
    if shakings and case.baselines and scenario.analysis.model_range and with_range:
        others = model_variants(scenario, shakings)
        solved = [(one, solve_variant(scenario, shakings, one)) for one in others]
        variables |= variant_variables([(BASE, worse_slip(solutions[None])), *solved])
    if shakings and scenario.analysis.estimates:
        from slidesim.analyses.estimates import estimates_beside

        records = [Record(g.samples[:, :2] @ aim[:2], g.dt) for g, aim in case.motions(labels[0])]
        level = statics["initial_yield_acceleration"] / GRAVITY
        estimates, doubts = estimates_beside(scenario, records, level)
        variables, warnings = variables | estimates, warnings + doubts
    attrs = provenance("run", scenario, [*warnings, *messages_of(cautions)])
    attrs["processing"] = json.dumps([motion.steps() for motion in scenario.motions])
    return xr.Dataset(variables, attrs=attrs)


def _unpicked(scenario: Scenario) -> list[Message]:
    return [
        Message(
            "one-of-several",
            f"The scenario has more than one {picker}, and this run takes only "
            f'"{getattr(model, picker)}". Set {table}.{picker} to choose another.',
            argument=f"{table}.{picker}",
            key=f"{table}.{picker}",
        )
        for table, picker in PICKED_BY.items()
        if scenario.picks_several(table) and (model := getattr(scenario, table))
    ]


def scaled_intensities(
    shaking: Shaking, scale: Values, heading: Values | None
) -> dict[str, Values]:
    """A record's scale factor and intensity measures in SI, by their names in results."""
    return {
        "scale_factor": scale,
        "pga": scale * shaking.intensity("pga_g", heading) * GRAVITY,
        "pgv": scale * shaking.intensity("pgv_cm_s", heading) * CM,
        "arias_intensity": scale**2 * shaking.intensity("arias_m_s", heading),
    }


def _records(scenario: Scenario, case: Case, shakings: list[Shaking]) -> Variables:
    names = [f"{n}: {s.name}" if len(shakings) > 1 else s.name for n, s in enumerate(shakings, 1)]
    heading, starts = scenario.given_slope.heading(), start_times(case.motions("normal"))
    columns: dict[str, list[Values]] = {}
    for motion, shaking, start in zip(scenario.motions, shakings, starts, strict=True):
        row = {"record_start": start, "record_end": start + shaking.horizontals[0].time_s[-1]}
        row |= scaled_intensities(shaking, scale_of(scenario, motion, shaking), heading)
        for name, value in row.items():
            columns.setdefault(name, []).append(value)
    found = {"record": np.array(names, dtype=str), **columns}
    return {name: variable(name, "record", values) for name, values in found.items()}
