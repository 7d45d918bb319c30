"""From a scenario, whose numbers may be arrays, to outcomes. Every analysis comes through here."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from slidesim.block.batch import Blocks, Solution, slide
from slidesim.block.geometry import JointedSlope, NewmarkSlope
from slidesim.block.ground import Aim, Ground
from slidesim.block.state import RUNAWAY, Rules, State
from slidesim.core.cautions import Caution
from slidesim.core.units import MM, FloatArray
from slidesim.joints.base import FRESH, WORN_OUT, CyclicJoint
from slidesim.study.scenario import Scenario
from slidesim.study.shaking import Shaking


class Outcomes(NamedTuple):
    """One value a case, named as in result files. What does not apply is NaN."""

    status: FloatArray
    permanent_displacement: FloatArray
    displacement_end_of_shaking: FloatArray
    cycles: FloatArray
    runaway_time: FloatArray


def solve(
    scenario: Scenario,
    shakings: Sequence[Shaking],
    polarity: str,
    *,
    baseline: str | None = None,
    threads: bool = True,
    keep_history: bool = False,
) -> Solution:
    """Solve every case of a scenario, or its `peak` or `residual` baseline, in one polarity."""
    blocks, motions = blocks_of(scenario, baseline), motions_of(scenario, shakings, polarity)
    return slide(blocks, motions, threads=threads, keep_history=keep_history)


def motions_of(
    scenario: Scenario, shakings: Sequence[Shaking], polarity: str
) -> list[tuple[Ground, Aim]]:
    assert scenario.slope is not None
    return [
        (shaking.ground, shaking.aim(motion, scenario.slope.dip_direction_deg, polarity))
        for motion, shaking in zip(scenario.motions, shakings, strict=True)
    ]


def blocks_of(scenario: Scenario, baseline: str | None = None) -> Blocks:
    slope, joint, analysis = scenario.slope, scenario.joint, scenario.analysis
    assert slope is not None
    loads = slope.loads(analysis.shaking == "parallel")
    two_way = analysis.sliding != "downslope"
    if isinstance(slope, NewmarkSlope):
        two_way = two_way and slope.thrust_angle_deg is not None
        rules = Rules(two_way, slope.ky_g is None, 1.0, 1.0, 0.0, math.inf)
        return Blocks(slope.kernel(), loads, rules, FRESH)

    assert joint is not None
    floor = 1.0 if baseline == "peak" else joint.rate_floor
    rules = Rules(two_way, joint.wears and not baseline, floor, joint.rate_decay, 0.0, math.inf)
    if isinstance(joint, CyclicJoint) and joint.cycle_count == "travel":
        rules = rules._replace(cycles_per_metre=1 / (joint.cycle_travel_mm * MM))
    elif isinstance(joint, CyclicJoint):
        rules = rules._replace(full_cycle_slip=joint.full_cycle_slip_mm * MM)
    law = joint.kernel(np.maximum(loads.normal, 0.0))
    return Blocks(law, loads, rules, WORN_OUT if baseline == "residual" else FRESH)


def baselines_of(scenario: Scenario) -> list[str]:
    if scenario.joint is None:
        return []
    return ["peak", "residual"] if scenario.joint.has_residual else ["peak"]


def permanent_displacement(state: State) -> FloatArray:
    return np.where(state.status >= RUNAWAY, np.inf, state.position)


def outcomes_of(scenario: Scenario, state: Any) -> Outcomes:
    counted = (state.status < RUNAWAY) & isinstance(scenario.joint, CyclicJoint)
    return Outcomes(
        state.status,
        permanent_displacement(state),
        state.end_of_shaking,
        np.where(counted, state.cycle - 1, np.nan),
        state.runaway_time,
    )


def input_cautions(scenario: Scenario) -> Iterator[Caution]:
    """Where the slope or its joint is out of the model's range."""
    assert scenario.slope is not None
    yield from scenario.slope.cautions()
    if scenario.joint is not None:
        normal = scenario.slope.loads().normal
        yield from scenario.joint.cautions(np.maximum(normal, 0.0))
        yield Caution("Water or anchors leave no normal stress on the joint at rest.", normal <= 0)


def outcome_cautions(scenario: Scenario, state: Any) -> Iterator[Caution]:
    """Where the sliding has left the model's range."""
    slope, joint = scenario.slope, scenario.joint
    yield Caution(
        "The block lifts off its joint for {} s. The model has no flight or impact, so the slip "
        "is only a guide.",
        state.lift_off_time > 0,
        state.lift_off_time,
    )
    if isinstance(slope, JointedSlope):
        slip = np.abs(state.position)
        yield Caution(
            "A slip of {} m exceeds the block's thickness. The geometry no longer holds: read it "
            "as a failure.",
            (state.status < RUNAWAY) & (slip > slope.mean_thickness()),
            slip,
        )
    if isinstance(joint, CyclicJoint) and joint.cycle_count == "episode":
        yield Caution(
            'One slip episode of {} m counts as a single cycle. cycle_count = "episode" then '
            'under-counts wear and can miss a runaway: compare with "travel".',
            state.longest_episode > 10 * joint.cycle_travel_mm * MM,
            state.longest_episode,
        )
