"""A sweep laid out as arrays and chunks, and checked in full before any work starts."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from slidesim.analyses.sweep.axes import Axis, Choice, Grid, axes_of, sweep_of
from slidesim.analyses.sweep.gathering import Gathered
from slidesim.analyses.sweep.room import require_room
from slidesim.analyses.sweep.sampling import draw, leaves_range
from slidesim.analyses.sweep.variants import (
    Variant,
    Variants,
    in_rows,
    tables_with,
    unused_keys,
    variants_of,
)
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray, IntArray, Values
from slidesim.execution.executors import Execution
from slidesim.results.groups import name_of
from slidesim.scenario.resolving import excitations_of
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import polarities
from slidesim.scenario.sweep_table import Range, Sweep

# A chunk is long enough to hide its overhead, and short enough to lose little in a crash.
_SMALLEST_CHUNK, _LARGEST_CHUNK, _CHUNKS = 2048, 32768, 100


class Piece(NamedTuple):
    """One chunk: a span of the flattened numeric axes, in one variant and one polarity."""

    polarity: int
    variant: tuple[int, ...]
    start: int
    stop: int


@dataclass(frozen=True)
class Plan:
    table: Sweep  # with the keys that vary, for a chunk's warnings, but not their many values
    axes: list[Axis]
    samples: dict[str, FloatArray]
    variants: Variants
    polarities: list[str]
    scratch: Path | None = None  # where large results are kept

    @property
    def sizes(self) -> dict[str, int]:
        """The result's dimensions."""
        sizes = {"polarity": len(self.polarities)}
        sizes |= {name_of(axis.key): len(axis.labels) for axis in self.axes}
        if self.samples:
            sizes["sample"] = len(next(iter(self.samples.values())))
        return sizes

    @property
    def grids(self) -> list[Grid]:
        return [axis for axis in self.axes if isinstance(axis, Grid)]

    @property
    def choice_dims(self) -> list[str]:
        """The dimensions that a variant's indices run along."""
        return [name_of(axis.key) for axis in self.axes if isinstance(axis, Choice)]

    @property
    def numeric_shape(self) -> tuple[int, ...]:
        """The cases of one variant: the numeric axes, then the samples or else 1."""
        return (*(len(axis.labels) for axis in self.grids), self.sizes.get("sample", 1))

    def pieces(self) -> list[Piece]:
        count = math.prod(self.numeric_shape)
        size = min(max(math.prod(self.sizes.values()) // _CHUNKS, _SMALLEST_CHUNK), _LARGEST_CHUNK)
        return [
            Piece(polarity, variant, start, min(start + size, count))
            for variant in self.variants
            for polarity in range(len(self.polarities))
            for start in range(0, count, size)
        ]

    def scenario_of(self, piece: Piece) -> Scenario:
        return self.scenario_at(piece.variant, np.arange(piece.start, piece.stop))

    def scenario_at(self, variant: tuple[int, ...], cases: IntArray | int) -> Scenario:
        """The variant with one value a case in its varied numbers."""
        *indices, sample = np.unravel_index(cases, self.numeric_shape)
        values = {axis.key: axis.labels[i] for axis, i in zip(self.grids, indices, strict=True)}
        values |= {key: drawn[sample] for key, drawn in self.samples.items()}
        return self.variants[variant].at(values)

    def gathered(self) -> Gathered:
        """Empty results. The cases of a variant lie together there, so a piece is one run."""
        stored = list(dict.fromkeys(["polarity", *self.choice_dims, *self.sizes]))
        return Gathered(self.sizes, stored, self.scratch)

    def start_of(self, piece: Piece) -> int:
        """Its place in `gathered`."""
        choices = [len(axis.labels) for axis in self.axes if isinstance(axis, Choice)]
        shape = (len(self.polarities), *choices, math.prod(self.numeric_shape))
        return int(np.ravel_multi_index((piece.polarity, *piece.variant, piece.start), shape))

    def along(self, matters: Callable[[str], bool]) -> "Plan":
        """In one polarity, and on only those axes that have a key which matters."""
        axes = [axis for axis in self.axes if any(map(matters, axis.keys))]
        keys = {axis.key for axis in axes}
        kept = [axis.key in keys for axis in self.axes if isinstance(axis, Choice)]
        variants = {
            tuple(i for i, keep in zip(indices, kept, strict=True) if keep): variant
            for indices, variant in reversed(self.variants.items())
        }
        samples = {key: drawn for key, drawn in self.samples.items() if matters(key)}
        variants = dict(sorted(variants.items()))
        return Plan(self.table, axes, samples, variants, self.polarities[:1], self.scratch)

    def tabulate(
        self, values_of: Callable[[Scenario, Variant], Mapping[str, Values]]
    ) -> dict[str, xr.Variable]:
        """What needs no solver, on this plan's axes. A case that has no such value is NaN."""
        results = self.gathered()
        for piece in self.pieces():
            variant = self.variants[piece.variant]
            try:
                found = values_of(self.scenario_of(piece), variant)
            except InputError as error:
                raise InputError(*_in_sweep(variant, error)) from None
            for name, values in found.items():
                each = np.broadcast_to(np.asarray(values, float), piece.stop - piece.start)
                results.put(name, self.start_of(piece), each)
        return {name: results.take(name)[0] for name in results.names}


def _in_sweep(variant: Variant, error: InputError) -> Iterator[Message]:
    scenario = variant.scenario
    at = f" at {variant.label}" if variant.label and not variant.place else ""
    for problem in error.problems:
        text = problem.removeprefix(f"{scenario.source}: ")
        (named,) = scenario.error(problem.reworded(f"in the sweep{at}, {text}")).problems
        yield in_rows(scenario, problem, [variant.place]) if variant.place else named


def plan_of(
    scenario: Scenario, execution: Execution, early: Callable[[Plan, Piece], None] | None = None
) -> Plan:
    """`early` is given the short pieces of each variant once it is read, and still unchecked."""
    sweep = sweep_of(scenario)
    # Once before a range is expanded, and again when the globs have been.
    ranges = [how.count for how in sweep.vary.values() if isinstance(how, Range)]
    require_room(scenario, ranges, execution)
    axes = axes_of(scenario)
    scenario.require("slope", "motion")
    both = any(motion.polarity == "both" for motion in scenario.motions)
    require_room(scenario, [1 + both, *(len(axis.labels) for axis in axes)], execution)
    keys = [*sweep.vary, *(key for axis in axes for key in axis.keys)]
    outline = sweep.model_copy(update={"vary": {key: [] for key in keys}})
    samples = cache(partial(draw, sweep))

    def ready(one: Variants) -> None:
        # Beside long pieces the reading is nothing, and a refusal would wait for them to end.
        if early and (sweep.samples or 0) <= _SMALLEST_CHUNK * _CHUNKS:
            with suppress(InputError):  # it is raised below, in its turn
                part = Plan(outline, axes, samples(), one, _polarities(list(one.values())))
                for piece in part.pieces():
                    if piece.stop - piece.start <= _SMALLEST_CHUNK:
                        early(part, piece)

    choices = [axis for axis in axes if isinstance(axis, Choice)]
    variants = variants_of(scenario, choices, ready=ready)

    problems = dict.fromkeys(unused_keys(list(sweep.vary), variants))
    for variant in variants.values():
        for key, distribution in sweep.distributions.items():
            for table in tables_with(variant.scenario, key):
                for one in leaves_range(distribution, table, key.rpartition(".")[2]):
                    problems[one.reworded(f'sweep.vary."{key}": {one}', key=key)] = None
    if problems:
        raise scenario.error(*problems)
    for variant in variants.values():
        variant.scenario.require_values(but=sweep.vary)
    try:
        ways = _polarities(list(variants.values()))
        plan = Plan(outline, axes, samples(), variants, ways, execution.scratch)
    except InputError as error:
        raise scenario.error(*error.problems) from None
    for piece in (piece for piece in plan.pieces() if piece.polarity == 0):
        try:
            excitations_of(plan.scenario_of(piece), variants[piece.variant].shakings)
        except InputError as error:
            raise InputError(*_in_sweep(variants[piece.variant], error)) from None
    return plan


def _polarities(variants: list[Variant]) -> list[str]:
    """A record with one polarity, in a suite that has both, stands in both and so weighs alike."""
    needed = {tuple(polarities(variant.scenario, variant.shakings)) for variant in variants}
    longest = max(needed, key=len)
    return list(longest) if len(needed) == 1 or len(longest) == 2 else ["as_given"]
