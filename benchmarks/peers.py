"""Seconds an analysis of the peer programs, over the 18 records."""

import numpy as np
import pyslammer
from pynewmarkdisp.newmark import direct_newmark

import slidesim
from benchmarks.measure import SLAMMER_RECORDS, best_time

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


def pyslammer_seconds():
    motions = [pyslammer.GroundMotion(record.acceleration_g, record.dt_s) for record in RECORDS]
    cases = [(ky, motion) for motion in motions for ky in np.linspace(0.02, 0.4, 5)]
    return best_time(lambda: [pyslammer.RigidAnalysis(*case) for case in cases]) / len(cases)


def pynewmarkdisp_seconds():
    series = [(record.time_s, record.acceleration_g.copy()) for record in RECORDS]
    cases = [(*pair, ky, 1.0) for pair in series for ky in np.linspace(0.02, 0.4, 50)]

    def work():
        for case in cases:
            direct_newmark(*case)

    return best_time(work, repeats=5) / len(cases)
