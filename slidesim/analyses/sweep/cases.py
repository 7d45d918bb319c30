"""A grid or Monte Carlo study."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import xarray as xr

from slidesim.analyses.provenance import provenance
from slidesim.analyses.sweep.axes import name_of
from slidesim.analyses.sweep.hazard import hazard_attributes, read_hazard_curve
from slidesim.analyses.sweep.idle_keys import idle_options, idle_varied_keys
from slidesim.analyses.sweep.intensities import sweep_intensities
from slidesim.analyses.sweep.plan import Plan, plan_of
from slidesim.core.cautions import Tally
from slidesim.execution.checkpoint import Chunk
from slidesim.execution.executors import Execution, Task, manifest_of, run_chunks
from slidesim.results.fields import FIELDS, NO_CODE, Field, key_units, variable
from slidesim.results.rates import rate_warnings, shared_range
from slidesim.results.stored import with_warnings
from slidesim.scenario.motion_table import FILE_KEYS
from slidesim.scenario.resolving import resolve
from slidesim.scenario.scenario import Scenario
from slidesim.solvers.batch import solve
from slidesim.solvers.outcomes import outcome_cautions, outcomes_of, permanent_displacement


def sweep(
    scenario: Scenario, *, workers: int | None = None, scheduler: str | None = None
) -> xr.Dataset:
    """Run a scenario's `[sweep]`. The dataset is that of `sweep.nc`; nothing is written.

    `workers` starts a local dask cluster, and `scheduler` joins one by its address.
    """
    return run_sweep(scenario, Execution(workers, scheduler))


def run_sweep(scenario: Scenario, execution: Execution) -> xr.Dataset:
    plan, table = plan_of(scenario), scenario.sweep
    assert table is not None
    files = [axis.values for axis in plan.axes if axis.key.rpartition(".")[2] in FILE_KEYS]
    files.append([table.hazard_curve] if table.hazard_curve else [])
    described = _described(plan)
    curve = read_hazard_curve(scenario.path(table.hazard_curve)) if table.hazard_curve else None
    attrs = provenance("sweep", scenario, (), [name for names in files for name in names])
    if curve is not None:
        shared_range(described, curve)  # refused now if there is none, and not after the work
        attrs |= hazard_attributes(curve)

    pieces = plan.pieces()
    # A chunk is told which keys vary, for its warnings, but not their many values.
    outline = table.model_copy(update={"vary": {key: [] for key in table.vary}})

    def task(number: int) -> Task:
        piece = pieces[number]
        cases = plan.scenario_of(piece).model_copy(update={"sweep": outline})
        own = (cases, plan.polarities[piece.polarity], table.baselines, piece.stop - piece.start)
        return Task(_solve_chunk, tuple(plan.variants[piece.variant].shakings), own)

    shape, arrays, tallies = tuple(plan.sizes.values()), dict[str, Any](), {}
    sizes = [piece.stop - piece.start for piece in pieces]
    for number, chunk in run_chunks(task, sizes, manifest_of(attrs), execution):
        piece, tallies[number] = pieces[number], chunk.tally
        for name, values in chunk.arrays.items():
            if name not in arrays:
                arrays[name] = np.full(shape, _missing(name), values.dtype)
            plan.view(arrays[name], piece).flat[piece.start : piece.stop] = values

    tally = Tally()
    for number in sorted(tallies):
        tally.merge(tallies[number])
    shakings = [shaking for variant in plan.variants.values() for shaking in variant.shakings]
    warnings = [warning for shaking in shakings for warning in shaking.warnings]
    dataset = described.assign(_outcome_variables(arrays, tuple(plan.sizes)))
    dataset.attrs = with_warnings(attrs, warnings + tally.messages(math.prod(shape)))
    doubts = [*idle_options(scenario, plan), *idle_varied_keys(plan, dataset)]
    doubts += rate_warnings(dataset, curve) if curve is not None else ()
    dataset.attrs = with_warnings(dataset.attrs, doubts)
    return dataset


def _solve_chunk(*arguments: Any) -> Chunk:
    *shakings, (scenario, polarity, with_baselines, count), threads = arguments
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
            name: np.broadcast_to(values, count).astype(np.int8 if _missing(name) < 0 else float)
            for name, values in arrays.items()
        },
        tally,
    )


def _missing(name: str) -> float:
    return NO_CODE if FIELDS[name.rpartition(".")[2]].codes else math.nan


def _outcome_variables(arrays: dict[str, Any], dims: tuple[str, ...]) -> dict[str, Any]:
    variables, baselines = {}, defaultdict[str, dict[str, Any]](dict)
    for name in sorted(arrays):
        baseline, _, field = name.rpartition(".")
        if baseline:
            baselines[f"baseline_{field}"][baseline] = arrays.pop(name)
        else:
            variables[name] = variable(name, dims, arrays[name])
    for name, parts in baselines.items():
        variables["baseline"] = variable("baseline", "baseline", list(parts))
        variables[name] = variable(name, ("baseline", *dims), np.stack(list(parts.values())))
    return variables


def _described(plan: Plan) -> xr.Dataset:
    """All that is known before the work: the axes, the samples and the records' intensities."""

    def of_key(key: str, dim: str, values: Any) -> Any:
        made = variable(key, dim, values, Field(key_units(key)[0], key))
        made.attrs["scenario_key"] = key
        return made

    coords = {"polarity": variable("polarity", "polarity", plan.polarities)}
    coords |= {name_of(a.key): of_key(a.key, name_of(a.key), a.labels) for a in plan.axes}
    if plan.samples:
        numbers = np.arange(plan.sizes["sample"], dtype=np.int32)
        coords["sample"] = variable("sample", "sample", numbers)
    samples = {name_of(key): of_key(key, "sample", drawn) for key, drawn in plan.samples.items()}
    return xr.Dataset(samples | sweep_intensities(plan), coords)
