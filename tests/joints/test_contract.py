"""What the block, the sweeps and the maps may expect of every law."""

import numpy as np
import pytest

from slidesim.core.packing import pack, unpack
from slidesim.core.tables import Deferred
from slidesim.joints import LAWS
from slidesim.joints.base import FRESH, WORN_OUT
from slidesim.joints.state import FORWARD_ADVANCE, Wear
from tests.joints.examples import JOINTS

STRESS = 4e6
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=JOINTS)
def joint(request):
    return JOINTS[request.param]


def numbers(joint):
    return {key: value for key, value in joint if isinstance(value, float)}


def test_every_law_has_an_example():
    assert {type(joint) for joint in JOINTS.values()} == set(LAWS)


def test_every_key_is_described_and_bounded(joint):
    for key, field in type(joint).model_fields.items():
        assert key == "law" or field.description
        assert not joint.is_numeric(key) or joint.bounds(key)


@pytest.mark.parametrize("static", [0.0, 1e3, STRESS, 1e9])
def test_strength_is_finite_and_within_the_angle_limit(joint, static):
    law = joint.kernel(static)
    cohesion = getattr(joint, "cohesion_kpa", 0) * 1e3
    for wear in (FRESH, Wear(3.5, 0.02, 0.01, 0.1), WORN_OUT):
        for stage in range(1, 5):
            for stress in (0.0, 1.0, 1e5, STRESS, 1e9):
                limit = cohesion + stress * np.tan(np.radians(70))
                assert 0 <= law.strength(stress, wear, stage) <= limit * (1 + 1e-12)


def test_fresh_strength_has_the_initial_angle(joint):
    strength = joint.kernel(STRESS).strength(STRESS, FRESH, FORWARD_ADVANCE)
    cohesion = getattr(joint, "cohesion_kpa", 0) * 1e3
    assert strength == pytest.approx(cohesion + STRESS * np.tan(joint.initial_angle(STRESS)))


def test_wear_changes_strength_as_the_law_declares(joint):
    law = joint.kernel(STRESS)
    wears = [Wear(1 + x / 0.04, x, 0.0, x) for x in (0.0, 0.002, 0.02, 0.2)]
    changes = np.diff([law.strength(STRESS, wear, FORWARD_ADVANCE) for wear in wears])
    expected = 0 if not joint.wears else -1 if joint.has_residual else 1
    assert np.sign(changes.sum()) == expected
    assert np.all(changes * expected >= 0)


def test_arrays_of_keys_give_what_each_case_gives_alone(joint):
    shares, stresses = np.array([1.0, 0.99]), np.array([2e6, 5e6])
    batch = joint.with_values({key: value * shares for key, value in numbers(joint).items()})
    pattern, table = pack(batch.kernel(stresses))
    assert not list(batch.conflicts_under(stresses))
    for case, (share, stress) in enumerate(zip(shares, stresses, strict=True)):
        alone = joint.with_values({key: value * share for key, value in numbers(joint).items()})
        assert unpack(pattern, table, case) == pytest.approx(alone.kernel(stress))
        assert [np.broadcast_to(c.where, 2)[case] for c in batch.cautions(stresses)] == [
            c.where for c in alone.cautions(stress)
        ]


def test_a_key_that_comes_later_trips_nothing(joint):
    anyway = {caution.text for caution in joint.cautions(STRESS) if caution.where}
    for key in numbers(joint):
        waiting = type(joint)(**{**dict(joint), key: Deferred()})
        assert not list(waiting.conflicts_under(STRESS))
        assert {c.text for c in waiting.cautions(np.nan) if c.where} <= anyway
