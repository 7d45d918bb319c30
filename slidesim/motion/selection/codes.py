"""The elastic spectra of building codes: Sa in g at each period in seconds."""

import math

import numpy as np

from slidesim.core.units import FloatArray

# S, TB and TC by the type of spectrum and the ground, and TD by the type: the recommended values.
EUROCODE_GROUND = {
    1: {
        "a": (1.0, 0.15, 0.4),
        "b": (1.2, 0.15, 0.5),
        "c": (1.15, 0.20, 0.6),
        "d": (1.35, 0.20, 0.8),
        "e": (1.4, 0.15, 0.5),
    },
    2: {
        "a": (1.0, 0.05, 0.25),
        "b": (1.35, 0.05, 0.25),
        "c": (1.5, 0.10, 0.25),
        "d": (1.8, 0.10, 0.30),
        "e": (1.6, 0.05, 0.25),
    },
}
EUROCODE_TD = {1: 2.0, 2: 1.2}

GB_INTENSITIES = (6, 7, 7.5, 8, 8.5, 9)  # 7.5 is 7 at 0.15 g, and 8.5 is 8 at 0.30 g
_GB_ALPHA_MAX = {
    "frequent": (0.04, 0.08, 0.12, 0.16, 0.24, 0.32),
    "design": (0.12, 0.23, 0.34, 0.45, 0.68, 0.90),
    "rare": (0.28, 0.50, 0.72, 0.90, 1.20, 1.40),
}
_GB_TG = {  # for groups 1, 2 and 3
    "i0": (0.20, 0.25, 0.30),
    "i1": (0.25, 0.30, 0.35),
    "ii": (0.35, 0.40, 0.45),
    "iii": (0.45, 0.55, 0.65),
    "iv": (0.65, 0.75, 0.90),
}


def eurocode_8(
    period: FloatArray,
    ag: float,
    soil: float,
    tb: float,
    tc: float,
    td: float,
    damping: float = 0.05,
) -> FloatArray:
    """EN 1998-1:2004, which holds to 4 s."""
    plateau = 2.5 * max(0.55, math.sqrt(0.10 / (0.05 + damping)))
    rising = 1 + np.minimum(period / tb, 1) * (plateau - 1)
    return ag * soil * rising * tc / np.maximum(period, tc) * td / np.maximum(period, td)


def asce_7_16(period: FloatArray, sds: float, sd1: float, tl: float) -> FloatArray:
    """The design spectrum, at 5 % damping."""
    ts = sd1 / sds
    rising = 0.4 + 0.6 * np.minimum(period / (0.2 * ts), 1)
    return sds * rising * ts / np.maximum(period, ts) * tl / np.maximum(period, tl)


def gb_50011(period: FloatArray, alpha_max: float, tg: float, damping: float = 0.05) -> FloatArray:
    """GB 50011-2010, which holds to 6 s."""
    less = 0.05 - damping
    decay = 0.9 + less / (0.3 + 6 * damping)
    slope = max(0, 0.02 + less / (4 + 32 * damping))
    plateau = max(0.55, 1 + less / (0.08 + 1.6 * damping))
    rising = 0.45 + np.minimum(10 * period, 1) * (plateau - 0.45)
    curved = rising * (tg / np.clip(period, tg, 5 * tg)) ** decay
    return np.asarray(alpha_max * (curved - slope * np.maximum(period - 5 * tg, 0)))


def gb_alpha_max(intensity: float, level: str) -> float:
    return _GB_ALPHA_MAX[level][GB_INTENSITIES.index(intensity)]


def gb_tg(site: str, group: int, level: str | None) -> float:
    return _GB_TG[site][group - 1] + 0.05 * (level == "rare")
