"""A sweep laid out as arrays and chunks, and checked in full before any work starts."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from slidesim.analyses.sweep.axes import (
    Axis,
    Variant,
    axes_of,
    name_of,
    tables_with,
    unused_keys,
    values_for,
    variants_of,
)
from slidesim.analyses.sweep.sampling import draw, leaves_range
from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray, IntArray
from slidesim.scenario.resolving import excitations_of
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import polarities
from slidesim.scenario.sweep_table import Range

# A chunk is long enough to hide its overhead, and short enough to lose little in a crash.
_SMALLEST_CHUNK, _LARGEST_CHUNK, _CHUNKS = 2048, 32768, 100
_BYTES_A_CASE = 120  # the results, and room to write and summarise them


class Piece(NamedTuple):
    """One chunk: a span of the flattened numeric axes, in one variant and one polarity."""

    polarity: int
    variant: tuple[int, ...]
    start: int
    stop: int


@dataclass(frozen=True)
class Plan:
    axes: list[Axis]
    samples: dict[str, FloatArray]
    variants: dict[tuple[int, ...], Variant]
    polarities: list[str]

    @property
    def sizes(self) -> dict[str, int]:
        """The result's dimensions."""
        sizes = {"polarity": len(self.polarities)}
        sizes |= {name_of(axis.key): len(axis.values) for axis in self.axes}
        if self.samples:
            sizes["sample"] = len(next(iter(self.samples.values())))
        return sizes

    @property
    def numeric_shape(self) -> tuple[int, ...]:
        """The cases of one variant: the numeric axes, then the samples or else 1."""
        lengths = [len(axis.values) for axis in self.axes if axis.numeric]
        return (*lengths, self.sizes.get("sample", 1))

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

    def scenario_at(self, variant: tuple[int, ...], cases: IntArray) -> Scenario:
        """The variant with one value a case in its varied numbers."""
        *indices, sample = np.unravel_index(cases, self.numeric_shape)
        numeric = [axis for axis in self.axes if axis.numeric]
        values = {axis.key: axis.values[i] for axis, i in zip(numeric, indices, strict=True)}
        values |= {key: drawn[sample] for key, drawn in self.samples.items()}
        scenario = self.variants[variant].scenario
        return scenario.with_values(values_for(scenario, values))

    def view(self, array: Any, piece: Piece) -> Any:
        """The part of a result array that holds a piece's variant and polarity."""
        chosen = iter(piece.variant)
        index = [slice(None) if axis.numeric else next(chosen) for axis in self.axes]
        return array[(piece.polarity, *index, ...)]


def plan_of(scenario: Scenario) -> Plan:
    scenario.require("sweep", "slope", "motion")
    sweep = scenario.sweep
    assert sweep is not None
    # Once before a range is expanded, and again when the globs have been.
    ranges = [how.count for how in sweep.vary.values() if isinstance(how, Range)]
    _check_size(scenario, math.prod(ranges))
    axes = axes_of(scenario)
    both = any(motion.polarity == "both" for motion in scenario.motions)
    _check_size(scenario, math.prod(len(axis.values) for axis in axes) * (1 + both))
    variants = variants_of(scenario, [axis for axis in axes if not axis.numeric])

    problems = dict.fromkeys(unused_keys(list(sweep.vary), list(variants.values())))
    for variant in variants.values():
        for key, distribution in sweep.distributions.items():
            for table in tables_with(variant.scenario, key):
                found = leaves_range(distribution, table, key.rpartition(".")[2])
                problems |= dict.fromkeys(f'sweep.vary."{key}": {problem}' for problem in found)
    if problems:
        raise scenario.error(*problems)
    for variant in variants.values():
        variant.scenario.require_values(but=sweep.vary)
    try:
        plan = Plan(axes, draw(sweep), variants, _polarities(list(variants.values())))
        for piece in plan.pieces():
            if piece.polarity == 0:
                cases = plan.scenario_of(piece)
                excitations_of(cases, variants[piece.variant].shakings)
                cases.given_slope.check_on(cases.surface_joints(), cases.analysis.options)
    except InputError as error:
        raise scenario.error(*(f"in the sweep, {problem}" for problem in error.problems)) from None
    return plan


def _polarities(variants: list[Variant]) -> list[str]:
    """A record with one polarity, in a suite that has both, stands in both and so weighs alike."""
    needed = {tuple(polarities(variant.scenario, variant.shakings)) for variant in variants}
    longest = max(needed, key=len)
    return list(longest) if len(needed) == 1 or len(longest) == 2 else ["as_given"]


def _check_size(scenario: Scenario, grid_size: int) -> None:
    import psutil

    sweep = scenario.sweep
    assert sweep is not None
    cases = grid_size * (sweep.samples or 1)
    needed = cases * _BYTES_A_CASE + (sweep.samples or 0) * 16 * len(sweep.distributions)
    if needed > (memory := psutil.virtual_memory().total):
        raise scenario.error(
            f"the sweep is too large: {cases:,} cases or more need about {needed / 1e9:,.0f} GB, "
            f"and this machine has {memory / 1e9:,.0f} GB. Use fewer values or samples, or split it"
        )
