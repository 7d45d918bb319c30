from slidesim.scenario.sweep_table import Distribution as Distribution
from slidesim.scenario.sweep_table import Range as Range
