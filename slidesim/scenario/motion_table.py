"""The `[motion]` table: which record shakes the slope, and how it is scaled."""

import os
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, InstanceOf
from pydantic.json_schema import SkipJsonSchema

from slidesim.core.tables import Keys
from slidesim.motion import Processing, Record

FileName = Annotated[
    str,
    BeforeValidator(lambda value: os.fspath(value) if isinstance(value, os.PathLike) else value),
]

SOURCE_KEYS = ("file", "north", "east")
FILE_KEYS = (*SOURCE_KEYS, "vertical", "inventory")
SCALING_KEYS = ("scale", "scale_to_pga_g", "scale_to_pgv_cm_s", "scale_to_arias_m_s")


class Motion(Processing):
    """One earthquake's shaking. Several such tables, as `[[motion]]`, are a sequence."""

    file: FileName | None = Field(default=None, description="The record, in any known format.")
    north: FileName | None = Field(
        default=None, description="In place of file: the north component."
    )
    east: FileName | None = Field(
        default=None, description="The east component, which goes with north."
    )
    vertical: FileName | None = Field(default=None, description="Vertical component, up positive.")
    record: SkipJsonSchema[InstanceOf[Record] | None] = Field(default=None, exclude=True)
    channel: str | int | None = Field(
        default=None, description="Name or number of one channel in a file with several."
    )
    use_vertical: bool = Field(default=True, description="Use the vertical, if there is one.")
    units: str | None = Field(
        default=None,
        description="Unit of acceleration, such as g or cm/s2, if the file does not state it.",
    )
    dt_s: float | None = Field(default=None, gt=0, description="Time step, if the file has none.")
    inventory: FileName | None = Field(
        default=None,
        description="StationXML file with the instrument's response, for a record in counts.",
    )
    polarity: Literal["both", "normal", "inverse"] = Field(
        default="both", description="Sign of a single record: normal is kh = +a/g."
    )
    scale: float | None = Field(default=None, gt=0, description="Multiply by this factor.")
    scale_to_pga_g: float | None = Field(default=None, gt=0, le=10, description="Scale to a PGA.")
    scale_to_pgv_cm_s: float | None = Field(default=None, gt=0, description="Scale to a PGV.")
    scale_to_arias_m_s: float | None = Field(
        default=None, gt=0, description="Scale to an Arias intensity."
    )

    def given(self, *keys: str) -> Keys:
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}

    def conflicts(self) -> Iterator[str]:
        yield from super().conflicts()
        sources = list(self.given("file", "record", "north", "east"))
        if not sources:
            yield "no record is named; give file, or north and east"
        elif sources not in (["file"], ["record"], ["north", "east"]):
            yield f"give file alone, or north and east together; found {' and '.join(sources)}"
        if self.channel is not None and sources == ["north", "east"]:
            yield "channel picks from a file, and does not go with north and east; remove it"
        if len(scalings := self.given(*SCALING_KEYS)) > 1:
            yield f"{' and '.join(scalings)} each scale the record; keep one"
