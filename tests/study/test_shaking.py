"""Keys of a record that change nothing are warned of."""

import pytest

from slidesim import Record
from slidesim.study.loading import scenario_from
from slidesim.study.shaking import load_shakings
from tests.cases import JOINT, KOBE, SLOPE
from tests.support import RECORDS

STATIONS = RECORDS / "ridgecrest-2019-ccc.xml"
RIDGECREST = {"file": STATIONS.with_suffix(".mseed"), "inventory": STATIONS}
AIMED = {**SLOPE, "dip_direction_deg": 200}
PULSE = Record([0, 0.3, 0, -0.3, 0], 0.02)


def warnings(motion, slope=SLOPE, **tables):
    document = {"slope": slope, "joint": JOINT, "motion": motion, **tables}
    (shaking,) = load_shakings(scenario_from(document, None))
    return [text for text in shaking.warnings if "no effect" in text]


@pytest.mark.parametrize("motion", [{"file": KOBE}, {**RIDGECREST, "channel": "HNE"}])
def test_a_dip_direction_under_one_component(motion):
    assert warnings(motion) == []
    (warning,) = warnings(motion, AIMED)
    assert "dip_direction_deg" in warning
    assert "90°" in warning
    assert warnings(motion, sweep={"vary": {"slope.dip_direction_deg": [0, 90]}}) == [warning]


def test_a_dip_direction_under_two_components_is_used():
    assert warnings(RIDGECREST, AIMED) == []


@pytest.mark.parametrize(
    ("motion", "key"),
    [
        ({"file": KOBE, "vertical": KOBE, "use_vertical": False}, "vertical"),
        ({"file": KOBE, "filter_order": 2}, "filter_order"),
        ({"file": KOBE, "trim_end_s": 500}, "trim_end_s"),
        ({"record": PULSE, "units": "gal"}, "units"),
        ({"record": PULSE, "dt_s": 0.01}, "dt_s"),
        ({"record": PULSE, "inventory": STATIONS}, "inventory"),
    ],
)
def test_a_key_with_no_effect(motion, key):
    (warning,) = warnings(motion)
    assert key in warning


def test_keys_that_act_are_not_warned_of():
    assert warnings({"file": KOBE, "filter_order": 2, "lowpass_hz": 20, "trim_end_s": 20}) == []
