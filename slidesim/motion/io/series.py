"""A channel as its file gives it, and the one way from there to the fields of a `Record`."""

import math
from dataclasses import dataclass, field
from datetime import datetime
from numbers import Real
from typing import Self, TypedDict

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Datum, Message
from slidesim.core.units import FloatArray
from slidesim.motion.io import units
from slidesim.motion.io.directions import UNKNOWN, Direction, direction
from slidesim.motion.io.size_limit import check_size
from slidesim.motion.io.time_steps import even_step, resample_uneven

_STEP_RANGE = (1e-6, 1.0)  # s
_LARGEST_G = 1e12  # far past any mistake of unit, and short of overflow when squared


class RecordFields(TypedDict):
    acceleration_g: FloatArray
    dt_s: float
    channel: str
    azimuth_deg: float | None
    vertical: bool
    start_time: datetime | None
    notes: tuple[str, ...]


@dataclass
class Series:
    """What a reader found. Whatever the file does not state is left empty."""

    values: FloatArray
    unit: str = ""
    dt_s: float | None = None
    times: FloatArray | None = None  # s, checked, in place of a step
    channel: str = ""
    direction: Direction = UNKNOWN
    start_time: datetime | None = None
    stated_peak: float | None = None  # in `unit`
    customary_unit: str = ""  # what the format uses without saying so
    notes: list[str] = field(default_factory=list)

    def named(self, channel: str) -> Self:
        """Give it this name, and the direction that the name tells."""
        self.channel, self.direction = channel, direction(channel)
        return self

    def warn(self, code: str, text: str, **data: Datum) -> None:
        self.notes.append(Message(code, text, **data))

    def settled(self, given_units: str | None, dt_s: float | None) -> RecordFields:
        """A record's fields, once the file's unit and step are reconciled with the user's."""
        if self.values.size < 2:
            raise InputError(
                f"has {self.values.size} samples, and a record needs at least 2",
                code="too-few-points",
            )
        check_size(self.values.size)

        problems: list[str] = []
        try:
            size = self._size_in_g(given_units)
        except InputError as error:
            problems += error.problems
        try:
            values, step = self._even(dt_s)
        except InputError as error:
            problems += error.problems
        if problems:
            raise InputError(*problems)

        peak = float(np.abs(values).max())
        if _LARGEST_G < peak * size < math.inf:
            raise InputError(
                f"holds {peak:.3g}, which is no acceleration. Mend or remove it", code="bad-samples"
            )
        # Headers round their peak, some to 0.001 g.
        if self.stated_peak and abs(peak - abs(self.stated_peak)) > 0.05 * peak + 0.0006 / size:
            self.warn(
                "header-disagrees",
                f"the header's peak is {abs(self.stated_peak) * size:.3g} g, but the data's is "
                f"{peak * size:.3g} g. The data were used; check that they are whole and "
                "unscaled",
            )
        return RecordFields(
            acceleration_g=values * (-size if self.direction.downward else size),
            dt_s=step,
            channel=self.channel,
            azimuth_deg=self.direction.azimuth_deg,
            vertical=self.direction.vertical,
            start_time=self.start_time,
            notes=tuple(self.notes),
        )

    def _size_in_g(self, given_units: str | None) -> float:
        if quantity := units.other_quantity(self.unit):
            raise units.not_acceleration(quantity)
        stated = units.size_in_g(self.unit)
        if given_units is not None:
            given = units.given_size_in_g(given_units)
            if stated and not math.isclose(given, stated):
                raise InputError(
                    f"states its unit as {self.unit}, which contradicts {given_units} from "
                    f"`units`. Leave that out, or correct the file",
                    code="unit-conflict",
                    argument="units",
                )
            if self.unit and not stated:
                text = f"its unit {self.unit!r} is unknown, and was read as {given_units}"
                self.warn("unit-assumed", text)
            return given
        if stated:
            return stated
        if self.customary_unit:
            self.warn(
                "unit-assumed",
                f"it states no unit, and was read in {self.customary_unit} as is usual in this "
                f"format. Give `units` to confirm or change that",
                argument="units",
            )
            return units.given_size_in_g(self.customary_unit)
        found = f"has the unknown unit {self.unit!r}" if self.unit else "states no unit"
        raise InputError(
            f"{found} (its largest value is {np.abs(self.values).max():.4g}). Give "
            f"`units`: {units.USUAL_UNITS}",
            code="unit-missing",
            argument="units",
        )

    def _even(self, given: float | None) -> tuple[FloatArray, float]:
        if given is not None and not (isinstance(given, Real) and 0 < given < math.inf):
            raise InputError(
                f"dt_s is {given!r}, but must be a number above 0",
                code="bad-value",
                argument="dt_s",
            )
        values, step = self.values, self.dt_s
        if self.times is not None and (step := even_step(self.times)) is None:
            if given is not None:
                raise InputError(
                    "has its own uneven times, which contradict dt_s. Leave that out",
                    code="bad-time-step",
                    argument="dt_s",
                )
            values, step, note = resample_uneven(self.times, values)
            self.warn("resampled", note, step_s=step)
        if step is None:
            if given is None:
                raise InputError(
                    "states no time step. Give dt_s, in seconds",
                    code="time-step-missing",
                    argument="dt_s",
                )
            step = given
        if not _STEP_RANGE[0] <= step <= _STEP_RANGE[1]:
            raise InputError(
                f"a time step of {step:g} s is not an accelerogram's. Give the step in seconds, "
                "or head a time column in milliseconds `time (ms)`",
                code="bad-time-step",
                step_s=step,
            )
        if given is not None and not math.isclose(given, step, rel_tol=1e-4):
            raise InputError(
                f"has a step of {step:g} s, which contradicts {given:g} s from dt_s. "
                "Leave that out; `resample_dt_s` in [motion] changes the step",
                code="bad-time-step",
                step_s=step,
                argument="dt_s",
            )
        return values, step
