"""The `[selection]` table: a library of records, and the spectrum that a suite is to match."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from slidesim.core.errors import InputError, suggest
from slidesim.core.messages import Message
from slidesim.core.tables import Table
from slidesim.motion.io.units import USUAL_UNITS, size_in_g
from slidesim.scenario.motion_table import FileName
from slidesim.scenario.table_errors import build_table, shown
from slidesim.scenario.target_tables import CODES, Earthquake, Target

Limits = Annotated[
    list[float], BeforeValidator(lambda value: list(value) if isinstance(value, tuple) else value)
]

FILTERS = ("magnitude", "distance_km", "vs30_m_s", "pga_g", "pgv_cm_s", "arias_m_s", "d5_95_s")
PERIOD_RANGE = (0.01, 10.0)  # s, as in the index


class Selection(Table):
    """Which records `select` may take, and what it matches them to."""

    library: FileName | list[FileName] = Field(
        description="A folder of records, searched to any depth; a pattern; or a list of these."
    )
    target: FileName | dict[str, float | int | str | bool] = Field(
        description="A table of period and Sa, a code's spectrum, or an earthquake."
    )
    count: int = Field(default=11, ge=1, le=1000, description="Records, or pairs, in the suite.")
    period_s: Limits = Field(
        default=[0.1, 2.0], description="Shortest and longest period to match."
    )
    scale: Limits = Field(default=[0.25, 4.0], description="Least and greatest scale factor.")
    component: Literal["single", "rotd50", "rotd100"] = Field(
        default="single",
        description="Match each horizontal component alone, or the two of a recording as a pair.",
    )
    max_per_event: int | None = Field(
        default=None,
        ge=1,
        description="Most records from one earthquake. Default: 3, or more if needed.",
    )
    match_spread: bool = Field(
        default=True, description="Match the target's spread, if it has one."
    )
    meet_rule: bool = Field(
        default=False, description="Raise all factors until the mean meets the code's rule."
    )
    magnitude: Limits | None = Field(
        default=None, description="Take only magnitudes in this range, as [low, high]."
    )
    distance_km: Limits | None = Field(
        default=None, description="Take only distances to the rupture in this range."
    )
    vs30_m_s: Limits | None = Field(
        default=None, description="Take only stations with Vs30 in this range."
    )
    pga_g: Limits | None = Field(
        default=None, description="Take only records with an unscaled PGA in this range."
    )
    pgv_cm_s: Limits | None = Field(
        default=None, description="Take only records with an unscaled PGV in this range."
    )
    arias_m_s: Limits | None = Field(
        default=None,
        description="Take only records with an unscaled Arias intensity in this range.",
    )
    d5_95_s: Limits | None = Field(
        default=None, description="Take only records with a significant duration in this range."
    )
    catalogue: FileName | None = Field(
        default=None, description="Your table of each file's event, magnitude, distance and Vs30."
    )
    units: str | None = Field(default=None, description="Unit, for files that do not state it.")
    dt_s: float | None = Field(default=None, gt=0, description="Time step, for files with none.")
    inventory: FileName | None = Field(
        default=None,
        description="StationXML file with the instrument's response, for a record in counts.",
    )

    @property
    def places(self) -> list[str]:
        return self.library if isinstance(self.library, list) else [self.library]

    def typed_target(self) -> Target | str:
        """The code or the earthquake, or else the name of the table."""
        if not isinstance(self.target, dict):
            return self.target
        keys = {key.lower(): value for key, value in self.target.items()}
        model: type[Target] = Earthquake
        if "code" in keys:
            code = "".join(filter(str.isalnum, str(keys["code"]).lower()))
            named = [name for name in CODES if name.replace("_", "") == code]
            if not named:
                text = f"target.code is {shown(keys['code'])}; {suggest(str(keys['code']), CODES)}"
                raise InputError(text, code="bad-target")
            keys["code"], model = named[0], CODES[named[0]]
        elif "magnitude" not in keys:
            text = f"target needs code ({', '.join(CODES)}), or magnitude for an earthquake"
            raise InputError(text, code="bad-target")
        table, problems = build_table(model, keys, "target")
        if problems:
            raise InputError(*problems, code="bad-target")
        return table

    def conflicts(self) -> Iterator[str]:
        for key in ("period_s", "scale", *FILTERS):
            ends = getattr(self, key)
            if not isinstance(ends, list):
                continue
            if len(ends) != 2 or not 0 <= ends[0] <= ends[1]:
                yield _bad(key, ends, "two numbers, 0 or above, with the lower first")
            elif key == "scale" and ends[0] == 0:
                yield _bad(key, ends, "above 0, such as [0.25, 4]")
            elif key == "period_s" and (ends[0] < PERIOD_RANGE[0] or ends[1] > PERIOD_RANGE[1]):
                yield _bad(key, ends, "within 0.01 and 10 s. For the PGA, start at 0.01")
        if self.library in ([], ""):
            yield _bad("library", self.library, "a folder, a pattern or a list of them")
        if isinstance(self.units, str) and size_in_g(self.units) is None:
            yield _bad("units", self.units, f"one of {USUAL_UNITS}")
        try:
            self.typed_target()
        except InputError as error:
            yield from error.problems


def _bad(key: str, value: object, wanted: str) -> Message:
    return Message("bad-value", f"{key} is {shown(value)}, but must be {wanted}", key=key)
