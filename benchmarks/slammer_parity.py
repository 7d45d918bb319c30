"""Our numbers beside a table of SLAMMER's: `python -m benchmarks.slammer_parity results.csv`."""

import argparse
import csv
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.measure import SLAMMER_RECORDS
from slidesim.core.tables import Deferred
from slidesim.core.units import CM, GRAVITY
from slidesim.motion import read_record
from slidesim.scenario.loading import overridden, scenario_from
from slidesim.scenario.resolving import resolve
from slidesim.scenario.shaking import Shaking
from slidesim.solvers.batch import solve

SLOPE_KEYS = (
    "ky_g",
    "height_m",
    "vs_m_s",
    "vs_base_m_s",
    "damping_ratio",
    "reference_strain_percent",
)


def agrees(ours_cm, slammer_cm):
    """Within 2 % and 1 cm, or within 0.05 cm where SLAMMER has 0.5 cm or less."""
    allowed = np.where(slammer_cm <= 0.5, 0.05, np.minimum(0.02 * slammer_cm, 1.0))
    return np.abs(ours_cm - slammer_cm) <= allowed


def compare(table, scheme):
    """For each method and quantity, our values and SLAMMER's as two rows."""
    batches = defaultdict(list)
    with table.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            batches[row["record"], row["method"], row["soil_model"]].append(row)
    records = {path.name: read_record(path) for path in SLAMMER_RECORDS}
    pairs = defaultdict(list)
    for (name, method, soil_model), rows in batches.items():

        def column(key, rows=rows):
            return np.array([float(row[key]) for row in rows])

        numbers = {f"slope.{key}": column(key) for key in SLOPE_KEYS if rows[0][key]}
        numbers["motion.scale_to_pga_g"] = column("pga_g")
        keys = dict.fromkeys(numbers, Deferred()) | {
            "slope.geometry": "newmark",
            "slope.soil_model": soil_model or "linear",
            "motion.record": records[name],
            "analysis.method": method,
            "analysis.scheme": scheme,
        }
        scenario = scenario_from(overridden({}, keys), None).with_values(numbers)
        for polarity in ("normal", "inverse"):
            solution = solve(resolve(scenario, [Shaking(name, (records[name],))]), polarity)
            slips = solution.state.position / CM
            pairs[method, "slip_cm"].append([slips, column(f"{polarity}_cm")])
        for ours, unit, theirs in (
            ("kmax", GRAVITY, "kmax_g"),
            ("final_vs", 1, "vs_final_m_s"),
            ("final_damping", 1, "damping_final"),
        ):
            if ours in solution.extras:
                pairs[method, theirs].append([solution.extras[ours] / unit, column(theirs)])
    return {key: np.hstack(parts) for key, parts in pairs.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="SLAMMER's results")
    table = parser.parse_args().table
    print("Relative differences are over the values above 0.5 cm.")
    print("scheme   method     values   agree   median    99th  greatest  greatest in cm")
    for scheme in ("slammer", "exact"):
        found = compare(table, scheme)
        for method in ("rigid", "decoupled", "coupled"):
            ours, theirs = found[method, "slip_cm"]
            gap, large = np.abs(ours - theirs), theirs > 0.5
            median, rare, most = np.percentile(gap[large] / theirs[large], [50, 99, 100])
            print(
                f"{scheme:<9}{method:<10}{ours.size:>7}{agrees(ours, theirs).mean():>8.1%}"
                f"{median:>9.2%}{rare:>8.2%}{most:>10.2%}{gap.max():>16.5f}"
            )


if __name__ == "__main__":
    main()
