"""The block at rest: when it next starts to slide, and how long it is lifted off its plane."""

from slidesim.core.jit import formula
from slidesim.geometry.loads import Loads, between, excess, share_at_yield, stresses
from slidesim.joints.state import Law, Wear, stage_of
from slidesim.solvers.ground import (
    Aim,
    Ground,
    Load,
    greatest_load,
    inertia,
    load_at,
    load_of,
    next_positive,
    opposite,
)


@formula
def stresses_at(loads: Loads, ground: Ground, aim: Aim, index: int) -> tuple[float, float]:
    kh, kv = inertia(ground, aim, index)
    return stresses(loads, kh, kv)


@formula
def stresses_within(
    loads: Loads, ground: Ground, aim: Aim, index: int, share: float
) -> tuple[float, float]:
    """τd and σn a `share` of a step after a sample. From the last sample on, nothing shakes."""
    if index >= len(ground.samples) - 1:
        return loads.drive, loads.normal
    start = stresses_at(loads, ground, aim, index)
    return between(start, stresses_at(loads, ground, aim, index + 1), share)


@formula
def tension(loads: Loads, aim: Aim) -> Load:
    return load_of(-loads.normal, -loads.normal_per_kh, -loads.normal_per_kv, aim)


@formula
def strength_line(law: Law, wear: Wear, stage: int, low: float, high: float) -> tuple[float, float]:
    """A line that the strength never falls below from `low` to `high`: its τ at `low`, and slope.

    A concave strength lies above its chord, and a convex one sags below it by at most twice its
    sag at the middle.
    """
    floor = law.strength(low, wear, stage)
    if high <= low:
        return floor, 0.0
    rise = law.strength(high, wear, stage) - floor
    sag = floor + rise / 2 - law.strength((low + high) / 2, wear, stage)
    # The last term covers a strength that changes from concave to convex.
    floor += min(rise, 0.0) - 2 * max(sag, 0.0) - 1e-3 * abs(rise)
    return floor, max(rise, 0.0) / (high - low)


@formula
def excess_bound(
    law: Law, wear: Wear, stage: int, direction: float, loads: Loads, ground: Ground, aim: Aim
) -> Load:
    """A linear load that is never below `excess`, so that quiet stretches cost no law calls."""
    pull = tension(loads, aim)
    low = max(-greatest_load(pull, ground), 0.0)
    floor, slope = strength_line(law, wear, stage, low, greatest_load(opposite(pull), ground))
    return load_of(
        direction * loads.drive - floor - slope * (loads.normal - low) + 1e-12 * loads.weight,
        direction * loads.drive_per_kh - slope * loads.normal_per_kh,
        direction * loads.drive_per_kv - slope * loads.normal_per_kv,
        aim,
    )


@formula
def first_failing_sample(
    law: Law,
    wear: Wear,
    position: float,
    direction: float,
    loads: Loads,
    ground: Ground,
    aim: Aim,
    start: int,
    stop: int,
) -> int:
    """The first sample in [start, stop) at which the joint yields one way, or else `stop`."""
    bound = excess_bound(law, wear, stage_of(position, direction), direction, loads, ground, aim)
    index = next_positive(bound, ground, start, stop)
    while index < stop:
        if excess(law, wear, position, direction, stresses_at(loads, ground, aim, index)) > 0:
            break
        index = next_positive(bound, ground, index + 1, stop)
    return index


@formula
def yielding_direction(
    law: Law, wear: Wear, position: float, two_way: bool, stress: tuple[float, float]
) -> float:
    """The way (±1) that a resting block starts to slide under (τd, σn), or 0 if it holds."""
    direction = 1.0 if stress[0] > 0 else -1.0
    if (direction > 0 or two_way) and excess(law, wear, position, direction, stress) > 0:
        return direction
    return 0.0


@formula
def first_start(
    law: Law,
    wear: Wear,
    position: float,
    two_way: bool,
    loads: Loads,
    ground: Ground,
    aim: Aim,
    index: int,
    share: float,
) -> tuple[int, float, float]:
    """The sample, the share of the next step and the direction of the next start.

    The direction is 0 if the block never slides again.
    """
    count = len(ground.samples)
    stress = stresses_within(loads, ground, aim, index, share)
    direction = yielding_direction(law, wear, position, two_way, stress)
    if direction != 0 or index >= count - 1:
        return index, share, direction

    failing = count
    for way in (1.0, -1.0):
        drive = load_of(way * loads.drive, way * loads.drive_per_kh, way * loads.drive_per_kv, aim)
        driven = index + 1 if way > 0 else failing
        if way < 0 and two_way and greatest_load(drive, ground) > 0:
            driven = next_positive(drive, ground, index + 1, failing)
        if driven < failing:
            found = first_failing_sample(
                law, wear, position, way, loads, ground, aim, driven, failing
            )
            if found < failing:
                failing, direction = found, way
    if direction == 0:
        unshaken = (loads.drive, loads.normal)
        return count - 1, 0.0, yielding_direction(law, wear, position, two_way, unshaken)

    if failing > index + 1:
        index, share = failing - 1, 0.0
        stress = stresses_at(loads, ground, aim, index)
    end = stresses_at(loads, ground, aim, failing)
    share += (1 - share) * share_at_yield(law, wear, position, direction, stress, end)
    return index, share, direction


@formula
def lift_off_time(loads: Loads, ground: Ground, aim: Aim) -> float:
    """Seconds of the record during which σn would be negative."""
    pull, count = tension(loads, aim), len(ground.samples)
    if greatest_load(pull, ground) <= 0:
        return 0.0
    steps = 0.0
    end = 1
    while end < count:
        before, after = load_at(pull, ground.samples, end - 1), load_at(pull, ground.samples, end)
        if before > 0 or after > 0:
            steps += (max(before, 0.0) + max(after, 0.0)) / (abs(before) + abs(after))
            end += 1
        else:
            end = next_positive(pull, ground, end + 1, count)
    return steps * ground.dt
