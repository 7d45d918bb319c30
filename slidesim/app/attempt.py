"""One try at the scenario on the screen, with its records kept in memory. It runs in a thread."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import xarray as xr

from slidesim.analyses.run import run_under
from slidesim.app.document import Document
from slidesim.app.folder import Stamp, stamp_of
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.geometry.sketch import Sketch
from slidesim.scenario.motion_table import FILE_KEYS, SCALING_KEYS
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking, load_shakings


@dataclass(frozen=True)
class Answer:
    """A run without the model's range, which takes longer and follows."""

    scenario: Scenario
    shakings: list[Shaking]
    result: xr.Dataset
    sketch: Sketch

    def with_range(self) -> xr.Dataset:
        """What `slidesim run` gives."""
        return run_under(self.scenario, self.shakings)


@dataclass
class Records:
    """The shakings that were last read. They are read again only if that could change them."""

    _state: object = None
    _shakings: list[Shaking] = field(default_factory=list)

    def of(self, scenario: Scenario) -> list[Shaking]:
        slope, options = scenario.given_slope, scenario.analysis.options
        state = (
            [{k: v for k, v in motion if k not in SCALING_KEYS} for motion in scenario.motions],
            list(stamps(scenario)),
            (slope.dip_direction_deg is None, slope.feels_vertical(options), scenario.map is None),
        )
        if state != self._state:
            try:
                self._shakings, self._state = load_shakings(scenario), state
            except InputError as error:
                place = _failing_place(scenario)
                raise InputError(*(_keyed(one, place) for one in error.problems)) from None
        return self._shakings


def attempt(document: Document, records: Records) -> Answer:
    """The answer, or the InputError that `slidesim run` would give."""
    scenario = document.scenario()
    scenario.require("slope")
    scenario.require_values()
    shakings = records.of(scenario)
    result = run_under(scenario, shakings, with_range=False)
    facts = {str(name): float(one.values) for name, one in result.variables.items() if not one.ndim}
    return Answer(scenario, shakings, result, scenario.given_slope.sketch(facts))


def stamps(scenario: Scenario) -> Iterator[Stamp]:
    """Those of the scenario's records."""
    for motion in scenario.motions:
        for name in motion.given(*FILE_KEYS).values():
            with suppress(InputError):
                yield stamp_of(scenario.path(name))


def _failing_place(scenario: Scenario) -> str:
    for number, motion in enumerate(scenario.motion if isinstance(scenario.motion, list) else ()):
        try:
            load_shakings(scenario.model_copy(update={"motion": motion}))
        except InputError:
            return f"motion.{number + 1}"
    return "motion"


def _keyed(problem: Message, place: str) -> Message:
    """A reader names its own argument, which is a key of the motion that failed."""
    named = problem.data.get("key") or problem.data.get("argument")
    key = _ASKS.get(problem.code) or (named if isinstance(named, str) else "file")
    return problem.reworded(problem, key=f"{place}.{key.rpartition('.')[2]}")


_ASKS = {
    "unit-missing": "units",
    "unit-unknown": "units",
    "unit-conflict": "units",
    "time-step-missing": "dt_s",
    "channel-needed": "channel",
    "raw-counts": "inventory",
}
