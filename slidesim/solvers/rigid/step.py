"""One step of a sliding block, over which the drive and the strength are linear in time.

Along the motion, dv/dt = e + d (1 − exp(−a v)): e is the acceleration against the static
strength, and d = (1 − γr) × strength / mass is what speed can add to it. Once a v is large, or
if γr = 1, that is a polynomial, and solved exactly. Nearer to rest it is stiff, but
z = exp(a v) − 1 makes it linear, dz/dt = a (e + d) z + a e, so a few exponential steps do.
"""

import math
from typing import NamedTuple

from slidesim.core.jit import formula
from slidesim.joints.base import velocity_factor

SATURATED = 14.0  # a v beyond which γ is γr to a millionth
_LARGEST_GROWTH = 30.0  # of ln z in one exponential step
# Strength falls fastest on a fresh joint, so a step slips at most this share of the wear so far.
_STEP_SHARE = 0.12
_FRESH_LENGTH = 5e-5  # m, stands for the wear so far before there is any


class Push(NamedTuple):
    """The accelerations e and d along the motion, in m/s²."""

    static: float
    speed_gain: float


class Move(NamedTuple):
    """A step as far as it went. It ends early, at speed 0, if the block stops."""

    duration: float
    speed: float
    slip: float


@formula
def polynomial_slip(speed: float, start: float, end: float, duration: float) -> float:
    """The slip under an acceleration that is linear from `start` to `end`."""
    return duration * (speed + duration * (start * (1 / 3) + end * (1 / 6)))


@formula
def time_to_lose(speed: float, acceleration: float, jerk: float) -> float:
    """The first time at which speed + acceleration t + jerk t²/2 falls to zero, or infinity."""
    discriminant = acceleration**2 - 2 * jerk * speed
    if discriminant < 0:
        return math.inf
    if acceleration < 0:
        return 2 * speed / (math.sqrt(discriminant) - acceleration)
    return (acceleration + math.sqrt(discriminant)) / -jerk if jerk < 0 else math.inf


@formula
def push_after(push: Push, rate: Push, time: float) -> Push:
    return Push(push.static + rate.static * time, push.speed_gain + rate.speed_gain * time)


@formula
def exponential_step(z: float, push: Push, rate: Push, decay: float, duration: float) -> float:
    """z = exp(a v) − 1 after `duration`."""
    middle = push_after(push, rate, duration / 2)
    growth = decay * duration * (middle.static + middle.speed_gain)
    # The functions φ3, φ2 and φ1 of exponential integrators.
    if abs(growth) < 1e-2:
        curve = 1 / 6 + growth / 24 + growth**2 / 120
    else:
        curve = (math.exp(growth) - 1 - growth - growth**2 / 2) / growth**3
    ramp = 0.5 + growth * curve
    level = 1 + growth * ramp
    source = push.static * level + rate.static * duration * ramp
    # The rate of growth itself changes during the step.
    bend = decay * (rate.static + rate.speed_gain) * duration**2 / 2
    source *= 1 + bend * (ramp - 2 * curve) / level
    return z * (1 + growth * level) + decay * duration * source


@formula
def _time_to_rest(z: float, push: Push, decay: float) -> float:
    """When z reaches 0 under a constant push, or infinity."""
    ratio = z * (push.static + push.speed_gain) / push.static
    if push.static >= 0 or ratio <= -1:
        return math.inf
    return z / (-decay * push.static) * (math.log1p(ratio) / ratio if ratio else 1.0)


@formula
def creep(speed: float, push: Push, rate: Push, decay: float, duration: float) -> Move:
    """A short move while γ still depends on the speed."""
    start = math.expm1(decay * speed)
    end = exponential_step(start, push, rate, decay, duration)
    if end <= 0:
        end, longest = 0.0, duration
        for _ in range(3):
            duration = min(
                _time_to_rest(start, push_after(push, rate, duration / 2), decay), longest
            )
    last = push_after(push, rate, duration)
    end_speed = math.log1p(end) / decay
    change = push.static - last.static
    change += push.speed_gain * start / (1 + start) - last.speed_gain * end / (1 + end)
    slip = duration * ((speed + end_speed) / 2 + duration * change / 12)
    return Move(duration, end_speed, max(slip, 0.0))


@formula
def move(speed: float, push: Push, rate: Push, decay: float, slow: float, duration: float) -> Move:
    """Slide for `duration`, or until the block stops. Below the speed `slow`, γ varies."""
    jerk = rate.static + rate.speed_gain
    left, slip = duration, 0.0
    while left > 0:
        acceleration = push.static + push.speed_gain
        turns = False
        if speed > slow or slow == 0:
            slowing = time_to_lose(speed - slow, acceleration, jerk)
            span = min(slowing, left)
            end = acceleration + jerk * span
            slip += polynomial_slip(speed, acceleration, end, span)
            speed = slow if slowing <= left else max(speed + span * (acceleration + end) / 2, 0.0)
        else:
            stiffness = max(
                math.sqrt(decay * abs(jerk)), decay * abs(acceleration) / _LARGEST_GROWTH
            )
            span = left if stiffness * left < 1 else 1 / stiffness
            # The block can only stop while e < 0, so a step ends where e turns positive.
            turns = push.static < 0 < push.static + rate.static * span
            span, speed, more = creep(
                speed, push, rate, decay, -push.static / rate.static if turns else span
            )
            slip += more
        left -= span
        if speed == 0:
            break
        push = push_after(push, rate, span)
        if turns:
            push = Push(0.0, push.speed_gain)
    return Move(duration - left, speed, slip)


@formula
def move_to(
    distance: float, speed: float, push: Push, rate: Push, decay: float, slow: float, longest: float
) -> Move:
    """The move that ends after `distance`, which the block covers within `longest`."""
    short = 0.0
    for _ in range(40):
        middle = (short + longest) / 2
        if move(speed, push, rate, decay, slow, middle).slip < distance:
            short = middle
        else:
            longest = middle
    reached = move(speed, push, rate, decay, slow, longest)
    return Move(reached.duration, reached.speed, distance)


@formula
def acceleration_of(push: Push, speed: float, decay: float, slow: float) -> float:
    if speed >= slow:
        return push.static + push.speed_gain
    return float(push.static + push.speed_gain * (1 - velocity_factor(speed, 0.0, decay)))


@formula
def whole_step(speed: float, push: Push, end: Push, slow: float, span: float) -> tuple[Move, bool]:
    """The move if γ stays at γr, and whether the block may come too near to rest for that."""
    first, second = push.static + push.speed_gain, end.static + end.speed_gain
    end_speed = speed + span * (first + second) / 2
    near_rest = min(speed, speed + span * first / 2) < slow or end_speed <= slow
    return Move(span, end_speed, polynomial_slip(speed, first, second, span)), near_rest


@formula
def rate_between(push: Push, end: Push, span: float) -> Push:
    return Push((end.static - push.static) / span, (end.speed_gain - push.speed_gain) / span)


@formula
def longest_slip(so_far: float) -> float:
    """How far a joint may slip in one step, after so many m of wear."""
    return _STEP_SHARE * (_FRESH_LENGTH + so_far)


@formula
def share_for_wear(so_far: float, speed: float, push: Push, change: float, span: float) -> float:
    """How much of a step the wear allows. `change` is that of the drive over it, in m/s²."""
    fastest = max(push.static + push.speed_gain, 0.0)
    reach = polynomial_slip(speed, fastest, fastest + max(change, 0.0), span)
    allowed = longest_slip(so_far)
    return allowed / reach if reach > allowed else 1.0


@formula
def cut_at(distance: float, speed: float, moved: Move) -> Move:
    """The part of a move that covers `distance`, at the move's mean acceleration."""
    end = math.sqrt(speed**2 + (moved.speed**2 - speed**2) * distance / moved.slip)
    return Move(min(2 * distance / (speed + end), moved.duration), end, distance)
