"""One earthquake's shaking at many sites, through a table in distance and Vs30."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from slidesim.core.units import FloatArray
from slidesim.empirical.ground_motion import Prediction

# Between nodes, in ln(1 + distance) and ln Vs30. The models' corners then err by under 1 %.
_DISTANCE_STEP, _VS30_STEP = 0.05, 0.05


class Attenuation:
    """The nodes are fixed, and each is computed when first needed. So no site depends on another.

    `predict` takes a distance in km and a Vs30 in m/s. `vs30_m_s` is one of the nodes.
    """

    def __init__(self, predict: Callable[[float, float], Prediction], vs30_m_s: float) -> None:
        self._vs30 = vs30_m_s
        self._node = cache(
            lambda i, j: predict(np.expm1(i * _DISTANCE_STEP), vs30_m_s * np.exp(j * _VS30_STEP))
        )

    def at(
        self, pick: Callable[[Prediction], float], distance_km: ArrayLike, vs30_m_s: ArrayLike
    ) -> FloatArray:
        """One value of the predictions, bilinear in the logarithms. NaN gives NaN."""
        across, up = np.broadcast_arrays(
            np.log1p(np.asarray(distance_km, dtype=float)) / _DISTANCE_STEP,
            np.log(np.asarray(vs30_m_s, dtype=float) / self._vs30) / _VS30_STEP,
        )
        known, found = np.isfinite(across + up), np.full(across.shape, np.nan)
        if not known.any():
            return found
        places = across[known], up[known]
        below, above = ([way(p).astype(int) for p in places] for way in (np.floor, np.ceil))
        first = [low.min() for low in below]
        table = np.zeros([high.max() - start + 1 for high, start in zip(above, first, strict=True)])
        corners = [
            (i - first[0], j - first[1]) for i in (below[0], above[0]) for j in (below[1], above[1])
        ]
        for corner in corners:
            table[corner] = 1
        for i, j in np.argwhere(table):
            table[i, j] = np.log(pick(self._node(int(i + first[0]), int(j + first[1]))))
        (a, b, c, d), (s, t) = (table[corner] for corner in corners), np.subtract(places, below)
        found[known] = np.exp((1 - s) * (a + t * (b - a)) + s * (c + t * (d - c)))
        return found
