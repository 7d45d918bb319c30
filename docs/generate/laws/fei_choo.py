"""Fei & Choo."""

import numpy as np
from matplotlib.figure import Figure

import slidesim
from docs.generate.laws.cells import fixed, small
from tests.joints import papers
from tests.lab import drivers

# Table 1: JRCm/JRCp by δ/δp.
MOBILISED = {0.3: 0.0, 0.6: 0.75, 1: 1.0, 2: 0.85, 4: 0.70, 10: 0.50, 25: 0.40, 100: 0.0}
# Table 2: JRC0, JCS0, lj and σn.
STRESS_CASES = [(10, 100, 0.3, stress) for stress in (3, 10, 30)]
SIZE_CASES = [(15, 150, length, 2) for length in (0.1, 1, 2)]
# Table 3: φr, JRC, JCS and σn.
CYCLIC_CASES = {
    "GH18": (34.6, 9, 151, 1),
    "GH27": (34.6, 7.8, 151, 1),
    "GH45": (34.6, 9, 151, 3),
    "MH34": (38.3, 13, 72, 3),
}


def sheared_once(jrc, wall, length, stress, slip_mm=20, step_mm=None):
    joint = papers.barton(jrc, wall, length, damage_coefficient=2)
    return joint, *papers.static_test(joint, stress, path_mm=[slip_mm], step_mm=step_mm)


def mobilisation():
    joint, path, response = sheared_once(*STRESS_CASES[0], slip_mm=180, step_mm=0.002)
    peak_jrc, _, peak_slip = joint.at_block_scale()
    ours = np.interp(list(MOBILISED), path.position / peak_slip, response.jrc_mobilized / peak_jrc)
    yield ["δ/δp", *MOBILISED]
    yield ["Table 1", *fixed(2, *MOBILISED.values())]
    yield ["Shear box", *fixed(2, *ours)]


def peaks():
    yield [
        *("JRC0", "JCS0", "lj (m)", "σn", "JRCp", "JCS"),
        *("δp, Eq 17 (mm)", "δp, box", "τp, Eq 10", "τp, box"),
    ]
    for jrc, wall, length, stress in STRESS_CASES + SIZE_CASES:
        # Worked out here, apart from the package.
        peak_jrc = jrc * (length / 0.1) ** (-0.02 * jrc)
        scaled_wall = wall * (length / 0.1) ** (-0.03 * jrc)
        slip = 1e3 * length / 500 * (peak_jrc / length) ** 0.33
        peak = stress * np.tan(np.radians(30 + peak_jrc * np.log10(scaled_wall / stress)))
        _, path, response = sheared_once(jrc, wall, length, stress)
        at = response.shear_stress.argmax()
        values = fixed(4, slip, path.position[at] * 1e3, peak, response.shear_stress[at] / 1e6)
        yield [jrc, wall, length, stress, *fixed(4, peak_jrc), *fixed(3, scaled_wall), *values]


def tangent():
    yield ["Stage", "Tangent's error", "Return mapping's residuals", "Stress control's residuals"]
    for stage, turns in drivers.HISTORIES.items():
        state, way = drivers.sheared(turns)
        error = drivers.tangent_error(drivers.POINT, state, 1e-6, way * 1e-4)
        local = drivers.POINT.update(state, 0, way * 2.5e-4).residuals
        _, outer = drivers.hold_stress(drivers.POINT, state, way * 2.5e-4, 3e6)
        yield [stage, small(error, 1e-7), _until_small(local), _until_small(outer)]


def _until_small(residuals):
    return ", ".join(dict.fromkeys(small(value, 1e-12) for value in residuals)) or "none needed"


def steps():
    sizes = (0.2, 0.05, 0.0125)
    yield ["Step (mm)", "τ, constant load", "Dilation", "τ, 2 MPa/mm", "Dilation"]
    errors = np.hstack([drivers.step_errors(sizes, stiffness) for stiffness in (0, 2)])
    for size, row in zip(sizes, errors, strict=True):
        yield [size, *fixed(3, *100 * row)]


def monotonic_figure():
    figure = Figure(figsize=(10, 5.4))
    for (shear, dilation), cases, title in zip(
        figure.subplots(2, 2, sharex=True).T,
        (STRESS_CASES, SIZE_CASES),
        ("Normal stress (their Fig. 3)", "Joint length (their Fig. 4)"),
        strict=True,
    ):
        for case in cases:
            joint, path, response = sheared_once(*case)
            label = f"σn = {case[3]} MPa, lj = {case[2]} m"
            (line,) = shear.plot(path.position * 1e3, response.shear_stress / 1e6, label=label)
            dilation.plot(path.position * 1e3, response.dilation * 1e3)
            jrc, wall, peak_slip = joint.at_block_scale()
            slip, share = np.array([*MOBILISED.items()]).T
            angle = np.radians(30 + share * jrc * np.log10(wall / 1e6 / case[3]))
            shear.plot(slip * peak_slip * 1e3, case[3] * np.tan(angle), "o", c=line.get_color())
        shear.set(title=title, ylabel="Shear stress (MPa)", xlim=(0, 20))
        shear.set_ylim(0, 1.45 * shear.dataLim.y1)
        shear.legend(loc="upper right")
        dilation.set(xlabel="Shear displacement (mm)", ylabel="Dilation (mm)")
    figure.suptitle("The shear box (lines) and Barton's points from Table 1, with M = 2")
    return figure


def cyclic_figure():
    figure = Figure(figsize=(10, 4.6))
    panels = figure.subplots(2, 4, sharex=True, sharey="row").T
    for (shear, dilation), (name, case) in zip(panels, CYCLIC_CASES.items(), strict=True):
        keys = dict(zip(("residual_friction_deg", "jrc", "jcs_mpa"), case[:3], strict=True))
        joint = slidesim.BartonBandis(**keys, sample_length_m=0.12)
        path, response = papers.static_test(joint, case[3], path_mm=[15, -15, 0], cycles=2)
        for cycle in (1, 2):
            rows = path.cycle == cycle
            slip = path.position[rows] * 1e3
            shear.plot(slip, response.shear_stress[rows] / 1e6, label=f"Cycle {cycle}")
            dilation.plot(slip, response.dilation[rows] * 1e3)
        shear.set_title(f"{name}, σn = {case[3]} MPa")
        dilation.set_xlabel("Shear displacement (mm)")
    panels[0, 0].set_ylabel("Shear stress (MPa)")
    panels[0, 1].set_ylabel("Dilation (mm)")
    panels[0, 0].legend()
    return figure


TABLES = {
    "barton-mobilisation": mobilisation,
    "barton-peaks": peaks,
    "barton-tangent": tangent,
    "barton-steps": steps,
}
FIGURES = {"verify-barton-monotonic": monotonic_figure, "verify-barton-cyclic": cyclic_figure}
