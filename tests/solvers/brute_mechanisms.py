"""The wedge and the chain of blocks once more, from their force vectors, in small even steps.

It shares no code with the package. Forces are in kN, and every law is a straight line in σn.
"""

import math
from itertools import pairwise
from types import SimpleNamespace

import numpy as np

G = 9.80665
STEP = 2.5e-4  # s
UP = np.array([0, 0, 1])


def line(joint, slip, cycle, speed):
    """c and tan φ."""
    if joint["law"] == "dong":
        worn = joint["residual_total_friction_deg"]
        fresh = 2 * joint["undulation_deg"] + joint["basic_friction_deg"]
        c, mu = (
            0.0,
            math.tan(math.radians(worn + (fresh - worn) * math.exp(-cycle / joint["wear_b"]))),
        )
    else:
        c, mu = joint["cohesion_kpa"], math.tan(math.radians(joint["friction_deg"]))
    if joint["law"] == "softening":
        left = 0.05 ** (slip / joint["softening_slip_m"])
        worn = math.tan(math.radians(joint["residual_friction_deg"]))
        c, mu = c * left, worn + (mu - worn) * left
    floor = joint.get("rate_floor", 0.9 if joint["law"] == "dong" else 1.0)
    factor = floor + (1 - floor) * math.exp(-joint.get("rate_decay_s_per_mm", 25) * 1e3 * speed)
    return c * factor, mu * factor


class Wedge:
    """With a level top. The shaking is the ground's acceleration in g: east, north and up."""

    ratios = (1, 1)

    def __init__(self, keys):
        def normal(dip, direction):
            dip, direction = np.radians([keys[dip], keys[direction]])
            return np.append(
                np.sin(dip) * np.array([np.sin(direction), np.cos(direction)]), np.cos(dip)
            )

        one = normal("dip_deg", "dip_direction_deg")
        two = normal("second_dip_deg", "second_dip_direction_deg")
        face = normal("face_angle_deg", "face_direction_deg")
        a, b, apex = (
            np.linalg.solve([*pair, (0, 0, 1)], [0, 0, keys["face_height_m"]])
            for pair in ((one, face), (two, face), (one, two))
        )
        self.normals = np.array([one * np.sign(one @ b), two * np.sign(two @ a)])
        self.areas = np.linalg.norm(np.cross([a, b], apex), axis=1) / 2
        self.weight = keys["unit_weight_kn_m3"] * abs(np.linalg.det([a, b, apex])) / 6
        self.down = -apex / np.linalg.norm(apex)
        pressures = [keys.get(f"{which}water_pressure_kpa", 0) for which in ("", "second_")]
        self.water = (self.areas * pressures) @ self.normals
        self.inverse = np.linalg.inv(self.normals @ self.normals.T)

    def balance(self, shaking, lines):
        """The acceleration, and whether a plane is lifted."""
        load = self.water - self.weight * (shaking + UP)
        pressing = -self.normals @ load
        forces = self.inverse @ pressing
        if lifted := forces.min() < 0:
            forces = np.maximum(pressing, 0) * ((forces >= 0) | (forces.max() < 0))
        each = zip(lines, self.areas, forces, strict=True)
        resistance = sum(c * area + mu * force for (c, mu), area, force in each)
        return G * (load @ self.down - resistance) / self.weight, lifted

    def lifted_time(self, shaking, dt):
        fine = np.linspace(shaking[:-1], shaking[1:], 101)[1::2]
        forces = (self.weight * (fine + UP) - self.water) @ self.normals.T @ self.inverse
        return (forces.min(axis=-1) < 0).sum() * dt / 50


class Chain:
    """Dry, with vertical interfaces that have no cohesion. The shaking is kh and kv."""

    def __init__(self, keys):
        base, ground = np.array(keys["base"], float), np.array(keys["ground"], float)
        self.weights = []
        for (left, _), (right, _) in pairwise(base):
            x = np.linspace(left, right, 20001)[1::2]
            depth = np.interp(x, *ground.T) - np.interp(x, *base.T)
            self.weights.append(keys["unit_weight_kn_m3"] * depth.mean() * (right - left))
        self.lengths = np.hypot(*np.diff(base, axis=0).T)
        self.ups = np.diff(base, axis=0) / self.lengths[:, None]
        self.ratios = self.ups[0, 0] / self.ups[:, 0]
        self.friction = math.tan(math.radians(keys["interface_friction_deg"]))

    def balance(self, shaking, lines):
        """The acceleration, and whether an interface is in tension. The unknowns are N, E and a."""
        count, (kh, kv) = len(lines), shaking
        shear = np.sign(np.diff(self.ups[:, 1])) * self.friction
        closed = np.ones(count - 1, dtype=bool)
        for _ in range(count + 1):
            matrix, known = np.zeros((count, 2, 2 * count)), np.zeros((count, 2))
            for n, ((c, mu), up, weight) in enumerate(
                zip(lines, self.ups, self.weights, strict=True)
            ):
                matrix[n, :, n] = mu * up + (-up[1], up[0])
                matrix[n, :, -1] = weight / G * self.ratios[n] * up
                known[n] = weight * np.array([kh, 1 + kv]) - c * self.lengths[n] * up
            for n in range(count - 1):
                matrix[n, :, count + n] = -1, -shear[n] * closed[n]
                matrix[n + 1, :, count + n] = 1, shear[n] * closed[n]
            found = np.linalg.solve(matrix.reshape(2 * count, -1), known.ravel())
            if np.array_equal(pressed := found[count:-1] >= 0, closed):
                break
            closed = pressed
        assert found[:count].min() >= 0, "this does not model a lifted base"
        return found[-1], not closed.all()


def slide(mass, joints, shaking, dt):
    """The slip when the shaking ends, and the time of sliding with something open."""
    slip = speed = start = open_time = 0.0
    episodes, parts = np.zeros(len(joints)), round(dt / STEP)

    def balance(now):
        lines = []
        for joint, ratio, counted in zip(joints, mass.ratios, episodes, strict=True):
            own = ratio * (slip + speed * STEP / 2)
            cycle = 1 + (counted if joint.get("cycle_count") == "episode" else own / 0.04)
            lines.append(line(joint, own, cycle, ratio * speed))
        return mass.balance(now, lines)

    for first, last in pairwise(shaking):
        if speed == 0 and max(balance(first)[0], balance(last)[0]) < 0:
            continue
        for now in np.linspace(first, last, 2 * parts + 1)[1::2]:
            acceleration, is_open = balance(now)
            after = max(speed + acceleration * STEP, 0.0)
            slip, speed = slip + (speed + after) / 2 * STEP, after
            open_time += STEP * is_open * (speed > 0)
            if speed == 0:
                episodes += np.minimum(1, np.multiply(mass.ratios, slip - start) / 0.01)
                start = slip
    return SimpleNamespace(slip=slip, open_time=open_time)
