"""Newmark's block, which has a yield acceleration in place of a joint.

Its loads are those of a unit weight, so a yield acceleration in g serves as a strength.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.jit import compiled_methods, formula
from slidesim.core.units import FloatArray
from slidesim.geometry.base import Slope
from slidesim.geometry.body import Blocks, Model, Options, Rules
from slidesim.geometry.loads import Loads
from slidesim.geometry.sketch import Panel, Shape, Sketch
from slidesim.joints.base import Joint
from slidesim.joints.linked import inlined
from slidesim.joints.state import BACKWARD_ADVANCE, FORWARD_RETURN, Wear

UNIT_WEIGHT = Loads(1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0)


@formula
def one_way_or_other(level: float, upslope_extra: float, stage: int) -> float:
    upslope = stage in (FORWARD_RETURN, BACKWARD_ADVANCE)
    return level + upslope_extra if upslope else level


@inlined
@compiled_methods
class ConstantYield(NamedTuple):
    level: float  # ky, g
    upslope_extra: float  # what sliding upslope takes more, g

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        return one_way_or_other(self.level, self.upslope_extra, stage)


@compiled_methods
class TabulatedYield(NamedTuple):
    upslope_extra: float
    slips: FloatArray  # m, increasing
    levels: FloatArray  # ky at those slips, g

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        """ky is linear between the rows, and keeps the end values beyond them."""
        row = int(np.searchsorted(self.slips, wear.travel))
        level = self.levels[min(row, len(self.levels) - 1)]
        if 0 < row < len(self.levels):
            share = (self.slips[row] - wear.travel) / (self.slips[row] - self.slips[row - 1])
            level += share * (self.levels[row - 1] - level)
        return one_way_or_other(level, self.upslope_extra, stage)


class NewmarkSlope(Slope):
    """The classic block, with a yield acceleration in place of a joint."""

    description: ClassVar[str] = "The block has a given yield acceleration in place of a joint."

    geometry: Literal["newmark"] = "newmark"
    ky_g: float | None = Field(default=None, gt=0, description="Yield acceleration.")
    ky_table: list[Annotated[list[float], Field(min_length=2, max_length=2)]] | None = Field(
        default=None,
        min_length=1,
        description="In place of ky_g: rows of [slip_m, ky_g]. ky is linear between the rows, "
        "and constant after the last.",
    )
    thrust_angle_deg: float | None = Field(
        default=None,
        ge=0,
        le=90,
        description="Thrust angle α. With it the block also slides upslope, when kh is below "
        "−(ky + 2 sin α).",
    )

    def model(self, joints: Sequence[Joint], options: Options) -> Model:
        rules = Rules(float(self._two_way(options)), float(self.ky_g is None))
        return Model(Blocks(self.kernel(), UNIT_WEIGHT, rules))

    def _two_way(self, options: Options) -> bool:
        return options.sliding != "downslope" and self.thrust_angle_deg is not None

    def feels_vertical(self, options: Options) -> bool:
        return False

    def kernel(self) -> ConstantYield | TabulatedYield:
        thrust = self.thrust_angle_deg
        upslope_extra = 0.0 if thrust is None else 2 * np.sin(np.radians(thrust))
        if self.ky_g is not None:
            return ConstantYield(self.ky_g, upslope_extra)
        slips, levels = np.array(self.ky_table, dtype=float).T.copy()
        return TabulatedYield(upslope_extra, slips, levels)

    def conflicts(self) -> Iterator[str]:
        yield from super().conflicts()
        if (self.ky_g is None) == (self.ky_table is None):
            yield "needs the yield acceleration: give ky_g or ky_table, but only one of them"
        if not isinstance(self.ky_table, list):
            return
        for row, (before, after) in enumerate(pairwise(self.ky_table), start=2):
            if after[0] <= before[0]:
                yield f"ky_table is not sorted: the slip in row {row} must be above {before[0]:g}"
        if min(map(min, self.ky_table)) < 0 or self.ky_table[0][1] == 0:
            yield "ky_table must hold no negative slip or ky, and start at a ky above 0"

    def conflicts_with(self, options: Options) -> Iterator[str]:
        for key, used in (
            ('sliding = "free"', options.sliding == "free"),
            ("runout_m", np.count_nonzero(options.runout < math.inf)),
        ):
            if used:
                yield f"analysis.{key} needs a joint, and a newmark slope has none; remove it"
        if options.sliding == "two-way" and self.thrust_angle_deg is None:
            yield (
                'a newmark slope needs slope.thrust_angle_deg for analysis.sliding = "two-way"; '
                'give it, or choose "downslope"'
            )
        if self._two_way(options) and options.scheme == "slammer" and options.method != "rigid":
            yield (
                'scheme = "slammer" offers slope.thrust_angle_deg for method = "rigid" only; '
                'scheme = "exact" offers it for "rigid", "decoupled" and "coupled"'
            )

    def cautions(self, options: Options) -> Iterator[Caution]:
        if options.parallel:
            text = "shaking has no effect on a newmark slope, which has no plane."
            yield Caution("idle-key", text, key="shaking")
        if options.sliding == "downslope":
            yield from self.idle("thrust_angle_deg", 'with analysis.sliding = "downslope"')
        if options.method != "rigid" and options.scheme == "slammer":
            yield Caution(
                "ky-table-interpolated",
                "ky_table is interpolated. SLAMMER's flexible analyses step from row to row, and "
                "only at rest, so its result differs.",
                len(self.ky_table or ()) > 1,
            )

    def sketch(self, facts: Mapping[str, float]) -> Sketch:
        label = "sliding mass" + (f", {self.height_m:.3g} m high" if self.height_m else "")
        strength = f"ky = {self.ky_g:.3g} g" if self.ky_g else "ky from a table against slip"
        shapes = [
            Shape("mass", [2 + 1j, 6 + 1j, 6 + 2.5j, 2 + 2.5j], label),
            Shape("bed", [0, 8, 8 + 1j, 1j]),
            Shape("surface", [2 + 1j, 6 + 1j], f"base, with {strength}"),
            Shape("shaking", [2.8 + 0.3j, 5.2 + 0.3j]),
            Shape("text", [4 + 0.6j], "shaking"),
        ]
        caption = "A Newmark block has a yield acceleration and no geometry, so this has no scale."
        return Sketch([Panel(shapes, in_metres=False)], caption)
