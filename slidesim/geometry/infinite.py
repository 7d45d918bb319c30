"""The infinite slope."""

import cmath
import math
from collections.abc import Mapping
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from slidesim.core.units import WATER_UNIT_WEIGHT, Values
from slidesim.geometry.base import PlanarSlope
from slidesim.geometry.sketch import Panel, Shape, Sketch, sliding_plane


class InfiniteSlope(PlanarSlope):
    """A slab of even thickness on a long plane. The default."""

    description: ClassVar[str] = (
        "The mass is a slab of even thickness on a long plane. The shaking changes the normal "
        "stress on the plane as well as the drive, unless it is applied along it."
    )

    geometry: Literal["infinite"] = "infinite"
    thickness_m: float = Field(gt=0, le=1e4, description="Thickness, normal to the plane.")
    water_ratio: float = Field(
        default=0.0,
        ge=0,
        le=1,
        description="Part of the thickness that is below the water table: 0 is dry, and 1 is "
        "saturated.",
    )

    def mean_thickness(self) -> Values:
        return self.thickness_m

    def height(self) -> Values:
        return self.thickness_m if self.height_m is None else self.height_m

    def other_stresses(self) -> tuple[Values, Values]:
        head = self.water_ratio * self.thickness_m * np.cos(np.radians(self.dip_deg))
        return 0.0, -WATER_UNIT_WEIGHT * head

    def sketch(self, facts: Mapping[str, float]) -> Sketch:
        thickness = self.thickness_m
        across = cmath.rect(thickness, math.radians(90 + self.dip_deg))
        foot = complex(-across.real, thickness / 2)
        head = foot - 6j * across
        label = f"sliding mass, {thickness:.3g} m thick"
        shapes = [
            Shape("mass", [foot, head, head + across, foot + across], label),
            Shape("bed", [foot, head, head.real, foot.real]),
            sliding_plane(foot, head, self.dip_deg),
        ]
        if water := self.water_ratio * across:
            label = f"water table, {abs(water):.3g} m above the plane"
            shapes.append(Shape("water_table", [foot + water, head + water], label))
        return Sketch([Panel(shapes)], "A length of the infinite slope, to scale.")
