"""Plane failure, after Hoek & Bray (1981)."""

import cmath
import math
from collections.abc import Iterator, Mapping
from typing import ClassVar, Literal, cast

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.units import KILO, WATER_UNIT_WEIGHT, Values
from slidesim.geometry.base import PlanarSlope
from slidesim.geometry.body import Options
from slidesim.geometry.sketch import Panel, Shape, Sketch, sliding_plane

HOEK_AND_BRAY = {
    "Hoek & Bray (1981)": "Rock Slope Engineering, 3rd edition. Institution of Mining and "
    "Metallurgy, London."
}


class PlaneFailure(PlanarSlope):
    """Hoek & Bray's plane failure: a block on a plane through the toe."""

    description: ClassVar[str] = (
        "The mass is the plane failure of Hoek & Bray (1981): a block on a plane through the toe, "
        "with any tension crack, water and anchors as static forces."
    )
    references: ClassVar[Mapping[str, str]] = HOEK_AND_BRAY

    geometry: Literal["plane"] = "plane"
    dip_deg: float = Field(gt=0, lt=90, description="Dip of the sliding plane, β.")
    face_height_m: float = Field(gt=0, le=1e4, description="Height of the face, toe to crest.")
    face_angle_deg: float = Field(gt=0, le=90, description="Angle of the face from horizontal.")
    top_angle_deg: float = Field(
        default=0.0, ge=0, lt=90, description="Slope of the ground behind the crest."
    )
    crack_depth_m: float = Field(
        default=0.0,
        ge=0,
        description="Depth of the vertical tension crack, from the top surface. If the crack "
        "opens in the face, measure from the level of the crest. 0 means no "
        "crack.",
    )
    crack_water_ratio: float = Field(
        default=0.0,
        ge=0,
        le=1,
        description="Depth of water in the tension crack, divided by the height of the crack.",
    )
    anchor_force_kn_per_m: float = Field(
        default=0.0, ge=0, description="Tension in the anchors, per metre along the face."
    )
    anchor_angle_deg: float = Field(
        default=0.0, ge=-90, le=90, description="Plunge of the anchors below the horizontal."
    )

    def _crest(self) -> Values:
        """Its distance from the toe."""
        return cast(Values, self.face_height_m / np.tan(np.radians(self.face_angle_deg)))

    def _foot(self) -> Values:
        """The height of the base's upper end, which is the crack's foot."""
        level = self.face_height_m - self.crack_depth_m
        dip, top = np.tan(np.radians(self.dip_deg)), np.tan(np.radians(self.top_angle_deg))
        return cast(
            Values, level + top * np.maximum(level - dip * self._crest(), 0.0) / (dip - top)
        )

    def _base_length(self) -> Values:
        return cast(Values, self._foot() / np.sin(np.radians(self.dip_deg)))

    def _section(self) -> tuple[Values, Values]:
        """The block's area, and the height of the crack, which may open in the face."""
        foot = self._foot()
        reach = foot / np.tan(np.radians(self.dip_deg))
        face_slope = np.tan(np.radians(self.face_angle_deg))
        top = np.minimum(reach * face_slope, self.face_height_m)
        behind = np.maximum(reach - self._crest(), 0.0)
        rise = behind * np.tan(np.radians(self.top_angle_deg))
        area = top * reach - top**2 / (2 * face_slope) - foot * reach / 2 + rise * behind / 2
        return area, top + rise - foot

    def mean_thickness(self) -> Values:
        return self._section()[0] / self._base_length()

    def other_stresses(self) -> tuple[Values, Values]:
        """Water pressure falls linearly from the crack's foot to the toe."""
        dip, length = np.radians(self.dip_deg), self._base_length()
        head = self.crack_water_ratio * self._section()[1]
        uplift = WATER_UNIT_WEIGHT * head / 2
        thrust = WATER_UNIT_WEIGHT * head**2 / 2 / length
        anchor = self.anchor_force_kn_per_m * KILO / length
        to_plane = dip + np.radians(self.anchor_angle_deg)
        return (
            thrust * np.cos(dip) - anchor * np.cos(to_plane),
            anchor * np.sin(to_plane) - uplift - thrust * np.sin(dip),
        )

    def conflicts(self) -> Iterator[str]:
        yield from super().conflicts()
        if np.any(self.face_angle_deg <= self.dip_deg):
            yield (
                "face_angle_deg must be steeper than dip_deg, or the plane does not daylight. "
                'For a plane that does not come out of the face, use geometry = "section"'
            )
        if np.any(self.top_angle_deg >= self.dip_deg):
            yield "top_angle_deg must be below dip_deg, or the plane never reaches the ground"
        if np.any(self.crack_depth_m >= self.face_height_m):
            yield "crack_depth_m must be less than face_height_m"

    def cautions(self, options: Options) -> Iterator[Caution]:
        yield from super().cautions(options)
        dry = "without crack_depth_m: the slope is analysed dry"
        yield from self.idle("crack_water_ratio", dry, self.crack_depth_m == 0)
        unanchored = self.anchor_force_kn_per_m == 0
        yield from self.idle("anchor_angle_deg", "without anchor_force_kn_per_m", unanchored)

    def sketch(self, facts: Mapping[str, float]) -> Sketch:
        height, dip = self.face_height_m, math.radians(self.dip_deg)
        crest = complex(height / math.tan(math.radians(self.face_angle_deg)), height)
        foot, crack = cmath.rect(float(self._base_length()), dip), float(self._section()[1])
        top = foot + 1j * crack
        behind = foot.real > crest.real  # else the crack opens in the face
        left, right = -0.4 * height, max(foot.real, crest.real) + 0.4 * height
        base = -0.15j * height
        end = crest + (right - crest.real) * complex(1, math.tan(math.radians(self.top_angle_deg)))
        label = f"sliding mass, under a face\n{height:.3g} m high at {self.face_angle_deg:.3g}°"
        shapes = [
            Shape("mass", [0, foot, top, *[crest] * behind], label),
            Shape("bed", [left, 0, crest, end, right + base, left + base]),
            sliding_plane(0, foot, self.dip_deg),
        ]
        if self.crack_depth_m > 0:
            shapes.append(Shape("crack", [foot, top], f"crack, {crack:.3g} m high"))
            if water := self.crack_water_ratio * crack:
                label = f"water, {water:.3g} m deep"
                shapes.append(Shape("water", [foot, foot + 1j * water], label))
        caption = "The plane failure, to scale."
        if force := self.anchor_force_kn_per_m:
            plunge, head = math.radians(self.anchor_angle_deg), (crest if behind else top) / 2
            gap = (head * cmath.rect(1, -dip)).imag
            length = min(gap / max(math.sin(dip + plunge), 0.1) + 0.15 * height, height)
            tip = head + cmath.rect(length, -plunge)
            shapes.append(Shape("anchor", [head, tip], f"anchors, {force:,.0f} kN/m"))
            caption += " The anchors' place and length are not."
        return Sketch([Panel(shapes)], caption)
