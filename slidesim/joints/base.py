"""The keys and equations that every law shares."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.choices import Choice
from slidesim.core.jit import array_formula, formula
from slidesim.core.tables import Table
from slidesim.core.units import MM, Values
from slidesim.joints.state import Law, Wear

FRESH = Wear(1.0, 0.0, 0.0, 0.0)
WORN_OUT = Wear(math.inf, math.inf, math.inf, math.inf)

RateFloor = Annotated[
    float,
    Field(
        gt=0,
        le=1,
        description="γr: the fraction of its strength that the joint keeps when it slides fast.",
    ),
]
WallStrength = Annotated[
    float, Field(gt=0, le=1000, description="Compressive strength of the sample's walls, JCS.")
]
BasicFriction = Annotated[
    float,
    Field(
        gt=0,
        lt=90,
        description="φ0: friction of the unworn, smooth walls. "
        "On a weathered joint, give Barton's residual angle here.",
    ),
]


@array_formula
def velocity_factor(speed: Values, floor: Values, decay: Values) -> Values:
    """γ = γr + (1 − γr) exp(−a |v|) (Dong et al. 2022, Eq 19), with v in m/s and a in s/m."""
    return floor + (1.0 - floor) * np.exp(-decay * np.abs(speed))


@formula
def tangent(angle: float) -> float:
    """tan x from 0 to π/2, by Lambert's continued fraction. It is several times faster than the C
    library's, and right to 13 digits up to 70° and to 9 up to 89°.
    """
    square = angle * angle
    fourth = square * square
    above = 34459425.0 - 4729725.0 * square + fourth * (135135.0 - 990.0 * square + fourth)
    below = (
        34459425.0 - 16216200.0 * square + fourth * (945945.0 - 13860.0 * square + 45.0 * fourth)
    )
    return angle * above / below


@formula
def frictional_strength(normal_stress: float, angle: float, max_angle: float) -> float:
    """σn tan φ in Pa, with the total angle φ held to [0, `max_angle`] radians."""
    return normal_stress * tangent(min(max(angle, 0.0), max_angle))


class Joint(Table):
    """The `[joint]` table. A law subclasses it, and is registered in `slidesim.joints`."""

    description: ClassVar[str]  # for the report's method
    references: ClassVar[Mapping[str, str]] = {}  # those that it cites, by author and year
    staged: ClassVar[bool] = False  # its kernel is a `StagedLaw`
    wears: ClassVar[bool] = True  # its strength depends on `Wear`
    has_residual: ClassVar[bool] = True  # that strength falls towards a limit
    shear_box_keys: ClassVar[tuple[str, ...]] = ()  # they shape only the curve before the peak
    tested_slip: ClassVar[float] = 0.5  # m; no test behind it, all of them slow, went further

    law: str
    rate_floor: RateFloor = 1.0
    rate_decay_s_per_mm: float = Field(
        default=25.0,
        gt=0,
        le=1e4,
        description="a: how quickly the velocity factor γ falls to γr as the speed rises.",
    )
    max_friction_deg: float = Field(
        default=70.0, gt=0, lt=90, description="Upper limit of the total friction angle."
    )

    @abstractmethod
    def kernel(self, normal_stress: Values) -> Law:
        """The law in SI, for a joint that rests under this normal stress in Pa."""

    @abstractmethod
    def initial_angle(self, normal_stress: Values) -> Values:
        """The total friction angle of the fresh joint in radians, before its upper limit."""

    def conflicts_under(self, normal_stress: Values) -> Iterator[str]:
        """Keys that contradict each other at this static normal stress in Pa."""
        yield from ()

    def cautions(self, normal_stress: Values) -> Iterator[Caution]:
        """Where the law is out of its range at this static normal stress in Pa."""
        angle = np.degrees(self.initial_angle(normal_stress))
        yield Caution(
            "friction-limited",
            "The joint's total friction angle starts at {}°, and is held to max_friction_deg.",
            angle > self.max_friction_deg + 1e-9,
            angle,
        )
        yield from self.idle("rate_decay_s_per_mm", "while rate_floor is 1", self.rate_floor == 1)

    def idle_on_a_slope(self) -> Iterator[Caution]:
        """The keys that a rigid block does not feel."""
        for key in self.shear_box_keys:
            yield from self.idle(key, "on a slope: only the shear box uses it")

    def open_choices(self) -> Iterator[Choice]:
        """The other ways to model this joint that the evidence allows, for a run's range."""
        floor = self.rate_floor
        if floor < 1:
            yield Choice("the velocity factor", "no velocity factor", {"rate_floor": 1.0})
        else:  # it stays open on a law that has it by default
            floor = type(self).model_fields["rate_floor"].default
        # Dong's a = 25 has no unit.
        for unit, decay in (("s/mm", 25.0), ("s/m", 0.025)) if floor < 1 else ():
            keys = {"rate_floor": floor, "rate_decay_s_per_mm": decay}
            if keys := {key: one for key, one in keys.items() if one != getattr(self, key)}:
                yield Choice("the velocity factor", f"velocity decay in {unit}", keys)

    def cycle_rule(self) -> tuple[float, float]:
        """Cycles for each m of travel, and the slip in m that makes an episode a whole cycle."""
        return 0.0, math.inf

    def longest_cycle(self) -> float:
        """The slip of one episode in m, beyond which its cycles are under-counted."""
        return math.inf

    @property
    def rate_decay(self) -> Values:
        """a in s/m."""
        return self.rate_decay_s_per_mm / MM

    @property
    def max_angle(self) -> Values:
        return self.max_friction_deg * (math.pi / 180)


class CyclicJoint(Joint):
    """A joint whose strength depends on the number of the current cycle."""

    cycle_count: Literal["travel", "episode"] = Field(
        default="travel", description="Count cycles by distance slid, or by stick–slip episode."
    )
    cycle_travel_mm: float = Field(
        default=40.0, ge=0.1, description="Travel that makes one cycle, when counting by travel."
    )
    full_cycle_slip_mm: float = Field(
        default=10.0, gt=0, description="Slip at which an episode counts as a whole cycle."
    )

    def open_choices(self) -> Iterator[Choice]:
        yield from super().open_choices()
        other = "episode" if self.cycle_count == "travel" else "travel"
        yield Choice("the rule for cycles", f"cycles counted by {other}", {"cycle_count": other})

    def cycle_rule(self) -> tuple[float, float]:
        if self.cycle_count == "travel":
            return 1 / (self.cycle_travel_mm * MM), math.inf
        return 0.0, self.full_cycle_slip_mm * MM

    def longest_cycle(self) -> float:
        return 10 * self.cycle_travel_mm * MM if self.cycle_count == "episode" else math.inf

    def idle_on_a_slope(self) -> Iterator[Caution]:
        yield from super().idle_on_a_slope()
        other = "full_cycle_slip_mm" if self.cycle_count == "travel" else "cycle_travel_mm"
        yield from self.idle(other, f'on the slip with cycle_count = "{self.cycle_count}"')
