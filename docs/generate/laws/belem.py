"""Belem, Homand & Souley (2002)."""

import numpy as np
from matplotlib.figure import Figure

from docs.generate.laws.cells import fixed
from tests.joints import papers

# The ka²/DRr with which Eq 27 gives the angles in Table 6.
IMPLIED_SHAPE = 3.14


def cyclic():
    yield ["Joint", "σn", "Cycle 1, measured", "Ours", "Last cycle, measured", "Ours"]
    for (surface, cycles), rows in papers.BELEM_CYCLIC.items():
        for stress, first, last in rows:
            ours = fixed(3, *papers.cycle_peaks(papers.belem(surface), stress, cycles)[[0, -1]])
            yield [f"{surface}, {cycles} cycles", stress, first, ours[0], last, ours[1]]


def schist():
    joint = papers.belem("schist")
    yield ["σn", "τp, measured", "τp, ours", "ip, measured (°)", "ip, ours (Eq 15)"]
    for stress, peak, angle in papers.BELEM_SCHIST:
        ours = np.degrees(joint.dilation_angle(stress * 1e6))
        yield [stress, *fixed(3, peak, *papers.cycle_peaks(joint, stress)), *fixed(2, angle, ours)]


def _at_stiffness(joint, stress, stiffness):
    """ip in degrees and τp in MPa."""
    (peak,) = papers.cycle_peaks(joint, stress, normal_stiffness_mpa_per_mm=stiffness)
    return np.degrees(joint.dilation_angle(stress * 1e6, stiffness * 1e9)), peak


def stiff():
    yield [
        *("Joint", "σni", "Kn (MPa/mm)", "ip, paper (°)", "ip, ours"),
        *("τp, measured", "τp, paper", "τp, ours"),
    ]
    for surface, rows in papers.BELEM_STIFF.items():
        for stress, stiffness, angle, *peaks in rows:
            our_angle, peak = _at_stiffness(papers.belem(surface), stress, stiffness)
            yield [surface, stress, stiffness, *fixed(2, angle, our_angle, *peaks, peak)]


def implied():
    joint = papers.belem("schist")
    joint = joint.with_values({"roughness_degree": joint.anisotropy**2 / IMPLIED_SHAPE})
    yield ["σni", "Kn (MPa/mm)", "ip, paper (°)", "ip, ours", "τp, paper", "τp, ours"]
    for stress, stiffness, angle, _, printed in papers.BELEM_STIFF["schist"]:
        our_angle, peak = _at_stiffness(joint, stress, stiffness)
        yield [stress, stiffness, *fixed(2, angle, our_angle, printed, peak)]


def figure():
    figure = Figure(figsize=(10, 3.3))
    tests = papers.BELEM_CYCLIC | {("schist", 1): [row[:2] for row in papers.BELEM_SCHIST]}
    for axes, ((surface, last), rows) in zip(figure.subplots(1, 3), tests.items(), strict=True):
        stresses, *measured = np.transpose(rows)
        grid = np.linspace(0.01, stresses.max(), 25)
        ours = np.array([papers.cycle_peaks(papers.belem(surface), s, last) for s in grid])
        for cycle, peaks in zip(sorted({1, last}), measured, strict=True):
            (line,) = axes.plot(grid, ours[:, cycle - 1], label=f"Cycle {cycle}")
            axes.plot(stresses, peaks, "o", color=line.get_color(), ms=4)
        axes.set(title=surface.capitalize(), xlabel="Normal stress (MPa)")
        axes.legend()
    figure.axes[0].set_ylabel("Peak shear stress (MPa)")
    figure.suptitle("The shear box (lines) and Tables 3–5 (points)")
    return figure


TABLES = {
    "belem-cyclic": cyclic,
    "belem-schist": schist,
    "belem-stiff": stiff,
    "belem-implied": implied,
}
FIGURES = {"verify-belem": figure}
