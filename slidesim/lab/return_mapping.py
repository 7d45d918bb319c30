"""The implicit return mapping of Fei & Choo (Algorithm 1), with its consistent tangent.

The yield condition gives the plastic slip Δλ from the normal stress, so the paper's four
equations (Eq 44) reduce to one: closure(σn) = trial closure + Δλ tan ψ. Newton's method solves it
inside a bracket. A spring in series with the joint, as in a shear box, only adds a term to it.
"""

import math
from typing import NamedTuple

from slidesim.core.jit import formula
from slidesim.core.units import FloatArray
from slidesim.joints.state import is_advance, is_forward, stage_of
from slidesim.lab.surface import (
    Sloped,
    Surface,
    closure_under,
    dilatancy_of,
    mobilized_jrc,
    shear_stiffness,
    strength_of,
    stress_under,
)

MOST_ITERATIONS = 60
MOST_CUTS = 10  # halvings of a step that does not converge
_TOLERANCE = 1e-13  # of the residual, relative to the terms in it
# ψ grows without limit as σn falls, so a step that pulled the walls apart would dilate until they
# touched again. ψ is therefore taken at no less than this share of the stress before the step.
_LEAST_SHARE = 0.1


class PointState(NamedTuple):
    """All that a point of a joint remembers, in m and Pa. Compression is positive."""

    slip: float  # δ, from the mated position
    closure: float  # elastic; negative across a gap
    normal_stress: float
    shear_stress: float
    elastic_slip: float
    dilation: float  # plastic opening
    forward_slip: float  # Λf
    backward_slip: float  # Λb


class Gradients(NamedTuple):
    """A `PointState`'s derivatives by the step's closure (real parts) and slip (imaginary parts).

    Complex numbers serve only as pairs that add and scale. Carrying them from piece to piece
    keeps the tangent consistent when a step is cut.
    """

    slip: complex
    closure: complex
    normal_stress: complex
    shear_stress: complex
    elastic_slip: complex
    dilation: complex
    forward_slip: complex
    backward_slip: complex


class Increment(NamedTuple):
    """A piece of a step, which stays on one side of the mated position."""

    closure: float
    end: float  # δ after it
    closure_gradient: complex
    end_gradient: complex


class Trial(NamedTuple):
    """What stays fixed during Newton's iterations."""

    stage: int
    closure: float
    slip: float  # elastic slip, along the shear stress
    accumulated: float  # Λ at the end
    stiffness: float  # μ at the start (Eq 39)


class Flow(NamedTuple):
    """The plastic flow that a normal stress implies."""

    resistance: Sloped  # the strength; kernels keep that name for the laws' method
    dilatancy: Sloped  # tan ψ
    slip: float  # Δλ
    plastic_opening: float  # Δλ tan ψ
    opening_per_stress: float
    opening_per_start_stress: float


@formula
def flow_under(surface: Surface, start: PointState, trial: Trial, stress: float) -> Flow:
    jrc = mobilized_jrc(surface, stress, trial.accumulated, trial.stage)
    strength = strength_of(surface, stress, jrc)
    slip = trial.slip - strength.value / trial.stiffness
    still, per_start_stress = Sloped(0.0, 0.0, 0.0), 0.0
    if slip <= 0:  # roughness can be mobilised faster than elastic slip loads it
        return Flow(strength, still, 0.0, 0.0, 0.0, 0.0)
    least = _LEAST_SHARE * start.normal_stress
    if is_advance(trial.stage) and stress < least:
        jrc = mobilized_jrc(surface, least, trial.accumulated, trial.stage)
        held = dilatancy_of(surface, least, jrc)
        dilatancy = Sloped(held.value, 0.0, held.per_slip)
        per_start_stress = slip * held.per_stress * _LEAST_SHARE
    elif is_advance(trial.stage):
        dilatancy = dilatancy_of(surface, stress, jrc)
    elif slip < abs(start.slip):
        dilatancy = Sloped(-start.dilation / abs(start.slip), 0.0, 0.0)  # Eq 42
    else:  # no more can close than has opened
        return Flow(strength, still, slip, -start.dilation, 0.0, 0.0)
    slope = slip * dilatancy.per_stress - dilatancy.value * strength.per_stress / trial.stiffness
    return Flow(strength, dilatancy, slip, slip * dilatancy.value, slope, per_start_stress)


@formula
def corrected_stress(
    surface: Surface,
    start: PointState,
    trial: Trial,
    stress: float,
    spring: float,
    residuals: FloatArray,
) -> float:
    """σn after the plastic flow, from the trial `stress`; NaN if the iterations run out."""
    give = 1 / spring
    low, high = (stress, math.inf) if is_advance(trial.stage) else (0.0, stress)
    if low == 0:
        opening = flow_under(surface, start, trial, 0.0).plastic_opening
        if trial.closure + opening + give * start.normal_stress <= 0:
            return 0.0
    stress = stress if stress > 0 else start.normal_stress
    scale = abs(trial.closure) + trial.slip + give * start.normal_stress
    for iteration in range(len(residuals)):
        flow = flow_under(surface, start, trial, stress)
        closure, compliance = closure_under(surface, stress)
        residual = (
            closure - trial.closure - flow.plastic_opening + give * (stress - start.normal_stress)
        )
        residuals[iteration] = abs(residual) / scale
        if abs(residual) <= _TOLERANCE * scale:
            return stress
        low, high = (low, stress) if residual > 0 else (stress, high)
        slope = compliance + give - flow.opening_per_stress
        stress = stress - residual / slope if slope > 0 else math.nan
        if not low < stress < high:
            stress = 4 * low if high == math.inf else max(math.sqrt(low * high), high / 16)
    return math.nan


@formula
def apart(
    surface: Surface, start: PointState, was: Gradients, step: Increment
) -> tuple[PointState, Gradients]:
    """A piece that starts with the walls apart: no shear, no wear, and no riding up."""
    dilation, d_dilation = start.dilation, was.dilation
    if abs(step.end) < abs(start.slip):
        share = step.end / start.slip
        d_share = (step.end_gradient - share * was.slip) / start.slip
        dilation, d_dilation = share * dilation, share * d_dilation + dilation * d_share
    closure = start.closure + step.closure + dilation - start.dilation
    d_closure = was.closure + step.closure_gradient + d_dilation - was.dilation
    stress = stress_under(surface, closure) if closure < surface.max_closure else math.nan
    d_stress = d_closure * (1 / closure_under(surface, stress)[1] if stress > 0 else 0.0)
    forward, backward = was.forward_slip, was.backward_slip
    return (
        PointState(
            step.end, closure, stress, 0.0, 0.0, dilation, start.forward_slip, start.backward_slip
        ),
        Gradients(step.end_gradient, d_closure, d_stress, 0j, 0j, d_dilation, forward, backward),
    )


@formula
def map_piece(
    surface: Surface,
    start: PointState,
    was: Gradients,
    step: Increment,
    spring: float,
    residuals: FloatArray,
) -> tuple[PointState, Gradients]:
    """One predictor and corrector. The normal stress is NaN if that fails.

    `spring` is the stiffness in Pa/m of what holds the joint shut: infinite if the closure is
    prescribed, and 0 at constant normal load. Names that start with `d_` are gradients.
    """
    if start.normal_stress <= 0:
        return apart(surface, start, was, step)
    slip, d_slip = step.end - start.slip, step.end_gradient - was.slip
    elastic, d_elastic = start.elastic_slip + slip, was.elastic_slip + d_slip
    closure, d_closure = start.closure + step.closure, was.closure + step.closure_gradient
    stiffness = shear_stiffness(surface, start.normal_stress)
    d_log_stiffness = was.normal_stress / start.normal_stress
    stress = start.normal_stress
    if spring == math.inf:
        stress = stress_under(surface, closure) if closure < surface.max_closure else math.nan

    # The stage follows the stress, so a joint that unloads keeps the strength that it had.
    sign = 1.0 if elastic > 0 or (elastic == 0 and slip >= 0) else -1.0
    stage = stage_of(start.slip if start.slip != 0 else step.end, sign)
    forward = is_forward(stage)
    accumulated = start.forward_slip if forward else start.backward_slip
    d_accumulated = was.forward_slip if forward else was.backward_slip
    strength = strength_of(surface, stress, mobilized_jrc(surface, stress, accumulated, stage))

    flow = Flow(strength, Sloped(0.0, 0.0, 0.0), 0.0, 0.0, 0.0, 0.0)
    if sign * elastic * stiffness > strength.value:
        if is_advance(stage):
            # Λ grows by the slip after yielding (Eq 30), so not by a step's elastic beginning.
            jrc = mobilized_jrc(surface, start.normal_stress, accumulated, stage)
            before = strength_of(surface, start.normal_stress, jrc)
            reach = max((before.value - sign * start.shear_stress) / stiffness, 0.0)
            d_reach = 0j
            if reach > 0:
                d_before = before.per_stress * was.normal_stress + before.per_slip * d_accumulated
                d_reach = (d_before - sign * was.shear_stress) / stiffness - reach * d_log_stiffness
            if sign * slip > reach:
                accumulated += sign * slip - reach
                d_accumulated += sign * d_slip - d_reach
        trial = Trial(stage, closure, sign * elastic, accumulated, stiffness)
        if spring > 0:
            stress = corrected_stress(surface, start, trial, stress, spring, residuals)
        flow = flow_under(surface, start, trial, stress)

    # Linearise at a fixed σn first, and then add what σn's own change does.
    d_flow = d_opening = 0j
    flow_per_stress = 0.0
    if flow.slip > 0:
        d_strength = (
            flow.resistance.per_slip * d_accumulated - flow.resistance.value * d_log_stiffness
        )
        d_flow = sign * d_elastic - d_strength / stiffness
        flow_per_stress = -flow.resistance.per_stress / stiffness
        d_opening = (
            flow.dilatancy.value * d_flow + flow.opening_per_start_stress * was.normal_stress
        )
        if is_advance(stage):
            d_opening += flow.slip * flow.dilatancy.per_slip * d_accumulated
        elif flow.slip < abs(start.slip):
            d_opening -= flow.slip / abs(start.slip) * was.dilation
            d_opening -= flow.plastic_opening / start.slip * was.slip
        else:
            d_opening = -was.dilation
    d_stress = 0j
    closure += flow.plastic_opening
    if stress > 0 and spring == 0:
        closure = start.closure
    elif stress > 0:
        closure, compliance = closure_under(surface, stress)
        slope = compliance + 1 / spring - flow.opening_per_stress
        d_stress = (d_closure + d_opening + was.normal_stress * (1 / spring)) * (1 / slope)
    d_opening += flow.opening_per_stress * d_stress
    elastic -= sign * flow.slip
    d_elastic -= sign * (d_flow + flow_per_stress * d_stress)

    return (
        PointState(
            step.end,
            closure,
            stress,
            sign * flow.resistance.value if flow.slip > 0 else stiffness * elastic,
            elastic,
            start.dilation + flow.plastic_opening,
            accumulated if forward else start.forward_slip,
            start.backward_slip if forward else accumulated,
        ),
        Gradients(
            step.end_gradient,
            d_closure + d_opening,
            d_stress,
            stiffness * (d_elastic + elastic * d_log_stiffness),
            d_elastic,
            was.dilation + d_opening,
            d_accumulated if forward else was.forward_slip,
            was.backward_slip if forward else d_accumulated,
        ),
    )


@formula
def map_side(
    surface: Surface,
    start: PointState,
    was: Gradients,
    step: Increment,
    spring: float,
    residuals: FloatArray,
) -> tuple[PointState, Gradients, int]:
    """An increment in 1, 2, 4 ... equal pieces until all converge, and their number, or else 0."""
    for cuts in range(MOST_CUTS + 1):
        pieces = 1 << cuts
        state, gradients = start, was
        for index in range(pieces):
            left = (pieces - 1 - index) / pieces
            piece = Increment(
                step.closure / pieces,
                step.end - left * (step.end - start.slip),
                step.closure_gradient * (1 / pieces),
                step.end_gradient - left * (step.end_gradient - was.slip),
            )
            state, gradients = map_piece(surface, state, gradients, piece, spring, residuals)
            if not math.isfinite(state.normal_stress):
                break
        if math.isfinite(state.normal_stress):
            return state, gradients, pieces
    return start, was, 0


@formula
def return_map(
    surface: Surface,
    start: PointState,
    closure: float,
    end: float,
    spring: float,
    residuals: FloatArray,
) -> tuple[PointState, Gradients, int]:
    """Close the joint by `closure` m more while it slips to δ = `end`.

    Gives the new state, its gradients and the pieces taken; or else `start` and 0 pieces.
    `residuals` has a place for each iteration allowed.
    """
    state, gradients, before = start, Gradients(0j, 0j, 0j, 0j, 0j, 0j, 0j, 0j), 0
    step = Increment(closure, end, 1 + 0j, 1j)
    if start.slip * end < 0:  # strength and dilation jump at the mated position
        share = start.slip / (start.slip - end)
        d_closure = complex(share, closure * share / (start.slip - end))
        first = Increment(share * closure, 0.0, d_closure, 0j)
        state, gradients, before = map_side(surface, state, gradients, first, spring, residuals)
        if before == 0:
            return start, gradients, 0
        step = Increment(closure - first.closure, end, 1 - d_closure, 1j)
    state, gradients, pieces = map_side(surface, state, gradients, step, spring, residuals)
    return (state, gradients, before + pieces) if pieces else (start, gradients, 0)
