"""The sensitivity of one case: every open choice and every input, changed one at a time."""

import numpy as np
import xarray as xr

from slidesim.analyses.provenance import provenance
from slidesim.analyses.sensitivity.inputs import Move, moves_of
from slidesim.analyses.statics import statics_of
from slidesim.analyses.variants import (
    BASE,
    Slip,
    Variant,
    model_variants,
    solve_variant,
    variant_variables,
    worse_slip,
)
from slidesim.core.cautions import messages_of
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.results.fields import variable
from slidesim.scenario.resolving import resolve
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking, load_shakings, polarities
from slidesim.solvers.batch import solve
from slidesim.solvers.outcomes import outcome_cautions


def sensitivity(scenario: Scenario) -> xr.Dataset:
    """Change each open modelling choice and each input of a scenario, one at a time.

    Parameters
    ----------
    scenario
        A slope and its shaking. An input that `[sweep.vary]` lists is moved to the ends of its
        range there, and any other by a default step.

    Returns
    -------
    xarray.Dataset
        That of `sensitivity.nc`; nothing is written. Along `variant`, of which the first is the
        scenario as given, it has `variant_permanent_displacement` in m in the worse polarity,
        `variant_status`, and in `variant_set` the changed keys as JSON.

    Examples
    --------
    >>> study = slidesim.sensitivity(slidesim.load_scenario("scenarios/bedding-landslide.toml"))
    >>> round(float(study["variant_permanent_displacement"].sel(variant="free sliding")), 2)
    0.27
    """
    scenario.require("slope", "motion")
    scenario.require_values()
    shakings = load_shakings(scenario)
    case = resolve(scenario, shakings)
    solutions = [solve(case, one) for one in polarities(scenario, shakings)]
    cautions = list(case.cautions)
    for solution in solutions:
        cautions += outcome_cautions(case, solution)
    idle = {one.key for one in case.cautions if one.code == "idle-key" and np.all(one.where)}
    if not scenario.analysis.flexible:
        idle |= set(scenario.given_slope.mass_keys_given())
    moves, warnings = moves_of(scenario, idle)

    base = worse_slip(solutions)
    solved = [(BASE, base)]
    solved += [
        (v, solve_variant(scenario, shakings, v)) for v in model_variants(scenario, shakings)
    ]
    bases, measurements = ["-"] * len(solved), ["-"] * len(solved)
    for move in moves:
        if found := _first_possible(scenario, shakings, move, warnings):
            solved.append(found)
            bases.append(move.basis + ", cut short" * (found[0] != move.trials[0]))
            measurements.append(move.measurement or "-")

    scalars = {name: np.ravel(value)[0] for name, value in statics_of(case).items()}
    scalars |= {"status": base.status, "permanent_displacement": base.displacement}
    variables = {name: variable(name, (), value) for name, value in scalars.items()}
    for name, texts in (("variant_basis", bases), ("variant_measurement", measurements)):
        variables[name] = variable(name, "variant", texts)
    said = [*(text for one in shakings for text in one.warnings), *messages_of(cautions), *warnings]
    attrs = provenance("sensitivity", scenario, said)
    return xr.Dataset(variant_variables(solved) | variables, attrs=attrs)


def _first_possible(
    scenario: Scenario, shakings: list[Shaking], move: Move, warnings: list[Message]
) -> tuple[Variant, Slip] | None:
    for variant in move.trials:
        try:
            return variant, solve_variant(scenario, shakings, variant)
        except InputError as error:
            if move.given:
                raise scenario.error(
                    *error.within(f"sweep.vary: {variant.name}").problems
                ) from None
            reason = error.problems[0]
    text = f"The variant with {variant.name} is left out, since {reason}."
    warnings.append(Message("variant-left-out", text, key=variant.topic))
    return None
