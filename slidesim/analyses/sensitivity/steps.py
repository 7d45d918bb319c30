"""How far each input is moved when the user gives no range, and what would measure it.

The steps are this project's own judgement of a usual site investigation.
"""

from typing import NamedTuple


class Step(NamedTuple):
    size: float
    measurement: str
    is_factor: bool = False  # the value is divided and multiplied by `size`

    def moved(self, value: float, share: float) -> float:
        """The value after this share of a step, which is negative for a step down."""
        return float(value * self.size**share if self.is_factor else value + self.size * share)

    def text(self, unit: str) -> str:
        if self.is_factor:
            return f"× and ÷ {self.size:.3g}"
        return f"± {self.size:g}{unit if unit == '°' else f' {unit}'}".strip()


_COMPASS = "compass readings or oriented core"
_PEAK = "direct shear tests at the slope's normal stress"
_RESIDUAL = "ring shear or repeated direct shear tests to a large slip"
_CYCLIC = "cyclic shear tests"
_SCAN = "profiles or scans of the joint"
_WATER = "piezometers"
_SURVEY = "a survey of the face"
_CRACK = "a survey of the tension crack"

SHAKING = Step(1.2, "", True)
WATER_TABLE = Step(1, _WATER)

_KEYS_OF = {
    Step(2, _COMPASS): "dip_deg second_dip_deg",
    Step(10, _COMPASS): "dip_direction_deg second_dip_direction_deg",
    Step(2, _SURVEY): "face_angle_deg",
    Step(1.2, "boreholes to the sliding surface", True): "thickness_m height_m",
    Step(1.05, "density tests on cores", True): "unit_weight_kn_m3",
    Step(0.1, _WATER): "water_ratio",
    Step(0.25, _WATER): "crack_water_ratio",
    Step(1.5, _WATER, True): "water_pressure_kpa second_water_pressure_kpa",
    Step(1.2, _CRACK, True): "crack_depth_m",
    Step(1.1, "load tests on the anchors", True): "anchor_force_kn anchor_force_kn_per_m",
    Step(5, "a survey of the cross joints"): "interface_friction_deg",
    Step(1.2, "strength tests and a stability analysis", True): "ky_g",
    Step(1.2, "a survey of shear-wave velocity", True): "vs_m_s",
    Step(2, _PEAK): "friction_deg",
    Step(1.5, _PEAK, True): "cohesion_kpa interface_cohesion_kpa",
    Step(1.1, _PEAK, True): "peak_shear_mpa",
    Step(2, "tilt tests on sawn faces"): "basic_friction_deg",
    Step(2, _RESIDUAL): "residual_friction_deg residual_total_friction_deg",
    Step(1.5, _RESIDUAL, True): "residual_cohesion_kpa",
    Step(1.1, _RESIDUAL, True): "residual_shear_mpa",
    Step(2, _RESIDUAL, True): "softening_slip_m",
    Step(2, _SCAN): "jrc undulation_deg surface_angle_deg",
    Step(1.25, "a Schmidt hammer on the joint's walls", True): "jcs_mpa",
    Step(2, "a survey of the spacing of cross joints", True): "block_length_m",
    Step(0.1, _CYCLIC): "wear_a",
    Step(1.5, _CYCLIC, True): "wear_b",
}
STEPS = {key: step for step, keys in _KEYS_OF.items() for key in keys.split()}
