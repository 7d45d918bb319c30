"""A virtual direct shear test, as a dataset."""

import numpy as np
import xarray as xr

from slidesim.analyses.provenance import provenance
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import MPA
from slidesim.lab.measurements import Measurements, read_measurements
from slidesim.lab.shear_box import ShearResults, shear_box
from slidesim.results.fields import FIELDS, Field, variable
from slidesim.scenario.scenario import Scenario

_STEPS = ("test", "step")


def shear(scenario: Scenario) -> xr.Dataset:
    """Shear the scenario's joint as `[test]` says.

    Parameters
    ----------
    scenario
        A scenario with a `joint` and a `test`.

    Returns
    -------
    xarray.Dataset
        What `shear.nc` holds, in m and Pa: `displacement`, `shear_stress`, `normal_stress` and
        `dilation` on (`test`, `step`), and each test's `peak_shear` and `cycle_peak_shear`.

    Examples
    --------
    >>> joint, test = slidesim.Coulomb(friction_deg=45), slidesim.ShearTest(normal_stress_mpa=2)
    >>> result = slidesim.shear(slidesim.Scenario(joint=joint, test=test))
    >>> round(result.peak_shear.item())
    2000000
    """
    joint, test = scenario.joint, scenario.test
    if joint is None or test is None:
        text = "this analysis needs a [{}] table; add it"
        missing = [name for name in ("joint", "test") if getattr(scenario, name) is None]
        raise scenario.error(*(Message("table-missing", text.format(n), table=n) for n in missing))
    # A slope in the same file plays no part, so it may still wait for its sweep.
    scenario.model_copy(update={"slope": None, "motion": None}).require_values()
    warnings: list[Message] = []
    measured = [read_measurements(scenario.path(name), warnings) for name in test.measurement_files]
    try:
        results = shear_box(joint, test)
    except InputError as error:
        raise scenario.error(*error.problems) from None

    stresses = np.array(test.normal_stresses_mpa) * MPA
    coords = {
        "initial_normal_stress": variable("initial_normal_stress", "test", stresses),
        "cycle_number": variable(
            "cycle_number", "cycle_number", np.arange(1, test.cycles + 1, dtype=np.int32)
        ),
    }
    variables = _histories(results) | _peaks(results) | _measured(measured)
    attrs = provenance("shear", scenario, [*warnings, *results.warnings], test.measurement_files)
    return xr.Dataset(variables, coords, attrs)


def _histories(results: ShearResults) -> dict[str, xr.Variable]:
    path, responses, _ = results
    shared = {"displacement": path.position, "cycle": path.cycle.astype(float), "stage": path.stage}
    rows = {name: [values] * len(responses) for name, values in shared.items()}
    for name in ("normal_stress", "shear_stress", "dilation", "jrc_mobilized"):
        if getattr(responses[0], name) is not None:
            rows[name] = [getattr(response, name) for response in responses]
    return {name: variable(name, _STEPS, np.array(values)) for name, values in rows.items()}


def _peaks(results: ShearResults) -> dict[str, xr.Variable]:
    path, responses, _ = results
    size = np.abs([response.shear_stress for response in responses])
    by_cycle = np.maximum.reduceat(size, np.flatnonzero(np.diff(path.cycle, prepend=0)), axis=1)
    peak = size.max(axis=1)
    first = (size >= peak[:, None] * (1 - 1e-14)).argmax(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = by_cycle / by_cycle[:, :1]
    return {
        "cycle_peak_shear": variable("cycle_peak_shear", ("test", "cycle_number"), by_cycle),
        "strength_ratio": variable("strength_ratio", ("test", "cycle_number"), ratio),
        "peak_shear": variable("peak_shear", "test", peak),
        "peak_slip": variable("peak_slip", "test", path.position[first]),
    }


def _measured(files: list[Measurements]) -> dict[str, xr.Variable]:
    if not files:
        return {}
    numbers = np.arange(1, len(files) + 1, dtype=np.int32)
    counts = [len(file.shear_stress) for file in files]
    variables = {"measured_file": variable("measured_file", "measurement", numbers.repeat(counts))}
    for name, values in zip(Measurements._fields, np.concatenate(files, axis=1), strict=True):
        like = Field(FIELDS[name].units, f"measured {name.replace('_', ' ')}")
        variables[f"measured_{name}"] = variable(name, "measurement", values, like)
    return variables
