"""Following long work from Python, and ending it."""

from functools import partial

import pytest

import slidesim
from tests.support import SCENARIOS

FEW = {"sweep.vary": {"motion.file": "../records/co*.csv", "motion.scale_to_pga_g": [0.2, 0.4]}}


@pytest.mark.parametrize(
    ("analysis", "total"),
    [(slidesim.sweep, 2), (partial(slidesim.threshold, displacement_m=0.05, over="mean"), 2)],
    ids=["sweep", "threshold"],
)
def test_progress_is_told_and_can_end_the_work(analysis, total):
    keys = FEW | {"motion.polarity": "normal", "sweep.baselines": False}
    scenario, told = slidesim.load_scenario(SCENARIOS / "sweep-records.toml", keys), []
    analysis(scenario, progress=lambda *numbers: told.append(numbers))
    assert told[0] == (0, total) != told[-1]
    assert told == sorted(told)
    with pytest.raises(ZeroDivisionError):
        analysis(scenario, progress=lambda done, total: total / done)
