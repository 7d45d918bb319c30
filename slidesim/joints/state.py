"""What a joint remembers, and what the integrators ask of a law."""

from typing import NamedTuple, Protocol

from slidesim.core.jit import formula

# Stages of cyclic shear (Fei & Choo, Eq 29), with their codes in result files.
STUCK, FORWARD_ADVANCE, FORWARD_RETURN, BACKWARD_ADVANCE, BACKWARD_RETURN = range(5)


class Wear(NamedTuple):
    """The slip that a joint has been through since its peak. Lengths are in m."""

    cycle: float  # n, which starts at 1
    forward: float  # advance on the forward side, Λf − δp
    backward: float  # advance on the backward side, Λb − δp
    travel: float  # all slip, either way


class Law(Protocol):
    """A `NamedTuple` of SI parameters under `compiled_methods`: floats first, then any arrays."""

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        """Shear strength in Pa at a normal stress ≥ 0 in Pa, before the velocity factor."""
        ...


class StagedLaw(Law, Protocol):
    """A law with Barton–Bandis states, which also reports roughness and dilation."""

    def mobilized_jrc(self, wear: Wear, stage: int) -> float: ...

    def dilation_angle(self, normal_stress: float, wear: Wear, stage: int) -> float: ...


@formula
def stage_of(position: float, direction: float) -> int:
    """The stage of moving in `direction` (±1) from `position`, where 0 is the mated position."""
    if direction > 0:
        return FORWARD_ADVANCE if position >= 0 else BACKWARD_RETURN
    return BACKWARD_ADVANCE if position <= 0 else FORWARD_RETURN


@formula
def is_advance(stage: int) -> bool:
    return stage in (FORWARD_ADVANCE, BACKWARD_ADVANCE)


@formula
def is_forward(stage: int) -> bool:
    return stage in (FORWARD_ADVANCE, FORWARD_RETURN)


@formula
def advance_on_side(wear: Wear, stage: int) -> float:
    """Λ − δp on the side that the joint is on (Fei & Choo, Eq 33), in m."""
    return wear.forward if is_forward(stage) else wear.backward


@formula
def worn(wear: Wear, stage: int, slip: float, cycles_per_metre: float) -> Wear:
    """The wear after `slip` m more in one stage (Fei & Choo, Eqs 30–31)."""
    return Wear(
        wear.cycle + slip * cycles_per_metre,
        wear.forward + (slip if stage == FORWARD_ADVANCE else 0.0),
        wear.backward + (slip if stage == BACKWARD_ADVANCE else 0.0),
        wear.travel + slip,
    )
