"""What a solution says about each case, and where it has left the model's range."""

from collections.abc import Iterator

import numpy as np

from slidesim.core.cautions import Caution
from slidesim.core.units import FloatArray, Values
from slidesim.solvers.case import Case
from slidesim.solvers.state import RUNAWAY, Solution


def permanent_displacement(solution: Solution) -> FloatArray:
    return np.where(solution.state.status >= RUNAWAY, np.inf, solution.state.position)


def outcomes_of(case: Case, solution: Solution) -> dict[str, Values]:
    """One value a case, by its name in results. What does not apply is NaN."""
    state = solution.state
    return {
        "status": state.status,
        "permanent_displacement": permanent_displacement(solution),
        "displacement_end_of_shaking": state.end_of_shaking,
        "cycles": np.where((state.status < RUNAWAY) & case.counts_cycles, state.cycle - 1, np.nan),
        "runaway_time": state.runaway_time,
        **solution.extras,
    }


def outcome_cautions(case: Case, solution: Solution) -> Iterator[Caution]:
    state = solution.state
    yield Caution(
        "lift-off",
        "The block lifts off its joint for {} s. The model has no flight or impact, so the slip "
        "is only a guide.",
        state.lift_off_time > 0,
        state.lift_off_time,
    )
    yield Caution(
        "slip-cut-short",
        'The block still slides at {} m/s when the record ends, and scheme = "slammer" stops '
        'there. With "exact" it runs on until it rests.',
        state.cut_speed > 0,
        state.cut_speed,
    )
    if case.baselines:  # it slides on a joint
        slip = np.abs(state.position)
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
