"""Constants and array types. Inside the package everything is SI, and angles are radians."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

GRAVITY = 9.80665  # m/s²
WATER_UNIT_WEIGHT = 9806.65  # N/m³

MM = 1e-3  # m
CM = 1e-2  # m
KILO = 1e3
MPA = 1e6  # Pa

FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.int64]
BoolArray: TypeAlias = NDArray[np.bool_]
# One value for all the cases of a batch, or one for each.
Values: TypeAlias = float | FloatArray
Flags: TypeAlias = bool | np.bool_ | BoolArray
