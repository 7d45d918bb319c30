"""A user's own shear tests, to draw under the virtual ones."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from slidesim.core.messages import Message
from slidesim.core.units import FloatArray
from slidesim.lab.columns import Columns
from slidesim.tabular import read_table


class Measurements(NamedTuple):
    """One value a row, in SI, and NaN for what was not measured."""

    displacement: FloatArray
    shear_stress: FloatArray
    normal_stress: FloatArray
    dilation: FloatArray
    cycle: FloatArray


def read_measurements(path: Path, warnings: list[Message]) -> Measurements:
    """A shear–displacement record, or peak strengths by cycle or by normal stress."""
    columns = Columns(read_table(path), has_options=False, warnings=warnings)
    against = ("shear displacement", "cycle", "normal stress")
    columns.read(next(filter(columns.has, against), against[0]), "shear stress")
    names = ("shear displacement", "shear stress", "normal stress", "dilation", "cycle")
    values = np.array([columns.whole(name) for name in names])
    return Measurements(*np.where(np.isfinite(values), values, np.nan))
