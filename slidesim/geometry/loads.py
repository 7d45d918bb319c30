"""The stresses that weight, water, anchors and shaking put on the sliding plane."""

from typing import NamedTuple

from slidesim.core.jit import formula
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


@formula
def share_at_yield(
    law: Law,
    wear: Wear,
    position: float,
    direction: float,
    holding: tuple[float, float],
    failing: tuple[float, float],
) -> float:
    """How far from `holding` towards `failing` stresses the joint yields, from 0 to 1.

    The Illinois method, whose first guess is already exact for a linear law.
    """
    low, below = 0.0, excess(law, wear, position, direction, holding)
    high, above = 1.0, excess(law, wear, position, direction, failing)
    if below >= 0:
        return 0.0
    tolerance = 1e-12 * (above - below) + 1e-15 * abs(failing[0])
    share, moved_high = 0.0, 0
    for _ in range(100):
        share = low + (high - low) * below / (below - above)
        found = excess(law, wear, position, direction, between(holding, failing, share))
        if abs(found) <= tolerance:
            break
        if found > 0:
            below *= 0.5 if moved_high > 0 else 1.0
            high, above, moved_high = share, found, 1
        else:
            above *= 0.5 if moved_high < 0 else 1.0
            low, below, moved_high = share, found, -1
    return share
