"""The search for the records and factors whose mean, and spread, lie nearest a target.

As in Jayaram, Lin and Baker (2011), each place in the suite in turn takes the record that most
lowers the squared errors of the mean and of the standard deviation of ln Sa.
"""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from slidesim.core.units import FloatArray, IntArray

_SPREAD_WEIGHT = 2.0
_OWN_WEIGHT = 0.005  # with no spread to match, records that each fit well are preferred
_MOST_PASSES = 8
_MOST_STARTS = 12
_EFFORT = 50_000  # candidates times places, over all starts
_NUDGES = np.array([0, *(sign * 0.5**n for n in range(1, 12) for sign in (-1, 1))])


class Match(NamedTuple):
    """What is to be matched. `residuals` is ln(Sa/target), with a row a candidate."""

    residuals: FloatArray
    sigma: FloatArray | None
    log_limits: tuple[float, float]

    def cost(self, others: FloatArray, rows: FloatArray) -> FloatArray:
        """Of the suite that each of `rows` would complete. All are scaled residuals."""
        count = len(others) + 1
        mean = (others.sum(axis=0) + rows) / count
        error = _mean_square(mean)
        if self.sigma is None or count < 2:
            own = (float(_mean_square(others).sum()) + _mean_square(rows)) / count
            return np.asarray(error + _OWN_WEIGHT * own)
        variance = ((others**2).sum(axis=0) + rows**2 - count * mean**2) / (count - 1)
        return error + _SPREAD_WEIGHT * _mean_square(np.sqrt(np.abs(variance)) - self.sigma)

    def pick(self, count: int, events: IntArray, per_event: int) -> tuple[IntArray, FloatArray]:
        """The rows of the best suite found, and the logarithms of their factors."""
        random = np.random.default_rng(0)
        starts = min(max(_EFFORT // (count * len(events)), 1), _MOST_STARTS)
        fitted = self.residuals + self._factors(0.0)[:, None]
        orders = [np.argsort(_mean_square(fitted), kind="stable")]
        orders += [random.permutation(len(events)) for _ in range(starts - 1)]
        suites = [
            self._improved(_first(order, count, events, per_event), events, per_event)
            for order in orders
        ]
        _, chosen, factors = min(suites, key=lambda suite: suite[0])
        return chosen, factors

    def tuned(self, factors: FloatArray, rounds: int = 10) -> FloatArray:
        """Better factors, if the candidates are the suite."""
        factors = factors.copy()
        for _ in range(rounds):
            level = self.residuals.mean() + factors.mean()
            factors = np.clip(factors - level, *self.log_limits)
            for place in range(len(factors)):
                others = np.delete(self.residuals + factors[:, None], place, axis=0)
                tried = np.clip(factors[place] + _NUDGES, *self.log_limits)
                costs = self.cost(others, self.residuals[place] + tried[:, None])
                factors[place] = tried[costs.argmin()]
        return factors

    def _factors(self, level: float) -> FloatArray:
        """Those that put each candidate, on average, `level` above the target."""
        return np.asarray(np.clip(level - self.residuals.mean(axis=1), *self.log_limits))

    def _levels(self, chosen: IntArray) -> FloatArray:
        """Normal quantiles, for the part of the spread that the shapes do not give."""
        if self.sigma is None:
            return np.zeros(len(chosen))
        left = float((self.sigma**2).mean() - self.residuals[chosen].var(axis=1).mean())
        ranks = (np.arange(len(chosen)) + 0.5) / len(chosen)
        return np.array([math.sqrt(max(left, 0)) * NormalDist().inv_cdf(rank) for rank in ranks])

    def _improved(
        self, chosen: IntArray, events: IntArray, per_event: int
    ) -> tuple[float, IntArray, FloatArray]:
        levels, cost = self._levels(chosen), math.inf
        factors = np.clip(levels - self.residuals[chosen].mean(axis=1), *self.log_limits)
        for _ in range(_MOST_PASSES):
            before = chosen.copy()
            for place in range(len(chosen)):
                rest = np.delete(chosen, place)
                others = self.residuals[rest] + np.delete(factors, place)[:, None]
                tried = self._factors(levels[place])
                tried[chosen[place]] = factors[place]
                costs = self.cost(others, self.residuals + tried[:, None])
                full = np.bincount(events[rest], minlength=events.max() + 1) >= per_event
                costs[full[events]] = costs[rest] = math.inf
                best = costs.argmin()
                chosen[place], factors[place], cost = best, tried[best], costs[best]
            if (chosen == before).all():
                break
            factors = self._replace(residuals=self.residuals[chosen]).tuned(factors, rounds=1)
            if self.sigma is not None:
                levels = self.residuals[chosen].mean(axis=1) + factors
        return cost, chosen, factors


def _mean_square(rows: FloatArray) -> FloatArray:
    return np.asarray(np.einsum("ij,ij->i", rows, rows) / rows.shape[1])


def _first(order: IntArray, count: int, events: IntArray, per_event: int) -> IntArray:
    """The first candidates in this order that the limit for one event allows."""
    taken, chosen = np.zeros(events.max() + 1, dtype=np.int64), []
    for row in order:
        taken[events[row]] += 1
        if taken[events[row]] <= per_event:
            chosen.append(row)
        if len(chosen) == count:
            break
    return np.array(chosen, dtype=np.int64)
