"""Softening, free sliding, wedges and sections: sweeps against pySLAMMER's constant ky."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import slidesim
from benchmarks.measure import SLAMMER_RECORDS, show
from benchmarks.peers import EXAMPLE, RECORDS, pyslammer_work, seconds_an_analysis

PEAKS = 2000
SOFTENING = {
    "law": "softening",
    "friction_deg": 36,
    "cohesion_kpa": 20,
    "residual_friction_deg": 28,
    "softening_slip_m": 0.3,
}
COULOMB = {"law": "coulomb", "friction_deg": 31, "cohesion_kpa": 10}
WEDGE = {
    "geometry": "wedge",
    "dip_deg": 40,
    "dip_direction_deg": 120,
    "second_dip_deg": 55,
    "second_dip_direction_deg": 240,
    "face_angle_deg": 70,
    "face_direction_deg": 175,
    "face_height_m": 40,
    "unit_weight_kn_m3": 25,
}
SECTION = {
    "geometry": "section",
    "ground": [[0, 0], [30, 30], [120, 30]],
    "base": [[0, 0], [25, 2], [55, 12], [75, 30]],
    "unit_weight_kn_m3": 25,
    "interface_friction_deg": 25,
}


def studies(slope, joint, motions, **tables):
    sweep = {"vary": {"motion.scale_to_pga_g": {"from": 0.2, "to": 1.0, "count": PEAKS}}}
    if not motions:
        sweep["vary"]["motion.file"] = [str(path) for path in SLAMMER_RECORDS]
    return [
        slidesim.Scenario(slope=slope, joint=joint, motion=motion, sweep=sweep, **tables)
        for motion in motions or [{"polarity": "normal"}]
    ]


def oriented_pairs(folder):
    """Each record as north, and as east with its sign turned and half a second later."""
    for number, record in enumerate(RECORDS):
        north = record.acceleration_g
        pair = {"north": north, "east": -np.roll(north, round(0.5 / record.dt_s))}
        files = {name: Path(folder, f"{number}-{name}.csv") for name in pair}
        for name, values in pair.items():
            rows, heading = np.column_stack([record.time_s, values]), "time (s),acceleration (g)"
            np.savetxt(files[name], rows, "%.7g", ",", header=heading, comments="")
        yield files


def measure(label, scenarios, target):
    slips = []

    def work():
        slips[:] = [slidesim.sweep(one)["permanent_displacement"].values for one in scenarios]

    slammer, ours = seconds_an_analysis(pyslammer_work(), (work, PEAKS * len(RECORDS)), repeats=2)
    show(f"{label}, median slip {np.median(slips) * 100:.1f} cm", ours * 1e6, "µs")
    show("  against pySLAMMER's constant ky", slammer / ours, "×", at_least=target)


def main():
    slope, wearing = EXAMPLE["slope"], EXAMPLE["joint"]
    measure("Softening", studies(slope, SOFTENING, ()), 250)
    measure("A wearing wedge", studies(WEDGE, wearing, ()), 200)
    with TemporaryDirectory() as folder:
        motions, free = list(oriented_pairs(folder)), {"sliding": "free"}
        facing = slope | {"dip_direction_deg": 180}
        measure("Free sliding, wearing", studies(facing, wearing, motions, analysis=free), 200)
    measure("Three blocks on Coulomb joints", studies(SECTION, COULOMB, ()), 500)
    measure("Three blocks on wearing joints", studies(SECTION, wearing, ()), 40)
