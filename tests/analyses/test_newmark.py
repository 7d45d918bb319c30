"""One call of `slidesim.newmark` takes shortcuts, and must still agree with a batch and a run."""

import json
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import slidesim
from slidesim import InputError, Record
from slidesim.motion import sanity_warnings
from slidesim.solvers.ground import peak_of
from tests.cases import noise, scenario

MASS = {"height_m": 30, "vs_m_s": 300}
OPTIONAL = {
    "vs_base_m_s": st.floats(200, 2000),
    "damping_ratio": st.floats(0, 0.3),
    "soil_model": st.sampled_from(["linear", "equivalent-linear"]),
    "reference_strain_percent": st.floats(0.05, 0.3),
    "thrust_angle_deg": st.floats(0, 20),
}
SLOPES = st.fixed_dictionaries(
    {"ky_g": st.floats(0.02, 0.3), "height_m": st.floats(1, 60), "vs_m_s": st.floats(150, 900)},
    optional=OPTIONAL,
)


def heard(record, **keys):
    """The slip and the warnings; or else the error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return slidesim.newmark(record, **keys), [str(one.message) for one in caught]
        except InputError as error:
            return None, str(error)


@pytest.mark.parametrize("scheme", ["exact", "slammer"])
@pytest.mark.parametrize("method", ["rigid", "decoupled", "coupled"])
@settings(max_examples=12)
@given(
    slope=SLOPES,
    seed=st.integers(0, 99),
    count=st.integers(100, 300),
    pga=st.none() | st.floats(0.2, 6),
    polarity=st.sampled_from(["normal", "inverse"]),
)
def test_one_call_is_a_batch_and_a_run(method, scheme, slope, seed, count, pga, polarity):
    if scheme == "slammer" and method != "rigid":
        slope.pop("thrust_angle_deg", None)
    record = Record(noise(seed, pga=0.6004).acceleration_g[:count], 0.01)  # it ends in mid-shaking
    analysis = {"method": method, "scheme": scheme}
    keys = {**slope, **analysis, "pga_g": pga, "polarity": polarity}
    slip, said = heard(record, **keys)
    slips, said_of_batch = heard(record, **keys | {"ky_g": [slope["ky_g"]] * 2})
    assert said == said_of_batch
    if slip is None:
        assert "does not settle" in said
        return
    assert slip.shape == ()
    same = pytest.approx(slip.item(), rel=1e-9, abs=1e-14)
    assert slips.tolist() == [same, same]

    motion = {"record": record, "polarity": polarity} | ({"scale_to_pga_g": pga} if pga else {})
    case = scenario({"geometry": "newmark", **slope}, motion=motion, analysis=analysis)
    result = slidesim.run(case)
    assert result.permanent_displacement.item() == same
    of_the_record = sanity_warnings(record, as_horizontal=True)  # only a run gives these
    assert set(said) == set(json.loads(result.attrs["warnings"])) - set(of_the_record)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"ky_g": 0}, "[slope] ky_g reaches 0, but must be above 0"),
        ({"vs_m_s": np.inf}, "[slope] vs_m_s reaches inf"),
        ({"height_m": np.nan}, "[slope] height_m reaches nan"),
        ({"damping_ratio": 0.8}, "[slope] damping_ratio reaches 0.8, but must be below 0.8"),
        ({"damping_ratio": -0.1}, "the total damping must be at least 0"),
        ({"pga_g": 10.5}, "[motion] scale_to_pga_g reaches 10.5"),
        ({"pga_g": 10}, "Is that in m/s²?"),
        ({"vs_m_s": 0.3}, "Is it in km/s?"),
    ],
)
def test_each_call_checks_its_own_numbers(keys, words):
    record, good = noise(1), {"ky_g": 0.1, "pga_g": 0.4, "damping_ratio": 0.05, **MASS}
    assert heard(record, method="decoupled", **good)[1] == []
    assert words in str(heard(record, method="decoupled", **good | keys)[1])
    assert heard(record, method="decoupled", **good)[1] == []


@pytest.mark.parametrize("keys", [{}, {"method": "decoupled", **MASS}])
def test_nothing_is_kept_of_a_record(keys):
    record, other = noise(1), noise(2, pga=0.3)
    before = slidesim.newmark(record, 0.1, pga_g=0.5, **keys)
    samples = record.acceleration_g
    samples.flags.writeable = True
    samples[:] = other.acceleration_g
    samples.flags.writeable = False
    after = slidesim.newmark(record, 0.1, pga_g=0.5, **keys)
    assert before != after == slidesim.newmark(other, 0.1, pga_g=0.5, **keys)


@given(st.lists(st.floats(allow_nan=False), min_size=2, max_size=70))
def test_the_peak_by_bits_is_numpys(values):
    assert peak_of(np.array(values)) == np.abs(values).max()


def test_a_table_with_values_is_pydantics_own_copy():
    slope = scenario({"geometry": "newmark", "ky_g": 0.1}).slope
    values = {"ky_g": 0.2, "height_m": 3.0}
    assert (
        slope.with_values(values).__getstate__() == slope.model_copy(update=values).__getstate__()
    )
    assert slope.ky_g == 0.1 and "height_m" not in slope.model_fields_set
