"""The value of one key, by default the PGA, at which the slope first reaches a displacement."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from slidesim.analyses.sweep.axes import Variant, axes_of, is_numeric, tables_with, variants_of
from slidesim.analyses.threshold.search_range import ANCHOR, Scan, own_value, scans
from slidesim.core.cautions import Tally
from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.scenario.idle_keys import idle_tables
from slidesim.scenario.motion_table import SCALING_KEYS, Motion
from slidesim.scenario.resolving import resolve
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import polarities
from slidesim.solvers.batch import solve
from slidesim.solvers.outcomes import outcome_cautions, permanent_displacement

PGA = "motion.scale_to_pga_g"
_PASSES, _PARTS = 12, 16  # each pass after the scan divides the bracket into so many parts
_PRECISION = 2e-7

Slips = Callable[[FloatArray], FloatArray]


class Threshold(NamedTuple):
    record: str
    polarity: str
    key: str
    value: float  # NaN if there is none within the range


class Thresholds(NamedTuple):
    results: list[Threshold]
    warnings: list[str]


def threshold(
    scenario: Scenario,
    displacement_m: float = math.inf,
    *,
    key: str = PGA,
    low: float | None = None,
    high: float | None = None,
) -> Thresholds:
    """Where |δ| first reaches `displacement_m`, or by default a collapse, in each record.

    The search runs over `key` between `low` and `high`, from where the slope is safe. An end
    that is left out is found. Where there is no crossing the value is NaN, and a warning says why.
    The records are those of `[motion]`, or of the `motion.` keys in `[sweep.vary]`.
    """
    if not displacement_m > 0:
        raise InputError(f"the displacement is {displacement_m:g} m, but must be above 0")
    if not is_numeric(key):
        raise InputError(f"{key} cannot be searched; give a number of the slope, joint or scaling")
    scenario.require("slope", "motion")
    axes = axes_of(scenario) if scenario.sweep else []
    records = [axis for axis in axes if axis.key.startswith("motion.") and not axis.numeric]
    varied = scenario.sweep.vary if scenario.sweep else {}
    ignored = varied.keys() - {key, *(axis.key for axis in records)}
    warnings = [
        f"{name} keeps its single value: only records are varied." for name in sorted(ignored)
    ]

    if len(tables_with(scenario, key)) > 1:
        first = key.replace("motion.", "motion.1.")
        warnings.append(
            f"Every record of the sequence takes this same {key}. To search over one of them and "
            f"keep the others as they are, give a key such as {first}."
        )

    results, tally = [], Tally()
    tally.add(idle_tables(scenario, "threshold"))
    for variant in variants_of(scenario, records).values():
        variant = variant._replace(scenario=_open(variant.scenario, key))
        variant.scenario.require_values(but=[key])
        names = " + ".join(shaking.name for shaking in variant.shakings)
        record = ", ".join(map(str, variant.choices.values())) or names
        warnings += [warning for shaking in variant.shakings for warning in shaking.warnings]
        for polarity in polarities(variant.scenario, variant.shakings):
            slips = _slips_of(variant, key, polarity)
            scan, found = _widened(slips, scans(variant, key, low, high), displacement_m)
            own = own_value(variant.scenario, key)
            settled = None if low else _settled(key, scan, found, displacement_m)
            # Too much force pulls the block up the slope; the least that holds it is wanted.
            near = 0.0 if key == ANCHOR else own
            value, remarks = settled or _crossing(slips, scan, found, displacement_m, key, near)
            results.append(Threshold(record, polarity, key, value))
            warnings += [f"{record}, {polarity}: {remark}" for remark in remarks]
            if settled or math.isnan(value):
                usual = scan.values[0] if own is None else own
                case = resolve(variant.scenario.with_values({key: usual}), variant.shakings)
                tally.add(case.cautions)
                continue
            case = resolve(variant.scenario.with_values({key: value}), variant.shakings)
            tally.add([*case.cautions, *outcome_cautions(case, solve(case, polarity))])
    return Thresholds(results, list(dict.fromkeys(warnings + tally.messages())))


def _open(scenario: Scenario, key: str) -> Scenario:
    """A search over one way of scaling replaces the others."""
    searched = tables_with(scenario, key)
    if not searched:
        raise scenario.error(f"this scenario's law and geometry have no {key}; choose another key")
    if not isinstance(searched[0], Motion):
        return scenario
    name = key.rpartition(".")[2]
    others = dict.fromkeys(set(SCALING_KEYS) - {name})
    motions = [
        motion.model_copy(update=others) if any(motion is one for one in searched) else motion
        for motion in scenario.motions
    ]
    return scenario.model_copy(
        update={"motion": motions if isinstance(scenario.motion, list) else motions[0]}
    )


def _slips_of(variant: Variant, key: str, polarity: str) -> Slips:
    def slips(values: FloatArray) -> FloatArray:
        case = resolve(variant.scenario.with_values({key: values}), variant.shakings)
        return np.broadcast_to(np.abs(permanent_displacement(solve(case, polarity))), values.shape)

    return slips


def _widened(slips: Slips, wider: Iterator[Scan], limit: float) -> tuple[Scan, FloatArray]:
    """The first scan that has slips on both sides of the limit, or else the widest."""
    scan = next(wider)
    found = slips(scan.values)
    while (found >= limit).all() or not (found >= limit).any():
        try:
            following = next(wider)
            scan, found = following, slips(following.values)
        except StopIteration:
            break
        except InputError as error:
            return scan._replace(stops=[f"Further out: {error.problems[0]}."]), found
    return scan, found


def _settled(
    key: str, scan: Scan, found: FloatArray, limit: float
) -> tuple[float, list[str]] | None:
    """The answer where the slope needs none of what is searched for."""
    if key.rpartition(".")[2] in SCALING_KEYS and (found == math.inf).all():
        return 0.0, ["the slope is statically unstable, and needs no shaking."]
    if key == ANCHOR and scan.values[0] == 0 and found[0] < limit:
        slip = f"with none it slides {found[0]:.3g} m"
        return math.nan, [f"the slope needs no anchors: {slip}, so {_goal(limit)} is not reached."]
    return None


def _goal(slip: float) -> str:
    return "a collapse" if slip == math.inf else f"{slip:.3g} m"


def _crossing(
    slips: Slips, scan: Scan, found: FloatArray, limit: float, key: str, near: float | None
) -> tuple[float, list[str]]:
    """The first crossing from the safe end. With neither end safe, the one towards `near`."""
    values, reached, remarks = scan.values, found >= limit, []
    if reached.all() or not reached.any():
        return math.nan, [" ".join([_why_none(values, found, limit, key), *scan.stops])]

    if reached[0] and reached[-1]:
        runs = np.flatnonzero(np.diff(reached)).reshape(-1, 2)
        before, last = runs[np.argmax(np.diff(runs))]
        edges = [(before + 1, before), (last, last + 1)]
        if near is not None and near > (values[before] + values[last]) / 2:
            edges.reverse()
        (value, jump), (other, _) = (_narrowed(slips, values[[*edge]], limit) for edge in edges)
        low, high = sorted((value, other))
        window = f"the slope is safe from {_goal(limit)} between {low:.4g} and {high:.4g}"
        return value, [f"{window}, and reaches it on both sides.", *jump]

    if reached[0]:
        values, reached = values[::-1], reached[::-1]
    first = int(np.argmax(reached))
    if (again := values[first:][~reached[first:]]).size:
        remarks.append(
            f"the slip falls short of {_goal(limit)} again further on, as at {again[-1]:.4g}."
        )
    value, jump = _narrowed(slips, values[first - 1 : first + 1], limit)
    return value, remarks + jump


def _narrowed(slips: Slips, bracket: FloatArray, limit: float) -> tuple[float, list[str]]:
    """The crossing between a safe value and one that is not."""
    for _ in range(_PASSES):
        values = np.linspace(bracket[0], bracket[1], _PARTS + 1)
        found = slips(values)
        first = int(np.argmax(found >= limit))
        bracket = values[first - 1 : first + 1]
        if math.isclose(bracket[0], bracket[1], rel_tol=_PRECISION):
            break
    jump = f"the slip jumps there from {found[first - 1]:.3g} m to {_goal(found[first])}."
    return float(bracket[1]), [jump] if found[first] > 1.05 * limit else []


def _why_none(values: FloatArray, found: FloatArray, limit: float, key: str) -> str:
    reached = found[0] >= limit
    verdict = "is reached everywhere" if reached else "is not reached"
    nearest = int(np.argmin(found) if reached else np.argmax(found))
    if (found == math.inf).all():
        why = "The slope collapses at every value."
    elif not found.any():
        why = "The block never slides."
    elif np.allclose(found, found[0], rtol=1e-9, atol=0):
        why = f"The key has no effect here: the slip is always {found[0]:.3g} m."
    else:
        extreme = "least" if reached else "greatest"
        why = f"The {extreme} slip is {found[nearest]:.3g} m, at {values[nearest]:.4g}."
    return f"{_goal(limit)} {verdict} for {key} from {values[0]:.4g} to {values[-1]:.4g}. {why}"
