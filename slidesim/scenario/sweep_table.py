"""The `[sweep]` table: which keys vary, over a grid or at random."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from slidesim.core.tables import Table
from slidesim.core.units import FloatArray
from slidesim.scenario.motion_table import FileName

_PARAMETERS = {  # what each distribution needs, and what more it takes
    "normal": ({"mean", "sd"}, {"min", "max"}),
    "lognormal": ({"median", "sigma_ln"}, {"min", "max"}),
    "uniform": ({"min", "max"}, set()),
    "triangular": ({"min", "mode", "max"}, set()),
}


class Range(Table):
    """Evenly spaced values, both ends included."""

    start: float = Field(alias="from", description="First value.")
    to: float = Field(description="Last value.")
    count: int = Field(ge=2, le=10**8, description="Number of values.")
    spacing: Literal["linear", "log"] = Field(
        default="linear", description="Space the values evenly, or evenly in their logarithm."
    )

    def conflicts(self) -> Iterator[str]:
        if self.start == self.to:
            yield "from and to are equal; give two ends, or a list of one value"
        if self.spacing == "log" and (self.start <= 0 or self.to <= 0):
            yield "log spacing needs from and to above 0"

    def values(self) -> FloatArray:
        space = np.geomspace if self.spacing == "log" else np.linspace
        values = space(self.start, self.to, self.count)
        # To 14 digits, so that 0.3 on the grid is the 0.3 that a user types to select it.
        digits = 10.0 ** (13 - np.floor(np.log10(np.abs(values).max())))
        return values if self.spacing == "log" else np.round(values * digits) / digits


class Distribution(Table):
    """A random variable. `min` and `max` truncate a normal or a lognormal one."""

    distribution: Literal["normal", "lognormal", "uniform", "triangular"] = Field(
        description="The kind of distribution."
    )
    mean: float | None = Field(
        default=None,
        description="Mean of a normal or lognormal distribution, before min and max cut it.",
    )
    sd: float | None = Field(default=None, gt=0, description="Standard deviation, with mean.")
    median: float | None = Field(
        default=None, gt=0, description="Median of a lognormal distribution, in place of mean."
    )
    sigma_ln: float | None = Field(
        default=None, gt=0, description="Standard deviation of the logarithm, with median."
    )
    mode: float | None = Field(default=None, description="Peak of a triangular distribution.")
    min: float | None = Field(default=None, description="Lower limit.")
    max: float | None = Field(default=None, description="Upper limit.")

    def conflicts(self) -> Iterator[str]:
        if self.distribution not in _PARAMETERS:
            return
        given = {key for key, value in self if value is not None} - {"distribution"}
        needed, optional = _PARAMETERS[self.distribution]
        also = " (or mean and sd)" if self.distribution == "lognormal" else ""
        if also and self.mean is not None:
            needed, also = {"mean", "sd"}, " (or median and sigma_ln)"
            if self.mean <= 0:
                yield "the mean of a lognormal distribution must be above 0"
        if given - optional != needed:
            yield (
                f"a {self.distribution} distribution takes {', '.join(sorted(needed))}{also}; "
                f"found {', '.join(sorted(given)) or 'none'}"
            )
        low, high = self.support()
        if low >= high:
            yield f"max must be above {low:g}"
        elif self.mode is not None and (self.mode < low or self.mode > high):
            yield "mode must lie between min and max"

    def support(self) -> tuple[float, float]:
        low = -math.inf if self.min is None else self.min
        high = math.inf if self.max is None else self.max
        return (max(low, 0.0) if self.distribution == "lognormal" else low), high


Choices = Annotated[list[object], Field(min_length=1)]


class Sweep(Table):
    """A table of cases, crossed with a grid over some keys and random samples of others."""

    cases: FileName | None = Field(
        default=None,
        description="CSV or Excel table with a row for each case and a column for each key.",
    )
    vary: dict[str, Choices | str | Range | Distribution] = Field(
        default={}, description="For each varied key: a list, a glob, a range or a distribution."
    )
    samples: int | None = Field(
        default=None, ge=1, le=2**30, description="Number of random samples, with distributions."
    )
    seed: int = Field(default=0, ge=0, description="The same seed gives the same samples.")
    sampler: Literal["sobol", "latin-hypercube"] = Field(
        default="sobol", description="How the samples are spread."
    )
    correlation: list[Annotated[list[str | float], Field(min_length=3, max_length=3)]] = Field(
        default=[], description="Rows of [key, key, ρ], where ρ correlates their normal scores."
    )
    baselines: bool = Field(
        default=False,
        description="Also solve each case at constant peak strength and at constant residual "
        "strength.",
    )
    limits_cm: list[Annotated[float, Field(gt=0)]] = Field(
        default=[1.0, 5.0, 15.0],
        min_length=1,
        description="Displacements whose exceedance the figures and tables show.",
    )

    heat_map: list[str] | None = Field(
        default=None,
        min_length=2,
        max_length=2,
        description="The two varied keys of the heat map. Default: the first two.",
    )
    hazard_curve: FileName | None = Field(
        default=None, description="CSV of intensity and annual rate, for the rate of each limit."
    )

    @property
    def distributions(self) -> dict[str, Distribution]:
        return {key: how for key, how in self.vary.items() if isinstance(how, Distribution)}

    @property
    def dimensions(self) -> list[str]:
        """What varies: the case, if there is a table of them, and each key."""
        return ["case"] * (self.cases is not None) + list(self.vary)

    def conflicts(self) -> Iterator[str]:
        if not isinstance(self.vary, dict):
            return
        if not self.dimensions:
            yield "nothing varies; add keys to [sweep.vary] or a table as cases, or remove [sweep]"
        if self.distributions and self.samples is None:
            yield "distributions need a number of samples; add, say, samples = 1000"
        if self.samples is not None and not self.distributions:
            yield "samples goes with distributions, and [sweep.vary] has none; remove it"
        pair = self.heat_map
        if isinstance(pair, list) and len(set(self.dimensions) & set(pair)) != 2:
            yield f"heat_map must name two of the varied keys: {', '.join(self.dimensions)}"
        rows = self.correlation if isinstance(self.correlation, list) else []
        for first, second, value in rows:
            if first == second or not {first, second} <= self.distributions.keys():
                yield f"correlation of {first} and {second}: name two keys that have distributions"
            if isinstance(value, str) or not -1 < value < 1:
                yield f"correlation of {first} and {second} must be above -1 and below 1"
        if len({frozenset(row[:2]) for row in rows}) < len(rows):
            yield "correlation lists a pair of keys twice; keep one row"
