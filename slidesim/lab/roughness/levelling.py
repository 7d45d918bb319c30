"""Removing the mean line of a profile, or the mean plane of a scan."""

import math

import numpy as np

from slidesim.core.messages import Message
from slidesim.core.units import FloatArray

# Subtracting a plane keeps a grid's own points, but overstates slopes by up to 1/cos² of the tilt.
_STEEPEST_SUBTRACTED = 15.0  # degrees
_NOTICEABLE = 5.0


def levelled(
    points: FloatArray, rotate: bool, warnings: list[Message], *, upright: bool
) -> tuple[FloatArray, float, bool]:
    """Centred points about their mean plane, its tilt in degrees, and whether they were turned.

    Points that are not known to be `upright`, with the last column as height, may be of a wall.
    """
    covariance = np.cov(points.T)
    slopes = np.linalg.lstsq(covariance[:-1, :-1], covariance[:-1, -1])[0]
    normal = np.append(-slopes, 1.0) / math.hypot(*slopes, 1.0)
    if not upright:
        flattest = np.linalg.eigh(covariance)[1][:, 0]
        if abs(flattest[-1]) < math.cos(math.radians(_STEEPEST_SUBTRACTED)):
            normal = flattest * math.copysign(1.0, flattest[-1])
    tilt = math.degrees(math.acos(min(normal[-1], 1.0)))

    if rotate or tilt > _STEEPEST_SUBTRACTED:
        # Two reflections make the least rotation that takes the normal to the vertical.
        half = normal + np.eye(len(normal))[-1]
        turned = points - np.outer(points @ half, 2 * half / (half @ half))
        turned[:, -1] *= -1
        if not rotate:
            text = f"The mean plane is tilted by {tilt:.3g}°, so the points are turned level."
            warnings.append(Message("tilted", text, tilt_deg=tilt))
        return turned, tilt, True
    if tilt > _NOTICEABLE:
        warnings.append(
            Message(
                "tilted",
                f"The mean plane is tilted by {tilt:.3g}°. Subtracting it overstates slopes by up "
                f"to {normal[-1] ** -2 - 1:.1%}; `rotate` turns it level instead.",
                tilt_deg=tilt,
                argument="rotate",
            )
        )
    return np.column_stack([points[:, :-1], points[:, -1] - points[:, :-1] @ slopes]), tilt, False
