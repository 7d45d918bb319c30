"""The block's equations once more, as plainly as can be, in steps of some microseconds.

It shares no code with the package, and is the oracle where there is no closed form.
"""

import math

import numba
import numpy as np

G = 9.80665


@numba.njit
def strength(joint, normal, cycle, wear_slip, position, way):
    basic, residual, jrc, jcs, peak_slip, a, b = joint
    forward = position > 0 or (position == 0 and way > 0)
    slip = wear_slip[0] if forward else wear_slip[1]
    barton = max(0.0, 1 - 0.217 * math.log(slip / peak_slip))
    dong = (a * (math.exp(-cycle / b) - 1) + 1) / (a * (math.exp(-1 / b) - 1) + 1)
    sign = (1 if position * way >= 0 else -1) * (1 if forward else 0.87)
    angle = residual + (basic - residual) * math.exp(-(cycle - 1) / b)
    if normal > 0:
        angle += sign * jrc * min(barton, dong) * max(0.0, math.log10(jcs / normal))
    return normal * math.tan(math.radians(min(max(angle, 0.0), 70.0)))


@numba.njit
def slide(kh, kv, dt, dip, weight, water, joint, by_episode):
    """δ at the end of the record, on a dong-barton-bandis joint."""
    position, velocity, cycle, episode = 0.0, 0.0, 1.0, 0.0
    wear_slip = np.array([joint[4], joint[4]])
    parts = round(dt / 4e-6)
    step = dt / parts
    for sample in range(len(kh) - 1):
        for part in range(parts):
            share = (part + 0.5) / parts
            h = kh[sample] + share * (kh[sample + 1] - kh[sample])
            v = kv[sample] + share * (kv[sample + 1] - kv[sample])
            drive = weight * ((1 + v) * math.sin(dip) + h * math.cos(dip))
            normal = max(0.0, weight * ((1 + v) * math.cos(dip) - h * math.sin(dip)) - water)
            way = math.copysign(1.0, velocity if velocity else drive)
            resistance = strength(joint, normal, cycle, wear_slip, position, way)
            if velocity == 0 and abs(drive) <= resistance:
                continue
            factor = 0.9 + 0.1 * math.exp(-25e3 * abs(velocity))
            after = velocity + step * G / weight * (drive - way * factor * resistance)
            after = after if after * way > 0 else 0.0
            slip = abs(velocity + after) / 2 * step
            if position * way >= 0:
                wear_slip[0 if way > 0 else 1] += slip
            position, velocity, episode = position + way * slip, after, episode + slip
            if not by_episode:
                cycle += slip / 0.04
            elif velocity == 0:
                cycle, episode = cycle + min(1.0, episode / 0.01), 0.0
    return position
