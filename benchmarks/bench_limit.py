"""How near the block on a wearing joint is to the least that its steps can cost, on one thread."""

import numba
import numpy as np

import slidesim
from benchmarks.measure import show
from benchmarks.peers import EXAMPLE, RECORDS, seconds_an_analysis
from slidesim.scenario.resolving import resolve
from slidesim.scenario.shaking import Shaking
from slidesim.solvers.batch import solve

SLOPE = slidesim.Scenario(**EXAMPLE, motion={"record": RECORDS[0]})
PEAKS = np.linspace(0.2, 1.0, 400)


def cases(peaks, record):
    return resolve(SLOPE.with_values({"motion.scale_to_pga_g": peaks}), [Shaking("", (record,))])


def sliding_steps(peak, record):
    """The record's time steps in which the block moves."""
    (history,) = solve(cases(np.array([peak]), record), "normal", keep_history=True).histories
    positions = history[~np.isnan(history[:, 0]), 0]
    return np.count_nonzero(np.diff(positions))


@numba.njit(fastmath={"contract"})
def bare_steps(kh, dt, wearing):
    """Sliding that never stops. With wear, it asks for one logarithm and one tangent a step.

    Barton's formula needs at least those two, and each step needs the slip of the one before.
    """
    slip, speed, start = 0.0, 1.0, 0.0
    for value in kh:
        friction = np.tan(0.5 + 0.01 * np.log((2 - value) / (1 + slip))) if wearing else 0.5
        end = 0.6 + value - friction
        slip += dt * (speed + dt * (start / 3 + end / 6))
        speed, start = speed + dt / 2 * (start + end), end
        if speed <= 0:
            break
    return slip


def main():
    steps = np.mean([sliding_steps(peak, r) for r in RECORDS for peak in PEAKS[10::20]])
    batches, kh = [cases(PEAKS, record) for record in RECORDS], 0.1 * np.sin(np.arange(1e6))
    ours, bare, with_law = seconds_an_analysis(
        (
            lambda: [solve(batch, "normal", threads=False) for batch in batches],
            PEAKS.size * len(RECORDS),
        ),
        (lambda: bare_steps(kh, 1e-6, False), len(kh)),
        (lambda: bare_steps(kh, 1e-6, True), len(kh)),
        repeats=7,
    )
    show("Sliding steps a case", steps, "")
    show("The least step, at constant strength", bare * 1e9, "ns")
    show("The least step that asks a law like Barton's", with_law * 1e9, "ns")
    show("slidesim, dong-barton-bandis, a sliding step", ours / steps * 1e9, "ns")
    show("  over the least step at constant strength", ours / steps / bare, "×")
    show("  over the least step that asks the law", ours / steps / with_law, "×")
