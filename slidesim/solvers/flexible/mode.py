"""One shear mode of the sliding mass, ü + 2ζω u̇ + ω² u = −(4/π) k, and its steps in time.

Accelerations are in g, so u is in g·s². The mean acceleration of the mass is h = k + (2/π) ü.
"""

import math
from typing import NamedTuple

from slidesim.core.jit import formula

PARTICIPATION = 4 / math.pi
MEAN_SHAPE = 2 / math.pi  # the mode's mean over the height
RIGID_SHARE = 1 - PARTICIPATION * MEAN_SHAPE  # of the mass, which the mode leaves on the ground


class Mode(NamedTuple):
    omega: float  # rad/s
    damping: float  # ζ, the foundation's included


class Swing(NamedTuple):
    """u and u̇."""

    shift: float
    rate: float


class Transition(NamedTuple):
    """Free vibration over some time: what becomes of a unit u, and of a unit u̇."""

    of_shift: Swing
    of_rate: Swing


@formula
def transition(mode: Mode, time: float) -> Transition:
    """Exact at any damping: the mode of a sliding mass can be overdamped."""
    decay = mode.damping * mode.omega
    beat = mode.omega * math.sqrt(abs(1 - mode.damping**2))
    if mode.damping < 1:
        fade = math.exp(-decay * time)
        even, odd = fade * math.cos(beat * time), fade * math.sin(beat * time) / beat
    else:
        fade, gap = math.exp((beat - decay) * time), math.expm1(-2 * beat * time)
        even, odd = fade * (1 + gap / 2), fade * (-gap / (2 * beat) if beat > 0 else time)
    return Transition(
        Swing(even + decay * odd, -(mode.omega**2) * odd), Swing(odd, even - decay * odd)
    )


@formula
def vibrate(free: Transition, swing: Swing) -> Swing:
    return Swing(
        free.of_shift.shift * swing.shift + free.of_rate.shift * swing.rate,
        free.of_shift.rate * swing.shift + free.of_rate.rate * swing.rate,
    )


@formula
def exact_step(
    mode: Mode, free: Transition, swing: Swing, ground: float, jerk: float, time: float
) -> Swing:
    """The swing after `time` under k = ground + jerk t. `free` is the transition over that time."""
    flexibility = 1 / mode.omega**2
    rate = -PARTICIPATION * jerk * flexibility
    shift = (-PARTICIPATION * ground - 2 * mode.damping * mode.omega * rate) * flexibility
    left = vibrate(free, Swing(swing.shift - shift, swing.rate - rate))
    return Swing(left.shift + shift + rate * time, left.rate + rate)


@formula
def average_acceleration_step(
    mode: Mode, inertia: float, swing: Swing, acceleration: float, change: float, time: float
) -> Swing:
    """Newmark's (1959) step for inertia × ü + 2ζω u̇ + ω² u, from ü and the load's change."""
    drag = 2 * mode.damping * mode.omega
    push = change + (4 * inertia / time + 2 * drag) * swing.rate + 2 * inertia * acceleration
    shift = push * (1 / (mode.omega**2 + 2 * drag / time + 4 * inertia / time**2))
    return Swing(swing.shift + shift, shift * (2 / time) - swing.rate)


@formula
def restoring(mode: Mode, swing: Swing) -> float:
    """2ζω u̇ + ω² u."""
    return 2 * mode.damping * mode.omega * swing.rate + mode.omega**2 * swing.shift


@formula
def stuck_acceleration(mode: Mode, swing: Swing, ground: float) -> float:
    """ü of a mass that does not slide."""
    return -PARTICIPATION * ground - restoring(mode, swing)


@formula
def mean_acceleration(mode: Mode, swing: Swing, ground: float) -> float:
    """h of a mass that does not slide."""
    return RIGID_SHARE * ground - MEAN_SHAPE * restoring(mode, swing)


@formula
def ringing(mode: Mode, swing: Swing) -> float:
    """A bound on |h| for all time in free vibration, whose energy can only fall."""
    energy = (mode.omega * swing.shift) ** 2 + swing.rate**2
    return MEAN_SHAPE * mode.omega * math.sqrt(energy * (1 + 4 * mode.damping**2))
