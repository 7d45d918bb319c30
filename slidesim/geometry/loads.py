"""The stresses that weight, water, anchors and shaking put on the sliding plane."""

from typing import NamedTuple

from slidesim.core.jit import compiled_methods, formula
from slidesim.core.roots import crossing
from slidesim.joints.state import Law, Wear, stage_of


class Loads(NamedTuple):
    """Stresses in Pa on the plane. Down-dip and compression are positive."""

    weight: float  # w, per unit area of the plane
    drive: float  # τd, unshaken
    drive_per_kh: float
    drive_per_kv: float
    normal: float  # σn, unshaken, before it is held to ≥ 0
    normal_per_kh: float
    normal_per_kv: float


@formula
def stresses(loads: Loads, kh: float, kv: float) -> tuple[float, float]:
    """τd and σn. A negative σn is lift-off, and must reach a law as 0."""
    return (
        loads.drive + loads.drive_per_kh * kh + loads.drive_per_kv * kv,
        loads.normal + loads.normal_per_kh * kh + loads.normal_per_kv * kv,
    )


@formula
def excess(
    law: Law, wear: Wear, position: float, direction: float, stress: tuple[float, float]
) -> float:
    """By how much, in Pa, (τd, σn) overcomes the static strength in `direction` (±1)."""
    drive, normal = stress
    return direction * drive - law.strength(max(normal, 0.0), wear, stage_of(position, direction))


@formula
def between(
    start: tuple[float, float], end: tuple[float, float], share: float
) -> tuple[float, float]:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


@compiled_methods
class _Ramp(NamedTuple):
    law: Law
    wear: Wear
    position: float
    direction: float
    holding: tuple[float, float]
    failing: tuple[float, float]

    def excess_at(self, unknown: float) -> float:
        stress = between(self.holding, self.failing, unknown)
        return excess(self.law, self.wear, self.position, self.direction, stress)


@formula
def share_at_yield(
    law: Law,
    wear: Wear,
    position: float,
    direction: float,
    holding: tuple[float, float],
    failing: tuple[float, float],
) -> float:
    """How far from `holding` towards `failing` stresses the joint yields, from 0 to 1."""
    below = excess(law, wear, position, direction, holding)
    if below >= 0:
        return 0.0
    above = excess(law, wear, position, direction, failing)
    ramp = _Ramp(law, wear, position, direction, holding, failing)
    return crossing(ramp, (0.0, below), (1.0, above), 1e-15 * abs(failing[0]))
