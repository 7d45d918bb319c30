"""Newmark's block under a record in memory, for a caller who asks for one case at a time.

To check and resolve a scenario takes far longer than to solve it. Most of that work depends only
on which keys are given, so it is done once, and each call fills in its own numbers and record.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from slidesim.core.cautions import Caution
from slidesim.core.errors import InputError
from slidesim.core.packing import batch_of
from slidesim.core.tables import Deferred
from slidesim.core.units import Values
from slidesim.geometry.base import Slope
from slidesim.geometry.body import Options
from slidesim.motion import Record
from slidesim.scenario.idle_keys import idle_keys
from slidesim.scenario.loading import overridden, scenario_from
from slidesim.scenario.motion_table import Motion
from slidesim.scenario.resolving import flexibility_of, pga_caution, slammer_rounding
from slidesim.scenario.scenario import in_table
from slidesim.scenario.shaking import scale_to
from slidesim.solvers.case import Case, Excitation
from slidesim.solvers.ground import Aim, Components, peak_of

PGA_KEY = "scale_to_pga_g"
KyTable = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, slots=True)
class Outline:
    """A checked scenario that lacks its numbers and its record."""

    slope: Slope
    options: Options
    cautions: tuple[Caution, ...]  # those that hold whatever the numbers are

    def case(self, record: Record, numbers: Mapping[str, Values], pga_g: Values | None) -> Case:
        """What `resolve` gives for these numbers of the slope, and this record scaled to a PGA."""
        try:
            slope = self.slope.with_values(numbers)
        except InputError as error:
            raise in_table("slope", error) from None
        options, name, cautions = self.options, record.label, list(self.cautions)
        exact = options.scheme == "exact"
        scale: Values = 1.0
        if pga_g is not None:
            try:
                Motion.check_ranges({PGA_KEY: pga_g})
            except InputError as error:
                raise in_table("motion", error) from None
            recorded = peak_of(record.acceleration_g)
            scale = scale_to(PGA_KEY, pga_g, recorded, name)
            scale = scale if exact else scale * slammer_rounding(recorded)
            cautions.append(pga_caution(pga_g))
        if flexibility := flexibility_of(slope, options.method):
            cautions += slope.mass_cautions()
        ground = Components(record.dt_s, [record.acceleration_g], None)
        excitation = Excitation(ground, batch_of(Aim, scale, 0.0, scale), True)
        return Case(name, slope.model((), options), [excitation], exact, flexibility, cautions)


@lru_cache(maxsize=32)
def outline_of(
    numbers: tuple[str, ...],
    method: str,
    scheme: str,
    soil_model: str | None,
    ky_table: KyTable | None,
) -> Outline:
    """`numbers` are the keys of the slope that each call will give."""
    keys = {
        "slope.geometry": "newmark",
        "slope.soil_model": soil_model,
        "slope.ky_table": None if ky_table is None else [list(row) for row in ky_table],
        "motion.record": Record(np.zeros(2), 1.0),
        "analysis.method": method,
        "analysis.scheme": scheme,
    } | {f"slope.{key}": Deferred() for key in numbers}
    scenario = scenario_from(overridden({}, {k: v for k, v in keys.items() if v is not None}), None)
    slope, options = scenario.given_slope, scenario.analysis.options
    cautions = (*slope.cautions(options), *idle_keys(scenario, ()))
    return Outline(slope, options, tuple(one for one in cautions if one.where))
