"""Keys of a sweep that have no effect."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from slidesim.analyses.sweep.axes import sweep_of
from slidesim.analyses.sweep.plan import Plan
from slidesim.analyses.sweep.variants import replaced_in_all
from slidesim.core.cautions import Tally, messages_of
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import BoolArray, FloatArray, IntArray
from slidesim.results.blocks import block, blocks_of, in_blocks
from slidesim.results.groups import CASE, name_of
from slidesim.scenario.resolving import baselines_of, resolve
from slidesim.scenario.scenario import Scenario
from slidesim.solvers.batch import solve
from slidesim.solvers.outcomes import outcomes_of
from slidesim.solvers.state import DISPLACED, RUNAWAY

_TRIED = 128  # cases of each variant that are solved again, to see whether a sampled key acts
_OUTCOMES = ("permanent_displacement", "displacement_end_of_shaking", "runaway_time", "runout_time")


def idle_options(scenario: Scenario, plan: Plan, study: xr.Dataset) -> Iterator[Message]:
    """The keys of `[sweep]` itself, and of the other tables, that this sweep does not use."""
    table, tally = sweep_of(scenario), Tally()
    for key in () if table.distributions else ("seed", "sampler"):
        tally.add(table.idle(key, "on a grid, where no varied key has a distribution"))
    if not any(baselines_of(variant.scenario) for variant in plan.variants.values()):
        tally.add(table.idle("baselines", "on a newmark slope, which has no joint"))
    if sum(plan.sizes.get(name_of(key), table.samples) != 1 for key in table.dimensions) < 2:
        tally.add(table.idle("heat_map", "unless two varied keys have several values"))
    yield from (text.reworded(f"sweep.{text}") for text in tally.messages())
    for key in () if "model" in study.dims else ("estimates", "magnitude"):
        reason = "in this sweep: regressions stand only beside a run, or a suite on a stable slope"
        yield from messages_of(scenario.analysis.idle(key, reason))
    yield from replaced_in_all(scenario, plan.axes)


def idle_varied_keys(plan: Plan, study: xr.Dataset) -> Iterator[Message]:
    """The varied keys that change no outcome. Where no block slides, no key can show an effect."""
    if not any(_slides(status).any() for status in in_blocks(study["status"])):
        return
    idle = [a.key for a in plan.axes if len(a.labels) > 1 and _is_level(study, name_of(a.key))]
    idle += [
        key for key, drawn in plan.samples.items() if drawn.size > 1 and not _acts(plan, study, key)
    ]
    for key in idle:
        # The seismic coefficient acts on the statics alone.
        if key not in (CASE, "analysis.seismic_coefficient"):
            yield Message(
                "idle-key",
                f"Varying {key} has no effect: the slip is the same at all its values. Check that "
                "the law, the geometry and the method use it, or remove it from [sweep.vary].",
                key=key,
            )


def _slides(status: IntArray) -> BoolArray:
    return np.isin(status, (DISPLACED, RUNAWAY))


def _same(first: FloatArray, second: FloatArray) -> bool:
    """A key that cancels out of the equations still changes the rounding."""
    return np.allclose(first, second, rtol=1e-8, atol=1e-12, equal_nan=True)


def _is_level(study: xr.Dataset, dim: str) -> bool:
    names = [name for name in (*_OUTCOMES, "baseline_permanent_displacement") if name in study]
    return all(
        _same(block(study[name], index | {dim: slice(0, 1)}), block(study[name], index))
        for name in names
        for index in blocks_of(study[name])
    )


def _acts(plan: Plan, study: xr.Dataset, key: str) -> bool:
    """Solve sliding cases again, with another sample's value."""
    shifted = replace(plan, samples=plan.samples | {key: np.roll(plan.samples[key], 1)})
    for index, variant in plan.variants.items():
        for number, polarity in enumerate(plan.polarities):
            own = study.isel(dict(zip(plan.choice_dims, index, strict=True), polarity=number))
            for cases, before in _some_sliding(own):
                try:
                    case = resolve(shifted.scenario_at(index, cases), variant.shakings)
                except InputError:
                    return True  # another key limits its values, so it is in use
                after = outcomes_of(case, solve(case, polarity, threads=False))
                if not all(
                    _same(old, np.asarray(after.get(n, np.nan))) for n, old in before.items()
                ):
                    return True
    return False


def _some_sliding(own: xr.Dataset) -> Iterator[tuple[IntArray, dict[str, FloatArray]]]:
    """From each block of a variant, cases with small slips and large, and their outcomes."""
    start = 0
    for index in blocks_of(own["status"]):
        status = block(own["status"], index)
        if (cases := np.flatnonzero(_slides(status))).size:
            found = {name: block(own[name], index).ravel() for name in _OUTCOMES if name in own}
            ranks = np.linspace(0, cases.size - 1, min(cases.size, _TRIED)).astype(int)
            cases = cases[np.argsort(np.abs(found[_OUTCOMES[0]][cases]))[ranks]]
            yield start + cases, {name: values[cases] for name, values in found.items()}
        start += status.size
