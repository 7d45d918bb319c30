"""Accelerograms: reading, processing and intensity measures."""

from slidesim.motion.channels import align, pick_channel
from slidesim.motion.measures import (
    arias_m_s,
    ground_velocity,
    intensity_measures,
    pgv_cm_s,
    rotd_g,
    spectral_acceleration_g,
)
from slidesim.motion.processing import Processing
from slidesim.motion.reading import read_record, read_records
from slidesim.motion.record import Record
from slidesim.motion.sanity import sanity_warnings
from slidesim.motion.streams import from_stream, to_stream

__all__ = [
    "Processing",
    "Record",
    "align",
    "arias_m_s",
    "from_stream",
    "ground_velocity",
    "intensity_measures",
    "pgv_cm_s",
    "pick_channel",
    "read_record",
    "read_records",
    "rotd_g",
    "sanity_warnings",
    "spectral_acceleration_g",
    "to_stream",
]
