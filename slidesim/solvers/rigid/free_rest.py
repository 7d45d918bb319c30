"""The free block at rest: when it next starts to slide."""

from typing import NamedTuple

from slidesim.core.jit import compiled_methods, formula
from slidesim.core.roots import crossing
from slidesim.core.units import FloatArray
from slidesim.geometry.loads import Loads
from slidesim.joints.state import (
    BACKWARD_ADVANCE,
    BACKWARD_RETURN,
    FORWARD_ADVANCE,
    FORWARD_RETURN,
    Law,
)
from slidesim.solvers.ground import (
    Aim,
    Ground,
    Load,
    greatest_in_box,
    load_at,
    next_positive,
    opposite,
    spatial_load,
)
from slidesim.solvers.rigid.plane import (
    Stress,
    blended_strength,
    returning,
    side_of,
    size,
    stress_at,
    stress_between,
    stress_within,
    unit,
)
from slidesim.solvers.rigid.stuck import excess_bound
from slidesim.solvers.rigid.whole_record import Place, Start


@formula
def _excess(law: Law, place: Place, stress: Stress) -> float:
    """By how much |τ| overcomes the static strength in its direction."""
    offset, heading = complex(place.position, place.strike), unit(stress[0], 1 + 0j)
    side, back = side_of(offset, heading), returning(offset, heading)
    return size(stress[0]) - blended_strength(law, place.wear, stress[1], side, back)


@compiled_methods
class _Ramp(NamedTuple):
    law: Law
    place: Place
    holding: Stress
    failing: Stress

    def excess_at(self, unknown: float) -> float:
        return _excess(self.law, self.place, stress_between(self.holding, self.failing, unknown))


@compiled_methods
class _Cone(NamedTuple):
    """An upper bound of `_excess` that needs no call of the law."""

    dip: Load
    strike: Load
    inward: Load  # above 0 where the drive has the other stage in it
    usual: Load  # the strength's lower bound, negated
    other: Load

    def at_sample(self, table: FloatArray, index: int) -> float:
        weakest = load_at(self.usual, table, index)
        if load_at(self.inward, table, index) > 0:
            weakest = max(weakest, load_at(self.other, table, index))
        drive = complex(load_at(self.dip, table, index), load_at(self.strike, table, index))
        return size(drive) + weakest

    def most_in_box(self, table: FloatArray, index: int) -> float:
        weakest = greatest_in_box(self.usual, table, index)
        if greatest_in_box(self.inward, table, index) > 0:
            weakest = max(weakest, greatest_in_box(self.other, table, index))
        drive = complex(_largest(self.dip, table, index), _largest(self.strike, table, index))
        return size(drive) + weakest


@formula
def _largest(load: Load, boxes: FloatArray, box: int) -> float:
    return max(greatest_in_box(load, boxes, box), greatest_in_box(opposite(load), boxes, box))


@formula
def _cone(law: Law, loads: Loads, ground: Ground, aim: Aim, place: Place) -> _Cone:
    x, y = place.position, place.strike
    usual, other = (FORWARD_ADVANCE, FORWARD_RETURN)
    if x < 0:
        usual, other = BACKWARD_ADVANCE, BACKWARD_RETURN
    elif x == 0 and y == 0:
        x, other = 1.0, BACKWARD_ADVANCE
    elif x == 0:
        usual = FORWARD_RETURN  # the weakest of all four
    drive, per_kh, per_kv = loads.drive, loads.drive_per_kh, loads.drive_per_kv
    return _Cone(
        spatial_load(drive, per_kh, 0.0, per_kv, aim),
        spatial_load(0.0, 0.0, loads.weight, 0.0, aim),
        spatial_load(-x * drive, -x * per_kh, -y * loads.weight, -x * per_kv, aim),
        excess_bound(law, place.wear, usual, 0.0, loads, ground, aim),
        excess_bound(law, place.wear, other, 0.0, loads, ground, aim),
    )


@formula
def free_start(
    law: Law, loads: Loads, ground: Ground, aim: Aim, place: Place, index: int, share: float
) -> Start:
    count = len(ground.samples)
    holding = stress_within(loads, ground, aim, index, share)
    below = _excess(law, place, holding)
    if below > 0 or index >= count - 1:
        return Start(index, share, 1.0 if below > 0 else 0.0)
    cone = _cone(law, loads, ground, aim, place)
    sample = next_positive(cone, ground, index + 1, count)
    while sample < count:
        failing = stress_at(loads, ground, aim, sample)
        above = _excess(law, place, failing)
        if above > 0:
            if sample > index + 1:
                share, holding = 0.0, stress_at(loads, ground, aim, sample - 1)
                below = _excess(law, place, holding)
            ramp, noise = _Ramp(law, place, holding, failing), 1e-15 * loads.weight
            part = crossing(ramp, (0.0, below), (1.0, above), noise) if below < 0 else 0.0
            return Start(sample - 1, share + (1 - share) * part, 1.0)
        sample = next_positive(cone, ground, sample + 1, count)
    slides = _excess(law, place, (complex(loads.drive, 0.0), loads.normal)) > 0
    return Start(count - 1, 0.0, 1.0 if slides else 0.0)
