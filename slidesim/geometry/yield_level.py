"""Newmark's block, which has a yield acceleration in place of a joint.

Its loads are those of a unit weight, so a yield acceleration in g serves as a strength.
"""

from typing import NamedTuple

import numpy as np

from slidesim.core.jit import compiled_methods, formula
from slidesim.core.units import FloatArray
from slidesim.joints.state import BACKWARD_ADVANCE, FORWARD_RETURN, Wear


@formula
def one_way_or_other(level: float, upslope_extra: float, stage: int) -> float:
    upslope = stage in (FORWARD_RETURN, BACKWARD_ADVANCE)
    return level + upslope_extra if upslope else level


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
