"""Every variable of a result file, declared once with its unit and its meaning."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from slidesim.results.number_text import number_text

FORMAT_VERSION = 1
NO_CODE = -1  # the fill value of coded variables

STATUSES = ("stable", "displaced", "runaway", "statically_unstable")
MAP_STATUSES = (*STATUSES, "cannot_slide")
STAGES = ("stuck", "forward_advance", "forward_return", "backward_advance", "backward_return")


class Field(NamedTuple):
    units: str
    long_name: str
    codes: tuple[str, ...] = ()  # the meanings of 0, 1, 2 …


FIELDS = {
    # Labels and axes
    "polarity": Field("1", "polarity of the record"),
    "baseline": Field("1", "constant-strength analysis"),
    "elapsed_time": Field("s", "time since the start of the record"),
    "record": Field("1", "record"),
    "surface": Field("1", "sliding surface"),
    "sample": Field("1", "number of the random sample"),
    # Histories
    "ground_acceleration": Field("m s-2", "inertial acceleration out of the slope, kh g"),
    "vertical_acceleration": Field("m s-2", "upward ground acceleration, kv g"),
    "yield_acceleration": Field("m s-2", "downslope yield acceleration"),
    "displacement": Field("m", "slip along the joint"),
    "velocity": Field("m s-1", "slip velocity"),
    "normal_stress": Field("Pa", "effective normal stress on the joint"),
    "shear_stress": Field("Pa", "shear stress that the joint carries"),
    "shear_strength": Field("Pa", "shear strength, velocity factor included"),
    "friction_angle": Field("degree", "total friction angle, before the velocity factor"),
    "rate_factor": Field("1", "velocity factor"),
    "cycle": Field("1", "number of the current cycle"),
    "stage": Field("1", "stage of cyclic shear", STAGES),
    "jrc_mobilized": Field("1", "mobilised joint roughness coefficient"),
    "dilation": Field("m", "opening of the joint"),
    "baseline_displacement": Field("m", "slip at constant strength"),
    # Outcomes
    "permanent_displacement": Field("m", "permanent displacement, infinite for a collapse"),
    "displacement_end_of_shaking": Field("m", "slip when the shaking ends"),
    "status": Field("1", "outcome", STATUSES),
    "cycles": Field("1", "cycles of wear"),
    "runaway_time": Field("s", "start of the slip that never ends"),
    "lift_off_time": Field("s", "time with no normal stress on the joint"),
    "static_factor_of_safety": Field("1", "static factor of safety"),
    "initial_yield_acceleration": Field("m s-2", "yield acceleration before any slip"),
    "final_yield_acceleration": Field("m s-2", "yield acceleration at the end"),
    "baseline_permanent_displacement": Field("m", "permanent displacement at constant strength"),
    "baseline_status": Field("1", "outcome at constant strength", STATUSES),
    "pseudostatic_factor_of_safety": Field("1", "factor of safety at the seismic coefficient"),
    # Free sliding and run-on
    "strike_acceleration": Field("m s-2", "inertial acceleration along the strike, ks g"),
    "strike_slip": Field("m", "slip along the strike, to the right looking down the dip"),
    "strike_velocity": Field("m s-1", "slip velocity along the strike"),
    "strike_displacement": Field("m", "permanent displacement along the strike"),
    "runout_time": Field("s", "time at which a collapse reaches the run-out length"),
    "runout_speed": Field("m s-1", "speed at the run-out length"),
    # Wedges and sections. A section is one metre wide.
    "surface_area": Field("m2", "area of the surface, 0 if it takes no part"),
    "surface_slip": Field("m", "slip on the surface"),
    "normal_force": Field("N", "effective normal force on the surface"),
    "shear_force": Field("N", "shear force that the surface carries"),
    "tension_time": Field("s", "time of sliding with an interface in tension"),
    "volume": Field("m3", "volume of the wedge"),
    "line_trend": Field("degree", "trend of the line of intersection"),
    "line_plunge": Field("degree", "plunge of the line of intersection"),
    "section_area": Field("m2", "area of the sliding blocks in the section"),
    "sliding_blocks": Field("1", "number of blocks that slide, from the toe"),
    "toe_bend_x": Field("m", "distance of the first bend that the search found"),
    "toe_bend_y": Field("m", "height of the first bend that the search found"),
    # The model's range, and a sensitivity
    "variant": Field("1", "the case with one thing changed; the first is as given"),
    "variant_kind": Field("1", "base, model or input"),
    "variant_topic": Field("1", "modelling choice or input that the variant changes"),
    "variant_set": Field("1", "scenario keys that make the variant, as JSON"),
    "variant_basis": Field("1", "where the range of the input comes from"),
    "variant_measurement": Field("1", "what would measure the input"),
    "variant_status": Field("1", "outcome of the variant in its worse polarity", STATUSES),
    "variant_permanent_displacement": Field("m", "its displacement in its worse polarity"),
    "least_displacement": Field("m", "least size of displacement over the modelling choices"),
    "greatest_displacement": Field("m", "greatest size of displacement over the modelling choices"),
    # A flexible mass
    "mass_acceleration": Field("m s-2", "mean acceleration of the mass, were it stuck"),
    "kmax": Field("m s-2", "peak mean acceleration of the mass, were it stuck"),
    "final_vs": Field("m s-1", "shear-wave velocity of the mass at its strain"),
    "final_damping": Field("1", "damping ratio of the mass, the foundation's included"),
    # Published regressions
    "model": Field("1", "published regression"),
    "estimate_displacement": Field("m", "median displacement by the regression"),
    "estimate_sigma_ln": Field("1", "standard deviation of the displacement's natural logarithm"),
    "estimate_probability_zero": Field("1", "probability of a negligible displacement"),
    "estimate_percentile_16": Field("m", "16th percentile of displacement by the regression"),
    "estimate_percentile_84": Field("m", "84th percentile of displacement by the regression"),
    # Records
    "record_start": Field("s", "elapsed time at which the record starts"),
    "record_end": Field("s", "elapsed time at which the record ends"),
    "scale_factor": Field("1", "factor applied to the record"),
    "pga": Field("m s-2", "peak ground acceleration, as scaled"),
    "pgv": Field("m s-1", "peak ground velocity, as scaled"),
    "arias_intensity": Field("m s-1", "Arias intensity, as scaled"),
    "significant_duration": Field("s", "time from 5 to 95 per cent of the Arias intensity"),
    "mean_period": Field("s", "mean period of the record"),
    # A suite of records
    "period": Field("s", "period of the oscillator"),
    "file": Field("1", "file of the record, from the scenario's folder"),
    "channel": Field("1", "channel, in a file with several"),
    "file_units": Field("1", "unit of a file that does not state it"),
    "time_step": Field("s", "time step of a file that does not state it"),
    "inventory": Field("1", "StationXML of a file in counts"),
    "member": Field("1", "number in the suite, which the two horizontals of a pair share"),
    "event": Field("1", "earthquake"),
    "magnitude": Field("1", "magnitude of the earthquake"),
    "distance": Field("m", "distance from the station to the rupture"),
    "vs30": Field("m s-1", "mean shear-wave velocity in the top 30 m"),
    "misfit": Field("1", "root mean square of ln(Sa/target) at the matched periods"),
    "suite_misfit": Field("1", "misfit of the suite's geometric mean"),
    "matched": Field("1", "whether the period is matched", ("no", "yes")),
    "spectral_acceleration": Field("m s-2", "Sa at 5 per cent damping, as scaled"),
    "target_acceleration": Field("m s-2", "Sa of the target"),
    "suite_acceleration": Field("m s-2", "geometric mean of the suite's Sa"),
    "target_sigma_ln": Field("1", "standard deviation of ln Sa of the target"),
    "suite_sigma_ln": Field("1", "standard deviation of ln Sa of the suite"),
    "check_name": Field("1", "condition of the code's rule"),
    "check_value": Field("1", "the suite's value in the condition"),
    "check_least": Field("1", "least value that meets the condition"),
    "rule_met": Field("1", "whether every condition is met", ("no", "yes")),
    # Shear tests
    "initial_normal_stress": Field("Pa", "normal stress before shearing"),
    "cycle_number": Field("1", "number of the cycle"),
    "cycle_peak_shear": Field("Pa", "greatest shear stress in the cycle, either way"),
    "strength_ratio": Field("1", "peak strength of the cycle over that of the first"),
    "peak_shear": Field("Pa", "greatest shear stress, either way"),
    "peak_slip": Field("m", "slip at which the greatest shear stress is first reached"),
    "measured_file": Field("1", "number of the file that holds the measurement"),
    # Maps
    "elevation": Field("m", "height of the ground"),
    "terrain_slope": Field("degree", "slope of the ground"),
    "terrain_aspect": Field("degree", "downhill azimuth of the ground"),
    "cell_area": Field("m2", "area of a cell, on the ellipsoid"),
    "bedding_dip": Field("degree", "dip of the bedding"),
    "bedding_dip_direction": Field("degree", "azimuth down the dip of the bedding"),
    "bedding_distance": Field("m", "distance to the nearest bedding reading in the zone"),
    "bedding_scatter": Field("degree", "scatter of the nearby readings about the bedding"),
    "reading_x": Field("m", "x of a bedding reading"),
    "reading_y": Field("m", "y of a bedding reading"),
    "reading_dip": Field("degree", "dip of a bedding reading"),
    "reading_dip_direction": Field("degree", "azimuth down the dip of a bedding reading"),
    "source_distance": Field("m", "distance from the earthquake, as its model measures it"),
    "pga_sigma_ln": Field("1", "standard deviation of the PGA's natural logarithm"),
    "hazard_class": Field("1", "class of permanent displacement"),
    "zone": Field("1", "zone"),
    "limit": Field("m", "limit of displacement"),
    "exceedance_probability": Field("1", "probability that the displacement reaches the limit"),
    "collapse_probability": Field("1", "probability of a runaway or a static failure"),
    "probability_of_failure": Field("1", "probability of failure, after Jibson et al. (2000)"),
    "displacement_difference": Field("m", "size of the displacement, less the other map's"),
}


# The unit that ends a scenario key, in CF's spelling and in a reader's. The first match counts.
_KEY_UNITS = {
    "softening_m": ("1", ""),  # Cheng's exponent
    "_kn_per_m": ("kN m-1", "kN/m"),
    "_s_per_mm": ("s mm-1", "s/mm"),
    "_mpa_per_mm": ("MPa mm-1", "MPa/mm"),
    "_kn": ("kN", "kN"),
    "_kn_m3": ("kN m-3", "kN/m³"),
    "_cm_s": ("cm s-1", "cm/s"),
    "_mm_s": ("mm s-1", "mm/s"),
    "_m_s": ("m s-1", "m/s"),
    "_percent": ("percent", "%"),
    "_deg": ("degree", "°"),
    "_g": ("9.80665 m s-2", "g"),
    **{f"_{unit.lower()}": (unit, unit) for unit in ("MPa", "kPa", "Hz", "mm", "cm", "m", "s")},
}


def key_text(key: str, value: float) -> str:
    """A value of a scenario's key, with its unit."""
    return f"{number_text(value, 4)} {key_units(key)[1]}".strip()


def key_units(key: str) -> tuple[str, str]:
    """A scenario key's unit for NetCDF, and for a reader."""
    return next((units for end, units in _KEY_UNITS.items() if key.endswith(end)), ("1", ""))


def variable(
    name: str, dims: str | Sequence[str], data: object, like: Field | None = None
) -> xr.Variable:
    """An `xarray.Variable` with the attributes of its field. Codes are stored as small integers."""
    field = like or FIELDS[name]
    attrs: dict[str, object] = {"units": field.units, "long_name": field.long_name}
    if field.codes:
        codes = np.asarray(data)
        if codes.dtype.kind == "f":
            codes = np.nan_to_num(codes, nan=NO_CODE)
        data = codes.astype(np.int8, copy=False)
        attrs["flag_values"] = np.arange(len(field.codes), dtype=np.int8)
        attrs["flag_meanings"] = " ".join(field.codes)
    return xr.Variable(dims, data, attrs)
