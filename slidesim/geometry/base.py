"""The `[slope]` table: each geometry turns its keys into the loads on the sliding plane."""

from abc import abstractmethod
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.units import KILO, WATER_UNIT_WEIGHT
from slidesim.geometry.flexible_mass import FlexibleMass
from slidesim.geometry.loads import Loads
from slidesim.geometry.yield_level import ConstantYield, TabulatedYield


class Slope(FlexibleMass):
    """What every geometry has."""

    geometry: str
    dip_direction_deg: float | None = Field(
        default=None,
        ge=0,
        le=360,
        description="Azimuth down the dip, clockwise from north. For oriented components.",
    )

    @abstractmethod
    def loads(self, parallel: bool = False) -> Loads:
        """The stresses on the plane; `parallel` applies the record along it."""

    def cautions(self) -> Iterator[Caution]:
        yield from ()


class JointedSlope(Slope):
    """A block on a joint."""

    dip_deg: float = Field(ge=0, lt=90, description="Dip of the sliding plane, β.")
    unit_weight_kn_m3: float = Field(gt=0, le=100, description="Unit weight of the sliding mass.")

    @abstractmethod
    def mean_thickness(self) -> Any:
        """The block's volume over the area of its base, in m."""

    @abstractmethod
    def other_stresses(self) -> tuple[Any, Any]:
        """What water and anchors add to τd and σn, in Pa."""

    def loads(self, parallel: bool = False) -> Loads:
        weight = self.unit_weight_kn_m3 * KILO * self.mean_thickness()
        dip = np.radians(self.dip_deg)
        along, across = weight * np.sin(dip), weight * np.cos(dip)
        drive, normal = self.other_stresses()
        if parallel:
            return Loads(weight, along + drive, weight, 0.0, across + normal, 0.0, 0.0)
        return Loads(weight, along + drive, across, along, across + normal, -along, across)

    def cautions(self) -> Iterator[Caution]:
        yield Caution(
            "unit_weight_kn_m3 is {}, lighter than water. Is it a density in t/m³?",
            self.unit_weight_kn_m3 * KILO < WATER_UNIT_WEIGHT,
            self.unit_weight_kn_m3,
        )


class InfiniteSlope(JointedSlope):
    """A slab of even thickness on a long plane. The default."""

    geometry: Literal["infinite"] = "infinite"
    thickness_m: float = Field(gt=0, le=1e4, description="Thickness, normal to the plane.")
    water_ratio: float = Field(
        default=0.0, ge=0, le=1, description="Share of the thickness below the water table."
    )

    def mean_thickness(self) -> Any:
        return self.thickness_m

    def height(self) -> Any:
        return self.thickness_m if self.height_m is None else self.height_m

    def other_stresses(self) -> tuple[Any, Any]:
        head = self.water_ratio * self.thickness_m * np.cos(np.radians(self.dip_deg))
        return 0.0, -WATER_UNIT_WEIGHT * head


class PlaneFailure(JointedSlope):
    """Hoek & Bray's plane failure: a wedge under level ground, on a plane through the toe."""

    geometry: Literal["plane"] = "plane"
    dip_deg: float = Field(gt=0, lt=90, description="Dip of the sliding plane, β.")
    face_height_m: float = Field(gt=0, le=1e4, description="Height of the face, toe to crest.")
    face_angle_deg: float = Field(gt=0, le=90, description="Angle of the face from horizontal.")
    crack_depth_m: float = Field(
        default=0.0, ge=0, description="Depth of a vertical tension crack's foot below the crest."
    )
    crack_water_ratio: float = Field(
        default=0.0, ge=0, le=1, description="Share of the crack's height that holds water."
    )
    anchor_force_kn_per_m: float = Field(
        default=0.0, ge=0, description="Tension in the anchors, per metre along the face."
    )
    anchor_angle_deg: float = Field(
        default=0.0, ge=-90, le=90, description="Plunge of the anchors below the horizontal."
    )

    def _base_length(self) -> Any:
        return (self.face_height_m - self.crack_depth_m) / np.sin(np.radians(self.dip_deg))

    def _section(self) -> tuple[Any, Any]:
        """The block's area, and the height of the crack, which may open in the face."""
        foot = self.face_height_m - self.crack_depth_m
        reach = foot / np.tan(np.radians(self.dip_deg))
        face_slope = np.tan(np.radians(self.face_angle_deg))
        top = np.minimum(reach * face_slope, self.face_height_m)
        return top * reach - top**2 / (2 * face_slope) - foot * reach / 2, top - foot

    def mean_thickness(self) -> Any:
        return self._section()[0] / self._base_length()

    def other_stresses(self) -> tuple[Any, Any]:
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
            yield "face_angle_deg must be steeper than dip_deg, or the plane does not daylight"
        if np.any(self.crack_depth_m >= self.face_height_m):
            yield "crack_depth_m must be less than face_height_m"

    def cautions(self) -> Iterator[Caution]:
        yield from super().cautions()
        yield Caution(
            "crack_water_ratio has no effect without crack_depth_m: the slope is analysed dry.",
            (self.crack_water_ratio > 0) & (self.crack_depth_m == 0),
        )
        unanchored = self.anchor_force_kn_per_m == 0
        yield from self.idle("anchor_angle_deg", "without anchor_force_kn_per_m", unanchored)


class NewmarkSlope(Slope):
    """The classic block, with a yield acceleration in place of a joint."""

    geometry: Literal["newmark"] = "newmark"
    ky_g: float | None = Field(default=None, gt=0, description="Yield acceleration.")
    ky_table: list[Annotated[list[float], Field(min_length=2, max_length=2)]] | None = Field(
        default=None,
        min_length=1,
        description="In place of ky_g: rows of [slip_m, ky_g], linear between and level beyond.",
    )
    thrust_angle_deg: float | None = Field(
        default=None,
        ge=0,
        le=90,
        description="α: lets the block slide upslope too, at −(ky + 2 sin α).",
    )

    def loads(self, parallel: bool = False) -> Loads:
        return Loads(1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0)

    def kernel(self) -> ConstantYield | TabulatedYield:
        thrust = 0.0 if self.thrust_angle_deg is None else np.radians(self.thrust_angle_deg)
        upslope_extra = 2 * np.sin(thrust)
        if self.ky_g is not None:
            return ConstantYield(self.ky_g, upslope_extra)
        slips, levels = np.array(self.ky_table, dtype=float).T.copy()
        return TabulatedYield(upslope_extra, slips, levels)

    def conflicts(self) -> Iterator[str]:
        yield from super().conflicts()
        if (self.ky_g is None) == (self.ky_table is None):
            yield "give one of ky_g and ky_table, and only one"
        if not isinstance(self.ky_table, list):
            return
        for row, (before, after) in enumerate(pairwise(self.ky_table), start=2):
            if after[0] <= before[0]:
                yield f"ky_table is not sorted: the slip in row {row} must be above {before[0]:g}"
        if min(map(min, self.ky_table)) < 0 or self.ky_table[0][1] == 0:
            yield "ky_table must hold no negative slip or ky, and start at a ky above 0"


# The first is the default.
GEOMETRIES: tuple[type[Slope], ...] = (InfiniteSlope, PlaneFailure, NewmarkSlope)
