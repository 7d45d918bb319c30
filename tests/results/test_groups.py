"""The units, classes and ranks behind the statistics of a sweep."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import slidesim
from slidesim.results.groups import worse_slips
from tests.results.test_statistics import study_of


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
