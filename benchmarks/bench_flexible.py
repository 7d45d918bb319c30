"""Decoupled and coupled analyses on pySLAMMER's 18 records, one analysis a call."""

from functools import partial

import numpy as np
import pyslammer

import slidesim
from benchmarks.measure import best_time, show
from benchmarks.peers import RECORDS

KY, PGA, DAMPING = 0.1, 0.4, 0.05  # that damping is slidesim's default
MASS = {"height_m": 50, "vs_m_s": 600, "vs_base_m_s": 600}
SOILS = {
    "linear": ({}, {"soil_model": "linear_elastic"}),
    "equivalent-linear": (
        {"soil_model": "equivalent-linear", "reference_strain_percent": 0.05},
        {"soil_model": "equivalent_linear", "ref_strain": 0.0005},
    ),
}


def seconds_a_record(analyse, records, repeats):
    """Each record is timed alone, so that a busy moment spoils only one short timing."""
    return np.mean([best_time(partial(analyse, record), repeats) for record in records])


def main():
    motions = [pyslammer.GroundMotion(record.acceleration_g, record.dt_s) for record in RECORDS]
    for method, peer in (("decoupled", pyslammer.Decoupled), ("coupled", pyslammer.Coupled)):
        for soil, (ours, theirs) in SOILS.items():

            def by_peer(motion, peer=peer, theirs=theirs):
                return peer(KY, motion, *MASS.values(), DAMPING, target_pga=PGA, **theirs)

            slow = seconds_a_record(by_peer, motions, repeats=2)
            show(f"pySLAMMER, {method}, {soil}", slow * 1e6, "µs")
            for scheme in ("exact", "slammer"):
                keys = {"pga_g": PGA, "method": method, "scheme": scheme, **MASS, **ours}
                fast = seconds_a_record(partial(slidesim.newmark, ky_g=KY, **keys), RECORDS, 30)
                show(f"  slidesim.newmark, {scheme} scheme", fast * 1e6, "µs")
                show("    against pySLAMMER", slow / fast, "×", at_least=100)
        levels = np.linspace(0.02, 0.4, 200)
        batch = partial(slidesim.newmark, ky_g=levels, pga_g=PGA, method=method, **MASS)
        each = seconds_a_record(batch, RECORDS, repeats=3) / levels.size
        show(f"slidesim.newmark, {method}, linear, 200 ky a call", each * 1e6, "µs")
