"""The `[slope]` table: what every geometry gives, and what those on joints share."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.choices import Choice
from slidesim.core.packing import batch_of
from slidesim.core.units import KILO, WATER_UNIT_WEIGHT, Values
from slidesim.geometry.body import Blocks, Model, Options, rules_of
from slidesim.geometry.flexible_mass import FlexibleMass
from slidesim.geometry.loads import Loads
from slidesim.geometry.sketch import Sketch
from slidesim.joints.base import Joint


class Slope(FlexibleMass):
    """A geometry subclasses this, and is registered in `slidesim.geometry`."""

    description: ClassVar[str]  # for the report's method
    references: ClassVar[Mapping[str, str]] = {}  # those that it cites, by author and year

    geometry: str
    dip_direction_deg: float | None = Field(
        default=None,
        ge=0,
        le=360,
        description="Dip direction, clockwise from north. It is needed for a record with "
        "north and east components.",
    )

    @abstractmethod
    def model(self, joints: Sequence[Joint], options: Options) -> Model:
        """The slope in SI, on one joint for each of its surfaces."""

    @abstractmethod
    def sketch(self, facts: Mapping[str, float]) -> Sketch:
        """A drawing of one case. `facts` are those of its model, as far as they are known."""

    def check_on(self, joints: Sequence[Joint], options: Options) -> None:
        """Raise what `model` would, so that a long study is refused before it starts."""

    def surface_names(self) -> list[str]:
        """The surfaces that each take a joint."""
        return []

    def joint_names(self) -> Sequence[str] | None:
        """The `[joints.NAME]` table of each surface, or None if they all take `[joint]`."""
        return None

    def resting_stresses(self) -> list[Values]:
        """The static σn in Pa on each surface. It may be below 0."""
        return []

    def heading(self) -> Values | None:
        """The azimuth of sliding in degrees, along which kh acts."""
        return self.dip_direction_deg

    def feels_vertical(self, options: Options) -> bool:
        return not options.parallel

    def conflicts_with(self, options: Options) -> Iterator[str]:
        """The options that make no sense here, each with the reason."""
        yield from ()

    def open_choices(self, options: Options, oriented: bool) -> Iterator[Choice]:
        """The other ways to model it that the evidence allows. `oriented`: by two horizontals."""
        yield from ()

    def cautions(self, options: Options) -> Iterator[Caution]:
        """Where the slope is out of the model's range, and its keys that have no effect."""
        yield from ()


class JointedSlope(Slope):
    """A mass on one joint or on several."""

    unit_weight_kn_m3: float = Field(gt=0, le=100, description="Unit weight of the sliding mass.")

    def conflicts_with(self, options: Options) -> Iterator[str]:
        for key, refused in (("method", "coupled"), ("scheme", "slammer")):
            if getattr(options, key) == refused:
                yield (
                    f'analysis.{key} = "{refused}" is not offered on a joint: a joint takes '
                    'method = "rigid" or "decoupled", with scheme = "exact". Only '
                    f'geometry = "newmark" takes "{refused}"'
                )

    def cautions(self, options: Options) -> Iterator[Caution]:
        yield Caution(
            "light-unit-weight",
            "unit_weight_kn_m3 is {}, lighter than water. Is it a density in t/m³?",
            self.unit_weight_kn_m3 * KILO < WATER_UNIT_WEIGHT,
            self.unit_weight_kn_m3,
        )


def joint_cautions(joint: Joint, normal_stress: Values) -> Iterator[Caution]:
    yield from joint.cautions(np.maximum(normal_stress, 0.0))
    yield from joint.idle_on_a_slope()
    text = "Water or anchors leave no normal stress on the joint at rest."
    yield Caution("no-normal-stress", text, normal_stress <= 0)


class PlanarSlope(JointedSlope):
    """A block on one plane."""

    dip_deg: float = Field(ge=0, lt=90, description="Dip of the sliding plane, β.")

    @abstractmethod
    def mean_thickness(self) -> Values:
        """The block's volume over the area of its base, in m."""

    @abstractmethod
    def other_stresses(self) -> tuple[Values, Values]:
        """What water and anchors add to τd and σn, in Pa."""

    def loads(self, parallel: bool = False) -> Loads:
        """The stresses on the plane; `parallel` applies the record along it."""
        weight = self.unit_weight_kn_m3 * KILO * self.mean_thickness()
        dip = np.radians(self.dip_deg)
        along, across = weight * np.sin(dip), weight * np.cos(dip)
        drive, normal = self.other_stresses()
        drive, normal = along + drive, across + normal
        if parallel:
            return batch_of(Loads, weight, drive, weight, 0.0, normal, 0.0, 0.0)
        return batch_of(Loads, weight, drive, across, along, normal, -along, across)

    def surface_names(self) -> list[str]:
        return ["the plane"]

    def conflicts_with(self, options: Options) -> Iterator[str]:
        yield from super().conflicts_with(options)
        if options.sliding == "free" and options.method != "rigid":
            yield (
                'analysis.sliding = "free" needs method = "rigid": a flexible mass responds '
                "along the dip only"
            )
        if np.any(options.runout < np.inf) and options.method != "rigid":
            yield 'analysis.runout_m follows a rigid block; choose method = "rigid", or remove it'

    def open_choices(self, options: Options, oriented: bool) -> Iterator[Choice]:
        if oriented and options.method == "rigid":
            held = options.sliding != "free"
            name, other = ("free sliding", "free") if held else ("the sides held", "two-way")
            yield Choice("sliding along the strike", name, {"analysis.sliding": other})

    def resting_stresses(self) -> list[Values]:
        return [self.loads().normal]

    def model(self, joints: Sequence[Joint], options: Options) -> Model:
        (joint,), loads = joints, self.loads(options.parallel)
        law = joint.kernel(np.maximum(loads.normal, 0.0))
        rules = rules_of(joint, options.sliding != "downslope", options)
        blocks = Blocks(law, loads, rules, free=options.sliding == "free", staged=joint.staged)
        return Model(blocks, self.mean_thickness(), list(joint_cautions(joint, loads.normal)))
