"""Metres east and north of one place, whatever the CRS of the points."""

import numpy as np
from numpy.typing import ArrayLike
from pyproj import CRS

from slidesim.core.units import FloatArray
from slidesim.gis.grid import LON_LAT, transformer
from slidesim.gis.ground_shape import in_space

_AXIS_M, _ECCENTRICITY_SQUARED = 6378137.0, 0.00669437999014  # WGS 84
_RADIUS_M = 6.371e6


class LocalPlane:
    """Distances and azimuths from the centre are true, and all others to 0.1 % within 300 km.

    Coordinates on no ellipsoid are taken as lengths on a plane already.
    """

    def __init__(self, crs: CRS | None, longitude: float, latitude: float) -> None:
        self._flat = crs is None or crs.geodetic_crs is None
        self._unit = 1.0 if crs is None else crs.axis_info[0].unit_conversion_factor
        self._to_degrees = transformer(None if self._flat else crs, LON_LAT)
        self._centre = _in_space(longitude, latitude)
        turn, tilt = np.radians([longitude, latitude])
        east = np.array([-np.sin(turn), np.cos(turn), 0])
        up = np.array([np.cos(tilt) * np.cos(turn), np.cos(tilt) * np.sin(turn), np.sin(tilt)])
        self._axes = east, np.cross(up, east), up

    @classmethod
    def around(cls, crs: CRS | None, x: float, y: float) -> "LocalPlane":
        """Centred on a point that is given in the CRS."""
        if crs is None or crs.geodetic_crs is None:
            return cls(crs, 0.0, 0.0)
        return cls(crs, *map(float, transformer(crs, LON_LAT)(np.array(x), np.array(y))))

    def metres(self, x: ArrayLike, y: ArrayLike) -> FloatArray:
        """East and north along the last axis. A point off the Earth is NaN."""
        x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        if self._flat:
            return np.stack([x * self._unit, y * self._unit], axis=-1)
        with np.errstate(invalid="ignore"):
            chord = _in_space(*self._to_degrees(x, y)) - self._centre
        # Not a matrix product, whose rounding may depend on the number of points.
        east, north, up = (sum(chord[..., i] * axis[i] for i in range(3)) for axis in self._axes)
        level = np.maximum(np.hypot(east, north), 1e-9)
        stretch = _RADIUS_M * np.arctan2(level, _RADIUS_M + up) / level
        return np.stack([east * stretch, north * stretch], axis=-1)


def _in_space(longitude: ArrayLike, latitude: ArrayLike) -> FloatArray:
    return in_space(np.radians(longitude), np.radians(latitude), _AXIS_M, _ECCENTRICITY_SQUARED)
