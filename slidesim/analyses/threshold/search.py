"""The value of one key, by default the PGA, at which the slope first reaches a limit."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr

from slidesim.analyses.provenance import provenance
from slidesim.analyses.statics import statics_of
from slidesim.analyses.sweep.described import key_variable
from slidesim.analyses.sweep.variants import Variant
from slidesim.analyses.threshold.crossing import Crossing, find_crossing
from slidesim.analyses.threshold.goals import Goal, goal_of
from slidesim.analyses.threshold.search_range import Room, is_anchor, own_value, scans
from slidesim.analyses.threshold.subjects import subjects_of
from slidesim.core.cautions import Caution, Tally
from slidesim.core.errors import InputError, suggest
from slidesim.core.units import FloatArray
from slidesim.results.fields import FIELDS, Field, key_units, variable
from slidesim.results.slips import OVER_RECORDS
from slidesim.results.stored import stored_warnings
from slidesim.scenario.resolving import resolve
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import polarities
from slidesim.solvers.batch import solve
from slidesim.solvers.outcomes import outcome_cautions

PGA = "motion.scale_to_pga_g"
_TRIALS = 81  # of the curves that are stored

Over = Literal["worst", "mean", "median"]


class Threshold(NamedTuple):
    record: str
    polarity: str
    key: str
    value: float  # NaN if there is none within the range


class SuiteThreshold(NamedTuple):
    over: str
    key: str
    value: float


class _Pair(NamedTuple):
    results: list[Threshold]
    warnings: list[str]


class Thresholds(_Pair):
    """It unpacks as `results, warnings`."""

    suite: SuiteThreshold | None = None
    dataset: xr.Dataset


def threshold(
    scenario: Scenario,
    displacement_m: float = math.inf,
    *,
    key: str = PGA,
    low: float | None = None,
    high: float | None = None,
    over: Over | None = None,
    factor_of_safety: float | None = None,
    pseudostatic_factor_of_safety: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Thresholds:
    """Find the value of a key at which the slope first reaches a displacement, or collapses.

    Parameters
    ----------
    scenario
        Its records are those of `[motion]`, of `sweep.cases`, or of `motion.` keys in
        `[sweep.vary]`.
    displacement_m
        The size of the permanent displacement, in m. The default is a collapse.
    key
        The number to search over, such as `slope.anchor_force_kn_per_m`. Values are in its unit.
    low, high
        The ends of the search. An end that is left out is found.
    over
        Also find one value for the whole suite: where the worst, the mean or the median of the
        records' slips, each in its worse polarity, reaches the displacement.
    factor_of_safety
        Aim at this static factor of safety in place of a displacement. It needs no record.
    pseudostatic_factor_of_safety
        Or at this factor of safety under `analysis.seismic_coefficient`.
    progress
        Called as `progress(done, total)` before each search. An exception from it ends the work.

    Returns
    -------
    Thresholds
        `results` has a `record`, `polarity`, `key` and `value` for each search, and `warnings` says
        why where a value is NaN. `suite` has `over`, `key` and `value`, or is None. `dataset` is
        that of `threshold.nc`; nothing is written.

    Examples
    --------
    >>> cut = slidesim.load_scenario("scenarios/plane-failure.toml")
    >>> found = slidesim.threshold(cut, 0.05, key="slope.anchor_force_kn_per_m", over="worst")
    >>> found.suite.value == max(one.value for one in found.results)
    True
    """
    goal = goal_of(displacement_m, factor_of_safety, pseudostatic_factor_of_safety)
    if over is not None and over not in OVER_RECORDS:
        text = f"`over` is {over!r}; {suggest(str(over), OVER_RECORDS)}"
        raise InputError(text, code="bad-value", argument="over")
    key = key.strip().lower()
    variants, files, warnings = subjects_of(scenario, key, goal)
    search, tally = _Search(goal, key, low, high), Tally()

    results, crossings = [], list[Crossing]()
    report = progress or (lambda done, total: None)
    total = sum(len(search.polarities(variant)) for variant in variants) + bool(over)
    for variant in variants:
        for polarity in search.polarities(variant):
            report(len(crossings), total)
            crossings.append(found := search.cross([variant], [polarity]))
            results.append(Threshold(variant.label, polarity, key, found.value))
            # The suite's safe range is the one that counts.
            own = [one for one in found.remarks if not (over and one.code == "safe-between")]
            place = f"{variant.label}, {polarity}" if goal.shaken else variant.label
            warnings += [one.reworded(f"{place}: {one}", record=variant.label) for one in own]
            tally.add(search.cautions(variant, polarity, found))
    suite = None
    if over:
        report(len(crossings), total)
        crossings.append(found := search.cross(variants, None, over))
        suite = SuiteThreshold(over, key, found.value)
        warnings += [one.reworded(f"The suite's {over}: {one}", over=over) for one in found.remarks]
        for variant in variants:
            for polarity in search.polarities(variant):
                tally.add(search.cautions(variant, polarity, found))

    dataset = xr.Dataset(search.variables(variants, results, crossings, suite))
    dataset.attrs = provenance("threshold", scenario, warnings + tally.messages(), files)
    dataset.attrs |= {"threshold_key": key, "threshold_goal": goal.variable}
    settings = {"target": goal.target, "over": over, "low": low, "high": high}
    dataset.attrs |= {f"threshold_{name}": one for name, one in settings.items() if one is not None}
    answer = Thresholds(results, [*stored_warnings(dataset)])
    answer.suite, answer.dataset = suite, dataset
    return answer


class _Search:
    def __init__(self, goal: Goal, key: str, low: float | None, high: float | None) -> None:
        self.goal, self.key, self.low, self.high = goal, key, low, high
        self.solved: dict[tuple[str, str, bytes], FloatArray] = {}  # the suite scans as its records

    def polarities(self, variant: Variant) -> list[str]:
        return polarities(variant.scenario, variant.shakings) if self.goal.shaken else ["none"]

    def worse(
        self, variant: Variant, values: FloatArray, only: list[str] | None = None
    ) -> FloatArray:
        """The demands in the worse of the polarities."""
        labels = [
            (variant.label, one, values.tobytes()) for one in only or self.polarities(variant)
        ]
        for label in (label for label in labels if label not in self.solved):
            self.solved[label] = self.goal.demands(variant, label[1], self.key, values)
        return OVER_RECORDS["worst"](np.array([self.solved[label] for label in labels]))

    def cross(
        self, variants: Sequence[Variant], only: list[str] | None, over: str = "worst"
    ) -> Crossing:
        def demands(values: FloatArray) -> FloatArray:
            each = np.array([self.worse(variant, values, only) for variant in variants])
            if over == "mean":  # of the factors of safety, and not of their inverses
                return self.goal.turned(self.goal.turned(each).mean(axis=0))
            return OVER_RECORDS[over](each)

        # Too much force pulls the block up the slope; the least that holds it is wanted.
        near = 0.0 if is_anchor(self.key) else own_value(variants[0].scenario, self.key)
        wider = scans(variants, self.key, self.low, self.high)
        return find_crossing(demands, wider, self.goal, self.key, near)

    def cautions(self, variant: Variant, polarity: str, found: Crossing) -> Iterator[Caution]:
        """Those of a run at the value, or where there is none, those of the scenario's input."""
        own, crosses = own_value(variant.scenario, self.key), _is_inside(found)
        usable = own is not None and not Room([variant], self.key).objection(own)
        value = (
            found.value if crosses else own if usable and own is not None else found.scan.values[0]
        )
        if is_anchor(self.key) and not value:  # at 0, their angle would seem to have no effect
            value = found.scan.values[1]
        case = resolve(variant.scenario.with_values({self.key: value}), variant.shakings)
        yield from case.cautions
        if crosses and self.goal.shaken:
            yield from outcome_cautions(case, solve(case, polarity))

    def variables(
        self,
        variants: list[Variant],
        results: list[Threshold],
        crossings: list[Crossing],
        suite: SuiteThreshold | None,
    ) -> dict[str, xr.Variable]:
        """Each search's value, and each record's curve and its state at the suite's value."""
        goal, units, trials = self.goal, key_units(self.key)[0], _trials(crossings)
        curves = np.full((len(variants), trials.size), np.nan)
        for curve, variant in zip(curves, variants, strict=True):
            if (allowed := Room([variant], self.key).allows(trials)).any():
                curve[allowed] = goal.turned(self.worse(variant, trials[allowed]))
        records, signs, _, values = zip(*results, strict=True)
        of_goal = FIELDS[goal.variable]
        made = {
            "record": variable("record", "record", [variant.label for variant in variants]),
            "trial": variable("trial", "trial", trials, Field(units, self.key)),
            "curve": variable("curve", ("record", "trial"), curves, of_goal),
            "search_record": variable("record", "search", list(records)),
            "search_polarity": variable("polarity", "search", list(signs)),
            "search_value": variable("", "search", list(values), Field(units, "value found")),
        }
        if suite is None:
            return made
        whole = curves.mean(axis=0)
        if suite.over != "mean":
            whole = goal.turned(OVER_RECORDS[suite.over](goal.turned(curves)))
        made["suite_curve"] = variable("suite_curve", "trial", whole, of_goal)
        made["suite_value"] = variable("", (), suite.value, Field(units, "value for the suite"))
        if _is_inside(crossings[-1]):
            made["suite_value"] = key_variable(self.key, (), suite.value)
            states = [self._state(variant, suite.value) for variant in variants]
            for name in dict.fromkeys(name for state in states for name in state):
                made[name] = variable(name, "record", [one.get(name, np.nan) for one in states])
        return made

    def _state(self, variant: Variant, value: float) -> dict[str, float]:
        case = resolve(variant.scenario.with_values({self.key: value}))
        state = {name: float(np.ravel(one)[0]) for name, one in statics_of(case).items()}
        demand = self.worse(variant, np.array([value]))
        return state | {self.goal.variable: float(self.goal.turned(demand)[0])}


def _is_inside(found: Crossing) -> bool:
    return bool(found.scan.values[0] <= found.value <= found.scan.values[-1])


def _trials(crossings: list[Crossing]) -> FloatArray:
    """Values around those that were found, or with none, across the range that was searched."""
    scanned = np.unique(np.concatenate([one.scan.values for one in crossings]))
    if not (found := [one.value for one in crossings if _is_inside(one)]):
        return np.asarray(scanned[np.linspace(0, scanned.size - 1, _TRIALS).astype(int)])
    margin = 0.25 * max(np.ptp(found), *np.abs(found))
    low, high = max(min(found) - margin, scanned[0]), min(max(found) + margin, scanned[-1])
    return np.union1d(np.linspace(low, high, _TRIALS), found[-1:])
