"""Post-processing, on synthetic sweeps whose answers are known."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import slidesim
from slidesim import InputError

PGA = "motion_scale_to_pga_g"


def study_of(slips, peaks, **sampled):
    def keyed(name, dim, values):
        return xr.Variable(dim, values, {"scenario_key": name.replace("_", ".", 1)})

    variables = {name: keyed(name, "sample", values) for name, values in sampled.items()}
    variables["permanent_displacement"] = ((PGA, "sample"), np.array(slips, dtype=float))
    return xr.Dataset(variables, {PGA: keyed(PGA, PGA, peaks)})


def lognormal_study(peaks, count=4000):
    """Each case collapses above its own capacity, of median 0.5 g and dispersion 0.4."""
    shares = (np.arange(count) + 0.5) / count
    capacity = stats.lognorm.ppf(shares, 0.4, scale=0.5)
    return study_of(np.where(peaks[:, None] > capacity, np.inf, 0.0), peaks)


@pytest.mark.parametrize("limit", [0.05, np.inf])
def test_fragility_recovers_a_known_curve(limit):
    fit = slidesim.fragility(lognormal_study(np.linspace(0.1, 1.2, 12)), limit)
    assert fit == pytest.approx((0.5, 0.4), rel=2e-3)


def test_fragility_from_a_noisy_cloud():
    random = np.random.default_rng(1)
    peaks = np.sort(random.uniform(0.05, 2, 20000))
    slips = -0.05 * (peaks / 0.7) ** 2 * random.lognormal(0, 0.6, peaks.size)
    assert slidesim.fragility(study_of(slips[:, None], peaks), 0.05) == pytest.approx(
        (0.7, 0.3), rel=0.03
    )


@pytest.mark.parametrize(
    ("slips", "words"),
    [
        ([0, 0, 0], "no case"),
        ([1, 1, 1], "every case"),
        ([0, 1, 1], "at once"),
        ([1, 0, 0], "not grow"),
    ],
)
def test_a_fragility_that_the_data_cannot_fix(slips, words):
    with pytest.raises(InputError, match=words):
        slidesim.fragility(study_of(np.c_[slips], [0.1, 0.2, 0.3]), 0.5)


def test_percentiles_keep_collapses():
    study = study_of([[0, 0.1, -0.2, 0.3, np.inf], [0.5, 1, np.inf, np.inf, np.inf]], [0.2, 0.4])
    expected = [[0, 0.5], [0.2, np.inf], [np.inf, np.inf]]
    np.testing.assert_array_equal(slidesim.percentiles(study), expected)


def test_exceedance_has_wilsons_interval():
    study = study_of([[np.inf] * 3 + [-0.2] * 4 + [0.01] * 13], [0.3])
    found = slidesim.exceedance(study, 0.05).squeeze()
    interval = stats.binomtest(7, 20).proportion_ci(method="wilson")
    assert found["probability"] == 0.35
    assert (found["lower"].item(), found["upper"].item()) == pytest.approx(interval)
    assert slidesim.exceedance(study, np.inf)["probability"] == 0.15


def test_influence_finds_a_key_with_no_trend():
    peaked, idle = np.random.default_rng(0).uniform(-1, 1, (2, 5000))
    study = study_of([peaked**2] * 2, [0.2, 0.4], joint_jrc=peaked, slope_dip_deg=idle)
    shares = slidesim.influence(study)
    assert shares["key"][0] == "joint.jrc"
    assert shares.values == pytest.approx([1 - 1 / 36, 0, 0], abs=0.01)  # 12 classes, folded in two


def test_annual_rate_has_the_closed_form():
    # For λ = k0 im^−k and a lognormal fragility, the rate is λ(median) exp(k² β² / 2).
    peaks = np.geomspace(0.05, 5, 200)
    hazard = xr.DataArray(1e-4 * peaks[::10] ** -2.5, {"pga_g": peaks[::10]})
    found = slidesim.annual_rate(lognormal_study(peaks, 40000), hazard, 0.1)
    assert found["rate"] == pytest.approx(1e-4 * 0.5**-2.5 * np.exp(2.5**2 * 0.4**2 / 2), rel=3e-3)
    narrow = slidesim.annual_rate(lognormal_study(np.geomspace(0.4, 0.6, 9)), hazard, 0.1)
    assert narrow["rate"] < found["rate"] < narrow["at_most"]
    with pytest.raises(InputError, match="share no range"):
        slidesim.annual_rate(lognormal_study(np.array([0.01, 0.02])), hazard, 0.1)


def test_one_intensity_is_named_as_the_cause():
    with pytest.raises(InputError, match="only one intensity"):
        slidesim.fragility(study_of([[0, 1, 1]], [0.3]), 0.5)


def suite_of(slips, peaks):
    """Slips on (PGA, record, sample)."""
    study = study_of(np.zeros(np.shape(slips)[::2]), peaks)
    files = [f"{number}.csv" for number in range(np.shape(slips)[1])]
    study.coords["motion_file"] = ("motion_file", files, {"scenario_key": "motion.file"})
    return study.assign(permanent_displacement=((PGA, "motion_file", "sample"), slips))


def test_curves_recover_their_medians_and_a_ceiling():
    peaks = np.geomspace(0.05, 5, 25)
    capacity = stats.lognorm.ppf((np.arange(500) + 0.5) / 500, 0.4)
    strain = peaks[:, None] / np.tile(capacity, 5)
    brittle = np.arange(2500) < 1000
    slips = np.where(brittle & (strain > 0.8), np.inf, 0.1 * strain)
    found = slidesim.fragility_curves(study_of(slips, peaks), [np.inf, 0.02, 0.05])
    assert found["median"].values == pytest.approx([0.2, 0.5, 0.8], rel=5e-3)
    assert found["dispersion"].values == pytest.approx(0.4, rel=5e-3)
    assert found["ceiling"].values == pytest.approx([1, 1, 0.4], abs=3e-3)
    assert found["probability"][:, -1].values == pytest.approx([1, 1, 0.4], abs=3e-3)
    assert found["lower"].isnull().all()


@pytest.mark.parametrize("seed", range(8))
def test_curves_never_cross(seed):
    random, peaks = np.random.default_rng(seed), np.linspace(0.1, 1, 6)
    slips = 0.2 * peaks[:, None] ** 2 * random.lognormal(0, 1, (6, 9))
    slips[random.random(slips.shape) < 0.3 * peaks[:, None]] = np.inf
    found = slidesim.fragility_curves(study_of(slips, peaks), [0.01, 0.05, 0.051, np.inf])
    found = found.where(found["median"].notnull(), drop=True)
    far = xr.DataArray(np.geomspace(1e-3, 1e3, 60))
    curves = found["ceiling"] * xr.apply_ufunc(
        stats.norm.cdf, np.log(far / found["median"]) / found["dispersion"]
    )
    assert found.sizes["limit"] > 2
    assert (curves.diff("limit") <= 1e-12).all()


def test_intervals_come_from_the_records_however_many_cases_each_has():
    peaks = np.linspace(0.2, 1.0, 9)
    slips = (
        peaks[:, None, None]
        / stats.lognorm.ppf((np.arange(20) + 0.5) / 20, 0.4, scale=0.5)[:, None]
    )
    few, many = (suite_of(np.repeat(slips, count, axis=2), peaks) for count in (1, 50))
    for find in (
        slidesim.exceedance,
        lambda study, x: slidesim.fragility_curves(study, [x], resamples=60),
    ):
        first, second = (
            find(study, 1.0)[["lower", "upper"]].sel(pga_g=0.5, method="nearest")
            for study in (few, many)
        )
        xr.testing.assert_allclose(first, second, atol=1e-3)
        assert 0.2 < first["lower"] < 0.4 and 0.6 < first["upper"] < 0.8
    # Ten of twenty: the variance is 0.25 / 19, and Student's t takes the place of the normal score.
    t = stats.t.ppf(0.975, 19)
    half = t / 2 / np.sqrt(19 + t**2)
    assert slidesim.exceedance(many, 1.0)["upper"].sel(pga_g=0.5) == pytest.approx(0.5 + half)
    none = slidesim.exceedance(many, np.inf)["upper"]
    assert none.values == pytest.approx(stats.binomtest(0, 20).proportion_ci(method="wilson").high)
