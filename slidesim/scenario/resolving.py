"""From a scenario, whose numbers may be arrays, to the typed case that the solvers take."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from slidesim.core.cautions import Caution
from slidesim.core.errors import InputError
from slidesim.core.packing import batch_of
from slidesim.core.units import Values
from slidesim.geometry.base import Slope
from slidesim.geometry.body import Baseline
from slidesim.joints.base import CyclicJoint
from slidesim.motion.sanity import HIGHEST_G
from slidesim.scenario.idle_keys import idle_keys
from slidesim.scenario.motion_table import Motion
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking
from slidesim.solvers.case import Case, Excitation, Flexibility
from slidesim.solvers.ground import Aim

# Below this PGA in g, SLAMMER's rounding would change the scale by over 1 %, and is not copied.
_WEAKEST_ROUNDED = 0.05


def resolve(scenario: Scenario, shakings: Sequence[Shaking] = ()) -> Case:
    """The case under its records, one for each `[motion]`; or with none, for its statics."""
    slope, analysis, joints = scenario.given_slope, scenario.analysis, scenario.surface_joints()
    try:
        model = slope.model(joints, analysis.options)
    except InputError as error:
        raise scenario.error(*error.problems) from None
    records = " + ".join(shaking.name for shaking in shakings)
    return Case(
        f"{scenario.source}: {records}" if scenario.source else records,
        model,
        excitations_of(scenario, shakings) if shakings else (),
        analysis.scheme == "exact",
        flexibility_of(slope, analysis.method),
        [*_input_cautions(scenario, shakings), *model.cautions],
        baselines_of(scenario),
        bool(joints) and isinstance(joints[0], CyclicJoint),
        reduce(np.minimum, (joint.longest_cycle() for joint in joints), math.inf),
        {joint.law: joint.tested_slip for joint in joints},
        analysis.runout_m is not None,
        analysis.seismic_coefficient,
    )


def flexibility_of(slope: Slope, method: str) -> Flexibility | None:
    if method == "rigid":
        return None
    return Flexibility(slope.mass(), method == "coupled", slope.soil_model == "equivalent-linear")


def excitations_of(scenario: Scenario, shakings: Sequence[Shaking]) -> list[Excitation]:
    excitations, heading = [], scenario.given_slope.heading()
    for motion, shaking in zip(scenario.motions, shakings, strict=True):
        aim = shaking.aim(motion, heading)
        if (factor := _rounding(scenario, motion, shaking)) != 1:
            aim = batch_of(Aim, *(share * factor for share in aim))
        reversible = motion.polarity == "both" and not shaking.oriented
        excitations.append(Excitation(shaking.components, aim, reversible))
    return excitations


def scale_of(scenario: Scenario, motion: Motion, shaking: Shaking) -> Values:
    """The factor on a record."""
    scale: Values = shaking.scale(motion, scenario.given_slope.heading())
    return scale * _rounding(scenario, motion, shaking)


def _rounding(scenario: Scenario, motion: Motion, shaking: Shaking) -> float:
    if scenario.analysis.scheme != "slammer" or motion.scale_to_pga_g is None or shaking.oriented:
        return 1.0
    return slammer_rounding(float(shaking.intensity("pga_g", None)))


def slammer_rounding(pga: float) -> float:
    """SLAMMER scales to a target from the record's PGA rounded to 0.001 g."""
    return pga / round(pga, 3) if pga >= _WEAKEST_ROUNDED else 1.0


def baselines_of(scenario: Scenario) -> list[Baseline]:
    joints = scenario.surface_joints()
    if not joints:
        return []
    return ["peak", "residual"] if all(joint.has_residual for joint in joints) else ["peak"]


def _input_cautions(scenario: Scenario, shakings: Sequence[Shaking]) -> Iterator[Caution]:
    yield from scenario.given_slope.cautions(scenario.analysis.options)
    yield from idle_keys(scenario, shakings)
    for motion in scenario.motions:
        if motion.scale_to_pga_g is not None:
            yield pga_caution(motion.scale_to_pga_g)
    if scenario.analysis.flexible:
        yield from scenario.given_slope.mass_cautions()


def pga_caution(target: Values) -> Caution:
    text = "The record is scaled to {} g, which few earthquakes reach. Is that in m/s²?"
    return Caution("unlikely-pga", text, target > HIGHEST_G, target)
