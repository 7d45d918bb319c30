"""Decoupled and coupled analyses on pySLAMMER's 18 records, one analysis a call."""

from functools import partial

import numpy as np
import pyslammer

import slidesim
from benchmarks.measure import best_time, show
from benchmarks.peers import RECORDS

KY, PGA, DAMPING = 0.1, 0.4, 0.05  # that damping is slidesim's default
MASS = {"height_m": 50, "vs_m_s": 600, "vs_base_m_s": 600}
SCHEMES = ("exact", "slammer")
TARGETS = {"linear": 400, "equivalent-linear": 100}
SOILS = {
    "linear": ({}, {"soil_model": "linear_elastic"}),
    "equivalent-linear": (
        {"soil_model": "equivalent-linear", "reference_strain_percent": 0.05},
        {"soil_model": "equivalent_linear", "ref_strain": 0.0005},
    ),
}


def main():
    motions = [pyslammer.GroundMotion(record.acceleration_g, record.dt_s) for record in RECORDS]
    for method, peer in (("decoupled", pyslammer.Decoupled), ("coupled", pyslammer.Coupled)):
        for soil, (ours, theirs) in SOILS.items():

            def by_peer(motion, peer=peer, theirs=theirs):
                return peer(KY, motion, *MASS.values(), DAMPING, target_pga=PGA, **theirs)

            by_us = partial(slidesim.newmark, ky_g=KY, pga_g=PGA, method=method, **MASS, **ours)
            # Record by record, so that a busy spell falls on the peer and on us alike.
            times = [
                [
                    best_time(partial(by_peer, motion), repeats=2),
                    *(best_time(partial(by_us, record, scheme=one), 30) for one in SCHEMES),
                ]
                for record, motion in zip(RECORDS, motions, strict=True)
            ]
            slow, *others = np.mean(times, axis=0)
            show(f"pySLAMMER, {method}, {soil}", slow * 1e6, "µs")
            for scheme, fast in zip(SCHEMES, others, strict=True):
                show(f"  slidesim.newmark, {scheme} scheme", fast * 1e6, "µs")
                show("    against pySLAMMER", slow / fast, "×", at_least=TARGETS[soil])
        levels = np.linspace(0.02, 0.4, 200)
        batch = partial(slidesim.newmark, ky_g=levels, pga_g=PGA, method=method, **MASS)
        each = np.mean([best_time(partial(batch, record)) for record in RECORDS]) / levels.size
        show(f"slidesim.newmark, {method}, linear, 200 ky a call", each * 1e6, "µs")
