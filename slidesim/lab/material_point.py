"""Fei & Choo's joint as a material point, for a finite or discrete element code."""

import math
from typing import NamedTuple

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.jit import kernel
from slidesim.core.units import MM, MPA, FloatArray
from slidesim.joints.barton_bandis import BartonBandis
from slidesim.lab.return_mapping import (
    MOST_CUTS,
    MOST_ITERATIONS,
    Gradients,
    PointState,
    return_map,
)
from slidesim.lab.surface import (
    ELASTIC_SHARE,
    Surface,
    closure_under,
    require_normal_stiffness,
    surface_of,
)

__all__ = ["ConvergenceError", "MaterialPoint", "PointState", "PointUpdate"]


class ConvergenceError(InputError):
    """A step that the return mapping cannot solve, however finely it is cut."""


class PointUpdate(NamedTuple):
    """The outcome of one step."""

    state: PointState
    tangent: FloatArray  # ∂(σn, τ)/∂(closure, slip) in Pa/m; not symmetric
    pieces: int  # 1, unless the step was cut or passed the mated position
    residuals: FloatArray  # Newton's, relative, if the step was plastic and in one piece


class MaterialPoint:
    """The extended Barton–Bandis model. It holds no state, so one serves every point of a joint.

    Lengths are in m and stresses in Pa. Closure and compression are positive.

    Parameters
    ----------
    joint
        The joint's parameters.
    max_iterations
        The most iterations of Newton's method before a step is cut into pieces.

    Examples
    --------
    >>> joint = slidesim.BartonBandis(jrc=9, jcs_mpa=151, residual_friction_deg=34.6)
    >>> point = slidesim.MaterialPoint(joint)
    >>> update = point.update(point.at_rest(3e6), closure_m=0.0, slip_m=1e-5)
    >>> update.tangent.shape
    (2, 2)
    """

    def __init__(self, joint: BartonBandis, *, max_iterations: int = MOST_ITERATIONS) -> None:
        if not isinstance(joint, BartonBandis):
            raise InputError(
                "a material point takes a joint whose law is barton-bandis", code="bad-value"
            )
        if max_iterations < 1:
            raise InputError(
                f"max_iterations is {max_iterations}, but must be at least 1", code="bad-value"
            )
        self._surface = surface_of(joint, 0.0)
        self._max_iterations = max_iterations
        require_normal_stiffness(self._surface)

    def at_rest(self, normal_stress_pa: float = 0.0) -> PointState:
        """The fresh, mated joint under a normal stress."""
        if not 0 <= normal_stress_pa < math.inf:
            raise InputError(
                f"normal_stress_pa is {normal_stress_pa:g}, but must be at least 0",
                code="bad-value",
            )
        return resting_state(self._surface, float(normal_stress_pa))

    def update(self, state: PointState, closure_m: float, slip_m: float) -> PointUpdate:
        """Add these increments of displacement to a converged `state`."""
        if not (math.isfinite(closure_m) and math.isfinite(slip_m)):
            raise InputError(
                f"the increments are {closure_m:g} and {slip_m:g} m, not both finite",
                code="bad-value",
            )
        residuals = np.full(self._max_iterations, np.nan)
        start = PointState(*map(float, state))
        end, gradients, pieces = _update(
            self._surface, start, float(closure_m), start.slip + float(slip_m), residuals
        )
        if pieces == 0:
            raise not_converged(self._surface, start, closure_m, start.slip + slip_m)
        rows = (gradients.normal_stress, gradients.shear_stress)
        tangent = np.array([(row.real, row.imag) for row in rows])
        return PointUpdate(end, tangent, pieces, residuals[~np.isnan(residuals) & (pieces == 1)])


def resting_state(surface: Surface, normal_stress: float) -> PointState:
    closure, onset = closure_under(surface, normal_stress)[0], ELASTIC_SHARE * surface.peak_slip
    return PointState(0.0, closure, normal_stress, 0.0, 0.0, 0.0, onset, onset)


def not_converged(
    surface: Surface, start: PointState, closure: float, end: float
) -> ConvergenceError:
    remedy = "Take smaller steps"
    if start.closure + closure >= surface.max_closure:
        remedy = f"It would close the joint past its maximum of {surface.max_closure / MM:.4g} mm"
    return ConvergenceError(
        f"the return mapping did not converge between a slip of {start.slip / MM:.6g} and "
        f"{end / MM:.6g} mm, from a normal stress of {start.normal_stress / MPA:.4g} MPa, even "
        f"with the step cut into {2**MOST_CUTS} pieces. {remedy}",
        code="not-converged",
    )


@kernel
def _update(
    surface: Surface, state: PointState, closure: float, end: float, residuals: FloatArray
) -> tuple[PointState, Gradients, int]:
    return return_map(surface, state, closure, end, math.inf, residuals)
