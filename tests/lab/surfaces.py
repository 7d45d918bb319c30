"""Surfaces whose roughness is known in closed form. Lengths are in mm."""

import numpy as np
from scipy.integrate import quad

TOOTH = np.tan(np.radians(15))
STEEPEST = 2 * np.pi / 20  # slope of a sinusoid 1 mm high and 20 mm long


def sawtooth(x):
    return TOOTH * np.abs((x + 5) % 10 - 5)


def sinusoid(x):
    return np.cos(STEEPEST * x)


def over_a_wave(function):
    return quad(lambda phase: function(STEEPEST * np.sin(phase)), 0, np.pi)[0] / np.pi
