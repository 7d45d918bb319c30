"""Accelerograms: reading, processing and intensity measures."""

from slidesim.motion.channels import align, pick_channel
from slidesim.motion.io.reading import read_record, read_records
from slidesim.motion.io.traces import from_stream, to_stream
from slidesim.motion.measures import (
    arias_m_s,
    ground_velocity,
    intensity_measures,
    pgv_cm_s,
    spectral_acceleration_g,
)
from slidesim.motion.processing import Processing
from slidesim.motion.record import Record
from slidesim.motion.sanity import sanity_warnings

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
    "sanity_warnings",
    "spectral_acceleration_g",
    "to_stream",
]
