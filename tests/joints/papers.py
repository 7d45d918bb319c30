"""Tables of the four papers, and the joints that they describe."""

import numpy as np

from slidesim.joints.barton_bandis import BartonBandis
from slidesim.joints.belem import Belem
from slidesim.joints.cheng import Cheng
from slidesim.joints.dong import Dong
from slidesim.lab.shear_box import shear_box
from slidesim.lab.shear_table import ShearTest

# Dong et al. (2022), Table 2: α0, σc, σn, φ0, τr.
DONG_SAMPLES = {
    "J46": (16, 30, 1.6, 30.5, 0.798),
    "J16": (16, 10, 3.2, 28.6, 1.228),
    "J22": (25, 20, 0.8, 29.3, 0.449),
    "J37": (25, 20, 3.2, 29.3, 1.165),
    "J03": (33, 10, 0.8, 28.6, 0.436),
    "J23": (33, 20, 0.8, 29.3, 0.449),
    "J14": (40, 10, 2.4, 28.6, 0.945),
    "J39": (40, 20, 3.2, 29.3, 1.196),
    "J10": (45, 10, 1.6, 28.6, 0.630),
    "J40": (45, 20, 3.2, 29.3, 1.196),
}
# Their Table 3, measured by Liu et al. (2013): Rs in cycles 0 to 10, by σc and σn.
DONG_WEAR = {
    (10, 0.8): (1, 0.651, 0.398, 0.245, 0.163, 0.123, 0.099, 0.085, 0.075, 0.068, 0.069),
    (10, 1.6): (1, 0.577, 0.288, 0.175, 0.118, 0.081, 0.065, 0.055, 0.053, 0.049, 0.046),
    (10, 2.4): (1, 0.516, 0.224, 0.140, 0.101, 0.069, 0.051, 0.038, 0.036, 0.032, 0.031),
    (10, 3.2): (1, 0.404, 0.141, 0.075, 0.053, 0.043, 0.030, 0.026, 0.021, 0.019, 0.019),
    (20, 0.8): (1, 0.739, 0.643, 0.560, 0.494, 0.440, 0.378, 0.331, 0.283, 0.253, 0.236),
    (20, 1.6): (1, 0.650, 0.479, 0.386, 0.325, 0.272, 0.231, 0.199, 0.170, 0.162, 0.160),
    (20, 2.4): (1, 0.602, 0.383, 0.276, 0.212, 0.174, 0.142, 0.121, 0.107, 0.091, 0.080),
    (20, 3.2): (1, 0.577, 0.310, 0.200, 0.146, 0.106, 0.079, 0.063, 0.056, 0.061, 0.059),
    (30, 0.8): (1, 0.901, 0.776, 0.703, 0.657, 0.620, 0.592, 0.573, 0.556, 0.544, 0.535),
    (30, 1.6): (1, 0.880, 0.739, 0.656, 0.611, 0.573, 0.541, 0.525, 0.504, 0.494, 0.484),
    (30, 2.4): (1, 0.818, 0.654, 0.566, 0.514, 0.469, 0.441, 0.417, 0.393, 0.382, 0.369),
    (30, 3.2): (1, 0.716, 0.555, 0.478, 0.425, 0.384, 0.353, 0.329, 0.312, 0.297, 0.283),
}
# Cheng et al. (2022), Table 2: σn, JRC, Rs, ks, τp, up.
CHENG_SPECIMENS = {
    "S1": (3, 6.64, 1.0278, 2.25, 2.54, 1.52),
    "S2": (3, 10.88, 1.0355, 2.16, 2.73, 1.48),
    "S3": (4, 8.54, 1.0299, 2.47, 3.38, 2.00),
    "S4": (6, 7.35, 1.0300, 3.21, 5.20, 2.21),
    "S5": (9, 12.37, 1.0466, 4.91, 8.01, 2.14),
    "S6": (12, 7.59, 1.0316, 4.51, 8.82, 2.40),
    "S7": (12, 6.72, 1.0262, 4.59, 8.21, 2.29),
    "S8": (15, 8.13, 1.0305, 5.63, 11.88, 2.53),
    "S9": (18, 10.18, 1.0335, 6.15, 14.21, 2.79),
    "S10": (21, 7.87, 1.0326, 5.70, 15.26, 3.23),
    "S11": (24, 8.70, 1.0338, 6.65, 18.05, 3.39),
}
# The rest of that table for the paper's three examples: uy, τy, τr, n, t (per mm^m), m.
CHENG_CURVES = {
    "S1": (1.14, 2.11, 2.39, 2.944, 0.0007, 7.264),
    "S6": (2.03, 8.24, 6.66, 10.733, 0.5865, 1.417),
    "S11": (2.97, 16.37, 11.60, 26.336, 3.8201, 0.232),
}
# Belem, Homand & Souley (2002), Tables 1–2: σc, φb, θs, DRr, ka, a0, u_s0.
BELEM_SURFACES = {
    "hammered": (152, 25, 12.7, 0.043, 0.98, 1.742, 10),
    "undulated": (75, 34, 10.3, 0.023, 0.21, 2.000, 10),
    "schist": (75, 34, 11.9, 0.045, 0.43, 8.703, 20),
}
# Their Tables 3 and 5: σn, and τp in the first and the last cycle.
BELEM_CYCLIC = {
    ("hammered", 5): ((0.3, 0.220, 0.251), (1.2, 1.009, 1.149), (4, 3.003, 3.613)),
    ("undulated", 10): (
        *((0.5, 0.4, 0.4), (1, 1.0, 1.2), (2, 2.3, 2.3), (3, 3.0, 3.5)),
        *((4, 3.9, 4.4), (5, 4.5, 5.3), (6, 5.32, 6.0)),
    ),
}
# Their Table 4: σn, τp, ip.
BELEM_SCHIST = (
    *((0.4, 0.637, 19.70), (0.8, 1.147, 15.50), (1.2, 1.665, 12.62)),
    *((1.8, 2.356, 9.20), (2.4, 2.872, 7.03)),
)
# Their Tables 6 and 7: σni, Kn, their ip, the measured τp and their τp.
BELEM_STIFF = {
    "schist": (
        *((0.4, 0.16, 10.42, 1.40, 1.54), (0.4, 1, 5.17, 3.10, 3.94)),
        *((0.8, 0.32, 9.13, 2.35, 2.49), (1.2, 0.48, 8.01, 2.15, 2.84)),
    ),
    "undulated": ((2, 0, 10.20, 2.1, 2.46), (2, 1, 7.85, 3.8, 4.34), (2, 2, 6.04, 5.2, 5.66)),
}


def dong_as_printed(sample, cycle):
    """τ in MPa by Eqs 20–22 term for term, with γ = 1 and αr = α0 (1 − A)."""
    first, wall, stress, basic, residual = DONG_SAMPLES[sample]
    a = (0.0039 * stress - 0.0263) * wall - 0.0233 * stress + 1.2222
    b = (0.0839 - 0.0074 * stress) * wall - 0.3031 * stress + 1.3562
    now, last = first * (a * (np.exp(-cycle / b) - 1) + 1), first * (1 - a)
    worn = np.degrees(np.arctan(residual / stress)) - 2 * last
    friction = ((first - now) * worn + (now - last) * basic) / (first - last)
    return stress * np.tan(np.radians(2 * now + friction))


def dong(sample):
    """The joint, with no limit on its angle as in the paper, and its normal stress."""
    undulation, wall, stress, basic, residual = DONG_SAMPLES[sample]
    keys = {"basic_friction_deg": basic, "residual_shear_mpa": residual, "max_friction_deg": 89}
    return Dong(undulation_deg=undulation, jcs_mpa=wall, **keys), stress


def barton(jrc, wall, length, **keys):
    """A joint of Fei & Choo's Table 2."""
    keys |= {"residual_friction_deg": 30, "block_length_m": length}
    return BartonBandis(jrc=jrc, jcs_mpa=wall, **keys)


def cheng(specimen):
    """The joint whose curve is predicted, and its normal stress."""
    stress, jrc, area_ratio, *_ = CHENG_SPECIMENS[specimen]
    keys = {"jcs_mpa": 83.48, "basic_friction_deg": 32.12, "sample_length_m": 0.05}
    return Cheng(jrc=jrc, area_ratio=area_ratio, **keys), stress


def cheng_as_measured(specimen):
    keys = ("shear_stiffness_mpa_per_mm", "peak_shear_mpa", "peak_slip_mm", "yield_slip_mm")
    keys += ("yield_shear_mpa", "residual_shear_mpa", "yield_n", "softening_t", "softening_m")
    values = (*CHENG_SPECIMENS[specimen][3:], *CHENG_CURVES[specimen])
    return Cheng(**dict(zip(keys, values, strict=True)))


def cheng_predictions():
    """ks, τp and up of every specimen in MPa and mm: predicted, and measured."""
    curves = [joint.curve(stress * 1e6) for joint, stress in map(cheng, CHENG_SPECIMENS)]
    predicted = [(c.stiffness / 1e9, c.peak_shear / 1e6, c.peak_slip * 1e3) for c in curves]
    return np.array(predicted), np.array(list(CHENG_SPECIMENS.values()))[:, 3:]


def belem(surface):
    keys = ("jcs_mpa", "basic_friction_deg", "surface_angle_deg", "roughness_degree")
    keys += ("anisotropy", "amplitude_mm", "stroke_mm")
    criterion = "non-dilatant" if surface == "hammered" else "dilatant"
    return Belem(criterion=criterion, **dict(zip(keys, BELEM_SURFACES[surface], strict=True)))


def static_test(joint, stress, **keys):
    """The path and the response of a test with γ = 1."""
    path, (response,), _ = shear_box(
        joint, ShearTest(normal_stress_mpa=stress, rate_mm_s=0, **keys)
    )
    return path, response


def cycle_peaks(joint, stress, cycles=1, **keys):
    """Each cycle's peak in MPa, with the stroke of the papers' tests."""
    stroke = getattr(joint, "stroke_mm", 10)
    keys |= {"path_mm": [stroke, -stroke, 0], "cycles": cycles, "step_mm": 1}
    path, response = static_test(joint, stress, **keys)
    return np.array([response.shear_stress[path.cycle == n + 1].max() for n in range(cycles)]) / 1e6


def write_wear(folder, column):
    file = folder / "wear.csv"
    rows = (f"{cycle},{left}\n" for cycle, left in enumerate(DONG_WEAR[column]))
    file.write_text("cycle,Rs\n" + "".join(rows), encoding="utf-8")
    return file
