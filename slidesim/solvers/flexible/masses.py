"""The one call into the decoupled and coupled analyses, for one case or many.

Cases are grouped by their mass. A group's response is computed once, for the unscaled record,
and serves every scale factor, yield level and joint in the group.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from slidesim.core.packing import batch_of
from slidesim.core.threads import each
from slidesim.core.units import GRAVITY, FloatArray, Values
from slidesim.geometry.body import Blocks
from slidesim.geometry.flexible_mass import Mass, circular_frequency, total_damping
from slidesim.solvers.flexible.coupled import Coupled, followable
from slidesim.solvers.flexible.mode import Mode
from slidesim.solvers.flexible.response import Response, respond
from slidesim.solvers.flexible.soil import settle
from slidesim.solvers.ground import Aim, Components, start_times
from slidesim.solvers.groups import (
    Cases,
    distinct,
    lanes_of,
    pick,
    shared_out,
    size_of,
    take,
    take_blocks,
)
from slidesim.solvers.history import filled, rows_written
from slidesim.solvers.integrators import Integrator, shake_blocks
from slidesim.solvers.rigid.blocks import slide
from slidesim.solvers.slammer import SlammerCoupled, SlammerDecoupled
from slidesim.solvers.state import LONGEST_COAST, RUNAWAY, Solution, State

_NO_VERTICAL = np.empty(0)


class Method(NamedTuple):
    coupled: bool
    exact: bool
    equivalent_linear: bool


class _Shaken(NamedTuple):
    """The masses under one record. Every number may be an array of one value a case."""

    record: Components
    direction: tuple[Values, Values]  # the unit vector that takes the horizontal from the record
    aim: Aim  # for the response to that horizontal
    velocity: Values
    damping: Values  # the foundation's included


def slide_flexible(
    blocks: Blocks,
    mass: Mass,
    method: Method,
    motions: Sequence[tuple[Components, Aim]],
    *,
    threads: bool = True,
    keep_history: bool = False,
) -> Solution:
    """Shake flexible masses with each record in turn. The mass comes to rest between records.

    The extras are those of the record that gives the greatest kmax.
    """
    count = size_of(*blocks[:3], mass, *(aim for _, aim in motions))
    shaken = [_shaken(mass, method, record, aim, count, threads) for record, aim in motions]
    columns: list[Values] = []
    for one in shaken:
        columns += [circular_frequency(mass.height, one.velocity), one.damping, *one.direction]
    groups = distinct(columns)
    states, peaks = np.empty((len(State._fields), count)), np.empty((len(shaken), count))

    def solve_group(group: tuple[list[float], Cases]) -> Solution | None:
        row, cases = group
        keys = [row[start : start + 4] for start in range(0, len(row), 4)]
        masses = [
            _Excited.of(one.record, method, Mode(*key[:2]), *key[2:])
            for one, key in zip(shaken, keys, strict=True)
        ]
        aims = [take(one.aim, cases) for one in shaken]
        solution = shared_out(
            lambda blocks, aims: _slide_on(masses, blocks, aims, keep_history),
            take_blocks(blocks, cases),
            aims,
            threads and len(groups) == 1,
        )
        states[:, cases] = solution.state
        for number, (excited, one) in enumerate(zip(masses, shaken, strict=True)):
            peaks[number, cases] = excited.response.peak * np.abs(pick(one.aim.first, cases))
        return solution if keep_history else None

    solutions = each(solve_group, groups, lanes_of(threads))
    extras = np.empty((3, count))
    extras[0], extras[1], extras[2] = peaks[0], shaken[0].velocity, shaken[0].damping
    for peak, one in zip(peaks[1:], shaken[1:], strict=True):
        found = np.broadcast_arrays(peak, one.velocity, one.damping)
        extras = np.where(peak > extras[0], found, extras)
    named = {"kmax": extras[0] * GRAVITY, "final_vs": extras[1], "final_damping": extras[2]}
    kept = solutions[0] if keep_history else None
    return (kept or Solution(State(*states), []))._replace(extras=named)


def _shaken(
    mass: Mass, method: Method, record: Components, aim: Aim, count: int, threads: bool
) -> _Shaken:
    scale: Values = aim.first
    direction: tuple[Values, Values] = (1.0, 0.0)
    if len(record.horizontals) == 2:
        # Rounded, so that cases which differ only in their scale have the very same direction.
        scale = np.hypot(aim.first, aim.second)
        direction = np.round(aim.first / scale, 10), np.round(aim.second / scale, 10)
    velocity: Values = mass.velocity
    damping: Values = mass.damping
    if method.equivalent_linear:

        def settle_group(group: tuple[list[float], Cases]) -> None:
            (*soil, first, second, size), cases = group
            series = record.along(first, second)
            settled[0, cases], settled[1, cases] = settle(
                Mass(*soil), series, record.dt, size, method.exact
            )

        settled = np.empty((2, count))
        each(settle_group, distinct([*mass, *direction, np.abs(scale)]), lanes_of(threads))
        velocity, damping = settled
    damping = total_damping(damping, velocity, mass.base_velocity)
    return _Shaken(record, direction, batch_of(Aim, scale, 0.0, aim.vertical), velocity, damping)


class _Excited(NamedTuple):
    """One mass under one unscaled record."""

    record: Components
    response: Response
    integrator: Integrator | None  # None for the rigid block's own, which takes any joint law

    @classmethod
    def of(
        cls, record: Components, method: Method, mode: Mode, first: float, second: float
    ) -> "_Excited":
        series = record.along(first, second)
        vertical = _NO_VERTICAL if record.vertical is None else record.vertical.copy()
        modal = method.coupled and method.exact
        mode = followable(mode, record.dt) if modal else mode
        response = respond(series, vertical, record.dt, mode, method.exact, modal)
        integrator: Integrator | None = None
        if modal:
            integrator = Coupled(response.mean, response.modal, mode)
        elif method.coupled:
            integrator = SlammerCoupled(series, record.dt, mode)
        elif not method.exact:
            integrator = SlammerDecoupled(response.mean)
        return cls(record, response, integrator)


def _slide_on(
    masses: Sequence[_Excited], blocks: Blocks, aims: Sequence[Aim], keep_history: bool
) -> Solution:
    """Slide on the responses, and give the result on the records' own clock and steps."""
    motions = [(one.response.mean, aim) for one, aim in zip(masses, aims, strict=True)]
    starts = start_times(motions)
    if masses[0].integrator is None:
        solution = slide(blocks, motions, threads=False, keep_history=keep_history)
    else:
        spells = [
            (one.integrator, aim, start, _rows(len(mean.samples), mean.dt) if keep_history else 0)
            for one, (mean, aim), start in zip(masses, motions, starts, strict=True)
            if one.integrator is not None
        ]
        solution = shake_blocks(blocks, spells)

    if len(masses) > 1:
        ends = np.cumsum([one.record.dt * one.record.horizontals[0].size for one in masses])
        steps = np.array([one.record.dt for one in masses])
        gained = np.array(starts) - np.append(0.0, ends[:-1] - steps[0] + steps[1:])
        time = solution.state.runaway_time
        time -= gained[np.searchsorted(starts, time, side="right") - 1]
    if not keep_history:
        return solution
    stops = not np.any(solution.state.status == RUNAWAY)
    pairs = zip(masses, solution.histories, strict=True)
    return solution._replace(
        histories=[_at_samples(history, one, stops) for one, history in pairs],
        mass_accelerations=[
            mean.samples[:: one.response.parts, 0] * aim.first
            for one, (mean, aim) in zip(masses, motions, strict=True)
        ],
    )


def _rows(samples: int, dt: float) -> int:
    """Room for a history: the mass may ring on, and the block then run on."""
    return samples + math.ceil(3 * LONGEST_COAST / dt) + 2


def _at_samples(history: FloatArray, excited: _Excited, stops: bool) -> FloatArray:
    record, parts, written = excited.record, excited.response.parts, rows_written(history)
    rows = np.arange(0, written + (parts - 1) * stops, parts) if written else np.arange(0)
    coarse = np.full((_rows(record.horizontals[0].size, record.dt), history.shape[1]), np.nan)
    coarse[: rows.size] = filled(history[:written])[np.minimum(rows, written - 1)]
    return coarse
