"""`select`: from a library and a target to a suite of scaled records."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from slidesim.analyses.provenance import provenance
from slidesim.analyses.selection.filters import Pool, pool_of, reason, unreadable_warnings
from slidesim.analyses.selection.target import Check, Goal, count_checks, goal_of, level_checks
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import CM, GRAVITY, FloatArray
from slidesim.motion.measures import intensity_measures, rotd_g, spectral_acceleration_g
from slidesim.motion.record import Record
from slidesim.motion.sanity import sanity_warnings
from slidesim.motion.selection.index import PERIODS, Progress, unpack
from slidesim.motion.selection.library import Candidate, Library, open_library
from slidesim.motion.selection.matching import Match
from slidesim.results.fields import variable
from slidesim.results.stored import path_from
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.selection_table import Selection

_POOR_MISFIT = 0.15
# Each stored measure: its key, its unit in SI, and the power of the factor that it grows by.
_MEASURES = {
    "pga": ("pga_g", GRAVITY, 1),
    "pgv": ("pgv_cm_s", CM, 1),
    "arias_intensity": ("arias_m_s", 1.0, 2),
    "significant_duration": ("d5_95_s", 1.0, 0),
    "mean_period": ("mean_period_s", 1.0, 0),
}


class _Suite(NamedTuple):
    members: list[Candidate]
    records: list[list[Record]]  # one or two for each member
    scales: FloatArray
    sa_g: FloatArray  # scaled, a row a member
    checks: list[Check]


def select(scenario: Scenario, *, progress: Progress | None = None) -> xr.Dataset:
    """Pick and scale records from a library, so that the suite matches a target spectrum.

    The library is indexed once, in the user's cache folder. Later calls read only the files that
    changed. The same library and scenario always give the same suite.

    Parameters
    ----------
    scenario : Scenario
        It needs only a `[selection]` table.
    progress : callable, optional
        Called as `progress(done, total)` while files are indexed.

    Returns
    -------
    xarray.Dataset
        Along `record`: `file`, `channel`, `scale_factor`, `misfit`, the scaled measures and
        `spectral_acceleration`. Along `period`: `target_acceleration` and `suite_acceleration`.
        Also `suite_misfit` and `rule_met`. Units are SI, so accelerations are in m/s². Files are
        named from the scenario's folder. A pair of horizontals is two records with one factor.

    Examples
    --------
    >>> target = {"code": "eurocode_8", "ag_g": 0.3, "ground": "B"}
    >>> keys = {"library": "records/*.csv", "target": target, "count": 4}
    >>> slidesim.select(slidesim.Scenario(selection=keys)).sizes["record"]
    4
    """
    table = scenario.selection
    if table is None:
        text = (
            "this analysis needs a [selection] table; add it, as in the example select-suite.toml"
        )
        raise scenario.error(Message("table-missing", text, key="selection"))
    inputs = [name for name in (table.target, table.catalogue) if isinstance(name, str)]
    try:
        goal = goal_of(scenario, table)
        library = open_library(
            [scenario.path(place) for place in table.places],
            table.component,
            catalogue=scenario.path(table.catalogue) if table.catalogue else None,
            units=table.units,
            dt_s=table.dt_s,
            inventory=scenario.path(table.inventory).resolve() if table.inventory else None,
            but=[scenario.path(name) for name in inputs],
            progress=progress,
        )
        pool, suite = _matched(table, goal, library)
    except InputError as error:
        raise scenario.error(*error.within("[selection]").problems) from None

    dataset = _dataset(scenario, goal, suite)
    notes = [*goal.spectrum.warnings, *library.warnings, *unreadable_warnings(library)]
    notes += [*pool.warnings, *_doubts(table, goal, suite, float(dataset.suite_misfit))]
    doubts = [w for records in suite.records for one in records for w in sanity_warnings(one)]
    inputs += [_named(scenario, str(file)) for file in library.catalogues]
    inputs += filter(None, [*dataset.file.values.tolist(), *dataset.inventory.values.tolist()])
    unreadable = {_named(scenario, f): reason(f, p) for f, p in library.unreadable.items()}
    counts = {
        "files": library.files,
        "files_read": library.files_read,
        "candidates": len(library.candidates),
        "removed": pool.removed,
        "left": pool.rows.size,
    }
    return dataset.assign_attrs(
        provenance("selection", scenario, [*notes, *doubts], inputs),
        target=goal.name,
        target_code=goal.code.name if goal.code else "",
        component=table.component,
        library=json.dumps(counts),
        unreadable_files=json.dumps(unreadable),
    )


def _matched(table: Selection, goal: Goal, library: Library) -> tuple[Pool, _Suite]:
    """The search uses the index. The factors come from exact spectra of the records it finds."""
    periods, target, sigma, _ = goal.spectrum
    inside, log_target = goal.matched, np.log(target[goal.matched])
    at = np.interp(np.log(periods[inside]), np.log(PERIODS), np.arange(PERIODS.size))
    left = np.minimum(at.astype(np.int64), PERIODS.size - 2)
    stored = unpack(candidate.spectrum for candidate in library.candidates)
    residuals = stored[:, left] * (left + 1 - at) + stored[:, left + 1] * (at - left) - log_target
    pool = pool_of(library, table, -residuals.mean(axis=1))
    low, high = table.scale
    spread = sigma[inside] if sigma is not None and table.match_spread else None
    match = Match(residuals[pool.rows], spread, (math.log(low), math.log(high)))
    chosen, factors = match.pick(table.count, pool.events, pool.per_event)

    members = [library.candidates[row] for row in pool.rows[np.sort(chosen)]]
    records = [[source.read() for source in member.sources] for member in members]
    spectra = np.array([_spectrum(one, np.append(0, periods), table.component) for one in records])
    pga, sa = spectra[:, 0], spectra[:, 1:]
    exact = match._replace(residuals=np.log(sa[:, inside]) - log_target)
    scales = np.exp(exact.tuned(factors[np.argsort(chosen)]))

    for _ in range(100):  # factors that reach their limit leave more to the others
        scales = np.clip([float(f"{scale:.4g}") for scale in scales], low, high)
        checks = level_checks(goal, sa * scales[:, None], pga * scales)
        short = max(check.least / check.value for check in checks)
        if not table.meet_rule or short <= 1 or (scales == high).all():
            break
        scales = scales * short * 1.001
    scales = np.minimum(scales, high)
    checks = level_checks(goal, sa * scales[:, None], pga * scales) + count_checks(goal, table)
    return pool, _Suite(members, records, scales, sa * scales[:, None], checks)


def _spectrum(records: Sequence[Record], periods: FloatArray, component: str) -> FloatArray:
    if component == "single":
        return spectral_acceleration_g(records[0], periods)
    return rotd_g(records[0], records[1], periods, int(component.removeprefix("rotd")))


def _doubts(table: Selection, goal: Goal, suite: _Suite, misfit: float) -> list[Message]:
    notes = []
    if misfit > _POOR_MISFIT:
        held = int(np.isin(suite.scales, table.scale).sum())
        text = f"The suite matches the target poorly: its misfit is {misfit:.2f}. "
        text += f"{held} of its factors are at a limit of scale. " * bool(held)
        notes.append(
            Message("poor-match", f"{text}Add records, or widen the limits.", value=misfit)
        )
    for name, value, least in suite.checks if goal.code or table.meet_rule else ():
        if value < least:
            text = f"The code's rule is not met: the {name} is {value:.4g}, below {least:.4g}."
            if not (table.meet_rule or name.startswith("number")):
                text += " Set meet_rule = true to raise the factors."
            notes.append(Message("rule-not-met", text, value=value, least=least))
    for member in suite.members:
        if member.facts.lowest_hz * table.period_s[1] > 1:
            file = Path(member.sources[0].file).name
            text = (
                f"{file} is usable only up to a period of {1 / member.facts.lowest_hz:.3g} s, and "
                f"is matched up to {table.period_s[1]:g} s."
            )
            notes.append(Message("beyond-usable-period", text, file=file))
    if not table.match_spread and goal.spectrum.sigma_ln is None:
        text = "match_spread has no effect: the target has no spread."
        notes.append(Message("idle-key", text, key="match_spread"))
    for key in ("units", "dt_s"):
        if getattr(table, key) is not None and not any(
            getattr(source, key) for member in suite.members for source in member.sources
        ):
            text = f"{key} has no effect on the suite's files, which state their own."
            notes.append(Message("idle-key", text, key=key))
    return notes


def _named(scenario: Scenario, file: str | None) -> str:
    """From the scenario's folder, so that a project can be moved."""
    return path_from(scenario.folder.resolve(), file) if file else ""


def _dataset(scenario: Scenario, goal: Goal, suite: _Suite) -> xr.Dataset:
    periods, target, sigma, _ = goal.spectrum
    errors = np.log(suite.sa_g / target)[:, goal.matched]
    of = np.array([n for n, member in enumerate(suite.members) for _ in member.sources])
    sources = [source for member in suite.members for source in member.sources]
    facts, scales = [suite.members[n].facts for n in of], suite.scales[of]
    measures = [intensity_measures(record) for records in suite.records for record in records]
    by_record = {
        "file": [_named(scenario, source.file) for source in sources],
        "channel": [str(source.channel or "") for source in sources],
        "file_units": [source.units or "" for source in sources],
        "time_step": [source.dt_s or math.nan for source in sources],
        "inventory": [_named(scenario, source.inventory) for source in sources],
        "member": (of + 1).astype(np.int32),
        "scale_factor": scales,
        "misfit": np.sqrt((errors**2).mean(axis=1))[of],
        "event": [one.event for one in facts],
        "magnitude": [one.magnitude for one in facts],
        "distance": [one.distance_km * 1000 for one in facts],
        "vs30": [one.vs30_m_s for one in facts],
        **{
            name: np.array([one[key] for one in measures]) * unit * scales**power
            for name, (key, unit, power) in _MEASURES.items()
        },
    }
    by_period = {
        "target_acceleration": target * GRAVITY,
        "suite_acceleration": np.exp(np.log(suite.sa_g).mean(axis=0)) * GRAVITY,
        "matched": np.isin(periods, periods[goal.matched]).astype(np.int8),
        **({} if sigma is None else {"target_sigma_ln": sigma}),
        **({"suite_sigma_ln": np.log(suite.sa_g).std(axis=0, ddof=1)} if len(errors) > 1 else {}),
    }
    names, values, least = zip(*suite.checks, strict=True)
    groups = {
        ("record",): by_record,
        ("period",): by_period,
        ("record", "period"): {"spectral_acceleration": suite.sa_g[of] * GRAVITY},
        ("check",): {
            "check_name": list(names),
            "check_value": np.array(values, dtype=np.float64),
            "check_least": np.array(least, dtype=np.float64),
        },
        (): {
            "suite_misfit": np.sqrt((errors.mean(axis=0) ** 2).mean()),
            "rule_met": np.int8(all(check.value >= check.least for check in suite.checks)),
        },
    }
    return xr.Dataset(
        {
            name: variable(name, dims, data)
            for dims, group in groups.items()
            for name, data in group.items()
        },
        {"period": variable("period", "period", periods)},
    )
