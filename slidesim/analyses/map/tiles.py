"""Solving one tile's cells. This is what a worker runs, so it reads no file."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from slidesim.analyses.map.ground_motion import Event
from slidesim.core.cautions import Caution, Tally
from slidesim.core.errors import InputError
from slidesim.core.units import CM, GRAVITY
from slidesim.empirical import estimate
from slidesim.execution.checkpoint import Chunk
from slidesim.geometry.body import Baseline
from slidesim.geometry.statics import statics
from slidesim.results.fields import NO_CODE, STATUSES
from slidesim.results.slips import exceeds, median_slip
from slidesim.scenario.resolving import excitations_of, resolve
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import polarities
from slidesim.solvers.batch import solve
from slidesim.solvers.case import Case
from slidesim.solvers.outcomes import outcome_cautions, permanent_displacement
from slidesim.solvers.state import DISPLACED, RUNAWAY, STABLE, STATICALLY_UNSTABLE

CANNOT_SLIDE = len(STATUSES)

_NO_SHAKING = 1e-30  # a scale factor must be above 0


class Job(NamedTuple):
    """What all tiles share."""

    scenarios: list[Scenario]  # one a zone
    events: list[Event]
    regression: str | None
    baseline: Baseline | None
    limits_cm: list[float]

    @property
    def has_probabilities(self) -> bool:
        return len(self.events) != 1


class Batch(NamedTuple):
    """The cells of one zone in one tile that can slide, with one value a cell or one for all."""

    zone: int
    cells: Any  # counted from the start of the tile
    values: dict[str, Any]  # by the scenario's dotted keys
    measures: dict[str, Any]


class Tile(NamedTuple):
    has_data: Any
    batches: list[Batch]


def solve_tile(job: Job, tile: Tile, threads: bool) -> Chunk:
    unmoved = np.where(tile.has_data, np.float32(0), np.float32(np.nan))
    arrays = {
        "permanent_displacement": unmoved,
        "status": np.where(tile.has_data, np.int8(CANNOT_SLIDE), np.int8(NO_CODE)),
        "static_factor_of_safety": np.full_like(unmoved, np.nan),
        "yield_acceleration": np.full_like(unmoved, np.nan),
    }
    if job.has_probabilities:
        arrays["exceedance_probability"] = np.tile(unmoved, (len(job.limits_cm), 1))
    tally = Tally()
    for batch in tile.batches:
        scenario = job.scenarios[batch.zone].with_values(batch.values)
        case = resolve(scenario)
        body = case.model.body
        safety, level = statics(body.held(job.baseline) if job.baseline else body)
        if job.regression is None:
            found, cautions = _integrated(job, scenario, case, batch, threads)
        else:
            found, cautions = _estimated(job.regression, level, batch.measures, job.limits_cm)
        found["yield_acceleration"] = level * GRAVITY
        if scenario.joint is not None:
            found["static_factor_of_safety"] = safety
        with np.errstate(over="ignore"):
            for name, values in found.items():
                arrays[name][..., batch.cells] = values
        tally.add([*case.cautions, *cautions], len(batch.cells))
    return Chunk(arrays, tally)


def scaled(scenario: Scenario, event: Event, pga_g: Any) -> Scenario:
    """The scenario under this event. One factor takes a sequence's strongest record to the PGA."""
    scenario = scenario.model_copy(update={"motion": event.motion})
    if pga_g is None:
        return scenario
    recorded = 0.0
    for shaking in event.shakings:
        recorded = np.maximum(recorded, shaking.intensity("pga_g", scenario.given_slope.heading()))
    if np.any(recorded <= 1e-12):
        raise InputError(f"{event.shakings[0].name} is zero along the dip, so it cannot be scaled")
    factor = {"scale": np.maximum(pga_g / recorded, _NO_SHAKING)}
    return scenario.model_copy(update={"motion": [m.with_values(factor) for m in scenario.motions]})


def _integrated(
    job: Job, scenario: Scenario, case: Case, batch: Batch, threads: bool
) -> tuple[dict[str, Any], list[Caution]]:
    slips, statuses, cautions = [], [], list[Caution]()
    for event in job.events:
        shaken = scaled(scenario, event, batch.measures.get("pga_g"))
        case = case._replace(excitations=excitations_of(shaken, event.shakings))
        slip, status = np.zeros(1), np.zeros(1)
        for polarity in polarities(shaken, event.shakings):
            solution = solve(case, polarity, baseline=job.baseline, threads=threads)
            found = permanent_displacement(solution)
            slip = np.where(np.abs(found) > np.abs(slip), found, slip)
            status = np.maximum(status, solution.state.status)
            cautions = _merged([*cautions, *outcome_cautions(case, solution)])
        slips.append(slip)
        statuses.append(status)
    if len(slips) == 1:
        return {"permanent_displacement": slips[0], "status": statuses[0]}, cautions

    sizes = np.abs(np.broadcast_arrays(*slips))
    median = median_slip(sizes)
    collapse = np.where(statuses[0] == STATICALLY_UNSTABLE, STATICALLY_UNSTABLE, RUNAWAY)
    shares = [exceeds(sizes, limit * CM).mean(axis=0) for limit in job.limits_cm]
    return _summary(median, collapse, shares), cautions


def _estimated(
    model: str, ky_g: Any, measures: dict[str, Any], limits_cm: list[float]
) -> tuple[dict[str, Any], list[Caution]]:
    found = estimate(model, ky_g=ky_g, **measures)
    moves = 1 - np.nan_to_num(found.probability_zero)
    with np.errstate(divide="ignore", invalid="ignore"):
        scores = [np.log(found.displacement_cm / limit) / found.sigma_ln for limit in limits_cm]
    shares = [moves * ndtr(score) for score in scores]
    return _summary(found.percentile_cm(50) * CM, STATICALLY_UNSTABLE, shares), [*found.cautions]


def _summary(median: Any, collapse: Any, shares: list[Any]) -> dict[str, Any]:
    return {
        "permanent_displacement": median,
        "status": np.select([np.isinf(median), median > 0], [collapse, DISPLACED], STABLE),
        "exceedance_probability": np.array(shares),
    }


def _merged(cautions: Iterable[Caution]) -> list[Caution]:
    """Each warning once a cell, with its greatest value over the polarities and records."""
    merged: dict[str, Caution] = {}
    for one in cautions:
        if np.any(one.where):
            before = merged.get(one.text, one._replace(where=False, value=-np.inf))
            greatest = np.maximum(before.value, np.where(one.where, one.value, -np.inf))
            merged[one.text] = one._replace(where=before.where | one.where, value=greatest)
    return list(merged.values())
