"""A joint of every law, and of every branch within a law."""

from slidesim.joints.barton_bandis import BartonBandis
from slidesim.joints.belem import Belem
from slidesim.joints.cheng import Cheng
from slidesim.joints.coulomb import Coulomb
from slidesim.joints.dong import Dong
from slidesim.joints.dong_barton_bandis import DongBartonBandis
from slidesim.joints.softening import Softening

ROUGH = {"jrc": 10, "jcs_mpa": 100, "residual_friction_deg": 30, "block_length_m": 0.3}

JOINTS = {
    "coulomb": Coulomb(friction_deg=32, cohesion_kpa=40),
    "softening exponential": Softening(
        friction_deg=34, cohesion_kpa=60, residual_friction_deg=26, softening_slip_m=0.1
    ),
    "softening linear": Softening(
        friction_deg=34,
        cohesion_kpa=60,
        residual_friction_deg=26,
        residual_cohesion_kpa=5,
        softening_slip_m=0.1,
        softening_shape="linear",
    ),
    "dong": Dong(
        undulation_deg=16, jcs_mpa=30, basic_friction_deg=30.5, residual_total_friction_deg=26.5
    ),
    "barton-bandis": BartonBandis(**ROUGH),
    "dong-barton-bandis": DongBartonBandis(**ROUGH, basic_friction_deg=33),
    "cheng predicted": Cheng(
        jrc=10.88, jcs_mpa=83.48, basic_friction_deg=32.12, area_ratio=1.0355, sample_length_m=0.05
    ),
    "cheng given": Cheng(
        test_normal_stress_mpa=12,
        shear_stiffness_mpa_per_mm=4.51,
        yield_slip_mm=2.03,
        yield_shear_mpa=8.24,
        peak_slip_mm=2.40,
        peak_shear_mpa=8.82,
        residual_shear_mpa=6.66,
        yield_n=10.733,
        softening_t=0.5865,
        softening_m=1.417,
    ),
    "belem dilatant": Belem(
        jcs_mpa=75,
        basic_friction_deg=34,
        surface_angle_deg=10.3,
        anisotropy=0.21,
        roughness_degree=0.023,
        amplitude_mm=2,
    ),
    "belem non-dilatant": Belem(
        criterion="non-dilatant",
        jcs_mpa=152,
        basic_friction_deg=25,
        surface_angle_deg=12.7,
        anisotropy=0.98,
        roughness_degree=0.043,
        amplitude_mm=1.742,
    ),
}
