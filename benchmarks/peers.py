"""The peer programs' work on the 18 records."""

import numpy as np
import pyslammer
from pynewmarkdisp.newmark import direct_newmark

import slidesim
from benchmarks.measure import SLAMMER_RECORDS, best_times

RECORDS = [slidesim.read_record(path) for path in SLAMMER_RECORDS]
EXAMPLE = {
    "slope": {"dip_deg": 20, "thickness_m": 40, "unit_weight_kn_m3": 25},
    "joint": {
        "jrc": 8,
        "jcs_mpa": 30,
        "basic_friction_deg": 31,
        "residual_friction_deg": 27,
        "block_length_m": 1.0,
    },
}


def pyslammer_work():
    """A function to time, and the number of analyses in it."""
    motions = [pyslammer.GroundMotion(record.acceleration_g, record.dt_s) for record in RECORDS]
    cases = [(ky, motion) for motion in motions for ky in np.linspace(0.02, 0.4, 5)]
    return _one_by_one(pyslammer.RigidAnalysis, cases)


def pynewmarkdisp_work():
    series = [(record.time_s, record.acceleration_g.copy()) for record in RECORDS]
    cases = [(*pair, ky, 1.0) for pair in series for ky in np.linspace(0.02, 0.4, 50)]
    return _one_by_one(direct_newmark, cases)


def _one_by_one(analyse, cases):
    def work():
        for case in cases:
            analyse(*case)

    return work, len(cases)


def seconds_an_analysis(*counted, repeats):
    works, counts = zip(*counted, strict=True)
    return np.divide(best_times(*works, repeats=repeats), counts)
