"""Finding where a quantity passes through zero, inside a kernel."""

import math
from typing import Protocol

from slidesim.core.jit import formula


class Rising(Protocol):
    """A `NamedTuple` under `compiled_methods` that holds all but one unknown of a problem."""

    def excess_at(self, unknown: float) -> float: ...


@formula
def crossing(
    problem: Rising, holding: tuple[float, float], failing: tuple[float, float], noise: float
) -> float:
    """The root between two pairs of the unknown and its excess, one below zero and one above.

    The Illinois method, whose first guess is already exact for a linear problem. An excess within
    `noise` of zero counts as zero.
    """
    (low, below), (high, above) = holding, failing
    tolerance = noise + 1e-12 * (above - below if math.isfinite(above - below) else 0.0)
    guess, moved_high = low, 0
    for _ in range(100):
        finite = math.isfinite(above - below)
        guess = low + (high - low) * below / (below - above) if finite else (low + high) / 2
        found = problem.excess_at(guess)
        if abs(found) <= tolerance:
            break
        if found > 0:
            below *= 0.5 if moved_high > 0 else 1.0
            high, above, moved_high = guess, found, 1
        else:
            above *= 0.5 if moved_high < 0 else 1.0
            low, below, moved_high = guess, found, -1
    return guess


@formula
def root_from_zero(problem: Rising, at_zero: float, guess: float, noise: float) -> float:
    """The root on the side of `guess`, which doubles until it is passed. Infinite if none is."""
    if at_zero == 0:
        return 0.0
    near = (0.0, at_zero)
    for _ in range(60):
        far = (guess, problem.excess_at(guess))
        if far[1] * at_zero <= 0:
            holding, failing = (near, far) if at_zero < 0 else (far, near)
            return crossing(problem, holding, failing, noise)
        near, guess = far, 2 * guess
    return math.copysign(math.inf, guess)
