"""Solving one tile's cells. This is what a worker runs, so it reads no file."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slidesim.analyses.map.geology import DIP
from slidesim.analyses.map.outcomes import CANNOT_SLIDE, Found, of_estimates, of_runs
from slidesim.analyses.map.records import Event
from slidesim.analyses.map.samples import Batch, Cases, Draw, cases_of
from slidesim.core.cautions import Caution, Tally
from slidesim.core.errors import InputError
from slidesim.core.units import GRAVITY, BoolArray, FloatArray, Values
from slidesim.empirical import estimate
from slidesim.execution.tasks import Chunk
from slidesim.geometry.base import JointedSlope
from slidesim.geometry.statics import statics
from slidesim.results.fields import NO_CODE
from slidesim.scenario.map_table import MapLayers
from slidesim.scenario.resolving import excitations_of, resolve
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import polarities
from slidesim.solvers.batch import solve
from slidesim.solvers.case import Case
from slidesim.solvers.outcomes import outcome_cautions, permanent_displacement

_NO_SHAKING = 1e-30  # a scale factor must be above 0
_CASES_AT_ONCE = 1 << 17


class Job(NamedTuple):
    """What all tiles share."""

    scenarios: list[Scenario]  # one a zone
    draws: list[list[Draw]]  # likewise
    events: list[Event]
    regression: str | None
    table: MapLayers

    @property
    def tolerances(self) -> tuple[float, float]:
        return self.table.direction_tolerance_deg, self.table.daylight_tolerance_deg

    @property
    def has_probabilities(self) -> bool:
        return len(self.events) != 1 or self.table.samples is not None

    @property
    def runs_per_cell(self) -> int:
        return max(len(self.events), 1) * (self.table.samples or 1)


class Tile(NamedTuple):
    has_data: BoolArray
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
        arrays["exceedance_probability"] = np.tile(unmoved, (len(job.table.limits_cm), 1))
    if job.table.samples is not None:
        arrays["collapse_probability"] = unmoved.copy()
    tally = Tally()
    for whole in tile.batches:
        step = (
            max(_CASES_AT_ONCE // job.runs_per_cell, 1) if job.table.samples else len(whole.cells)
        )
        for start in range(0, len(whole.cells), step):
            batch = whole.part(slice(start, start + step))
            found, cautions = _solved(job, batch, threads)
            with np.errstate(over="ignore"):
                for name in found.keys() & arrays.keys():
                    arrays[name][..., batch.cells] = found[name]
            tally.add(cautions, len(batch.cells))
    return Chunk(arrays, tally)


def check_batch(job: Job, batch: Batch) -> None:
    """Raise what solving would. Samples are tried in the cells with the most extreme values."""
    cases = _cases(job, batch.extremes(job.tolerances) if job.draws[batch.zone] else batch)
    if np.any(cases.slides):
        scenario = job.scenarios[batch.zone].with_values(cases.values)
        for event in job.events:
            _shaken(scenario, event, cases.values, 1.0 if "pga_g" in cases.measures else None)


def _cases(job: Job, batch: Batch) -> Cases:
    if draws := job.draws[batch.zone]:
        cases = cases_of(batch, draws, job.tolerances)
    else:
        cases = Cases({**batch.values}, batch.measures, np.ones((1, len(batch.cells)), dtype=bool))
    if not isinstance(job.scenarios[batch.zone].slope, JointedSlope):
        del cases.values[DIP]
    return cases


def _solved(job: Job, batch: Batch, threads: bool) -> tuple[Found, list[Caution]]:
    cases = _cases(job, batch)
    if not np.any(cases.slides):
        return {}, []
    scenario = job.scenarios[batch.zone].with_values(cases.values)
    case = resolve(scenario)
    body = case.model.body
    safety, level = statics(body.held(job.table.baseline) if job.table.baseline else body)
    if job.regression is not None:
        estimates = estimate(job.regression, ky_g=level, **cases.measures)
        found, cautions = of_estimates(estimates, cases, job.table.limits_cm), [*estimates.cautions]
    else:
        slips, statuses, cautions = _integrated(job, scenario, case, cases, threads)
        found = {"permanent_displacement": slips[0], "status": statuses[0]}
        if job.has_probabilities:
            found = of_runs(slips, statuses, cases, job.table.limits_cm)
    found["yield_acceleration"] = _typical(level * GRAVITY, cases)
    if scenario.joint is not None:
        found["static_factor_of_safety"] = _typical(safety, cases)
    return found, [_by_cell(caution, cases) for caution in (*case.cautions, *cautions)]


def _shaken(
    scenario: Scenario, event: Event, values: Mapping[str, Values], pga_g: Values | None
) -> Scenario:
    """The scenario under this event. One factor takes a sequence's strongest record to the PGA."""
    scenario = scenario.model_copy(update={"motion": event.motion})
    if pga_g is None:
        sampled = {key: value for key, value in values.items() if key.startswith("motion.")}
        return scenario.with_values(sampled) if sampled else scenario
    recorded: Values = 0.0
    for shaking in event.shakings:
        recorded = np.maximum(recorded, shaking.intensity("pga_g", scenario.given_slope.heading()))
    if np.any(recorded <= 1e-12):
        name = event.shakings[0].name
        raise InputError(
            f"{name} is zero along the dip, so it cannot be scaled", code="cannot-scale", file=name
        )
    factor = {"scale": np.maximum(pga_g / recorded, _NO_SHAKING)}
    return scenario.model_copy(update={"motion": [m.with_values(factor) for m in scenario.motions]})


def _integrated(
    job: Job, scenario: Scenario, case: Case, cases: Cases, threads: bool
) -> tuple[list[FloatArray], list[FloatArray], list[Caution]]:
    """Each event's slips and statuses, in the worse polarity."""
    slips, statuses, cautions = [], [], list[Caution]()
    for event in job.events:
        shaken = _shaken(scenario, event, cases.values, cases.measures.get("pga_g"))
        case = case._replace(excitations=excitations_of(shaken, event.shakings))
        slip, status = np.zeros(1), np.zeros(1)
        for polarity in polarities(shaken, event.shakings):
            solution = solve(case, polarity, baseline=job.table.baseline, threads=threads)
            found = permanent_displacement(solution)
            slip = np.where(np.abs(found) > np.abs(slip), found, slip)
            status = np.maximum(status, solution.state.status)
            cautions = _merged([*cautions, *outcome_cautions(case, solution)])
        slips.append(slip)
        statuses.append(status)
    return slips, statuses, cautions


def _typical(values: FloatArray, cases: Cases) -> ArrayLike:
    """The median of the samples that can slide. Of two in the middle, it is the lower."""
    if len(cases.slides) == 1 and cases.slides.all():
        return values
    ordered = np.sort(cases.spread(values, np.nan), axis=0)
    middle = np.maximum(np.count_nonzero(~np.isnan(ordered), axis=0) - 1, 0) // 2
    return np.take_along_axis(ordered, middle[None], axis=0).ravel()


def _by_cell(caution: Caution, cases: Cases) -> Caution:
    """A warning holds in a cell if it does for any sample, and has their greatest value."""
    if (len(cases.slides) == 1 and cases.slides.all()) or not np.any(caution.where):
        return caution if np.any(caution.where) else caution._replace(where=False)
    where = cases.spread(np.asarray(caution.where, dtype=float), 0) > 0
    values = np.where(where, cases.spread(caution.value, 0), -np.inf)
    return caution._replace(where=where.any(axis=0), value=values.max(axis=0))


def _merged(cautions: Iterable[Caution]) -> list[Caution]:
    """Each warning once a case, with its greatest value over the polarities and records."""
    merged: dict[str, Caution] = {}
    for one in cautions:
        if np.any(one.where):
            before = merged.get(one.text, one._replace(where=False, value=-np.inf))
            greatest = np.maximum(before.value, np.where(one.where, one.value, -np.inf))
            merged[one.text] = one._replace(where=before.where | one.where, value=greatest)
    return list(merged.values())
