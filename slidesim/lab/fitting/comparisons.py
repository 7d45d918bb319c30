"""Other authors' formulas, which the papers set beside their own. Any consistent units will do."""

import numpy as np

from slidesim.core.units import FloatArray

JAFARI_CONSTANTS = {"b": -0.33, "c": 1.44, "p": 0.12, "q": 0.3}  # Dong et al. 2022, Eq 25


def jafari_friction(
    cycle: FloatArray,
    dilation: FloatArray,
    degradation: FloatArray,
    b: float,
    c: float,
    p: float,
    q: float,
) -> FloatArray:
    """τ/σn (Dong et al. 2022, Eq 24), from the normalised dilation angle and degradation."""
    return (b * cycle**p * dilation**q + c) / (1 + b * cycle**p * degradation**q)


def tang_shear(
    slip: FloatArray,
    *,
    stiffness: float,
    yield_slip: float,
    peak_slip: float,
    peak: float,
    residual: float,
    m1: float,
    n1: float,
    a: float,
    b: float,
    residual_slip: float = np.inf,
) -> FloatArray:
    """Tang's curve (Cheng et al. 2022, Eq 14). It jumps at the peak and at `residual_slip`."""
    hardening = np.clip(slip, yield_slip, peak_slip)
    stages = (
        stiffness * slip,
        stiffness * yield_slip + (hardening - yield_slip) / (m1 + n1 * hardening) ** a,
        residual + (peak - residual) * (peak_slip / np.maximum(slip, peak_slip)) ** b,
    )
    ends = (yield_slip, peak_slip, residual_slip)
    return np.select([slip <= end for end in ends], stages, residual)


def xie_shear(
    slip: FloatArray,
    *,
    stiffness: float,
    yield_slip: float,
    peak_slip: float,
    peak: float,
    residual: float,
) -> FloatArray:
    """Xie's curve (Cheng et al. 2022, Eqs 15–16), with τr outside the exponential."""
    undamaged = stiffness * peak_slip - residual
    damage_at_peak = np.log(undamaged / (peak - residual))
    m2 = stiffness * (peak_slip - yield_slip) / (undamaged * damage_at_peak)
    way = np.maximum(slip - yield_slip, 0.0) / (peak_slip - yield_slip)
    with np.errstate(over="ignore"):
        intact: FloatArray = np.exp(-damage_at_peak * way**m2)
    return (stiffness * slip - residual) * intact + residual
