"""A grid or Monte Carlo study."""

import os
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from slidesim.analyses.provenance import provenance
from slidesim.analyses.sweep.axes import files_of, sweep_of
from slidesim.analyses.sweep.cross_check import with_regressions
from slidesim.analyses.sweep.described import described
from slidesim.analyses.sweep.gathering import Gathered
from slidesim.analyses.sweep.hazard import hazard_attributes, read_hazard_curve
from slidesim.analyses.sweep.idle_keys import idle_options, idle_varied_keys
from slidesim.analyses.sweep.plan import Piece, Plan, plan_of
from slidesim.analyses.sweep.room import require_room_for_levels
from slidesim.core.cautions import Tally
from slidesim.core.threads import thread_count
from slidesim.execution.executors import Execution, manifest_of, run_chunks
from slidesim.execution.head_start import HeadStart, head_start
from slidesim.execution.tasks import Chunk, Task
from slidesim.results.fields import FIELDS, variable
from slidesim.results.groups import intensity_name
from slidesim.results.rates import rate_warnings, shared_range
from slidesim.results.stored import with_warnings
from slidesim.scenario.resolving import resolve
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking
from slidesim.solvers.batch import solve
from slidesim.solvers.outcomes import outcome_cautions, outcomes_of, permanent_displacement


class _Work(NamedTuple):
    scenario: Scenario
    polarity: str
    with_baselines: bool
    cases: int


def sweep(
    scenario: Scenario,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    scratch: str | os.PathLike[str] | None = None,
) -> xr.Dataset:
    """Run a scenario over the cases, the grid and the random samples of its `[sweep]`.

    Parameters
    ----------
    scenario
        It needs a `[sweep]` table.
    workers
        Start a local dask cluster of so many processes. The default is this machine's threads.
    scheduler
        Or join the dask cluster at this address.
    progress
        Called as `progress(done, total)` with numbers of cases. An exception from it ends the work.
    scratch
        A folder for a result that is too large for memory. It is then kept in temporary files,
        which go when it does. `save`, `plot`, `report` and the statistics read it in parts.

    Returns
    -------
    xarray.Dataset
        That of `sweep.nc`, in SI units; nothing is saved. Its dimensions are `polarity`, `case`,
        each key of the grid with `_` for its dots, and `sample`. A collapse is an infinite
        `permanent_displacement`.

    Examples
    --------
    >>> few = ["sweep.samples=4"]
    >>> study = slidesim.sweep(slidesim.load_scenario("scenarios/sweep-fragility.toml", few))
    >>> study["permanent_displacement"].dims
    ('polarity', 'motion_file', 'motion_scale_to_pga_g', 'sample')
    """
    folder = None if scratch is None else Path(scratch)
    return run_sweep(scenario, Execution(workers, scheduler, progress=progress, scratch=folder))


def run_sweep(scenario: Scenario, execution: Execution) -> xr.Dataset:
    idle_cores = thread_count() - 1 if execution.is_local and not execution.resume else 0
    with head_start(idle_cores) as early:
        return _swept(scenario, execution, early)


def _swept(scenario: Scenario, execution: Execution, early: HeadStart) -> xr.Dataset:
    table = sweep_of(scenario)

    def offer(part: Plan, piece: Piece) -> None:
        early.offer(_key(part, piece), partial(_task, part, piece))

    plan = plan_of(scenario, execution, offer if early.is_open else None)
    known, doubts = with_regressions(plan, described(plan))
    curve = read_hazard_curve(scenario.path(table.hazard_curve)) if table.hazard_curve else None
    measures = [intensity_name(known), *(() if curve is None else map(str, curve.dims))]
    require_room_for_levels(scenario, known, measures)
    files = [*files_of(scenario, plan.axes), *filter(None, [table.hazard_curve])]
    attrs = provenance("sweep", scenario, (), files)
    if curve is not None:
        shared_range(known, curve)  # refused now if there is none, and not after the work
        attrs |= hazard_attributes(curve)

    pieces, taken = plan.pieces(), early.close()
    begun = {n: taken[key] for n, one in enumerate(pieces) if (key := _key(plan, one)) in taken}

    def task(number: int) -> Task:
        return _task(plan, pieces[number])

    results, tallies = plan.gathered(), {}
    sizes = [piece.stop - piece.start for piece in pieces]
    for number, chunk in run_chunks(task, sizes, manifest_of(attrs), execution, begun=begun):
        tallies[number], start = chunk.tally, plan.start_of(pieces[number])
        for name, values in chunk.arrays.items():
            results.put(name, start, values)

    tally = Tally()
    for number in sorted(tallies):
        tally.merge(tallies[number])
    shakings = [shaking for variant in plan.variants.values() for shaking in variant.shakings]
    warnings = [warning for shaking in shakings for warning in shaking.warnings]
    dataset = known.assign(_outcome_variables(results))
    dataset.attrs = with_warnings(attrs, warnings + tally.messages(sum(sizes)))
    doubts += [*idle_options(scenario, plan, dataset), *idle_varied_keys(plan, dataset)]
    doubts += rate_warnings(dataset, curve) if curve is not None else ()
    dataset.attrs = with_warnings(dataset.attrs, doubts)
    return dataset


def _key(plan: Plan, piece: Piece) -> tuple[object, ...]:
    """What a piece stands for, whichever other variants the plan has."""
    return plan.polarities[piece.polarity], *piece[1:]


def _task(plan: Plan, piece: Piece) -> Task:
    cases = plan.scenario_of(piece).model_copy(update={"sweep": plan.table})
    count = piece.stop - piece.start
    own = _Work(cases, plan.polarities[piece.polarity], plan.table.baselines, count)
    return Task(_solve_chunk, tuple(plan.variants[piece.variant].shakings), own)


def _solve_chunk(*arguments: Shaking | _Work | bool) -> Chunk:
    shakings = [one for one in arguments if isinstance(one, Shaking)]
    (work,), threads = (one for one in arguments if isinstance(one, _Work)), bool(arguments[-1])
    scenario, polarity, with_baselines, count = work
    case = resolve(scenario, shakings)
    solution = solve(case, polarity, threads=threads)
    arrays = outcomes_of(case, solution)
    for baseline in case.baselines if with_baselines else ():
        held = solve(case, polarity, baseline=baseline, threads=threads)
        arrays[f"{baseline}.permanent_displacement"] = permanent_displacement(held)
        arrays[f"{baseline}.status"] = held.state.status
    tally = Tally()
    tally.add([*case.cautions, *outcome_cautions(case, solution)], count)
    # A key that this law does not use leaves fewer distinct cases than were asked for.
    return Chunk(
        {
            name: np.broadcast_to(values, count).astype(_kind(name))
            for name, values in arrays.items()
        },
        tally,
    )


def _kind(name: str) -> type:
    return np.int8 if FIELDS[name.rpartition(".")[2]].codes else float


def _outcome_variables(results: Gathered) -> dict[str, xr.Variable]:
    variables, baselines = {}, defaultdict[str, dict[str, str]](dict)
    for name in sorted(results.names):
        baseline, _, field = name.rpartition(".")
        if baseline:
            baselines[f"baseline_{field}"][baseline] = name
        else:
            variables[name] = results.take(name)
    for field, names in baselines.items():
        variables["baseline"] = variable("baseline", "baseline", list(names))
        variables[field] = results.take(field, list(names.values()), along="baseline")
    return variables
