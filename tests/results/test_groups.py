"""The units, classes and ranks behind the statistics of a sweep."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import slidesim
from slidesim.results.groups import worse_slips
from slidesim.results.statistics import has_interval
from tests.results.test_statistics import study_of, suite_of


def test_an_interval_has_the_confidence_that_is_asked_for():
    found = slidesim.exceedance(study_of([[1] * 7 + [0] * 13], [0.3]), 0.5, confidence=0.8)
    expected = stats.binomtest(7, 20).proportion_ci(0.8, method="wilson")
    assert (found["lower"].item(), found["upper"].item()) == pytest.approx(expected)


def test_influence_gives_equal_slips_their_mean_rank():
    slips = np.array([[0, 0, 0, 0.2], [0, 0.1, np.inf, np.inf]])
    # Kruskal and Wallis's H is the correlation ratio of the ranks, times n − 1.
    expected = stats.kruskal(*slips).statistic / 7
    assert slidesim.influence(study_of(slips, [0.2, 0.4])).item() == pytest.approx(expected)


def test_classes_are_named_by_their_median_in_the_measures_unit():
    study = study_of([np.arange(36.0)], [0.3]).assign(pgv=("sample", np.arange(1, 37) / 100))
    found = slidesim.percentiles(study, [50], by="pgv_cm_s")
    assert found["pgv_cm_s"].values == pytest.approx(np.arange(2, 37, 3))
    assert found.values[0] == pytest.approx(np.arange(1, 36, 3))


def test_the_worse_polarity_may_slide_upslope():
    assert worse_slips(xr.DataArray([0.1, -0.3], dims="polarity")) == 0.3


def test_shaking_beyond_the_sweep_counts_at_its_last_share_or_at_most_in_full():
    hazard = xr.DataArray([1e-1, 1e-2, 1e-3, 1e-4], {"pga_g": [0.1, 0.2, 0.4, 0.8]})
    found = slidesim.annual_rate(study_of([[1, 0, 0, 0]] * 2, [0.2, 0.4]), hazard, 0.5)
    assert found["rate"] == pytest.approx(0.25 * 1e-2)
    assert found["at_most"] == pytest.approx(0.25 * 1e-1 + 0.75 * 1e-3)


def test_a_skewed_class_is_named_by_its_median_and_not_its_mean():
    study = study_of([np.zeros(36)], [0.3]).assign(pgv=("sample", 2.0 ** np.arange(36) / 100))
    labels = slidesim.percentiles(study, [50], by="pgv_cm_s")["pgv_cm_s"].values
    assert labels == pytest.approx(2.0 ** np.arange(1, 36, 3))


def test_records_that_agree_are_worth_no_more_than_their_cases():
    study = suite_of(np.tile([1.0, 0, 0, 0], (1, 6, 1)), [0.3])
    found, expected = slidesim.exceedance(study, 0.5), stats.binomtest(6, 24)
    ends = found["lower"].item(), found["upper"].item()
    assert ends == pytest.approx(expected.proportion_ci(method="wilson"))


def test_an_interval_needs_five_records():
    found = [has_interval(suite_of(np.ones((1, n, 1)), [0.3]), n) for n in (4, 5)]
    assert found == [False, True]


def test_the_band_of_a_curve_widens_as_the_normal_score_of_its_confidence():
    peaks, capacity = (
        np.linspace(0.2, 1.0, 9),
        stats.lognorm.ppf(np.arange(1, 81) / 81, 0.4, 0, 0.5),
    )
    study = suite_of(peaks[:, None, None] / capacity[:, None], peaks)
    curves = slidesim.fragility_curves(study, [1.0], confidence=0.6, resamples=150)
    band = (curves["upper"] - curves["lower"]).sel(pga_g=0.5, method="nearest").item()
    # At the median, P = Φ(0) moves by φ(0) for each standard error of the mean of ln capacity.
    assert band == pytest.approx(
        2 * stats.norm.ppf(0.8) * stats.norm.pdf(0) / np.sqrt(80), rel=0.25
    )
