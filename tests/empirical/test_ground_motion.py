import logging

import numpy as np
import pytest

from slidesim.core.errors import InputError
from slidesim.empirical.ground_motion import DEFAULT_MODEL, MODEL_NAMES, predict

SITE = {"magnitude": 7.0, "mechanism": "strike-slip", "rjb_km": 10.0, "vs30_m_s": 760.0}
FAULT = SITE | {"mechanism": "reverse", "rrup_km": 11.0, "rx_km": 12.0, "dip_deg": 45.0}


def test_boore_2014_gives_its_check_values():
    found = predict(DEFAULT_MODEL.lower(), SITE)
    assert (found.pga_g, found.pga_sigma_ln, found.pgv_cm_s) == pytest.approx(
        (0.243585, 0.605086, 22.4190), rel=1e-5
    )
    assert not found.warnings


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_every_model_gives_a_spectrum_that_weakens_with_distance(name):
    near = predict(name, FAULT | {"event_type": "interface"})
    far = predict(name, FAULT | {"event_type": "interface", "rjb_km": 90, "rrup_km": 91})
    assert (near.sa_g > far.sa_g).all() and (near.sigma_ln > 0.3).all()
    assert (np.diff(near.period_s) > 0).all()


def test_the_hanging_wall_follows_from_the_distance_across_the_strike():
    above = FAULT | {"rjb_km": 0.0}
    without = predict("ChiouYoungs2014", above | {"hanging_wall": False})
    assert predict("ChiouYoungs2014", above).pga_g > 1.2 * without.pga_g


@pytest.mark.parametrize(
    ("change", "key"),
    [({"vs30_m_s": 2000}, "vs30_m_s"), ({"magnitude": 7.5, "mechanism": "normal"}, "magnitude")],
)
def test_input_out_of_range_is_a_message_and_nothing_else(change, key, caplog, recwarn):
    handlers = list(logging.getLogger().handlers)
    (note,) = predict(DEFAULT_MODEL, SITE | change).warnings
    assert (note.code, note.data["key"]) == ("out-of-range", key)
    assert not caplog.records and not recwarn.list
    assert logging.getLogger().handlers == handlers


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("Boore2014", {}, DEFAULT_MODEL),
        (DEFAULT_MODEL, {"mechanism": "revers"}, "did you mean reverse"),
        ("ChiouYoungs2014", {}, "needs rrup_km"),
        ("AbrahamsonGregorAddo2016", {"event_type": "intraslab"}, "needs rhyp_km"),
    ],
)
def test_bad_input_is_refused(name, change, words):
    with pytest.raises(InputError, match=words):
        predict(name, SITE | change)
