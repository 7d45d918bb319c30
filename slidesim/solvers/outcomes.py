"""What a solution says about each case, and where it has left the model's range."""

from collections.abc import Iterator

import numpy as np

from slidesim.core.cautions import Caution
from slidesim.core.units import FloatArray, Values
from slidesim.geometry.body import Blocks
from slidesim.solvers.case import Case
from slidesim.solvers.state import LONGEST_RUN_ON, RUNAWAY, Solution

_FAST_EPISODE = 0.05  # m; in the time of one pulse, so much slip takes 0.1 m/s or more


def permanent_displacement(solution: Solution) -> FloatArray:
    """|δ| with the sign of its part down the dip; infinite for a collapse."""
    state = solution.state
    if isinstance(state.position, float):  # a single case of Newmark's block
        return np.array(np.inf if state.status >= RUNAWAY else state.position)
    slip = np.array(state.position)
    if np.count_nonzero(state.strike):
        slip = np.copysign(np.hypot(slip, state.strike), slip)
    slip[state.status >= RUNAWAY] = np.inf
    return slip


def outcomes_of(case: Case, solution: Solution) -> dict[str, Values]:
    """One value a case, by its name in results. What does not apply is NaN."""
    state = solution.state
    outcomes: dict[str, Values] = {
        "status": state.status,
        "permanent_displacement": permanent_displacement(solution),
        "displacement_end_of_shaking": state.end_of_shaking,
        "cycles": np.where((state.status < RUNAWAY) & case.counts_cycles, state.cycle - 1, np.nan),
        "runaway_time": state.runaway_time,
        **solution.extras,
    }
    if isinstance(case.model.body, Blocks) and case.model.body.free:
        outcomes["strike_displacement"] = np.where(state.status < RUNAWAY, state.strike, np.nan)
    if case.runs_on:
        outcomes |= {"runout_time": state.runout_time, "runout_speed": state.runout_speed}
    return outcomes


def outcome_cautions(case: Case, solution: Solution) -> Iterator[Caution]:
    state = solution.state
    if not case.exact:
        yield Caution(
            "slip-cut-short",
            'The block still slides at {} m/s when the record ends, and scheme = "slammer" stops '
            'there. With "exact" it runs on until it rests.',
            state.cut_speed > 0,
            state.cut_speed,
        )
    if case.baselines:  # it slides on a joint
        yield Caution(
            "lift-off",
            "The block lifts off its joint for {} s. The model has no flight or impact, so the "
            "slip is only a guide.",
            state.lift_off_time > 0,
            state.lift_off_time,
        )
        slip = np.abs(permanent_displacement(solution))
        yield Caution(
            "beyond-thickness",
            "A slip of {} m exceeds the block's thickness. The geometry no longer holds: read it "
            "as a failure.",
            (state.status < RUNAWAY) & (slip > case.model.thickness),
            slip,
        )
        yield Caution(
            "long-episode",
            'One slip episode of {} m counts as a single cycle. cycle_count = "episode" then '
            'under-counts wear and can miss a runaway: compare with "travel".',
            state.longest_episode > case.longest_cycle,
            state.longest_episode,
        )
        # A collapse leaves no such doubt, unless its speed is asked for.
        followed = np.where(slip < np.inf, slip, state.position if case.runs_on else 0.0)
        for law, tested in case.tested_slips.items():
            yield Caution(
                "long-fast-slip",
                f"A slip of {{}} m is far longer and faster than the tests behind {law}. A real "
                "joint can lose most of its strength in such a slip, and the slope may then "
                'collapse. Try law = "softening", with a residual friction from tests at high '
                "speed.",
                (followed > tested) & (state.longest_episode > _FAST_EPISODE),
                followed,
            )
        yield Caution(
            "tension-in-shaking",
            "An interface between blocks is in tension for {} s of the sliding. The blocks are "
            "held together there, but in the ground they would part.",
            state.tension_time > 0,
            state.tension_time,
        )
    if case.runs_on:
        yield Caution(
            "runout-not-reached",
            f"The mass has not reached runout_m {LONGEST_RUN_ON:,.0f} s after the record, so "
            "there is no run-out time or speed.",
            (state.status >= RUNAWAY) & np.isnan(state.runout_time),
        )
    if case.flexibility and case.flexibility.equivalent_linear:
        mass = case.flexibility.mass
        softened = (mass.velocity / solution.extras["final_vs"]) ** 2
        percent = 100 * mass.reference_strain * (softened - 1)
        yield Caution(
            "large-strain",
            "The mass strains by {} %. Beyond about 1 % the equivalent-linear model is only a "
            "guide.",
            percent > 1,
            percent,
        )
