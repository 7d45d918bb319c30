"""What a fit is told, and what it finds. Fits work in the laboratory's MPa, mm and degrees."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field

from slidesim.core.errors import InputError, suggest
from slidesim.core.messages import Message
from slidesim.core.tables import Table
from slidesim.core.units import MPA, FloatArray, IntArray
from slidesim.lab.columns import Columns

JointKeys = dict[str, str | float | None]

OWN_NORMAL_STRESS = Message(
    "idle-key",
    "The file's own normal stress is used, not normal_stress_mpa.",
    argument="normal_stress_mpa",
)


class Known(Table):
    """What is known of the joint and the test, apart from the data."""

    normal_stress_mpa: float | None = Field(default=None, gt=0, le=1000)
    jcs_mpa: float | None = Field(default=None, gt=0, le=1000)
    basic_friction_deg: float | None = Field(default=None, gt=0, lt=90)
    residual_friction_deg: float | None = Field(default=None, gt=0, lt=90)
    undulation_deg: float | None = Field(default=None, ge=0, lt=90)
    sample_length_m: float | None = Field(default=None, gt=0)
    rate_mm_s: float | None = Field(default=None, ge=0)

    @classmethod
    def checked(cls, values: Mapping[str, float | None]) -> Self:
        for key in values.keys() - cls.model_fields.keys():
            raise InputError(
                f"a fit takes no {key}; {suggest(key, cls.model_fields)}",
                code="unknown-name",
                key=key,
            )
        return cls().with_values({k: float(v) for k, v in values.items() if v is not None})

    def keys(self, *names: str) -> dict[str, float | None]:
        return {name: getattr(self, name) for name in names}


class Estimate(NamedTuple):
    value: float
    standard_error: float  # infinite if the data say nothing of it


class Curve(NamedTuple):
    """A model at the fit's `grid`, and how well it follows the data."""

    name: str
    values: FloatArray
    r_squared: float
    parameters: dict[str, float]


class Points(NamedTuple):
    """The data, and the finer `grid` on which the curves are drawn."""

    x_label: str
    y_label: str
    x: FloatArray
    y: FloatArray
    grid: FloatArray
    curve: IntArray | None = None  # which of the curves each point lies on, if the law has several


class Fit(NamedTuple):
    parameters: dict[str, Estimate]  # by their keys in `[joint]`
    joint: JointKeys  # the whole table; None where the user must still give a value
    points: Points
    curves: list[Curve]  # the law's, and then those to compare it with
    warnings: Sequence[Message] = ()

    @property
    def r_squared(self) -> float:
        return self.curves[0].r_squared


def before_reversal(slip: FloatArray, reach: float, columns: Columns) -> FloatArray:
    """Displacements in mm, up to where they turn back by more than a twentieth of `reach`."""
    if (back := np.flatnonzero(np.maximum.accumulate(slip) - slip > 0.05 * reach)).size:
        slip = slip[: slip[: back[0]].argmax() + 1]
        text = f"The displacement turns back at {slip[-1]:.4g} mm. Only the rows before are fitted."
        columns.warn("data-left-out", text)
    return slip


def with_normal_stress(columns: Columns, known: Known, *quantities: str) -> list[FloatArray]:
    """These columns in SI, and then the normal stress: from its column, or else as given."""
    if columns.has("normal stress"):
        stress = columns.whole("normal stress")
        columns.require("normal stress", stress > 0, "must be above 0")
        given = known.normal_stress_mpa
        if given is not None and np.any(np.abs(stress / MPA - given) > 0.01 * given):
            columns.warnings.append(OWN_NORMAL_STRESS)
        return columns.read(*quantities, "normal stress")
    values = columns.read(*quantities)
    if known.normal_stress_mpa is None:
        remedy = "add one such as 'Normal stress (MPa)', or give normal_stress_mpa"
        raise columns.lacks(f"the normal stress; {remedy}", argument="normal_stress_mpa")
    return [*values, np.full_like(values[0], known.normal_stress_mpa * MPA)]
