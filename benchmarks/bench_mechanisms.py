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


def study(slope, joint, cases=None, **tables):
    sweep = {"vary": {"motion.scale_to_pga_g": {"from": 0.2, "to": 1.0, "count": PEAKS}}}
    if cases:
        sweep["cases"] = str(cases)
    else:
        sweep["vary"]["motion.file"] = [str(path) for path in SLAMMER_RECORDS]
    motion = {} if cases else {"polarity": "normal"}
    return slidesim.Scenario(slope=slope, joint=joint, motion=motion, sweep=sweep, **tables)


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


def measure(label, scenario, target):
    slips = []

    def work():
        slips[:] = [slidesim.sweep(scenario)["permanent_displacement"].values]

    slammer, ours = seconds_an_analysis(pyslammer_work(), (work, PEAKS * len(RECORDS)), repeats=5)
    show(f"{label}, median slip {np.median(slips) * 100:.1f} cm", ours * 1e6, "µs")
    show("  against pySLAMMER's constant ky", slammer / ours, "×", at_least=target)


def main():
    slope, wearing = EXAMPLE["slope"], EXAMPLE["joint"]
    measure("Softening", study(slope, SOFTENING), 250)
    measure("A wearing wedge", study(WEDGE, wearing), 200)
    with TemporaryDirectory() as folder:
        cases, free = Path(folder, "cases.csv"), {"sliding": "free"}
        rows = [f"{pair['north'].name},{pair['east'].name}" for pair in oriented_pairs(folder)]
        cases.write_text("\n".join(["motion.north,motion.east", *rows]))
        facing = slope | {"dip_direction_deg": 180}
        measure("Free sliding, wearing", study(facing, wearing, cases, analysis=free), 200)
    measure("Three blocks on Coulomb joints", study(SECTION, COULOMB), 500)
    measure("Three blocks on wearing joints", study(SECTION, wearing), 40)
