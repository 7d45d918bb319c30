"""A wedge on two planes, which slides out along their line of intersection."""

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.jit import compiled_methods, formula
from slidesim.core.packing import batch_of, blank, unpack
from slidesim.core.units import GRAVITY, KILO, BoolArray, FloatArray, Values
from slidesim.geometry.body import Linkages, Model, Options
from slidesim.geometry.linkage import Balance, Contacts, Inertia, Parts, line_of
from slidesim.geometry.linked_slope import LinkedSlope
from slidesim.geometry.plane import HOEK_AND_BRAY
from slidesim.geometry.sketch import Sketch
from slidesim.geometry.wedge_shape import (
    Planes,
    Tetrahedron,
    direction_of,
    dot,
    normal_of,
    plunge_of,
    scaled,
    trend_of,
)
from slidesim.geometry.wedge_sketch import wedge_sketch
from slidesim.joints.base import Joint


class _Plane(NamedTuple):
    """p = −P · n in N, as a linear load."""

    unshaken: float
    per_kh: float
    per_ks: float
    per_kv: float
    area: float  # 0 for the open plane of a wedge that rests on the other alone
    per_area: float


_PLANE = blank(_Plane)
_DOWN = np.array([0.0, 0.0, -1.0])


@formula
def _pressing(plane: _Plane, inertia: Inertia) -> float:
    kh, ks, kv = inertia
    return plane.unshaken + plane.per_kh * kh + plane.per_ks * ks + plane.per_kv * kv


@compiled_methods
class WedgeMechanism(NamedTuple):
    per_mass: float  # g / W
    drive: float  # P · l in N, unshaken
    drive_per_kh: float
    drive_per_kv: float
    cosine: float  # m = n1 · n2
    spread: float  # 1 / (1 − m²)

    def balance(
        self, parts: Parts, contacts: Contacts, inertia: Inertia, share: float, linear: bool
    ) -> Balance:
        first, second = unpack(_PLANE, parts, 0), unpack(_PLANE, parts, 1)
        p1, p2 = _pressing(first, inertia), _pressing(second, inertia)
        n1, n2 = (p1 - self.cosine * p2) * self.spread, (p2 - self.cosine * p1) * self.spread
        if not linear and (n1 < 0 or n2 < 0):
            n1, n2 = (
                0.0 if n1 < 0 <= n2 else max(p1, 0.0),
                0.0 if n2 < 0 <= n1 else max(p2, 0.0),
            )
        contacts[0].normal, contacts[1].normal = n1 * first.per_area, n2 * second.per_area
        (c1, mu1), (c2, mu2) = line_of(contacts[0], share), line_of(contacts[1], share)
        resistance = c1 * first.area + mu1 * n1 + c2 * second.area + mu2 * n2
        drive = self.drive + self.drive_per_kh * inertia[0] + self.drive_per_kv * inertia[2]
        return Balance((drive - resistance) * self.per_mass, 0)


class _Forces(NamedTuple):
    """The wedge at rest, in N."""

    shape: Tetrahedron
    weight: Values
    load: FloatArray  # P, less the water on an open plane
    sliding: FloatArray  # the unit vector of the motion
    touching: tuple[BoolArray, BoolArray]
    cosine: FloatArray  # m, or 0 on one plane

    def normal_stresses(self) -> list[Values]:
        p1, p2 = (-dot(self.load, normal) for normal in self.shape.normals)
        forces = p1 - self.cosine * p2, p2 - self.cosine * p1
        return [
            force / (1 - self.cosine**2) * touches / area
            for force, touches, area in zip(forces, self.touching, self.shape.areas, strict=True)
        ]


class Wedge(LinkedSlope):
    """A tetrahedron on two planes, cut by a face and a top."""

    description: ClassVar[str] = (
        "The mass is the wedge of Hoek & Bray (1981): a tetrahedron on two planes, which slides "
        "outward along their line of intersection. The shaking changes the normal force on each "
        "plane, and each keeps its own wear. A single record acts along the line's trend."
    )
    references: ClassVar[Mapping[str, str]] = HOEK_AND_BRAY

    geometry: Literal["wedge"] = "wedge"
    dip_deg: float = Field(ge=0, le=90, description="Dip of the first plane.")
    dip_direction_deg: float = Field(
        ge=0, le=360, description="Dip direction of the first plane, clockwise from north."
    )
    second_dip_deg: float = Field(ge=0, le=90, description="Dip of the second plane.")
    second_dip_direction_deg: float = Field(
        ge=0, le=360, description="Dip direction of the second plane."
    )
    face_angle_deg: float = Field(gt=0, le=90, description="Dip of the face.")
    face_direction_deg: float = Field(ge=0, le=360, description="Dip direction of the face.")
    face_height_m: float = Field(
        gt=0,
        le=1e4,
        description="Height from the toe to the higher of the wedge's two corners on the crest.",
    )
    top_angle_deg: float = Field(
        default=0.0, ge=0, lt=90, description="Dip of the ground behind the crest."
    )
    top_direction_deg: float | None = Field(
        default=None,
        ge=0,
        le=360,
        description="Dip direction of the ground behind the crest. Default: that of the face.",
    )
    water_pressure_kpa: float = Field(
        default=0.0, ge=0, description="Mean water pressure on the first plane."
    )
    second_water_pressure_kpa: float = Field(
        default=0.0, ge=0, description="Mean water pressure on the second plane."
    )
    anchor_force_kn: float = Field(default=0.0, ge=0, description="Tension of all the anchors.")
    anchor_angle_deg: float = Field(
        default=0.0, ge=-90, le=90, description="Plunge of the anchors below the horizontal."
    )
    anchor_direction_deg: float | None = Field(
        default=None,
        ge=0,
        le=360,
        description="Azimuth in which the anchors pull. Default: opposite to the trend of the "
        "line of intersection.",
    )

    def planes(self) -> Planes:
        top = self.face_direction_deg if self.top_direction_deg is None else self.top_direction_deg
        return Planes(
            normal_of(self.dip_deg, self.dip_direction_deg),
            normal_of(self.second_dip_deg, self.second_dip_direction_deg),
            normal_of(self.face_angle_deg, self.face_direction_deg),
            normal_of(self.top_angle_deg, top),
        )

    def anchor_direction(self) -> FloatArray:
        azimuth: Values | None = self.anchor_direction_deg
        if azimuth is None:
            azimuth = trend_of(self.planes().line()) + 180
        return direction_of(azimuth, self.anchor_angle_deg)

    def _forces(self) -> _Forces:
        shape = self.planes().tetrahedron(self.face_height_m)
        weight = self.unit_weight_kn_m3 * KILO * shape.volume
        dry = scaled(self.anchor_direction(), self.anchor_force_kn * KILO) + scaled(_DOWN, weight)
        pressures = self.water_pressure_kpa, self.second_water_pressure_kpa
        water = [
            scaled(normal, pressure * KILO * area)
            for normal, pressure, area in zip(shape.normals, pressures, shape.areas, strict=True)
        ]
        cosine = dot(*shape.normals)
        p1, p2 = (-dot(dry + water[0] + water[1], normal) for normal in shape.normals)
        # A wedge that water lifts off both planes stays a wedge, with no stress on either.
        open1, open2 = (p1 < cosine * p2) & (p2 > 0), (p2 < cosine * p1) & (p1 > 0)
        sliding = shape.line
        for alone, normal in zip((open2, open1), shape.normals, strict=True):
            down_dip = _DOWN - scaled(normal, dot(_DOWN, normal)) + 1e-12 * shape.line
            down_dip = scaled(down_dip, 1 / np.linalg.norm(down_dip, axis=-1))
            sliding = np.where(np.expand_dims(alone, -1), down_dip, sliding)
        load = dry + scaled(water[0], ~open1) + scaled(water[1], ~open2)
        return _Forces(shape, weight, load, sliding, (~open1, ~open2), cosine * ~(open1 | open2))

    def heading(self) -> Values:
        return trend_of(self._forces().sliding)[()]

    def surface_names(self) -> list[str]:
        return ["plane 1", "plane 2"]

    def resting_stresses(self) -> list[Values]:
        return self._forces().normal_stresses()

    def model(self, joints: Sequence[Joint], options: Options) -> Model:
        forces = self._forces()
        shape, weight, load, sliding, touching, cosine = forces
        trend, stresses = trend_of(sliding), forces.normal_stresses()
        # P, and what kh, ks and kv each add to it.
        axes = direction_of(trend, 0.0), direction_of(trend + 90, 0.0), _DOWN
        loads = [load, *(scaled(axis, weight) for axis in axes)]
        parts, surfaces = [], []
        for index, (normal, area) in enumerate(zip(shape.normals, shape.areas, strict=True)):
            on = touching[index]
            parts.append([*(-dot(one, normal) * on for one in loads), area * on, on / area])
            surfaces.append(self.surface(joints[index], options, stresses[index], area * on, 1.0))
        drive, per_kh, _, per_kv = (dot(one, sliding) for one in loads)
        mechanism = batch_of(
            WedgeMechanism, GRAVITY / weight, drive, per_kh, per_kv, cosine, 1 / (1 - cosine**2)
        )
        cautions = [
            Caution(
                "wedge-on-one-plane",
                f"The wedge rests on plane {number} alone, so it is analysed as a block that "
                "slides down the dip of that plane, towards {}°. The other plane's strength and "
                "water take no part.",
                ~other,
                trend,
            )
            for number, other in ((1, touching[1]), (2, touching[0]))
        ]
        facts = {
            "volume": shape.volume,
            "line_trend": trend_of(shape.line),
            "line_plunge": plunge_of(shape.line),
        }
        return Model(
            Linkages(mechanism, parts, surfaces, determinate=True),
            3 * shape.volume / sum(one.area for one in surfaces),
            [*cautions, *self.surface_cautions(joints, stresses, touching)],
            facts,
            self.surface_labels(),
        )

    def conflicts(self) -> Iterator[str]:
        yield from super().conflicts()
        yield from self.planes().problems()

    def cautions(self, options: Options) -> Iterator[Caution]:
        yield from super().cautions(options)
        for key in ("anchor_angle_deg", "anchor_direction_deg"):
            yield from self.idle(key, "without anchor_force_kn", self.anchor_force_kn == 0)
        yield from self.idle("top_direction_deg", "on a level top", self.top_angle_deg == 0)

    def sketch(self, facts: Mapping[str, float]) -> Sketch:
        planes, anchor = self.planes(), self.anchor_direction() * self.anchor_force_kn
        return wedge_sketch(planes, self.face_height_m, self.surface_labels(), anchor)
