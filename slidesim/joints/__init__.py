"""Strength laws for rock joints. A new law is one module and one entry in `LAWS`."""

from slidesim.joints.barton_bandis import BartonBandis
from slidesim.joints.base import Joint
from slidesim.joints.belem import Belem
from slidesim.joints.cheng import Cheng
from slidesim.joints.coulomb import Coulomb
from slidesim.joints.dong import Dong
from slidesim.joints.dong_barton_bandis import DongBartonBandis
from slidesim.joints.softening import Softening

__all__ = ["LAWS", "Joint"]

# The first is the default.
LAWS: list[type[Joint]] = [
    DongBartonBandis,
    Coulomb,
    Dong,
    BartonBandis,
    Cheng,
    Belem,
    Softening,
]
