"""Patches stand in for a costly law, and the law itself says what they must give."""

import numpy as np
import pytest

import slidesim
from slidesim.joints import linked
from slidesim.joints.patch import blank_patch, covers, patched
from slidesim.joints.state import FORWARD_ADVANCE, FORWARD_RETURN, Wear
from tests.cases import JOINTS, SLOPE, noise
from tests.geometry.examples import THREE_BLOCKS, WEDGE, on_joints

PER_METRE = 25.0


def random_law(random):
    keys = {
        "jrc": random.uniform(2, 18),
        "jcs_mpa": random.uniform(20, 150),
        "residual_friction_deg": random.uniform(22, 30),
        "block_length_m": 10 ** random.uniform(-1, 1),
    }
    stress = 10 ** random.uniform(4.5, 6.3)
    if random.random() < 0.5:
        return slidesim.BartonBandis(**keys).kernel(stress), stress
    return slidesim.DongBartonBandis(**keys, basic_friction_deg=32).kernel(stress), stress


def advanced(slip, cycles=0.0):
    return Wear(1 + cycles + PER_METRE * slip, slip, 0.0, slip + cycles / PER_METRE)


@pytest.mark.parametrize("seed", range(12))
def test_a_patched_law_follows_the_law_along_a_slide(seed):
    """Halfway, a slip that is no advance wears the joint, and the old patch must not answer."""
    random, patches = np.random.default_rng(seed), blank_patch().view(np.recarray)
    law, static = random_law(random)
    address, _kept = linked.link(law)
    stand_in, used = patched(address, patches, static, PER_METRE), 0
    for step, slip in enumerate(np.geomspace(1e-5, 3, 400)):
        wear, stress = advanced(slip, 2.0 * (step > 200)), static * 3 ** random.uniform(-1, 1)
        with np.errstate(invalid="ignore"):
            used += bool(covers(patches[0], wear))
            found = stand_in.strength(stress, wear, FORWARD_ADVANCE)
        assert found == pytest.approx(law.strength(stress, wear, FORWARD_ADVANCE), rel=1e-3)
        back = stand_in.strength(stress, wear, FORWARD_RETURN)
        assert back == address.strength(stress, wear, FORWARD_RETURN)
    assert used > 50  # a patch that fails its check is not used


@pytest.mark.parametrize("slope", [SLOPE, WEDGE, THREE_BLOCKS], ids=["block", "wedge", "section"])
def test_patches_do_not_change_the_slip(slope, monkeypatch):
    peaks = {"vary": {"motion.scale_to_pga_g": [0.7, 1.0, 1.4]}}
    motion = {"record": noise(3, count=800), "polarity": "normal"}
    study = on_joints(slope, JOINTS["dong-barton-bandis"], motion, sweep=peaks)
    quick = slidesim.sweep(study)["displacement_end_of_shaking"].values
    monkeypatch.setattr(linked, "_COSTLY", set())
    plain = slidesim.sweep(study)["displacement_end_of_shaking"].values
    assert plain.max() > 0.01
    assert (quick != plain).any()
    np.testing.assert_allclose(quick, plain, rtol=2e-3)
