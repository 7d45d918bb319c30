"""The `[analysis]` table: which equations are solved, and how."""

import math
from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from slidesim.core.errors import InputError
from slidesim.core.tables import Table
from slidesim.geometry.base import Slope
from slidesim.geometry.body import Options
from slidesim.geometry.linked_slope import LinkedSlope


class Analysis(Table):
    """How the block is solved. Every key is optional."""

    sliding: Literal["two-way", "downslope", "free"] | None = Field(
        default=None,
        description='The directions in which the mass can slide. "free" adds sliding along '
        'the strike. Default: "two-way", but "downslope" for a wedge, a section, '
        "and a newmark slope with no thrust angle.",
    )
    shaking: Literal["horizontal", "parallel"] = Field(
        default="horizontal",
        description='Direction of the shaking. "parallel" applies the record along the '
        "sliding plane.",
    )
    method: Literal["rigid", "decoupled", "coupled"] = Field(
        default="rigid",
        description='"rigid" is Newmark\'s block. "decoupled" and "coupled" treat the mass as '
        "a flexible layer.",
    )
    scheme: Literal["exact", "slammer"] = Field(
        default="exact",
        description='Time integration. "slammer" gives the same numbers as USGS SLAMMER, with '
        "its time-step errors.",
    )
    seismic_coefficient: float | None = Field(
        default=None, ge=0, le=10, description="kh for a pseudostatic factor of safety."
    )
    runout_m: float | None = Field(
        default=None, gt=0, le=1e5, description="Follow a collapse until it has slid this far."
    )
    model_range: bool = Field(
        default=True,
        description="Also repeat a run with the other reasonable modelling choices, and give "
        "the range of the slip.",
    )
    estimates: bool | list[str] = Field(
        default=False,
        description="Show published regressions beside a run: true, or a list of their names.",
    )
    magnitude: float | None = Field(
        default=None, gt=0, le=10, description="Moment magnitude, for the regressions that need it."
    )

    @property
    def flexible(self) -> bool:
        return self.method in ("decoupled", "coupled")

    @property
    def options(self) -> Options:
        runout = math.inf if self.runout_m is None else self.runout_m
        return Options(self.sliding, self.shaking == "parallel", self.method, self.scheme, runout)

    def conflicts(self) -> Iterator[str]:
        if not isinstance(self.estimates, list):
            return
        from slidesim.empirical import model_named

        for name in self.estimates:
            try:
                model = model_named(name)
            except InputError as error:
                yield f"estimates: {error}"
            else:
                if "magnitude" in model.inputs and self.magnitude is None:
                    yield f"estimates: {model.name} needs magnitude; add it"

    def conflicts_on(self, slope: Slope) -> Iterator[str]:
        """What this slope lacks for the method, or rules out."""
        yield from slope.conflicts_with(self.options)
        if not self.flexible or isinstance(slope, LinkedSlope):
            return
        for key, value, meaning in (
            ("height_m", slope.height(), "the height of the sliding mass"),
            ("vs_m_s", slope.vs_m_s, "the shear-wave velocity of the sliding mass"),
        ):
            if value is None:
                yield f'analysis.method = "{self.method}" needs slope.{key}, {meaning}; add it'
