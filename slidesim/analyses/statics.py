"""What is known of a case before any shaking."""

from slidesim.core.units import GRAVITY, Values
from slidesim.geometry.statics import statics
from slidesim.solvers.case import Case


def statics_of(case: Case) -> dict[str, Values]:
    """The factors of safety, ky and the geometry's own facts, by their names in results."""
    body = case.model.body
    safety, level = statics(body)
    found: dict[str, Values] = {"initial_yield_acceleration": level * GRAVITY}
    if case.baselines:  # it slides on a joint
        found["static_factor_of_safety"] = safety
        if case.seismic_coefficient is not None:
            found["pseudostatic_factor_of_safety"] = statics(body, case.seismic_coefficient).safety
    return found | dict(case.model.facts)
