"""From a scenario, whose numbers may be arrays, to outcomes. Every analysis comes through here."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from slidesim.core.cautions import BEYOND_THICKNESS, Caution
from slidesim.core.errors import InputError
from slidesim.core.units import MM, FloatArray
from slidesim.geometry.base import JointedSlope, NewmarkSlope
from slidesim.joints.base import FRESH, WORN_OUT, CyclicJoint
from slidesim.motion.sanity import HIGHEST_G
from slidesim.scenario.idle_keys import idle_keys
from slidesim.scenario.motion_table import Motion
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking
from slidesim.solvers.flexible.masses import Components, Method, slide_flexible
from slidesim.solvers.ground import Aim, Ground
from slidesim.solvers.groups import shared_out
from slidesim.solvers.integrators import shake_blocks
from slidesim.solvers.rigid.blocks import Blocks, Solution, slide, start_times
from slidesim.solvers.slammer import SlammerRigid
from slidesim.solvers.state import RUNAWAY, Rules, State

# Below this PGA in g, SLAMMER's rounding would change the scale by over 1 %, and is not copied.
_WEAKEST_ROUNDED = 0.05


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
    slope, analysis, blocks = scenario.slope, scenario.analysis, blocks_of(scenario, baseline)
    assert slope is not None
    aims, exact = _aims_of(scenario, shakings, polarity), analysis.scheme == "exact"
    if analysis.flexible:
        method = Method(
            analysis.method == "coupled", exact, slope.soil_model == "equivalent-linear"
        )
        records = list(zip(map(_components, shakings), aims, strict=True))
        try:
            return slide_flexible(
                blocks, slope.mass(), method, records, threads=threads, keep_history=keep_history
            )
        except InputError as error:
            names = " + ".join(shaking.name for shaking in shakings)
            raise scenario.error(*error.within(names).problems) from None
    motions = [(shaking.ground, aim) for shaking, aim in zip(shakings, aims, strict=True)]
    if exact:
        return slide(blocks, motions, threads=threads, keep_history=keep_history)

    def slide_as_slammer(blocks: Blocks, aims: Sequence[Aim]) -> Solution:
        spells = [
            (SlammerRigid(ground), aim, start, len(ground.samples) * keep_history)
            for (ground, _), aim, start in zip(motions, aims, start_times(motions), strict=True)
        ]
        return shake_blocks(blocks, spells)

    return shared_out(slide_as_slammer, blocks, aims, threads)


def motions_of(
    scenario: Scenario, shakings: Sequence[Shaking], polarity: str
) -> list[tuple[Ground, Aim]]:
    aims = _aims_of(scenario, shakings, polarity)
    return [(shaking.ground, aim) for shaking, aim in zip(shakings, aims, strict=True)]


def scale_of(scenario: Scenario, motion: Motion, shaking: Shaking) -> Any:
    """The factor on a record."""
    assert scenario.slope is not None
    scale = shaking.scale(motion, scenario.slope.dip_direction_deg)
    return scale * _rounding(scenario, motion, shaking)


def _aims_of(scenario: Scenario, shakings: Sequence[Shaking], polarity: str) -> list[Aim]:
    assert scenario.slope is not None
    aims = []
    for motion, shaking in zip(scenario.motions, shakings, strict=True):
        aim = shaking.aim(motion, scenario.slope.dip_direction_deg, polarity)
        factor = _rounding(scenario, motion, shaking)
        aims.append(aim if factor == 1 else Aim(*(share * factor for share in aim)))
    return aims


def _rounding(scenario: Scenario, motion: Motion, shaking: Shaking) -> float:
    """SLAMMER scales to a target from the record's PGA rounded to 0.001 g."""
    if scenario.analysis.scheme != "slammer" or motion.scale_to_pga_g is None or shaking.oriented:
        return 1.0
    pga = float(shaking.intensity("pga_g", None))
    return pga / round(pga, 3) if pga >= _WEAKEST_ROUNDED else 1.0


def _components(shaking: Shaking) -> Components:
    horizontals = [record.acceleration_g for record in shaking.horizontals]
    vertical = shaking.vertical.acceleration_g if shaking.vertical else None
    return Components(shaking.horizontals[0].dt_s, horizontals, vertical)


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


def input_cautions(scenario: Scenario, shakings: Sequence[Shaking] = ()) -> Iterator[Caution]:
    """Where the slope or its joint is out of the model's range."""
    assert scenario.slope is not None
    yield from scenario.slope.cautions()
    yield from idle_keys(scenario, shakings)
    for motion in scenario.motions:
        if (target := motion.scale_to_pga_g) is not None:
            text = "The record is scaled to {} g, which few earthquakes reach. Is that in m/s²?"
            yield Caution(text, target > HIGHEST_G, target)
    if scenario.analysis.flexible:
        yield from scenario.slope.mass_cautions()
        table = scenario.slope.ky_table if isinstance(scenario.slope, NewmarkSlope) else None
        yield Caution(
            "ky_table is interpolated. SLAMMER's flexible analyses step from row to row, and only "
            "at rest, so its result differs.",
            scenario.analysis.scheme == "slammer" and len(table or ()) > 1,
        )
    if scenario.joint is not None:
        normal = scenario.slope.loads().normal
        yield from scenario.joint.cautions(np.maximum(normal, 0.0))
        yield Caution("Water or anchors leave no normal stress on the joint at rest.", normal <= 0)


def response_cautions(scenario: Scenario, extras: Mapping[str, FloatArray]) -> Iterator[Caution]:
    """Where a flexible mass has left the model's range. `extras` are a solution's."""
    assert scenario.slope is not None
    if extras and scenario.slope.soil_model == "equivalent-linear":
        mass = scenario.slope.mass()
        percent = 100 * mass.reference_strain * ((mass.velocity / extras["final_vs"]) ** 2 - 1)
        yield Caution(
            "The mass strains by {} %. Beyond about 1 % the equivalent-linear model is only a "
            "guide.",
            percent > 1,
            percent,
        )


def outcome_cautions(scenario: Scenario, state: Any) -> Iterator[Caution]:
    """Where the sliding has left the model's range."""
    slope, joint = scenario.slope, scenario.joint
    yield Caution(
        "The block lifts off its joint for {} s. The model has no flight or impact, so the slip "
        "is only a guide.",
        state.lift_off_time > 0,
        state.lift_off_time,
    )
    yield Caution(
        'The block still slides at {} m/s when the record ends, and scheme = "slammer" stops '
        'there. With "exact" it runs on until it rests.',
        state.cut_speed > 0,
        state.cut_speed,
    )
    if isinstance(slope, JointedSlope):
        slip = np.abs(state.position)
        yield Caution(
            f"A slip of {{}} m {BEYOND_THICKNESS}. The geometry no longer holds: read it as a "
            "failure.",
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
