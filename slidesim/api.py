"""The public names, which `import slidesim` offers."""

from slidesim.block.geometry import InfiniteSlope, NewmarkSlope, PlaneFailure
from slidesim.core.errors import InputError
from slidesim.core.stored import open_result
from slidesim.joints.barton_bandis import BartonBandis
from slidesim.joints.belem import Belem
from slidesim.joints.cheng import Cheng
from slidesim.joints.coulomb import Coulomb
from slidesim.joints.dong import Dong
from slidesim.joints.dong_barton_bandis import DongBartonBandis
from slidesim.motion import Record, read_record, read_records
from slidesim.study.analysis_table import Analysis
from slidesim.study.loading import load_scenario
from slidesim.study.motion_table import Motion
from slidesim.study.newmark import newmark
from slidesim.study.run import run
from slidesim.study.scenario import Scenario

__all__ = [
    "Analysis",
    "BartonBandis",
    "Belem",
    "Cheng",
    "Coulomb",
    "Dong",
    "DongBartonBandis",
    "InfiniteSlope",
    "InputError",
    "Motion",
    "NewmarkSlope",
    "PlaneFailure",
    "Record",
    "Scenario",
    "load_scenario",
    "newmark",
    "open_result",
    "read_record",
    "read_records",
    "run",
]
