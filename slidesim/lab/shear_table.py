"""The `[test]` table of a scenario: a direct shear test."""

import math
from collections.abc import Iterator
from typing import TypeVar

from pydantic import Field

from slidesim.core.tables import Table

_MOST_STRESS = 1000  # MPa
_LONGEST_SLIP = 1e5  # mm


_T = TypeVar("_T", float, str)


def _listed(value: _T | list[_T] | None) -> list[_T]:
    return value if isinstance(value, list) else [] if value is None else [value]


class ShearTest(Table):
    """A virtual direct shear test, which starts from the mated position.

    Each argument is the key of that name in `[test]`, with its unit in its name.

    Examples
    --------
    >>> slidesim.ShearTest(normal_stress_mpa=[1, 3], path_mm=[10, -10, 0], cycles=2).cycles
    2
    """

    normal_stress_mpa: float | list[float] = Field(
        description="Normal stress before shearing, above 0; or a list, for one test at each."
    )
    normal_stiffness_mpa_per_mm: float = Field(
        default=0.0,
        ge=0,
        le=1e6,
        description="Normal stress that each mm of dilation adds. 0 is constant normal load.",
    )
    path_mm: list[float] = Field(
        default=[10.0, -10.0, 0.0],
        min_length=1,
        description="Turning points of one cycle, such as [10, -10, 0]; [8] shears one way.",
    )
    cycles: int = Field(
        default=1, ge=1, le=10_000, description="Number of times that the test follows path_mm."
    )
    rate_mm_s: float = Field(
        default=0.5, ge=0, description="Shear rate, which sets the velocity factor γ. 0 is static."
    )
    step_mm: float | None = Field(
        default=None, gt=0, description="Longest step. Default: 0.02 mm, or less on a short path."
    )
    measurements: str | list[str] | None = Field(
        default=None,
        description="A table of measurements to draw under the results, or a list of them.",
    )

    @property
    def normal_stresses_mpa(self) -> list[float]:
        return _listed(self.normal_stress_mpa)

    @property
    def measurement_files(self) -> list[str]:
        return _listed(self.measurements)

    def conflicts(self) -> Iterator[str]:
        stresses = self.normal_stresses_mpa
        if not stresses:
            yield "normal_stress_mpa is an empty list; give at least one stress"
        for stress in stresses:
            if not math.isnan(stress) and not 0 < stress <= _MOST_STRESS:
                yield f"normal_stress_mpa is {stress:g}, but must be above 0 and at most 1000"
        if not any(self.path_mm):
            yield "path_mm never leaves 0; give turning points such as [10, -10, 0]"
        elif max(map(abs, self.path_mm)) > _LONGEST_SLIP:
            yield f"path_mm must stay within ±{_LONGEST_SLIP:,.0f} mm"
        elif self.cycles > 1 and len(set(self.path_mm)) == 1:
            end = self.path_mm[0]
            yield (
                f"path_mm has one turning point, so a second cycle goes nowhere; set cycles = 1, "
                f"or go back, as in [{end:g}, 0]"
            )
