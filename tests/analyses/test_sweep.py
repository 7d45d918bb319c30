import itertools

import numba
import numpy as np
import pytest
from scipy import stats

import slidesim
from slidesim import InputError
from slidesim.analyses.sweep.sampling import draw
from slidesim.scenario.loading import overridden, scenario_from
from tests.cases import JOINT, JOINTS, KOBE, PACOIMA, SLOPE, G, noise, scenario
from tests.support import RECORDS

OUTCOMES = [
    "status",
    "permanent_displacement",
    "displacement_end_of_shaking",
    "cycles",
    "runaway_time",
]
JRC = {"distribution": "normal", "mean": 8, "sd": 1.5, "min": 2, "max": 14}


def swept(vary, motion=None, joint=JOINT, **keys):
    motion = {"file": PACOIMA, "scale_to_pga_g": 0.7} if motion is None else motion
    return scenario(SLOPE, joint, motion, sweep={"vary": vary, **keys})


def run_case(base, keys):
    return slidesim.run(scenario_from(overridden(base.document(), keys), None))


def test_every_case_equals_a_run():
    vary = {
        "slope.dip_deg": [12, 29, 45],
        "motion.file": [str(KOBE), str(PACOIMA)],
        "joint.cycle_count": ["travel", "episode"],
        "joint.jrc": JRC,
        "motion.scale_to_pga_g": {"from": 0.1, "to": 0.9, "count": 2},
    }
    base = swept(vary, {}, samples=2, baselines=True)
    study = slidesim.sweep(base)
    dims = ("slope_dip_deg", "motion_file", "joint_cycle_count", "motion_scale_to_pga_g", "sample")
    assert study["status"].dims == ("polarity", *dims)
    assert set(study["status"].values.flat) == {0, 1, 2, 3}
    for index in itertools.product(*(range(study.sizes[dim]) for dim in dims)):
        case = study.isel(dict(zip(dims, index, strict=True)))
        run = run_case(base, {key: case[key.replace(".", "_")].item() for key in vary})
        for name in (*OUTCOMES, "baseline_permanent_displacement", "baseline_status"):
            np.testing.assert_array_equal(case[name], run[name], name)
        assert case["pgv"] == run["pgv"].item()


def test_each_law_uses_its_own_keys_and_defaults():
    joint = {key: value for keys in JOINTS.values() for key, value in keys.items() if key != "law"}
    study = slidesim.sweep(swept({"joint.law": list(JOINTS), "joint.jrc": [8]}, joint=joint))
    for law, keys in JOINTS.items():
        own = {key: joint.get(key, law) for key in keys}
        run = slidesim.run(scenario(SLOPE, own, {"file": PACOIMA, "scale_to_pga_g": 0.7}))
        found = study["permanent_displacement"].sel(joint_law=law, joint_jrc=8)
        np.testing.assert_array_equal(found, run["permanent_displacement"])
    assert "rate_floor" not in study.attrs["scenario"]


def test_a_sweep_over_the_dip_direction():
    files = {
        "file": RECORDS / "ridgecrest-2019-ccc.mseed",
        "inventory": RECORDS / "ridgecrest-2019-ccc.xml",
    }
    base = swept(
        {"slope.dip_direction_deg": {"from": 0, "to": 351, "count": 28}},
        {**files, "scale_to_pga_g": 0.6},
    )
    study = slidesim.sweep(base).sel(polarity="oriented")
    np.testing.assert_allclose(study["pga"], 0.6 * G)
    run = run_case(base, {"slope.dip_direction_deg": 143})
    assert np.abs(run["ground_acceleration"]).max() == pytest.approx(0.6 * G, rel=1e-12)
    assert (
        study["permanent_displacement"].sel(slope_dip_direction_deg=143)
        == run["permanent_displacement"].item()
    )


def test_one_record_of_a_sequence_can_vary():
    motions = [{"record": noise(1), "scale_to_pga_g": 0.8}, {"record": noise(2)}]
    base = swept({"motion.2.scale": [0.01, 1.5]}, motions)
    study = slidesim.sweep(base)["permanent_displacement"]
    np.testing.assert_array_equal(
        study[:, 1], run_case(base, {"motion.2.scale": 1.5})["permanent_displacement"]
    )
    assert (study[:, 0] < study[:, 1]).all()


def test_one_thread_gives_the_same_numbers():
    base = swept({"joint.jrc": JRC}, samples=5000, seed=3)
    threaded, threads = slidesim.sweep(base), numba.get_num_threads()
    numba.set_num_threads(1)
    try:
        assert slidesim.sweep(base).identical(threaded)
    finally:
        numba.set_num_threads(threads)


def test_warnings_are_counted_and_given_once():
    study = slidesim.sweep(swept({"slope.thickness_m": [5, 10, 40]}))
    assert study.attrs["warnings"].count("Dong's") == 1
    assert "0.117 to 0.235 MPa" in study.attrs["warnings"]
    assert "(4 of 6 cases)" in study.attrs["warnings"]


@pytest.mark.parametrize("sampler", ["sobol", "latin-hypercube"])
@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (JRC, stats.truncnorm(-4, 4, 8, 1.5)),
        ({"distribution": "lognormal", "median": 5, "sigma_ln": 0.3}, stats.lognorm(0.3, scale=5)),
        ({"distribution": "uniform", "min": 2, "max": 5}, stats.uniform(2, 3)),
        ({"distribution": "triangular", "min": 2, "mode": 3, "max": 6}, stats.triang(0.25, 2, 4)),
    ],
)
def test_samples_follow_their_distribution(keys, expected, sampler):
    sweep = swept({"joint.jrc": keys}, samples=1024, sampler=sampler).sweep
    # Stratified samples leave at most one stratum's gap.
    assert stats.kstest(draw(sweep)["joint.jrc"], expected.cdf).statistic <= 1.001 / 1024


@pytest.mark.parametrize("count", [1, 3, 50, 1000])
def test_a_correlated_latin_hypercube_keeps_its_strata(count):
    keys = ["joint.jrc", "joint.jcs_mpa", "slope.dip_deg"]
    vary = {key: {"distribution": "uniform", "min": 5, "max": 15} for key in keys}
    correlation = [[keys[0], keys[1], 0.8], [keys[1], keys[2], -0.4]]
    table = swept(vary, samples=count, sampler="latin-hypercube", correlation=correlation).sweep
    shares = (np.array(list(draw(table).values())) - 5) / 10
    assert (np.sort(np.floor(shares * count)) == np.arange(count)).all()
    if count >= 50:
        wanted = [[1, 0.8, 0], [0.8, 1, -0.4], [0, -0.4, 1]]
        np.testing.assert_allclose(np.corrcoef(stats.norm.ppf(shares)), wanted, atol=2 / count)


def test_seeds_moments_and_correlation():
    vary = {"joint.jrc": JRC, "joint.jcs_mpa": {"distribution": "lognormal", "mean": 30, "sd": 6}}
    correlation = [["joint.jrc", "joint.jcs_mpa", -0.7]]
    first, again, other = (
        draw(swept(vary, samples=4096, seed=seed, correlation=correlation).sweep)
        for seed in (1, 1, 2)
    )
    jrc, jcs = first.values()
    assert (jcs.mean(), jcs.std()) == pytest.approx((30, 6), rel=0.005)
    assert np.corrcoef(jrc, np.log(jcs))[0, 1] == pytest.approx(-0.7, abs=0.005)
    assert (again["joint.jrc"] == jrc).all()
    assert (other["joint.jrc"] != jrc).all()


@pytest.mark.parametrize(
    ("vary", "keys", "words"),
    [
        ({"joint.jrk": [1]}, {}, "did you mean joint.jrc?"),
        ({"joint.friction_deg": [30]}, {}, "no law, geometry or record of this sweep takes"),
        ({"motion.file": "*.nothing"}, {}, "no file matches"),
        ({"motion.file": [str(KOBE), __file__]}, {}, "test_sweep.py"),
        ({"slope.dip_deg": [20, 95]}, {}, "dip_deg reaches 95, but must be"),
        ({"slope.dip_deg": [20, "steep"]}, {}, "not a number"),
        ({"slope.dip_deg": [20, 20.0]}, {}, "listed twice"),
        ({"slope.dip_deg": []}, {}, "empty list"),
        ({"slope.dip_deg": {"from": 1, "to": 9}}, {}, "count is missing"),
        ({"joint.residual_friction_deg": [25, 33]}, {}, "above basic_friction_deg"),
        ({"joint.cycle_count": ["travel", "time"]}, {}, "use one of travel, episode"),
        ({"joint.jrc": JRC}, {}, "add, say, samples"),
        ({"joint.law": JRC}, {"samples": 9}, "cannot have a distribution"),
        (
            {"joint.jrc": {"distribution": "normal", "mean": 8, "sd": 1}},
            {"samples": 9},
            "give min = 0 or more and max = 20 or less",
        ),
        (
            {"joint.jrc": {"distribution": "lognormal", "median": 8, "sigma_ln": 0.3}},
            {"samples": 9},
            "give max = 20 or less",
        ),
        ({"joint.jrc": {"distribution": "uniform", "min": 3}}, {"samples": 9}, "takes max, min"),
        (
            {"joint.jrc": JRC, "slope.dip_deg": {"from": 1, "to": 9, "count": 10**6}},
            {"samples": 10**6},
            "1,000,000,000,000 cases",
        ),
    ],
)
def test_bad_input_is_named_before_any_work(vary, keys, words, monkeypatch):
    monkeypatch.setattr("slidesim.analyses.sweep.cases.solve", pytest.fail)
    with pytest.raises(ValueError) as caught:
        slidesim.sweep(swept(vary, **keys))
    assert words in str(caught.value)


def test_run_refuses_a_key_that_only_the_sweep_gives():
    with pytest.raises(InputError, match=r"motion\.file has no single value") as caught:
        slidesim.run(swept({"motion.file": [str(KOBE)]}, {}))
    assert caught.value.problems[0].data["argument"] == "motion.file"
