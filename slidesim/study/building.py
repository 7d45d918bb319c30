from slidesim.scenario.from_keys import MODELS as MODELS
from slidesim.scenario.from_keys import PICKED_BY as PICKED_BY
