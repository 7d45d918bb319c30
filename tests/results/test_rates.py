"""Annual rates where the intensities lie on no grid, against closed forms."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import slidesim
from slidesim.results.rates import rate_warnings
from slidesim.results.slips import exceeds, median_slip
from tests.cases import G, noise, scenario

LEVELS = np.geomspace(0.03, 4, 9)
HAZARD = xr.DataArray(1e-4 * LEVELS**-2.5, {"pga_g": LEVELS})
# Under λ = k0 im^−k, a lognormal capacity gives λ(median) exp(k² β² / 2).
EXACT = 1e-4 * 0.3**-2.5 * np.exp(2.5**2 * 0.4**2 / 2)


def cloud(pga_g, capacity_g, dims=("sample",)):
    variables = {"pga": pga_g * G, "permanent_displacement": 1.0 * (pga_g > capacity_g)}
    attrs = {"scenario": "[sweep]\nlimits_cm = [5]", "scenario_file": "s.toml"}
    return xr.Dataset({name: (dims, values) for name, values in variables.items()}, attrs=attrs)


def sampled(distribution, count, seed=0, dim="sample"):
    shares = stats.qmc.Sobol(2, rng=seed).random(count).T
    return cloud(distribution.ppf(shares[0]), stats.lognorm.ppf(shares[1], 0.4, scale=0.3), (dim,))


@pytest.mark.parametrize("dim", ["sample", "motion_file"])
@pytest.mark.parametrize(
    "distribution",
    [stats.uniform(0.03, 4), stats.lognorm(1, scale=0.4), stats.triang(0.05, 0.02, 4)],
)
def test_the_distribution_of_the_pga_does_not_matter(distribution, dim):
    study = sampled(distribution, 2**16, dim=dim)
    assert slidesim.annual_rate(study, HAZARD, 0.05)["rate"] == pytest.approx(EXACT, rel=0.04)
    assert not list(rate_warnings(study, HAZARD))


def test_the_standard_error_matches_the_scatter():
    found = []
    for seed in range(60):
        random = np.random.default_rng(seed)
        study = cloud(random.lognormal(-1.2, 1, 500), 0.3 * random.lognormal(0, 0.4, 500))
        found.append(slidesim.annual_rate(study, HAZARD, 0.05))
    found = xr.concat(found, "seed")
    assert found["rate"].mean() == pytest.approx(EXACT, rel=0.05)
    assert found["standard_error"].mean() == pytest.approx(found["rate"].std().item(), rel=0.3)


def test_the_standard_error_is_that_of_a_weighted_sum_of_coin_tosses():
    peaks = 0.05 * np.exp(0.002 * np.arange(2000))
    study = cloud(peaks, np.random.default_rng(0).choice([0, 9], peaks.size))
    expected = 0.5 * np.linalg.norm(np.gradient(1e-4 * peaks**-2.5))
    found = slidesim.annual_rate(study, HAZARD, 0.05)["standard_error"]
    assert found == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("factors", [np.linspace(0.1, 9, 4000), np.geomspace(0.1, 9, 600)])
def test_scaled_records_weigh_alike(factors):
    # The strong record's cases begin above the weak record's capacity.
    peaks, capacities = np.c_[[0.2, 2.5]], np.c_[[0.15, 0.6]]
    study = cloud(peaks * factors, capacities, ("motion_file", "sample"))
    expected = np.mean(1e-4 * capacities**-2.5)
    assert slidesim.annual_rate(study, HAZARD, 0.05)["rate"] == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("distribution", "count", "hazard", "words"),
    [
        (stats.uniform(0.03, 4), 32, HAZARD, "Too few cases"),
        (stats.uniform(0.25, 4), 4096, HAZARD, "cover the hazard curve only for PGA (g) from 0.25"),
        (stats.uniform(0.03, 0.02), 64, HAZARD, "cover the hazard curve only"),
        (stats.uniform(0.03, 4), 4096, HAZARD[4:], "Extend the curve"),
    ],
)
def test_a_rate_that_the_cases_cannot_fix(distribution, count, hazard, words):
    assert words in " ".join(rate_warnings(sampled(distribution, count), hazard))


@pytest.mark.parametrize("key", ["motion.scale_to_pga_g", "motion.scale"])
def test_a_sampled_sweep_gives_the_rate_of_its_threshold(tmp_path, key):
    slope, record = {"geometry": "newmark", "ky_g": 0.1}, noise(3)
    slip = slidesim.run(scenario(slope, None, record))["permanent_displacement"].item()
    (tmp_path / "h.csv").write_text("pga_g,rate\n0.1,0.01\n1,0.0001\n")

    def swept(count):
        table = {
            "vary": {key: {"distribution": "uniform", "min": 0.05, "max": 3}},
            "samples": count,
            "limits_cm": [100 * slip],
            "hazard_curve": tmp_path / "h.csv",
        }
        return slidesim.sweep(scenario(slope, None, record, sweep=table))

    study, hazard = swept(1024), slidesim.read_hazard_curve(tmp_path / "h.csv")
    assert slidesim.annual_rate(study, hazard, slip)["rate"] == pytest.approx(1e-4 / 0.36, rel=0.01)
    assert "annual rate" not in study.attrs["warnings"]
    assert "Too few cases" in swept(8).attrs["warnings"]


def test_what_exceeds_a_limit():
    sizes = np.array([0, 0.0499, 0.05, np.inf, np.nan])
    for kept in (sizes, sizes.astype(np.float32)):
        counts = [exceeds(kept, limit).sum() for limit in (0, 0.05, np.inf)]
        assert counts == [3, 2, 1]
    assert median_slip(np.array([[4, 1], [1, np.inf], [2, np.inf], [3, 0]])).tolist() == [3, np.inf]
