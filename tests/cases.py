"""Scenarios and records that the tests of the block build on."""

import numpy as np

import slidesim
from tests.support import RECORDS

G = 9.80665
KOBE = RECORDS / "kobe-1995-tak-090.csv"
PACOIMA = RECORDS / "northridge-1994-pac-175.csv"

SLOPE = {"dip_deg": 20, "thickness_m": 40, "unit_weight_kn_m3": 25}
ROUGH = {"jrc": 8, "jcs_mpa": 30, "residual_friction_deg": 27, "block_length_m": 1.0}
JOINTS = {
    "coulomb": {"law": "coulomb", "friction_deg": 31, "cohesion_kpa": 10},
    "dong": {
        "law": "dong",
        "undulation_deg": 6,
        "jcs_mpa": 30,
        "basic_friction_deg": 30,
        "residual_total_friction_deg": 27,
    },
    "barton-bandis": {"law": "barton-bandis", **ROUGH},
    "dong-barton-bandis": {"law": "dong-barton-bandis", "basic_friction_deg": 31, **ROUGH},
}
JOINT = JOINTS["dong-barton-bandis"]


def scenario(slope=SLOPE, joint=JOINT, motion=None, **tables):
    """The example slope under 0.6 g of Kobe, or with these tables in its place."""
    motion = {"file": KOBE, "scale_to_pga_g": 0.6} if motion is None else motion
    if isinstance(motion, slidesim.Record):
        motion = {"record": motion, "polarity": "normal"}
    if slope.get("geometry") == "newmark":
        joint = None
    return slidesim.Scenario(slope=slope, joint=joint, motion=motion, **tables)


def run(*arguments, **tables):
    return slidesim.run(scenario(*arguments, **tables))


def noise(seed, pga=0.6, count=400, dt=0.01):
    """A short burst of band-limited shaking."""
    white = np.random.default_rng(seed).normal(size=count)
    values = np.convolve(white, np.hanning(13), "same") * np.hanning(count)
    return slidesim.Record(values * pga / np.abs(values).max(), dt)


def write_record(path, record):
    rows = np.column_stack([record.time_s, record.acceleration_g])
    np.savetxt(path, rows, delimiter=",", header="time (s),acceleration (g)", comments="")
    return path
