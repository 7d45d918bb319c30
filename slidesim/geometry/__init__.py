"""Slope shapes and their statics. A new geometry is one module and one entry in `GEOMETRIES`."""

from slidesim.geometry.base import Slope
from slidesim.geometry.infinite import InfiniteSlope
from slidesim.geometry.newmark import NewmarkSlope
from slidesim.geometry.plane import PlaneFailure
from slidesim.geometry.section import Section
from slidesim.geometry.wedge import Wedge

__all__ = ["GEOMETRIES", "Slope"]

# The first is the default.
GEOMETRIES: list[type[Slope]] = [InfiniteSlope, PlaneFailure, NewmarkSlope, Wedge, Section]
