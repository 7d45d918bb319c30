"""Accelerograms: reading, processing and intensity measures."""

from slidesim.motion.channels import align as align
from slidesim.motion.channels import pick_channel as pick_channel
from slidesim.motion.measures import arias_m_s as arias_m_s
from slidesim.motion.measures import ground_velocity as ground_velocity
from slidesim.motion.measures import intensity_measures as intensity_measures
from slidesim.motion.measures import pgv_cm_s as pgv_cm_s
from slidesim.motion.measures import rotd_g as rotd_g
from slidesim.motion.measures import spectral_acceleration_g as spectral_acceleration_g
from slidesim.motion.processing import Processing as Processing
from slidesim.motion.reading import read_record as read_record
from slidesim.motion.reading import read_records as read_records
from slidesim.motion.record import Record as Record
from slidesim.motion.sanity import sanity_warnings as sanity_warnings
from slidesim.motion.streams import from_stream as from_stream
from slidesim.motion.streams import to_stream as to_stream
