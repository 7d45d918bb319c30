"""Keys of a record that change nothing are warned of."""

import pytest

from slidesim import Record
from slidesim.scenario.loading import scenario_from
from slidesim.scenario.shaking import load_shakings
from tests.cases import JOINT, KOBE, SLOPE
from tests.support import RECORDS

STATIONS = RECORDS / "ridgecrest-2019-ccc.xml"
PULSE = Record([0, 0.3, 0, -0.3, 0], 0.02)


def warnings(motion):
    document = {"slope": SLOPE, "joint": JOINT, "motion": motion}
    (shaking,) = load_shakings(scenario_from(document, None))
    return [text for text in shaking.warnings if "no effect" in text]


@pytest.mark.parametrize(
    ("motion", "key"),
    [
        ({"file": KOBE, "trim_end_s": 500}, "trim_end_s"),
        ({"file": KOBE, "inventory": STATIONS}, "inventory"),
        ({"record": PULSE, "units": "gal"}, "units"),
        ({"record": PULSE, "dt_s": 0.01}, "dt_s"),
        ({"record": PULSE, "inventory": STATIONS}, "inventory"),
    ],
)
def test_a_key_with_no_effect(motion, key):
    (warning,) = warnings(motion)
    assert key in warning


def test_keys_that_act_are_not_warned_of():
    assert warnings({"file": KOBE, "units": "g", "trim_end_s": 20}) == []
